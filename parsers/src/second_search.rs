//! Searches a rejected picture again, without pruning, for a better reason.
//!
//! The first search skips whatever cannot be part of a whole tree, and in a rejected picture that is just what shows how
//! much of it is right. A search without pruning can take exponential time, so it has small limits of its own. If it
//! reaches one, the reason from the first search stands.

use vgram_analysis::{Budget, Engine, Stop};
use vgram_pictures::{ObjectId, Picture};

use crate::answer;
use crate::options::Options;
use crate::outcome::{Outcome, ParseError};
use crate::profile::Profiling;
use crate::search::{Pruning, Search, Searcher};

// A second search ends at these limits, or at the user's own if those are lower. Neither is a time, so that the reason for
// a rejection does not depend on the machine.
const MAX_ITEMS: usize = 300_000;
const MAX_STEPS: usize = 30_000_000;

/// What the second searches made of a rejected picture.
pub(crate) enum SecondOpinion {
    /// The picture is rejected, and the outcome has the best reason that was found.
    Rejected(Box<Outcome>),
    /// This engine, without pruning, found a tree that the first search missed.
    HasTree(Engine),
}

/// How one second search ended.
enum Ending {
    Rejected(Box<Outcome>),
    HasTree,
    /// It reached the user's limit on items or memory, so a higher limit might give a better reason.
    ShortOfRoom,
    /// It reached any other limit.
    GaveUp,
}

/// The second searches of one rejected picture.
pub(crate) struct SecondSearch<'a, 'g> {
    pub searcher: &'a Searcher<'g>,
    pub picture: &'a Picture,
    /// The options of the first search.
    pub options: &'a Options,
    /// Whether the first search skipped anything. If not, the same engine would only repeat it.
    pub first_has_pruned: bool,
}

impl SecondSearch<'_, '_> {
    /// Improves on the outcome of the first search. It fails only if it is cancelled.
    pub fn review(&self, mut outcome: Outcome) -> Result<SecondOpinion, Stop> {
        if self.first_has_pruned {
            match self.search(outcome.engine, self.options.from)? {
                Ending::HasTree => return Ok(SecondOpinion::HasTree(outcome.engine)),
                Ending::Rejected(second) => {
                    let Outcome { findings, failed_checks, emission, has_fatal_finding, profile, .. } = outcome;
                    outcome = Outcome { findings, failed_checks, emission, has_fatal_finding, profile, ..*second };
                }
                Ending::ShortOfRoom => outcome.needs_more_items = true,
                Ending::GaveUp => {}
            }
        }
        if self.may_earley_see_more(&outcome) {
            match self.search(Engine::Earley, self.first_matched_object())? {
                Ending::HasTree => return Ok(SecondOpinion::HasTree(Engine::Earley)),
                Ending::Rejected(by_earley) => {
                    if self.is_better_reason(&by_earley, &outcome) {
                        outcome.verdict = by_earley.verdict;
                    }
                }
                Ending::ShortOfRoom => outcome.needs_more_items = true,
                Ending::GaveUp => {}
            }
        }
        Ok(SecondOpinion::Rejected(Box::new(outcome)))
    }

    /// Whether `earley`, begun at an object that matches a terminal, may find a larger part that parses. The LR engines
    /// build only what their lookahead allows, and any engine that began at a stray object has seen nothing else.
    fn may_earley_see_more(&self, outcome: &Outcome) -> bool {
        if self.options.first.is_some() || self.searcher.grammar.obstacle(Engine::Earley).is_some() {
            return false;
        }
        let uses_lookahead = matches!(outcome.engine, Engine::Lr | Engine::Rendezvous);
        uses_lookahead || parsed_count(outcome) == 0 && self.has_unmatched_object()
    }

    fn is_better_reason(&self, by_earley: &Outcome, so_far: &Outcome) -> bool {
        let has_precedence = !self.searcher.grammar.precedence.levels.is_empty();
        if has_precedence {
            // An LR table has no trace of the actions that precedence took out of it. Only `earley` can blame
            // precedence, so it wins a tie.
            parsed_count(by_earley) >= parsed_count(so_far)
        } else {
            parsed_count(by_earley) > parsed_count(so_far)
        }
    }

    /// Whether some object that is not ignored matches no terminal.
    fn has_unmatched_object(&self) -> bool {
        self.picture.objects().any(|object| self.searcher.plan.program.lexicon.matches(object.kind()) == Some(false))
    }

    fn first_matched_object(&self) -> Option<ObjectId> {
        let object = self
            .picture
            .objects()
            .find(|object| self.searcher.plan.program.lexicon.matches(object.kind()) == Some(true))?;
        Some(object.index())
    }

    /// Makes one search without pruning, from the object `from`.
    fn search(&self, engine: Engine, from: Option<ObjectId>) -> Result<Ending, Stop> {
        let budget: Budget = self.options.budget.capped_at_items(MAX_ITEMS).capped_at_steps(MAX_STEPS);
        let options = Options { budget, from, sample: None, profiling: Profiling::Never, ..self.options.clone() };
        let mut search: Search = self.searcher.prepare(engine, self.picture, &options, Pruning::Off);
        let searched: Result<(), ParseError> = search.run();
        // A stopped evaluation gives unset values, so a root counts only if no limit has been reached.
        if search.has_tree() && search.session.meter().poll().is_ok() {
            return Ok(Ending::HasTree);
        }
        // The first search has evaluated the statements already.
        let has_statements = false;
        let explained: Result<Outcome, ParseError> = searched
            .and_then(|()| Ok(answer::conclude(self.searcher.grammar, &mut search.session, engine, has_statements)?));
        match explained {
            Ok(outcome) => Ok(Ending::Rejected(Box::new(outcome))),
            Err(ParseError::Stopped(Stop::Cancelled)) => Err(Stop::Cancelled),
            Err(ParseError::Stopped(Stop::Items(limit))) if limit < MAX_ITEMS => Ok(Ending::ShortOfRoom),
            Err(ParseError::Stopped(Stop::Memory(_))) => Ok(Ending::ShortOfRoom),
            Err(_) => Ok(Ending::GaveUp),
        }
    }
}

/// The number of objects in the largest part of a rejected picture that parses.
fn parsed_count(outcome: &Outcome) -> usize {
    match &outcome.verdict {
        Ok(_) => 0,
        Err(rejection) => rejection.parsed.len(),
    }
}
