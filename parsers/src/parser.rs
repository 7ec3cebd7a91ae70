//! The entry point: chooses an engine, runs it, and searches a rejected picture again for a better reason.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::time::Duration;

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Equation, RuleId, SymbolId};
use vgram_analysis::lr::{Direction, TableError, Tables};
use vgram_analysis::tokens::Tokeniser;
use vgram_analysis::{Budget, Class, Engine, Grammar, Stop};
use vgram_pictures::Picture;

use crate::answer;
use crate::engines::{self, EngineTables};
use crate::options::Options;
use crate::outcome::{Outcome, ParseError, Refusal};
use crate::plan::Plan;
use crate::profile::{Profile, Profiling};
use crate::rules::{Applier, Checker, Succession};
use crate::scene::Lexicon;
use crate::session::Session;

/// The second search of a rejected picture takes no more than this, nor than the user's own limits allow.
const MAX_ITEMS_TO_EXPLAIN: usize = 300_000;
const TIME_TO_EXPLAIN: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Search {
    First,
    /// This search is only for the reason that a picture is rejected.
    Again,
}

/// Parses pictures with one grammar. Make it once, and share it between pictures and threads.
pub struct Parser<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) tables: EngineTables<'g>,
    plan: Plan<'g>,
    lexicon: Lexicon<'g>,
    /// Whether it parses whole pictures, and so evaluates the findings that are statements.
    pub(crate) is_whole: bool,
    tokeniser: OnceLock<Tokeniser>,
    fastest: OnceLock<Engine>,
}

impl<'g> Parser<'g> {
    /// Prepares a grammar that [`vgram_analysis::Analysis::grammar`] returned.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        Parser::with_tables(grammar, grammar.tables(), true)
    }

    /// Like [`Parser::new`], with the nonterminal of this name as the start symbol, if there is one. Such a parser is for
    /// parts of pictures, so it leaves out the findings that are statements.
    pub fn with_start(grammar: &'g Grammar, start: &str) -> Option<Parser<'g>> {
        Some(Parser::from_symbol(grammar, grammar.nonterminal(start)?))
    }

    #[doc(hidden)]
    pub fn from_symbol(grammar: &'g Grammar, start: SymbolId) -> Parser<'g> {
        Parser::with_tables(grammar, grammar.tables_from(start), false)
    }

    fn with_tables(grammar: &'g Grammar, tables: Tables<'g>, is_whole: bool) -> Parser<'g> {
        let (plan, lexicon, (tokeniser, fastest)) =
            (Plan::new(tables.grammar), Lexicon::new(tables.grammar), Default::default());
        Parser { grammar, tables: EngineTables::new(tables), plan, lexicon, is_whole, tokeniser, fastest }
    }

    /// Cuts the words of a text picture into tokens, if the grammar says `tokens;`. It leaves any other picture as it is.
    /// This gives the picture other objects, so it is a step of its own before [`Parser::parse`].
    pub fn tokenise(&self, picture: &mut Picture, budget: &Budget) -> Result<(), Stop> {
        if let Some(tokens) = self.tokens(picture, budget)? {
            *picture = tokens;
        }
        Ok(())
    }

    fn tokens(&self, picture: &Picture, budget: &Budget) -> Result<Option<Picture>, Stop> {
        if !self.grammar.has_tokens {
            return Ok(None);
        }
        let tokeniser = self.tokeniser.get_or_init(|| Tokeniser::new(self.plan.grammar));
        picture.cut_words(|word| tokeniser.cut(word, budget), |bytes| budget.make_room(bytes))
    }

    /// Finds the picture's trees, or the reason that it has none.
    pub fn parse(&self, picture: &Picture, options: &Options) -> Result<Outcome, ParseError> {
        self.parse_or_refuse(picture, options).map_err(|refusal| refusal.error)
    }

    /// Like [`Parser::parse`], with the profile of a search that reached a limit.
    #[doc(hidden)]
    pub fn parse_or_refuse(&self, picture: &Picture, options: &Options) -> Result<Outcome, Refusal> {
        if self.tokens(picture, &options.budget)?.is_some() {
            let cause = "the grammar says `tokens;`, so call `tokenise` on the picture first";
            return Err(ParseError::NotApplicable(cause.to_owned()).into());
        }
        let engine = options.engine.map_or_else(|| self.fastest(&options.budget), Ok)?;
        self.check(engine, picture, options)?;
        let (mut outcome, has_pruned) = self.run(engine, picture, options, Search::First)?;
        if outcome.verdict.is_ok() {
            return Ok(answer::reject_for_errors(outcome));
        }
        // What was dropped as hopeless is what shows how far the picture is right.
        if has_pruned && let Some(second) = self.search_again(engine, picture, options, &mut outcome)? {
            let Outcome { findings, failed_checks, profile, .. } = outcome;
            outcome = Outcome { findings, failed_checks, profile, ..second };
        }
        // The LR engines build only what their lookahead allows, and any engine that began at a stray object has learnt
        // nothing of the rest of the picture. `earley`, from an object that fits, may then find a larger part.
        let parsed = |outcome: &Outcome| outcome.verdict.as_ref().err().map_or(0, |why| why.parsed.len());
        let matched =
            || picture.objects().filter_map(|object| Some((object.index(), self.lexicon.matches(object.kind())?)));
        let may_have_missed = matches!(engine, Engine::Lr | Engine::Rendezvous)
            || parsed(&outcome) == 0 && matched().any(|(_, is_matched)| !is_matched);
        if may_have_missed && options.first.is_none() && self.grammar.obstacle(Engine::Earley).is_none() {
            let from = matched().find(|(_, is_matched)| *is_matched).map(|(object, _)| object);
            let fuller =
                self.search_again(Engine::Earley, picture, &Options { from, ..options.clone() }, &mut outcome)?;
            // A table has no trace of the actions that precedence took out of it, so only `earley` can blame that.
            let head_start = usize::from(!self.grammar.precedence.levels.is_empty());
            if let Some(fuller) = fuller.filter(|fuller| parsed(fuller) + head_start > parsed(&outcome)) {
                outcome.verdict = fuller.verdict;
            }
        }
        Ok(outcome)
    }

    /// Whether a written rule has a check, a cost, or an equation that could clash.
    #[doc(hidden)]
    pub fn may_block(&self, rule: RuleId) -> bool {
        let mut lowered = self.grammar.core().rules.iter().zip(&self.plan.rules);
        lowered.any(|(core, plan)| core.origin == rule && plan.may_block)
    }

    /// Gives the equations of a core rule that can decide a match, in the order in which they are solved, each with whether
    /// it might clash.
    #[doc(hidden)]
    pub fn deciding_equations(&self, rule: CoreRuleId) -> impl Iterator<Item = (&'g Equation, bool)> {
        let plan = &self.plan.rules[rule];
        plan.deciding_equations.iter().copied().zip(plan.clashes.iter().copied())
    }

    pub(crate) fn session<'a>(&'a self, picture: Cow<'a, Picture>, options: &Options, prunes: bool) -> Session<'a> {
        let checker = Checker::new(&self.plan, &self.lexicon, picture, options.budget.clone());
        Session::new(Applier::new(checker, prunes), options)
    }

    pub(crate) fn check(&self, engine: Engine, picture: &Picture, options: &Options) -> Result<(), ParseError> {
        let mut chosen = [options.from, options.first].into_iter().flatten();
        let fault = if let Some(obstacle) = self.grammar.obstacle(engine) {
            obstacle.message
        } else if options.first.is_some() && self.grammar.class() < Class::Chain {
            format!(
                "a first object can only be chosen for a chain grammar, and this one is {}",
                self.grammar.class().name()
            )
        } else if chosen.any(|object| object.index() >= picture.object_count()) {
            "the object to begin at is not in the picture".to_owned()
        } else if options.sample.is_some_and(|sample| sample >= self.grammar.samples.len()) {
            "the grammar has no such sample".to_owned()
        } else {
            return Ok(());
        };
        Err(ParseError::NotApplicable(fault))
    }

    /// Whether the engine builds groups out of context, and so drops those that nothing around them can take.
    pub(crate) fn prunes(&self, engine: Engine) -> bool {
        matches!(engine, Engine::Earley | Engine::Fringe | Engine::Chart) && self.grammar.class() >= Class::Atomic
    }

    /// Searches a rejected picture again, briefly and dropping nothing. If the user's limit on items ends that search,
    /// this is noted in the `first` outcome, which then stands.
    fn search_again(
        &self,
        engine: Engine,
        picture: &Picture,
        options: &Options,
        first: &mut Outcome,
    ) -> Result<Option<Outcome>, Stop> {
        let budget = options.budget.capped_at_items(MAX_ITEMS_TO_EXPLAIN).capped_at_time(TIME_TO_EXPLAIN);
        let options = Options { budget, sample: None, profiling: Profiling::Never, ..options.clone() };
        match self.run(engine, picture, &options, Search::Again).map_err(|refusal| refusal.error) {
            Ok((second, _)) => {
                debug_assert!(
                    second.verdict.is_err(),
                    "`{}` lost a tree: its second search accepts",
                    first.engine.name()
                );
                return Ok(second.verdict.is_err().then_some(second));
            }
            Err(ParseError::Stopped(Stop::Cancelled)) => return Err(Stop::Cancelled),
            Err(ParseError::Stopped(Stop::Items(limit))) => first.needs_more_items |= limit < MAX_ITEMS_TO_EXPLAIN,
            Err(ParseError::Stopped(Stop::Memory(_))) => first.needs_more_items = true,
            Err(_) => {}
        }
        Ok(None)
    }

    /// Fills a session's forest, and tells whether the search came to its end.
    pub(crate) fn search<'a>(
        &'a self,
        engine: Engine,
        picture: &'a Picture,
        options: &Options,
        search: Search,
    ) -> (Session<'a>, Result<(), ParseError>) {
        let mut session = self.session(Cow::Borrowed(picture), options, search == Search::First && self.prunes(engine));
        let Checker { eval, relations, succession, .. } = &mut session.rules.checker;
        *succession = (search == Search::First).then(|| Succession::find(eval, relations, &self.plan)).flatten();
        let searched =
            if session.objects().is_empty() { Ok(()) } else { engines::run(engine, &mut session, &self.tables) };
        (session, searched)
    }

    /// Gives the outcome, and whether the search passed over anything as hopeless.
    fn run(
        &self,
        engine: Engine,
        picture: &Picture,
        options: &Options,
        search: Search,
    ) -> Result<(Outcome, bool), Refusal> {
        let (mut session, searched) = self.search(engine, picture, options, search);
        let has_pruned = search == Search::First && self.prunes(engine) || session.rules.checker.succession.is_some();
        let has_statements = search == Search::First && self.is_whole;
        let result = searched.and_then(|()| Ok(answer::conclude(self.grammar, &mut session, engine, has_statements)?));
        let profile =
            options.profiling.is_due(&result).then(|| Profile::of(self.grammar, engine, &mut session.rules).into());
        match result {
            Ok(outcome) => Ok((Outcome { profile, ..outcome }, has_pruned)),
            Err(error) => Err(Refusal { error, profile }),
        }
    }

    /// The first engine that applies and whose table can be built.
    pub(crate) fn fastest(&self, budget: &Budget) -> Result<Engine, Stop> {
        if let Some(&engine) = self.fastest.get() {
            return Ok(engine);
        }
        let engine = match self.grammar.engines()[..] {
            [Engine::Lr, next, ..] => match self.tables.lr.get(Direction::Forward, budget) {
                Ok(_) => Engine::Lr,
                Err(TableError::Stopped(stop)) => return Err(stop),
                Err(_) => next,
            },
            ref engines => engines[0],
        };
        Ok(*self.fastest.get_or_init(|| engine))
    }
}
