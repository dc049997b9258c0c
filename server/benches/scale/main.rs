//! The benchmark. It scales any Part 21 file, drives the real binary, and times the peers in the same run.
//! `tests/bench` runs it with the peers installed.

mod client;
mod editing;
mod measure;
mod scaling;
mod shapes;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Parser;

use measure::{Run, medians, millis};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PART21: &str = env!("CARGO_BIN_EXE_part21");
const MB: f64 = 1e6;
/// Above this size, only `check` is measured.
const MAX_EDITED: f64 = 100.0;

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

/// `part21`, with none of the user's own schemas.
fn part21(folder: &Path) -> Command {
    let mut command = Command::new(PART21);
    command
        .env("XDG_DATA_HOME", folder)
        .env("XDG_CACHE_HOME", folder);
    command
}

fn check(folder: &Path, file: &Path, rules: Option<&Path>) -> Command {
    let mut command = part21(folder);
    command.args(["check", "--format", "json"]).arg(file);
    if let Some(schema) = rules {
        command.arg("--schema-path").arg(schema);
    }
    command
}

fn stepq(file: &Path, schema: &Path) -> Command {
    let mut command = Command::new("stepq");
    command.arg("lint").arg(file).arg("--schema").arg(schema);
    command
}

type Column = Vec<(&'static str, String)>;

fn print_table(title: &str, columns: &[Column]) {
    let labels: Vec<&str> = columns
        .iter()
        .max_by_key(|column| column.len())
        .into_iter()
        .flatten()
        .map(|(label, _)| *label)
        .collect();
    println!();
    for (row, label) in labels.iter().enumerate() {
        let cell = |column: &Column| {
            column
                .iter()
                .find(|(own, _)| own == label)
                .map_or(String::new(), |(_, cell)| cell.clone())
        };
        println!(
            "| {} | {} |",
            if row == 0 { title } else { label },
            columns.iter().map(cell).collect::<Vec<_>>().join(" | ")
        );
        if row == 0 {
            println!("|---|{}", "---:|".repeat(columns.len()));
        }
    }
}

/// `runs` are those of `check` and, if it ran, of the peer.
fn column(file: &Path, runs: &[Run], rules: Option<&Path>, folder: &Path) -> Result<Column> {
    let (bytes, own) = (file.metadata()?.len() as f64, &runs[0]);
    let memory = |used: u64| format!("{:.0} MB ({:.1} ×)", used as f64 / MB, used as f64 / bytes);
    let mut column = vec![
        ("", format!("{:.1} MB", bytes / MB)),
        ("`check`, time", millis(own.time)),
        ("`check`, peak memory", memory(own.memory)),
    ];
    if let Some(peer) = runs.get(1) {
        column.extend([
            ("stepq, time", millis(peer.time)),
            ("stepq, peak memory", memory(peer.memory)),
            (
                "`check` is faster by",
                format!("{:.1} ×", peer.time.as_secs_f64() / own.time.as_secs_f64()),
            ),
        ]);
    }
    if bytes <= MAX_EDITED * MB {
        let session = editing::measure(folder, file, &std::fs::read_to_string(file)?, rules)?;
        column.extend([
            ("`didOpen` to diagnostics", millis(session.open)),
            ("Server memory once open", memory(session.memory_open)),
        ]);
        column.extend(
            session
                .memory_edited
                .map(|used| ("Server memory after 10,000 edits", memory(used))),
        );
        column.extend(
            session
                .latencies
                .into_iter()
                .map(|(label, time)| (label, millis(time))),
        );
    }
    Ok(column)
}

fn compare_rules(python: &Path, file: &Path, schema: Option<&Path>, folder: &Path) -> Result<()> {
    const VALIDATE: &str = "import sys, ifcopenshell, ifcopenshell.validate as v\nv.validate(ifcopenshell.open(sys.argv[1]), v.json_logger(), express_rules=True)";
    let mut validate = Command::new(python);
    validate
        .args(["-c", VALIDATE])
        .arg(file)
        .current_dir(folder);
    let runs = medians(3, vec![check(folder, file, schema), validate])?;
    let (own, peer) = (&runs[0], &runs[1]);
    let ratio = peer.time.as_secs_f64() / own.time.as_secs_f64();
    println!(
        "\nAt the last size, with rules: part21 {}, ifcopenshell {}, {ratio:.0} ×",
        millis(own.time),
        millis(peer.time)
    );
    Ok(())
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let folder = tempfile::tempdir()?;
    let Some(file) = &arguments.file else {
        return shapes::measure(folder.path());
    };
    let source = String::from_utf8_lossy(&std::fs::read(file)?).into_owned();
    let name = file.file_name().ok_or("not a file")?;
    let mut files = Vec::new();
    for size in &arguments.sizes {
        let scaled = folder.path().join(format!("{size}-{}", name.display()));
        std::fs::write(&scaled, scaling::scale(&source, (size * MB) as usize)?)?;
        // Writing back in the background would slow the first runs.
        std::fs::File::open(&scaled)?.sync_all()?;
        files.push(scaled);
    }
    let rules = arguments.schema.as_deref().filter(|_| arguments.rules);
    let peer = arguments.schema.as_deref().filter(|_| !arguments.rules);
    let commands = files.iter().flat_map(|file| {
        [
            Some(check(folder.path(), file, rules)),
            peer.map(|schema| stepq(file, schema)),
        ]
    });
    let runs = medians(
        if arguments.rules { 3 } else { 5 },
        commands.flatten().collect(),
    )?;
    let columns = files
        .iter()
        .zip(runs.chunks(1 + usize::from(peer.is_some())))
        .map(|(file, runs)| column(file, runs, rules, folder.path()));
    let title = format!(
        "{}{}",
        name.display(),
        if arguments.rules { ", with rules" } else { "" }
    );
    print_table(&title, &columns.collect::<Result<Vec<_>>>()?);
    arguments
        .python
        .as_ref()
        .zip(files.last())
        .map_or(Ok(()), |(python, file)| {
            compare_rules(python, file, rules, folder.path())
        })
}
