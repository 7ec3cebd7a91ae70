//! Counts trees exactly.

use num_bigint::BigUint;
use vgram_analysis::Stop;

use super::{Forest, NodeId};
use crate::meter::Meter;

impl Forest {
    pub fn count_trees(&self, roots: &[NodeId], meter: &mut Meter) -> Result<BigUint, Stop> {
        if !self.is_packed() {
            return Ok(roots.len().into());
        }
        let mut counts: Vec<BigUint> = vec![BigUint::ZERO; self.node_count()];
        for node in self.bottom_up(roots) {
            let mut count = BigUint::ZERO;
            for derivation in self.derivations(node) {
                meter.tick()?;
                let children = self.children(derivation).iter().filter_map(|child| child.node().ok());
                count += children.map(|child| &counts[child.index()]).product::<BigUint>();
            }
            meter.reserve_bytes(count.bits() as usize / 8)?;
            counts[node.index()] = count;
        }
        Ok(roots.iter().map(|root| &counts[root.index()]).sum())
    }
}
