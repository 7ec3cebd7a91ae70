//! Tells whether a group can become part of a whole tree, judged by what stands next to it.
//!
//! Without this, a search from the middle of a sequence builds every sub-sequence.

use smallvec::SmallVec;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{RelationKind, SymbolId};
use vgram_analysis::lr::Direction;
use vgram_pictures::{EdgeId, ObjectId};
use vgram_queries::cover::Cover;

use super::checker::Checker;
use crate::forest::{Forest, Part};
use crate::plan::{Ports, Surroundings};

/// For each direction, the objects with which a chain that is read that way can begin. Each list is made when it is
/// first needed.
#[derive(Default)]
pub(super) struct ChainEnds([Vec<bool>; 2]);

/// An object that a group holds in a deciding attribute, with what can stand next to that attribute.
struct Exposed<'p> {
    object: ObjectId,
    surroundings: &'p Surroundings,
}

impl ChainEnds {
    /// An object that no link reaches has to be first. If every object can be reached, any may be.
    pub fn possible_firsts(&mut self, checker: &mut Checker, direction: Direction) -> &[bool] {
        let marks = &mut self.0[direction as usize];
        if marks.is_empty() {
            marks.resize(checker.eval.store.scene.picture.object_count(), false);
            for &link in &checker.plan.links {
                let link = if direction == Direction::Forward { link } else { link.inverse() };
                checker.eval.mark_reachable(link, marks);
            }
            if !checker.eval.store.scene.objects.iter().all(|object| marks[object.index()]) {
                for mark in marks.iter_mut() {
                    *mark = !*mark;
                }
            }
        }
        marks
    }
}

/// Tells whether anything could take the group whose rule has just been evaluated.
pub(super) fn is_viable(
    checker: &mut Checker,
    ends: &mut ChainEnds,
    symbol: SymbolId,
    cover: Cover,
    used_edges: Cover,
) -> bool {
    if collects_set(checker, symbol) {
        return true;
    }
    let neighbourhoods = checker.plan.neighbourhoods();
    let mut exposed: SmallVec<[Exposed; 4]> = SmallVec::new();
    for (name, surroundings) in &neighbourhoods.of_symbol[symbol] {
        if let Some(slot) = checker.plan.deciding[symbol].iter().position(|deciding| deciding == name)
            && let Some(object) = checker.frozen[slot].as_object()
        {
            exposed.push(Exposed { object, surroundings });
        }
    }
    let counts_edges = checker.grammar.covers_edges && neighbourhoods.knows_edge_uses;
    exposed.iter().all(|&Exposed { object, surroundings }| {
        has_needed_neighbour(checker, ends, object, surroundings, cover)
            && (!counts_edges || can_use_all_edges(checker, object, &exposed, used_edges))
    })
}

/// Whether each edge at an object has been used, or could be by a rule above, through some attribute that holds the object.
fn can_use_all_edges(checker: &Checker, object: ObjectId, exposed: &[Exposed], used_edges: Cover) -> bool {
    checker.eval.store.scene.edges_at(object).iter().all(|&edge| {
        let mut roles = exposed.iter().filter(|role| role.object == object);
        checker.edge_covers.contains(used_edges, edge.index())
            || roles.any(|role| can_use(checker, edge, object, &role.surroundings.possible))
    })
}

/// Tells whether anything could take a rule's group, judged only by the objects that one element gives it to expose.
pub(super) fn may_be_viable(
    checker: &mut Checker,
    ends: &mut ChainEnds,
    forest: &Forest,
    rule: CoreRuleId,
    element: usize,
    part: Part,
) -> bool {
    let rule = &checker.grammar.rules[rule];
    collects_set(checker, rule.symbol)
        || checker.plan.neighbourhoods().of_symbol[rule.symbol].iter().all(|(name, surroundings)| {
            let source = rule.source_of(*name).filter(|source| source.element == element);
            let Some(object) = source.and_then(|source| checker.object_at(forest, part, source.attribute)) else {
                return true;
            };
            let cover = checker.cover_of(forest, part);
            has_needed_neighbour(checker, ends, object, surroundings, cover)
        })
}

/// Such a group is made again for each member, and looking round its objects each time would be quadratic.
fn collects_set(checker: &Checker, symbol: SymbolId) -> bool {
    checker.grammar.symbols[symbol].helper.as_ref().is_some_and(|helper| helper.collects_set)
}

fn has_needed_neighbour(
    checker: &mut Checker,
    ends: &mut ChainEnds,
    object: ObjectId,
    surroundings: &Surroundings,
    cover: Cover,
) -> bool {
    surroundings.may_be_alone
        || surroundings.needed.iter().any(|(&link, terminals)| {
            // A check can use an edge too, and that need not join neighbours of the chain.
            let is_edge = matches!(checker.grammar.relations[link.relation].kind, RelationKind::Edge(_));
            let neighbours = if is_edge { checker.eval.related(link, object) } else { checker.linked(link, object) };
            let store = &checker.eval.store;
            neighbours.into_iter().any(|neighbour| {
                !store.covers.contains(cover, neighbour.index()) && store.scene.fits_any(neighbour, terminals)
            })
        })
        || surroundings.may_be_first && ends.possible_firsts(checker, Direction::Forward)[object.index()]
        || surroundings.may_be_last && ends.possible_firsts(checker, Direction::Reverse)[object.index()]
}

fn can_use(checker: &Checker, edge: EdgeId, object: ObjectId, ports: &Ports) -> bool {
    let scene = &checker.eval.store.scene;
    ports.iter().any(|(&link, terminals)| {
        scene.far_end(edge, link, object).is_some_and(|far_end| scene.fits_any(far_end, terminals))
    })
}
