//! Runs the loops of a comprehension.

use std::ops::ControlFlow;

use smallvec::SmallVec;
use vgram_analysis::ir::{Builtin, Collection};

use super::Evaluator;
use super::search::{Order, Route, Source};
use crate::form::{Comprehension, Loop, MissingList, Node, Quantifier, Step};
use crate::values::Value;

/// Why the iterations ended before the last.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
    /// Their reader has seen enough.
    Satisfied,
    /// A `for` met something that is no list, or the budget has ended. The comprehension is unset.
    Failed,
}

pub(super) type Flow = ControlFlow<Exit>;

impl Evaluator<'_> {
    /// Evaluates `all` or `any` of a comprehension.
    #[inline(never)]
    pub(super) fn quantify(&mut self, quantifier: Quantifier, comprehension: &Comprehension) -> Value {
        let is_any = quantifier == Quantifier::Any;
        if comprehension.resumption.is_some() {
            return self.resume_fold(if is_any { Builtin::Any } else { Builtin::All }, comprehension);
        }
        let is_decided = self.has_iteration(comprehension, |this| this.is_true(&comprehension.item) == is_any);
        is_decided.map_or(Value::UNSET, |is_decided| Value::truth(is_decided == is_any))
    }

    /// Tells whether some iteration passes a test. Gives nothing if the comprehension is unset.
    #[inline]
    pub(super) fn has_iteration(
        &mut self,
        comprehension: &Comprehension,
        mut test: impl FnMut(&mut Self) -> bool,
    ) -> Option<bool> {
        let mut is_found = false;
        let order: Order = if comprehension.recurses { Order::Listed } else { Order::Any };
        let flow = self.iterate(comprehension, 0, order, &mut |this| {
            is_found = is_found || test(this);
            let can_stop = is_found && comprehension.can_stop_early;
            if can_stop { ControlFlow::Break(Exit::Satisfied) } else { ControlFlow::Continue(()) }
        });
        (flow != ControlFlow::Break(Exit::Failed)).then_some(is_found)
    }

    /// Takes the steps from `first_step` on, and calls `body` in each iteration that gets past them all.
    #[inline]
    pub(super) fn iterate(
        &mut self,
        comprehension: &Comprehension,
        first_step: usize,
        order: Order,
        body: &mut impl FnMut(&mut Self) -> Flow,
    ) -> Flow {
        for (place, step) in comprehension.steps.iter().enumerate().skip(first_step) {
            match step {
                Step::If(condition) => {
                    if !self.is_true(condition) {
                        return ControlFlow::Continue(());
                    }
                }
                Step::Let { variable, value } => {
                    let value = self.evaluate(value);
                    self.set_variable(*variable, value);
                }
                Step::For(over) => return self.run_loop(comprehension, over, place + 1, order, body),
            }
        }
        body(self)
    }

    #[inline(never)]
    fn run_loop(
        &mut self,
        comprehension: &Comprehension,
        over: &Loop,
        next_step: usize,
        order: Order,
        body: &mut impl FnMut(&mut Self) -> Flow,
    ) -> Flow {
        self.clear_invariants(over);
        let mut visit = |this: &mut Self, item: Value| {
            this.set_variable(over.variable, item);
            this.iterate(comprehension, next_step, order, body)
        };
        let flow: Option<Flow> = if over.source.makes_list() {
            self.visit_unstored(&over.source, &mut visit)
        } else {
            self.source_of(over).map(|source| self.visit_candidates(over, &source, order, &mut visit))
        };
        flow.unwrap_or(match comprehension.missing_list {
            MissingList::Skip => ControlFlow::Continue(()),
            MissingList::Fail => ControlFlow::Break(Exit::Failed),
        })
    }

    /// Visits the items of a source, but for some that the conditions after the loop would drop.
    #[inline(always)]
    pub(super) fn visit_candidates(
        &mut self,
        over: &Loop,
        source: &Source,
        order: Order,
        visit: &mut impl FnMut(&mut Self, Value) -> Flow,
    ) -> Flow {
        match over.search.as_deref() {
            Some(search) if self.is_worth_searching(source) => self.search(search, source, order, visit),
            _ => self.visit_all(source, visit),
        }
    }

    /// Counts the iterations of a comprehension without running them, if they are just the items that an index gives.
    pub(super) fn count_by_index(&mut self, comprehension: &Comprehension) -> Option<usize> {
        let [Step::For(over), conditions @ ..] = &comprehension.steps[..] else { return None };
        let search = over.search.as_deref().filter(|search| search.is_exact)?;
        // The source is evaluated again if this gives nothing, so it has to be one that is only looked up.
        let is_looked_up = over.source.is_leaf() || matches!(over.source, Node::Shared { .. } | Node::Invariant { .. });
        if !is_looked_up || conditions.iter().any(|step| step.as_loop().is_some()) {
            return None;
        }
        let source = self.source_of(over)?;
        if !self.is_worth_searching(&source) {
            return None;
        }
        match self.choose_route(search, &source) {
            Route::Candidates(candidates) if candidates.are_exact => Some(candidates.positions.len()),
            Route::Bucket(bucket) => Some(bucket.positions().len()),
            _ => None,
        }
    }

    /// Goes through a list that is made for this one loop, and so would gain nothing from being stored or indexed. Gives
    /// nothing if it turns out to be no list.
    fn visit_unstored(&mut self, list: &Node, visit: &mut dyn FnMut(&mut Self, Value) -> Flow) -> Option<Flow> {
        let start = self.scratch.len();
        let is_list = self.push_items(list).is_some();
        // The iterations may push items of their own, which must lie where these began.
        let items: SmallVec<[Value; 8]> = SmallVec::from_slice(&self.scratch[start..]);
        self.scratch.truncate(start);
        is_list.then(|| {
            items.iter().try_for_each(|&item| {
                self.tick()?;
                visit(self, item)
            })
        })
    }

    /// Gives the items that a loop runs over, unless its source is no list.
    #[inline]
    fn source_of(&mut self, over: &Loop) -> Option<Source> {
        if matches!(over.source, Node::Everything(Collection::Objects)) {
            self.look_outside();
            return Some(Source::Objects);
        }
        let list = self.evaluate(&over.source).as_list()?;
        Some(Source::List { list, items: self.store.items(list) })
    }

    /// Forgets what the last run of a loop computed once for all its iterations.
    #[inline]
    pub(super) fn clear_invariants(&mut self, over: &Loop) {
        for &slot in &over.invariants {
            self.set_variable(slot, Value::PENDING);
        }
    }
}
