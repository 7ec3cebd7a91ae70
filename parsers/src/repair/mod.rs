//! Finds the smallest changes that make a rejected picture accepted. Each is proved by a parse.
//!
//! `candidates` lists the single changes, and `habits` says how likely each is. They are tried in that order. If none is
//! enough, the one that comes nearest is made, and the search goes on from there.

mod candidates;
mod edit;
mod habits;
mod spaces;
mod trial;
mod vocabulary;
mod wording;

use std::borrow::Cow;
use std::time::Duration;

use rustc_hash::FxHashSet;
use vgram_analysis::{Budget, Severity, Stop};
use vgram_pictures::{Change, EdgeId, ObjectId, Picture};

use self::candidates::{Candidate, Suspects};
pub use self::edit::{Edit, Repair};
use self::trial::{Distance, Trial};
use self::vocabulary::Vocabulary;
pub use self::wording::Names;
use crate::{Options, Outcome, Parser};

pub const MAX_REPAIRS: usize = 5;
const MAX_CHANGES: usize = 8;
/// Once it has a repair, the search ends after this many trials that change nothing among the best.
const PATIENCE: usize = 700;
/// On the way to a repair of several changes, this many trials are compared for each, if one of them comes nearer.
const TRIALS_FOR_A_STEP: usize = 150;
/// Single changes have this share of the time to themselves.
const SHARE_FOR_ONE_CHANGE: f64 = 0.7;
/// A trial may hold this many items, and so many for each item of the parse that rejected the picture.
const ITEMS_PER_TRIAL: (usize, usize) = (200_000, 200);

// Costs are in bits: one more stands for a change that is half as likely to be the right one.
const COST_OF_A_WARNING: f64 = 4.0;
const COST_OF_A_FURTHER_CHANGE: f64 = 4.0;
/// This keeps one idea, in several variants, from taking all the places.
const COST_OF_A_VARIANT: f64 = 4.0;

/// What a search needs.
#[derive(Clone)]
pub struct RepairOptions {
    pub first: Option<ObjectId>,
    pub time: Duration,
    pub budget: Budget,
}

struct Search<'s> {
    parser: &'s Parser<'s>,
    original: &'s Picture,
    vocabulary: &'s Vocabulary,
    options: Options,
    /// The id of the object that must be the first leaf.
    first: Option<Cow<'s, str>>,
}

/// What came of trying the changes to one picture.
#[derive(Default)]
struct Round<'v> {
    /// The changes that are enough, each with its cost.
    enough: Vec<(f64, Change<'v>)>,
    fewest_warnings: Option<usize>,
    /// Of the others, the one that comes nearest, with its cost.
    nearest: Option<(Distance, f64, Change<'v>)>,
}

#[doc(hidden)]
impl Parser<'_> {
    /// Gives the best repairs of a picture that `outcome` rejects, and makes the rejection mark what the first touches.
    /// It fails only if it is cancelled.
    pub fn repair(
        &self,
        picture: &Picture,
        outcome: &mut Outcome,
        options: &RepairOptions,
    ) -> Result<Vec<Repair>, Stop> {
        let Err(rejection) = &outcome.verdict else { return Ok(Vec::new()) };
        let max_items = ITEMS_PER_TRIAL
            .0
            .saturating_add(ITEMS_PER_TRIAL.1.saturating_mul(outcome.work.items + picture.object_count()));
        let budget = options.budget.capped_at_time(options.time).capped_at_items(max_items);
        let errors = outcome.findings.iter().filter(|finding| finding.severity == Severity::Error);
        let suspects = Suspects::new(picture, errors, Some(rejection));
        let warnings = outcome.findings.iter().filter(|finding| finding.severity == Severity::Warning).count();
        let search = Search {
            parser: self,
            original: picture,
            vocabulary: &Vocabulary::new(self, picture, &budget),
            options: Options { engine: Some(outcome.engine), budget: budget.clone(), ..Options::default() },
            first: options.first.map(|first| picture.object(first).id()),
        };
        let repairs =
            search.run(suspects, warnings, &budget.capped_at_time(options.time.mul_f64(SHARE_FOR_ONE_CHANGE)));
        if options.budget.poll() == Err(Stop::Cancelled) {
            return Err(Stop::Cancelled);
        }
        if let (Err(rejection), Some(best)) = (&mut outcome.verdict, repairs.first()) {
            (rejection.objects, rejection.edges) = (best.objects.clone(), best.edges.clone());
        }
        Ok(repairs)
    }
}

impl<'s> Search<'s> {
    fn run(&self, mut suspects: Suspects, warnings: usize, time_for_one: &Budget) -> Vec<Repair> {
        let (mut picture, mut so_far, mut spent) = (Cow::Borrowed(self.original), Repair::default(), 0.0);
        let Some(Trial { mut distance, .. }) = self.trial(&picture) else { return Vec::new() };
        let mut repairs: Vec<(f64, Repair)> = Vec::new();
        for changes in 0..MAX_CHANGES {
            let round = self.try_changes(&picture, &suspects, distance, (changes == 0).then_some(time_for_one));
            let best = best_of(round.enough).into_iter();
            repairs.extend(best.map(|(cost, change)| (spent + cost, so_far.and(change, &picture, self.original))));
            // A change that only turns errors into warnings, as to remove a chart's end does, is not yet the answer.
            let is_done = round.fewest_warnings.is_some_and(|fewest| fewest <= warnings);
            let Some((nearer, cost, change)) = round.nearest.filter(|_| !is_done) else { break };
            (so_far, spent) =
                (so_far.and(change, &picture, self.original), spent + cost.max(0.0) + COST_OF_A_FURTHER_CHANGE);
            (picture, distance) = (Cow::Owned(picture.changed(change, true)), nearer);
            let Some(trial) = self.trial(&picture) else { break };
            suspects = Suspects::new(&picture, trial.errors.iter(), None);
        }
        repairs.sort_by(|one, other| one.0.total_cmp(&other.0));
        // Two repairs may differ only in a label that nobody sees.
        let mut said: FxHashSet<String> = FxHashSet::default();
        let repairs = repairs.into_iter().map(|(_, repair)| repair);
        repairs.filter(|repair| said.insert(repair.message.clone())).take(MAX_REPAIRS).collect()
    }

    /// `time_for_one` is given in the first round, which looks as long as it may for a change that is enough.
    fn try_changes(
        &self,
        picture: &Picture,
        suspects: &Suspects,
        distance: Distance,
        time_for_one: Option<&Budget>,
    ) -> Round<'s> {
        let (mut round, mut futile) = (Round::default(), 0);
        let visible = self.parser.visible_objects(picture, &self.options.budget);
        let candidates = candidates::list(picture, &visible, self.vocabulary, suspects, &self.options.budget);
        for (tried, Candidate { change, cost, .. }) in candidates.into_iter().enumerate() {
            let may_go_on = match time_for_one {
                _ if !round.enough.is_empty() => futile < PATIENCE,
                _ if round.nearest.is_none() => true,
                Some(time) => time.poll().is_ok(),
                None => tried < TRIALS_FOR_A_STEP,
            };
            if !may_go_on || self.options.budget.poll().is_err() {
                break;
            }
            futile += 1;
            match self.try_change(picture, change, visible.len()) {
                Some(Trial { distance: Distance::NONE, warnings, .. }) => {
                    round.enough.push((cost + COST_OF_A_WARNING * warnings as f64, change));
                    round.fewest_warnings = Some(round.fewest_warnings.map_or(warnings, |fewest| fewest.min(warnings)));
                    if best_of(round.enough.clone()).iter().any(|best| best.1 == change) {
                        futile = 0;
                    }
                }
                Some(trial) if trial.distance < round.nearest.map_or(distance, |nearest| nearest.0) => {
                    round.nearest = Some((trial.distance, cost, change));
                }
                _ => {}
            }
        }
        round
    }

    fn try_change(&self, picture: &Picture, change: Change<'_>, visible: usize) -> Option<Trial> {
        let trial = self.trial(&picture.changed(change, true))?;
        // To make the grammar overlook an object is no repair.
        let expected = visible + usize::from(matches!(change, Change::AddObject { .. }))
            - usize::from(matches!(change, Change::RemoveObject(_)));
        let has_props = |edge: EdgeId| picture.edge_details(edge).props().next().is_some();
        match change {
            _ if trial.visible != expected => None,
            // Whoever moves an edge keeps its props, but the edits that spell the move do not.
            Change::ReplaceEdge(edge, _) if trial.distance == Distance::NONE && has_props(edge) => self
                .trial(&picture.changed(change, false))
                .filter(|bare| bare.distance == Distance::NONE)
                .and(Some(trial)),
            _ => Some(trial),
        }
    }

    fn trial(&self, picture: &Picture) -> Option<Trial> {
        let first = self.first.as_ref().map(|id| picture.find(id)).map_or(Some(None), |found| found.map(Some))?;
        self.parser.trial(picture, &Options { first, ..self.options.clone() })
    }
}

fn best_of(mut changes: Vec<(f64, Change<'_>)>) -> Vec<(f64, Change<'_>)> {
    let mut best: Vec<(f64, Change<'_>)> = Vec::new();
    while best.len() < MAX_REPAIRS {
        let cheapest = (0..changes.len()).min_by(|&one, &other| changes[one].0.total_cmp(&changes[other].0));
        let Some((cost, chosen)) = cheapest.map(|index| changes.remove(index)) else { break };
        for (cost, _) in changes.iter_mut().filter(|(_, other)| are_variants(chosen, *other)) {
            *cost += COST_OF_A_VARIANT;
        }
        best.push((cost, chosen));
    }
    best
}

fn are_variants(one: Change<'_>, other: Change<'_>) -> bool {
    match (one, other) {
        (Change::AddEdge(one), Change::AddEdge(other)) => (one.from, one.to) == (other.from, other.to),
        (Change::ReplaceEdge(one, _), Change::ReplaceEdge(other, _)) => one == other,
        (Change::SetKind(one, _), Change::SetKind(other, _)) => one == other,
        (Change::AddObject { bounds: one, .. }, Change::AddObject { bounds: other, .. }) => one == other,
        _ => false,
    }
}
