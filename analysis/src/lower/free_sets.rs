//! Lowers the free sets of a rule: those that no `expand` names.
//!
//! The members of all its free sets make one helper, the *multiset*, which is a single member or the union of two
//! multisets. All its other elements make another helper, the *frame*.
//!
//! ```text
//! written   Page -> title, [Chart];
//!
//! core      Page#1.1 -> title                   the frame
//!           Page#1.2 -> Chart                   a multiset of one member
//!           Page#1.2 -> Page#1.2, Page#1.2      the union of two
//!           Page     -> Page#1.1                since the set may be empty
//!           Page     -> Page#1.1, Page#1.2
//! ```
//!
//! An engine searches only for the frame and the members, since it would find every subset in every bracketing. The
//! parser then chooses the members by an exact cover of the picture, and applies the other rules to that choice alone.

use super::rule_lowering::RuleLowering;
use super::segments::{RulePiece, Segment};
use super::{ElementId, Lowering};
use crate::core::{CoreRule, CoreRuleId, FreeRule, Helper, Reason};
use crate::grammar::Rule;
use crate::ir::{Expr, RuleId, SymbolId};

/// The helpers of a rule that has free sets.
pub(super) struct FreeSets {
    /// The elements that are free sets.
    sets: Vec<ElementId>,
    multiset: SymbolId,
    /// All other elements.
    frame_elements: Vec<ElementId>,
    /// There is no frame if there are no other elements.
    pub frame: Option<SymbolId>,
}

impl FreeSets {
    /// Adds the helpers, unless the rule has no free set.
    pub fn new(lowering: &mut Lowering, id: RuleId) -> Option<FreeSets> {
        let rule: &Rule = &lowering.grammar.rules[id];
        let sets: Vec<ElementId> = rule.free_sets().map(ElementId::new).collect();
        if sets.is_empty() {
            return None;
        }
        let frame_elements: Vec<ElementId> =
            ElementId::all(rule).filter(|element| !rule.is_free_set(element.index())).collect();
        let frame: Option<SymbolId> =
            if frame_elements.is_empty() { None } else { Some(add_helper(lowering, id, &frame_elements)) };
        let multiset: SymbolId = add_helper(lowering, id, &sets);
        Some(FreeSets { sets, multiset, frame_elements, frame })
    }

    /// Gives a segment for a member of each set, then the union, then those that finish the rule.
    pub fn segments(&self, rule: &Rule) -> Vec<Segment> {
        let multiset = RulePiece::Helper(self.multiset);
        let mut segments: Vec<Segment> = Vec::new();
        for &set in &self.sets {
            segments.push(Segment::new(self.multiset, vec![RulePiece::unlinked(set)]));
        }
        segments.push(Segment::new(self.multiset, vec![multiset, multiset]));

        // No core rule is empty, so a helper that would hold nothing is left out of the segment.
        let can_be_empty = |elements: &[ElementId]| elements.iter().all(|element| element.of(rule).count.can_be_absent);
        if let Some(frame) = self.frame
            && can_be_empty(&self.sets)
        {
            segments.push(Segment::new(rule.symbol, vec![RulePiece::Helper(frame)]));
        }
        if can_be_empty(&self.frame_elements) {
            segments.push(Segment::new(rule.symbol, vec![multiset]));
        }
        if let Some(frame) = self.frame {
            segments.push(Segment::new(rule.symbol, vec![RulePiece::Helper(frame), multiset]));
        }
        segments
    }

    /// Tells the parser which core rule has which job. `rules` are those of [`FreeSets::segments`], in the same order.
    pub fn register(&self, lowering: &mut Lowering, rules: &[CoreRuleId]) {
        let union_index: usize = self.sets.len();
        lowering.core.free_rules.push(FreeRule {
            frame: self.frame,
            members: rules[..union_index].to_vec(),
            join: rules[union_index],
            wholes: rules[union_index + 1..].to_vec(),
        });
    }
}

/// Adds a helper that stands for these elements, of which there is at least one.
fn add_helper(lowering: &mut Lowering, id: RuleId, elements: &[ElementId]) -> SymbolId {
    let rule: &Rule = &lowering.grammar.rules[id];
    let stands_for: Vec<SymbolId> = elements.iter().map(|element| element.of(rule).symbol).collect();
    lowering.add_helper(id, Helper { element: elements[0].index(), stands_for, collects_set: false })
}

/// Requires a member of each `[X]+` in a segment that finishes the rule.
pub(super) fn require_members(context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    let rule: &Rule = context.rule;
    // A multiset is never empty, so with a single free set its presence shows that the set has a member.
    if !context.finishes_rule(segment) || rule.free_sets().count() == 1 {
        return;
    }
    for set in rule.free_sets().map(ElementId::new) {
        if !set.of(rule).count.can_be_absent {
            let has_member: Expr = context.presence(segment, &[set]);
            core_rule.require(has_member, Reason::EmptySet(set.index()));
        }
    }
}
