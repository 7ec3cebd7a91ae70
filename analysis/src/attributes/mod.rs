//! Works out which attributes each symbol has, and spells out the equations that the language implies.

mod flow;
mod implied;
mod settable;

use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{AttributeId, Expr, Path, SymbolId};
use crate::resolve::Facts;
use crate::{Budget, Stop};
use flow::{AttributeSets, Flows};
pub(crate) use settable::Settable;
use smallvec::SmallVec;

/// An attribute of the groups of one symbol.
pub(crate) type Slot = (SymbolId, AttributeId);

/// Fills in `Symbol::attributes` and the implied equations.
pub(crate) fn infer(grammar: &mut WrittenGrammar, facts: &Facts, budget: &Budget) -> Result<Settable, Stop> {
    let flows = Flows::new(grammar, facts);
    let mentions = mentions(grammar);
    let mut attributes = AttributeSets::new(grammar);
    attributes.spread(mentions.iter().copied().chain(terminal_ends(grammar)), &flows.upward, budget)?;
    let settable = Settable::new(grammar, facts, &flows, &mentions, budget)?;
    for (id, symbol) in grammar.symbols.iter_mut_enumerated() {
        symbol.attributes = attributes.of(id).collect();
    }
    implied::spell_out(grammar, facts);
    Ok(settable)
}

/// The attribute of a group that a path of a rule begins with.
fn slot_of(grammar: &WrittenGrammar, rule: &Rule, path: &Path) -> Option<Slot> {
    let (symbol, attribute) = (rule.symbol_at(path.base)?, *path.names.first()?);
    (attribute.field().is_none() && !grammar.symbols[symbol].is_terminal()).then_some((symbol, attribute))
}

/// One entry for each place that reads or writes an attribute directly.
fn mentions(grammar: &WrittenGrammar) -> Vec<Slot> {
    let mut slots = Vec::new();
    for rule in &grammar.rules {
        slots.extend(rule.equations.iter().filter_map(|equation| slot_of(grammar, rule, &equation.left)));
        for expr in rule.expressions() {
            expr.walk(&mut |inner: &Expr| slots.extend(inner.path().and_then(|path| slot_of(grammar, rule, path))));
        }
        let anchors = rule.expanders.iter().flat_map(|expander| expander.arguments);
        slots.extend(anchors.filter_map(|anchor| Some((rule.elements[anchor.element].symbol, anchor.attribute?))));
    }
    slots.extend(grammar.fringes.iter().flat_map(|fringe| [(grammar.start, fringe.lo), (grammar.start, fringe.hi)]));
    slots
}

/// Each end of a chain, with the index of each element that can supply it.
#[inline]
pub(crate) fn chain_ends(rule: &Rule) -> impl Iterator<Item = (AttributeId, usize)> + use<> {
    // Several passes ask this of every rule, and nearly all rules of a large grammar are plain chains.
    if rule.is_chain && rule.pattern.is_none() && !rule.elements.is_empty() {
        return SmallVec::from_buf([(AttributeId::FIRST, 0), (AttributeId::LAST, rule.elements.len() - 1)]).into_iter();
    }
    let mut ends: SmallVec<[(AttributeId, usize); 2]> = SmallVec::new();
    for end in [AttributeId::FIRST, AttributeId::LAST] {
        rule.ends(end).iter().for_each(|&element| ends.push((end, element)));
    }
    ends.into_iter()
}

/// The symbol whose attributes a rule of one plain nonterminal passes up.
pub(crate) fn passed_up(grammar: &WrittenGrammar, rule: &Rule) -> Option<SymbolId> {
    match &rule.elements[..] {
        [only] if rule.pattern.is_none() && !grammar.symbols[only.symbol].is_terminal() => Some(only.symbol),
        _ => None,
    }
}

/// The `first` and `last` that chains take from their own terminals.
fn terminal_ends(grammar: &WrittenGrammar) -> Vec<Slot> {
    let mut slots: Vec<Slot> = Vec::new();
    for rules in grammar.rules.raw.chunk_by(|one, next| one.symbol == next.symbol) {
        // A symbol can have hundreds of rules, and only two ends.
        let first_of_symbol: usize = slots.len();
        for rule in rules {
            for (end, element) in chain_ends(rule) {
                let slot: Slot = (rule.symbol, end);
                if !slots[first_of_symbol..].contains(&slot)
                    && grammar.symbols[rule.elements[element].symbol].is_terminal()
                {
                    slots.push(slot);
                }
            }
        }
    }
    slots
}
