//! Runs a nondeterministic stack automaton by tabulation, instead of the paper's backtracking.
//!
//! What happens above a pushed item depends on only a little of the item under it, which is its *goal*. So each goal is
//! explored once, in a *frame*, like a memoised function call. Each *answer* that pops out of the frame goes to every
//! *caller* that has pushed that goal, or pushes it later. That way head recursion ends, and ambiguity stays
//! polynomial.
//!
//! A goal's bounds only limit its search, so a frame with wider bounds finds all of its answers too. On a long row the
//! widest frames therefore go first, and serve the narrower goals.

use std::hash::Hash;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Stop;

use super::agenda::{Priority, PriorityAgenda};
use super::substring::{Clause, InputPosition, Side, Substring};
use crate::engines::NO_STEP;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// A goal whose bounds hold no more objects than this has a frame of its own, so that the trace of a short row has just
/// the paper's items.
const MAX_NARROW_BOUNDS: i32 = 12;

/// What is sought above an item, and where.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Goal<Request> {
    pub request: Request,
    /// The paper's `i` and `j`, which all the items of the goal's frame share.
    pub bounds: Substring,
}

impl<Request> Goal<Request> {
    fn is_wide(&self) -> bool {
        self.bounds.len() > MAX_NARROW_BOUNDS
    }
}

/// The clauses of one of the paper's algorithms. Each method adds the moves that they allow to `moves`.
pub(super) trait Automaton: Sized {
    /// What a goal seeks.
    type Request: Copy + Eq + Hash;
    /// A stack symbol, without its bounds.
    type Item: Clone + Eq + Hash;
    /// What an item needs to remember while a goal that it pushed is explored.
    type Caller;
    /// What a frame hands to its callers.
    type Answer;

    /// The side of the caller's infix on which something is sought, if the answers depend on where that infix ends.
    fn side_of(request: Self::Request) -> Option<Side>;

    /// The objects that an answer spans. It serves only the callers whose bounds contain them.
    fn substring_of(answer: &Self::Answer) -> Substring;

    /// Finds the first moves in the frame of a goal, which `clause` has pushed.
    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal<Self::Request>,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop>;

    /// Finds the moves of an item on top of the stack, in the frame of `goal`.
    fn step(
        &mut self,
        session: &mut Session,
        goal: Goal<Self::Request>,
        item: Self::Item,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop>;

    /// Finds the moves of a caller in the frame of `goal`, when an answer pops onto it.
    fn resume(
        &mut self,
        session: &mut Session,
        goal: Goal<Self::Request>,
        caller: &Self::Caller,
        answer: &Self::Answer,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop>;

    /// Describes an item for the trace, in the paper's notation.
    fn describe(&self, session: &mut Session, goal: Goal<Self::Request>, item: &Self::Item) -> TracedItem;
}

/// A change to the stack.
pub(super) enum StackMove<A: Automaton> {
    /// Makes an item the top of the current frame. With no clause it is not one of the paper's items, and is neither
    /// counted nor traced.
    Top { clause: Option<Clause>, item: A::Item },
    /// Explores a goal above the current frame.
    Push { clause: Clause, goal: Goal<A::Request>, caller: A::Caller },
    /// Hands an answer to the callers of the current frame.
    Pop(A::Answer),
}

/// Alternative moves, in the order in which they are to be tried.
pub(super) type Moves<A> = Vec<StackMove<A>>;

index_vec::define_index_type! {
    struct FrameId = u32;
}

/// The exploration of one goal.
struct Frame<A: Automaton> {
    goal: Goal<A::Request>,
    calls: Vec<FrameCall<A>>,
    answers: Vec<FrameAnswer<A>>,
}

/// A caller that waits for the answers of a frame.
struct FrameCall<A: Automaton> {
    caller: A::Caller,
    /// The caller's own frame.
    below: FrameId,
    /// The bounds of the goal that it pushed, which may be narrower than those of the frame that serves it.
    bounds: Substring,
    /// The step of the trace that made the caller's item.
    step: StepNumber,
}

struct FrameAnswer<A: Automaton> {
    answer: A::Answer,
    /// The step of the trace that made the item which was popped.
    step: StepNumber,
}

/// What wide goals must have in common for one to serve another.
#[derive(PartialEq, Eq, Hash)]
struct WideGoalKey<Request> {
    request: Request,
    /// The object beside the caller's infix, if that matters. Only the far bound may then differ.
    adjacent_position: Option<InputPosition>,
}

/// A frame that can serve other goals than its own.
struct WideFrame {
    frame: FrameId,
    bounds: Substring,
}

#[derive(PartialEq, Eq, Hash)]
struct ItemInFrame<Item> {
    frame: FrameId,
    item: Item,
}

/// The steps of the trace that a move follows from.
#[derive(Clone, Copy)]
struct Premises {
    /// The step that made the item which moves.
    item: StepNumber,
    /// The step that made the answer which popped onto that item, if one did.
    answer: StepNumber,
}

impl Premises {
    fn item_alone(item: StepNumber) -> Premises {
        Premises { item, answer: NO_STEP }
    }

    /// The step that stands for a move which is not traced itself.
    fn latest(self) -> StepNumber {
        if self.answer == NO_STEP { self.item } else { self.answer }
    }
}

/// A move that waits on the agenda.
struct ScheduledMove<A: Automaton> {
    stack_move: StackMove<A>,
    frame: FrameId,
    premises: Premises,
}

/// The moves that have still to be made.
struct Scheduler<A: Automaton> {
    agenda: PriorityAgenda<ScheduledMove<A>>,
    /// The moves that the automaton has just found. The vector is kept to reuse its memory.
    found: Moves<A>,
}

impl<A: Automaton> Scheduler<A> {
    /// Puts the moves that were just found on the agenda, to be made in `frame`, whose goal this is.
    fn schedule_found(
        &mut self,
        session: &mut Session,
        frame: FrameId,
        goal: Goal<A::Request>,
        premises: Premises,
    ) -> Result<(), Stop> {
        // Wider frames go first so that they can serve narrower goals. A narrow frame opens no wide one, so it can be
        // finished at once.
        let priority: Priority = if goal.is_wide() { Priority(goal.bounds.len()) } else { Priority::HIGHEST };
        // The agenda is a stack, so the move that is to be tried first goes on last.
        let moves = self.found.drain(..).rev().map(|stack_move| ScheduledMove { stack_move, frame, premises });
        self.agenda.add(priority, moves, session.meter())
    }
}

struct Driver<A: Automaton> {
    automaton: A,
    frames: IndexVec<FrameId, Frame<A>>,
    /// The frames that serve only their own goal.
    narrow_frames: FxHashMap<Goal<A::Request>, FrameId>,
    wide_frames: FxHashMap<WideGoalKey<A::Request>, Vec<WideFrame>>,
    /// The items that have been on top of the stack. None is explored twice.
    seen_items: FxHashSet<ItemInFrame<A::Item>>,
    scheduler: Scheduler<A>,
}

/// Explores every stack that can follow from the paper's `Init(n)`, which is `initial` in the frame of `goal`.
pub(super) fn drive<A: Automaton>(
    automaton: A,
    session: &mut Session,
    goal: Goal<A::Request>,
    initial: A::Item,
) -> Result<(), Stop> {
    let mut driver = Driver {
        automaton,
        frames: IndexVec::new(),
        narrow_frames: FxHashMap::default(),
        wide_frames: FxHashMap::default(),
        seen_items: FxHashSet::default(),
        scheduler: Scheduler { agenda: PriorityAgenda::default(), found: Vec::new() },
    };
    // No item pushes the goal of the bottom frame, so that frame need not be found again.
    let bottom: FrameId = driver.frames.push(Frame { goal, calls: Vec::new(), answers: Vec::new() });
    driver.scheduler.found.push(StackMove::Top { clause: Some("init"), item: initial });
    driver.scheduler.schedule_found(session, bottom, goal, Premises::item_alone(NO_STEP))?;

    while let Some(ScheduledMove { stack_move, frame, premises }) = driver.scheduler.agenda.pop() {
        session.meter().tick()?;
        match stack_move {
            StackMove::Top { clause, item } => driver.set_top(session, frame, clause, item, premises)?,
            StackMove::Push { clause, goal, caller } => {
                let call = FrameCall { caller, below: frame, bounds: goal.bounds, step: premises.latest() };
                driver.push(session, clause, goal, call)?;
            }
            StackMove::Pop(answer) => driver.pop(session, frame, FrameAnswer { answer, step: premises.latest() })?,
        }
    }
    Ok(())
}

impl<A: Automaton> Driver<A> {
    /// Makes an item the top of a frame and schedules its moves, unless it has been there before.
    fn set_top(
        &mut self,
        session: &mut Session,
        frame: FrameId,
        clause: Option<Clause>,
        item: A::Item,
        premises: Premises,
    ) -> Result<(), Stop> {
        if clause.is_some() {
            session.meter().work.steps += 1;
        }
        let is_new: bool = self.seen_items.insert(ItemInFrame { frame, item: item.clone() });
        if !is_new {
            return Ok(());
        }
        let goal: Goal<A::Request> = self.frames[frame].goal;
        let step: StepNumber = match clause {
            Some(clause) => {
                session.meter().item();
                let from: [StepNumber; 2] = [premises.item, premises.answer];
                session.record(clause, &from, |session| self.automaton.describe(session, goal, &item))
            }
            None => premises.latest(),
        };
        self.automaton.step(session, goal, item, &mut self.scheduler.found)?;
        self.scheduler.schedule_found(session, frame, goal, Premises::item_alone(step))
    }

    /// Lets a caller wait at the frame that serves its goal, and hands it the answers that the frame already has.
    fn push(
        &mut self,
        session: &mut Session,
        clause: Clause,
        goal: Goal<A::Request>,
        call: FrameCall<A>,
    ) -> Result<(), Stop> {
        let frame: FrameId = match self.frame_serving(goal) {
            Some(frame) => frame,
            None => self.open_frame(session, clause, goal, call.step)?,
        };
        let caller_goal: Goal<A::Request> = self.frames[call.below].goal;
        for answer in &self.frames[frame].answers {
            if call.bounds.contains(A::substring_of(&answer.answer)) {
                deliver(&mut self.automaton, &mut self.scheduler, session, caller_goal, &call, answer)?;
            }
        }
        session.meter().hold(1);
        self.frames[frame].calls.push(call);
        Ok(())
    }

    /// Hands an answer to the callers that a frame has so far, and keeps it for those that come later.
    fn pop(&mut self, session: &mut Session, frame: FrameId, answer: FrameAnswer<A>) -> Result<(), Stop> {
        let substring: Substring = A::substring_of(&answer.answer);
        for call in &self.frames[frame].calls {
            if call.bounds.contains(substring) {
                let caller_goal: Goal<A::Request> = self.frames[call.below].goal;
                deliver(&mut self.automaton, &mut self.scheduler, session, caller_goal, call, &answer)?;
            }
        }
        session.meter().hold(1);
        self.frames[frame].answers.push(answer);
        Ok(())
    }

    /// Finds a frame that has, or will have, all the answers of a goal.
    fn frame_serving(&self, goal: Goal<A::Request>) -> Option<FrameId> {
        if !goal.is_wide() {
            return self.narrow_frames.get(&goal).copied();
        }
        let candidates: &[WideFrame] = self.wide_frames.get(&Self::wide_goal_key(goal))?;
        let wider: &WideFrame = candidates.iter().find(|candidate| candidate.bounds.contains(goal.bounds))?;
        Some(wider.frame)
    }

    /// Makes a frame for a goal, and schedules its first moves.
    fn open_frame(
        &mut self,
        session: &mut Session,
        clause: Clause,
        goal: Goal<A::Request>,
        caller_step: StepNumber,
    ) -> Result<FrameId, Stop> {
        session.meter().hold(2);
        let frame: FrameId = self.frames.push(Frame { goal, calls: Vec::new(), answers: Vec::new() });
        if goal.is_wide() {
            session.meter().hold(1);
            let wide_frame = WideFrame { frame, bounds: goal.bounds };
            self.wide_frames.entry(Self::wide_goal_key(goal)).or_default().push(wide_frame);
        } else {
            self.narrow_frames.insert(goal, frame);
        }
        self.automaton.enter(session, goal, clause, &mut self.scheduler.found)?;
        self.scheduler.schedule_found(session, frame, goal, Premises::item_alone(caller_step))?;
        Ok(frame)
    }

    fn wide_goal_key(goal: Goal<A::Request>) -> WideGoalKey<A::Request> {
        let side: Option<Side> = A::side_of(goal.request);
        WideGoalKey { request: goal.request, adjacent_position: side.map(|side| goal.bounds.nearest_position(side)) }
    }
}

/// Resumes a caller with an answer, and schedules the resulting moves in the caller's frame, whose goal this is.
#[inline]
fn deliver<A: Automaton>(
    automaton: &mut A,
    scheduler: &mut Scheduler<A>,
    session: &mut Session,
    caller_goal: Goal<A::Request>,
    call: &FrameCall<A>,
    answer: &FrameAnswer<A>,
) -> Result<(), Stop> {
    automaton.resume(session, caller_goal, &call.caller, &answer.answer, &mut scheduler.found)?;
    scheduler.schedule_found(session, call.below, caller_goal, Premises { item: call.step, answer: answer.step })
}
