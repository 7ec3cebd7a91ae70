//! Mends one error of a picture that has several, by a single change to what that error is about.

use rustc_hash::FxHashSet;
use vgram_pictures::{Change, EdgeId, ObjectId, Picture};

use super::candidates::{self, Candidate};
use super::shortlist::{PricedChange, shortlist};
use super::suspects::Suspects;
use super::{PricedRepair, Repair, RepairSearch};
use crate::Finding;

/// The candidates come with the most promising first, so later ones seldom add anything.
const MAX_TRIALS: usize = 300;

impl RepairSearch<'_> {
    /// Gives the changes after which the error at `index` is gone, and no new one has come.
    pub(super) fn mend_one(&mut self, errors: &[Finding], index: usize) -> Vec<PricedRepair> {
        let Some(error) = errors.get(index) else { return Vec::new() };
        let picture: &Picture = self.original;
        // Indices shift when an object is removed, so an error is known by its words.
        let known: FxHashSet<&str> = errors.iter().map(|error| error.message.as_str()).collect();
        let count_alike = |errors: &[Finding]| errors.iter().filter(|other| other.message == error.message).count();
        let visible: Vec<ObjectId> = self.reader.visible_objects(picture, self.budget);
        let suspects = Suspects::of_changed(picture, std::slice::from_ref(error));
        let candidates: Vec<Candidate> = candidates::list(picture, &visible, self.vocabulary, &suspects, self.budget);
        let nearby = candidates.into_iter().filter(|candidate| touches(candidate.change, error, picture));
        let mut sufficient: Vec<PricedChange> = Vec::new();
        for Candidate { change, cost, .. } in nearby.take(MAX_TRIALS) {
            if !self.trials.may_continue() {
                break;
            }
            let Some(trial) = self.try_change(picture, change, visible.len()) else { continue };
            let adds_none: bool = trial.errors.iter().all(|left| known.contains(left.message.as_str()));
            let is_nearer: bool = trial.is_accepted() || (1..errors.len()).contains(&trial.errors.len());
            if adds_none && is_nearer && count_alike(&trial.errors) < count_alike(errors) {
                sufficient.push(PricedChange { change, cost });
            }
        }
        let priced = |PricedChange { change, cost }| PricedRepair {
            repair: Repair::default().followed_by(change, picture, picture),
            cost,
        };
        shortlist(&sufficient).into_iter().map(priced).collect()
    }
}

fn touches(change: Change<'_>, error: &Finding, picture: &Picture) -> bool {
    let ends = |edge: EdgeId| [picture.edges()[edge.index()].from, picture.edges()[edge.index()].to];
    let touched: Vec<ObjectId> = match change {
        Change::AddEdge(new) => vec![new.from, new.to],
        Change::RemoveEdge(old) => ends(old).into(),
        Change::ReplaceEdge(old, new) => [ends(old), [new.from, new.to]].concat(),
        Change::SetKind(object, _) | Change::RemoveObject(object) => vec![object],
        Change::AddObject { edge, .. } => edge.iter().flat_map(|new| [new.from, new.to]).collect(),
    };
    let mut blamed = error.objects.iter().copied().chain(error.edges.iter().flat_map(|&edge| ends(edge)));
    blamed.any(|object| touched.contains(&object))
}
