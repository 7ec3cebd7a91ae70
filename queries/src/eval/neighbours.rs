//! Searches for the objects that a computed relation leads to from one object.
//!
//! A `nearest` relation is answered by branch and bound. The nodes of the R-tree are entered in the order of the least
//! keys that could lie under them, and one that cannot beat the best keys so far is skipped.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use smallvec::SmallVec;
use vgram_analysis::ir::{Callee, Link};
use vgram_pictures::ObjectId;

use super::Evaluator;
use super::loops::{Exit, Flow};
use super::nodes::Operands;
use super::regions::RegionSearch;
use super::search::{Order, Route, Source};
use crate::cover::Cover;
use crate::form::Slot;
use crate::indexes::{BoundSieve, Child, KeyBounds, Objects, Position, RegionIndex, RegionNode};
use crate::planner::{ComputedRelation, RelationPlan};
use crate::values::{Value, View, operators};

/// Which of the objects that meet a relation's condition are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    All,
    /// Any one object but the origin will do.
    AnyOther,
    /// The nearest are wanted, leaving aside the origin and the objects of this cover.
    NearestOutside(Cover),
    /// The nearest are wanted, and the origin may be one of them.
    NearestOfAll,
}

/// The state of one search.
struct NeighbourSearch<'r> {
    relation: &'r ComputedRelation,
    sought: Slot,
    origin: ObjectId,
    wanted: Wanted,
    found: Objects,
    /// The keys of the objects in `found`.
    best_keys: Operands,
}

/// A node of the R-tree that is still to be entered.
struct PendingNode<'t> {
    node: &'t RegionNode,
    least_keys: KeyBounds,
}

impl NeighbourSearch<'_> {
    fn wants_nearest(&self) -> bool {
        matches!(self.wanted, Wanted::NearestOutside(_) | Wanted::NearestOfAll)
    }
}

impl Evaluator<'_> {
    /// Gives the wanted neighbours in file order. A relation that is not computed has none.
    pub(super) fn search_neighbours(&mut self, link: Link, origin: ObjectId, wanted: Wanted) -> Objects {
        let RelationPlan::Computed(relation) = &self.program.relations[link.relation] else { return Objects::new() };
        let mut state = NeighbourSearch {
            relation,
            sought: ComputedRelation::sought_slot(link.inverted),
            origin,
            wanted,
            found: Objects::new(),
            best_keys: Operands::new(),
        };
        self.charged_to(Callee::Relation(link.relation), |this| {
            this.on_picture_alone(|this| {
                this.in_frame(relation.frame_size, &[Value::object(origin); 2], |this| {
                    let _ = this.fill_neighbours(&mut state, link.inverted);
                })
            })
        });
        if state.found.len() > 1 {
            state.found.sort_unstable();
        }
        state.found
    }

    fn fill_neighbours(&mut self, state: &mut NeighbourSearch, inverted: bool) -> Flow {
        let Some(search) = state.relation.search(inverted) else { return ControlFlow::Continue(()) };
        match self.choose_route(search, &Source::Objects) {
            Route::Candidates(candidates) if candidates.are_exact && state.wanted == Wanted::All => {
                state.found.extend(candidates.positions.iter().map(|&position| object_at(position)));
                ControlFlow::Continue(())
            }
            Route::Region(region) if state.wants_nearest() => self.branch_and_bound(state, &region),
            route => self.follow_route(route, &Source::Objects, Order::Any, &mut |this, candidate| {
                candidate.as_object().map_or(ControlFlow::Continue(()), |object| this.consider(state, object))
            }),
        }
    }

    fn branch_and_bound(&mut self, state: &mut NeighbourSearch, region: &RegionSearch) -> Flow {
        for position in region.items_outside_tree() {
            self.tick()?;
            self.consider(state, object_at(position))?;
        }
        match &region.sieve {
            Some(sieve) => self.descend(state, &region.index, region.index.root(), sieve),
            None => ControlFlow::Continue(()),
        }
    }

    /// This recurses only as deep as the R-tree, which is balanced.
    fn descend(
        &mut self,
        state: &mut NeighbourSearch,
        index: &RegionIndex,
        node: &RegionNode,
        sieve: &BoundSieve,
    ) -> Flow {
        let mut pending: SmallVec<[PendingNode; 8]> = SmallVec::new();
        for (child, boxes) in index.children(node) {
            if !sieve.admits(&boxes) {
                continue;
            }
            self.tick()?;
            match child {
                Child::Item(position) => self.consider(state, object_at(position))?,
                Child::Node(inner) => pending.push(PendingNode { node: inner, least_keys: sieve.least_keys(&boxes) }),
            }
        }
        // No bound is NaN, so this is a total order.
        pending.sort_by(|one, other| one.least_keys.partial_cmp(&other.least_keys).unwrap_or(Ordering::Equal));
        for PendingNode { node, least_keys } in pending {
            let least_keys: Operands = least_keys.into_iter().map(Value::number).collect();
            if state.found.is_empty() || self.order_keys(&least_keys, &state.best_keys).is_le() {
                self.descend(state, index, node, sieve)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Tests one candidate, and keeps it if it is wanted.
    fn consider(&mut self, state: &mut NeighbourSearch, candidate: ObjectId) -> Flow {
        let is_left_aside = match state.wanted {
            Wanted::All | Wanted::NearestOfAll => false,
            Wanted::AnyOther => candidate == state.origin,
            Wanted::NearestOutside(cover) => {
                candidate == state.origin || self.store.covers.contains(cover, candidate.index())
            }
        };
        self.set_variable(state.sought, Value::object(candidate));
        if is_left_aside || !self.is_true(&state.relation.condition) {
            return ControlFlow::Continue(());
        }
        if state.wants_nearest() {
            self.keep_if_nearest(state, candidate);
            return ControlFlow::Continue(());
        }
        state.found.push(candidate);
        if state.wanted == Wanted::AnyOther { ControlFlow::Break(Exit::Satisfied) } else { ControlFlow::Continue(()) }
    }

    fn keep_if_nearest(&mut self, state: &mut NeighbourSearch, candidate: ObjectId) {
        let keys = self.operands(&state.relation.keys);
        if !keys.iter().all(|&key| is_comparable(key)) {
            return;
        }
        let order = if state.found.is_empty() { Ordering::Less } else { self.order_keys(&keys, &state.best_keys) };
        if order.is_lt() {
            state.found.clear();
            state.best_keys = keys;
        }
        if order.is_le() {
            state.found.push(candidate);
        }
    }

    fn order_keys(&mut self, one: &[Value], other: &[Value]) -> Ordering {
        let mut orders = one.iter().zip(other).map(|(&one, &other)| operators::order(&mut self.store, one, other));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
}

fn object_at(position: Position) -> ObjectId {
    ObjectId::new(position as usize)
}

/// An object whose key is unset or NaN is nobody's nearest.
fn is_comparable(key: Value) -> bool {
    match key.view() {
        View::Number(number) => !number.is_nan(),
        View::Text(_) | View::Bool(_) | View::Term(_) => true,
        _ => false,
    }
}
