//! The kinds and labels that stand for a grammar's terminals and edge relations, each found once.

use std::collections::HashMap;

use vgram_analysis::Grammar;
use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::ir::{Pattern, RegexId, RelationId, RelationKind, SymbolId};

use super::witness::witness;

pub struct Vocabulary<'g> {
    grammar: &'g Grammar,
    kinds: HashMap<SymbolId, Option<String>>,
    labels: HashMap<Vec<RelationId>, Option<String>>,
    matches: HashMap<(SymbolId, RegexId), Option<String>>,
}

impl<'g> Vocabulary<'g> {
    pub fn new(grammar: &'g Grammar) -> Vocabulary<'g> {
        Vocabulary { grammar, kinds: HashMap::new(), labels: HashMap::new(), matches: HashMap::new() }
    }

    pub fn fits(&self, terminal: SymbolId, kind: &str) -> bool {
        kinds(self.grammar, terminal).is_some_and(|kinds| kinds.fits(kind)) && !self.grammar.ignored_kinds.fits(kind)
    }

    pub fn kind(&mut self, terminal: SymbolId) -> Option<String> {
        let grammar = self.grammar;
        let found = self.kinds.entry(terminal).or_insert_with(|| {
            let rivals = grammar.symbols.indices().filter(|&id| id != terminal).filter_map(|id| kinds(grammar, id));
            witness(&[kinds(grammar, terminal)?], &grammar.ignored_kinds, &rivals.collect::<Vec<_>>())
        });
        found.clone()
    }

    /// A label along which all these relations hold.
    pub fn label(&mut self, relations: &[RelationId]) -> Option<String> {
        let grammar = self.grammar;
        let found = self.labels.entry(relations.to_vec()).or_insert_with(|| {
            let wanted: Vec<&Pattern> = relations.iter().map(|&id| labels(grammar, id)).collect::<Option<_>>()?;
            let rivals = grammar.relations.indices().filter(|id| !relations.contains(id));
            witness(&wanted, &grammar.ignored_labels, &rivals.filter_map(|id| labels(grammar, id)).collect::<Vec<_>>())
        });
        found.clone()
    }

    /// A text that a regex matches: if possible, a kind of the terminal.
    pub fn word(&mut self, terminal: SymbolId, regex: RegexId) -> Option<String> {
        let grammar = self.grammar;
        let found = self.matches.entry((terminal, regex)).or_insert_with(|| {
            let pattern = Pattern { literals: Vec::new(), regexes: vec![grammar.regexes[regex].clone()] };
            let kind = witness(&[&pattern, kinds(grammar, terminal)?], &grammar.ignored_kinds, &[]);
            kind.or_else(|| witness(&[&pattern], &Pattern::default(), &[]))
        });
        found.clone()
    }
}

fn kinds(grammar: &Grammar, terminal: SymbolId) -> Option<&Pattern> {
    if let SymbolKind::Terminal { kinds, .. } = &grammar.symbols[terminal].kind { Some(kinds) } else { None }
}

fn labels(grammar: &Grammar, relation: RelationId) -> Option<&Pattern> {
    if let RelationKind::Edge(pattern) = &grammar.relations[relation].kind { Some(pattern) } else { None }
}
