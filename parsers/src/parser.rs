//! The entry point: runs an engine, then reads the answer off the forest.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::time::Duration;

use vgram_analysis::grammar::RuleId;
use vgram_analysis::lr::{Direction, TableError};
use vgram_analysis::{Budget, Class, Engine, Grammar, Stop};
use vgram_pictures::Picture;

use crate::engines::{self, Tables};
use crate::eval::Value;
use crate::forest::{NodeId, Ranking};
use crate::plan::{Plan, may_block};
use crate::session::Session;
use crate::{Accepted, FailedClause, Options, Outcome, ParseError};

/// What the second search for a rejected picture may take.
const MAX_ITEMS_TO_EXPLAIN: usize = 300_000;
const TIME_TO_EXPLAIN: Duration = Duration::from_secs(2);

/// Parses pictures with one grammar. Make it once, and share it between pictures and threads.
pub struct Parser<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) plan: Plan<'g>,
    pub(crate) tables: Tables,
    fastest: OnceLock<Engine>,
}

impl<'g> Parser<'g> {
    /// Prepares a grammar that [`vgram_analysis::Analysis::grammar`] returned.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        Parser { grammar, plan: Plan::new(grammar), tables: Tables::default(), fastest: OnceLock::new() }
    }

    /// Finds the picture's trees, or the reason that it has none.
    pub fn parse(&self, picture: &Picture, options: &Options) -> Result<Outcome, ParseError> {
        let engine = options.engine.map_or_else(|| self.fastest(&options.budget), Ok)?;
        self.check(engine, picture, options)?;
        let looks_ahead =
            matches!(engine, Engine::Earley | Engine::Fringe | Engine::Chart) && self.grammar.class() >= Class::Atomic;
        let mut outcome = self.run(engine, picture, options, looks_ahead)?;
        let Err(rejection) = &outcome.verdict else { return Ok(outcome) };
        if looks_ahead {
            // The groups that were dropped as hopeless are the ones that show how far the picture is right.
            outcome = self.search_again(engine, picture, options)?.unwrap_or(outcome);
        } else if engine == Engine::Lr
            && rejection.parsed.is_empty()
            && !picture.edges().is_empty()
            && options.first.is_none()
            && self.grammar.obstacle(Engine::Earley).is_none()
            // No link reaches a stray object, so `lr` must begin there, and learns nothing of the rest of the diagram.
            && let Some(fuller) = self.search_again(Engine::Earley, picture, options)?
            && fuller.verdict.as_ref().is_err_and(|rejection| !rejection.parsed.is_empty())
        {
            outcome.verdict = fuller.verdict;
        }
        Ok(outcome)
    }

    /// A short search of a rejected picture that drops nothing, for a better reason.
    fn search_again(&self, engine: Engine, picture: &Picture, options: &Options) -> Result<Option<Outcome>, Stop> {
        let budget = options.budget.with_max_items(MAX_ITEMS_TO_EXPLAIN).with_time_limit(TIME_TO_EXPLAIN);
        match self.run(engine, picture, &Options { budget, ..options.clone() }, false) {
            Err(ParseError::Stopped(Stop::Cancelled)) => Err(Stop::Cancelled),
            fuller => Ok(fuller.ok().filter(|fuller| fuller.verdict.is_err())),
        }
    }

    fn run(
        &self,
        engine: Engine,
        picture: &Picture,
        options: &Options,
        looks_ahead: bool,
    ) -> Result<Outcome, ParseError> {
        let mut session =
            Session { looks_ahead, ..Session::new(self.grammar, &self.plan, Cow::Borrowed(picture), options) };
        if !session.objects().is_empty() {
            engines::run(engine, &mut session, &self.tables)?;
        }
        Ok(session.conclude(engine)?)
    }

    /// The first engine that applies and whose table can be built.
    fn fastest(&self, budget: &Budget) -> Result<Engine, Stop> {
        if let Some(&engine) = self.fastest.get() {
            return Ok(engine);
        }
        let engine = match self.grammar.engines()[..] {
            [Engine::Lr, next, ..] => match self.grammar.table(Direction::Forward, budget) {
                Ok(_) => Engine::Lr,
                Err(TableError::Stopped(stop)) => return Err(stop),
                Err(_) => next,
            },
            ref engines => engines[0],
        };
        Ok(*self.fastest.get_or_init(|| engine))
    }

    /// Whether a rule has a check, a cost, or an equation that could clash.
    #[doc(hidden)]
    pub fn may_block(&self, rule: RuleId) -> bool {
        may_block(&self.grammar.rules[rule], self.plan.rules[rule].might_clash)
    }

    pub(crate) fn check(&self, engine: Engine, picture: &Picture, options: &Options) -> Result<(), ParseError> {
        let fault = if let Some(obstacle) = self.grammar.obstacle(engine) {
            obstacle.message
        } else if options.first.is_some() && self.grammar.class() < Class::Chain {
            format!(
                "a first object can only be chosen for a chain grammar, and this one is {}",
                self.grammar.class().name()
            )
        } else if [options.from, options.first]
            .into_iter()
            .flatten()
            .any(|object| object.index() >= picture.object_count())
        {
            "the object to begin at is not in the picture".to_owned()
        } else if options.sample.is_some_and(|sample| sample >= self.grammar.samples.len()) {
            "the grammar has no such sample".to_owned()
        } else {
            return Ok(());
        };
        Err(ParseError::NotApplicable(fault))
    }
}

impl Session<'_> {
    pub(crate) fn conclude(&mut self, engine: Engine) -> Result<Outcome, Stop> {
        let work = self.eval.meter.work;
        self.eval.meter.poll()?;
        let verdict = if self.roots.is_empty() { Err(self.explain_rejection()) } else { Ok(self.read_trees()?) };
        let cycles = self.find_cycles();
        // Evaluation gives unset values once it has been stopped, so nothing above counts until this passes.
        self.eval.meter.poll()?;
        Ok(Outcome {
            engine,
            verdict,
            cycles,
            trace: self.trace.as_mut().map(std::mem::take).unwrap_or_default(),
            work,
        })
    }

    fn read_trees(&mut self) -> Result<Accepted, Stop> {
        let roots: Vec<NodeId> = self.roots.iter().copied().collect();
        let meter = &mut self.eval.meter;
        let tree_count = self.forest.count_trees(&roots, meter)?.to_string();
        let (mut trees, mut cost, mut ranked) = (Vec::new(), 0.0, None);
        let has_costs = self.grammar.rules.iter().any(|rule| !rule.costs.is_empty());
        if self.options.max_trees > 0
            || has_costs
            || roots.len() > 1
            || !self.plan.decides_all_of(self.grammar, self.grammar.start)
        {
            let ranking = ranked.insert(Ranking::new(&self.forest, &roots, self.options.max_trees.max(1), meter)?);
            let wanted = ranking.best.iter().take(self.options.max_trees);
            trees = wanted
                .map(|&choice| ranking.tree(self.grammar, &self.forest, choice, meter))
                .collect::<Result<_, _>>()?;
            cost = ranking.best[0].cost;
        }
        let root = self.decorate(roots[0], ranked.as_ref().map(|ranking| (ranking, ranking.best[0])))?;
        let mut attributes = self.eval.export(root)?;
        self.eval.tree_count = tree_count.parse().unwrap_or(f64::INFINITY);
        let failed_checks = self.test_sample();
        if let Some(ranking) =
            ranked.as_ref().filter(|ranking| self.options.describes_last_tree && ranking.best.len() > 1)
        {
            let root = self.decorate(roots[0], ranking.best.last().map(|&last| (ranking, last)))?;
            attributes = self.eval.export(root)?;
        }
        let rules = if self.options.coverage { self.forest.rules_below(&roots) } else { Vec::new() };
        Ok(Accepted { tree_count, trees, rules, attributes, cost, failed_checks })
    }

    fn test_sample(&mut self) -> Vec<FailedClause> {
        let checks = self.options.sample.map_or(&[][..], |sample| &self.grammar.samples[sample].checks);
        let failures = checks.iter().filter_map(|check| {
            let failed = check.conjuncts().into_iter().find(|condition| self.eval.value(condition) != Value::TRUE)?;
            Some(self.eval.explain(failed).0)
        });
        failures.collect()
    }
}
