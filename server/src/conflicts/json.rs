//! An example as JSON.

use serde_json::{Value, json};
use vgram_analysis::Grammar;
use vgram_analysis::examples::{Cause, Derivation, Node};

use super::{Example, Picture};

impl Example {
    pub fn to_json(&self, grammar: &Grammar) -> Value {
        let names = |derivation: &Derivation| -> Value {
            derivation.sentence().iter().map(|word| grammar.symbols[word.terminal].name.as_str()).collect()
        };
        let node = |node: &Node| {
            json!({
                "symbol": grammar.symbols[node.symbol].name,
                "depth": node.depth,
                "rule": node.rule.map(|rule| rule.number()),
                "link": node.link.map(|link| grammar.link_name(link)),
            })
        };
        let derivation = |derivation: &Derivation| json!({"dot": derivation.dot, "nodes": derivation.nodes.iter().map(node).collect::<Value>()});
        let picture = |Picture { drawing, trees }: &Picture| json!({"format": drawing.format.name(), "text": drawing.text, "accepted": trees.map(|trees| trees > 0)});
        json!({
            "ambiguous": self.is_ambiguous(),
            "sentences": self.sentences().iter().map(names).collect::<Value>(),
            "cause": match self.explanation.cause {
                Cause::Ambiguity { confirmed: true } => "ambiguity",
                Cause::Ambiguity { confirmed: false } => "two_derivations",
                Cause::MergedStates(_) => "merged_states",
                Cause::Lookahead { .. } => "lookahead",
                Cause::Directions => "directions",
                Cause::ForgottenLinks => "forgotten_links",
            },
            "pictures": self.pictures.iter().map(|each| each.as_ref().map(picture)).collect::<Value>(),
            "derivations": self.explanation.derivations.iter().map(derivation).collect::<Value>(),
        })
    }
}
