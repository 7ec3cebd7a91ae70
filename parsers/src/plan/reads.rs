//! What whole rules read of their elements and of `self`.

use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{Aspect, Base, Read, Reads};

/// Gives what a rule's expanders, checks and costs read.
pub(super) fn of_constraints(reads: &mut Reads, rule: &CoreRule) -> Vec<Read> {
    let mut read: Vec<Read> = Vec::new();
    rule.checks.iter().chain(&rule.costs).for_each(|expr| reads.of_expr(expr, &mut read));
    rule.expanders.iter().for_each(|expander| reads.of_expander(expander, &mut read));
    read
}

pub(super) fn reads_group_box(grammar: &CoreGrammar, reads: &mut Reads, rule: &CoreRule) -> bool {
    let mut read = of_constraints(reads, rule);
    for equation in &rule.equations {
        read.push(Reads::of_path(&equation.left));
        reads.of_expr(&equation.right, &mut read);
    }
    read.into_iter().any(|(base, aspect)| {
        let is_group = match base {
            Base::Element(index) => !grammar.symbols[rule.elements[index].symbol].is_terminal(),
            _ => base == Base::Own,
        };
        is_group && (aspect == Aspect::Whole || aspect.field().is_some())
    })
}
