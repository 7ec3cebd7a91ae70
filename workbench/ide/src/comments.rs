//! What a grammar's comments say of it.

use vgram_analysis::{Analysis, Span};
use vgram_syntax::ast::Statement;

/// The `//` lines that a file begins with.
pub fn opening_comment(text: &str) -> Option<String> {
    let lines = text.trim_start_matches('\u{feff}').trim_start().lines();
    let lines = lines.map_while(|line| line.trim().strip_prefix("//").filter(|rest| !rest.starts_with('/')));
    Some(lines.map(str::trim).collect::<Vec<_>>().join("\n")).filter(|comment| !comment.is_empty())
}

/// The statement that holds a place, in any file.
pub fn statement_at(analysis: &Analysis, place: Span) -> Option<&Statement> {
    let statements = &analysis.syntax_at(place.start).statements;
    statements[..statements.partition_point(|statement| statement.span.start <= place.start)].last()
}

pub fn doc_at(analysis: &Analysis, place: Span) -> Option<&str> {
    statement_at(analysis, place)?.doc.as_deref()
}
