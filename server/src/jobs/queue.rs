//! The jobs that wait, and the outputs that wait for those before them.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use vgram_workbench::host::Step;

/// For each lane, the objects that waiting outputs may hold before work pauses.
const LOOK_AHEAD: usize = 50_000;
/// What an output weighs beside its objects.
const BASE_WEIGHT: usize = 200;

/// A job's place among those that it was split from, outermost first. These sort in the order of output.
type JobPath = Vec<usize>;

pub(super) struct Queue<Job, Output> {
    state: Mutex<State<Job, Output>>,
    may_start: Condvar,
    may_take: Condvar,
}

struct State<Job, Output> {
    waiting: BTreeMap<JobPath, Job>,
    /// A job that has started gets its output and that output's weight once it is done.
    started: BTreeMap<JobPath, Option<(thread::Result<Output>, usize)>>,
    weight: usize,
    max_weight: usize,
    done: usize,
    taken: usize,
    is_closed: bool,
}

impl<Job, Output> State<Job, Output> {
    /// Whether a job that has not started comes before all that have.
    fn is_held_up(&self) -> bool {
        self.waiting.keys().next().is_some_and(|place| self.started.keys().next().is_none_or(|first| place < first))
    }

    fn can_start(&self) -> bool {
        !self.waiting.is_empty() && self.weight < self.max_weight || self.is_held_up()
    }

    fn can_take(&self) -> bool {
        self.started.values().next().is_some_and(Option::is_some) && !self.is_held_up()
    }

    fn outstanding(&self) -> usize {
        self.waiting.len() + self.started.len()
    }
}

impl<Job, Output> Queue<Job, Output> {
    pub fn new(jobs: Vec<Job>, lanes: usize) -> Self {
        let state = State {
            waiting: jobs.into_iter().enumerate().map(|(index, job)| (vec![index], job)).collect(),
            started: BTreeMap::new(),
            weight: 0,
            max_weight: lanes * LOOK_AHEAD,
            done: 0,
            taken: 0,
            is_closed: false,
        };
        Queue { state: Mutex::new(state), may_start: Condvar::new(), may_take: Condvar::new() }
    }

    /// The jobs done and the jobs known, until every output has been taken.
    pub fn progress(&self) -> Option<(usize, usize)> {
        let state = self.lock();
        (state.outstanding() > 0).then(|| (state.done, state.taken + state.outstanding()))
    }

    /// Waits for the earliest job and runs it. Returns false once the queue is closed.
    pub fn run_next(&self, work: impl Fn(Job) -> Step<Job, Output>) -> bool {
        let ready = self.may_start.wait_while(self.lock(), |state| !state.is_closed && !state.can_start());
        let mut state = ready.unwrap_or_else(PoisonError::into_inner);
        let Some((place, job)) = state.waiting.pop_first().filter(|_| !state.is_closed) else { return false };
        state.started.insert(place.clone(), None);
        drop(state);

        let step = panic::catch_unwind(AssertUnwindSafe(|| work(job)));
        let mut state = self.lock();
        let finished = match step {
            Ok(Step::Done { output, objects }) => Some((Ok(output), BASE_WEIGHT + objects)),
            Err(panic) => Some((Err(panic), BASE_WEIGHT)),
            Ok(Step::Split(parts)) => {
                state.started.remove(&place);
                let placed = parts.into_iter().enumerate().map(|(index, job)| ([&place[..], &[index]].concat(), job));
                state.waiting.extend(placed);
                self.may_start.notify_all();
                self.may_take.notify_one();
                None
            }
        };
        if let Some((output, weight)) = finished {
            state.weight += weight;
            state.done += 1;
            state.started.insert(place, Some((output, weight)));
            if state.can_take() {
                self.may_take.notify_one();
            }
        }
        true
    }

    /// The next output, if it comes in time. A job's panic goes on from here.
    pub fn take_output(&self, patience: Duration) -> Option<Output> {
        let mut state = self.lock();
        if !state.can_take() && state.outstanding() > 0 {
            state = self.may_take.wait_timeout(state, patience).unwrap_or_else(PoisonError::into_inner).0;
        }
        let (output, weight) = state.can_take().then(|| state.started.pop_first()?.1)??;
        let was_full = state.weight >= state.max_weight;
        state.weight -= weight;
        state.taken += 1;
        drop(state);
        if was_full {
            self.may_start.notify_all();
        }
        Some(output.unwrap_or_else(|panic| panic::resume_unwind(panic)))
    }

    /// Dismisses the workers when it is dropped, by a panic too.
    pub fn close_on_drop(&self) -> Closing<'_, Job, Output> {
        Closing(self)
    }

    fn lock(&self) -> MutexGuard<'_, State<Job, Output>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Closing<'a, Job, Output>(&'a Queue<Job, Output>);

impl<Job, Output> Drop for Closing<'_, Job, Output> {
    fn drop(&mut self) {
        self.0.lock().is_closed = true;
        self.0.may_start.notify_all();
    }
}
