//! Ends the server when its client's process has gone, though another process may still hold its input open.

use std::time::Duration;
use std::{process, thread};

const INTERVAL: Duration = Duration::from_millis(500);

pub fn exit_with(client: u32) {
    thread::spawn(move || {
        while is_running(client) {
            thread::sleep(INTERVAL);
        }
        process::exit(1);
    });
}

/// A client in another container, or on another machine, has an id that means nothing here.
pub fn exit_with_if_visible(client: u32) {
    if is_running(client) {
        exit_with(client);
    }
}

#[cfg(unix)]
fn is_running(process: u32) -> bool {
    use rustix::io::Errno;
    use rustix::process::{Pid, test_kill_process};

    // A process that has ended keeps its id until its parent has waited for it.
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let id = i32::try_from(process).ok().and_then(Pid::from_raw);
    !status.contains("State:\tZ") && id.is_some_and(|id| test_kill_process(id) != Err(Errno::SRCH))
}

#[cfg(not(unix))]
fn is_running(process: u32) -> bool {
    let listing =
        process::Command::new("tasklist").args(["/NH", "/FO", "CSV", "/FI", &format!("PID eq {process}")]).output();
    listing.map_or(true, |it| {
        !it.status.success() || String::from_utf8_lossy(&it.stdout).contains(&format!("\"{process}\""))
    })
}
