//! Which terminals can be the object in each deciding attribute.
//!
//! An attribute is *traced* if every rule of its symbol copies it from a terminal or from another traced attribute. All
//! attributes are taken to be traced at first. Iterating to a fixed point then adds terminals to them, and drops those that
//! some rule does not copy.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{Anchor, AttributeId, SymbolId};

use super::deciding::NeededAttributes;

/// A set of terminals, by the indices of their symbols.
pub(crate) type Terminals = FixedBitSet;

/// What can hold an object: a nonterminal's attribute or, with no attribute, a terminal itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Holder {
    symbol: SymbolId,
    attribute: Option<AttributeId>,
}

/// The terminals that can fill each traced attribute.
pub(crate) struct Leaves {
    terminals: FxHashMap<Holder, Terminals>,
}

impl Leaves {
    pub(super) fn new(grammar: &CoreGrammar, deciding: &NeededAttributes) -> Leaves {
        let mut terminals: FxHashMap<Holder, Terminals> = FxHashMap::default();
        for (symbol, names) in deciding.iter_enumerated() {
            for &name in names {
                terminals.insert(Holder { symbol, attribute: Some(name) }, Terminals::new());
            }
            if grammar.symbols[symbol].is_terminal() {
                terminals.insert(Holder { symbol, attribute: None }, Terminals::from_iter([symbol.index()]));
            }
        }

        let mut leaves = Leaves { terminals };
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            // Terminals flow upward, and grammars are usually written from the top down.
            for rule in grammar.rules.iter().rev() {
                for &name in &deciding[rule.symbol] {
                    has_changed |= leaves.propagate(rule, name);
                }
            }
        }
        leaves
    }

    /// Takes in what one rule puts into an attribute of its symbol. Tells whether that changed anything.
    fn propagate(&mut self, rule: &CoreRule, name: AttributeId) -> bool {
        let holder = Holder { symbol: rule.symbol, attribute: Some(name) };
        let supplied: Option<Terminals> = rule.source_of(name).and_then(|source| self.at(rule, source)).cloned();
        let Some(supplied) = supplied else { return self.terminals.remove(&holder).is_some() };
        let Some(own) = self.terminals.get_mut(&holder) else { return false };
        let grows = !supplied.is_subset(own);
        own.union_with(&supplied);
        grows
    }

    pub(super) fn is_traced(&self, symbol: SymbolId, name: AttributeId) -> bool {
        self.terminals.contains_key(&Holder { symbol, attribute: Some(name) })
    }

    /// The terminals that can be at an anchor of a rule, if that is traced.
    pub(super) fn at(&self, rule: &CoreRule, anchor: Anchor) -> Option<&Terminals> {
        self.terminals.get(&Holder { symbol: rule.elements[anchor.element].symbol, attribute: anchor.attribute })
    }

    /// Whether an object that matches these terminals could be a symbol's attribute or, with none, the symbol itself.
    /// Whatever is not traced could hold any object.
    pub fn admit(&self, symbol: SymbolId, attribute: Option<AttributeId>, matched: &[SymbolId]) -> bool {
        match self.terminals.get(&Holder { symbol, attribute }) {
            Some(possible) => matched.iter().any(|terminal| possible.contains(terminal.index())),
            None => true,
        }
    }
}
