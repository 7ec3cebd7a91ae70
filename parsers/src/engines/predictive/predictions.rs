//! The paper's prediction table, with each ordering variant ready to run.
//!
//! The table gives, for a nonterminal and an attribute, the variants that *start by binding* that attribute: those
//! whose first element supplies it. This file adds to each variant the expanders that find its further elements.

use index_vec::IndexVec;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::prediction::PredictionTable;

use crate::plan::Ordering;

/// The table of `earley` and `fringe`.
pub(crate) struct Predictions {
    table: PredictionTable,
    /// The orderings of each rule, by the index of the element that comes first.
    orderings: IndexVec<CoreRuleId, Vec<Ordering>>,
    /// The attributes by which each symbol can be predicted.
    attributes: IndexVec<SymbolId, Vec<AttributeId>>,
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
        Predictions { table, orderings, attributes }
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
