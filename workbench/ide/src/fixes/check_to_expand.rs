//! Turns the checks that would tie a rule together into expanders.

use vgram_analysis::Span;
use vgram_syntax::ast::{BinaryOp, Clause, ClauseKind, Expr, ExprKind, StatementKind};
use vgram_syntax::format::line_ending;

use super::edits::indent_at;
use super::{Drafts, Fault, Fix};

pub fn offer(fault: &Fault, calls: &[Span]) -> Drafts {
    let rules = fault.analysis.statements().iter().flat_map(|statement| match &statement.kind {
        StatementKind::Rules { rules, .. } if statement.span.holds(fault.diagnostic.span) => &rules[..],
        _ => &[],
    });
    let clauses = rules.flat_map(|rule| &rule.block).flat_map(|block| &block.clauses);
    let edits: Vec<(Span, String)> = clauses.filter_map(|clause| rewrite(fault, clause, calls)).collect();
    let title = match edits.len() {
        0 => return Vec::new(),
        1 => "Turn the `check` into an `expand`",
        _ => "Turn the `check` clauses into `expand` clauses",
    };
    vec![Fix { title: title.to_owned(), edits }]
}

/// The operands of `&&` that are not needed as expanders stay in a `check`.
fn rewrite(fault: &Fault, clause: &Clause, calls: &[Span]) -> Option<(Span, String)> {
    let ClauseKind::Check(condition, message) = &clause.kind else { return None };
    let text = fault.text;
    let operands = conjuncts(condition);
    let (moved, kept): (Vec<Span>, Vec<Span>) =
        operands.iter().partition(|&&operand| calls.iter().any(|&call| call.holds(operand) || operand.holds(call)));
    if moved.is_empty() {
        return None;
    }
    let joined = |spans: &[Span], by: &str| spans.iter().map(|span| &text[span.range()]).collect::<Vec<_>>().join(by);
    let indent = indent_at(text, clause.span.start);
    let new_line = format!("{}{}", line_ending(text), indent.unwrap_or("    "));
    let between_operands = fault
        .analysis
        .syntax()
        .comments
        .iter()
        .filter(|&&comment| clause.span.holds(comment) && !operands.iter().any(|&operand| operand.holds(comment)));
    let mut written: String = between_operands.map(|comment| text[comment.range()].to_owned() + &new_line).collect();
    written += &format!("expand {}", joined(&moved, ", "));
    // The author's message must not be lost, so a check that has one stays even if all of it has become an `expand`.
    let checked: &[Span] = if kept.is_empty() && message.is_some() { &moved } else { &kept };
    if !checked.is_empty() {
        written += &format!(";{}check {}", if indent.is_some() { &new_line } else { " " }, joined(checked, " && "));
        written.extend(message.iter().map(|message| format!(" else {}", &text[message.span.range()])));
    }
    Some((clause.span, written))
}

fn conjuncts(expr: &Expr) -> Vec<Span> {
    let mut bare = expr;
    while let ExprKind::Parenthesised(inner) = &bare.kind {
        bare = inner;
    }
    match &bare.kind {
        ExprKind::Binary(BinaryOp::And, operands) => operands.iter().flat_map(conjuncts).collect(),
        ExprKind::Call(_) => vec![bare.span],
        _ => vec![expr.span],
    }
}
