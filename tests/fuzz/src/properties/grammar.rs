//! Any text has an analysis, and every place that it names can be shown in an editor.

use std::time::Duration;

use vgram_analysis::{Budget, Span, analyse, counterexamples};
use vgram_syntax::lexer;

const TIME_TO_EXPLAIN: Duration = Duration::from_millis(5);

pub fn check(text: &str) {
    check_tokens(text);
    let analysis = analyse(text);
    // Spans also lie in the built-in grammars that it imports.
    let text = analysis.sources().text();
    for diagnostic in analysis.diagnostics() {
        check_span(text, diagnostic.span);
        diagnostic.labels.iter().for_each(|label| check_span(text, label.span));
        let message = &diagnostic.message;
        assert!(!message.is_empty() && !message.contains(['\n', '\r']), "not one line: {message:?}");
    }
    analysis.occurrences().iter().for_each(|occurrence| check_span(text, occurrence.span));
    analysis.resolved().symbols.iter().for_each(|symbol| check_span(text, symbol.span));
    for sample in &analysis.resolved().samples {
        [sample.span, sample.name_span, sample.source_span].into_iter().for_each(|span| check_span(text, span));
    }
    if let Some(grammar) = analysis.grammar() {
        assert!(grammar.rules.iter().all(|rule| !rule.elements.is_empty()), "a runnable grammar has an empty rule");
        let budget = Budget::default().with_time_limit(TIME_TO_EXPLAIN);
        // Running out of time is a sound answer.
        let _ = counterexamples::explain(
            grammar,
            analysis.diagnostics(),
            &budget,
            |_| true,
            |index, _| {
                assert!(analysis.diagnostics()[index].conflict.is_some(), "only a conflict has an example");
            },
        );
    }
}

pub fn check_span(text: &str, span: Span) {
    assert!(text.get(span.range()).is_some(), "{span:?} is reversed, outside the text or inside a character");
}

/// The tokens come in order, and only blank space lies between them.
fn check_tokens(text: &str) {
    let mut end = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    for span in lexer::tokens(text).map(|token| token.span).chain([Span::new(text.len(), text.len())]) {
        check_span(text, span);
        assert!(text[end..span.start].trim_ascii().is_empty(), "the lexer dropped text before {span:?}");
        end = span.end;
    }
}
