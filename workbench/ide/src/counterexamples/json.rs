//! An example as JSON.

use vgram_analysis::Grammar;
use vgram_analysis::counterexamples::{Cause, Derivation, Node};
use vgram_render::schema::grammar as schema;

use super::{Example, Picture};

impl Example {
    pub fn to_json<'a>(&'a self, grammar: &'a Grammar) -> schema::Counterexample<'a> {
        let names = |derivation: &Derivation| {
            derivation.sentence().iter().map(|word| grammar.symbols[word.terminal].name.as_str()).collect()
        };
        let node = |node: &Node| schema::CounterexampleNode {
            symbol: &grammar.symbols[node.symbol].name,
            depth: node.depth,
            rule: node.rule.map(|rule| rule.number()),
            link: node.link.map(|link| grammar.link_name(link)),
        };
        let derivation = |derivation: &Derivation| schema::CounterexampleDerivation {
            dot: derivation.dot,
            nodes: derivation.nodes.iter().map(node).collect(),
        };
        let picture = |Picture { sketch, trees }: &'a Picture| schema::CounterexamplePicture {
            format: sketch.format.name(),
            text: &sketch.text,
            accepted: trees.map(|trees| trees > 0),
        };
        schema::Counterexample {
            ambiguous: self.is_ambiguous(),
            sentences: self.sentences().iter().map(names).collect(),
            cause: match self.explanation.cause {
                Cause::Ambiguity { confirmed: true } => "ambiguity",
                Cause::Ambiguity { confirmed: false } => "two_derivations",
                Cause::MergedStates(_) => "merged_states",
                Cause::Lookahead { .. } => "lookahead",
                Cause::Directions => "directions",
                Cause::ForgottenLinks => "forgotten_links",
            },
            pictures: self.pictures.iter().map(|each| each.as_ref().map(picture)).collect(),
            derivations: self.explanation.derivations.iter().map(derivation).collect(),
        }
    }
}
