//! How attributes travel between symbols without being named.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::{Slot, chain_ends, passed_up};
use crate::grammar::WrittenGrammar;
use crate::ir::{AttributeId, Base, SymbolId};
use crate::resolve::{Facts, GroupEquation};
use crate::{Budget, Stop};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Carried {
    All,
    Only(AttributeId),
    AllButEnds,
}

impl Carried {
    /// Two elements never share their ends, and a chain's are its own.
    pub fn by(grammar: &WrittenGrammar, equation: &GroupEquation) -> Carried {
        let shares_ends = equation.sides.contains(&Base::Own) && !grammar.rules[equation.rule].is_chain;
        if shares_ends { Carried::All } else { Carried::AllButEnds }
    }

    pub fn includes(self, attribute: AttributeId) -> bool {
        match self {
            Carried::All => true,
            Carried::Only(only) => only == attribute,
            Carried::AllButEnds => !attribute.is_chain_end(),
        }
    }
}

/// Lists, for each symbol, the symbols to which its attributes go.
pub(super) type Edges = IndexVec<SymbolId, Vec<(SymbolId, Carried)>>;

pub(super) struct Flows {
    /// These edges lead from a symbol to those that take its attributes over.
    pub upward: Edges,
    /// To the symbols that they were passed up from, which see what a parent fills in.
    pub downward: Edges,
}

impl Flows {
    pub fn new(grammar: &WrittenGrammar, facts: &Facts) -> Flows {
        let none: Edges = index_vec![Vec::new(); grammar.symbols.len()];
        let mut flows = Flows { upward: none.clone(), downward: none };
        for rule in &grammar.rules {
            if let Some(child) = passed_up(grammar, rule) {
                flows.upward[child].push((rule.symbol, Carried::All));
                flows.downward[rule.symbol].push((child, Carried::All));
            } else {
                for (end, element) in chain_ends(rule) {
                    // A terminal has no attributes to hand on.
                    let child: SymbolId = rule.elements[element].symbol;
                    if !grammar.symbols[child].is_terminal() {
                        flows.upward[child].push((rule.symbol, Carried::Only(end)));
                    }
                }
            }
        }
        for equation in &facts.group_equations {
            let [Some(one), Some(other)] = equation.sides.map(|side| grammar.rules[equation.rule].symbol_at(side))
            else {
                continue;
            };
            flows.upward[one].push((other, Carried::by(grammar, equation)));
            flows.upward[other].push((one, Carried::by(grammar, equation)));
        }
        flows
    }
}

pub(super) struct AttributeSets {
    sets: IndexVec<SymbolId, BTreeSet<AttributeId>>,
    size: usize,
}

impl AttributeSets {
    pub fn new(grammar: &WrittenGrammar) -> AttributeSets {
        AttributeSets { sets: index_vec![BTreeSet::new(); grammar.symbols.len()], size: 0 }
    }

    pub fn contains(&self, (symbol, attribute): Slot) -> bool {
        self.sets[symbol].contains(&attribute)
    }

    /// Gives the attributes of a symbol in ascending order.
    pub fn of(&self, symbol: SymbolId) -> impl Iterator<Item = AttributeId> {
        self.sets[symbol].iter().copied()
    }

    /// Adds the seeds and all that they flow to, and returns what was new.
    pub fn spread(
        &mut self,
        seeds: impl IntoIterator<Item = Slot>,
        edges: &Edges,
        budget: &Budget,
    ) -> Result<Vec<Slot>, Stop> {
        let mut pending: Vec<Slot> = seeds.into_iter().collect();
        let mut added = Vec::new();
        while let Some((symbol, attribute)) = pending.pop() {
            if !self.sets[symbol].insert(attribute) {
                continue;
            }
            self.size += 1;
            if self.size.is_multiple_of(4096) {
                budget.poll_items(self.size)?;
            }
            added.push((symbol, attribute));
            pending.extend(
                edges[symbol].iter().filter(|(_, carried)| carried.includes(attribute)).map(|(to, _)| (*to, attribute)),
            );
        }
        Ok(added)
    }
}
