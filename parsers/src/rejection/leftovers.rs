//! Shows the groups that a greedy parse was left with. They are the largest sound parts, and the fault lies between them.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use vgram_analysis::core::Reason;
use vgram_pictures::ObjectId;

use super::Explainer;
use super::wording::counted;
use crate::clues::{Blocked, Fault};
use crate::forest::Part;
use crate::outcome::{LeftGroup, Rejection};

/// Only the largest groups get a line of their own.
const MAX_DESCRIBED: usize = 8;

impl Explainer<'_, '_> {
    pub(super) fn explain_leftovers(&mut self) -> Rejection {
        let mut groups: Vec<LeftGroup> = Vec::new();
        let mut loose: Vec<ObjectId> = Vec::new();
        for part in &self.clues.left_in_hand {
            match part.node() {
                Ok(node) => groups.push(LeftGroup {
                    symbol: self.grammar.symbols[self.forest.symbol(node)].name.clone(),
                    objects: self.objects_in(self.forest.cover(node)),
                }),
                Err(object) => loose.push(object),
            }
        }
        let mut largest_first: Vec<&LeftGroup> = groups.iter().collect();
        largest_first.sort_by_key(|group| Reverse(group.objects.len()));

        let mut rejection: Rejection = self.explain_doom().unwrap_or_else(|| self.explain_halt(&largest_first, &loose));
        for group in largest_first.iter().take(MAX_DESCRIBED) {
            rejection.notes.push(format!("left: `{}` of {}", group.symbol, self.list_objects(&group.objects)));
        }
        if groups.len() > MAX_DESCRIBED {
            rejection.notes.push(format!("left: {}", counted(groups.len() - MAX_DESCRIBED, "further group")));
        }
        if !loose.is_empty() {
            rejection.notes.push(format!("in no group: {}", self.list_objects(&loose)));
        }
        rejection.parsed = largest_first.first().map(|largest| largest.objects.clone()).unwrap_or_default();
        Rejection { groups, ..rejection }
    }

    /// Says that no step is left, and names the clause that stood in the way of the largest one.
    fn explain_halt(&mut self, largest_first: &[&LeftGroup], loose: &[ObjectId]) -> Rejection {
        let start: &str = &self.grammar.symbols[self.grammar.start].name;
        let summary: String = match (largest_first, loose.len()) {
            ([], _) => "no rule applies anywhere".to_owned(),
            ([only], 0) => format!("the steps end with one `{}`, which is no `{start}`", only.symbol),
            (groups, 0) => format!("the steps end with {}, and not one `{start}`", counted(groups.len(), "group")),
            (groups, loose_count) => format!(
                "the steps end with {} and {}, and not one `{start}`",
                counted(groups.len(), "group"),
                counted(loose_count, "loose object")
            ),
        };
        // An object that no rule took is the likeliest fault, and after that whatever the largest part lacks.
        let mut objects: Vec<ObjectId> = loose.to_vec();
        if objects.is_empty() {
            objects = largest_first.iter().skip(1).flat_map(|group| &group.objects).copied().collect();
        }
        let Some(blocked) = self.nearest_step() else { return Rejection { objects, ..Rejection::new(summary) } };
        let mut rejection: Rejection = self.explain_blocked(blocked);
        if rejection.is_worded {
            rejection.notes.push(summary);
            return rejection;
        }
        Rejection { message: format!("{summary}; {}", rejection.message), objects, ..rejection }
    }

    /// Finds the rule that came nearest to applying to what is left. A check in its author's words comes first.
    fn nearest_step(&mut self) -> Option<Blocked> {
        let in_hand: FxHashSet<Part> = self.clues.left_in_hand.iter().copied().collect();
        let mut suspects: Vec<&Blocked> = self.clues.blocked.iter().collect();
        suspects.retain(|blocked| !matches!(blocked.fault, Fault::Expander(_)));
        suspects.sort_by_cached_key(|blocked| {
            let tests = &self.checker.plan.rules[blocked.rule].tests;
            let is_worded =
                matches!(blocked.fault, Fault::Test(it) if matches!(tests[it].reason, Some(Reason::Worded(_))));
            let sizes =
                blocked.children.iter().filter(|&&child| child != Part::MISSING).map(|child| match child.node() {
                    Ok(node) => self.covers().len(self.forest.cover(node)),
                    Err(_) => 1,
                });
            (Reverse((is_worded, sizes.sum::<usize>(), blocked.fault)), blocked.rule)
        });
        suspects.into_iter().find(|blocked| self.are_in_hand(&blocked.children, &in_hand)).cloned()
    }

    /// Whether all these children are in hand, or are helpers whose own children are.
    fn are_in_hand(&mut self, children: &[Part], in_hand: &FxHashSet<Part>) -> bool {
        let mut pending: Vec<Part> = children.to_vec();
        while let Some(child) = pending.pop() {
            match child.node() {
                _ if self.checker.eval.store.meter.tick().is_err() => return false,
                _ if child == Part::MISSING || in_hand.contains(&child) => {}
                Ok(node) if self.grammar.symbols[self.forest.symbol(node)].helper.is_some() => {
                    pending.extend(self.forest.first_children(node));
                }
                _ => return false,
            }
        }
        true
    }
}
