//! Runs recursive functions: each call once, to any depth, and with an end to calls that wait for themselves.
//!
//! A recursion can be as deep as the picture is large, which no machine's stack allows. So the calls in progress are kept
//! in a list. When they nest too deep, all are *abandoned*, and the innermost is begun again from the top of the stack.
//! Once that is done its caller is begun again too, and finds the results of its earlier calls waiting.
//!
//! A call that comes to wait for itself abandons the calls in between in the same way, but they stay unset.

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use vgram_analysis::ir::FunctionId;

use super::{Evaluator, Watched};
use crate::form::Node;
use crate::values::Value;

/// How many levels of expressions all the recursions in progress may have on the machine's stack.
const MAX_LEVELS: usize = 1024;
/// What a call takes in the table and in the list, besides its arguments.
const BYTES_PER_CALL: usize = 128;

type Arguments = SmallVec<[Value; 2]>;

/// A function with its arguments, in the form in which equal ones have equal bits.
#[derive(PartialEq, Eq, Hash)]
struct CallKey {
    function: FunctionId,
    arguments: Arguments,
}

#[derive(Clone, Copy)]
enum CallState {
    /// It stands at this place among the calls in progress.
    InProgress(usize),
    Done(Watched<Value>),
}

#[derive(Clone)]
struct CallInProgress {
    function: FunctionId,
    /// These are as they were given, since settling them would lose the terms of a tape.
    arguments: Arguments,
    /// Its index in the table of calls.
    entry: usize,
}

/// Why the calls in progress are being left.
#[derive(Clone, Copy)]
enum Abandonment {
    /// They nest too deep, and will be begun again.
    TooDeep,
    /// The call at this place among them waits for itself.
    Cycle(usize),
}

#[derive(Default)]
pub(super) struct Recursion {
    calls: IndexMap<CallKey, CallState, FxBuildHasher>,
    /// The outermost comes first.
    in_progress: Vec<CallInProgress>,
    abandonment: Option<Abandonment>,
    /// How many levels the calls on the machine's stack have.
    levels: usize,
    /// How many the innermost recursion may bring that to.
    level_limit: usize,
}

impl Evaluator<'_> {
    /// Calls a recursive function from outside its recursion.
    #[inline(never)]
    pub(super) fn enter_recursion(&mut self, function: FunctionId, arguments: &[Node]) -> Value {
        let Some(arguments) = self.arguments_of_call(arguments) else { return Value::UNSET };
        if !self.scope.graph.has_filled_props() {
            return self.run_recursion(function, arguments);
        }
        // These results hold only for the rule in scope, so they get a table of their own.
        let lasting_calls = std::mem::take(&mut self.recursion.calls);
        let value: Value = self.run_recursion(function, arguments);
        self.recursion.calls = lasting_calls;
        value
    }

    /// Makes a call within a recursion.
    #[inline(never)]
    pub(super) fn recurse(&mut self, function: FunctionId, arguments: &[Node]) -> Value {
        let Some(arguments) = self.arguments_of_call(arguments) else { return Value::UNSET };
        match self.look_up_or_begin(function, arguments) {
            Some(CallState::Done(known)) => return self.reuse(known),
            Some(CallState::InProgress(place)) => self.abandon_cycle(place),
            None if self.recursion.levels < self.recursion.level_limit => return self.run_innermost_call(),
            None => self.recursion.abandonment = Some(Abandonment::TooDeep),
        }
        Value::UNSET
    }

    #[inline(never)]
    pub(super) fn unless_abandoned(&mut self, body: &Node) -> Value {
        if self.recursion.abandonment.is_some() { Value::UNSET } else { self.evaluate(body) }
    }

    /// Gives nothing if the call is not to be made. A group is passed as its record, which outlasts its rule.
    fn arguments_of_call(&mut self, nodes: &[Node]) -> Option<Arguments> {
        let arguments: Arguments = nodes.iter().map(|node| self.plain(node)).collect();
        (self.recursion.abandonment.is_none() && self.store.meter.tick().is_ok()).then_some(arguments)
    }

    fn run_recursion(&mut self, function: FunctionId, arguments: Arguments) -> Value {
        let outer_count: usize = self.recursion.in_progress.len();
        if let Some(CallState::Done(known)) = self.look_up_or_begin(function, arguments) {
            return self.reuse(known);
        }
        // Each recursion leaves half of the room to those that it calls.
        let level_limit: usize = self.recursion.levels.midpoint(MAX_LEVELS);
        let outer_limit: usize = std::mem::replace(&mut self.recursion.level_limit, level_limit);
        let mut value = Value::UNSET;
        while self.recursion.in_progress.len() > outer_count && self.store.meter.tick().is_ok() {
            value = self.run_innermost_call();
            self.recursion.abandonment = None;
        }
        self.recursion.in_progress.truncate(outer_count);
        self.recursion.level_limit = outer_limit;
        value
    }

    /// Gives the state of a call that has been made before. A new one becomes the innermost call in progress.
    fn look_up_or_begin(&mut self, function: FunctionId, arguments: Arguments) -> Option<CallState> {
        let settled: Arguments = arguments.iter().map(|&argument| self.store.settle(argument)).collect();
        let Recursion { calls, in_progress, .. } = &mut self.recursion;
        match calls.entry(CallKey { function, arguments: settled }) {
            Entry::Occupied(known) => Some(*known.get()),
            Entry::Vacant(vacancy) => {
                self.store.meter.hold_bytes(BYTES_PER_CALL + size_of_val(&arguments[..]));
                let entry: usize = vacancy.index();
                vacancy.insert(CallState::InProgress(in_progress.len()));
                in_progress.push(CallInProgress { function, arguments, entry });
                None
            }
        }
    }

    /// Evaluates the body of the innermost call in progress, and keeps its result unless it is abandoned.
    fn run_innermost_call(&mut self) -> Value {
        let place: usize = self.recursion.in_progress.len() - 1;
        let CallInProgress { function, arguments, entry } = self.recursion.in_progress[place].clone();
        let height: usize = self.program.definitions.functions[function].height;
        self.recursion.levels += height;
        let result: Watched<Value> = self.watch(|this| this.compute_call(function, &arguments));
        self.recursion.levels -= height;
        match self.recursion.abandonment {
            None => {
                self.recursion.calls[entry] = CallState::Done(result);
                self.recursion.in_progress.truncate(place);
                return result.value;
            }
            // The caller lies outside the cycle, and goes on.
            Some(Abandonment::Cycle(start)) if start == place => self.recursion.abandonment = None,
            Some(_) => {}
        }
        Value::UNSET
    }

    /// Makes the call at this place unset, with all the calls that it has led to.
    fn abandon_cycle(&mut self, start: usize) {
        // What they read on the way is not known any more, so it may have been anything.
        let unset = Watched { value: Value::UNSET, read_unsettled: true };
        self.scope.graph.read_unsettled = true;
        for call in self.recursion.in_progress.drain(start..) {
            self.recursion.calls[call.entry] = CallState::Done(unset);
        }
        self.recursion.abandonment = Some(Abandonment::Cycle(start));
    }
}
