//! Runs a nondeterministic stack automaton over a shared, memoised stack.
//!
//! What happens above a pushed item depends only on a little of the item under it: the goal. Each goal
//! is explored once, in a frame, and each result that pops out of the frame goes to every item that has
//! pushed, or will push, that goal. So head recursion ends, and ambiguity stays polynomial.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use vgram_analysis::Stop;

use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

pub(super) type Clause = &'static str;

pub(super) trait Automaton: Sized {
    type Goal: Copy + Eq + Hash;
    type Item: Clone + Eq + Hash;
    /// What an item needs to remember while a goal that it pushed is explored.
    type Caller;
    type Answer;

    /// The moves that begin a frame, which `clause` pushed.
    fn enter(
        &mut self,
        session: &mut Session,
        goal: Self::Goal,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop>;

    /// The moves of an item on top of the stack.
    fn step(
        &mut self,
        session: &mut Session,
        goal: Self::Goal,
        item: Self::Item,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop>;

    /// The moves of a caller, in the frame of `goal`, when an answer pops onto it.
    fn resume(
        &mut self,
        session: &mut Session,
        goal: Self::Goal,
        caller: &Self::Caller,
        answer: &Self::Answer,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop>;

    fn describe(&self, session: &mut Session, goal: Self::Goal, item: &Self::Item) -> TracedItem;
}

pub(super) enum Move<A: Automaton> {
    /// Makes an item the top of the current frame. With no clause it is not one of the paper's items.
    Top(Option<Clause>, A::Item),
    Push(Clause, A::Goal, A::Caller),
    Pop(A::Answer),
}

pub(super) type Moves<A> = Vec<Move<A>>;

struct Frame<A: Automaton> {
    /// Each caller comes with its own frame.
    callers: Vec<(u32, A::Caller, StepNumber)>,
    answers: Vec<(A::Answer, StepNumber)>,
}

/// A move, the frame that it is made in, and the steps that it follows from.
type Task<A> = (Move<A>, u32, [StepNumber; 2]);

struct Driver<A: Automaton> {
    automaton: A,
    frames: IndexMap<A::Goal, Frame<A>, FxBuildHasher>,
    items: FxHashSet<(u32, A::Item)>,
    agenda: Vec<Task<A>>,
    moves: Moves<A>,
}

/// Explores every stack that can follow from the initial item.
pub(super) fn drive<A: Automaton>(
    automaton: A,
    session: &mut Session,
    goal: A::Goal,
    initial: A::Item,
) -> Result<(), Stop> {
    let mut driver = Driver {
        automaton,
        frames: IndexMap::default(),
        items: FxHashSet::default(),
        agenda: Vec::new(),
        moves: Vec::new(),
    };
    driver.frames.insert(goal, Frame { callers: Vec::new(), answers: Vec::new() });
    driver.agenda.push((Move::Top(Some("init"), initial), 0, [0, 0]));
    // Last in, first out keeps the agenda short, and follows one stack at a time as the paper does.
    while let Some((next, frame, from)) = driver.agenda.pop() {
        session.meter().tick()?;
        match next {
            Move::Top(clause, item) => driver.top(session, frame, clause, item, from)?,
            Move::Push(clause, goal, caller) => driver.push(session, clause, goal, (frame, caller, latest(from)))?,
            Move::Pop(answer) => driver.pop(session, frame, answer, latest(from))?,
        }
    }
    Ok(())
}

fn latest([below, top]: [StepNumber; 2]) -> StepNumber {
    if top == 0 { below } else { top }
}

fn goal_of<A: Automaton>(frames: &IndexMap<A::Goal, Frame<A>, FxBuildHasher>, frame: u32) -> A::Goal {
    *frames.get_index(frame as usize).expect("a frame index comes from this table").0
}

/// Every caller meets every answer, so the agenda can outgrow all else, and is charged before it grows.
fn schedule<A: Automaton>(
    session: &mut Session,
    agenda: &mut Vec<Task<A>>,
    moves: &mut Moves<A>,
    frame: u32,
    from: [StepNumber; 2],
) -> Result<(), Stop> {
    if agenda.len() + moves.len() > agenda.capacity() {
        session.meter().reserve_bytes((agenda.capacity() + moves.len()) * size_of::<Task<A>>())?;
    }
    agenda.extend(moves.drain(..).rev().map(|next| (next, frame, from)));
    session.meter().tick()
}

impl<A: Automaton> Driver<A> {
    fn top(
        &mut self,
        session: &mut Session,
        frame: u32,
        clause: Option<Clause>,
        item: A::Item,
        from: [StepNumber; 2],
    ) -> Result<(), Stop> {
        session.meter().work.steps += usize::from(clause.is_some());
        if !self.items.insert((frame, item.clone())) {
            return Ok(());
        }
        let goal = goal_of(&self.frames, frame);
        let step = clause.map_or(latest(from), |clause| {
            session.meter().item();
            session.record(clause, &from, |session| self.automaton.describe(session, goal, &item))
        });
        self.automaton.step(session, goal, item, &mut self.moves)?;
        schedule(session, &mut self.agenda, &mut self.moves, frame, [step, 0])?;
        Ok(())
    }

    fn push(
        &mut self,
        session: &mut Session,
        clause: Clause,
        goal: A::Goal,
        (below, caller, step): (u32, A::Caller, StepNumber),
    ) -> Result<(), Stop> {
        let frame = self.frames.get_index_of(&goal).map_or_else(|| self.open(session, clause, goal, step), Ok)?;
        for (answer, answered) in &self.frames[frame].answers {
            self.automaton.resume(session, goal_of(&self.frames, below), &caller, answer, &mut self.moves)?;
            schedule(session, &mut self.agenda, &mut self.moves, below, [step, *answered])?;
        }
        session.meter().hold(1);
        self.frames[frame].callers.push((below, caller, step));
        Ok(())
    }

    fn open(&mut self, session: &mut Session, clause: Clause, goal: A::Goal, step: StepNumber) -> Result<usize, Stop> {
        session.meter().hold(2);
        let frame = self.frames.insert_full(goal, Frame { callers: Vec::new(), answers: Vec::new() }).0;
        self.automaton.enter(session, goal, clause, &mut self.moves)?;
        schedule(session, &mut self.agenda, &mut self.moves, frame as u32, [step, 0])?;
        Ok(frame)
    }

    fn pop(&mut self, session: &mut Session, frame: u32, answer: A::Answer, answered: StepNumber) -> Result<(), Stop> {
        for (below, caller, step) in &self.frames[frame as usize].callers {
            self.automaton.resume(session, goal_of(&self.frames, *below), caller, &answer, &mut self.moves)?;
            schedule(session, &mut self.agenda, &mut self.moves, *below, [*step, answered])?;
        }
        session.meter().hold(1);
        self.frames[frame as usize].answers.push((answer, answered));
        Ok(())
    }
}
