//! Runs jobs on all cores, and hands over their results in order. A job may split into others, as a glob does into
//! files and a file into pages.

mod lane;

mod queue;

use std::num::NonZero;
use std::sync::RwLock;
use std::thread;
use std::time::{Duration, Instant};

use vgram_workbench::host::{Event, Jobs, Lane, OnlyLane, Step};

use self::lane::SharedLanes;
use self::queue::Queue;
use crate::limits;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub struct AllCores;

impl Jobs for AllCores {
    fn in_order<Job: Send, Output: Send, Error>(
        &self,
        mut jobs: Vec<Job>,
        work: impl Fn(Job, &dyn Lane) -> Step<Job, Output> + Sync,
        mut receive: impl FnMut(Event<Output>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while jobs.len() == 1 {
            match work(jobs.remove(0), &OnlyLane) {
                Step::Done { output, .. } => return receive(Event::Output(output)),
                Step::Split(parts) => jobs = parts,
            }
        }
        let lanes = thread::available_parallelism().map_or(1, NonZero::get).min(limits::max_workers());
        let queue = Queue::new(jobs, lanes);
        let shared = SharedLanes { count: lanes, turns: RwLock::new(()) };
        thread::scope(|scope| {
            let _closing = queue.close_on_drop();
            let hire = || {
                let serve = || while queue.run_next(|job| work(job, &shared)) {};
                thread::Builder::new().stack_size(limits::STACK_SIZE).spawn_scoped(scope, serve).is_ok()
            };
            let mut workers = 0;
            let mut reported = Instant::now();
            while let Some((done, known)) = queue.progress() {
                while lanes > 1 && workers < lanes.min(known) && hire() {
                    workers += 1;
                }
                if reported.elapsed() >= PROGRESS_INTERVAL {
                    receive(Event::Progress { done, known })?;
                    reported = Instant::now();
                }
                if workers == 0 {
                    queue.run_next(|job| work(job, &OnlyLane));
                }
                let patience = if workers == 0 { Duration::ZERO } else { PROGRESS_INTERVAL };
                if let Some(output) = queue.take_output(patience) {
                    receive(Event::Output(output))?;
                }
            }
            Ok(())
        })
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn halve(range: Range<usize>, _: &dyn Lane) -> Step<Range<usize>, usize> {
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
        let result = AllCores.in_order(vec![0..3000, 3000..3001, 3001..5000], halve, |event| {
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
        let work = |(), _: &dyn Lane| Step::Done { output: started.fetch_add(1, Ordering::Relaxed), objects: 1 << 24 };
        let result = AllCores.in_order(vec![(); 10_000], work, |_| {
            thread::sleep(PROGRESS_INTERVAL);
            Err("closed")
        });
        assert_eq!(result, Err("closed"));
        assert!(started.into_inner() <= 2 * thread::available_parallelism().unwrap().get());
    }

    #[test]
    fn a_lone_job_runs_on_this_thread() {
        let work = |(), _: &dyn Lane| Step::Done { output: thread::current().id(), objects: 0 };
        let result =
            AllCores.in_order(vec![()], work, |event| if let Event::Output(id) = event { Err(id) } else { Ok(()) });
        assert_eq!(result, Err(thread::current().id()));
    }

    #[test]
    #[should_panic(expected = "in a job")]
    fn a_panic_reaches_the_caller() {
        let work = |(), _: &dyn Lane| -> Step<(), ()> { panic!("in a job") };
        AllCores.in_order(vec![(); 3], work, |_| Ok::<(), ()>(())).unwrap();
    }
}
