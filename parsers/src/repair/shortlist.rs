//! Chooses the few changes that are offered from all those that get a picture accepted.
//!
//! The choice is greedy: the cheapest change is taken, and its variants then become dearer.

use vgram_pictures::Change;

/// The most repairs that are offered for one picture.
pub const MAX_REPAIRS: usize = 5;

/// What a change pays, in bits, for each of its variants that is ahead of it. This keeps one idea from filling the list.
const COST_OF_A_VARIANT: f64 = 4.0;

/// A change with its cost in bits. One more bit stands for a change that is half as likely to be the right one.
#[derive(Clone, Copy)]
pub(super) struct PricedChange<'v> {
    pub change: Change<'v>,
    pub cost: f64,
}

/// Gives the best changes, the best first. Their costs include what they pay for being variants.
pub(super) fn shortlist<'v>(changes: &[PricedChange<'v>]) -> Vec<PricedChange<'v>> {
    let mut remaining: Vec<PricedChange> = changes.to_vec();
    let mut best: Vec<PricedChange> = Vec::new();
    while best.len() < MAX_REPAIRS {
        let cheapest =
            (0..remaining.len()).min_by(|&one, &other| remaining[one].cost.total_cmp(&remaining[other].cost));
        let Some(cheapest) = cheapest else { break };
        let chosen: PricedChange = remaining.remove(cheapest);
        for other in &mut remaining {
            if are_variants(chosen.change, other.change) {
                other.cost += COST_OF_A_VARIANT;
            }
        }
        best.push(chosen);
    }
    best
}

/// Whether two changes do the same sort of thing in the same place, such as adding one edge with two different labels.
fn are_variants(one: Change<'_>, other: Change<'_>) -> bool {
    match (one, other) {
        (Change::AddEdge(one), Change::AddEdge(other)) => one.from == other.from && one.to == other.to,
        (Change::ReplaceEdge(one, _), Change::ReplaceEdge(other, _)) => one == other,
        (Change::SetKind(one, _), Change::SetKind(other, _)) => one == other,
        (Change::AddObject { bounds: one, .. }, Change::AddObject { bounds: other, .. }) => one == other,
        _ => false,
    }
}
