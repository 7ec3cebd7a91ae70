//! Runs jobs on all cores, and hands over their results in order. A job may split into others, as a glob does into
//! files and a file into pages.

mod lane;
pub mod memory;
mod queue;

use std::num::NonZero;
use std::sync::RwLock;
use std::thread;
use std::time::{Duration, Instant};

pub use lane::Lane;
use queue::Queue;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What came of a job.
pub enum Step<Job, Output> {
    /// `objects` counts those of the picture that the output holds. It bounds how many outputs may wait their turn.
    Done { output: Output, objects: usize },
    /// These take its place.
    Split(Vec<Job>),
}

pub enum Event<Output> {
    Output(Output),
    /// Sent now and then while the work lasts. `known` grows as jobs split.
    Progress {
        done: usize,
        known: usize,
    },
}

/// Calls `work` for each job, and `receive` on this thread. After an error of `receive` no job starts, but those under
/// way are awaited, so it should cancel them.
pub fn in_order<Job: Send, Output: Send, Error>(
    mut jobs: Vec<Job>,
    work: impl Fn(Job, Lane<'_>) -> Step<Job, Output> + Sync,
    mut receive: impl FnMut(Event<Output>) -> Result<(), Error>,
) -> Result<(), Error> {
    while jobs.len() == 1 {
        match work(jobs.remove(0), Lane::ONLY) {
            Step::Done { output, .. } => return receive(Event::Output(output)),
            Step::Split(parts) => jobs = parts,
        }
    }
    let lanes = thread::available_parallelism().map_or(1, NonZero::get).min(memory::max_threads());
    let (queue, turns) = (Queue::new(jobs, lanes), RwLock::new(()));
    thread::scope(|scope| {
        let _closing = queue.close_on_drop();
        let hire = || {
            let serve = || while queue.run_next(|job| work(job, Lane::among(lanes, &turns))) {};
            thread::Builder::new().stack_size(crate::STACK_SIZE).spawn_scoped(scope, serve).is_ok()
        };
        let (mut workers, mut reported) = (0, Instant::now());
        while let Some((done, known)) = queue.progress() {
            while lanes > 1 && workers < lanes.min(known) && hire() {
                workers += 1;
            }
            if reported.elapsed() >= PROGRESS_INTERVAL {
                receive(Event::Progress { done, known })?;
                reported = Instant::now();
            }
            if workers == 0 {
                queue.run_next(|job| work(job, Lane::ONLY));
            }
            let patience = if workers == 0 { Duration::ZERO } else { PROGRESS_INTERVAL };
            if let Some(output) = queue.take_output(patience) {
                receive(Event::Output(output))?;
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use std::ops::Range;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn halve(range: Range<usize>, _: Lane<'_>) -> Step<Range<usize>, usize> {
        let middle = range.start.midpoint(range.end);
        match range.len() {
            0 => Step::Split(Vec::new()),
            1 => Step::Done { output: range.start, objects: 0 },
            _ => Step::Split(vec![range.start..middle, middle..middle, middle..range.end]),
        }
    }

    #[test]
    fn outputs_keep_their_order_however_jobs_split() {
        let mut outputs = Vec::new();
        let result = in_order(vec![0..3000, 3000..3001, 3001..5000], halve, |event| {
            if let Event::Output(output) = event {
                outputs.push(output);
            }
            Ok::<(), ()>(())
        });
        assert_eq!((result, outputs), (Ok(()), (0..5000).collect()));
    }

    #[test]
    fn work_stays_near_a_slow_receiver_and_ends_with_its_error() {
        let started = AtomicUsize::new(0);
        let work = |(), _: Lane<'_>| Step::Done { output: started.fetch_add(1, Ordering::Relaxed), objects: 1 << 24 };
        let result = in_order(vec![(); 10_000], work, |_| {
            thread::sleep(PROGRESS_INTERVAL);
            Err("closed")
        });
        assert_eq!(result, Err("closed"));
        assert!(started.into_inner() <= 2 * thread::available_parallelism().unwrap().get());
    }

    #[test]
    fn a_lone_job_runs_on_this_thread() {
        let work = |(), _: Lane<'_>| Step::Done { output: thread::current().id(), objects: 0 };
        let result = in_order(vec![()], work, |event| if let Event::Output(id) = event { Err(id) } else { Ok(()) });
        assert_eq!(result, Err(thread::current().id()));
    }

    #[test]
    #[should_panic(expected = "in a job")]
    fn a_panic_reaches_the_caller() {
        let work = |(), _: Lane<'_>| -> Step<(), ()> { panic!("in a job") };
        in_order(vec![(); 3], work, |_| Ok::<(), ()>(())).unwrap();
    }
}
