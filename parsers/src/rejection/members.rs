//! Why a fixed set could not take its next member.

use rustc_hash::FxHashMap;
use vgram_analysis::ir::{RelationKind, SymbolId};
use vgram_pictures::ObjectId;

use super::Explainer;
use crate::clues::Want;
use crate::cover::Cover;
use crate::values::{Cell, Value};

/// The groups that parsed where a set needed a member, each the last that was made there.
pub(super) type Members = FxHashMap<(SymbolId, ObjectId), Option<Cover>>;

impl Explainer<'_, '_> {
    /// The object for which a want seeks the member of a set.
    pub(super) fn member_sought(&self, want: &Want) -> Option<ObjectId> {
        want.from.filter(|_| {
            want.link.is_some_and(|link| matches!(self.grammar.relations[link.relation].kind, RelationKind::Same))
        })
    }

    pub(super) fn find_members(&self, wants: &[Want]) -> Members {
        let mut members: Members =
            wants.iter().filter_map(|want| Some(((want.symbol, self.member_sought(want)?), None))).collect();
        for node in self.forest.nodes().take(if members.is_empty() { 0 } else { usize::MAX }) {
            for cell in self.forest.cells(node) {
                if let Cell::Atom(Value::Object(object)) = cell
                    && let Some(member) = members.get_mut(&(self.forest.symbol(node), *object))
                {
                    *member = Some(self.forest.cover(node));
                }
            }
        }
        members
    }

    /// The objects that a want and its member both need. With no member there is no answer.
    pub(super) fn contested(&mut self, members: &Members, want: &Want) -> Option<Vec<ObjectId>> {
        let member = (*members.get(&(want.symbol, self.member_sought(want)?))?)?;
        let store = &mut self.checker.eval.store;
        let mut shared = store.objects_in(member);
        shared.retain(|object| store.covers.contains(want.cover, object.index()));
        Some(shared)
    }
}
