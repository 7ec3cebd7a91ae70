//! Chooses the steps to blame when a graph does not fold.

use std::cmp::Reverse;
use std::collections::VecDeque;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::folding::{Folding, Node};

/// While no more ways than this are left, each is tried out as the jump.
const MAX_TRIED: usize = 96;
/// The roots are compared by what they reach if there are no more than this.
const MAX_COMPARED_ROOTS: usize = 16;

/// Finds the nodes that nothing leads to, and one in each circle that nothing leads into: a start, if it has one.
/// Starts come first, and then those that reach most.
pub(super) fn roots(steps: &[Vec<Node>], is_start: &[bool]) -> Vec<Node> {
    let (mut is_entered, mut is_seen, mut is_root) =
        (vec![false; steps.len()], vec![false; steps.len()], vec![false; steps.len()]);
    steps.iter().flatten().for_each(|&to| is_entered[to] = true);
    let mut nodes = Vec::from_iter(0..steps.len());
    nodes.sort_by_key(|&node| (is_entered[node], !is_start[node]));
    for root in nodes {
        if !is_seen[root] {
            spread(steps, root, &mut is_seen, |_, to| is_root[to] = false);
            is_root[root] = true;
        }
    }
    let mut roots: Vec<Node> = (0..steps.len()).filter(|&node| is_root[node] && !steps[node].is_empty()).collect();
    if (2..=MAX_COMPARED_ROOTS).contains(&roots.len()) {
        roots.sort_by_cached_key(|&root| Reverse(spread(steps, root, &mut vec![false; steps.len()], |_, _| ())));
    }
    roots.sort_by_key(|&root| !is_start[root]);
    roots
}

/// Goes breadth first through what has not been seen, visits each step from there, and gives their number.
fn spread(steps: &[Vec<Node>], root: Node, is_seen: &mut [bool], mut visit: impl FnMut(Node, Node)) -> usize {
    let (mut pending, mut count) = (VecDeque::from([root]), 0);
    is_seen[root] = true;
    while let Some(from) = pending.pop_front() {
        for &to in &steps[from] {
            visit(from, to);
            count += 1;
            pending.extend((!std::mem::replace(&mut is_seen[to], true)).then_some(to));
        }
    }
    count
}

/// Cuts ways until the graph is folded, or until `goes_on` says no.
pub(super) fn fold_with_jumps(
    folding: &mut Folding,
    steps: &[Vec<Node>],
    roots: &[Node],
    mut goes_on: impl FnMut() -> bool,
) {
    folding.fold();
    let mut open: Vec<usize> = folding.open_ways().collect();
    if open.is_empty() {
        return;
    }
    // A node's depth is the root that reaches it first, and its distance from that.
    let (mut depths, mut is_seen, mut entering) =
        (vec![None; steps.len()], vec![false; steps.len()], vec![0; steps.len()]);
    for (order, &root) in roots.iter().enumerate() {
        depths[root] = Some((order, 0));
        spread(steps, root, &mut is_seen, |from, to| {
            entering[to] += 1;
            depths[to] = depths[to].or(depths[from].map(|(order, depth): (usize, usize)| (order, depth + 1)));
        });
    }
    let circles = circles(steps);
    // People add a jump to a chart that was whole: so it is one arrow, is not what closes a loop, and is seldom the
    // shortest way to its target.
    let innocence = |folding: &Folding, way: usize| {
        let (tails, to) = (&folding.ways[way].tails, folding.ways[way].to.unwrap_or_default());
        let from = tails.first().copied().unwrap_or(to);
        let is_shortest = depths[from].map(|(order, depth)| (order, depth + 1)) == depths[to];
        (
            tails.len(),
            steps[from].len() == 1,
            circles[from] == circles[to],
            is_shortest,
            steps[from].len() + entering[to],
            Reverse(depths[from]),
        )
    };
    while !open.is_empty() && goes_on() {
        // A node that leads nowhere is as good as an end, so a way into it is the first to go.
        let is_stop =
            |way: &usize| !folding.is_only_way_in(*way) && folding.ways[*way].to.is_some_and(|to| steps[to].is_empty());
        let (stops, all) = (Vec::from_iter(open.iter().copied().filter(is_stop)), open.clone());
        if !stops.is_empty() {
            open = stops;
        }
        open.sort_by_cached_key(|&way| (folding.is_only_way_in(way), innocence(folding, way)));
        if all.len() <= MAX_TRIED {
            let best =
                open.iter().copied().min_by_key(|&way| (folding.is_only_way_in(way), left_after(folding, &all, way)));
            open = Vec::from_iter(best);
        }
        // Only the likeliest are cut before the rest is weighed again.
        for &way in &open[..open.len().div_ceil(16)] {
            if folding.is_open(way) && (open.len() == 1 || way == open[0] || !folding.is_only_way_in(way)) {
                folding.cut(way);
                folding.fold();
            }
        }
        open = folding.open_ways().collect();
    }
}

/// Gives the number of each node's strongly connected component.
fn circles(steps: &[Vec<Node>]) -> Vec<usize> {
    let pairs =
        steps.iter().enumerate().flat_map(|(from, targets)| targets.iter().map(move |&to| (from as u32, to as u32)));
    let mut numbers = vec![usize::MAX; steps.len()];
    for (number, members) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(pairs)).into_iter().enumerate() {
        members.into_iter().for_each(|member| numbers[member.index()] = number);
    }
    numbers
}

/// Tells how much would be left to blame if one of the open ways were a jump.
fn left_after(folding: &Folding, open: &[usize], jump: usize) -> usize {
    let mut heads: IndexSet<Node> = IndexSet::new();
    let ends = |way: usize| [folding.source(way).0, folding.ways[way].to.unwrap_or_default()];
    open.iter().for_each(|&way| heads.extend(ends(way)));
    // Each way gets a node of its own, since two may join the same regions. The last node is the end.
    let (first_way, end) = (heads.len(), heads.len() + open.len());
    let mut steps: Vec<Vec<Node>> = vec![Vec::new(); end + 1];
    for (index, &way) in open.iter().enumerate() {
        let [from, to] = ends(way).map(|head| heads.get_index_of(&head).unwrap_or_default());
        if folding.source(way).1 && steps[from].is_empty() {
            steps[from].push(end);
        }
        steps[from].push(first_way + index);
        steps[first_way + index].push(if way == jump { end } else { to });
    }
    let is_root = (0..=end).map(|node| heads.get_index(node).is_some_and(|&head| folding.is_root(head))).collect();
    let mut trial = Folding::new(&steps, &Vec::from_iter((0..=end).map(|node| node == end)), is_root);
    trial.fold();
    2 * (trial.open_ways().count() + folding.ways[jump].tails.len()) + trial.gatherings
}
