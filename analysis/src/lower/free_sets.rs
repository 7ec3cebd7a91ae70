//! Lowers the free sets of a rule.
//!
//! Their members make a heap: a helper that holds one member, or two heaps. All other elements make a helper too, the
//! frame. The parser chooses the members by an exact cover, and applies these rules to what it has chosen.

use super::Lowering;
use super::segments::{Part, Segment};
use super::slots::{Slot, Slots};
use crate::core::{CoreRule, CoreRuleId, FreeRule, Helper, Reason};
use crate::ir::{RuleId, SymbolId};

/// Gives the symbol that the elements which are not free sets make, if there are any, and the segments above that.
pub(super) fn segments(lowering: &mut Lowering, id: RuleId) -> (Option<SymbolId>, Vec<Segment>) {
    let rule = &lowering.grammar.rules[id];
    let (free, others): (Vec<usize>, Vec<usize>) =
        (0..rule.elements.len()).partition(|&it| rule.is_set(it) && rule.fixer(it).is_none());
    if free.is_empty() {
        return (Some(rule.symbol), Vec::new());
    }
    let mut helper = |elements: &[usize]| {
        let stands_for = elements.iter().map(|&element| rule.elements[element].symbol).collect();
        lowering.add_helper(id, Helper { element: elements[0], stands_for, collects_set: false })
    };
    let (frame, heap) = ((!others.is_empty()).then(|| helper(&others)), helper(&free));
    let can_be_absent = |elements: &[usize]| elements.iter().all(|&element| rule.elements[element].count.can_be_absent);
    let wholes = [
        frame.filter(|_| can_be_absent(&free)).map(|frame| vec![frame]),
        can_be_absent(&others).then(|| vec![heap]),
        frame.map(|frame| vec![frame, heap]),
    ];
    let wholes = wholes
        .into_iter()
        .flatten()
        .map(|helpers| Segment::new(rule.symbol, helpers.into_iter().map(Part::Helper).collect()));
    let members = free.iter().map(|&set| Segment::new(heap, vec![Part::unlinked(set)]));
    (frame, members.chain([Segment::new(heap, vec![Part::Helper(heap); 2])]).chain(wholes).collect())
}

pub(super) fn add_constraints(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    let rule = slots.rule;
    // With one free set, a heap is enough to show that it has a member.
    if segment.symbol == rule.symbol && rule.free_sets().count() > 1 {
        for set in rule.free_sets().filter(|&set| !rule.elements[set].count.can_be_absent) {
            slots
                .value(segment, &Slot::Presence(vec![set]))
                .into_iter()
                .for_each(|has_member| core.require(has_member, Reason::EmptySet(set)));
        }
    }
}

/// `rules` are those of the segments that [`segments`] gave.
pub(super) fn register(lowering: &mut Lowering, frame: Option<SymbolId>, rules: &[CoreRuleId]) {
    let core = &mut lowering.core;
    let Some(&first) = rules.first() else { return };
    let (of_heap, wholes) =
        rules.split_at(rules.partition_point(|&rule| core.rules[rule].symbol == core.rules[first].symbol));
    let (members, join) = (of_heap[..of_heap.len() - 1].to_vec(), of_heap[of_heap.len() - 1]);
    core.free_rules.push(FreeRule { frame, members, join, wholes: wholes.to_vec() });
}
