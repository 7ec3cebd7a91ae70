//! Lays terminals out as a picture in which given relations hold. Only a parse can tell whether the grammar accepts
//! that picture.

mod cells;
mod looks;
mod sketch;
mod vocabulary;

use std::collections::{BTreeSet, HashMap};

use vgram_analysis::Grammar;
use vgram_analysis::counterexamples::Word;
use vgram_analysis::ir::{Link, Relation, RelationId, RelationKind, SymbolId};

use self::looks::{Look, Props};

pub use sketch::Sketch;
pub use vocabulary::Vocabulary;

/// An object to draw.
pub struct Leaf {
    pub terminal: SymbolId,
    /// Its kind if that fits the terminal, and else its text.
    pub word: Option<String>,
}

/// A relation that is to hold between two leaves, which are told by their indices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tie {
    pub relation: RelationId,
    pub ends: [usize; 2],
}

impl Tie {
    pub fn new(link: Link, [a, b]: [usize; 2]) -> Tie {
        Tie { relation: link.relation, ends: if link.inverted { [b, a] } else { [a, b] } }
    }
}

/// Why there is no picture.
pub enum Undrawable {
    /// No kind was found that fits this terminal and is not ignored.
    Terminal(SymbolId),
    /// No label was found for this relation, or it is neither built in nor an edge.
    Relation(RelationId),
    /// The built-in relations contradict each other.
    Layout,
}

struct Object {
    kind: String,
    text: Option<String>,
    props: Props,
    /// The column and the row of the object.
    cell: [usize; 2],
}

struct Edge {
    /// The ids of two objects, which count from 1.
    ends: [usize; 2],
    label: String,
    props: Props,
    relations: Vec<RelationId>,
}

/// Whether the relation is built in or an edge.
pub fn is_drawable(relation: &Relation) -> bool {
    relation.is_direction() || matches!(relation.kind, RelationKind::Edge(_))
}

pub fn has_drawable_links(grammar: &Grammar, sentence: &[Word]) -> bool {
    sentence.iter().filter_map(|word| word.link).all(|link| is_drawable(&grammar.relations[link.relation]))
}

/// A chain's sentence as a picture.
pub fn draw(grammar: &Grammar, sentence: &[Word]) -> Option<Sketch> {
    let leaves: Vec<Leaf> = sentence.iter().map(|word| Leaf { terminal: word.terminal, word: None }).collect();
    let ties = (1..sentence.len()).map(|index| Some(Tie::new(sentence[index].link?, [index - 1, index])));
    draw_tied(&mut Vocabulary::new(grammar), &leaves, &ties.collect::<Option<Vec<Tie>>>()?).ok()
}

/// An object for each leaf, placed and joined as the ties say.
pub fn draw_tied(vocabulary: &mut Vocabulary, leaves: &[Leaf], ties: &[Tie]) -> Result<Sketch, Undrawable> {
    let mut seen = BTreeSet::new();
    let (placing, joining): (Vec<Tie>, Vec<Tie>) = ties
        .iter()
        .filter(|&tie| seen.insert(tie))
        .partition(|tie| vocabulary.grammar.relations[tie.relation].is_direction());
    let cells = cells::place(leaves.len(), &placing).ok_or(Undrawable::Layout)?;
    let objects = leaves.iter().zip(cells).map(|(Leaf { terminal, word }, cell)| match word {
        Some(word) if vocabulary.fits(*terminal, word) => {
            Ok(Object { kind: word.clone(), text: None, props: Props::new(), cell })
        }
        _ => {
            let Look { kind, text, props } = vocabulary.look(*terminal);
            Ok(Object { kind: kind.ok_or(Undrawable::Terminal(*terminal))?, text: word.clone().or(text), props, cell })
        }
    });
    let objects: Vec<Object> = objects.collect::<Result<_, _>>()?;
    Ok(Sketch::new(&objects, &edges(vocabulary, &joining)?, !placing.is_empty()))
}

/// Ties between the same two objects share an edge if one label fits them all.
fn edges(vocabulary: &mut Vocabulary, ties: &[Tie]) -> Result<Vec<Edge>, Undrawable> {
    let (mut edges, mut between) = (Vec::<Edge>::new(), HashMap::<[usize; 2], Vec<usize>>::new());
    for &Tie { relation, ends } in ties {
        let parallel = between.entry(ends).or_default();
        let shared = parallel.iter().find_map(|&index| {
            let relations = [&edges[index].relations[..], &[relation]].concat();
            Some((index, vocabulary.label(&relations)?, relations))
        });
        if let Some((index, (label, props), relations)) = shared {
            edges[index] = Edge { label, props, relations, ..edges[index] };
        } else {
            let (label, props) = vocabulary.label(&[relation]).ok_or(Undrawable::Relation(relation))?;
            parallel.push(edges.len());
            edges.push(Edge { ends: ends.map(|index| index + 1), label, props, relations: vec![relation] });
        }
    }
    edges.sort_by_key(|edge| edge.ends);
    Ok(edges)
}
