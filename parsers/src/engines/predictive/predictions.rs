//! The paper's prediction table, with each ordering variant ready to run.
//!
//! The table gives, for a nonterminal and an attribute, the variants that *start by binding* that attribute: those
//! whose first element supplies it. This file adds to each variant the expanders that find its further elements.

use index_vec::IndexVec;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::prediction::PredictionTable;

use crate::plan::Ordering;

index_vec::define_index_type! {
    /// A symbol, with one of the attributes by which it can be predicted or with none.
    pub(super) struct PredictionKey = u32;
}

/// The table of `earley` and `fringe`.
pub(crate) struct Predictions {
    table: PredictionTable,
    /// The orderings of each rule, by the index of the element that comes first.
    orderings: IndexVec<CoreRuleId, Vec<Ordering>>,
    /// The attributes by which each symbol can be predicted.
    attributes: IndexVec<SymbolId, Vec<AttributeId>>,
    /// The key of each symbol with no attribute. Those with its attributes follow it.
    first_keys: IndexVec<SymbolId, PredictionKey>,
}

/// A variant that starts by binding a predicted attribute.
pub(super) struct PredictedVariant<'t> {
    pub ordering: &'t Ordering,
    /// The attribute of its first element that supplies the predicted one. There is none if that element is a terminal,
    /// or if no attribute was predicted.
    pub first_attribute: Option<AttributeId>,
}

impl Predictions {
    pub fn new(grammar: &CoreGrammar) -> Predictions {
        let table = PredictionTable::new(grammar);
        let mut orderings: IndexVec<CoreRuleId, Vec<Ordering>> = grammar.rules.iter().map(|_| Vec::new()).collect();
        let mut attributes: IndexVec<SymbolId, Vec<AttributeId>> = grammar.symbols.iter().map(|_| Vec::new()).collect();
        for (symbol, attribute, variants) in table.entries() {
            if let Some(attribute) = attribute {
                attributes[symbol].push(attribute);
                continue;
            }
            // The entry with no attribute has every variant of the symbol's rules.
            for variant in variants {
                orderings[variant.rule].push(Ordering::new(grammar, variant));
            }
        }
        for rule_orderings in &mut orderings {
            rule_orderings.sort_by_key(|ordering| ordering.order[0]);
        }
        let mut first_keys: IndexVec<SymbolId, PredictionKey> = IndexVec::new();
        let mut next_key = PredictionKey::new(0);
        for symbol_attributes in &attributes {
            first_keys.push(next_key);
            next_key += 1 + symbol_attributes.len();
        }
        Predictions { table, orderings, attributes, first_keys }
    }

    /// Gives nothing if no rule of the symbol binds that attribute.
    #[inline]
    pub(super) fn key(&self, symbol: SymbolId, attribute: Option<AttributeId>) -> Option<PredictionKey> {
        let Some(attribute) = attribute else { return Some(self.first_keys[symbol]) };
        let place: usize = self.attributes[symbol].iter().position(|&known| known == attribute)?;
        Some(self.first_keys[symbol] + 1 + place)
    }

    /// The attributes by which a symbol can be predicted.
    pub(super) fn attributes(&self, symbol: SymbolId) -> &[AttributeId] {
        &self.attributes[symbol]
    }

    /// The paper's *starts-by-binding*. With no attribute, it gives all the variants of the symbol's rules.
    pub(super) fn starts_by_binding<'t>(
        &'t self,
        grammar: &CoreGrammar,
        symbol: SymbolId,
        attribute: Option<AttributeId>,
    ) -> impl Iterator<Item = PredictedVariant<'t>> {
        self.table.variants(symbol, attribute).iter().map(move |variant| {
            let source = attribute.and_then(|attribute| grammar.rules[variant.rule].source_of(attribute));
            PredictedVariant {
                ordering: &self.orderings[variant.rule][variant.order[0]],
                first_attribute: source.and_then(|source| source.attribute),
            }
        })
    }
}
