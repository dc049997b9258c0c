//! Times and memory of processes.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;

pub const MEGABYTE: f64 = 1e6;

/// Written to `/proc/self/clear_refs`, this brings a process's peak memory down to what it has now.
const RESET_PEAK_MEMORY: &str = "5";

/// What one run of a command took.
pub struct Run {
    pub time: Duration,
    /// The peak resident set, in bytes.
    pub memory: u64,
}

fn run(command: &mut Command) -> Result<Run> {
    // A child's peak starts from this process's own.
    let _ = fs::write("/proc/self/clear_refs", RESET_PEAK_MEMORY);
    command.stdout(Stdio::null()).stderr(Stdio::null());

    let started = Instant::now();
    let usage = command.spawn()?.wait4()?;
    let time = started.elapsed();

    // Exit status 1 only means that there are findings.
    if !matches!(usage.status.code(), Some(0 | 1)) {
        return Err(format!("{command:?} ended with {}", usage.status).into());
    }

    let memory = usage.rusage.maxrss;
    Ok(Run { time, memory })
}

/// Each command's run of median time.
///
/// The commands take turns, so that a machine whose speed drifts treats them all alike.
pub fn medians<const N: usize>(rounds: usize, mut commands: [Command; N]) -> Result<[Run; N]> {
    let mut runs_by_command = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (command, runs) in commands.iter_mut().zip(&mut runs_by_command) {
            runs.push(run(command)?);
        }
    }

    Ok(runs_by_command.map(|mut runs| {
        runs.sort_by_key(|run| run.time);
        runs.swap_remove(rounds / 2)
    }))
}

/// The resident set of a running process, in bytes.
pub fn resident(process_id: u32) -> Result<u64> {
    memory_figure(process_id, "VmRSS:")
}

/// The most that it has been.
pub fn peak_resident(process_id: u32) -> Result<u64> {
    memory_figure(process_id, "VmHWM:")
}

fn memory_figure(process_id: u32, key: &str) -> Result<u64> {
    let status = fs::read_to_string(format!("/proc/{process_id}/status"))?;
    let value = status.lines().find_map(|line| line.strip_prefix(key));

    let kibibytes: u64 = value.ok_or(key)?.trim().trim_end_matches(" kB").parse()?;
    Ok(kibibytes * 1024)
}

/// The time that 95 in 100 do not exceed, unless there are no times.
pub fn p95(mut times: Vec<Duration>) -> Option<Duration> {
    if times.is_empty() {
        return None;
    }

    times.sort_unstable();
    let rank = (times.len() * 95).div_ceil(100);
    Some(times[rank - 1])
}

/// In milliseconds, with a decimal if it would otherwise have only one digit.
pub fn millis(time: Duration) -> String {
    let millis = time.as_secs_f64() * 1000.0;

    if millis < 10.0 {
        format!("{millis:.1} ms")
    } else {
        format!("{millis:.0} ms")
    }
}
