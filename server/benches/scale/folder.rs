//! A folder of many small files, where what counts is the cost of starting on each.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::commands::add_speed;
use crate::measure::{medians, millis};
use crate::programs::{self, Task};
use crate::table::{Column, Figure, Target};

const FILE_COUNT: usize = 1000;
const MAX_FILE_SIZE: u64 = 100_000;
const ROUNDS: usize = 3;

/// stepq takes one file, so it is started for each, on all cores.
const LINT_EACH: &str =
    r#"find "$0" -type f -print0 | xargs -0 -n 1 -P "$(nproc)" stepq lint "$@" || :"#;

/// The files are copies of the small ones under `source`. `schema` is the commonest among them.
pub fn measure(source: &Path, schema: &Path, scratch: &Path) -> Result<Column> {
    let folder = scratch.join("folder");
    fs::create_dir_all(&folder)?;

    let originals = small_files(source)?;
    for (number, original) in originals.iter().cycle().take(FILE_COUNT).enumerate() {
        let name = original.file_name().ok_or("not a file")?.display();
        fs::write(folder.join(format!("{number}-{name}")), fs::read(original)?)?;
    }

    let [mut peer, bare_peer] = [(); 2].map(|()| {
        let mut command = Command::new("sh");
        command.args(["-c", LINT_EACH]).arg(&folder);
        command
    });
    peer.arg("--schema").arg(schema);
    let commands = [programs::check(scratch, &folder), peer, bare_peer];
    let [own, peer, bare_peer] = medians(ROUNDS, commands)?;

    let mut column = Column::new("1,000 of up to 100 KB");
    add_speed(&mut column, Task::Check, Target::AtLeast(5.0), &own, &peer);

    let speed = Figure::new(bare_peer.time.div_duration_f64(own.time), millis(own.time));
    column.add("The same if stepq reads no schema", Target::None, speed);
    Ok(column)
}

fn small_files(source: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in ignore::Walk::new(source) {
        let entry = entry?;
        let metadata = entry.metadata()?;
        if metadata.is_file() && metadata.len() <= MAX_FILE_SIZE {
            files.push(entry.into_path());
        }
    }

    files.sort();
    Ok(files)
}
