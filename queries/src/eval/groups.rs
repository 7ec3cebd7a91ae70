//! Finds the groups that a relation might lead to, among those that a parse has built so far.

use vgram_analysis::ir::Link;

use super::Evaluator;
use crate::indexes::{GroupIndex, Position};
use crate::planner::RelationPlan;
use crate::values::Value;

/// Up to this many groups are quicker to try than a sieve is to make.
const VERY_FEW: usize = 2;

/// The object or group that a link leads from.
#[derive(Clone, Copy)]
pub struct KnownEnd {
    pub value: Value,
    /// Whether an equation could still give a value to what it lacks.
    pub may_change: bool,
}

impl Evaluator<'_> {
    /// Gives the entries that `link` might lead to, in the order of their arrival.
    pub fn group_candidates<'i, T>(
        &mut self,
        index: &'i mut GroupIndex<T>,
        link: Link,
        known: KnownEnd,
    ) -> impl Iterator<Item = &'i T> + use<'i, T> {
        let sifted = if index.len() > VERY_FEW { self.sift_groups(index, link, known) } else { None };
        let positions: Vec<Position> = sifted.unwrap_or_else(|| (0..index.len() as Position).collect());
        positions.into_iter().map(|position| index.get(position))
    }

    /// Gives nothing if the relation's condition cannot rule out any entry.
    fn sift_groups<T>(&mut self, index: &mut GroupIndex<T>, link: Link, known: KnownEnd) -> Option<Vec<Position>> {
        let RelationPlan::Computed(relation) = &self.program.relations[link.relation] else { return None };
        let search = relation.search(link.inverted)?;
        let sieve = relation.group_sieve(link.inverted);
        let sifted = self.watch(|this| {
            this.in_frame(relation.frame_size, &[known.value; 2], |this| {
                if !this.are_all_true(&search.premises) || !this.are_all_true(&search.late_premises) {
                    return Some(Vec::new());
                }
                Some(this.bind_sieve(sieve?).map_or_else(Vec::new, |sieve| index.sift(&sieve)))
            })
        });
        if known.may_change && sifted.read_unsettled { None } else { sifted.value }
    }
}
