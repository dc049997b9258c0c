//! Times and memory of processes.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;

pub struct Run {
    pub time: Duration,
    /// The peak resident set, in bytes.
    pub memory: u64,
}

/// Exit status 1 only means findings.
fn run(command: &mut Command) -> Result<Run> {
    // A child's peak starts from this process's own, so that is brought down to what it holds now.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let started = Instant::now();
    let usage = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?
        .wait4()?;
    let run = Run {
        time: started.elapsed(),
        memory: usage.rusage.maxrss,
    };
    if matches!(usage.status.code(), Some(0 | 1)) {
        Ok(run)
    } else {
        Err(format!("{command:?} ended with {}", usage.status).into())
    }
}

/// Each command's run of median time. They take turns, so that a machine whose speed drifts treats all alike.
pub fn medians(rounds: usize, mut commands: Vec<Command>) -> Result<Vec<Run>> {
    let mut all: Vec<Vec<Run>> = commands.iter().map(|_| Vec::new()).collect();
    for _ in 0..rounds {
        for (command, runs) in commands.iter_mut().zip(&mut all) {
            runs.push(run(command)?);
        }
    }
    all.iter_mut()
        .for_each(|runs| runs.sort_by_key(|run| run.time));
    Ok(all
        .into_iter()
        .filter_map(|runs| runs.into_iter().nth(rounds / 2))
        .collect())
}

/// The resident set of a running process, in bytes.
pub fn resident(process: u32) -> Result<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))
        .ok_or("no VmRSS")?;
    Ok(line.trim().trim_end_matches(" kB").parse::<u64>()? * 1024)
}

pub fn p95(mut times: Vec<Duration>) -> Option<Duration> {
    times.sort_unstable();
    times
        .get((times.len() * 95).div_ceil(100).checked_sub(1)?)
        .copied()
}

pub fn millis(time: Duration) -> String {
    let millis = time.as_secs_f64() * 1000.0;
    format!("{millis:.*} ms", usize::from(millis < 10.0))
}
