//! Notices when the editor's process is gone, even if another process keeps our input open.

use std::sync::Arc;
use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};
use tokio::sync::Notify;

use super::threads;

/// How often to look, on a system that does not tell us when a process ends.
const POLL_INTERVAL: Duration = Duration::from_secs(3);

/// Notifies `gone` when the process with this id ends.
///
/// A server in a container gets an id that means nothing there. So a process that cannot be seen
/// from the start is not taken for gone; the end of the input still ends such a server.
pub(super) fn watch(id: u32, gone: &Arc<Notify>) {
    if is_started_from_outside() || !is_running(id) {
        tracing::info!("the client's process {id} cannot be seen from here");
        return;
    }

    let gone = Arc::clone(gone);
    let started = threads::spawn("client process", move || {
        #[cfg(target_os = "linux")]
        sleep_until_ended(id);
        while is_running(id) {
            std::thread::sleep(POLL_INTERVAL);
        }
        gone.notify_one();
    });
    if let Err(error) = started {
        tracing::warn!("cannot watch the client's process: {error}");
    }
}

fn is_running(id: u32) -> bool {
    let id = Pid::from_u32(id);
    let mut system = System::new();
    let details = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), true, details);

    let status = system.process(id).map(|process| process.status());
    !matches!(status, None | Some(ProcessStatus::Zombie))
}

/// Whether our parent is in another PID namespace, so that its ids may name other processes here.
fn is_started_from_outside() -> bool {
    #[cfg(target_os = "linux")]
    return rustix::process::getppid().is_none();
    #[cfg(not(target_os = "linux"))]
    return false;
}

/// Waits without using the CPU. It returns at once on a kernel that cannot do this.
#[cfg(target_os = "linux")]
fn sleep_until_ended(id: u32) {
    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::process::{Pid, PidfdFlags, pidfd_open};

    let Some(id) = i32::try_from(id).ok().and_then(Pid::from_raw) else {
        return;
    };
    let Ok(process) = pidfd_open(id, PidfdFlags::empty()) else {
        return;
    };
    let mut awaited = [PollFd::new(&process, PollFlags::IN)];
    let _ = rustix::io::retry_on_intr(|| poll(&mut awaited, None));
}
