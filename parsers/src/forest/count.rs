//! Counts trees exactly, and each only once.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;

use super::nodes::{DerivationId, Forest};
use super::part::NodeId;
use super::shape::Route;
use crate::meter::Meter;

/// Counts the trees of `roots`. Where several [`Route`]s have made one node by one rule, it keeps only the one with the
/// most trees, which has them all. So this must run before the trees are ranked.
pub(crate) fn count_trees(forest: &mut Forest, roots: &[NodeId], meter: &mut Meter) -> Result<BigUint, Stop> {
    if !forest.is_packed() {
        return Ok(roots.len().into());
    }
    let mut counts: Vec<BigUint> = vec![BigUint::ZERO; forest.node_count()];
    for node in forest.bottom_up(roots) {
        let mut count = BigUint::ZERO;
        let mut by_route: BTreeMap<(CoreRuleId, Route), BigUint> = BTreeMap::new();
        for derivation in forest.derivations(node) {
            meter.tick()?;
            let children = forest.children(derivation).iter().filter_map(|child| child.node().ok());
            let trees: BigUint = children.map(|child| &counts[child.index()]).product();
            *route(forest, derivation).map_or(&mut count, |route| by_route.entry(route).or_default()) += trees;
        }
        let mut fullest: BTreeMap<CoreRuleId, (&BigUint, Route)> = BTreeMap::new();
        for (&(rule, route), trees) in &by_route {
            let best = fullest.entry(rule).or_insert((trees, route));
            *best = (trees, route).max(*best);
        }
        if fullest.len() < by_route.len() {
            let is_kept = |&derivation: &DerivationId| {
                route(forest, derivation).is_none_or(|(rule, route)| fullest[&rule].1 == route)
            };
            forest.keep_only(node, &forest.derivations(node).filter(is_kept).collect::<Vec<_>>());
        }
        count += fullest.values().map(|(trees, _)| *trees).sum::<BigUint>();
        meter.reserve_bytes(count.bits() as usize / 8)?;
        counts[node.index()] = count;
    }
    Ok(roots.iter().map(|root| &counts[root.index()]).sum())
}

/// The rule and the route of a derivation that completes a binarised rule.
fn route(forest: &Forest, derivation: DerivationId) -> Option<(CoreRuleId, Route)> {
    let [only] = forest.children(derivation) else { return None };
    forest.shape(only.node().ok()?).map(|shape| (shape.rule, shape.route))
}
