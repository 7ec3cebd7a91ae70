//! Builds every group that the rules can make, from the objects up, with no regard to a tree of the whole picture.
//!
//! That can take exponential time. So objects enter the chart one by one, those near the object in question first, and the
//! search ends between two of them once it has done a fixed amount of work.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;
use vgram_queries::values::Store;

use super::Inspector;
use crate::engines::{Chart, HeadFirstRules};
use crate::forest::NodeId;
use crate::outcome::ParseError;

const MAX_STEPS: usize = 100_000;

/// What the session's forest holds.
pub(super) struct Groups {
    /// The symbol under which all rules were tried. With none, every rule was.
    top: Option<SymbolId>,
    /// The nodes of each symbol. Those that attempts add later are not among them.
    pub by_symbol: FxHashMap<SymbolId, Vec<NodeId>>,
    /// How many objects have been searched, if that is not all of them.
    pub searched_objects: Option<usize>,
    centre: Option<ObjectId>,
}

impl Inspector<'_> {
    /// Fills the session's forest with the groups under a symbol, unless it has them already.
    pub(super) fn find_groups(&mut self, top: Option<SymbolId>, centre: Option<ObjectId>) -> Result<(), ParseError> {
        let serves = |known: &Groups| known.top == top && (known.searched_objects.is_none() || known.centre == centre);
        if self.groups.as_ref().is_some_and(|known| serves(known) || self.search.session.plan.uses_unread) {
            return Ok(());
        }
        self.whole_parse()?;
        let core = self.search.session.grammar;
        let session = &mut self.search.session;
        session.rules.restart();
        let mut searched_objects: Option<usize> = None;
        match &mut self.parse {
            // What `nearest unread` finds depends on what was read before, so only a parse from the start has the groups.
            Some(parse) if session.plan.uses_unread => session.rules.forest = std::mem::take(&mut parse.forest),
            _ => {
                let table = top.map_or_else(|| HeadFirstRules::new(core), |top| HeadFirstRules::under(core, top));
                let is_for_tree = top.is_none_or(|top| core.symbols_under(core.start)[top]);
                let is_found = top.is_some_and(|top| core.found_symbols.iter().any(|found| found.symbol == top));
                session.rules.checker.may_strand_edges = self.parser.searcher.is_greedy || is_found || !is_for_tree;
                let mut chart = Chart::new(&table);
                let steps_before: usize = session.meter().work.steps;
                for (count, object) in nearest_first(&session.rules.checker.eval.store, centre).into_iter().enumerate()
                {
                    if session.meter().work.steps - steps_before > MAX_STEPS {
                        searched_objects = Some(count);
                        break;
                    }
                    chart.add(session, object)?;
                }
            }
        }
        let forest = &session.rules.forest;
        let mut by_symbol: FxHashMap<SymbolId, Vec<NodeId>> = FxHashMap::default();
        forest.nodes().for_each(|node| by_symbol.entry(forest.symbol(node)).or_default().push(node));
        self.groups = Some(Groups { top, by_symbol, searched_objects, centre });
        Ok(())
    }
}

/// Orders the objects by their distance from one: along edges, then in the drawing, and then in the file.
fn nearest_first(store: &Store, centre: Option<ObjectId>) -> Vec<ObjectId> {
    let mut objects: Vec<ObjectId> = store.scene.objects.clone();
    let Some(centre) = centre else { return objects };
    let mut hops: FxHashMap<ObjectId, usize> = FxHashMap::from_iter([(centre, 0)]);
    let mut queue: VecDeque<(ObjectId, usize)> = VecDeque::from([(centre, 0)]);
    while let Some((object, count)) = queue.pop_front() {
        let edges = store.scene.edges_at(object).iter().map(|edge| store.scene.picture.edges()[edge.index()]);
        for neighbour in edges.flat_map(|edge| [edge.from, edge.to]) {
            hops.entry(neighbour).or_insert_with(|| {
                queue.push_back((neighbour, count + 1));
                count + 1
            });
        }
    }
    objects.sort_by_cached_key(|&object| {
        let gap: u64 = store.extent_of(centre).distance_rank(store.extent_of(object));
        (hops.get(&object).copied().unwrap_or(usize::MAX), gap, object.index().abs_diff(centre.index()))
    });
    objects
}
