//! Ordering variants and the prediction table, after Wittenburg, "Adventures in Multi-dimensional Parsing:
//! Cycles and Disorders", section 4.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use index_vec::IndexVec;

use crate::grammar::{AttributeId, Grammar, RuleId, SymbolId};

/// A rule with an order in which to find its elements.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub rule: RuleId,
    /// The indices of the elements, from 0.
    pub order: Vec<usize>,
}

/// The variant that begins with an element, and goes on with the earliest-written element that an
/// expander ties to one already placed. Only a disconnected rule leaves elements out.
pub fn variant(grammar: &Grammar, rule: RuleId, first: usize) -> Variant {
    let count = grammar.rules[rule].elements.len();
    let mut neighbours: Vec<Vec<usize>> = vec![Vec::new(); count];
    for expander in &grammar.rules[rule].expanders {
        let [from, to] = expander.arguments.map(|anchor| anchor.element);
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    let mut order = Vec::with_capacity(count);
    let mut is_placed = vec![false; count];
    let mut tied = BinaryHeap::from([Reverse(first)]);
    while let Some(Reverse(element)) = tied.pop() {
        if !std::mem::replace(&mut is_placed[element], true) {
            order.push(element);
            tied.extend(neighbours[element].iter().copied().map(Reverse));
        }
    }
    Variant { rule, order }
}

/// Maps a nonterminal and an expander attribute to the variants whose first element supplies that attribute.
#[derive(Debug)]
pub struct PredictionTable {
    rows: IndexVec<SymbolId, Row>,
}

#[derive(Debug)]
struct Row {
    by_attribute: Vec<(AttributeId, Vec<Variant>)>,
    any_start: Vec<Variant>,
}

impl PredictionTable {
    pub fn new(grammar: &Grammar) -> PredictionTable {
        let attributes = expander_attributes(grammar);
        let row = |rules: &[RuleId]| {
            let supplying = |attribute: AttributeId| {
                let sources = rules.iter().filter_map(|&rule| Some((rule, grammar.rules[rule].source_of(attribute)?)));
                sources.map(|(rule, source)| variant(grammar, rule, source.element)).collect::<Vec<_>>()
            };
            let entries = attributes.iter().map(|&attribute| (attribute, supplying(attribute)));
            let variants_of = |&rule: &RuleId| {
                (0..grammar.rules[rule].elements.len()).map(move |first| variant(grammar, rule, first))
            };
            Row {
                by_attribute: entries.filter(|(_, variants)| !variants.is_empty()).collect(),
                any_start: rules.iter().flat_map(variants_of).collect(),
            }
        };
        PredictionTable { rows: grammar.symbols.iter().map(|symbol| row(&symbol.rules)).collect() }
    }

    /// The variants to predict, in the order of their rules. No attribute means any start.
    pub fn variants(&self, symbol: SymbolId, attribute: Option<AttributeId>) -> &[Variant] {
        let row = &self.rows[symbol];
        let Some(attribute) = attribute else { return &row.any_start };
        row.by_attribute.iter().find(|(own, _)| *own == attribute).map_or(&[], |(_, variants)| variants)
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
fn expander_attributes(grammar: &Grammar) -> BTreeSet<AttributeId> {
    let arguments = grammar.rules.iter().flat_map(|rule| &rule.expanders).flat_map(|expander| expander.arguments);
    let declared = grammar.fringes.iter().flat_map(|fringe| [fringe.lo, fringe.hi]);
    let mut pending: Vec<AttributeId> = arguments.filter_map(|anchor| anchor.attribute).chain(declared).collect();
    let mut attributes = BTreeSet::new();
    while let Some(attribute) = pending.pop() {
        if attributes.insert(attribute) {
            pending.extend(grammar.rules.iter().filter_map(|rule| rule.source_of(attribute)?.attribute));
        }
    }
    attributes
}
