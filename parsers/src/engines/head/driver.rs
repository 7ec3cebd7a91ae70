//! Runs a nondeterministic stack automaton over a shared, memoised stack.
//!
//! What happens above a pushed item depends only on a little of the item under it: the goal. Each goal
//! is explored once, in a frame, and each result that pops out of the frame goes to every item that has
//! pushed, or will push, that goal. So head recursion ends, and ambiguity stays polynomial.
//!
//! A goal's outer bounds only fence it in, so a frame with wider ones finds all of its results too. On a long row the
//! widest frames go first, and serve the narrower goals.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use vgram_analysis::Stop;

use super::Stretch;
use super::agenda::Agenda;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// A goal with room for no more objects than this has a frame of its own, so a short row gives just the paper's items.
const MAX_FENCED: i32 = 12;

pub(super) type Clause = &'static str;

pub(super) trait Automaton: Sized {
    type Goal: Copy + Eq + Hash;
    type Item: Clone + Eq + Hash;
    /// What an item needs to remember while a goal that it pushed is explored.
    type Caller;
    type Answer;

    /// Gives a goal without the bounds that only fence it in, and then its bounds.
    fn unfenced(goal: Self::Goal) -> (Self::Goal, Stretch);

    /// The objects that were consulted for an answer, and still matter.
    fn stretch(answer: &Self::Answer) -> Stretch;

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

struct Call<A: Automaton> {
    caller: A::Caller,
    /// The caller's own frame.
    below: u32,
    /// The bounds of the goal that it pushed.
    bounds: Stretch,
    step: StepNumber,
}

struct Frame<A: Automaton> {
    callers: Vec<Call<A>>,
    answers: Vec<(A::Answer, StepNumber)>,
}

/// A move, the frame that it is made in, and the steps that it follows from.
type Task<A> = (Move<A>, u32, [StepNumber; 2]);

struct Driver<A: Automaton> {
    automaton: A,
    frames: IndexMap<A::Goal, Frame<A>, FxBuildHasher>,
    /// The frames that can serve other goals, by their goals without fences.
    wide_frames: FxHashMap<A::Goal, Vec<(Stretch, usize)>>,
    items: FxHashSet<(u32, A::Item)>,
    agenda: Agenda<Task<A>>,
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
        wide_frames: FxHashMap::default(),
        agenda: Agenda::default(),
        moves: Vec::new(),
    };
    driver.frames.insert(goal, Frame { callers: Vec::new(), answers: Vec::new() });
    driver.moves.push(Move::Top(Some("init"), initial));
    schedule(session, &mut driver.agenda, &mut driver.moves, (0, goal), [0, 0])?;
    while let Some((next, frame, from)) = driver.agenda.pop() {
        session.meter().tick()?;
        match next {
            Move::Top(clause, item) => driver.top(session, frame, clause, item, from)?,
            Move::Push(clause, goal, caller) => driver.push(
                session,
                clause,
                goal,
                Call { caller, below: frame, bounds: A::unfenced(goal).1, step: latest(from) },
            )?,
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

fn schedule<A: Automaton>(
    session: &mut Session,
    agenda: &mut Agenda<Task<A>>,
    moves: &mut Moves<A>,
    (frame, goal): (u32, A::Goal),
    from: [StepNumber; 2],
) -> Result<(), Stop> {
    // A narrow frame opens no wide one, so it can be finished at once.
    let urgency = Some(A::unfenced(goal).1.len()).filter(|&room| room > MAX_FENCED).unwrap_or(i32::MAX);
    agenda.add(urgency, moves.drain(..).rev().map(|next| (next, frame, from)), session.meter())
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
        schedule(session, &mut self.agenda, &mut self.moves, (frame, goal), [step, 0])
    }

    fn push(&mut self, session: &mut Session, clause: Clause, goal: A::Goal, call: Call<A>) -> Result<(), Stop> {
        let frame = self.frame_for(goal).map_or_else(|| self.open(session, clause, goal, call.step), Ok)?;
        let below = (call.below, goal_of(&self.frames, call.below));
        for (answer, answered) in self.frames[frame].answers.iter().filter(|(it, _)| call.bounds.holds(A::stretch(it)))
        {
            self.automaton.resume(session, below.1, &call.caller, answer, &mut self.moves)?;
            schedule(session, &mut self.agenda, &mut self.moves, below, [call.step, *answered])?;
        }
        session.meter().hold(1);
        self.frames[frame].callers.push(call);
        Ok(())
    }

    fn frame_for(&self, goal: A::Goal) -> Option<usize> {
        let (unfenced, bounds) = A::unfenced(goal);
        if bounds.len() <= MAX_FENCED {
            return self.frames.get_index_of(&goal);
        }
        self.wide_frames.get(&unfenced)?.iter().find(|(wider, _)| wider.holds(bounds)).map(|&(_, frame)| frame)
    }

    fn open(&mut self, session: &mut Session, clause: Clause, goal: A::Goal, step: StepNumber) -> Result<usize, Stop> {
        session.meter().hold(2);
        let frame = self.frames.insert_full(goal, Frame { callers: Vec::new(), answers: Vec::new() }).0;
        let (unfenced, bounds) = A::unfenced(goal);
        if bounds.len() > MAX_FENCED {
            session.meter().hold(1);
            self.wide_frames.entry(unfenced).or_default().push((bounds, frame));
        }
        self.automaton.enter(session, goal, clause, &mut self.moves)?;
        schedule(session, &mut self.agenda, &mut self.moves, (frame as u32, goal), [step, 0])?;
        Ok(frame)
    }

    fn pop(&mut self, session: &mut Session, frame: u32, answer: A::Answer, answered: StepNumber) -> Result<(), Stop> {
        for call in self.frames[frame as usize].callers.iter().filter(|call| call.bounds.holds(A::stretch(&answer))) {
            let below = (call.below, goal_of(&self.frames, call.below));
            self.automaton.resume(session, below.1, &call.caller, &answer, &mut self.moves)?;
            schedule(session, &mut self.agenda, &mut self.moves, below, [call.step, answered])?;
        }
        session.meter().hold(1);
        self.frames[frame as usize].answers.push((answer, answered));
        Ok(())
    }
}
