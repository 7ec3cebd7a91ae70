//! SLR lookaheads: a rule is reduced on whatever can follow its symbol anywhere.

use fixedbitset::FixedBitSet;

use super::automaton::States;
use super::backbone::{Backbone, ItemId};
use super::limits::Meter;
use super::lookaheads::Lookaheads;
use super::{TableError, digraph};
use crate::core::CoreGrammar;

pub(super) fn add_reductions(
    grammar: &CoreGrammar,
    states: &mut States,
    backbone: &Backbone,
    lookaheads: &mut Lookaheads,
    meter: &mut Meter,
) -> Result<(), TableError> {
    let follow = follow_sets(grammar, backbone, lookaheads, meter)?;
    for state in states {
        for rule in state.kernel.iter().filter_map(|&item| backbone.completed_rule(item)) {
            state.reductions.push((rule, lookaheads.intern(&follow[grammar.rules[rule].symbol.index()], meter)?));
        }
    }
    Ok(())
}

/// Gives what can follow each nonterminal.
pub(super) fn follow_sets(
    grammar: &CoreGrammar,
    backbone: &Backbone,
    lookaheads: &Lookaheads,
    meter: &mut Meter,
) -> Result<Vec<FixedBitSet>, TableError> {
    let empty_set = |rules: &Vec<ItemId>| if rules.is_empty() { FixedBitSet::new() } else { lookaheads.empty_set() };
    meter.charge_sets(backbone.rules.iter().filter(|rules| !rules.is_empty()).count(), lookaheads.width())?;
    let mut follow: Vec<FixedBitSet> = backbone.rules.iter().map(empty_set).collect();
    let mut ends: Vec<Vec<u32>> = vec![Vec::new(); follow.len()];
    for (item, &next) in backbone.next.iter_enumerated() {
        let Some(symbol) = next.filter(|&symbol| backbone.is_nonterminal(symbol)) else { continue };
        match backbone.completed_rule(item + 1) {
            Some(rule) => ends[symbol.index()].push(grammar.rules[rule].symbol.raw()),
            None => lookaheads.add_following(item + 1, &mut follow[symbol.index()]),
        }
    }
    digraph::close(&mut follow, &ends, meter)?;
    Ok(follow)
}
