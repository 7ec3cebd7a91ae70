//! Declares an undefined name, beside others of its kind.

use vgram_analysis::ir::quote;
use vgram_analysis::{Remedy, Span};
use vgram_syntax::ast::StatementKind::{
    self, EdgeRelation, EdgeRelationIf, EdgeRelations, Let, Precedence, Relation, Rules, Terminal, TerminalIf,
    Terminals,
};
use vgram_syntax::format::line_ending;

use super::edits::{above_comments, add_line_after, insert};
use super::{Drafts, Fault, Fix};

pub fn symbol(fault: &Fault) -> [Drafts; 2] {
    let name = fault.marked();
    let terminal = fix(fault, format!("Declare the terminal `{name}`"), &format!("terminal {name};"), |kind| {
        matches!(kind, Terminal(..) | TerminalIf(..) | Terminals(_))
    });
    let statement = format!("{name} -> {};", quote(&name.to_lowercase()));
    let rule = fix(fault, format!("Add a rule for `{name}`"), &statement, |kind| matches!(kind, Rules { .. }));
    if name.starts_with(char::is_uppercase) { [rule, terminal] } else { [terminal, rule] }
}

pub fn relation(fault: &Fault) -> Drafts {
    let name = fault.marked();
    let title = format!("Declare the relation `{name}`");
    let is_kin = |kind: &StatementKind| {
        matches!(kind, EdgeRelation(..) | EdgeRelationIf(..) | EdgeRelations(_) | Relation { .. })
    };
    // An edge cannot join groups.
    let statements = [format!("relation {name};"), format!("relation {name}(a, b) = a.right <= b.left;")];
    statements.iter().flat_map(|statement| fix(fault, title.clone(), statement, is_kin)).collect()
}

/// A `let` whose value is a placeholder of a type that suits its uses.
pub fn definition(fault: &Fault, arity: usize) -> Drafts {
    let name = fault.marked();
    let parameters: Vec<String> = (1..=arity).map(|number| format!("p{number}")).collect();
    let (what, head) = match arity {
        0 => ("constant", name.to_owned()),
        _ => ("function", format!("{name}({})", parameters.join(", "))),
    };
    let drafts = ["0", "true", "\"\"", "re\"\""].into_iter().flat_map(|value| {
        let title = format!("Declare the {what} `{name}`");
        fix(fault, title, &format!("let {head} = {value};"), |kind| matches!(kind, Let { .. }))
    });
    drafts.collect()
}

/// Gives levels to the operators of a conflict, tighter than those that the grammar has. Of two, either may be the tighter.
pub fn precedence(fault: &Fault) -> Vec<Fix> {
    let mut orders: Vec<Vec<&str>> = Vec::new();
    for remedy in &fault.diagnostic.remedies {
        if let Remedy::Precedence(lines) = remedy {
            orders.push(lines.iter().map(String::as_str).collect());
            orders.extend((lines.len() == 2).then(|| lines.iter().rev().map(String::as_str).collect()));
        }
    }
    let has_levels: bool = !fault.analysis.resolved().precedence.levels.is_empty();
    let offer = |lines: Vec<&str>| {
        let operators: Vec<&str> =
            lines.iter().map(|line| line.trim_start_matches("precedence left ").trim_end_matches(';')).collect();
        let effect: String = match operators[..] {
            [only] if has_levels => format!("{only} binds tighter than the other operators"),
            [only] => format!("{only} groups to the left"),
            [.., looser, tightest] => format!("{tightest} binds tighter than {looser}"),
            [] => return None,
        };
        let title = format!("Settle it with `{}`, so that {effect}", lines.join(" "));
        fix(fault, title, &lines.join(line_ending(fault.text)), |kind| matches!(kind, Precedence(..)))
            .into_iter()
            .next()
    };
    orders.into_iter().filter_map(offer).collect()
}

/// Below the last statement that is its kin, or else above the first rule.
fn fix(fault: &Fault, title: String, statement: &str, is_kin: impl Fn(&StatementKind) -> bool) -> Drafts {
    let text = fault.text;
    let statements = fault.analysis.statements();
    let kin = statements.iter().rfind(|each| is_kin(&each.kind));
    let below = kin.map(|kin| add_line_after(text, kin.span.end, statement));
    let first_rule = statements.iter().position(|each| matches!(each.kind, Rules { .. })).unwrap_or_default();
    let above = match statements[..first_rule].last() {
        Some(before) => Some(add_line_after(text, before.span.end, statement)),
        None => statements.first().map(|first| above(fault, first.span, statement)),
    };
    below.into_iter().chain(above).map(|edit| Fix { title: title.clone(), edits: vec![edit] }).collect()
}

/// Before the file's first statement and its documentation, but after any heading.
fn above(fault: &Fault, first: Span, statement: &str) -> (Span, String) {
    let start = above_comments(fault.text, &fault.analysis.syntax().comments, first.start, |it| it.starts_with("///"));
    insert(start, statement.to_owned() + &line_ending(fault.text).repeat(2))
}
