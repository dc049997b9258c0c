//! The benchmark. It scales any Part 21 file, drives the real binary, and times the peers in the
//! same run. `tests/bench` runs it with the peers installed.

mod client;
mod editing;
mod measure;
mod programs;
mod scaling;
mod shapes;
mod table;
mod targets;

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use clap::Parser;

use measure::{Run, medians, millis};
use table::Column;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MEGABYTE: f64 = 1e6;

/// For a larger file, only `check` is measured.
const MAX_EDITED_BYTES: f64 = 100.0 * MEGABYTE;

/// How often each command runs. Rules take long, so they get fewer rounds.
const ROUNDS: usize = 5;
const ROUNDS_WITH_RULES: usize = 3;

#[derive(Parser)]
struct Arguments {
    /// The Part 21 file to scale; without one, the odd shapes are measured
    file: Option<PathBuf>,
    /// The file's EXPRESS schema, for the peer and for the rules
    #[arg(long)]
    schema: Option<PathBuf>,
    /// In megabytes
    #[arg(long, value_delimiter = ',', default_value = "0.5,5,50,500")]
    sizes: Vec<f64>,
    /// Evaluate the schema's rules too
    #[arg(long, requires = "schema")]
    rules: bool,
    /// A Python with ifcopenshell, to time its validation at the last size
    #[arg(long, requires = "rules")]
    python: Option<PathBuf>,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let scratch = tempfile::tempdir()?;

    match &arguments.file {
        Some(file) => measure_sizes(file, &arguments, scratch.path()),
        None => shapes::measure(scratch.path()),
    }
}

/// Prints a table with a column for each size.
fn measure_sizes(original: &Path, arguments: &Arguments, scratch: &Path) -> Result<()> {
    let mut title = file_name(original)?;
    let files = write_scaled_files(original, &arguments.sizes, scratch)?;

    // stepq evaluates no rules, so it is a peer only without them.
    let schema = arguments.schema.as_deref();
    let (rules, stepq_schema, rounds) = if arguments.rules {
        title += ", with rules";
        (schema, None, ROUNDS_WITH_RULES)
    } else {
        (None, schema, ROUNDS)
    };

    let mut commands = Vec::new();
    for file in &files {
        commands.push(programs::check(scratch, file, rules));
        if let Some(schema) = stepq_schema {
            commands.push(programs::stepq(file, schema));
        }
    }
    let runs = medians(rounds, commands)?;

    let runs_per_file = if stepq_schema.is_some() { 2 } else { 1 };
    let mut columns = Vec::new();
    for (file, runs) in files.iter().zip(runs.chunks(runs_per_file)) {
        let size = file.metadata()?.len() as f64;
        let mut column = check_column(size, &runs[0], runs.get(1));
        if size <= MAX_EDITED_BYTES {
            add_session(&mut column, size, &editing::measure(scratch, file, rules)?);
        }
        columns.push(column);
    }
    table::print(&title, &columns);

    if let (Some(python), Some(last_file)) = (&arguments.python, files.last()) {
        compare_rules(python, last_file, rules, scratch)?;
    }
    Ok(())
}

fn file_name(path: &Path) -> Result<String> {
    let name = path.file_name().ok_or("not a file")?;
    Ok(name.display().to_string())
}

fn write_scaled_files(original: &Path, megabytes: &[f64], scratch: &Path) -> Result<Vec<PathBuf>> {
    let name = file_name(original)?;
    let source = String::from_utf8_lossy(&fs::read(original)?).into_owned();

    let mut files = Vec::new();
    for size in megabytes {
        let file = scratch.join(format!("{size}-{name}"));
        fs::write(&file, scaling::scale(&source, (size * MEGABYTE) as usize)?)?;

        // Writing it to disk in the background would slow the first runs.
        File::open(&file)?.sync_all()?;
        files.push(file);
    }
    Ok(files)
}

fn check_column(size: f64, own: &Run, stepq: Option<&Run>) -> Column {
    let mut column = Column::new(format!("{:.1} MB", size / MEGABYTE));
    column.add("`check`, time", millis(own.time));
    column.add("`check`, peak memory", memory(own.memory, size));

    if let Some(stepq) = stepq {
        let ratio = stepq.time.div_duration_f64(own.time);
        column.add("stepq, time", millis(stepq.time));
        column.add("stepq, peak memory", memory(stepq.memory, size));
        column.add("`check` is faster by", format!("{ratio:.1} ×"));
    }
    column
}

fn add_session(column: &mut Column, size: f64, session: &editing::Session) {
    column.add("`didOpen` to diagnostics", millis(session.open_time));
    column.add("Server memory once open", memory(session.memory_open, size));
    if let Some(used) = session.memory_edited {
        column.add("Server memory after 10,000 edits", memory(used, size));
    }

    for &(label, time) in &session.latencies {
        column.add(label, millis(time));
    }
}

/// In megabytes, and as a multiple of the file's size.
fn memory(used: u64, file_size: f64) -> String {
    let used = used as f64;
    format!("{:.0} MB ({:.1} ×)", used / MEGABYTE, used / file_size)
}

fn compare_rules(python: &Path, file: &Path, rules: Option<&Path>, scratch: &Path) -> Result<()> {
    let commands = vec![
        programs::check(scratch, file, rules),
        programs::ifcopenshell(scratch, python, file),
    ];
    let runs = medians(ROUNDS_WITH_RULES, commands)?;
    let (own, peer) = (runs[0].time, runs[1].time);

    println!(
        "\nAt the last size, with rules: part21 {}, ifcopenshell {}, {:.0} ×",
        millis(own),
        millis(peer),
        peer.div_duration_f64(own)
    );
    Ok(())
}
