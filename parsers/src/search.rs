//! The one entry to the search. A parse, the second search of a rejected picture, the trial of a repair and the tracer
//! all run an engine through [`Search::run`], so none of them can miss a part of the pruning. The searches of
//! `found` begin here too.
//!
//! A caller picks an engine with [`Searcher::choose_engine`], gets a [`Search`] from [`Searcher::prepare`], runs it, and
//! reads what it needs off the session's forest.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use vgram_analysis::ir::SymbolId;
use vgram_analysis::lr::{Direction, TableError, Tables};
use vgram_analysis::{Budget, Class, Engine, Grammar, Stop};
use vgram_pictures::Picture;
use vgram_queries::meter::Meter;
use vgram_queries::trace::Probes;
use vgram_queries::{Evaluator, GroupFinder};

use crate::engines::{self, EngineTables};
use crate::options::Options;
use crate::outcome::ParseError;
use crate::payers;
use crate::plan::Plan;
use crate::rules::{Applier, Checker, Succession};
use crate::session::Session;

/// Whether a search skips what cannot be part of a tree of the whole picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pruning {
    /// Links lead only to objects that can come next in a chain, and groups that nothing around them can take are
    /// dropped. Without this, even lines of words take exponential time.
    On,
    /// Every part of the picture that parses is built, which shows how much of a rejected picture is right.
    Off,
}

/// What all searches with one grammar and one start symbol share.
pub(crate) struct Searcher<'g> {
    pub grammar: &'g Grammar,
    pub tables: EngineTables<'g>,
    pub plan: Plan<'g>,
    /// Whether it takes a greedy grammar at its word. If not, it tries every choice, as for any other grammar.
    pub is_greedy: bool,
    /// The default engine. It is found on first use, because that may build an LR table.
    fastest_engine: OnceLock<Engine>,
}

/// One engine's search of one picture.
pub(crate) struct Search<'a> {
    /// Holds the forest, its roots and the clues. Expressions can be evaluated in it before the search is run.
    pub session: Session<'a>,
    engine: Engine,
    tables: &'a EngineTables<'a>,
    pruning: Pruning,
    /// Whether groups that nothing around them can take are dropped.
    drops_groups: bool,
}

impl<'g> Searcher<'g> {
    pub fn new(grammar: &'g Grammar, tables: Tables<'g>, probes: Option<Arc<Probes>>) -> Searcher<'g> {
        let plan = Plan::new(tables.grammar, probes);
        let is_greedy: bool = grammar.class() == Class::Greedy;
        Searcher { grammar, tables: EngineTables::new(tables), plan, is_greedy, fastest_engine: OnceLock::new() }
    }

    /// Gives the engine that the options name, or else the fastest, if it can search the picture with those options.
    pub fn choose_engine(&self, picture: &Picture, options: &Options) -> Result<Engine, ParseError> {
        let engine: Engine = match options.engine {
            Some(engine) => engine,
            None => self.fastest_engine(&options.budget)?,
        };
        self.check_applicable(engine, picture, options)?;
        Ok(engine)
    }

    /// Fails if the engine cannot run the grammar, or if an option does not suit the grammar or the picture.
    pub fn check_applicable(&self, engine: Engine, picture: &Picture, options: &Options) -> Result<(), ParseError> {
        if let Some(obstacle) = self.grammar.obstacle(engine) {
            return Err(ParseError::NotApplicable(obstacle.message));
        }
        if options.first.is_some() && self.grammar.class() < Class::Chain {
            let class: &str = self.grammar.class().name();
            let cause = format!("a first object can only be chosen for a chain grammar, and this one is {class}");
            return Err(ParseError::NotApplicable(cause));
        }
        let mut chosen_objects = [options.from, options.first].into_iter().flatten();
        if chosen_objects.any(|object| object.index() >= picture.object_count()) {
            return Err(ParseError::NotApplicable("the object to begin at is not in the picture".to_owned()));
        }
        if options.sample.is_some_and(|sample| sample >= self.grammar.samples.len()) {
            return Err(ParseError::NotApplicable("the grammar has no such sample".to_owned()));
        }
        Ok(())
    }

    /// Sets up a search, which [`Search::run`] then makes.
    pub fn prepare<'a>(
        &'a self,
        engine: Engine,
        picture: &'a Picture,
        options: &Options,
        pruning: Pruning,
    ) -> Search<'a> {
        // The other engines build a group only where its context asks for it, so they have none to drop.
        let builds_out_of_context = matches!(engine, Engine::Earley | Engine::Fringe | Engine::Chart);
        let drops_groups = pruning == Pruning::On && builds_out_of_context && self.grammar.class() >= Class::Atomic;
        let checker: Checker = self.checker(Cow::Borrowed(picture), options);
        let session = Session::new(Applier::new(checker, drops_groups), options);
        Search { session, engine, tables: &self.tables, pruning, drops_groups }
    }

    /// Gives a session that no search will fill. It serves to evaluate expressions on a picture, and for the incremental
    /// chart, which must prune nothing because any group may fit an object that is drawn later.
    pub fn bare_session<'a>(&'a self, picture: Cow<'a, Picture>, options: &Options) -> Session<'a> {
        let drops_groups = false;
        Session::new(Applier::new(self.checker(picture, options), drops_groups), options)
    }

    fn checker<'a>(&'a self, picture: Cow<'a, Picture>, options: &Options) -> Checker<'a> {
        let meter: Meter = payers::new_meter(self.plan.grammar, options.budget.clone());
        Checker::new(&self.plan, Evaluator::new(&self.plan.program, picture, meter, Some(self)))
    }

    /// The first engine that applies and whose table can be built.
    fn fastest_engine(&self, budget: &Budget) -> Result<Engine, Stop> {
        if let Some(&engine) = self.fastest_engine.get() {
            return Ok(engine);
        }
        let engine: Engine = match self.grammar.engines()[..] {
            [Engine::Lr, runner_up, ..] => match self.tables.lr.get(Direction::Forward, budget) {
                Ok(_) => Engine::Lr,
                Err(TableError::Stopped(stop)) => return Err(stop),
                Err(_) => runner_up,
            },
            ref engines => engines[0],
        };
        Ok(*self.fastest_engine.get_or_init(|| engine))
    }
}

impl GroupFinder for Searcher<'_> {
    fn find<'e>(&'e self, eval: Evaluator<'e>, symbol: SymbolId) -> Evaluator<'e> {
        let drops_groups = false;
        let mut session = Session::new(Applier::new(Checker::new(&self.plan, eval), drops_groups), &Options::default());
        // Only the budget can end these searches, and the meter remembers that for whoever asked.
        if self.is_greedy {
            let _ = engines::run(Engine::Reduce, &mut session, &self.tables);
        } else {
            let _ = engines::find_groups(&mut session, &self.tables, symbol);
        }
        session.rules.checker.eval
    }
}

impl Search<'_> {
    /// Fills the session's forest and roots. After an error the session still tells where the work went.
    pub fn run(&mut self) -> Result<(), ParseError> {
        if self.pruning == Pruning::On {
            let Checker { plan, eval, succession, .. } = &mut self.session.rules.checker;
            *succession = Succession::find(eval, plan);
        }
        if self.session.objects().is_empty() {
            return Ok(());
        }
        if self.session.grammar.has_start() || self.engine == Engine::Reduce {
            engines::run(self.engine, &mut self.session, self.tables)?;
        } else if self.session.trace.is_some() {
            // With no tree to find, the only steps to show are those of `found`, which would otherwise run unseen.
            for found in &self.session.grammar.found_symbols {
                engines::find_groups(&mut self.session, self.tables, found.symbol)?;
                self.session.rules.forget();
            }
        }
        // No node is looked up any more, and evaluating the best tree can use the memory.
        self.session.rules.forget();
        Ok(())
    }

    /// Whether the search may have skipped something that one without pruning would build.
    pub fn has_pruned(&self) -> bool {
        self.drops_groups || self.session.rules.checker.succession.is_some()
    }

    /// Whether the search has found a tree of the whole picture, or needs none since the grammar has no start symbol.
    pub fn has_tree(&self) -> bool {
        !self.session.roots.is_empty() || !self.session.grammar.has_start()
    }
}
