//! What whole rules read of their elements and of `self`, gathered from what each of their clauses reads.

use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{Aspect, Base, Read, Reads};

/// Gives what a rule's expanders, checks and costs read.
pub(super) fn of_constraints(reads: &mut Reads, rule: &CoreRule) -> Vec<Read> {
    let mut found: Vec<Read> = Vec::new();
    for expr in rule.checks.iter().chain(&rule.costs) {
        reads.of_expr(expr, &mut found);
    }
    for expander in &rule.expanders {
        reads.of_expander(expander, &mut found);
    }
    found
}

/// Whether a rule can read the box of a group, in its equations or in the reads that have been `found` already. If no rule
/// can, boxes need not be worked out.
pub(super) fn reads_group_box(grammar: &CoreGrammar, reads: &mut Reads, rule: &CoreRule, mut found: Vec<Read>) -> bool {
    for equation in &rule.equations {
        found.push(Reads::of_path(&equation.left));
        reads.of_expr(&equation.right, &mut found);
    }
    found.into_iter().any(|(base, aspect)| {
        let may_be_box = aspect == Aspect::Whole || aspect.field().is_some();
        may_be_box && is_group(grammar, rule, base)
    })
}

fn is_group(grammar: &CoreGrammar, rule: &CoreRule, base: Base) -> bool {
    match base {
        Base::Own => true,
        Base::Element(index) => !grammar.symbols[rule.elements[index].symbol].is_terminal(),
        Base::Local(_) | Base::Varying(_) => false,
    }
}
