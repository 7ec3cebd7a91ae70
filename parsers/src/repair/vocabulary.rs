//! The kinds and labels that a repair may use: those of the picture, and then those that the grammar names.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use vgram_analysis::Budget;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{self, Collection, Expr, ExprKind, Pattern, RelationKind};
use vgram_pictures::{ObjectId, Picture};

use crate::Parser;

const MAX_KINDS: usize = 96;
const MAX_LABELS: usize = 12;
/// The words in a list of the grammar belong together, as `yes` and `no` do, only if it has no more than this many.
const MAX_COMPANIONS: usize = 4;

/// The strangeness of the first word of a pattern, if the picture does not have it.
const STRANGENESS_OF_A_NEW_WORD: f64 = 1.0;
/// People keep to one word for a thing, so a word is this much stranger if the picture has another of its pattern.
const STRANGENESS_OF_A_SYNONYM: f64 = 2.0;
/// The picture's habits charge a companion for never having been used, and this makes up for that.
const STRANGENESS_OF_A_COMPANION: f64 = -3.0;

/// A kind or a label.
pub(super) struct Word {
    pub text: String,
    /// What it costs to use, in bits. This is 0 for a word that the picture has, and the higher, the later its pattern
    /// names it.
    pub strangeness: f64,
}

/// The words for the repairs of one picture, the least strange first.
pub(super) struct Vocabulary {
    pub kinds: Vec<Word>,
    /// There are none if the grammar reads no edges.
    pub labels: Vec<Word>,
    /// Every label of the picture, however rare, since an edge keeps its label when it is moved.
    drawn_labels: FxHashSet<String>,
}

impl Vocabulary {
    pub fn new(parser: &Parser, picture: &Picture, budget: &Budget) -> Vocabulary {
        let grammar: &CoreGrammar = parser.grammar.core();
        let visible: Vec<ObjectId> = parser.visible_objects(picture, budget);
        let drawn_kinds = visible.iter().map(|&object| picture.object(object).kind());
        let kind_patterns = grammar.symbols.iter().filter_map(|symbol| symbol.kinds.as_ref());
        Vocabulary {
            kinds: choose_words(drawn_kinds, kind_patterns, &grammar.ignored_kinds, MAX_KINDS),
            labels: if parser.reads_own_edges() { choose_labels(grammar, picture) } else { Vec::new() },
            drawn_labels: picture.edges().iter().map(|edge| picture.label(edge.label).to_owned()).collect(),
        }
    }

    /// Gives the vocabulary's own copy of a label, which outlives the pictures that are tried.
    pub fn lasting_label(&self, text: &str) -> Option<&str> {
        if let Some(drawn) = self.drawn_labels.get(text) {
            return Some(drawn);
        }
        self.labels.iter().map(|word| word.text.as_str()).find(|&label| label == text)
    }
}

impl Parser<'_> {
    /// Whether a picture's edges can matter to the grammar, and to each layer that may read the picture before it.
    #[doc(hidden)]
    pub fn reads_edges(&self) -> bool {
        for layer in &self.layers {
            if layer.condition.is_none() || !layer.parser.reads_edges() {
                return layer.parser.reads_edges();
            }
        }
        self.reads_own_edges()
    }

    /// Whether the edges of the picture that its own rules read can matter to it.
    fn reads_own_edges(&self) -> bool {
        let grammar: &CoreGrammar = self.grammar.core();
        let has_relation = grammar.relations.iter().any(|relation| matches!(relation.kind, RelationKind::Edge(_)));
        let asks_for_edges =
            |expr: &Expr| expr.any(&mut |part| matches!(part.kind, ExprKind::Everything(Collection::Edges)));
        // A grammar with a tree needs a relation to join anything by an edge.
        grammar.covers_edges || has_relation || !grammar.has_start() && self.grammar.expressions().any(asks_for_edges)
    }
}

fn choose_labels(grammar: &CoreGrammar, picture: &Picture) -> Vec<Word> {
    // An edge with no label is never strange.
    let drawn = picture.edges().iter().map(|edge| picture.label(edge.label)).chain([""]);
    let patterns = grammar.relations.iter().filter_map(|relation| match &relation.kind {
        RelationKind::Edge(pattern) => Some(pattern),
        _ => None,
    });
    let mut labels: Vec<Word> = choose_words(drawn, patterns, &grammar.ignored_labels, MAX_LABELS);
    labels.extend(companions(grammar, &labels));
    labels
}

/// Gives up to `limit` words that the grammar does not ignore: the commonest that are drawn, then examples of the patterns.
fn choose_words<'a>(
    drawn: impl Iterator<Item = &'a str>,
    patterns: impl Iterator<Item = &'a Pattern>,
    ignored: &Pattern,
    limit: usize,
) -> Vec<Word> {
    let mut counts: IndexMap<&str, usize> = IndexMap::new();
    for text in drawn {
        *counts.entry(text).or_default() += 1;
    }
    counts.sort_by(|_, one, _, other| other.cmp(one));

    // A third of the places are kept for the grammar's words.
    let mut strangeness_of: IndexMap<String, f64> = IndexMap::new();
    for &text in counts.keys().take(limit * 2 / 3) {
        strangeness_of.insert(text.to_owned(), 0.0);
    }
    for pattern in patterns {
        let is_drawn = counts.keys().any(|text| pattern.fits(text));
        for Word { text, strangeness } in examples_of(pattern, is_drawn) {
            let lowest: &mut f64 = strangeness_of.entry(text).or_insert(strangeness);
            *lowest = lowest.min(strangeness);
        }
    }
    strangeness_of.retain(|text, _| !ignored.fits(text));
    strangeness_of.sort_by(|_, one, _, other| one.total_cmp(other));
    strangeness_of.into_iter().take(limit).map(|(text, strangeness)| Word { text, strangeness }).collect()
}

/// The words that a pattern offers: its literals, then made-up matches. `is_drawn` tells whether the picture has a match.
fn examples_of(pattern: &Pattern, is_drawn: bool) -> Vec<Word> {
    let base_strangeness: f64 =
        if is_drawn { STRANGENESS_OF_A_NEW_WORD + STRANGENESS_OF_A_SYNONYM } else { STRANGENESS_OF_A_NEW_WORD };
    // A pattern that takes even a question mark takes anything, so its made-up words add nothing to the picture's own.
    let keeps_to_literals = is_drawn && pattern.fits("?");
    let mut words: Vec<Word> = Vec::new();
    for (index, text) in ir::examples(pattern).enumerate() {
        if keeps_to_literals && index >= pattern.literals.len() {
            break;
        }
        words.push(Word { text, strangeness: base_strangeness + (1.0 + index as f64).log2() });
    }
    words
}

/// Gives the words that stand in a short list of the grammar beside one of the picture's labels, as `no` may beside
/// `yes`. They take the case of that label.
fn companions(grammar: &CoreGrammar, labels: &[Word]) -> Vec<Word> {
    let lists: Vec<Vec<&str>> = short_lists_of_words(grammar);
    let is_label = |word: &str| labels.iter().any(|label| label.text.to_lowercase() == word);
    let mut companions: Vec<Word> = Vec::new();
    for label in labels {
        let is_drawn = label.strangeness == 0.0 && !label.text.is_empty();
        if !is_drawn {
            continue;
        }
        let lowercase: String = label.text.to_lowercase();
        let own_lists: Vec<&Vec<&str>> = lists.iter().filter(|list| list.contains(&lowercase.as_str())).collect();
        // A word may be in the lists of several languages. If one of them is complete, nothing is missing.
        if own_lists.iter().any(|list| list.iter().all(|word| is_label(word))) {
            continue;
        }
        let Some(&first_list) = own_lists.first() else { continue };
        for word in first_list {
            if !is_label(word) {
                companions.push(Word { text: in_case_of(&label.text, word), strangeness: STRANGENESS_OF_A_COMPANION });
            }
        }
    }
    companions
}

/// The lists in the grammar's expressions that hold a few strings and nothing else.
fn short_lists_of_words(grammar: &CoreGrammar) -> Vec<Vec<&str>> {
    let as_word = |item: &Expr| match item.kind {
        ExprKind::Text(id) => Some(grammar.texts[id].as_str()),
        _ => None,
    };
    let mut lists: Vec<Vec<&str>> = Vec::new();
    for expr in grammar.expressions() {
        expr.walk(&mut |subexpression| {
            if let ExprKind::List(items) = &subexpression.kind
                && (2..=MAX_COMPANIONS).contains(&items.len())
                && let Some(words) = items.iter().map(as_word).collect()
            {
                lists.push(words);
            }
        });
    }
    lists
}

/// Writes a lower-case word as `model` is written: in lower case, capitalised, or in capitals.
fn in_case_of(model: &str, word: &str) -> String {
    if !model.starts_with(char::is_uppercase) {
        return word.to_owned();
    }
    if !model.chars().any(char::is_lowercase) {
        return word.to_uppercase();
    }
    let initial_length: usize = word.chars().next().map_or(0, char::len_utf8);
    word[..initial_length].to_uppercase() + &word[initial_length..]
}
