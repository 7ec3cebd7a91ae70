//! Lays terminals out as a picture in which given relations hold. Only a parse can tell whether the grammar accepts
//! that picture.

mod cells;
mod looks;
mod sketch;
pub mod solver;
mod vocabulary;

use std::collections::{BTreeSet, HashMap};

use vgram_analysis::Grammar;
use vgram_analysis::counterexamples::Word;
use vgram_analysis::ir::{Link, Relation, RelationId, RelationKind, SymbolId};
use vgram_pictures::Rect;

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

#[derive(Clone, Default, PartialEq)]
struct Object {
    kind: String,
    text: Option<String>,
    props: Props,
    /// The column and the row of the object.
    cell: [usize; 2],
    /// The box that the solver has given it in place of a cell.
    bounds: Option<Rect>,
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

/// An object for each leaf, placed on a grid and joined as the ties say.
pub fn draw_tied(vocabulary: &mut Vocabulary, leaves: &[Leaf], ties: &[Tie]) -> Result<Sketch, Undrawable> {
    let mut seen = BTreeSet::new();
    let (placing, joining): (Vec<Tie>, Vec<Tie>) = ties
        .iter()
        .filter(|&tie| seen.insert(tie))
        .partition(|tie| vocabulary.grammar.relations[tie.relation].is_direction());
    let cells = cells::place(leaves.len(), &placing).ok_or(Undrawable::Layout)?;
    let objects = Vec::from_iter(
        objects(vocabulary, leaves)?.into_iter().zip(cells).map(|(object, cell)| Object { cell, ..object }),
    );
    Ok(Sketch::new(&objects, &edges(vocabulary, &joining)?, !placing.is_empty()))
}

/// An object for each leaf, in rows like the words of a page. Unlike [`draw_tied`], this makes neighbours of objects that
/// nothing ties.
pub fn draw_packed(vocabulary: &mut Vocabulary, leaves: &[Leaf]) -> Result<Sketch, Undrawable> {
    const OBJECTS_PER_ROW: usize = 10;

    let mut objects: Vec<Object> = objects(vocabulary, leaves)?;
    for (index, object) in objects.iter_mut().enumerate() {
        object.cell = [index % OBJECTS_PER_ROW, index / OBJECTS_PER_ROW];
    }
    Ok(Sketch::new(&objects, &[], false))
}

/// Gives objects that have no place yet.
fn objects(vocabulary: &mut Vocabulary, leaves: &[Leaf]) -> Result<Vec<Object>, Undrawable> {
    let objects = leaves.iter().map(|Leaf { terminal, word }| match word {
        Some(word) if vocabulary.fits(*terminal, word) => Ok(Object { kind: word.clone(), ..Object::default() }),
        _ => {
            let Look { kind, text, props } = vocabulary.look(*terminal);
            Ok(Object {
                kind: kind.ok_or(Undrawable::Terminal(*terminal))?,
                text: word.clone().or(text),
                props,
                ..Object::default()
            })
        }
    });
    objects.collect()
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
