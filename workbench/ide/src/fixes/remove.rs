//! Removes what is unused: a declaration, an unreachable symbol's rules, or a repeated rule.

use std::collections::HashSet;

use vgram_analysis::Span;
use vgram_analysis::ir::SymbolId;
use vgram_syntax::ast::{Rule, Statement, StatementKind, SymbolName};

use super::edits::{above_comments, tokens_in, with_blanks};
use super::{Drafts, Fault, Fix};

pub fn declaration(fault: &Fault) -> Option<Fix> {
    let statement = marked_statement(fault)?;
    if let Some(clause) = marked_clause(fault, statement) {
        let semicolon = tokens_in(fault.text, Span::new(clause.end, statement.span.end)).next()?;
        return Some(fix(
            format!("Remove `{}`", fault.marked()),
            vec![with_blanks(fault.text, clause.to(semicolon.span))],
        ));
    }
    let names: Vec<Span> = match &statement.kind {
        StatementKind::Terminals(names) | StatementKind::EdgeRelations(names) => {
            names.iter().map(|it| it.span).collect()
        }
        StatementKind::Precedence(_, names) => names
            .iter()
            .map(|name| match name {
                SymbolName::Named(it) => it.span,
                SymbolName::Quoted(it) => it.span,
            })
            .collect(),
        _ => Vec::new(),
    };
    let removed = if names.len() > 1 { item(fault, &names)? } else { vec![whole(fault, statement)] };
    Some(fix(format!("Remove `{}`", fault.marked()), removed))
}

pub fn rule(fault: &Fault) -> Option<Fix> {
    let statement = marked_statement(fault)?;
    let StatementKind::Rules { rules, .. } = &statement.kind else { return None };
    let with_block = |rule: &Rule| rule.block.as_ref().map_or(rule.span, |block| rule.span.to(block.span));
    let spans: Vec<Span> = rules.iter().map(with_block).collect();
    let removed = if rules.len() > 1 { item(fault, &spans)? } else { vec![whole(fault, statement)] };
    Some(fix("Remove the repeated rule".to_owned(), removed))
}

/// All of them if nothing else uses one, or else just the first.
pub fn symbols(fault: &Fault, symbols: &[SymbolId]) -> Drafts {
    let grammar = fault.analysis.resolved();
    let draft = |symbols: &[SymbolId]| {
        let names: HashSet<&str> = symbols.iter().map(|&id| grammar.symbols[id].name.as_str()).collect();
        let statements = fault.analysis.statements().iter().filter(
            |statement| matches!(&statement.kind, StatementKind::Rules { name, .. } if names.contains(name.text.as_str())),
        );
        let others = if symbols.len() > 1 { " and the symbols that only it uses" } else { "" };
        fix(format!("Remove `{}`{others}", fault.marked()), statements.map(|each| whole(fault, each)).collect())
    };
    [symbols].into_iter().chain(symbols.get(..1).filter(|_| symbols.len() > 1)).map(draft).collect()
}

fn marked_statement<'a>(fault: &Fault<'a>) -> Option<&'a Statement> {
    fault.analysis.statements().iter().find(|each| each.span.range().contains(&fault.diagnostic.span.start))
}

fn marked_clause(fault: &Fault, statement: &Statement) -> Option<Span> {
    let mut clauses = statement.blocks().flat_map(|block| &block.clauses).map(|clause| clause.span);
    clauses.find(|clause| clause.range().contains(&fault.diagnostic.span.start))
}

/// With its documentation, which would otherwise pass to the next statement.
fn whole(fault: &Fault, statement: &Statement) -> Span {
    let comments = &fault.analysis.syntax().comments;
    let start = above_comments(fault.text, comments, statement.span.start, |comment| comment.starts_with("///"));
    with_blanks(fault.text, Span::new(start, statement.span.end))
}

/// The marked item of a list and one separator. Comments between items stay.
fn item(fault: &Fault, items: &[Span]) -> Option<Vec<Span>> {
    let index = items.iter().position(|item| item.range().contains(&fault.diagnostic.span.start))?;
    let gap = Span::new(items[index.saturating_sub(1)].end, items[index.max(1)].start);
    if !fault.text[gap.range()].contains("//") {
        return Some(vec![gap.to(items[index])]);
    }
    Some(vec![tokens_in(fault.text, gap).next()?.span, items[index]])
}

/// Neighbours on one line can both claim the blanks between them.
fn fix(title: String, mut removed: Vec<Span>) -> Fix {
    removed.sort();
    removed.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            *kept = kept.to(*next);
        }
        touches
    });
    Fix { title, edits: removed.into_iter().map(|span| (span, String::new())).collect() }
}
