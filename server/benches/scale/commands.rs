//! The rows about the command line.

use std::path::Path;

use crate::Result;
use crate::measure::{Run, medians, millis};
use crate::programs::Task;
use crate::sample::Sample;
use crate::table::{Column, Figure, Target};

/// How often each command runs. Those that take seconds get fewer rounds.
const ROUNDS: usize = 7;
const SLOW_ROUNDS: usize = 3;

/// How much larger the file is that shows how time and memory grow, and how much they may.
const GROWTH: f64 = 10.0;
const MAX_GROWTH: Target = Target::AtMost(11.0);

pub fn add_check(column: &mut Column, sample: &Sample, scratch: &Path) -> Result<()> {
    let [own, peer] = beside_peer(Task::Check, sample, scratch, ROUNDS)?;
    add_speed(column, Task::Check, Target::AtLeast(5.0), &own, &peer);
    add_memory(column, Target::AtMost(2.5), &own, sample, "`check`");
    Ok(())
}

pub fn add_rules(column: &mut Column, sample: &Sample, scratch: &Path) -> Result<()> {
    let task = Task::CheckWithRules;
    let [own, peer] = beside_peer(task, sample, scratch, SLOW_ROUNDS)?;
    add_time(column, task, Target::AtMost(2.5), &own, &peer);
    add_memory(column, Target::AtMost(7.0), &own, sample, task.title());
    Ok(())
}

pub fn add_others(column: &mut Column, sample: &Sample, scratch: &Path) -> Result<()> {
    let tidy = sample.formatted(scratch)?;
    let [own, peer] = beside_peer(Task::Fmt, &tidy, scratch, SLOW_ROUNDS)?;
    add_time(column, Task::Fmt, Target::AtMost(0.5), &own, &peer);
    add_memory(column, Target::AtMost(3.0), &own, &tidy, Task::Fmt.title());

    for task in [Task::Tree, Task::Diff, Task::Extract] {
        let [own, peer] = beside_peer(task, sample, scratch, SLOW_ROUNDS)?;
        add_speed(column, task, Target::AtLeast(3.0), &own, &peer);

        let label = format!("{}: memory against stepq's", task.title());
        let figure = Figure::memory(own.memory, peer.memory);
        column.add(label, Target::AtMost(1.0), figure);
    }
    Ok(())
}

/// Two rows, each with the command that grows most.
pub fn add_growth(column: &mut Column, sample: &Sample, scratch: &Path) -> Result<()> {
    let folder = tempfile::tempdir_in(scratch)?;
    let large = sample.resized(GROWTH, folder.path())?;

    let mut times = Vec::new();
    let mut memories = Vec::new();
    for task in Task::ALL {
        let commands = [sample, &large].map(|sample| task.command(sample, scratch));
        let [small, large] = medians(SLOW_ROUNDS, commands)?;

        let time = large.time.div_duration_f64(small.time);
        times.push(Figure::new(time, task.title()));
        let memory = large.memory as f64 / small.memory as f64;
        memories.push(Figure::new(memory, task.title()));
    }

    for (what, figures) in [("time", times), ("memory", memories)] {
        let label = format!("At ten times the size: {what} of the command that grows most");
        column.add_highest(label, MAX_GROWTH, figures);
    }
    Ok(())
}

fn beside_peer(task: Task, sample: &Sample, scratch: &Path, rounds: usize) -> Result<[Run; 2]> {
    let commands = [task.command(sample, scratch), task.peer(sample, scratch)];
    medians(rounds, commands)
}

pub fn add_speed(column: &mut Column, task: Task, target: Target, own: &Run, peer: &Run) {
    let label = format!(
        "{}: speed against `stepq {}`",
        task.title(),
        task.peer_name()
    );
    let speed = peer.time.div_duration_f64(own.time);
    column.add(label, target, Figure::new(speed, millis(own.time)));
}

fn add_time(column: &mut Column, task: Task, target: Target, own: &Run, peer: &Run) {
    let label = format!(
        "{}: time against `stepq {}`",
        task.title(),
        task.peer_name()
    );
    column.add(label, target, Figure::time(own.time, peer.time));
}

fn add_memory(column: &mut Column, target: Target, own: &Run, sample: &Sample, title: &str) {
    let label = format!("{title}: memory against the file");
    column.add(label, target, Figure::memory(own.memory, sample.size));
}
