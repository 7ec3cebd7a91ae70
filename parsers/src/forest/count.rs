//! Counts the trees of a forest exactly, and each only once.
//!
//! From the leaves up, a derivation has the product of its children's counts, and a node has the sum of its
//! derivations'. The exception is a binarised rule that an engine has completed along several [`Route`]s, which find
//! the same trees again. Only the route with the most trees counts, since that one has them all.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_queries::meter::Meter;

use super::nodes::{DerivationId, Forest};
use super::part::NodeId;
use super::shape::Route;

/// A binarised rule, and the route along which a derivation completed it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RuleRoute {
    rule: CoreRuleId,
    route: Route,
}

/// A route, and the number of trees that it found for one node and rule.
struct CountedRoute<'c> {
    route: Route,
    trees: &'c BigUint,
}

/// Counts the trees of `roots`.
///
/// It also removes the derivations of routes that only repeat trees, so it must run before the trees are ranked.
pub(crate) fn count_trees(forest: &mut Forest, roots: &[NodeId], meter: &mut Meter) -> Result<BigUint, Stop> {
    if !forest.is_packed() {
        return Ok(roots.len().into());
    }
    let mut counts: Vec<BigUint> = vec![BigUint::ZERO; forest.node_count()];
    for node in forest.bottom_up(roots) {
        let count: BigUint = count_node(forest, node, &counts, meter)?;
        meter.reserve_bytes(count.bits() as usize / 8)?;
        counts[node.index()] = count;
    }
    Ok(roots.iter().map(|root| &counts[root.index()]).sum())
}

/// Counts the trees of a node whose children are already in `counts`.
fn count_node(forest: &mut Forest, node: NodeId, counts: &[BigUint], meter: &mut Meter) -> Result<BigUint, Stop> {
    let mut count = BigUint::ZERO;
    let mut counts_by_route: BTreeMap<RuleRoute, BigUint> = BTreeMap::new();
    for derivation in forest.derivations(node) {
        meter.tick()?;
        let child_nodes = forest.children(derivation).iter().filter_map(|child| child.node().ok());
        let trees: BigUint = child_nodes.map(|child| &counts[child.index()]).product();
        match route_of(forest, derivation) {
            Some(route) => *counts_by_route.entry(route).or_default() += trees,
            None => count += trees,
        }
    }
    let fullest: BTreeMap<CoreRuleId, CountedRoute> = fullest_routes(&counts_by_route);
    if fullest.len() < counts_by_route.len() {
        remove_other_routes(forest, node, &fullest);
    }
    for counted in fullest.values() {
        count += counted.trees;
    }
    Ok(count)
}

/// Picks for each rule the route with the most trees, or the last of several that tie.
fn fullest_routes(counts_by_route: &BTreeMap<RuleRoute, BigUint>) -> BTreeMap<CoreRuleId, CountedRoute<'_>> {
    let mut fullest: BTreeMap<CoreRuleId, CountedRoute> = BTreeMap::new();
    for (&RuleRoute { rule, route }, trees) in counts_by_route {
        if fullest.get(&rule).is_none_or(|best| trees >= best.trees) {
            fullest.insert(rule, CountedRoute { route, trees });
        }
    }
    fullest
}

/// Removes the derivations of a node that completed a binarised rule along any route but the fullest.
fn remove_other_routes(forest: &mut Forest, node: NodeId, fullest: &BTreeMap<CoreRuleId, CountedRoute>) {
    let is_kept = |&derivation: &DerivationId| match route_of(forest, derivation) {
        Some(RuleRoute { rule, route }) => fullest[&rule].route == route,
        None => true,
    };
    let kept: Vec<DerivationId> = forest.derivations(node).filter(is_kept).collect();
    forest.keep_only(node, &kept);
}

/// Gives the route of a derivation if it completes a binarised rule, and so has an intermediate node as its only child.
fn route_of(forest: &Forest, derivation: DerivationId) -> Option<RuleRoute> {
    let [only_child] = forest.children(derivation) else { return None };
    let shape = forest.shape(only_child.node().ok()?)?;
    Some(RuleRoute { rule: shape.rule, route: shape.route })
}
