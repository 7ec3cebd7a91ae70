//! A trial is a parse that asks only whether a picture is accepted, or how far it is from that.
//!
//! It is the same pruned search as any parse, but it builds no tree and explains no rejection. It skips the search
//! altogether if a statement finds an error, since the picture is then rejected in any case.

use std::borrow::Cow;

use vgram_analysis::{Budget, Engine, Severity};
use vgram_pictures::{ObjectId, Picture};
use vgram_queries::Evaluator;

use super::sources;
use crate::payers;
use crate::search::{Pruning, Search};
use crate::session::Session;
use crate::{Finding, Options, Outcome, ParseError, Parser, Rejection, answer, findings};

/// The layers have meters of their own, so a trial is charged this much for each object and edge that they read.
const LAYER_STEPS_PER_ITEM: usize = 50;

/// How far a picture is from being accepted. Distances compare by their errors first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Distance {
    /// The number of errors that the statements find.
    errors: usize,
    /// For a picture with no errors and no tree, one more than the number of objects outside its largest group. The one
    /// tells it from an accepted picture even if a group holds every object.
    unparsed: usize,
}

impl Distance {
    /// The distance of an accepted picture.
    pub const ACCEPTED: Distance = Distance { errors: 0, unparsed: 0 };
}

/// What a trial found.
pub(super) struct Trial {
    pub distance: Distance,
    /// The errors of the statements.
    pub errors: Vec<Finding>,
    /// The number of warnings of the statements, if the picture is accepted.
    pub warning_count: usize,
    /// The number of objects that are not ignored.
    pub visible_count: usize,
}

impl Trial {
    pub fn is_accepted(&self) -> bool {
        self.distance == Distance::ACCEPTED
    }
}

/// Runs the trials of one search for repairs, and counts their steps against one limit.
pub(super) struct Trials<'s> {
    parser: &'s Parser<'s>,
    /// If each picture goes through the grammar's layers, the parser that reads it first.
    first_reader: Option<&'s Parser<'s>>,
    engine: Engine,
    /// The id of the object that must be the first leaf. Its index would shift when an object is removed.
    first_id: Option<Cow<'s, str>>,
    /// The limit on items holds for each trial, and the time limit for all together.
    budget: Budget,
    max_steps: usize,
    steps_taken: usize,
}

impl<'s> Trials<'s> {
    pub fn new(
        parser: &'s Parser<'s>,
        engine: Engine,
        first_id: Option<Cow<'s, str>>,
        budget: Budget,
        max_steps: usize,
    ) -> Trials<'s> {
        Trials { parser, first_reader: None, engine, first_id, budget, max_steps, steps_taken: 0 }
    }

    /// Has each picture taken through the grammar's layers. What is blamed is then traced back to it.
    pub fn through_layers(self, first_reader: &'s Parser<'s>) -> Trials<'s> {
        Trials { first_reader: Some(first_reader), ..self }
    }

    /// The steps of all trials so far.
    pub fn steps_taken(&self) -> usize {
        self.steps_taken
    }

    /// Whether there are steps and time left for another trial.
    pub fn may_continue(&self) -> bool {
        self.steps_taken < self.max_steps && self.budget.poll().is_ok()
    }

    /// Tries a picture. Gives nothing if a limit ends the trial, or if the picture has lost the object that must be first.
    pub fn run(&mut self, picture: &Picture) -> Option<Trial> {
        let mut trial: Trial = self.with_search(picture, Trials::judge)?;
        if let Some(reader) = self.first_reader {
            trial.visible_count = reader.visible_objects(picture, &self.budget).len();
        }
        Some(trial)
    }

    /// Tells why a picture has no tree, from the pruned search alone. Gives nothing if it has one, or as a trial does.
    pub fn explain(&mut self, picture: &Picture) -> Option<Rejection> {
        self.with_search(picture, |trials, search| {
            search.run()?;
            let has_statements = false;
            let outcome: Outcome =
                answer::conclude(trials.parser.grammar, &mut search.session, trials.engine, has_statements)?;
            let mut rejection: Option<Rejection> = outcome.verdict.err();
            if let Some(rejection) = rejection.as_mut().filter(|_| trials.first_reader.is_some()) {
                sources::trace_rejection(rejection, &search.session.scene().picture);
            }
            Ok(rejection)
        })?
    }

    /// Prepares a search of the picture within the steps that are left, hands it to `work`, and counts its steps.
    fn with_search<T>(
        &mut self,
        picture: &Picture,
        work: impl FnOnce(&Self, &mut Search) -> Result<T, ParseError>,
    ) -> Option<T> {
        // Copying the picture and matching its terminals take time that the meter does not count.
        self.steps_taken += picture.object_count() + picture.edges().len();
        let mut picture: Cow<Picture> = Cow::Borrowed(picture);
        if self.first_reader.is_some() {
            self.steps_taken += LAYER_STEPS_PER_ITEM * (picture.object_count() + picture.edges().len());
            picture = Cow::Owned(self.parser.through_layers(&picture, &self.budget).ok()?);
            picture.passage().filter(|passage| passage.fault.is_none())?;
        }
        let first: Option<ObjectId> = match &self.first_id {
            Some(id) => Some(picture.find(id)?),
            None => None,
        };
        let budget: Budget = self.budget.capped_at_steps(self.max_steps.saturating_sub(self.steps_taken));
        let options = Options { first, budget, ..Options::default() };
        let mut search: Search = self.parser.searcher.prepare(self.engine, &picture, &options, Pruning::On);
        let result: Result<T, ParseError> = work(self, &mut search);
        self.steps_taken += search.session.meter().ticks();
        result.ok()
    }

    fn judge(&self, search: &mut Search) -> Result<Trial, ParseError> {
        let errors: Vec<Finding> = self.evaluate_statements(&mut search.session, Severity::Error);
        let visible_count: usize = search.session.objects().len();
        let mut distance = Distance { errors: errors.len(), unparsed: 0 };
        let mut warning_count: usize = 0;
        if errors.is_empty() {
            search.run()?;
            if search.has_tree() {
                warning_count = self.evaluate_statements(&mut search.session, Severity::Warning).len();
            } else {
                distance.unparsed = 1 + visible_count - largest_group_size(&search.session);
            }
        }
        // Evaluation gives unset values once it has been stopped, so nothing above counts until this passes.
        search.session.meter().poll()?;
        Ok(Trial { distance, errors, warning_count, visible_count })
    }

    /// Gives the findings of the statements of one severity.
    fn evaluate_statements(&self, session: &mut Session, severity: Severity) -> Vec<Finding> {
        if !self.parser.is_whole {
            return Vec::new();
        }
        let mut found: Vec<Finding> = Vec::new();
        if self.first_reader.is_some() {
            found = findings::of_layers(&session.scene().picture);
            found.retain(|finding| finding.severity == severity);
        }
        found.extend(findings::of_statements(&mut session.rules.checker.eval, session.plan, |level| level == severity));
        if self.first_reader.is_some() {
            found.iter_mut().for_each(|finding| sources::trace_finding(finding, &session.scene().picture));
        }
        found
    }
}

/// The most objects under any node of the forest.
fn largest_group_size(session: &Session) -> usize {
    let forest = session.forest();
    let covers = &session.rules.checker.eval.store.covers;
    forest.nodes().map(|node| covers.len(forest.cover(node))).max().unwrap_or(0)
}

impl Parser<'_> {
    /// The objects that the grammar does not ignore.
    #[doc(hidden)]
    pub fn visible_objects(&self, picture: &Picture, budget: &Budget) -> Vec<ObjectId> {
        let plan = &self.searcher.plan;
        Evaluator::visible_objects(&plan.program, picture, payers::new_meter(plan.grammar, budget.clone()))
    }
}
