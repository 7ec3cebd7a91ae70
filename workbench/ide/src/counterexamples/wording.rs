//! An example, its cause and the remedy, in words.

use std::collections::BTreeSet;

use vgram_analysis::counterexamples::Cause;
use vgram_analysis::ir::{Method, Origin, RuleId};
use vgram_analysis::{Analysis, Code, Diagnostic, Span};
use vgram_parsers::Parser;

use super::{Example, notation};

impl Example {
    /// The statement that asks for a table without this conflict.
    pub fn stronger_table(&self) -> Option<&'static str> {
        let Cause::MergedStates(method) = self.explanation.cause else { return None };
        Some(if method == Method::Lalr { "table lalr;" } else { "table lr1;" })
    }

    /// Adds the example, its cause and the remedy to the notes of its conflict.
    pub fn annotate(&self, analysis: &Analysis, diagnostic: &mut Diagnostic) {
        let grammar = analysis.resolved();
        let derivations = &self.explanation.derivations;
        let is_one_sentence = matches!(self.explanation.cause, Cause::Ambiguity { .. });
        let mut notes: Vec<String> = Vec::new();
        for (index, derivation) in derivations.iter().enumerate() {
            if index == 0 || !is_one_sentence {
                notes.push(format!("example: {}", notation::sentence(grammar, derivation)));
            }
            let verb = if derivation.item.is_complete(grammar.core()) { "ending" } else { "going on with" };
            let action = derivation
                .item
                .rule
                .map_or("accepting".to_owned(), |rule| format!("{verb} rule {}", grammar.core().number(rule)));
            notes.push(format!("  by {action}: {}", notation::tree(grammar, derivation, &derivations[1 - index])));
            let shown = if is_one_sentence { (index == 1).then_some(0) } else { Some(index) };
            if let Some(picture) = shown.and_then(|index| self.pictures[index].as_ref()) {
                let remark = if picture.trees == Some(0) { ", which the grammar's conditions reject" } else { "" };
                let format = picture.sketch.format.name();
                let text = picture.sketch.text.replace('\n', "\n    ");
                notes.push(format!("  as a {format} picture{remark}:\n    {text}"));
            }
        }
        notes.push(format!("cause: {}", self.cause(analysis)));
        if diagnostic.code == Code::ReverseConflict {
            notes.push(self.reach(analysis));
        }
        diagnostic.notes.splice(0..0, notes);
        if self.explanation.cause == (Cause::Ambiguity { confirmed: false }) {
            for span in self.blocking_clauses(analysis) {
                *diagnostic = diagnostic.clone().with_label(span, "this could rule one tree out");
            }
        }
    }

    /// Whether a conflict of the reverse grammar troubles the forward one too.
    fn reach(&self, analysis: &Analysis) -> String {
        let codes = [Code::LrConflict, Code::PositionConflict];
        let is_forward_clean = codes.iter().all(|&code| analysis.level(code).is_some())
            && analysis.diagnostics().iter().all(|diagnostic| !codes.contains(&diagnostic.code));
        let reach = match self.explanation.cause {
            Cause::Ambiguity { .. } => "the sentence has both derivations when read forward too",
            _ if is_forward_clean => "this is in the reverse grammar only, so `lr` is not affected",
            _ => "this is in the reverse grammar; the forward table's conflicts are a separate matter",
        };
        format!("{reach}; `rendezvous` forks here as it reads backward")
    }

    fn cause(&self, analysis: &Analysis) -> String {
        let words = match self.explanation.cause {
            Cause::Ambiguity { confirmed: true } => {
                "the grammar is ambiguous: this example has two trees\nremedy: rewrite the rules so that one tree is left, or rank the trees with `cost`"
            }
            Cause::Ambiguity { .. } if analysis.grammar().is_none() => {
                "this sentence has two derivations, but it was not parsed, since the grammar has errors; a check or an equation could rule one tree out\nremedy: mend the errors first"
            }
            Cause::Ambiguity { .. } => {
                "this sentence has two derivations, but no picture was shown to have both trees; a check, an equation or the layout could rule one out\nremedy: if one does, allow the conflict; if not, rewrite the rules so that one tree is left"
            }
            Cause::MergedStates(_) => {
                let table = self.stronger_table().unwrap_or_default();
                return format!(
                    "the table has merged states that a stronger one keeps apart\nremedy: `{table}` would do"
                );
            }
            Cause::Lookahead { was_complete: true } => {
                "too little lookahead: the next object does not tell the two apart\nremedy: let the rules share their common part, so that the choice comes later"
            }
            Cause::Lookahead { .. } => {
                "too little lookahead, as far as the search went: it found no sentence with two trees, but there may be one\nremedy: let the rules share their common part, so that the choice comes later"
            }
            Cause::Directions => {
                "there are two directions to look in for the next object\nremedy: let an earlier terminal decide the direction"
            }
            Cause::ForgottenLinks => {
                "the rules were reached by different links, which a state does not remember\nremedy: begin them with different terminals"
            }
        };
        words.to_owned()
    }

    fn blocking_clauses(&self, analysis: &Analysis) -> Vec<Span> {
        let Some(grammar) = analysis.grammar() else { return Vec::new() };
        let parser = Parser::new(grammar);
        let nodes = self.explanation.derivations.iter().flat_map(|derivation| &derivation.nodes);
        let rules: BTreeSet<RuleId> =
            nodes.filter_map(|node| node.rule).filter(|&rule| parser.may_block(rule)).collect();
        let spans = rules.into_iter().filter_map(|rule| {
            let rule = &grammar.rules[rule];
            let equations = rule.equations.iter().filter(|equation| equation.origin == Origin::Written);
            rule.checks
                .iter()
                .chain(&rule.costs)
                .map(|clause| clause.span)
                .chain(equations.map(|each| each.span))
                .next()
        });
        spans.collect()
    }
}
