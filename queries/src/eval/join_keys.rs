//! Works out what one side of a rule's join is filed under.

use smallvec::{SmallVec, smallvec};
use vgram_analysis::ir::JoinKind;

use super::Evaluator;
use crate::indexes::JoinKeys;
use crate::program::Query;
use crate::values::Value;

/// One side of a join, ready to be evaluated.
pub struct JoinOperand {
    value: Query,
    keying: Keying,
    /// The values that must be equal on the two sides as well.
    equalities: Vec<Query>,
}

/// Which keys the value of a side gives.
#[derive(Clone, Copy)]
enum Keying {
    /// The value is its own key.
    Itself,
    /// The items of a list are.
    Items,
    /// The items of a list or the objects of a group are. A string may contain any other.
    Contents,
}

impl JoinOperand {
    /// `side` is 0 for the side that is written first.
    pub fn new(value: Query, kind: JoinKind, side: usize) -> JoinOperand {
        let keying: Keying = match kind {
            JoinKind::Contains if side == 0 => Keying::Contents,
            JoinKind::Equal | JoinKind::Contains => Keying::Itself,
            JoinKind::Overlaps => Keying::Items,
        };
        JoinOperand { value, keying, equalities: Vec::new() }
    }

    /// Makes a further value a part of each key. The other side must get its counterpart in the same turn.
    pub fn narrow_by(&mut self, value: Query) {
        self.equalities.push(value);
    }
}

impl Evaluator<'_> {
    /// Gives the keys of a side whose element is in scope. `may_change` tells whether an equation could still give a
    /// value to what that element lacks.
    pub fn join_keys(&mut self, operand: &JoinOperand, may_change: bool) -> JoinKeys {
        let watched = self.watch(|this| {
            let plain_value = |query: &Query| {
                let value: Value = this.value(query);
                this.scope.graph.plain(&mut this.store, value)
            };
            [&operand.value].into_iter().chain(&operand.equalities).map(plain_value).collect::<SmallVec<[Value; 2]>>()
        });
        if watched.read_unsettled && may_change {
            return JoinKeys::Any;
        }
        let value: Value = watched.value[0];
        let equalities: &[Value] = &watched.value[1..];
        let mut keys: SmallVec<[Value; 2]> = match (operand.keying, value.as_list()) {
            (Keying::Itself, _) => smallvec![value],
            (Keying::Items | Keying::Contents, Some(list)) => self.store.copy_of_items(list).into(),
            (Keying::Contents, None) if value.as_text().is_some() => return JoinKeys::Any,
            (Keying::Contents, None) if let Some(group) = self.store.footprint_of(value) => {
                self.store.objects_in(group.cover).into_iter().map(Value::object).collect()
            }
            (Keying::Items | Keying::Contents, None) => SmallVec::new(),
        };
        keys.retain(|key| key.is_set() && equalities.iter().all(|other| other.is_set()));
        for key in &mut keys {
            if !equalities.is_empty() {
                let parts: Vec<Value> = [&[*key], equalities].concat();
                *key = Value::list(self.store.lists.add_all(parts.into_iter(), &mut self.store.meter));
            }
            *key = self.store.comparable(*key);
        }
        keys.sort_unstable_by_key(|key| key.bits());
        keys.dedup();
        JoinKeys::Listed(keys)
    }
}
