//! Builds and searches R-trees.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::Evaluator;
use super::joins::{Bucket, BucketKey};
use super::loops::{Exit, Flow};
use super::search::{Candidates, Positions, Source, SourceKey};
use crate::form::{Coordinates, Node, Region, Search, Sieve, SiteId};
use crate::indexes::{BoundSieve, Child, Interval, Placement, Position, RegionIndex, RegionNode};
use crate::values::{Extent, Value, View};

/// Up to this many items are quicker to test than a sieve is to make.
const VERY_FEW: usize = 4;

/// Says which items an R-tree holds, and where it places them. All searches by boxes share one.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct RegionKey {
    source: SourceKey,
    /// The bucket, if it holds only the items of one.
    bucket: Option<BucketKey>,
    /// The site of its measures, if it does not go by boxes.
    measures: Option<SiteId>,
}

/// An R-tree, with what one search requires of its items.
pub(super) struct RegionSearch<'s> {
    pub index: Rc<RegionIndex>,
    /// There is none if no item in the tree can meet the condition.
    pub sieve: Option<BoundSieve<'s>>,
    needs_coordinates: bool,
}

impl RegionSearch<'_> {
    /// The items that are not in the tree, and have to be tested all the same.
    pub fn items_outside_tree(&self) -> impl Iterator<Item = Position> {
        let unplaced: &[Position] = if self.needs_coordinates { &[] } else { &self.index.unplaced };
        self.index.irregular.iter().chain(unplaced).copied()
    }
}

impl Evaluator<'_> {
    /// Prepares to search the first region that suits the items of a source, or of one of its buckets.
    pub(super) fn region_search<'s>(
        &mut self,
        search: &'s Search,
        source: &Source,
        bucket: Option<&Bucket>,
    ) -> Option<RegionSearch<'s>> {
        if bucket.map_or_else(|| self.item_count(source), |bucket| bucket.positions().len()) <= VERY_FEW {
            return None;
        }
        search.regions.iter().find_map(|region| {
            let index = self.region_index(search, region, source, bucket);
            if !index.is_of_use() {
                return None;
            }
            // An equation could still give coordinates to an item that has none.
            self.scope.graph.read_unsettled |= !index.unplaced.is_empty();
            let needs_coordinates = region.sieve.needs_coordinates;
            Some(RegionSearch { index, sieve: self.bind_sieve(&region.sieve), needs_coordinates })
        })
    }

    /// Evaluates the known parts of a sieve. Gives nothing if they rule out every box.
    pub(super) fn bind_sieve<'s>(&mut self, sieve: &'s Sieve) -> Option<BoundSieve<'s>> {
        let mut bound = BoundSieve::new(sieve);
        for window in &sieve.windows {
            let number = self.concrete(&window.bound).as_number()?;
            if !bound.add_window(window.field, window.operator, number) {
                return None;
            }
        }
        for operand in &sieve.operands {
            let value = self.concrete(&operand.node);
            let is_true = value == Value::TRUE;
            bound.add_operand(if operand.is_condition {
                Interval::of_truth(is_true)
            } else {
                Interval::of_number(value)
            });
        }
        Some(bound)
    }

    /// Lists the items that a region does not rule out, unless they are more than `limit` or the budget ends.
    pub(super) fn candidates_in_region(&mut self, region: &RegionSearch, limit: usize) -> Option<Candidates> {
        let mut positions = Positions::new();
        let flow = self.visit_region(region, &mut |_, position| {
            positions.push(position);
            if positions.len() > limit { ControlFlow::Break(Exit::Satisfied) } else { ControlFlow::Continue(()) }
        });
        flow.is_continue().then(|| Candidates::sorted(positions, false))
    }

    /// Visits the items that a region does not rule out, in no particular order.
    pub(super) fn visit_region(
        &mut self,
        region: &RegionSearch,
        visit: &mut dyn FnMut(&mut Self, Position) -> Flow,
    ) -> Flow {
        for position in region.items_outside_tree() {
            self.tick()?;
            visit(self, position)?;
        }
        match &region.sieve {
            Some(sieve) => self.visit_node(&region.index, region.index.root(), sieve, visit),
            None => ControlFlow::Continue(()),
        }
    }

    /// This recurses only as deep as the R-tree, which is balanced.
    fn visit_node(
        &mut self,
        index: &RegionIndex,
        node: &RegionNode,
        sieve: &BoundSieve,
        visit: &mut dyn FnMut(&mut Self, Position) -> Flow,
    ) -> Flow {
        for (child, boxes) in index.children(node) {
            if !sieve.admits(&boxes) {
                continue;
            }
            self.tick()?;
            match child {
                Child::Item(position) => visit(self, position)?,
                Child::Node(inner) => self.visit_node(index, inner, sieve, visit)?,
            }
        }
        ControlFlow::Continue(())
    }

    fn region_index(
        &mut self,
        search: &Search,
        region: &Region,
        source: &Source,
        bucket: Option<&Bucket>,
    ) -> Rc<RegionIndex> {
        let measures: Option<SiteId> = match region.coordinates {
            Coordinates::Box => None,
            Coordinates::Measures { site, .. } => Some(site),
        };
        let key = RegionKey { source: source.key(), bucket: bucket.map(|bucket| bucket.key), measures };
        if let Some(known) = self.searches.regions.get(&key) {
            return Rc::clone(known);
        }
        let mut positions = bucket.map_or_else(|| self.all_positions(source), |bucket| bucket.positions().to_vec());
        if self.store.meter.reserve_bytes(positions.len() * RegionIndex::BYTES_PER_ITEM).is_err() {
            positions.clear();
        }
        let index = Rc::new(RegionIndex::new(&positions, |position| {
            let item = self.item_at(source, position);
            match &region.coordinates {
                Coordinates::Box => self.place_by_box(item),
                Coordinates::Measures { measures, .. } => {
                    self.set_variable(search.variable, item);
                    self.place_by_measures(measures)
                }
            }
        }));
        self.searches.regions.insert(key, Rc::clone(&index));
        index
    }

    fn place_by_box(&mut self, item: Value) -> Placement {
        let extent: Extent = match item.view() {
            View::Object(object) => self.store.extent_of(object),
            View::Edge(edge) => self.store.extent_of_edge(edge),
            // Only the record of a group has a box. Any other may have fields of the same names, with any values.
            _ if item.is_record() => match self.store.footprint_of(item) {
                Some(footprint) => footprint.extent,
                None => return Placement::Irregular,
            },
            _ => Extent::NONE,
        };
        if extent.is_none() { Placement::Nowhere } else { Placement::At(extent) }
    }

    fn place_by_measures(&mut self, measures: &[Node]) -> Placement {
        if self.store.meter.tick().is_err() {
            return Placement::Nowhere;
        }
        let x = self.concrete(&measures[0]);
        let y = measures.get(1).map_or(x, |measure| self.concrete(measure));
        match (x.as_number(), y.as_number()) {
            (Some(x), Some(y)) if !x.is_nan() && !y.is_nan() => Placement::At(Extent::point(x, y)),
            _ if !x.is_set() && !y.is_set() => Placement::Nowhere,
            _ => Placement::Irregular,
        }
    }

    /// Evaluates a node, and takes a term of the tape at its present value.
    #[inline]
    pub(super) fn concrete(&mut self, node: &Node) -> Value {
        let value = self.evaluate(node);
        self.store.concrete(value)
    }
}
