//! The parts of a grammar that are charged for work, besides the `let`s, terminals and relations that the evaluator knows.

use vgram_analysis::Budget;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_queries::meter::{Meter, Payer};

/// Makes a meter with an account for each rule, and for each finding that is a statement.
pub(crate) fn new_meter(grammar: &CoreGrammar, budget: Budget) -> Meter {
    Meter::new(grammar, grammar.rules.len() + grammar.findings.len(), budget)
}

#[inline]
pub(crate) fn of_rule(grammar: &CoreGrammar, rule: CoreRuleId) -> Payer {
    Payer::of_caller(grammar, rule.index())
}

/// The payer for the grammar's finding with this index.
pub(crate) fn of_statement(grammar: &CoreGrammar, index: usize) -> Payer {
    Payer::of_caller(grammar, grammar.rules.len() + index)
}
