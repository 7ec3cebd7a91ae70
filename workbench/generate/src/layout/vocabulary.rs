//! The kinds and labels that stand for a grammar's terminals and edge relations, each found once.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};

use vgram_analysis::Grammar;
use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::ir::{Pattern, RegexId, RelationId, RelationKind, SymbolId, examples, witness};

use super::looks::{self, Look, Props};

pub struct Vocabulary<'g> {
    pub(super) grammar: &'g Grammar,
    kinds: HashMap<SymbolId, Look>,
    labels: HashMap<Vec<RelationId>, Option<(String, Props)>>,
    matches: HashMap<(SymbolId, RegexId), Option<String>>,
    mentioned: OnceCell<Vec<Look>>,
    words: HashMap<SymbolId, Vec<String>>,
}

impl<'g> Vocabulary<'g> {
    pub fn new(grammar: &'g Grammar) -> Vocabulary<'g> {
        let (kinds, labels, matches, mentioned, words) = Default::default();
        Vocabulary { grammar, kinds, labels, matches, mentioned, words }
    }

    pub fn fits(&self, terminal: SymbolId, kind: &str) -> bool {
        kinds(self.grammar, terminal).is_some_and(|kinds| kinds.fits(kind)) && !self.grammar.ignored_kinds.fits(kind)
    }

    pub(super) fn look(&mut self, terminal: SymbolId) -> Look {
        let grammar = self.grammar;
        let found = self.kinds.entry(terminal).or_insert_with(|| {
            let rivals = grammar.symbols.indices().filter(|&id| id != terminal).filter_map(|id| kinds(grammar, id));
            let mut look = Look::default();
            if let Some(condition) = grammar.selections.terminals.get(&terminal) {
                look.meet(grammar, condition);
                look.kind.get_or_insert_with(|| grammar.symbols[terminal].name.clone());
            } else {
                look.kind = kinds(grammar, terminal)
                    .and_then(|own| witness(&[own], &grammar.ignored_kinds, &rivals.collect::<Vec<_>>()));
            }
            look
        });
        found.clone()
    }

    pub(super) fn mentioned(&self) -> &[Look] {
        self.mentioned.get_or_init(|| looks::mentioned(self.grammar))
    }

    /// Lists some kinds that are the terminal's alone.
    pub fn words(&mut self, terminal: SymbolId) -> &[String] {
        if !self.words.contains_key(&terminal) {
            let (grammar, mentioned) = (self.grammar, self.mentioned().iter().filter_map(|look| look.kind.clone()));
            let is_own =
                |word: &String| grammar.symbols.indices().all(|symbol| self.fits(symbol, word) == (symbol == terminal));
            let words = kinds(grammar, terminal).into_iter().flat_map(examples).chain(mentioned);
            let words: BTreeSet<String> = words
                .filter(|word| !word.is_empty() && !word.contains(|it: char| it.is_whitespace() || it.is_control()))
                .filter(is_own)
                .collect();
            self.words.insert(terminal, words.into_iter().collect());
        }
        &self.words[&terminal]
    }

    /// The label and the props of an edge along which all these relations hold.
    pub fn label(&mut self, relations: &[RelationId]) -> Option<(String, Props)> {
        let grammar = self.grammar;
        let found = self.labels.entry(relations.to_vec()).or_insert_with(|| {
            let (conditions, mut look) = (&grammar.selections.relations, Look::default());
            relations.iter().filter_map(|id| conditions.get(id)).for_each(|condition| look.meet(grammar, condition));
            let by_label = relations.iter().filter(|&id| !conditions.contains_key(id));
            let mut wanted: Vec<&Pattern> = by_label.map(|&id| labels(grammar, id)).collect::<Option<_>>()?;
            let wished = look
                .kind
                .or(wanted.is_empty().then(String::new))
                .map(|label| Pattern { literals: vec![label], regexes: Vec::new() });
            wanted.extend(&wished);
            let rivals = grammar.relations.indices().filter(|id| !relations.contains(id));
            let rivals: Vec<&Pattern> = rivals.filter_map(|id| labels(grammar, id)).collect();
            Some((witness(&wanted, &grammar.ignored_labels, &rivals)?, look.props))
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
