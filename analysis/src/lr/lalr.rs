//! LALR lookaheads, after DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".
//!
//! No rule is empty, so their `reads` relation is empty too. `lookback` is by far the largest relation;
//! it is walked when it is needed and never stored.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::automaton::States;
use super::backbone::{Backbone, ItemId};
use super::limits::Meter;
use super::lookaheads::Lookaheads;
use super::{StateId, TableError, digraph};
use crate::grammar::SymbolId;

pub(super) fn add_reductions(
    states: &mut States,
    backbone: &Backbone,
    lookaheads: &mut Lookaheads,
    meter: &mut Meter,
) -> Result<(), TableError> {
    let gotos = Runs::new(states.iter().map(|state| {
        state.transitions.iter().map(|&(symbol, _)| symbol).filter(|&symbol| backbone.is_nonterminal(symbol))
    }));
    let complete = Runs::new(
        states.iter().map(|state| state.kernel.iter().copied().filter(|&item| backbone.completed_rule(item).is_some())),
    );
    meter.charge_sets(gotos.keys.len() + complete.keys.len(), lookaheads.width() + 8 * size_of::<FixedBitSet>())?;
    let follow = follow_sets(states, &gotos, backbone, lookaheads, meter)?;

    let mut sets = vec![lookaheads.empty_set(); complete.keys.len()];
    let mut first_step: IndexVec<SymbolId, StateId> = index_vec![StateId::FIRST; backbone.rules.len()];
    for (id, state) in states.iter_enumerated() {
        meter.poll()?;
        for &(symbol, target) in &state.transitions {
            first_step[symbol] = target;
        }
        for (goto, symbol) in gotos.of(id) {
            for &first in &backbone.rules[symbol] {
                let (mut end, mut item) = (id, first);
                while let Some(symbol) = backbone.next[item] {
                    end = if item == first { first_step[symbol] } else { step(states, end, symbol) };
                    item += 1;
                }
                sets[complete.index(end, item)].union_with(&follow[goto]);
            }
        }
    }
    for (id, state) in states.iter_mut_enumerated() {
        for (index, item) in complete.of(id) {
            let set = lookaheads.intern(&sets[index], meter)?;
            state.reductions.extend(backbone.completed_rule(item).map(|rule| (rule, set)));
        }
    }
    Ok(())
}

/// A rule that ends in a nonterminal: its first item, the number of symbols before that nonterminal, and itself.
type OpenEnded = (ItemId, (usize, SymbolId));

/// What can follow each transition on a nonterminal.
fn follow_sets(
    states: &States,
    gotos: &Runs<SymbolId>,
    backbone: &Backbone,
    lookaheads: &Lookaheads,
    meter: &mut Meter,
) -> Result<Vec<FixedBitSet>, TableError> {
    let open_ended = |rules: &Vec<ItemId>| {
        let ends = rules.iter().filter_map(|&first| Some((first, backbone.rest(first).enumerate().last()?)));
        ends.filter(|&(_, (_, last))| backbone.is_nonterminal(last)).collect()
    };
    let open_ended: IndexVec<SymbolId, Vec<OpenEnded>> = backbone.rules.iter().map(open_ended).collect();

    let mut follow = Vec::with_capacity(gotos.keys.len());
    let mut includes: Vec<Vec<u32>> = vec![Vec::new(); gotos.keys.len()];
    for id in states.indices() {
        for (goto, symbol) in gotos.of(id) {
            let target = &states[step(states, id, symbol)];
            follow.push(lookaheads.set(target.shifts).clone());
            follow[goto].set(lookaheads.end(), target.kernel[0] == ItemId::ACCEPT);
            meter.charge(open_ended[symbol].len() * size_of::<u32>())?;
            for &(first, (before, last)) in &open_ended[symbol] {
                let from = backbone.rest(first).take(before).fold(id, |state, symbol| step(states, state, symbol));
                includes[gotos.index(from, last)].push(goto as u32);
            }
        }
    }
    digraph::close(&mut follow, &includes, meter)?;
    Ok(follow)
}

fn step(states: &States, state: StateId, symbol: SymbolId) -> StateId {
    states[state].goto(symbol).expect("a state has a transition for each of its items")
}

/// Numbers pairs of a state and a key densely. Each state's keys are in ascending order.
struct Runs<K> {
    keys: Vec<K>,
    starts: Vec<usize>,
}

impl<K: Copy + Ord> Runs<K> {
    fn new(states: impl Iterator<Item = impl Iterator<Item = K>>) -> Runs<K> {
        let mut runs = Runs { keys: Vec::new(), starts: vec![0] };
        for keys in states {
            runs.keys.extend(keys);
            runs.starts.push(runs.keys.len());
        }
        runs
    }

    fn of(&self, state: StateId) -> impl Iterator<Item = (usize, K)> {
        (self.starts[state.index()]..self.starts[state.index() + 1]).map(|index| (index, self.keys[index]))
    }

    fn index(&self, state: StateId, key: K) -> usize {
        let start = self.starts[state.index()];
        start + self.keys[start..self.starts[state.index() + 1]].partition_point(|&other| other < key)
    }
}
