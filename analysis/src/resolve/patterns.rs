//! Compiles patterns and regexes.

use regex::Regex;
use vgram_syntax::Span;
use vgram_syntax::ast::PatternPart;

use super::Resolver;
use crate::ir::{Pattern, RegexId};
use crate::{Code, Diagnostic};

impl<'a> Resolver<'a> {
    pub(super) fn pattern(&mut self, parts: &[PatternPart]) -> Pattern {
        let mut pattern = Pattern::default();
        for part in parts {
            match part {
                PatternPart::Text(text) => pattern.literals.push(text.value.clone()),
                PatternPart::Regex(regex) => pattern.regexes.extend(self.compile(&regex.value, regex.span)),
            }
        }
        pattern
    }

    pub(super) fn regex(&mut self, source: &'a str, span: Span) -> Option<RegexId> {
        if let Some(&id) = self.regexes.get(source) {
            return Some(id);
        }
        let regex = self.compile(source, span)?;
        let id = self.grammar.regexes.push(regex);
        self.regexes.insert(source, id);
        Some(id)
    }

    /// The same regex, free to match any part of a text.
    pub(super) fn unanchored(&mut self, whole: RegexId, span: Span) -> Option<RegexId> {
        if let Some(&id) = self.unanchored_regexes.get(&whole) {
            return Some(id);
        }
        let source = self.grammar.regexes[whole].as_str();
        let Ok(regex) = Regex::new(&source[1..source.len() - 1]) else {
            self.diagnostics.push(Diagnostic::new(Code::Syntax, span, "bad regex: it is too large"));
            return None;
        };
        let id = self.grammar.regexes.push(regex);
        self.unanchored_regexes.insert(whole, id);
        Some(id)
    }

    fn compile(&mut self, source: &str, span: Span) -> Option<Regex> {
        anchored(source, span)
            .map_err(|(span, reason)| {
                self.diagnostics.push(Diagnostic::new(Code::Syntax, span, format!("bad regex: {reason}")))
            })
            .ok()
    }
}

fn anchored(source: &str, span: Span) -> Result<Regex, (Span, String)> {
    let inside = |part: &regex_syntax::ast::Span| {
        let start = span.start + "re\"".len();
        if part.is_empty() { span } else { Span::new(start + part.start.offset, start + part.end.offset) }
    };
    // Read alone first: between the anchors, `a)|(b` would pass.
    match regex_syntax::parse(source) {
        Err(regex_syntax::Error::Parse(error)) => return Err((inside(error.span()), error.kind().to_string())),
        Err(regex_syntax::Error::Translate(error)) => return Err((inside(error.span()), error.kind().to_string())),
        _ => {}
    }
    // Under `(?x)` it may end in a comment, which only a line break closes.
    let compiled = Regex::new(&format!("^(?:{source})$")).or_else(|error| match error {
        regex::Error::Syntax(_) => Regex::new(&format!("^(?:{source}\n)$")),
        _ => Err(error),
    });
    compiled.map_err(|_| (span, "it is too large".into()))
}
