//! Runs the rounds of a comprehension.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::ir::{Builtin, Comprehension, Expr, Step};

use super::resumption::{self, Resumption};
use super::{Evaluator, Queries};
use crate::values::{Bits, Store, Value, functions, operators};

/// So many items of a list weigh as much as one of the items that the budget counts.
const ITEMS_PER_CHARGE: usize = 3;

/// The values of the invariants of one running loop, by the address of their expressions.
pub(super) struct Loop {
    /// The place of its variable among the evaluator's locals.
    pub local: usize,
    pub invariants: FxHashMap<*const Expr, Value>,
}

pub(crate) type Values = SmallVec<[Value; 4]>;

/// What to do about a `for` over something that is no list.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum WithoutList {
    /// The whole comprehension is unset.
    Fail,
    /// That loop has no rounds.
    Skip,
}

struct Rounds<'c, Q> {
    comprehension: &'c Comprehension,
    frame: usize,
    queries: &'c mut Q,
    without_list: WithoutList,
    /// The rounds end at the first item that is true, or at the first that is not.
    ends_at: Option<bool>,
    items: Values,
    keys: Vec<Vec<Value>>,
    has_failed: bool,
}

/// Gives the items, unless the comprehension is unset.
pub(crate) fn items(
    eval: &mut Evaluator,
    comprehension: &Comprehension,
    (frame, without_list): (usize, WithoutList),
    queries: &mut impl Queries,
) -> Option<Values> {
    Rounds::new(comprehension, frame, queries, without_list).run(eval)
}

/// Applies a function such as `sum` to a comprehension, without keeping its list.
pub(super) fn fold(
    eval: &mut Evaluator,
    builtin: Builtin,
    comprehension: &Comprehension,
    frame: usize,
    queries: &mut impl Queries,
) -> Value {
    let mut rounds = Rounds::new(comprehension, frame, queries, WithoutList::Fail);
    // With a second loop, a later round could still make the whole unset.
    if matches!(builtin, Builtin::All | Builtin::Any) && !comprehension.steps[1..].contains(&Step::For) {
        rounds.ends_at = Some(builtin == Builtin::Any);
    }
    if !resumption::may_apply(builtin, comprehension) {
        return rounds.run(eval).map_or(Value::Unset, |items| functions::fold(&mut eval.store, builtin, &items));
    }
    let Value::List(list) = eval.value_in(&comprehension.operands[0], frame, rounds.queries) else {
        return Value::Unset;
    };
    let Resumption { key, earlier, rest } = resumption::find(eval, comprehension, frame, list);
    // What `all`, `any` or `sum` gave for the beginning of a list can stand for that beginning.
    earlier.into_iter().for_each(|earlier| rounds.push(eval, earlier));
    let _ = rounds.run_loop(eval, 0, &rest);
    let result = rounds.finish(eval).map_or(Value::Unset, |items| functions::fold(&mut eval.store, builtin, &items));
    if let Some(key) = key {
        eval.store.meter.hold(2);
        eval.folds.insert(key, result);
    }
    result
}

impl<'c, Q: Queries> Rounds<'c, Q> {
    fn new(comprehension: &'c Comprehension, frame: usize, queries: &'c mut Q, without_list: WithoutList) -> Self {
        let (items, keys) = Default::default();
        Rounds { comprehension, frame, queries, without_list, ends_at: None, items, keys, has_failed: false }
    }

    fn run(mut self, eval: &mut Evaluator) -> Option<Values> {
        let _ = self.step(eval, 0);
        self.finish(eval)
    }

    fn finish(self, eval: &mut Evaluator) -> Option<Values> {
        eval.store
            .meter
            .release(self.items.len() / ITEMS_PER_CHARGE + self.keys.iter().map(|key| key_weight(key)).sum::<usize>());
        if self.has_failed || self.keys.is_empty() {
            return (!self.has_failed).then_some(self.items);
        }
        let mut keyed: Vec<(Vec<Value>, Value)> = self.keys.into_iter().zip(self.items).collect();
        keyed.sort_by(|(one, _), (other, _)| order_keys(&mut eval.store, one, other));
        Some(keyed.into_iter().map(|(_, item)| item).collect())
    }

    fn step(&mut self, eval: &mut Evaluator, index: usize) -> ControlFlow<()> {
        let Some(step) = self.comprehension.steps.get(index) else { return self.add_item(eval) };
        match (step, eval.value_in(&self.comprehension.operands[index], self.frame, self.queries)) {
            (Step::If, Value::Bool(true)) => self.step(eval, index + 1),
            (Step::For, Value::List(list)) => {
                let items = eval.store.items(list);
                self.run_loop(eval, index, &items)
            }
            (Step::For, _) if self.without_list == WithoutList::Fail => self.fail(),
            _ => ControlFlow::Continue(()),
        }
    }

    fn run_loop(&mut self, eval: &mut Evaluator, index: usize, items: &[Value]) -> ControlFlow<()> {
        let local = eval.locals.len();
        eval.locals.push(Value::Unset);
        eval.loops.push(Loop { local, invariants: FxHashMap::default() });
        let flow = items.iter().try_for_each(|&item| {
            eval.locals[local] = item;
            if eval.store.meter.tick().is_ok() { self.step(eval, index + 1) } else { self.fail() }
        });
        eval.loops.pop();
        eval.locals.pop();
        flow
    }

    fn fail(&mut self) -> ControlFlow<()> {
        self.has_failed = true;
        ControlFlow::Break(())
    }

    fn push(&mut self, eval: &mut Evaluator, item: Value) {
        self.items.push(item);
        eval.store.meter.hold(usize::from(self.items.len().is_multiple_of(ITEMS_PER_CHARGE)));
    }

    fn add_item(&mut self, eval: &mut Evaluator) -> ControlFlow<()> {
        let item = eval.plain_value(self.comprehension.item(), self.frame, self.queries);
        self.push(eval, item);
        if let Some(key) = self.comprehension.key() {
            let key = match eval.value_in(key, self.frame, self.queries) {
                Value::List(list) => eval.store.items(list).to_vec(),
                single => vec![single],
            };
            eval.store.meter.hold(key_weight(&key));
            self.keys.push(key);
        }
        if self.ends_at == Some(item == Value::TRUE) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// A key has a list of its own, and is moved beside its item to be sorted.
fn key_weight(key: &[Value]) -> usize {
    2 + key.len() / ITEMS_PER_CHARGE
}

/// Numbers come before strings, and whatever is neither comes last.
fn order_keys(store: &mut Store, one: &[Value], other: &[Value]) -> Ordering {
    let is_ordered = |key: Value| {
        matches!(key, Value::Text(_) | Value::Term(_)) || matches!(key, Value::Number(Bits(it)) if !it.is_nan())
    };
    let orders = one.iter().zip(other).map(|(&a, &b)| match (is_ordered(a), is_ordered(b)) {
        (true, true) => operators::order(store, a, b),
        (first, second) => second.cmp(&first),
    });
    orders.chain([one.len().cmp(&other.len())]).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
