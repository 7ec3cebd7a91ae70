//! Lowers a chain or set rule whose elements each stand exactly once. It becomes one core rule.
//!
//! Every element keeps its index, so the clauses are copied as they are. Only the labels go.
//!
//! ```text
//! written   Pair -> key:Word <down> Number { check key.size > 0 else "the key is empty"; };
//!
//! core      Pair -> Word <down> Number     { check Word.size > 0 else "the key is empty"; }
//! ```

use super::Lowering;
use crate::core::{Arrangement, CoreElement, CoreRule, Reason};
use crate::grammar::Rule;
use crate::ir::RuleId;

pub(super) fn lower(lowering: &mut Lowering, id: RuleId) {
    let rule: &Rule = &lowering.grammar.rules[id];
    let elements = rule.elements.iter().enumerate().map(|(index, element)| CoreElement {
        symbol: element.symbol,
        link: element.link,
        link_span: element.link_span,
        head_level: element.carets,
        origin: index,
    });
    let reasons = rule.messages.iter().map(|(check, message)| (*check, Reason::Worded(message.clone())));
    lowering.add_rule(CoreRule {
        symbol: rule.symbol,
        elements: elements.collect(),
        head: rule.head,
        expanders: rule.expanders.clone(),
        joins: rule.joins.clone(),
        equations: rule.equations.clone(),
        checks: rule.checks.clone(),
        reasons: reasons.collect(),
        quotations: Vec::new(),
        costs: rule.costs.clone(),
        warnings: rule.warnings.clone(),
        percolation: rule.percolation.clone(),
        arrangement: Arrangement::Plain,
        operands: [None; 2],
        origin: id,
    });
}
