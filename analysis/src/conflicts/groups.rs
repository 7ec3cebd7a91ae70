//! A conflict as data, and the grouping that makes one cause one conflict.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::lr::{Direction, Item, Site, StateId};
use crate::{Budget, Grammar, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Two actions on one lookahead.
    Actions,
    /// Two links in one state.
    Position,
}

#[derive(Debug)]
pub(super) struct Conflict {
    pub kind: Kind,
    /// The competing kernel items, in ascending order.
    pub items: Vec<Item>,
    /// The states in which the actions compete. The first state shows the whole cause.
    pub states: Vec<StateId>,
    /// The lookaheads with more than one action, as the table's bits.
    pub lookaheads: FixedBitSet,
}

impl Conflict {
    /// The items that shift, then those that reduce.
    pub fn sides(&self, grammar: &Grammar) -> (Vec<Item>, Vec<Item>) {
        self.items.iter().partition(|item| !item.is_complete(grammar.core()))
    }

    pub fn site(&self, grammar: &Grammar, direction: Direction) -> Site {
        let (items, states) = (self.items.clone(), self.states.clone());
        Site { direction, is_position: self.kind == Kind::Position, primary: self.primary(grammar), items, states }
    }

    /// The item that the diagnostic sits on: the last that shifts, or else the last.
    pub fn primary(&self, grammar: &Grammar) -> Item {
        *self.items.iter().max_by_key(|&&item| (!item.is_complete(grammar.core()), item)).expect("items compete")
    }
}

/// Conflicts by their cause: some of their items, in ascending order.
pub(super) struct Groups {
    kind: Kind,
    by_cause: IndexMap<Vec<Item>, Conflict, FxBuildHasher>,
}

impl Groups {
    pub fn new(kind: Kind) -> Groups {
        Groups { kind, by_cause: IndexMap::default() }
    }

    /// Records that items compete in a state.
    pub fn add(&mut self, cause: Vec<Item>, items: &[Item], state: StateId) -> &mut Conflict {
        let new =
            || Conflict { kind: self.kind, items: Vec::new(), states: Vec::new(), lookaheads: FixedBitSet::new() };
        let conflict = self.by_cause.entry(cause).or_insert_with(new);
        add_items(&mut conflict.items, items);
        conflict.states.push(state);
        conflict
    }

    /// Gives the conflicts. One whose cause is a part of another's is folded into that, which marks its items anyway.
    pub fn finish(self, budget: &Budget) -> Result<Vec<Conflict>, Stop> {
        let mut groups: Vec<(Vec<Item>, Conflict)> = self.by_cause.into_iter().collect();
        groups.sort_by_key(|(cause, _)| Reverse(cause.len()));
        let mut kept: Vec<(Vec<Item>, Conflict)> = Vec::new();
        let mut kept_with: FxHashMap<Item, Vec<usize>> = FxHashMap::default();
        for (cause, conflict) in groups {
            budget.poll()?;
            let candidates = cause.iter().map(|item| kept_with.get(item).map_or(&[][..], Vec::as_slice));
            let candidates = candidates.min_by_key(|candidates| candidates.len()).unwrap_or_default();
            let mut larger = candidates.iter().copied().take_while(|&index| kept[index].0.len() > cause.len());
            match larger.find(|&index| cause.iter().all(|item| kept[index].0.binary_search(item).is_ok())) {
                Some(index) => {
                    let whole = &mut kept[index].1;
                    add_items(&mut whole.items, &conflict.items);
                    whole.states.extend(conflict.states);
                    whole.lookaheads.union_with(&conflict.lookaheads);
                }
                None => {
                    cause.iter().for_each(|&item| kept_with.entry(item).or_default().push(kept.len()));
                    kept.push((cause, conflict));
                }
            }
        }
        Ok(kept.into_iter().map(|(_, conflict)| conflict).collect())
    }
}

fn add_items(items: &mut Vec<Item>, added: &[Item]) {
    for item in added {
        if let Err(index) = items.binary_search(item) {
            items.insert(index, *item);
        }
    }
}
