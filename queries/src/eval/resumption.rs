//! Lets `all`, `any` and `sum` go on from their result for the beginning of a list.
//!
//! A search may try a rule after every iteration of its repetition. A check on the whole list would then be quadratic.

use std::ops::ControlFlow;

use vgram_analysis::ir::Builtin;

use super::Evaluator;
use super::loops::{Exit, Flow};
use super::nodes::Operands;
use super::search::{Order, Source};
use crate::form::{Comprehension, Loop, Node, Resumption, SiteId, Step};
use crate::values::{ListId, Value, functions};

/// A shorter list is quicker to go through than to look up.
const MIN_ITEMS: usize = 32;
/// How many items one iteration of a repetition is expected to add at most.
const MAX_NEW_ITEMS: usize = 8;
/// What a kept result weighs, in the items that the budget counts.
const ITEMS_PER_RESULT: usize = 2;

/// All that the result of a fold depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct FoldKey {
    site: SiteId,
    /// The list, in its canonical form.
    list: ListId,
    context: Operands,
}

/// How far a fold has come.
#[derive(Clone, Copy)]
struct Progress {
    /// The number of items that have been folded.
    item_count: usize,
    result: Value,
}

impl Evaluator<'_> {
    /// Applies `all`, `any` or `sum` to a comprehension that has a resumption, and so a single loop.
    #[inline(never)]
    pub(super) fn resume_fold(&mut self, fold: Builtin, comprehension: &Comprehension) -> Value {
        let (Some(Step::For(over)), Some(resumption)) = (comprehension.steps.first(), &comprehension.resumption) else {
            return Value::UNSET;
        };
        let Some(list) = self.evaluate(&over.source).as_list() else { return Value::UNSET };
        let key: Option<FoldKey> = self.fold_key(resumption, list);
        let progress: Option<Progress> = key.as_ref().and_then(|key| self.earlier_progress(key));

        let start = self.scratch.len();
        let result = match self.push_terms(fold, comprehension, over, list, progress) {
            Some(()) => functions::apply_to_items(&mut self.store, fold, &self.scratch[start..]),
            None => Value::UNSET,
        };
        self.scratch.truncate(start);
        if let Some(key) = key {
            self.store.meter.hold(ITEMS_PER_RESULT);
            self.results.folds.insert(key, result);
        }
        result
    }

    /// Gives nothing if the result is not worth keeping, or depends on something that lasts only for the rule in scope.
    fn fold_key(&mut self, resumption: &Resumption, list: ListId) -> Option<FoldKey> {
        if self.store.lists.len(list) < MIN_ITEMS || self.scope.graph.has_filled_props() {
            return None;
        }
        let context = self.operands(&resumption.context);
        if context.iter().any(|value| value.is_transient()) {
            return None;
        }
        Some(FoldKey { site: resumption.site, list: self.store.settle(Value::list(list)).as_list()?, context })
    }

    /// Finds the result for the same list, or for one that lacks only its last few items.
    fn earlier_progress(&mut self, key: &FoldKey) -> Option<Progress> {
        let mut shorter = key.clone();
        for _ in 0..=MAX_NEW_ITEMS {
            if let Some(&result) = self.results.folds.get(&shorter) {
                // Whether that result was final has not been kept.
                self.scope.graph.read_unsettled = true;
                return Some(Progress { item_count: self.store.lists.len(shorter.list), result });
            }
            shorter.list = self.store.lists.without_last(shorter.list)?;
        }
        None
    }

    /// Puts on the scratch stack what is still to be folded: the earlier result, which can stand for the beginning of the
    /// list, and the terms of the other items. It stops at a term that decides `all` or `any`.
    fn push_terms(
        &mut self,
        fold: Builtin,
        comprehension: &Comprehension,
        over: &Loop,
        list: ListId,
        progress: Option<Progress>,
    ) -> Option<()> {
        self.clear_invariants(over);
        let mut visit = |this: &mut Self, item: Value| {
            this.set_variable(over.variable, item);
            this.iterate(comprehension, 1, Order::Listed, &mut |this| this.push_term(fold, &comprehension.item))
        };
        let flow: Flow = match progress {
            // Lining the whole list up would take as long as folding it.
            Some(Progress { item_count, result }) => {
                self.push_scratch(result)?;
                (item_count..self.store.lists.len(list)).try_for_each(|place| {
                    self.tick()?;
                    let item = self.store.lists.item(list, place, &mut self.store.meter);
                    visit(self, item)
                })
            }
            None => {
                let source = Source::List { list, items: self.store.items(list) };
                let order = if fold == Builtin::Sum { Order::Listed } else { Order::Any };
                self.visit_candidates(over, &source, order, &mut visit)
            }
        };
        (flow != ControlFlow::Break(Exit::Failed)).then_some(())
    }

    fn push_term(&mut self, fold: Builtin, term: &Node) -> Flow {
        let term = self.plain(term);
        let decides = fold != Builtin::Sum && (term == Value::TRUE) == (fold == Builtin::Any);
        match self.push_scratch(term) {
            None => ControlFlow::Break(Exit::Failed),
            Some(()) if decides => ControlFlow::Break(Exit::Satisfied),
            Some(()) => ControlFlow::Continue(()),
        }
    }
}
