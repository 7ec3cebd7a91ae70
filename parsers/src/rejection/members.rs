//! Why a fixed set could not take its next member.
//!
//! A fixed set needs a member for each object that its relation leads to. The member may be missing, or it may parse but
//! need an object that the set holds already. To tell these apart, this finds the members that did parse.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::ir::{Link, RelationKind, SymbolId};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use super::Explainer;
use crate::clues::Want;

/// A member that a set needs: a group of this symbol that exposes this object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SoughtMember {
    pub symbol: SymbolId,
    pub object: ObjectId,
}

/// For each sought member that parsed, the cover of the last such group to be made.
pub(super) type ParsedMembers = FxHashMap<SoughtMember, Cover>;

impl Explainer<'_, '_> {
    /// Whether a link is the one by which a fixed set finds its next member.
    pub(super) fn leads_to_member(&self, link: Link) -> bool {
        matches!(self.grammar.relations[link.relation].kind, RelationKind::Same)
    }

    /// The member that a want is for, if it is a set's.
    pub(super) fn sought_member(&self, want: &Want) -> Option<SoughtMember> {
        if !self.leads_to_member(want.link?) {
            return None;
        }
        Some(SoughtMember { symbol: want.symbol, object: want.from? })
    }

    /// Looks in the forest for the members that any of these wants is for.
    pub(super) fn find_parsed_members(&self, wants: &[Want]) -> ParsedMembers {
        let sought: FxHashSet<SoughtMember> = wants.iter().filter_map(|want| self.sought_member(want)).collect();
        let mut parsed = ParsedMembers::default();
        if sought.is_empty() {
            return parsed;
        }
        for node in self.forest.nodes() {
            for cell in self.forest.cells(node) {
                let Some(object) = cell.as_object() else { continue };
                let member = SoughtMember { symbol: self.forest.symbol(node), object };
                if sought.contains(&member) {
                    parsed.insert(member, self.forest.cover(node));
                }
            }
        }
        parsed
    }

    /// Whether the member that a want is for parsed, and shares no object with the set. Such a want was met.
    pub(super) fn is_met_by_member(&self, want: &Want, members: &ParsedMembers) -> bool {
        match self.sought_member(want).and_then(|member| members.get(&member)) {
            Some(&cover) => self.covers().are_disjoint(cover, want.cover),
            None => false,
        }
    }

    /// The objects of a member that the set holds already.
    pub(super) fn contested_objects(&self, member: Cover, set: Cover) -> Vec<ObjectId> {
        let mut objects: Vec<ObjectId> = self.objects_in(member);
        objects.retain(|object| self.covers().contains(set, object.index()));
        objects
    }
}
