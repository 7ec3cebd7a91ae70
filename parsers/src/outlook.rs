//! Whether a group can become part of a whole tree, judged by what stands next to it.
//!
//! Without this, a search from the middle of a sequence builds every sub-sequence.

use smallvec::SmallVec;
use vgram_analysis::grammar::{RelationKind, SymbolId};
use vgram_analysis::lr::Direction;
use vgram_pictures::{EdgeId, ObjectId};

use crate::cover::Cover;
use crate::eval::{Cell, Value};
use crate::plan::{Ports, Surroundings};
use crate::session::Session;

impl<'a> Session<'a> {
    /// Of the group whose rule has just been evaluated.
    pub fn has_outlook(&mut self, symbol: SymbolId, cover: Cover, used_edges: Cover) -> bool {
        let neighbourhoods = self.plan.neighbourhoods(self.grammar);
        let exposed = neighbourhoods.of_symbol[symbol].iter().filter_map(|(name, surroundings)| {
            let slot = self.plan.deciding[symbol].iter().position(|deciding| deciding == name)?;
            let Cell::Atom(Value::Object(object)) = self.frozen[slot] else { return None };
            Some((object, surroundings))
        });
        let exposed: SmallVec<[(ObjectId, &'a Surroundings); 4]> = exposed.collect();
        let counts_edges = self.grammar.cover_edges.is_some() && neighbourhoods.knows_edge_uses;
        exposed.iter().all(|&(object, surroundings)| {
            let edges = if counts_edges { self.eval.scene.edges_at(object).len() } else { 0 };
            self.has_needed_neighbour(object, surroundings, cover)
                && (0..edges).all(|index| {
                    let edge = self.eval.scene.edges_at(object)[index];
                    let mut roles = exposed.iter().filter(|(other, _)| *other == object);
                    self.edge_covers.contains(used_edges, edge.index())
                        || roles.any(|(_, role)| self.can_use(edge, object, &role.possible))
                })
        })
    }

    fn has_needed_neighbour(&mut self, object: ObjectId, surroundings: &Surroundings, cover: Cover) -> bool {
        let mut ends = [Direction::Forward, Direction::Reverse].into_iter().zip(surroundings.may_be_end);
        surroundings.may_be_alone
            || surroundings.needed.iter().any(|(&link, terminals)| {
                let neighbours = self.eval.related_unread(link, object, cover);
                neighbours.into_iter().any(|neighbour| {
                    self.eval.scene.terminals(neighbour).iter().any(|terminal| terminals.contains(terminal.index()))
                })
            })
            || ends.any(|(direction, may_be_end)| may_be_end && self.possible_firsts(direction)[object.index()])
    }

    fn can_use(&mut self, edge: EdgeId, object: ObjectId, ports: &Ports) -> bool {
        ports.iter().any(|(&link, terminals)| {
            let is_edge = matches!(self.grammar.relations[link.relation].kind, RelationKind::Edge(_));
            let far = if is_edge { self.eval.end_of_edge(edge, link, object) } else { None };
            far.is_some_and(|far| {
                self.eval.scene.terminals(far).iter().any(|terminal| terminals.contains(terminal.index()))
            })
        })
    }

    /// Marks the objects with which a chain read in this direction can begin.
    ///
    /// One that no link reaches has to be first. If every object can be reached, any may be.
    pub fn possible_firsts(&mut self, direction: Direction) -> &[bool] {
        if self.firsts[direction as usize].is_empty() {
            let mut marks: Vec<bool> = vec![false; self.eval.scene.picture.object_count()];
            for &link in &self.plan.links {
                self.eval
                    .mark_reachable(if direction == Direction::Forward { link } else { link.inverse() }, &mut marks);
            }
            if !self.objects().iter().all(|object| marks[object.index()]) {
                marks.iter_mut().for_each(|mark| *mark = !*mark);
            }
            self.firsts[direction as usize] = marks;
        }
        &self.firsts[direction as usize]
    }
}
