//! What can be folded away.

use vgram_analysis::Span;
use vgram_syntax::lexer::TokenKind;

use super::source::Source;

pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
    /// Whether its last line begins with what closes it, and should stay in sight: `} | next {`.
    pub keeps_last_line: bool,
}

/// Statements, blocks, pictures and runs of comments, outermost first. Some lie on one line.
pub fn folds(source: &Source<'_>) -> Vec<Fold> {
    let line_before = |offset: usize| source.text[..offset].rsplit(['\n', '\r']).next().unwrap_or_default();
    let statements = source.statements();
    let spans = statements.flat_map(|statement| statement.blocks().map(|block| block.span).chain([statement.span]));
    let pictures = source.tokens.iter().filter(|token| token.kind == TokenKind::BlockString).map(|token| token.span);
    let code = spans.chain(pictures).filter(|span| source.text[span.range()].contains(['\n', '\r']));
    let mut folds: Vec<Fold> = code
        .map(|span| {
            let last_line = line_before(span.end).trim_start();
            let keeps_last_line = ["}", "\"\"\"", "]}\"\"\""].iter().any(|closer| last_line.starts_with(closer));
            Fold { span, is_comment: false, keeps_last_line }
        })
        .collect();

    let comments = source.analysis.syntax().comments.iter();
    let alone: Vec<Span> = comments.filter(|comment| line_before(comment.start).trim().is_empty()).copied().collect();
    let is_next_line = |above: &Span, below: &Span| {
        matches!(source.text[above.end..below.start].trim_end_matches([' ', '\t']), "\n" | "\r\n" | "\r")
    };
    let runs = alone.chunk_by(is_next_line).map(|run| run[0].to(run[run.len() - 1]));
    folds.extend(runs.map(|span| Fold { span, is_comment: true, keeps_last_line: false }));
    folds.sort_by_key(|fold| (fold.span.start, std::cmp::Reverse(fold.span.end)));
    folds
}
