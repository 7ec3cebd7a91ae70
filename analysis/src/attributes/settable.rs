//! Which attributes can ever get a value, as against those that are only read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{AttributeSets, Carried, Flows};
use super::{Slot, slot_of, terminal_ends};
use crate::grammar::WrittenGrammar;
use crate::ir::{AttributeId, Base, ExprKind, SymbolId};
use crate::names::Target;
use crate::resolve::Facts;
use crate::{Budget, Stop};

pub(crate) struct Settable {
    sets: AttributeSets,
    /// Symbols that take attributes from text with errors, and so may have any.
    opaque: FxHashSet<SymbolId>,
    /// The attributes that some rule, of whichever symbol, assigns.
    assigned: FxHashSet<AttributeId>,
}

impl Settable {
    pub(super) fn new(
        grammar: &WrittenGrammar,
        facts: &Facts,
        flows: &Flows,
        mentions: &[Slot],
        budget: &Budget,
    ) -> Result<Settable, Stop> {
        let assigned = grammar
            .rules
            .iter()
            .flat_map(|rule| rule.equations.iter().filter_map(|equation| Some((rule.symbol, equation.assigns()?))));
        let mut sets = AttributeSets::new(grammar);
        // What is broken may be a terminal or a chain, and so have ends.
        let doubtful_ends =
            facts.open_symbols.iter().flat_map(|&symbol| [(symbol, AttributeId::FIRST), (symbol, AttributeId::LAST)]);
        let added = sets.spread(assigned.chain(terminal_ends(grammar)).chain(doubtful_ends), &flows.upward, budget)?;
        let assigned = added.iter().map(|(_, attribute)| *attribute).collect();

        let mut waiting = filled_by_unification(grammar, facts, mentions);
        let mut filled = AttributeSets::new(grammar);
        let mut ready: Vec<Slot> = waiting.remove(&None).unwrap_or_default();
        let mut news = added;
        while !(ready.is_empty() && news.is_empty()) {
            ready.extend(news.iter().filter_map(|slot| waiting.remove(&Some(*slot))).flatten());
            let shared = filled.spread(ready.drain(..), &flows.downward, budget)?;
            news = sets.spread(shared, &flows.upward, budget)?;
        }
        Ok(Settable { sets, opaque: opaque_symbols(grammar, facts, flows), assigned })
    }

    pub fn contains(&self, slot: Slot) -> bool {
        self.sets.contains(slot) || self.opaque.contains(&slot.0)
    }

    pub fn of(&self, symbol: SymbolId) -> impl Iterator<Item = AttributeId> {
        self.sets.of(symbol)
    }

    pub fn is_assigned_anywhere(&self, attribute: AttributeId) -> bool {
        self.assigned.contains(&attribute)
    }
}

/// The attributes that an equation fills in without assigning them, by the attribute that must have a value for
/// that. One that nothing else mentions is taken for a slip of the pen.
fn filled_by_unification(
    grammar: &WrittenGrammar,
    facts: &Facts,
    mentions: &[Slot],
) -> FxHashMap<Option<Slot>, Vec<Slot>> {
    let mut uses_of_name = vec![0_usize; grammar.attributes.len()];
    for occurrence in &facts.occurrences {
        if let Target::Attribute(attribute) = occurrence.target {
            uses_of_name[attribute.index()] += 1;
        }
    }
    let mut uses_of_slot: FxHashMap<Slot, usize> = FxHashMap::default();
    mentions.iter().for_each(|slot| *uses_of_slot.entry(*slot).or_default() += 1);

    let mut waiting: FxHashMap<Option<Slot>, Vec<Slot>> = FxHashMap::default();
    for rule in &grammar.rules {
        let mut left_sides: FxHashMap<(Base, &[AttributeId]), usize> = FxHashMap::default();
        rule.equations
            .iter()
            .for_each(|equation| *left_sides.entry((equation.left.base, &equation.left.names)).or_default() += 1);
        for equation in &rule.equations {
            let left = slot_of(grammar, rule, &equation.left);
            let right = match &equation.right.kind {
                ExprKind::Path(path) => slot_of(grammar, rule, path),
                _ => None,
            };
            let is_own = equation.left.base == Base::Own;
            if let Some(left) = left.filter(|(_, attribute)| !is_own && uses_of_name[attribute.index()] > 1) {
                waiting.entry(right).or_default().push(left);
            }
            let left_has_value = !is_own || left_sides[&(equation.left.base, &equation.left.names[..])] > 1;
            if let Some(right) = right.filter(|right| left_has_value && uses_of_slot[right] > 1) {
                waiting.entry(left).or_default().push(right);
            }
        }
    }
    waiting
}

fn opaque_symbols(grammar: &WrittenGrammar, facts: &Facts, flows: &Flows) -> FxHashSet<SymbolId> {
    let with_empty_rule = grammar.rules.iter().filter(|rule| rule.elements.is_empty()).map(|rule| rule.symbol);
    let mut pending: Vec<SymbolId> = facts.open_symbols.iter().copied().chain(with_empty_rule).collect();
    let mut opaque = FxHashSet::default();
    while let Some(symbol) = pending.pop() {
        if opaque.insert(symbol) {
            pending.extend(
                flows.upward[symbol]
                    .iter()
                    .filter(|(_, carried)| !matches!(carried, Carried::Only(_)))
                    .map(|(to, _)| *to),
            );
        }
    }
    opaque
}
