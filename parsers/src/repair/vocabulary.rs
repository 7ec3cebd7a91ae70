//! The kinds and labels that a repair may use: those of the picture, and then those that the grammar names.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use vgram_analysis::Budget;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{self, Expr, ExprKind, Pattern, RelationKind};
use vgram_pictures::Picture;

use crate::Parser;

const MAX_KINDS: usize = 96;
const MAX_LABELS: usize = 12;
const MAX_COMPANIONS: usize = 4;
/// This makes up for the picture never having used it.
const GAIN_OF_A_COMPANION: f64 = 3.0;

pub(super) struct Word {
    pub text: String,
    /// This is above 0 for a word that the picture does not have, and the higher, the later its pattern names it.
    pub strangeness: f64,
}

pub(super) struct Vocabulary {
    pub kinds: Vec<Word>,
    /// There are none if the grammar reads no edges.
    pub labels: Vec<Word>,
    /// Every label of the picture, which an edge keeps when it is moved.
    drawn: FxHashSet<String>,
}

impl Vocabulary {
    pub fn new(parser: &Parser, picture: &Picture, budget: &Budget) -> Vocabulary {
        let grammar = parser.grammar.core();
        let kinds = parser.visible_objects(picture, budget).into_iter().map(|object| picture.object(object).kind());
        let terminals = grammar.symbols.iter().filter_map(|symbol| symbol.kinds.as_ref());
        let relations = grammar.relations.iter().filter_map(|relation| match &relation.kind {
            RelationKind::Edge(labels) => Some(labels),
            _ => None,
        });
        let mut labels: Vec<Word> = Vec::new();
        if parser.reads_edges() {
            let drawn = picture.edges().iter().map(|edge| picture.label(edge.label));
            labels = words(drawn.chain([""]), relations, &grammar.ignored_labels, MAX_LABELS);
            labels.extend(companions(grammar, &labels));
        }
        Vocabulary {
            kinds: words(kinds, terminals, &grammar.ignored_kinds, MAX_KINDS),
            labels,
            drawn: picture.edges().iter().map(|edge| picture.label(edge.label).to_owned()).collect(),
        }
    }

    /// Gives a label for as long as the vocabulary lasts, which is longer than the pictures that are tried.
    pub fn label(&self, text: &str) -> Option<&str> {
        self.drawn
            .get(text)
            .or(self.labels.iter().map(|word| &word.text).find(|known| *known == text))
            .map(String::as_str)
    }
}

impl Parser<'_> {
    #[doc(hidden)]
    pub fn reads_edges(&self) -> bool {
        let grammar = self.grammar.core();
        grammar.covers_edges || grammar.relations.iter().any(|relation| matches!(relation.kind, RelationKind::Edge(_)))
    }
}

/// Gives the words that stand in a short list of the grammar beside one of the picture's labels, as `no` may beside
/// `yes`, if the picture has none of that word's lists in full. They take the case of that label.
fn companions(grammar: &CoreGrammar, labels: &[Word]) -> Vec<Word> {
    let mut lists: Vec<Vec<&str>> = Vec::new();
    for expr in grammar.expressions() {
        expr.walk(&mut |part| {
            let text =
                |item: &Expr| if let ExprKind::Text(id) = item.kind { Some(grammar.texts[id].as_str()) } else { None };
            if let ExprKind::List(items) = &part.kind
                && (2..=MAX_COMPANIONS).contains(&items.len())
            {
                lists.extend(items.iter().map(text).collect::<Option<Vec<&str>>>());
            }
        });
    }
    let is_known = |word: &str| labels.iter().any(|label| label.text.to_lowercase() == word);
    let mut found: Vec<Word> = Vec::new();
    for Word { text: label, .. } in labels.iter().filter(|label| label.strangeness == 0.0 && !label.text.is_empty()) {
        let own = Vec::from_iter(lists.iter().filter(|list| list.contains(&label.to_lowercase().as_str())));
        let first = own.first().filter(|_| !own.iter().any(|list| list.iter().all(|word| is_known(word))));
        let missing = first.into_iter().copied().flatten().filter(|word| !is_known(word));
        found.extend(missing.map(|word| Word { text: in_case_of(label, word), strangeness: -GAIN_OF_A_COMPANION }));
    }
    found
}

fn in_case_of(model: &str, word: &str) -> String {
    let first = word.chars().next().map_or(0, char::len_utf8);
    match model {
        _ if !model.starts_with(char::is_uppercase) => word.to_owned(),
        _ if model.chars().any(char::is_lowercase) => word[..first].to_uppercase() + &word[first..],
        _ => word.to_uppercase(),
    }
}

fn words<'a>(
    drawn: impl Iterator<Item = &'a str>,
    patterns: impl Iterator<Item = &'a Pattern>,
    ignored: &Pattern,
    limit: usize,
) -> Vec<Word> {
    let mut counts: IndexMap<&str, usize> = IndexMap::new();
    drawn.for_each(|text| *counts.entry(text).or_default() += 1);
    counts.sort_by(|_, one, _, other| other.cmp(one));
    let mut words: IndexMap<String, f64> =
        counts.keys().take(limit * 2 / 3).map(|&text| (text.to_owned(), 0.0)).collect();
    for pattern in patterns {
        // People keep to one word for a thing, so a second is less likely than a first.
        let is_known = counts.keys().any(|text| pattern.fits(text));
        for (place, text) in ir::examples(pattern)
            .enumerate()
            .filter(|(place, _)| !is_known || *place < pattern.literals.len() || !pattern.fits("?"))
        {
            let strangeness = 1.0 + f64::from(is_known) * 2.0 + (1.0 + place as f64).log2();
            words.entry(text).and_modify(|known| *known = known.min(strangeness)).or_insert(strangeness);
        }
    }
    words.retain(|text, _| !ignored.fits(text));
    words.sort_by(|_, one, _, other| one.total_cmp(other));
    words.into_iter().take(limit).map(|(text, strangeness)| Word { text, strangeness }).collect()
}
