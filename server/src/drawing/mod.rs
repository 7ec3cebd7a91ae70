//! Lays terminals out as a picture in which given relations hold. Only a parse can tell whether the grammar accepts
//! that picture.

mod cells;
mod formats;
mod witness;

use std::collections::BTreeSet;

use vgram_analysis::Grammar;
use vgram_analysis::examples::Word;
use vgram_analysis::grammar::{Link, Pattern, RelationId, RelationKind, SymbolId, SymbolKind};
use witness::witness;

pub use formats::Drawing;

/// A relation that is to hold between two objects, which are told by their indices.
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

struct Edge {
    /// The ids of two objects, which count from 1.
    ends: [usize; 2],
    label: String,
}

/// Whether the relation is built in or an edge.
pub fn is_drawable(grammar: &Grammar, relation: RelationId) -> bool {
    is_built_in(relation) || labels(grammar, relation).is_some()
}

pub fn has_drawable_links(grammar: &Grammar, sentence: &[Word]) -> bool {
    sentence.iter().filter_map(|word| word.link).all(|link| is_drawable(grammar, link.relation))
}

/// A chain's sentence as a picture.
pub fn draw(grammar: &Grammar, sentence: &[Word]) -> Option<Drawing> {
    let terminals: Vec<SymbolId> = sentence.iter().map(|word| word.terminal).collect();
    let ties = (1..sentence.len()).map(|index| Some(Tie::new(sentence[index].link?, [index - 1, index])));
    draw_tied(grammar, &terminals, &ties.collect::<Option<Vec<Tie>>>()?).ok()
}

/// An object for each terminal, placed and joined as the ties say.
pub fn draw_tied(grammar: &Grammar, terminals: &[SymbolId], ties: &[Tie]) -> Result<Drawing, Undrawable> {
    let kinds = terminals.iter().map(|&terminal| kind(grammar, terminal).ok_or(Undrawable::Terminal(terminal)));
    let kinds: Vec<String> = kinds.collect::<Result<_, _>>()?;
    let mut seen = BTreeSet::new();
    let (placing, joining): (Vec<Tie>, Vec<Tie>) =
        ties.iter().filter(|&tie| seen.insert(tie)).partition(|tie| is_built_in(tie.relation));
    let edges = joining.iter().map(|&Tie { relation, ends }| {
        label(grammar, relation)
            .map(|label| Edge { ends: ends.map(|index| index + 1), label })
            .ok_or(Undrawable::Relation(relation))
    });
    let edges: Vec<Edge> = edges.collect::<Result<_, _>>()?;
    let cells = cells::place(terminals.len(), &placing).ok_or(Undrawable::Layout)?;
    Ok(Drawing::new(&kinds, &cells, &edges, !placing.is_empty()))
}

fn is_built_in(relation: RelationId) -> bool {
    [RelationId::RIGHT, RelationId::DOWN].contains(&relation)
}

fn labels(grammar: &Grammar, relation: RelationId) -> Option<&Pattern> {
    if let RelationKind::Edge(pattern) = &grammar.relations[relation].kind { Some(pattern) } else { None }
}

fn label(grammar: &Grammar, relation: RelationId) -> Option<String> {
    let others = grammar.relations.indices().filter(|&id| id != relation);
    let rivals: Vec<&Pattern> = others.filter_map(|id| labels(grammar, id)).collect();
    witness(labels(grammar, relation)?, &grammar.ignored_labels, &rivals)
}

fn kind(grammar: &Grammar, terminal: SymbolId) -> Option<String> {
    let pattern = |id: SymbolId| match &grammar.symbols[id].kind {
        SymbolKind::Terminal { kinds, .. } => Some(kinds),
        _ => None,
    };
    let rivals: Vec<&Pattern> = grammar.symbols.indices().filter(|&id| id != terminal).filter_map(pattern).collect();
    witness(pattern(terminal)?, &grammar.ignored_kinds, &rivals)
}
