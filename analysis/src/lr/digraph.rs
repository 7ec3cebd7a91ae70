//! The "digraph" procedure of DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".

use fixedbitset::FixedBitSet;

use super::limits::Meter;
use crate::Stop;

const UNSEEN: usize = 0;
const DONE: usize = usize::MAX;

/// Adds to each node's set the sets of all the nodes that it reaches, with one union for each edge.
pub(super) fn close(sets: &mut [FixedBitSet], edges: &[Vec<u32>], meter: &Meter) -> Result<(), Stop> {
    traverse(sets.len(), |node| &edges[node], |into, from| absorb(sets, into, from), meter)
}

/// Says that the set of the node `into` includes that of the node `from`.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub into: u32,
    pub from: u32,
}

/// The same for a list of edges, and sets that `absorb` unites: the second into the first.
pub(super) fn close_edges(
    count: usize,
    edges: Vec<Edge>,
    absorb: impl FnMut(usize, usize),
    meter: &Meter,
) -> Result<(), Stop> {
    // This is a counting sort, in which each node's bound moves from the end of its targets to their start.
    let mut bounds: Vec<u32> = vec![0; count + 1];
    for edge in &edges {
        bounds[edge.into as usize] += 1;
    }
    for node in 0..count {
        bounds[node + 1] += bounds[node];
    }
    let mut targets: Vec<u32> = vec![0; edges.len()];
    for edge in edges {
        let bound: &mut u32 = &mut bounds[edge.into as usize];
        *bound -= 1;
        targets[*bound as usize] = edge.from;
    }
    traverse(count, |node| &targets[bounds[node] as usize..bounds[node + 1] as usize], absorb, meter)
}

fn traverse<'a>(
    count: usize,
    edges: impl Fn(usize) -> &'a [u32],
    mut absorb: impl FnMut(usize, usize),
    meter: &Meter,
) -> Result<(), Stop> {
    let mut low: Vec<usize> = (0..count).map(|node| if edges(node).is_empty() { DONE } else { UNSEEN }).collect();
    let mut open: Vec<usize> = Vec::new();
    // Each frame is a node, its depth in `open`, and how many of its edges are done.
    let mut frames: Vec<(usize, usize, usize)> = Vec::new();
    for root in 0..count {
        if low[root] != UNSEEN {
            continue;
        }
        open.push(root);
        low[root] = open.len();
        frames.push((root, open.len(), 0));
        while let Some(&mut (node, depth, ref mut done)) = frames.last_mut() {
            match edges(node).get(*done).map(|&target| target as usize) {
                Some(target) if low[target] == UNSEEN => {
                    open.push(target);
                    low[target] = open.len();
                    frames.push((target, open.len(), 0));
                }
                Some(target) => {
                    *done += 1;
                    low[node] = low[node].min(low[target]);
                    absorb(node, target);
                }
                None => {
                    meter.poll()?;
                    frames.pop();
                    if low[node] == depth {
                        for member in open.drain(depth - 1..) {
                            low[member] = DONE;
                            absorb(member, node);
                        }
                    }
                }
            }
        }
    }
    Ok(())
}

fn absorb(sets: &mut [FixedBitSet], into: usize, from: usize) {
    if let Ok([into, from]) = sets.get_disjoint_mut([into, from]) {
        into.union_with(from);
    }
}
