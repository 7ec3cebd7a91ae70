//! Ordering variants and the prediction table, after Wittenburg, "Adventures in Multi-dimensional Parsing:
//! Cycles and Disorders", section 4.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use index_vec::IndexVec;

use crate::core::{Arrangement, CoreGrammar, CoreRuleId};
use crate::ir::{AttributeId, SymbolId};

/// A rule with an order in which to find its elements.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub rule: CoreRuleId,
    /// The indices of the elements, from 0.
    pub order: Vec<usize>,
}

/// The variant that begins with an element, and goes on with the earliest-written element that an
/// expander ties to one already placed. Only a disconnected rule leaves elements out.
pub fn variant(grammar: &CoreGrammar, rule: CoreRuleId, first: usize) -> Variant {
    Ties::new(grammar, rule).variant(first)
}

/// For each element of a rule, the others that expanders and joins tie it to.
struct Ties {
    rule: CoreRuleId,
    neighbours: Vec<Vec<usize>>,
}

impl Ties {
    fn new(grammar: &CoreGrammar, rule: CoreRuleId) -> Ties {
        let mut neighbours: Vec<Vec<usize>> = vec![Vec::new(); grammar.rules[rule].elements.len()];
        for [from, to] in grammar.rules[rule].ties() {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
        Ties { rule, neighbours }
    }

    fn variant(&self, first: usize) -> Variant {
        let mut order = Vec::with_capacity(self.neighbours.len());
        let mut is_tied = vec![false; self.neighbours.len()];
        is_tied[first] = true;
        let mut tied = BinaryHeap::from([Reverse(first)]);
        while let Some(Reverse(element)) = tied.pop() {
            order.push(element);
            for &neighbour in &self.neighbours[element] {
                if !std::mem::replace(&mut is_tied[neighbour], true) {
                    tied.push(Reverse(neighbour));
                }
            }
        }
        Variant { rule: self.rule, order }
    }
}

/// Maps a nonterminal and an expander attribute to the variants whose first element supplies that attribute.
#[derive(Debug)]
pub struct PredictionTable {
    rows: IndexVec<SymbolId, Row>,
}

#[derive(Debug)]
struct Row {
    by_attribute: BTreeMap<AttributeId, Vec<Variant>>,
    any_start: Vec<Variant>,
}

impl PredictionTable {
    pub fn new(grammar: &CoreGrammar) -> PredictionTable {
        let attributes = expander_attributes(grammar);
        let row = |rules: &[CoreRuleId]| {
            let mut by_attribute: BTreeMap<AttributeId, Vec<Variant>> = BTreeMap::new();
            let mut any_start: Vec<Variant> = Vec::new();
            for &rule in rules.iter().filter(|&&rule| grammar.rules[rule].arrangement != Arrangement::Assembled) {
                let (ties, known) = (Ties::new(grammar, rule), any_start.len());
                any_start.extend((0..ties.neighbours.len()).map(|first| ties.variant(first)));
                for (attribute, source) in &grammar.rules[rule].percolation {
                    if attributes.contains(attribute) {
                        by_attribute.entry(*attribute).or_default().push(any_start[known + source.element].clone());
                    }
                }
            }
            Row { by_attribute, any_start }
        };
        PredictionTable { rows: grammar.symbols.iter().map(|symbol| row(&symbol.rules)).collect() }
    }

    /// The variants to predict, in the order of their rules. No attribute means any start.
    pub fn variants(&self, symbol: SymbolId, attribute: Option<AttributeId>) -> &[Variant] {
        let row = &self.rows[symbol];
        let Some(attribute) = attribute else { return &row.any_start };
        row.by_attribute.get(&attribute).map_or(&[], Vec::as_slice)
    }

    /// Every entry that has a variant: for each symbol its attributes, then any start.
    pub fn entries(&self) -> impl Iterator<Item = (SymbolId, Option<AttributeId>, &[Variant])> {
        self.rows.iter_enumerated().filter(|(_, row)| !row.any_start.is_empty()).flat_map(|(symbol, row)| {
            let named =
                row.by_attribute.iter().map(move |(attribute, variants)| (symbol, Some(*attribute), &variants[..]));
            named.chain([(symbol, None, &row.any_start[..])])
        })
    }
}

/// The attributes that expanders read or `fringe` declarations name, and those that they are percolated from.
fn expander_attributes(grammar: &CoreGrammar) -> BTreeSet<AttributeId> {
    let arguments = grammar.rules.iter().flat_map(|rule| &rule.expanders).flat_map(|expander| expander.arguments);
    let declared = grammar.fringes.iter().flat_map(|fringe| [fringe.lo, fringe.hi]);
    let mut pending: Vec<AttributeId> =
        arguments.filter_map(|anchor| anchor.attribute).chain(declared).chain(grammar.lead).collect();
    let mut sources: BTreeMap<AttributeId, Vec<AttributeId>> = BTreeMap::new();
    for (attribute, source) in grammar.rules.iter().flat_map(|rule| &rule.percolation) {
        sources.entry(*attribute).or_default().extend(source.attribute);
    }
    let mut attributes = BTreeSet::new();
    while let Some(attribute) = pending.pop() {
        if attributes.insert(attribute) {
            pending.extend(sources.remove(&attribute).unwrap_or_default());
        }
    }
    attributes
}
