//! The prediction table, with each variant ready to run.

use index_vec::IndexVec;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::prediction::PredictionTable;

use crate::plan::Ordering;

pub(crate) struct Predictions {
    table: PredictionTable,
    /// Each rule has an ordering for each element that can come first.
    orderings: IndexVec<CoreRuleId, Vec<Ordering>>,
    attributes: IndexVec<SymbolId, Vec<AttributeId>>,
}

impl Predictions {
    pub fn new(grammar: &CoreGrammar) -> Predictions {
        let table = PredictionTable::new(grammar);
        let mut orderings: IndexVec<CoreRuleId, Vec<Ordering>> = grammar.rules.iter().map(|_| Vec::new()).collect();
        let mut attributes: IndexVec<SymbolId, Vec<AttributeId>> = grammar.symbols.iter().map(|_| Vec::new()).collect();
        for (symbol, attribute, variants) in table.entries() {
            match attribute {
                Some(attribute) => attributes[symbol].push(attribute),
                None => {
                    variants.iter().for_each(|variant| orderings[variant.rule].push(Ordering::new(grammar, variant)))
                }
            }
        }
        orderings.iter_mut().for_each(|of_rule| of_rule.sort_by_key(|ordering| ordering.order[0]));
        Predictions { table, orderings, attributes }
    }

    /// The attributes by which a symbol can be predicted.
    pub fn attributes(&self, symbol: SymbolId) -> &[AttributeId] {
        &self.attributes[symbol]
    }

    /// The variants that start by binding `attribute`, each with the attribute of its first element that does.
    pub fn variants<'t>(
        &'t self,
        grammar: &CoreGrammar,
        symbol: SymbolId,
        attribute: Option<AttributeId>,
    ) -> impl Iterator<Item = (&'t Ordering, Option<AttributeId>)> {
        self.table.variants(symbol, attribute).iter().map(move |variant| {
            let source = attribute.and_then(|attribute| grammar.rules[variant.rule].source_of(attribute));
            (&self.orderings[variant.rule][variant.order[0]], source.and_then(|source| source.attribute))
        })
    }
}
