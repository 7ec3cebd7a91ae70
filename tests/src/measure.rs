//! Measures whole processes for the benchmarks.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The median time of each task. The tasks take turns, so that a change in the machine's load meets them all
/// alike; compare only times from one call. A first round warms the caches and does not count.
pub fn interleaved<const N: usize>(repeats: usize, mut tasks: [&mut dyn FnMut() -> Duration; N]) -> [Duration; N] {
    let rounds: Vec<[Duration; N]> = (0..=repeats).map(|_| tasks.each_mut().map(|task| task())).skip(1).collect();
    std::array::from_fn(|task| {
        let mut times: Vec<Duration> = rounds.iter().map(|round| round[task]).collect();
        times.sort_unstable();
        times[times.len() / 2]
    })
}

/// The time from a process's start to its exit, with its output discarded. It must succeed.
pub fn wall_time(command: &mut Command) -> Duration {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let started = Instant::now();
    let status = command.status().unwrap_or_else(|error| panic!("{command:?} does not start: {error}"));
    let elapsed = started.elapsed();
    assert!(status.success(), "{command:?} ended with {status}");
    elapsed
}

/// The peak resident memory of one more run, in millions of bytes, as GNU time reports it.
pub fn peak_megabytes(command: &Command) -> f64 {
    let report = tempfile::NamedTempFile::new().expect("a temporary file can be made");
    let mut timed = Command::new("time");
    timed.args(["--format", "%M", "--output"]).arg(report.path()).arg(command.get_program()).args(command.get_args());
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    if let Some(folder) = command.get_current_dir() {
        timed.current_dir(folder);
    }
    wall_time(&mut timed);
    let text = std::fs::read_to_string(report.path()).expect("GNU time writes its report");
    text.trim().parse::<f64>().expect("GNU time reports kibibytes") * 1024.0 / 1e6
}

/// A time for a table of results.
pub fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}
