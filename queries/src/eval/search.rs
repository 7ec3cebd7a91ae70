//! Runs a [`Search`]: it chooses the access path that gives the fewest candidates this time, and goes through them.
//!
//! How many candidates a path gives is known only by trying it. So the paths are tried in turn with a limit, and the
//! limit is raised until one keeps within it. That costs a constant factor more than the best path alone.

use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_pictures::ObjectId;

use super::Evaluator;
use super::joins::{Bucket, BucketKey, JoinKey};
use super::loops::{Exit, Flow};
use super::regions::{RegionKey, RegionSearch};
use crate::form::{Access, Search};
use crate::indexes::{JoinIndex, Position, RegionIndex};
use crate::values::{Items, ListId, Value};

/// Up to this many candidates are quicker to test than to narrow down further.
pub(super) const FEW: usize = 16;
/// Among up to this many items, searching one region is quicker than trying a union of several.
const MODERATE: usize = 128;
/// The factor by which the limit on candidates is raised.
const LIMIT_GROWTH: usize = 4;
/// A list is indexed once it has been searched this often. Many are made for a single use.
const SCANS_BEFORE_INDEXING: u8 = 2;

/// The order in which the reader of a search needs its items.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Listed,
    Any,
}

/// The items that are searched.
pub(super) enum Source {
    /// The objects that are not ignored.
    Objects,
    List {
        list: ListId,
        items: Items,
    },
}

/// Tells the sources apart, in the keys of their indexes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SourceKey {
    Objects,
    List(ListId),
}

pub(super) type Positions = SmallVec<[Position; 8]>;

/// Some items of a source, in ascending order and without repeats.
pub(super) struct Candidates {
    pub positions: Positions,
    /// Whether they are all known to meet the condition.
    pub are_exact: bool,
}

/// The way that has been chosen for one search.
pub(super) enum Route<'s> {
    Candidates(Candidates),
    /// The items with one key, which may be too many to copy.
    Bucket(Bucket),
    Region(Box<RegionSearch<'s>>),
    /// Every item has to be tested.
    Scan,
}

#[derive(Default)]
pub(super) struct SearchIndexes {
    pub joins: FxHashMap<JoinKey, Rc<JoinIndex>>,
    /// What is left of each large bucket after the late filters.
    pub filtered_buckets: FxHashMap<BucketKey, Rc<JoinIndex>>,
    /// What has been spent so far to put off building the index of each join.
    pub ticks_on_late_premises: FxHashMap<JoinKey, usize>,
    pub regions: FxHashMap<RegionKey, Rc<RegionIndex>>,
    /// How often each long list has been gone through without an index.
    scan_counts: FxHashMap<ListId, u8>,
}

impl Source {
    pub fn key(&self) -> SourceKey {
        match self {
            Source::Objects => SourceKey::Objects,
            Source::List { list, .. } => SourceKey::List(*list),
        }
    }
}

impl Candidates {
    pub fn none() -> Candidates {
        Candidates { positions: Positions::new(), are_exact: true }
    }

    /// Takes positions in any order.
    pub fn sorted(mut positions: Positions, are_exact: bool) -> Candidates {
        if positions.len() > 1 {
            positions.sort_unstable();
            positions.dedup();
        }
        Candidates { positions, are_exact }
    }
}

impl Evaluator<'_> {
    /// Tells whether a loop should use its search, and not simply test every item.
    #[inline]
    pub(super) fn is_worth_searching(&mut self, source: &Source) -> bool {
        self.item_count(source) > FEW && self.may_index(source)
    }

    #[inline(never)]
    fn may_index(&mut self, source: &Source) -> bool {
        // An index holds for the picture alone, and a tape should record every comparison that is made.
        if self.scope.graph.has_filled_props() || self.store.tape.is_some() {
            return false;
        }
        let Source::List { list, .. } = source else { return true };
        let scan_count = self.searches.scan_counts.entry(*list).or_default();
        if *scan_count == SCANS_BEFORE_INDEXING {
            return true;
        }
        *scan_count += 1;
        false
    }

    /// Visits every item of the source that meets the search's condition, and perhaps others.
    #[inline(never)]
    pub(super) fn search(
        &mut self,
        search: &Search,
        source: &Source,
        order: Order,
        visit: &mut dyn FnMut(&mut Self, Value) -> Flow,
    ) -> Flow {
        let route = self.choose_route(search, source);
        self.follow_route(route, source, order, visit)
    }

    pub(super) fn follow_route(
        &mut self,
        route: Route,
        source: &Source,
        order: Order,
        mut visit: &mut dyn FnMut(&mut Self, Value) -> Flow,
    ) -> Flow {
        match route {
            Route::Candidates(candidates) => self.visit_positions(&candidates.positions, source, visit),
            Route::Bucket(bucket) => self.visit_positions(bucket.positions(), source, visit),
            Route::Region(region) if order == Order::Any => {
                self.visit_region(&region, &mut |this, position| visit(this, this.item_at(source, position)))
            }
            Route::Region(region) => match self.candidates_in_region(&region, usize::MAX) {
                Some(candidates) => self.visit_positions(&candidates.positions, source, visit),
                None => ControlFlow::Break(Exit::Failed),
            },
            Route::Scan => self.visit_all(source, &mut visit),
        }
    }

    #[inline(always)]
    pub(super) fn visit_all(&mut self, source: &Source, visit: &mut impl FnMut(&mut Self, Value) -> Flow) -> Flow {
        for place in 0..self.item_count(source) {
            self.tick()?;
            let item = match source {
                Source::Objects => Value::object(self.store.scene.objects[place]),
                Source::List { items, .. } => self.store.lists.get(items, place),
            };
            visit(self, item)?;
        }
        ControlFlow::Continue(())
    }

    fn visit_positions(
        &mut self,
        positions: &[Position],
        source: &Source,
        visit: &mut dyn FnMut(&mut Self, Value) -> Flow,
    ) -> Flow {
        for &position in positions {
            self.tick()?;
            visit(self, self.item_at(source, position))?;
        }
        ControlFlow::Continue(())
    }

    pub(super) fn choose_route<'s>(&mut self, search: &'s Search, source: &Source) -> Route<'s> {
        if self.item_count(source) <= MODERATE
            && search.accesses.iter().any(Access::is_costly)
            && let Some(region) = self.region_search(search, source, None)
        {
            return Route::Region(Box::new(region));
        }
        if let Some(candidates) = self.candidates_by_access(search, source, FEW) {
            return Route::Candidates(candidates);
        }
        let fallback = self.fallback_route(search, source);
        // A join on equal keys is already part of the fallback.
        if search.accesses.iter().all(|access| access.as_equality().is_some()) {
            return fallback;
        }
        let mut limit = FEW;
        while limit < self.item_count(source) {
            if let Some(candidates) = self.candidates_of_route(&fallback, source, limit) {
                return Route::Candidates(candidates);
            }
            limit *= LIMIT_GROWTH;
            if let Some(candidates) = self.candidates_by_access(search, source, limit) {
                return Route::Candidates(candidates);
            }
        }
        fallback
    }

    /// Gives the candidates of the first access that has no more than `limit`, or none at all if a premise fails.
    fn candidates_by_access(&mut self, search: &Search, source: &Source, limit: usize) -> Option<Candidates> {
        if !search.premises.is_empty() && !self.are_all_true(&search.premises) {
            return Some(Candidates::none());
        }
        for access in &search.accesses {
            let found = match access {
                Access::Join(join) => self.candidates_by_join(search, join, source, limit),
                Access::Union(branches) => self.candidates_by_union(branches, source, limit),
            };
            if let Some(mut candidates) = found {
                candidates.are_exact = candidates.are_exact && search.is_exact || candidates.positions.is_empty();
                return Some(candidates);
            }
        }
        if self.are_all_true(&search.late_premises) { None } else { Some(Candidates::none()) }
    }

    fn candidates_by_union(&mut self, branches: &[Search], source: &Source, limit: usize) -> Option<Candidates> {
        let mut positions = Positions::new();
        let mut are_exact = true;
        for branch in branches {
            let found = match self.candidates_by_access(branch, source, limit) {
                Some(found) => found,
                None => {
                    let fallback = self.fallback_route(branch, source);
                    self.candidates_of_route(&fallback, source, limit)?
                }
            };
            are_exact &= found.are_exact;
            positions.extend_from_slice(&found.positions);
        }
        Some(Candidates::sorted(positions, are_exact))
    }

    /// Gives the way to go if no access has few candidates. It takes the items with the right key, or else all, and if
    /// the condition confines their coordinates it searches an R-tree of just those.
    fn fallback_route<'s>(&mut self, search: &'s Search, source: &Source) -> Route<'s> {
        let bucket: Option<Bucket> = match search.accesses.iter().find_map(Access::as_equality) {
            Some(join) => match self.filtered_bucket(search, join, source) {
                Some(bucket) => Some(bucket),
                None => return Route::Candidates(Candidates::none()),
            },
            None => None,
        };
        match (self.region_search(search, source, bucket.as_ref()), bucket) {
            (Some(region), _) => Route::Region(Box::new(region)),
            (None, Some(bucket)) => Route::Bucket(bucket),
            (None, None) => Route::Scan,
        }
    }

    /// Lists the candidates on a route, unless they are more than `limit`.
    fn candidates_of_route(&mut self, route: &Route, source: &Source, limit: usize) -> Option<Candidates> {
        let positions: &[Position] = match route {
            Route::Region(region) => return self.candidates_in_region(region, limit),
            Route::Scan if self.item_count(source) > limit => return None,
            Route::Scan => &self.all_positions(source),
            Route::Candidates(candidates) => &candidates.positions,
            Route::Bucket(bucket) => bucket.positions(),
        };
        let are_exact = positions.is_empty();
        (positions.len() <= limit).then(|| Candidates { positions: Positions::from_slice(positions), are_exact })
    }

    #[inline]
    pub(super) fn item_count(&self, source: &Source) -> usize {
        match source {
            Source::Objects => self.store.scene.objects.len(),
            Source::List { items, .. } => items.len(),
        }
    }

    #[inline]
    pub(super) fn item_at(&self, source: &Source, position: Position) -> Value {
        match source {
            Source::Objects => Value::object(ObjectId::new(position as usize)),
            Source::List { items, .. } => self.store.lists.get(items, position as usize),
        }
    }

    pub(super) fn all_positions(&self, source: &Source) -> Vec<Position> {
        match source {
            Source::Objects => self.store.scene.objects.iter().map(|object| object.index() as Position).collect(),
            Source::List { items, .. } => (0..items.len() as Position).collect(),
        }
    }

    /// Spends a tick, and ends the iterations if the budget has ended.
    #[inline(always)]
    pub(super) fn tick(&mut self) -> Flow {
        if self.store.meter.tick().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(Exit::Failed) }
    }
}
