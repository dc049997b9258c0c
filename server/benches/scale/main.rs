//! The benchmark. It scales real files, drives the real binary, and times the peer in the same
//! run. `tests/bench` runs it with the peer installed.

mod client;
mod commands;
mod editing;
mod folder;
mod measure;
mod programs;
mod sample;
mod scaling;
mod shapes;
mod table;
mod targets;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use clap::{Parser, ValueEnum};

use sample::Sample;
use table::Column;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Arguments {
    /// A Part 21 file to scale, and its EXPRESS schema. May be repeated
    #[arg(long, num_args = 2, value_names = ["FILE", "SCHEMA"])]
    sample: Vec<PathBuf>,
    /// A folder whose small files are copied into one of a thousand, and a schema for the peer
    #[arg(long, num_args = 2, value_names = ["DIR", "SCHEMA"])]
    small_files: Vec<PathBuf>,
    /// The size that the files are scaled to
    #[arg(long, default_value = "50")]
    megabytes: f64,
    /// Measure only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// Write the scaled files here and keep them, to profile on
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Commands,
    Rules,
    Editor,
    Growth,
    Folder,
    Shapes,
}

impl Arguments {
    fn wants(&self, part: Part) -> bool {
        self.only.is_empty() || self.only.contains(&part)
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let temporary = tempfile::tempdir()?;
    let scratch = arguments.keep.as_deref().unwrap_or(temporary.path());
    fs::create_dir_all(scratch)?;

    let mut columns = Vec::new();
    for paths in arguments.sample.chunks(2) {
        let sample = Sample::write(&paths[0], &paths[1], arguments.megabytes, scratch)?;
        columns.push(measure_sample(&sample, &arguments, scratch)?);
    }
    table::print(&format!("At {} MB", arguments.megabytes), &columns);

    if let [source, schema] = &arguments.small_files[..]
        && arguments.wants(Part::Folder)
    {
        table::print("Many files", &[folder::measure(source, schema, scratch)?]);
    }
    if arguments.wants(Part::Shapes) {
        table::print("Odd shapes", &shapes::measure(scratch)?);
    }
    Ok(())
}

fn measure_sample(sample: &Sample, arguments: &Arguments, scratch: &Path) -> Result<Column> {
    let mut column = Column::new(&sample.name);

    if arguments.wants(Part::Commands) {
        commands::add_check(&mut column, sample, scratch)?;
        commands::add_others(&mut column, sample, scratch)?;
    }
    if arguments.wants(Part::Editor) {
        editing::add_session(&mut column, sample, scratch)?;
    }
    if arguments.wants(Part::Rules) {
        commands::add_rules(&mut column, sample, scratch)?;
        editing::add_rules(&mut column, sample, scratch)?;
    }
    if arguments.wants(Part::Growth) {
        commands::add_growth(&mut column, sample, scratch)?;
    }
    Ok(column)
}
