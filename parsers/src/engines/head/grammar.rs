//! The grammar with the paper's extra rule `S' -> ⊥ S`, whose head is the imaginary object.

use index_vec::IndexVec;
use vgram_analysis::grammar::{RuleId, SymbolId};
use vgram_analysis::{Grammar, Stop};

use super::Stretch;
use super::trees::Trees;
use crate::forest::{Assurance, NodeId, Part};
use crate::session::Session;

pub(super) struct HeadRule {
    pub symbol: SymbolId,
    pub elements: Vec<SymbolId>,
    pub head: usize,
}

pub(crate) struct HeadGrammar {
    /// The extra rule is the last. Its two new symbols follow the grammar's own.
    pub(super) rules: IndexVec<RuleId, HeadRule>,
    /// For each symbol, the rules that it is the head of.
    pub(super) headed_by: IndexVec<SymbolId, Vec<RuleId>>,
    pub(super) trees: Trees,
    names: IndexVec<SymbolId, String>,
}

/// A whole rule, as far as the items around it are concerned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Found {
    pub node: NodeId,
    pub stretch: Stretch,
}

impl HeadGrammar {
    pub fn new(grammar: &Grammar) -> HeadGrammar {
        let mut names: IndexVec<SymbolId, String> = grammar.symbols.iter().map(|symbol| symbol.written()).collect();
        let mut headed_by: IndexVec<SymbolId, Vec<RuleId>> = names.iter().map(|_| Vec::new()).collect();
        let mut rules: IndexVec<RuleId, HeadRule> = IndexVec::new();
        for rule in &grammar.rules {
            let elements = rule.elements.iter().map(|element| element.symbol).collect();
            headed_by[rule.elements[rule.head].symbol].push(rules.push(HeadRule {
                symbol: rule.symbol,
                elements,
                head: rule.head,
            }));
        }
        let (symbol, imaginary) = (names.push(format!("{}'", names[grammar.start])), names.push("⊥".to_owned()));
        rules.push(HeadRule { symbol, elements: vec![imaginary, grammar.start], head: 0 });
        HeadGrammar { rules, headed_by, trees: Trees::new(grammar, imaginary), names }
    }

    pub(super) fn extra_rule(&self) -> RuleId {
        self.rules.last_idx()
    }

    /// The rule, unless it is the extra one.
    pub(super) fn written(&self, rule: RuleId) -> Option<RuleId> {
        (rule != self.extra_rule()).then_some(rule)
    }

    pub(super) fn name(&self, symbol: SymbolId) -> &str {
        &self.names[symbol]
    }

    pub(super) fn spell(&self, symbols: &[SymbolId]) -> String {
        symbols.iter().map(|&symbol| self.name(symbol)).collect::<Vec<_>>().join(" ")
    }

    /// Applies a rule whose elements have all been found. The extra rule accepts, and gives the root.
    pub(super) fn finish(
        &self,
        session: &mut Session,
        rule: RuleId,
        parts: &[Part],
        stretch: Stretch,
    ) -> Result<Option<Found>, Stop> {
        let node = match self.written(rule) {
            Some(rule) => session.apply(rule, parts, Assurance::CHAINED)?.map(|applied| applied.node),
            None => parts[1].node().ok().filter(|&node| session.accept(node)),
        };
        Ok(node.map(|node| Found { node, stretch }))
    }
}
