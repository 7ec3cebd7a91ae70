//! The grammar with the paper's extra rule `S' -> ⊥ S`, whose head is the imaginary object.

use index_vec::IndexVec;
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::SymbolId;

use super::Stretch;
use super::trees::Trees;
use crate::forest::{NodeId, Part, Partial, Route};
use crate::rules::Guarantees;
use crate::session::Session;

pub(super) struct HeadRule {
    pub symbol: SymbolId,
    pub elements: Vec<SymbolId>,
    pub head: usize,
}

pub(crate) struct HeadGrammar {
    /// The extra rule is the last. Its two new symbols follow the grammar's own.
    pub(super) rules: IndexVec<CoreRuleId, HeadRule>,
    /// For each symbol, the rules that it is the head of.
    pub(super) headed_by: IndexVec<SymbolId, Vec<CoreRuleId>>,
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
    pub fn new(grammar: &CoreGrammar) -> HeadGrammar {
        let mut names: IndexVec<SymbolId, String> = grammar.symbols.iter().map(|symbol| symbol.written()).collect();
        let mut headed_by: IndexVec<SymbolId, Vec<CoreRuleId>> = names.iter().map(|_| Vec::new()).collect();
        let mut rules: IndexVec<CoreRuleId, HeadRule> = IndexVec::new();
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

    pub(super) fn extra_rule(&self) -> CoreRuleId {
        self.rules.last_idx()
    }

    /// Gives the rule back if it is the grammar's own, and not the extra one.
    pub(super) fn own(&self, rule: CoreRuleId) -> Option<CoreRuleId> {
        (rule != self.extra_rule()).then_some(rule)
    }

    pub(super) fn name(&self, symbol: SymbolId) -> &str {
        &self.names[symbol]
    }

    pub(super) fn spell(&self, symbols: &[SymbolId]) -> String {
        symbols.iter().map(|&symbol| self.name(symbol)).collect::<Vec<_>>().join(" ")
    }

    /// Makes the partial item that holds one element of a rule.
    #[inline]
    pub(super) fn begin(&self, session: &Session, rule: CoreRuleId, element: usize, part: Part) -> Partial {
        match self.own(rule) {
            Some(rule) => session.rules.begin(rule, element, part),
            None => Partial::flat(element, part),
        }
    }

    /// Joins two partial items of a rule, unless it turns out that the rule cannot apply to them.
    #[inline]
    pub(super) fn join(
        &self,
        session: &mut Session,
        rule: CoreRuleId,
        pieces: [Partial; 2],
    ) -> Result<Option<Partial>, Stop> {
        Ok(session.rules.join(rule, Route::Only, pieces, Guarantees::CHAINED)?.map(|joined| joined.partial))
    }

    /// Applies a rule whose elements have all been found. The extra rule accepts, and gives the root.
    pub(super) fn finish(
        &self,
        session: &mut Session,
        rule: CoreRuleId,
        whole: Partial,
        stretch: Stretch,
    ) -> Result<Option<Found>, Stop> {
        let node = match self.own(rule) {
            Some(rule) => session.rules.apply(rule, whole, Guarantees::CHAINED)?.map(|applied| applied.node),
            None => session.forest().parts(whole, 2)[1].node().ok().filter(|&node| session.accept(node)),
        };
        Ok(node.map(|node| Found { node, stretch }))
    }
}
