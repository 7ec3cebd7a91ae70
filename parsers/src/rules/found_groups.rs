//! Picks the groups that `found` lists from a finished forest, and turns them into values.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::ir::{RuleId, SymbolId};
use vgram_queries::FoundGroups;
use vgram_queries::cover::Cover;
use vgram_queries::values::Value;

use super::{Applier, decorate};
use crate::forest::{Forest, NodeId, Part, Ranking};

/// The nodes of one symbol over one set of objects. They differ in their deciding attributes.
type Rivals = SmallVec<[NodeId; 1]>;

/// Keeps the groups of a symbol whose objects are no proper subset of another's.
pub(crate) fn keep_maximal(applier: &mut Applier, symbol: SymbolId) -> Result<(), Stop> {
    let forest: &Forest = &applier.forest;
    let mut by_cover: IndexMap<Cover, Rivals, FxBuildHasher> = IndexMap::default();
    for node in forest.nodes().filter(|&node| forest.symbol(node) == symbol) {
        by_cover.entry(forest.cover(node)).or_default().push(node);
    }
    let store = &mut applier.checker.eval.store;
    by_cover.sort_by_cached_key(|&cover, _| std::cmp::Reverse(store.covers.len(cover)));

    // For each object, the maximal sets so far that hold it, the largest first.
    let mut holders: FxHashMap<usize, Vec<Cover>> = FxHashMap::default();
    let mut maximal: Vec<Rivals> = Vec::new();
    for (cover, rivals) in by_cover {
        let size: usize = store.covers.len(cover);
        let mut is_inside_another: bool = false;
        for &other in holders.get(&store.covers.any_member(cover)).into_iter().flatten() {
            store.meter.tick()?;
            if store.covers.len(other) == size || is_inside_another {
                break;
            }
            is_inside_another = store.covers.is_subset(cover, other);
        }
        if !is_inside_another {
            store.meter.reserve_bytes(size * size_of::<Cover>())?;
            store.covers.visit_members(cover, |object| holders.entry(object).or_default().push(cover));
            maximal.push(rivals);
        }
    }
    keep(applier, symbol, maximal)
}

/// Keeps the groups of a symbol that lie in these trees, and under no other of that symbol.
pub(crate) fn keep_outermost(applier: &mut Applier, symbol: SymbolId, trees: &[Part]) -> Result<(), Stop> {
    let mut outermost: Vec<Rivals> = Vec::new();
    let mut pending: Vec<Part> = trees.to_vec();
    while let Some(part) = pending.pop() {
        applier.checker.eval.store.meter.tick()?;
        match part.node() {
            Ok(node) if applier.forest.symbol(node) == symbol => outermost.push(smallvec![node]),
            Ok(node) => pending.extend(applier.forest.first_children(node)),
            Err(_) => {}
        }
    }
    keep(applier, symbol, outermost)
}

/// Evaluates the best tree of each group, and hands the list to the evaluator.
fn keep(applier: &mut Applier, symbol: SymbolId, mut groups: Vec<Rivals>) -> Result<(), Stop> {
    let Applier { checker, forest, .. } = applier;
    groups.sort_by_cached_key(|rivals| checker.eval.store.covers.members(forest.cover(rivals[0])));
    let roots: Vec<NodeId> = groups.iter().flatten().copied().collect();
    let ranking = Ranking::new(checker.grammar, forest, &roots, 1, &mut checker.eval.store.meter)?;
    let mut records: Vec<Value> = Vec::with_capacity(groups.len());
    for rivals in &groups {
        decorate::evaluate_tree(checker, &ranking, ranking.best_among(rivals), checker.plan.full_demand())?;
        records.push(checker.eval.record_of(checker.eval.scope.own));
    }
    let list: Value = checker.eval.store.new_list(&records);
    let rules: Vec<RuleId> =
        forest.rules_below(&roots).into_iter().map(|it| checker.grammar.rules[it].origin).collect();
    checker.eval.keep_found(symbol, FoundGroups { list, rules });
    Ok(())
}
