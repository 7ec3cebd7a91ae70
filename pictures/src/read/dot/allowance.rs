//! A bound on what a file may expand to. Defaults, subgraphs as edge ends and `\N` each multiply their input.

use super::graph::Attributes;

const LIMIT_MIB: usize = 1024;

/// About what one node, attribute, edge or subgraph costs in memory, its text aside.
pub(super) const ITEM_BYTES: usize = 128;

/// The bytes left for the rest of the file.
pub(super) struct Allowance(usize);

impl Allowance {
    pub fn new() -> Allowance {
        Allowance(LIMIT_MIB << 20)
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), String> {
        let exceeded = || format!("the file's edges, defaults and labels expand past the limit of {LIMIT_MIB} MiB");
        self.0 = self.0.checked_sub(bytes).ok_or_else(exceeded)?;
        Ok(())
    }
}

pub(super) fn size_of_attributes(attributes: &Attributes<'_>) -> usize {
    attributes.iter().map(|(name, value)| ITEM_BYTES + name.len() + value.text.len()).sum()
}
