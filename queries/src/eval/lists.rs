//! Evaluates the expressions that make lists.
//!
//! Nothing in the store is freed before the parse ends. So a list that is only tested, counted or folded is never stored:
//! its items go on the scratch stack for as long as they are needed, or are not computed at all.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use vgram_analysis::ir::BinaryOp;

use super::Evaluator;
use super::loops::Exit;
use super::search::Order;
use crate::form::{Comprehension, Node};
use crate::program::Query;
use crate::values::{Store, Value, View, operators};

/// The scratch stack grows by at least this many values at a time.
const MIN_SCRATCH_GROWTH: usize = 32;

impl<'a> Evaluator<'a> {
    /// Evaluates a finding, and gives a list for each of its iterations: the message, and then the variables.
    pub fn iterations(&mut self, finding: &Query) -> Vec<Value> {
        self.in_frame(finding.plan.frame_size, &[], |this| {
            let start = this.scratch.len();
            if this.push_items(&finding.plan.node).is_none() {
                this.scratch.truncate(start);
            }
            this.scratch.split_off(start)
        })
    }

    #[inline(never)]
    pub(super) fn stored_list(&mut self, list: &Node) -> Value {
        self.with_items(list, Store::new_list)
    }

    /// Computes a value from the items of a list. It is unset if the node gives no list.
    #[inline]
    pub(super) fn with_items(&mut self, list: &Node, compute: impl FnOnce(&mut Store<'a>, &[Value]) -> Value) -> Value {
        let start = self.scratch.len();
        let result = match self.push_items(list) {
            Some(()) => compute(&mut self.store, &self.scratch[start..]),
            None => Value::UNSET,
        };
        self.scratch.truncate(start);
        result
    }

    /// Puts the items of a list on the scratch stack. Gives nothing if the node is no list, and may leave items there even so.
    pub(super) fn push_items(&mut self, list: &Node) -> Option<()> {
        match list {
            Node::List(items) => {
                for item in items {
                    let item = self.plain(item);
                    self.push_scratch(item)?;
                }
                Some(())
            }
            Node::Concat { left, right } => {
                self.push_items(left)?;
                self.push_items(right)
            }
            Node::Comprehension(comprehension) => match &comprehension.key {
                Some(key) => self.push_sorted_items(comprehension, key),
                None => self.push_iterations(comprehension, None),
            },
            _ => {
                let list = self.evaluate(list).as_list()?;
                let items = self.store.items(list);
                self.reserve_scratch(items.len())?;
                self.scratch.extend_from_slice(self.store.lists.slice(&items));
                Some(())
            }
        }
    }

    #[inline]
    pub(super) fn push_scratch(&mut self, value: Value) -> Option<()> {
        self.reserve_scratch(1)?;
        self.scratch.push(value);
        Some(())
    }

    /// Makes room on the scratch stack. Gives nothing if that is past the budget.
    #[inline]
    fn reserve_scratch(&mut self, added: usize) -> Option<()> {
        if self.scratch.len() + added <= self.scratch.capacity() { Some(()) } else { self.grow_scratch(added) }
    }

    #[cold]
    fn grow_scratch(&mut self, added: usize) -> Option<()> {
        let growth = added.max(self.scratch.capacity()).max(MIN_SCRATCH_GROWTH);
        self.store.meter.reserve_bytes(growth * size_of::<Value>()).ok()?;
        self.scratch.reserve_exact(self.scratch.capacity() - self.scratch.len() + growth);
        Some(())
    }

    /// Pushes the item of each iteration, and after it the key if one is given.
    fn push_iterations(&mut self, comprehension: &Comprehension, key: Option<&Node>) -> Option<()> {
        let flow = self.iterate(comprehension, 0, Order::Listed, &mut |this| {
            let item = this.plain(&comprehension.item);
            let mut pushed = this.push_scratch(item);
            if let Some(key) = key {
                let key = this.evaluate(key);
                pushed = pushed.and_then(|()| this.push_scratch(key));
            }
            if pushed.is_some() { ControlFlow::Continue(()) } else { ControlFlow::Break(Exit::Failed) }
        });
        flow.continue_value()
    }

    #[inline(never)]
    fn push_sorted_items(&mut self, comprehension: &Comprehension, key: &Node) -> Option<()> {
        const ITEM: usize = 0;
        const KEY: usize = 1;

        let start = self.scratch.len();
        self.push_iterations(comprehension, Some(key))?;
        let pairs: &mut [[Value; 2]] = self.scratch[start..].as_chunks_mut().0;
        pairs.sort_by(|one, other| order_keys(&mut self.store, one[KEY], other[KEY]));
        let count = pairs.len();
        for place in 0..count {
            self.scratch[start + place] = self.scratch[start + 2 * place + ITEM];
        }
        self.scratch.truncate(start + count);
        Some(())
    }

    #[inline(never)]
    pub(super) fn concatenation(&mut self, left: &Node, right: &Node) -> Value {
        let left = self.evaluate(left);
        let Some(mut list) = left.as_list() else { return Value::UNSET };
        // Each iteration of a repetition adds to a list in this way, and the list on the right need not be made.
        let Node::List(added) = right else {
            let right = self.evaluate(right);
            return operators::on_sequences(&mut self.store, BinaryOp::Add, left, right);
        };
        for item in added {
            let item = self.plain(item);
            list = self.store.lists.append(list, item, &mut self.store.meter);
        }
        Value::list(list)
    }

    /// Evaluates `list == []`.
    #[inline(never)]
    pub(super) fn is_empty(&mut self, list: &Node) -> Value {
        if list.makes_list() {
            return self.has_items(list).map_or(Value::UNSET, |has_items| Value::truth(!has_items));
        }
        let value = self.evaluate(list);
        if value.is_set() { Value::truth(value == Value::EMPTY_LIST) } else { Value::UNSET }
    }

    /// Gives nothing if the node is no list.
    fn has_items(&mut self, list: &Node) -> Option<bool> {
        match list {
            Node::Concat { left, right } => Some(self.has_items(left)? | self.has_items(right)?),
            Node::Comprehension(comprehension) => self.has_iteration(comprehension, |_| true),
            _ => {
                let value = self.evaluate(list);
                value.as_list().map(|_| value != Value::EMPTY_LIST)
            }
        }
    }

    /// Evaluates `len` of a comprehension.
    pub(super) fn count(&mut self, comprehension: &Comprehension) -> Value {
        if let Some(count) = self.count_by_index(comprehension) {
            return Value::number(count as f64);
        }
        let mut count: usize = 0;
        let flow = self.iterate(comprehension, 0, Order::Any, &mut |_| {
            count += 1;
            ControlFlow::Continue(())
        });
        if flow.is_continue() { Value::number(count as f64) } else { Value::UNSET }
    }

    /// Evaluates `[…][0]`, for a comprehension that has no key and can stop early.
    pub(super) fn first_item(&mut self, comprehension: &Comprehension) -> Value {
        let mut first = Value::UNSET;
        let _ = self.iterate(comprehension, 0, Order::Listed, &mut |this| {
            first = this.plain(&comprehension.item);
            ControlFlow::Break(Exit::Satisfied)
        });
        first
    }
}

/// Orders the keys after `by`. A key that is a list is compared item by item, and any other counts as a list of one.
fn order_keys(store: &mut Store, one: Value, other: Value) -> Ordering {
    let length = |store: &Store, key: Value| key.as_list().map_or(1, |list| store.lists.len(list));
    let part = |store: &mut Store, key: Value, place: usize| match key.as_list() {
        Some(list) => store.lists.item(list, place, &mut store.meter),
        None => key,
    };
    let one_length = length(store, one);
    let other_length = length(store, other);
    for place in 0..one_length.min(other_length) {
        let one_part = part(store, one, place);
        let other_part = part(store, other, place);
        // Numbers come before strings, and whatever is neither comes last.
        let order = match (has_order(one_part), has_order(other_part)) {
            (true, true) => operators::order(store, one_part, other_part),
            (one_has_order, other_has_order) => other_has_order.cmp(&one_has_order),
        };
        if order.is_ne() {
            return order;
        }
    }
    one_length.cmp(&other_length)
}

fn has_order(key: Value) -> bool {
    match key.view() {
        View::Number(number) => !number.is_nan(),
        View::Text(_) | View::Term(_) => true,
        _ => false,
    }
}
