//! Lowers a chain or set rule whose elements each stand exactly once. It becomes one core rule.

use super::Lowering;
use crate::core::{Arrangement, CoreElement, CoreRule, Reason};
use crate::grammar::Rule;
use crate::ir::RuleId;

pub(super) fn lower(lowering: &mut Lowering, id: RuleId, rule: &Rule) {
    let elements = rule.elements.iter().enumerate().map(|(origin, element)| CoreElement {
        symbol: element.symbol,
        link: element.link,
        link_span: element.link_span,
        head_level: element.carets,
        origin,
    });
    lowering.add_rule(CoreRule {
        symbol: rule.symbol,
        elements: elements.collect(),
        head: rule.head,
        expanders: rule.expanders.clone(),
        equations: rule.equations.clone(),
        checks: rule.checks.clone(),
        reasons: rule.messages.iter().map(|(check, message)| (*check, Reason::Worded(message.clone()))).collect(),
        quotations: Vec::new(),
        costs: rule.costs.clone(),
        warnings: rule.warnings.clone(),
        percolation: rule.percolation.clone(),
        arrangement: Arrangement::Plain,
        operands: [None; 2],
        origin: id,
    });
}
