//! The paper's augmented grammar `P†`: the core rules, and the extra rule `S' -> ⊥ S` whose head is the imaginary
//! object.
//!
//! The session's applier knows nothing of the extra rule. So the automata begin, join and finish every rule through
//! this file, which handles that rule itself and passes the others on.

use index_vec::IndexVec;
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::SymbolId;

use super::substring::{FoundNode, Substring};
use super::trees::{EXTRA_RULE_HEAD, EXTRA_RULE_START, RuleTrees};
use crate::forest::{NodeId, Part, Partial, Parts, Route};
use crate::rules::Guarantees;
use crate::session::Session;

/// A rule of the augmented grammar.
pub(super) struct HeadRule {
    /// Its left side.
    pub symbol: SymbolId,
    pub elements: Vec<SymbolId>,
    /// The index of the element that is its head.
    pub head: usize,
}

/// The table of the head-driven engines.
pub(crate) struct HeadGrammar {
    /// The core rules under their own ids, and then the extra rule.
    pub(super) rules: IndexVec<CoreRuleId, HeadRule>,
    /// For each symbol of the core grammar, the rules that it is the head of.
    pub(super) headed_by: IndexVec<SymbolId, Vec<CoreRuleId>>,
    /// The rules as binary trees, for `ghi`.
    pub(super) trees: RuleTrees,
    /// The names of the core grammar's symbols, and then of `S'` and `⊥`.
    names: IndexVec<SymbolId, String>,
}

impl HeadGrammar {
    pub fn new(grammar: &CoreGrammar) -> HeadGrammar {
        let mut names: IndexVec<SymbolId, String> = grammar.symbols.iter().map(|symbol| symbol.written()).collect();
        let mut headed_by: IndexVec<SymbolId, Vec<CoreRuleId>> = names.iter().map(|_| Vec::new()).collect();
        let mut rules: IndexVec<CoreRuleId, HeadRule> = IndexVec::new();
        for (id, rule) in grammar.rules.iter_enumerated() {
            let elements: Vec<SymbolId> = rule.elements.iter().map(|element| element.symbol).collect();
            headed_by[elements[rule.head]].push(id);
            rules.push(HeadRule { symbol: rule.symbol, elements, head: rule.head });
        }
        let new_start: SymbolId = names.push(format!("{}'", names[grammar.start]));
        let imaginary: SymbolId = names.push("⊥".to_owned());
        rules.push(HeadRule { symbol: new_start, elements: vec![imaginary, grammar.start], head: EXTRA_RULE_HEAD });
        HeadGrammar { rules, headed_by, trees: RuleTrees::new(grammar, imaginary), names }
    }

    /// The rule `S' -> ⊥ S`.
    pub(super) fn extra_rule(&self) -> CoreRuleId {
        self.rules.last_idx()
    }

    /// Gives a rule back unless it is the extra one, which the core grammar lacks.
    pub(super) fn core_rule(&self, rule: CoreRuleId) -> Option<CoreRuleId> {
        if rule == self.extra_rule() { None } else { Some(rule) }
    }

    pub(super) fn name(&self, symbol: SymbolId) -> &str {
        &self.names[symbol]
    }

    /// Spells a string of symbols.
    pub(super) fn spell(&self, symbols: &[SymbolId]) -> String {
        let names: Vec<&str> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        names.join(" ")
    }

    /// Makes the partial item that holds one element of a rule.
    #[inline]
    pub(super) fn begin(&self, session: &Session, rule: CoreRuleId, element: usize, part: Part) -> Partial {
        match self.core_rule(rule) {
            Some(rule) => session.rules.begin(rule, element, part),
            None => Partial::flat(element, part),
        }
    }

    /// Joins two partial items of a rule, unless it turns out that the rule cannot apply to them.
    ///
    /// The items of the extra rule are flat, and the applier joins those without looking at their rule.
    #[inline]
    pub(super) fn join(
        &self,
        session: &mut Session,
        rule: CoreRuleId,
        pieces: [Partial; 2],
    ) -> Result<Option<Partial>, Stop> {
        let joined = session.rules.join(rule, Route::Only, pieces, Guarantees::CHAINED)?;
        Ok(joined.map(|joined| joined.partial))
    }

    /// Applies a rule whose elements have all been found, and gives its node if it holds.
    ///
    /// The extra rule accepts the node of its `S` instead, and gives that if it is a new root.
    pub(super) fn finish(
        &self,
        session: &mut Session,
        rule: CoreRuleId,
        whole: Partial,
        substring: Substring,
    ) -> Result<Option<FoundNode>, Stop> {
        let node: Option<NodeId> = match self.core_rule(rule) {
            Some(rule) => session.rules.apply(rule, whole, Guarantees::CHAINED)?.map(|applied| applied.node),
            None => self.accept(session, whole),
        };
        Ok(node.map(|node| FoundNode { node, substring }))
    }

    fn accept(&self, session: &mut Session, whole: Partial) -> Option<NodeId> {
        let parts: Parts = session.forest().parts(whole, self.rules[self.extra_rule()].elements.len());
        let root: NodeId = parts[EXTRA_RULE_START].node().ok()?;
        if session.accept(root) { Some(root) } else { None }
    }
}
