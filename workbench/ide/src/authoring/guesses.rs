//! Names in text that did not parse, told by their spelling and their neighbours.

use std::collections::HashMap;

use vgram_analysis::Span;
use vgram_analysis::names::Target;
use vgram_syntax::ast::{ClauseKind, StatementKind};
use vgram_syntax::lexer::TokenKind;

use super::source::{Name, Source};

impl Source<'_> {
    /// Keeps navigation and colours alive in the statement or clause that is being typed.
    pub(super) fn guess_names(&mut self) {
        let broken = self.broken_spans();
        if broken.is_empty() {
            return;
        }
        let grammar = self.grammar;
        let symbols = grammar.symbols.iter_enumerated().rev();
        let symbols: HashMap<String, Target> = symbols.map(|(id, each)| (each.written(), Target::Symbol(id))).collect();
        let relations = grammar.relations.iter_enumerated().map(|(id, each)| (&*each.name, Target::Relation(id)));
        let functions = grammar.functions.iter_enumerated().map(|(id, each)| (&*each.name, Target::Function(id)));
        let values: HashMap<&str, Target> = relations.chain(functions).collect();
        let attributes: HashMap<&str, Target> =
            grammar.attributes.iter_enumerated().map(|(id, name)| (name.as_str(), Target::Attribute(id))).collect();
        let mut guesses = Vec::new();
        for index in broken.iter().flat_map(|span| self.token_from(span.start)..self.token_from(span.end)) {
            let word = self.spelling(index);
            let next = self.kind_at(index + 1);
            let label = || {
                let rule = self.rule_at(self.tokens[index].span.start)?;
                let element = grammar.rules[rule].elements.iter().position(|each| each.label.as_deref() == Some(word));
                Some(Target::Label(rule, element?))
            };
            let target = match (self.kind_before(index), next) {
                _ if !self.tokens[index].kind.is_name() || self.name_of(index).is_some() => None,
                (Some(TokenKind::Dot), _) => attributes.get(word).copied(),
                (_, Some(TokenKind::OpenParen))
                | (Some(TokenKind::Less | TokenKind::Tilde), Some(TokenKind::Greater)) => values.get(word).copied(),
                _ => label().or_else(|| symbols.get(word).or(values.get(word)).copied()),
            };
            let is_declared = next == Some(TokenKind::Arrow);
            guesses.extend(target.map(|target| Name { is_guess: true, ..self.name(index, target, is_declared) }));
        }
        self.names.extend(guesses);
        self.names.sort_by_key(|name| name.token);
    }

    /// The statements and clauses that did not parse.
    pub(super) fn broken_spans(&self) -> Vec<Span> {
        let mut spans = Vec::new();
        for statement in self.statements() {
            spans.extend(matches!(statement.kind, StatementKind::Broken { .. }).then_some(statement.span));
            let clauses = statement.blocks().flat_map(|block| &block.clauses);
            spans.extend(clauses.filter(|each| matches!(each.kind, ClauseKind::Broken { .. })).map(|each| each.span));
        }
        spans
    }
}
