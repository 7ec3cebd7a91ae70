//! Finds the smallest changes that make a rejected picture accepted. Each is proved by a parse.
//!
//! `candidates` lists the single changes, with the kinds and labels of the `vocabulary`. Their order comes from the
//! `suspects`, which are what the rejection blames, and from the picture's `habits`. Each change gets a `trial` in that
//! order. If none is enough, the search climbs greedily: it makes the change that comes nearest, and iterates.
//!
//! A grammar with layers has two pictures that could be changed. It is the file's own if that has edges, and each trial then
//! goes through the layers. Otherwise it is the last one, since moving one character of a drawing mends nothing.
//!
//! The search's own limits count trials, items and steps, so its answer is the same on every machine unless the caller's
//! time limit cuts it short.

mod candidates;
mod edit;
mod frequencies;
mod geometry;
mod habits;
mod one_error;
mod shortlist;
mod signature;
mod sources;
mod spaces;
mod suspects;
mod trial;
mod vocabulary;
mod wording;

use std::borrow::Cow;
use std::time::Duration;

use rustc_hash::FxHashSet;
use vgram_analysis::{Budget, Severity, Stop};
use vgram_pictures::{Change, ObjectId, Picture};

use self::candidates::Candidate;
pub use self::edit::{Edit, Repair};
pub use self::shortlist::MAX_REPAIRS;
use self::shortlist::{PricedChange, shortlist};
use self::suspects::{MAX_OBJECTS, Suspects};
use self::trial::{Distance, Trial, Trials};
use self::vocabulary::Vocabulary;
pub use self::wording::Names;
use crate::{Finding, Outcome, Parser, Rejection};

/// The most changes in one repair.
const MAX_CHANGES: usize = 8;
/// Once an iteration has a repair, it ends after this many trials in a row that add nothing to the shortlist.
const MAX_FUTILE_TRIALS: usize = 700;
/// After the first iteration, each ends at this many trials if one of them has come nearer.
const TRIALS_PER_LATER_ITERATION: usize = 150;
/// Single changes have this share of the steps, and of the time, to themselves.
const SHARE_FOR_SINGLE_CHANGES: f64 = 0.7;

// One trial may hold a fixed number of items, and more for each object and each item of the parse that rejected the picture.
const BASE_ITEMS_PER_TRIAL: usize = 200_000;
const TRIAL_ITEMS_PER_PARSE_ITEM: usize = 200;
// All trials together may take a fixed number of steps, and more for each object, so that a picture of any size gets
// its trials. One trial takes some tens of steps for each object.
const BASE_STEPS: usize = 100_000_000;
const STEPS_PER_OBJECT: usize = 10_000;

// Costs are in bits: one more stands for a change that is half as likely to be the right one.
const COST_OF_A_WARNING: f64 = 4.0;
const COST_OF_A_FURTHER_CHANGE: f64 = 4.0;

/// What a search for repairs needs beside the picture and its outcome.
#[derive(Clone)]
pub struct RepairOptions {
    /// The object that must be the first leaf, if the rejected parse had one.
    pub first: Option<ObjectId>,
    /// A cap on top of the search's own limit on steps. With [`Duration::MAX`] the search reads no clock for it.
    pub time: Duration,
    pub budget: Budget,
    /// The index among the outcome's findings of one error to mend, whatever becomes of the picture's others.
    pub only_error: Option<usize>,
}

/// The search for the repairs of one picture.
struct RepairSearch<'s> {
    /// The parser that first reads the picture which is changed.
    reader: &'s Parser<'s>,
    /// That picture, as it was rejected.
    original: &'s Picture,
    /// The number of warnings that the rejected picture has.
    original_warning_count: usize,
    vocabulary: &'s Vocabulary,
    budget: &'s Budget,
    trials: Trials<'s>,
    single_change_share: Share,
}

/// The part of the search's limits that the first iteration may use up while it has a nearer change to go on from.
struct Share {
    max_steps: usize,
    /// This ends when the share of the time is up.
    budget: Budget,
}

/// How far the greedy climb has come.
struct Progress<'s> {
    /// The picture with the changes so far.
    picture: Cow<'s, Picture>,
    /// Those changes, and what they cost together.
    repair: Repair,
    cost: f64,
    distance: Distance,
    /// What is blamed in that picture.
    suspects: Suspects,
}

/// What came of trying the single changes to one picture.
#[derive(Default)]
struct Iteration<'v> {
    /// The changes that get the picture accepted.
    sufficient: Vec<PricedChange<'v>>,
    /// The fewest warnings that any of those leaves.
    fewest_warnings: Option<usize>,
    /// Of the other changes, the one that comes nearest, if any comes nearer than the picture is.
    nearest: Option<NearMiss<'v>>,
    trial_count: usize,
    /// The trials since the last one that got onto the shortlist.
    futile_trial_count: usize,
}

/// A change that is not enough, with the distance that it leaves.
struct NearMiss<'v> {
    change: Change<'v>,
    cost: f64,
    distance: Distance,
}

struct PricedRepair {
    repair: Repair,
    cost: f64,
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
        let Err(rejection) = &mut outcome.verdict else { return Ok(Vec::new()) };
        let parse_size: usize = outcome.work.items + picture.object_count();
        let max_items = BASE_ITEMS_PER_TRIAL.saturating_add(TRIAL_ITEMS_PER_PARSE_ITEM.saturating_mul(parse_size));
        let max_steps = BASE_STEPS.saturating_add(STEPS_PER_OBJECT.saturating_mul(picture.object_count()));
        let budget: Budget = options.budget.capped_at_time(options.time).capped_at_items(max_items);

        let parsed: &Picture = picture;
        let changes_original: bool = !self.layers.is_empty() && !parsed.original().edges().is_empty();
        let picture: &Picture = if changes_original { parsed.original() } else { parsed };
        let reader: &Parser = if changes_original { self.first_reader(picture, &budget) } else { self };

        let mut errors: Vec<Finding> =
            outcome.findings.iter().filter(|finding| finding.severity == Severity::Error).cloned().collect();
        let mut blamed: Rejection = rejection.clone();
        if changes_original {
            errors.iter_mut().for_each(|error| sources::trace_finding(error, parsed));
            sources::trace_rejection(&mut blamed, parsed);
        } else if errors.iter().any(|error| error.earlier_places.is_some()) {
            // No change to what a layer has emitted mends what it has read.
            return Ok(Vec::new());
        }
        let warnings = outcome.findings.iter().filter(|finding| finding.severity == Severity::Warning);
        let suspects = Suspects::of_original(picture, &errors, &blamed);
        let vocabulary = Vocabulary::new(reader, picture, &budget);
        let first_id: Option<Cow<str>> = options.first.map(|first| parsed.object(first).id());
        let trials = Trials::new(self, outcome.engine, first_id, budget.clone(), max_steps);
        let mut search = RepairSearch {
            reader,
            original: picture,
            original_warning_count: warnings.count(),
            vocabulary: &vocabulary,
            budget: &budget,
            trials: if changes_original { trials.through_layers(reader) } else { trials },
            single_change_share: Share::for_single_changes(&budget, options.time, max_steps),
        };
        let is_error = |finding: &&Finding| finding.severity == Severity::Error;
        let repairs: Vec<Repair> = best_distinct(match options.only_error {
            Some(index) => search.mend_one(&errors, outcome.findings.iter().take(index).filter(is_error).count()),
            None => search.run(suspects),
        });
        if options.budget.poll() == Err(Stop::Cancelled) {
            return Err(Stop::Cancelled);
        }
        if let Some(best) = repairs.first().filter(|_| std::ptr::eq(picture, parsed)) {
            rejection.objects = best.objects.clone();
            rejection.edges = best.edges.clone();
        }
        Ok(repairs)
    }
}

impl Share {
    fn for_single_changes(budget: &Budget, time: Duration, max_steps: usize) -> Share {
        // A share of an endless time is endless too, and needs no clock.
        let own_time: Duration = if time == Duration::MAX { time } else { time.mul_f64(SHARE_FOR_SINGLE_CHANGES) };
        Share {
            max_steps: (max_steps as f64 * SHARE_FOR_SINGLE_CHANGES) as usize,
            budget: budget.capped_at_time(own_time),
        }
    }

    fn is_used_up(&self, steps_taken: usize) -> bool {
        steps_taken >= self.max_steps || self.budget.poll().is_err()
    }
}

impl<'s> RepairSearch<'s> {
    /// Gives the shortlisted repairs of every iteration.
    fn run(&mut self, suspects: Suspects) -> Vec<PricedRepair> {
        let Some(unchanged) = self.trials.run(self.original) else { return Vec::new() };
        let mut progress = Progress {
            picture: Cow::Borrowed(self.original),
            repair: Repair::default(),
            cost: 0.0,
            distance: unchanged.distance,
            suspects,
        };
        let mut repairs: Vec<PricedRepair> = Vec::new();
        for _ in 0..MAX_CHANGES {
            let iteration: Iteration = self.try_single_changes(&progress);
            for PricedChange { change, cost } in shortlist(&iteration.sufficient) {
                let repair: Repair = progress.repair.followed_by(change, &progress.picture, self.original);
                repairs.push(PricedRepair { repair, cost: progress.cost + cost });
            }
            // Some changes only turn errors into warnings, as removing a flowchart's end does. The search goes on
            // until it has a repair that adds no warning.
            if iteration.fewest_warnings.is_some_and(|fewest| fewest <= self.original_warning_count) {
                break;
            }
            let Some(nearest) = iteration.nearest else { break };
            let Some(further) = self.advance(&progress, nearest) else { break };
            progress = further;
        }
        repairs
    }

    /// Makes a change that is not enough, to go on from there. Gives nothing if a limit has been reached.
    fn advance(&mut self, progress: &Progress, nearest: NearMiss) -> Option<Progress<'s>> {
        let picture: Picture = progress.picture.changed(nearest.change, true);
        let trial: Trial = self.trials.run(&picture)?;
        Some(Progress {
            repair: progress.repair.followed_by(nearest.change, &progress.picture, self.original),
            cost: progress.cost + nearest.cost.max(0.0) + COST_OF_A_FURTHER_CHANGE,
            distance: nearest.distance,
            suspects: self.suspects_in(&picture, &trial),
            picture: Cow::Owned(picture),
        })
    }

    /// Finds what to blame in a changed picture that is still rejected.
    fn suspects_in(&mut self, picture: &Picture, trial: &Trial) -> Suspects {
        // Only some objects of a large picture are changed, so the next fault has to be found first.
        if trial.errors.is_empty()
            && trial.visible_count > MAX_OBJECTS
            && let Some(rejection) = self.trials.explain(picture)
        {
            return Suspects::from_rejection(picture, &rejection);
        }
        Suspects::of_changed(picture, &trial.errors)
    }

    /// Makes one iteration: tries the single changes to a picture, the most promising first.
    fn try_single_changes(&mut self, progress: &Progress) -> Iteration<'s> {
        let picture: &Picture = &progress.picture;
        let visible: Vec<ObjectId> = self.reader.visible_objects(picture, self.budget);
        let candidates: Vec<Candidate> =
            candidates::list(picture, &visible, self.vocabulary, &progress.suspects, self.budget);
        let mut iteration = Iteration::default();
        for Candidate { change, cost, .. } in candidates {
            if self.has_tried_enough(&iteration, progress) || !self.trials.may_continue() {
                break;
            }
            iteration.trial_count += 1;
            iteration.futile_trial_count += 1;
            let Some(trial) = self.try_change(picture, change, visible.len()) else { continue };
            let distance_to_beat = iteration.nearest.as_ref().map_or(progress.distance, |nearest| nearest.distance);
            if trial.is_accepted() {
                iteration.add_sufficient(change, cost, trial.warning_count);
            } else if trial.distance < distance_to_beat {
                iteration.nearest = Some(NearMiss { change, cost, distance: trial.distance });
            }
        }
        iteration
    }

    /// Whether an iteration should end though there are candidates left.
    fn has_tried_enough(&self, iteration: &Iteration, progress: &Progress) -> bool {
        if !iteration.sufficient.is_empty() {
            return iteration.futile_trial_count >= MAX_FUTILE_TRIALS;
        }
        if iteration.nearest.is_none() {
            // There is nothing to go on from, so nothing is gained by stopping.
            return false;
        }
        let is_first_iteration = progress.repair.edits.is_empty();
        if is_first_iteration {
            self.single_change_share.is_used_up(self.trials.steps_taken())
        } else {
            iteration.trial_count >= TRIALS_PER_LATER_ITERATION
        }
    }

    /// Tries a change to a picture with `visible_count` objects that are not ignored. Gives nothing if the change is no
    /// true repair, or if its trial did not finish.
    fn try_change(&mut self, picture: &Picture, change: Change<'_>, visible_count: usize) -> Option<Trial> {
        let trial: Trial = self.trials.run(&picture.changed(change, true))?;
        // Making the grammar ignore an object only hides the fault.
        let expected_count: usize = match change {
            Change::AddObject { .. } => visible_count + 1,
            Change::RemoveObject(_) => visible_count - 1,
            _ => visible_count,
        };
        if trial.visible_count != expected_count {
            return None;
        }
        // Someone who drags an edge keeps its props, but the edits that spell the move remove it and add a bare one.
        // The repair has to work either way.
        if let Change::ReplaceEdge(edge, _) = change
            && trial.is_accepted()
            && picture.edge_details(edge).props().next().is_some()
        {
            let without_props: Trial = self.trials.run(&picture.changed(change, false))?;
            if !without_props.is_accepted() {
                return None;
            }
        }
        Some(trial)
    }
}

impl<'v> Iteration<'v> {
    /// Records a change that gets the picture accepted with so many warnings.
    fn add_sufficient(&mut self, change: Change<'v>, cost: f64, warning_count: usize) {
        self.sufficient.push(PricedChange { change, cost: cost + COST_OF_A_WARNING * warning_count as f64 });
        self.fewest_warnings = Some(self.fewest_warnings.map_or(warning_count, |fewest| fewest.min(warning_count)));
        if shortlist(&self.sufficient).iter().any(|listed| listed.change == change) {
            self.futile_trial_count = 0;
        }
    }
}

/// Gives the cheapest repairs that read differently. Two may differ only in a label that their messages leave out.
fn best_distinct(mut repairs: Vec<PricedRepair>) -> Vec<Repair> {
    repairs.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    let mut messages: FxHashSet<String> = FxHashSet::default();
    let mut best: Vec<Repair> = Vec::new();
    for PricedRepair { repair, .. } in repairs {
        if best.len() < MAX_REPAIRS && messages.insert(repair.message.clone()) {
            best.push(repair);
        }
    }
    best
}
