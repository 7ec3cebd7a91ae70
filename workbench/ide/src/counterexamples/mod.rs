//! Counterexamples for LR conflicts, drawn and tried on the parser, for `vgram check` and the language server alike.

mod json;
mod notation;
mod wording;

use std::cell::LazyCell;
use std::collections::BTreeMap;

use vgram_analysis::counterexamples::{self, Cause, Derivation, Explanation};
use vgram_analysis::{Analysis, Budget, Diagnostic};
use vgram_generate::draw_sentence;
use vgram_generate::layout::{self, Sketch};
use vgram_parsers::Parser;

use crate::pipeline::{ChosenObjects, ParseRequest};

const MAX_ITEMS_PER_PICTURE: usize = 200_000;

/// Examples are kept by the index of their diagnostic.
pub type Examples = BTreeMap<usize, Example>;

pub struct Example {
    pub explanation: Explanation,
    /// There is an entry for each of [`Example::sentences`].
    pub pictures: Vec<Option<Picture>>,
}

pub struct Picture {
    pub sketch: Sketch,
    /// The number of its trees, unless it was not parsed to the end.
    pub trees: Option<u64>,
}

impl Example {
    /// The derivations whose sentences are reported: the first alone if both are trees of one.
    fn sentences(&self) -> &[Derivation] {
        &self.explanation.derivations[..if self.is_ambiguous() { 1 } else { 2 }]
    }

    fn is_ambiguous(&self) -> bool {
        self.explanation.cause == Cause::Ambiguity { confirmed: true }
    }

    /// A picture that the grammar was seen to accept.
    pub fn accepted_picture(&self) -> Option<&Sketch> {
        let mut pictures = self.pictures.iter().flatten();
        pictures.find(|picture| picture.trees.is_some_and(|trees| trees > 0)).map(|picture| &picture.sketch)
    }
}

/// Reports examples until the budget ends. A later one for the same diagnostic replaces the earlier.
pub fn explain(analysis: &Analysis, budget: &Budget, mut found: impl FnMut(usize, Example)) {
    let grammar = analysis.resolved();
    let parser = LazyCell::new(|| analysis.grammar().map(Parser::new));
    let request = ParseRequest { max_items: Some(MAX_ITEMS_PER_PICTURE), ..ParseRequest::default() };
    let options = request.to_options(None, ChosenObjects::default(), budget);
    let picture = |derivation: &Derivation| {
        let (sketch, trees) = draw_sentence(grammar, derivation, parser.as_ref(), &options)?;
        Some(Picture { sketch, trees })
    };
    let confirm = |derivations: &[Derivation; 2]| {
        let Some(parser) = parser.as_ref() else { return false };
        let is_shown = picture(&derivations[0]).and_then(|picture| picture.trees).is_some_and(|trees| trees > 1);
        if is_shown || layout::has_drawable_links(grammar, &derivations[0].sentence()) {
            return is_shown;
        }
        let mut rules = derivations.iter().flat_map(|derivation| &derivation.nodes).filter_map(|node| node.rule);
        grammar.fringes.is_empty() && grammar.cover_edges.is_none() && !rules.any(|rule| parser.may_block(rule))
    };
    let report = |index: usize, explanation: Explanation| {
        let mut example = Example { explanation, pictures: Vec::new() };
        example.pictures = example.sentences().iter().map(picture).collect();
        found(index, example);
    };
    // Running out of time is the usual end, and what was found by then stands.
    counterexamples::explain(grammar, analysis.diagnostics(), budget, confirm, report).ok();
}

/// The grammar's diagnostics, each with its example in words if it has one.
pub fn explained<'a>(analysis: &'a Analysis, examples: &'a Examples) -> impl Iterator<Item = Diagnostic> + 'a {
    analysis.diagnostics().iter().cloned().enumerate().map(|(index, mut diagnostic)| {
        if let Some(example) = examples.get(&index) {
            example.annotate(analysis, &mut diagnostic);
        }
        diagnostic
    })
}
