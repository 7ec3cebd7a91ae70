//! The "digraph" procedure of DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".

use fixedbitset::FixedBitSet;

use super::limits::Meter;
use crate::Stop;

const UNSEEN: usize = 0;
const DONE: usize = usize::MAX;

/// Adds to each node's set the sets of all the nodes that it reaches, with one union for each edge.
pub(super) fn close(sets: &mut [FixedBitSet], edges: &[Vec<u32>], meter: &Meter) -> Result<(), Stop> {
    let mut low = vec![UNSEEN; sets.len()];
    let mut open: Vec<usize> = Vec::new();
    // Each frame is a node, its depth in `open`, and how many of its edges are done.
    let mut frames: Vec<(usize, usize, usize)> = Vec::new();
    for root in 0..sets.len() {
        if low[root] != UNSEEN || edges[root].is_empty() {
            continue;
        }
        open.push(root);
        low[root] = open.len();
        frames.push((root, open.len(), 0));
        while let Some(&mut (node, depth, ref mut done)) = frames.last_mut() {
            match edges[node].get(*done).map(|&target| target as usize) {
                Some(target) if low[target] == UNSEEN => {
                    open.push(target);
                    low[target] = open.len();
                    frames.push((target, open.len(), 0));
                }
                Some(target) => {
                    *done += 1;
                    low[node] = low[node].min(low[target]);
                    absorb(sets, node, target);
                }
                None => {
                    meter.poll()?;
                    frames.pop();
                    if low[node] == depth {
                        for member in open.drain(depth - 1..) {
                            low[member] = DONE;
                            absorb(sets, member, node);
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
