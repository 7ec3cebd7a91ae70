//! What a grammar's comments say of it.

use vgram_analysis::{Analysis, Span};
use vgram_syntax::ast::Statement;

/// The `//` lines that a file begins with.
pub fn opening_comment(text: &str) -> Option<String> {
    let lines = text.trim_start_matches('\u{feff}').trim_start().lines();
    let lines = lines.map_while(|line| line.trim().strip_prefix("//").filter(|rest| !rest.starts_with('/')));
    Some(lines.map(str::trim).collect::<Vec<_>>().join("\n")).filter(|comment| !comment.is_empty())
}

/// The statement that holds a place, in any file, or else the last before it.
pub fn statement_at(analysis: &Analysis, place: Span) -> Option<&Statement> {
    let mut found: &Statement = last_from(&analysis.syntax_at(place.start).statements, place.start)?;
    while let Some(layer) = found.inline_layer().filter(|layer| layer.holds(place.start))
        && let Some(inner) = last_from(&layer.statements, place.start)
    {
        found = inner;
    }
    Some(found)
}

fn last_from(statements: &[Statement], offset: usize) -> Option<&Statement> {
    statements[..statements.partition_point(|statement| statement.span.start <= offset)].last()
}

pub fn doc_at(analysis: &Analysis, place: Span) -> Option<&str> {
    statement_at(analysis, place)?.doc.as_deref()
}
