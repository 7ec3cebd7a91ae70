//! The public parser. A parse is one pruned search, whose forest is read into an [`Outcome`]. A picture that it rejects
//! is handed to the second search, for a better reason.

mod layers;

use std::sync::{Arc, OnceLock};

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Equation, RuleId, SymbolId};
use vgram_analysis::tokens::Tokeniser;
use vgram_analysis::{Budget, Engine, Grammar, Span, Stop};
use vgram_pictures::Picture;
use vgram_queries::trace::Probes;

use self::layers::PreparedLayer;
pub(crate) use self::layers::passed_over;
use crate::answer;
use crate::options::Options;
use crate::outcome::{EmitFault, Outcome, ParseError, Refusal};
use crate::plan::RulePlan;
use crate::profile::Profile;
use crate::search::{Pruning, Search, Searcher};
use crate::second_search::{SecondOpinion, SecondSearch};

/// Parses pictures with one grammar. Make it once, and share it between pictures and threads.
pub struct Parser<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) searcher: Searcher<'g>,
    /// Whether it parses whole pictures, and so evaluates the findings that are statements.
    pub(crate) is_whole: bool,
    /// Only a grammar that says `tokens;` needs this, so it is built on first use.
    tokeniser: OnceLock<Tokeniser>,
    pub(crate) layers: Vec<PreparedLayer<'g>>,
}

/// What one search came to.
struct Conclusion {
    outcome: Outcome,
    /// Whether the search may have skipped parts of the picture that do parse.
    has_pruned: bool,
}

impl<'g> Parser<'g> {
    /// Prepares a grammar that [`vgram_analysis::Analysis::grammar`] returned.
    pub fn new(grammar: &'g Grammar) -> Parser<'g> {
        Parser::prepare(grammar, None, None)
    }

    /// Like [`Parser::new`], with the nonterminal of this name as the start symbol, if there is one. Such a parser is for
    /// parts of pictures, so it leaves out the findings that are statements.
    pub fn with_start(grammar: &'g Grammar, start: &str) -> Option<Parser<'g>> {
        Some(Parser::from_symbol(grammar, grammar.nonterminal(start)?))
    }

    /// Like [`Parser::with_start`], for a nonterminal that has been looked up.
    #[doc(hidden)]
    pub fn from_symbol(grammar: &'g Grammar, start: SymbolId) -> Parser<'g> {
        Parser::prepare(grammar, Some(start), None)
    }

    /// Makes a parser for whole pictures or, with `start`, for parts. Every value that it computes is shown to the probes.
    #[doc(hidden)]
    pub fn prepare(grammar: &'g Grammar, start: Option<SymbolId>, probes: Option<Arc<Probes>>) -> Parser<'g> {
        let mut searcher = Searcher::new(grammar, grammar.tables_from(start.unwrap_or(grammar.start)), probes.clone());
        let layers = grammar.layers.iter().map(|layer| PreparedLayer {
            parser: Parser::prepare(&layer.grammar, None, probes.clone()),
            condition: layer.condition.as_ref().map(|condition| searcher.plan.program.query(condition)),
        });
        let layers: Vec<PreparedLayer> = layers.collect();
        Parser { grammar, searcher, is_whole: start.is_none(), tokeniser: OnceLock::new(), layers }
    }

    /// Makes a picture into the one that the grammar's rules read: takes it through the grammar's layers, and cuts the words
    /// of a text picture into tokens if the grammar says `tokens;`. It leaves any other picture as it is.
    ///
    /// This gives the picture other objects, so it is a step of its own before [`Parser::parse`], which reports what the
    /// layers have found.
    pub fn tokenise(&self, picture: &mut Picture, budget: &Budget) -> Result<(), Stop> {
        if !self.layers.is_empty() {
            *picture = self.through_layers(picture, budget)?;
        } else if let Some(tokenised) = self.tokenised(picture, budget)? {
            *picture = tokenised;
        }
        Ok(())
    }

    /// Gives a copy of the picture with its words cut into tokens, or nothing if there is nothing to cut.
    pub(crate) fn tokenised(&self, picture: &Picture, budget: &Budget) -> Result<Option<Picture>, Stop> {
        if !self.grammar.has_tokens {
            return Ok(None);
        }
        let tokeniser: &Tokeniser = self.tokeniser.get_or_init(|| Tokeniser::new(self.searcher.plan.grammar));
        picture.cut_words(|word| tokeniser.cut(word, budget), |bytes| budget.make_room(bytes))
    }

    /// Finds the picture's trees, or the reason that it has none.
    pub fn parse(&self, picture: &Picture, options: &Options) -> Result<Outcome, ParseError> {
        self.parse_or_refuse(picture, options).map_err(|refusal| refusal.error)
    }

    /// Like [`Parser::parse`], with the profile of a search that reached a limit.
    #[doc(hidden)]
    pub fn parse_or_refuse(&self, picture: &Picture, options: &Options) -> Result<Outcome, Refusal> {
        if self.tokenised(picture, &options.budget)?.is_some() {
            let cause = "the grammar says `tokens;`, so call `tokenise` on the picture first";
            return Err(ParseError::NotApplicable(cause.to_owned()).into());
        }
        if !self.layers.is_empty() && picture.passage().is_none() {
            let cause = "the grammar reads through a layer, so call `tokenise` on the picture first";
            return Err(ParseError::NotApplicable(cause.to_owned()).into());
        }
        if let Some((place, message)) = picture.passage().and_then(|passage| passage.fault.clone()) {
            return Err(ParseError::Emit(EmitFault { span: Span::new(place.start, place.end), message }).into());
        }
        let outcome: Outcome = self.parse_as_it_is(picture, options)?;
        match outcome.emission.as_deref() {
            Some(Err(fault)) => Err(ParseError::Emit(fault.clone()).into()),
            _ => Ok(outcome),
        }
    }

    /// Parses a picture that is ready for the grammar's rules.
    pub(crate) fn parse_as_it_is(&self, picture: &Picture, options: &Options) -> Result<Outcome, Refusal> {
        let engine: Engine = self.searcher.choose_engine(picture, options)?;
        let first: Conclusion = self.search_and_conclude(engine, picture, options, Pruning::On)?;
        if first.outcome.verdict.is_ok() {
            return Ok(answer::reject_for_errors(first.outcome, picture));
        }

        let second = SecondSearch { searcher: &self.searcher, picture, options, first_has_pruned: first.has_pruned };
        match second.review(first.outcome)? {
            SecondOpinion::Rejected(outcome) => Ok(*outcome),
            SecondOpinion::HasTree(finder) => {
                // Pruning should lose no tree. The property tests would not notice if it did, since the answer is
                // still right, so it is an error under debug assertions. The tests below make it happen on purpose.
                if cfg!(all(debug_assertions, not(test))) {
                    panic!("`{}` lost a tree, which `{}` finds without pruning", engine.name(), finder.name());
                }
                // The second search has small limits and skips the statements and the sample's checks, so it is
                // repeated as a full parse.
                let unpruned: Conclusion = self.search_and_conclude(finder, picture, options, Pruning::Off)?;
                Ok(answer::reject_for_errors(unpruned.outcome, picture))
            }
        }
    }

    /// Searches within the user's own limits, and reads off the trees or the rejection, the findings and the profile.
    fn search_and_conclude(
        &self,
        engine: Engine,
        picture: &Picture,
        options: &Options,
        pruning: Pruning,
    ) -> Result<Conclusion, Refusal> {
        let mut search: Search = self.searcher.prepare(engine, picture, options, pruning);
        let result: Result<Outcome, ParseError> =
            search.run().and_then(|()| Ok(answer::conclude(self.grammar, &mut search.session, engine, self.is_whole)?));
        let mut profile: Option<Box<Profile>> = None;
        if options.profiling.is_due(&result) {
            profile = Some(Box::new(Profile::of(self.grammar, engine, &search.session.rules)));
        }
        match result {
            Ok(outcome) => Ok(Conclusion { outcome: Outcome { profile, ..outcome }, has_pruned: search.has_pruned() }),
            Err(error) => Err(Refusal { error, profile }),
        }
    }

    /// Makes a parser that tries every choice of a greedy grammar's rules. Only [`Parser::accepts_on_chart`] can run it.
    #[doc(hidden)]
    pub fn exhaustive(grammar: &'g Grammar, start: Option<SymbolId>) -> Parser<'g> {
        let mut parser = Parser::prepare(grammar, start, None);
        parser.searcher.is_greedy = false;
        parser
    }

    /// Whether `chart` accepts a picture, whatever the grammar's class.
    #[doc(hidden)]
    pub fn accepts_on_chart(&self, picture: &Picture, budget: Budget) -> Result<bool, ParseError> {
        let options = Options::without_trees(budget);
        let conclusion = self.search_and_conclude(Engine::Chart, picture, &options, Pruning::On);
        Ok(answer::reject_for_errors(conclusion.map_err(|refusal| refusal.error)?.outcome, picture).verdict.is_ok())
    }

    /// Whether a written rule has a check, a cost, or an equation that could clash.
    #[doc(hidden)]
    pub fn may_block(&self, rule: RuleId) -> bool {
        let mut core_rules = self.grammar.core().rules.iter().zip(&self.searcher.plan.rules);
        core_rules.any(|(core_rule, plan)| core_rule.origin == rule && plan.may_block)
    }

    /// Gives the equations of a core rule that can decide a match, in the order in which they are solved, each with whether
    /// it might clash.
    #[doc(hidden)]
    pub fn deciding_equations(&self, rule: CoreRuleId) -> impl Iterator<Item = (&'g Equation, bool)> {
        let plan: &RulePlan<'g> = &self.searcher.plan.rules[rule];
        plan.deciding_equations().map(|equation| (equation.written, equation.might_clash))
    }
}

#[cfg(test)]
mod tests {
    use vgram_analysis::{Analysis, analyse};
    use vgram_pictures::{Format, read_str};

    use super::*;

    const GRAMMAR: &str = r#"
        terminal a, b, c;
        relation p, q, r;
        S -> a <p> b <r> c { self.length = 3; }
           | a <q> c { self.length = 2; };
        warning seen: "seen" for o in objects if o.kind == "b";
        error banned: "banned" for o in objects if o.id == "banned";
        sample "lengths" accepts text "a" { check self.length == 3; check self.length == 2; };
    "#;

    /// Parses the chain `a <p> b <r> c` with pruning that is made to lose its tree. With the link `r` hidden from it, the
    /// pruning takes `c` to be reached only from `a`, and so never goes from `a` to `b`.
    fn parse_with_faulty_pruning(last_id: &str) -> Outcome {
        let analysis: Analysis = analyse(GRAMMAR);
        let grammar: &Grammar = analysis.grammar().unwrap_or_else(|| panic!("{:?}", analysis.diagnostics()));
        let mut parser = Parser::new(grammar);
        parser.searcher.plan.links.retain(|link| grammar.core().relations[link.relation].name != "r");
        let text = format!(
            "digraph {{ x [kind=a]; y [kind=b]; {last_id} [kind=c];
                        x -> y [label=p]; y -> {last_id} [label=r]; x -> {last_id} [label=q] }}"
        );
        let picture: Picture = read_str(&text, Format::Dot).unwrap().remove(0).picture;
        let options = Options { engine: Some(Engine::Earley), sample: Some(0), ..Options::default() };

        let mut pruned: Search = parser.searcher.prepare(Engine::Earley, &picture, &options, Pruning::On);
        pruned.run().unwrap();
        assert!(!pruned.has_tree());
        parser.parse(&picture, &options).unwrap()
    }

    #[test]
    fn a_tree_that_only_the_second_search_finds_is_returned_with_its_findings_and_checks() {
        let outcome: Outcome = parse_with_faulty_pruning("z");
        assert_eq!(outcome.verdict.unwrap().trees[0].nodes()[0].rule(), Some(1));
        let codes: Vec<&str> = outcome.findings.iter().map(|finding| finding.code.as_str()).collect();
        assert_eq!(codes, ["seen"]);
        let failed: Vec<&str> = outcome.failed_checks.iter().map(|check| &GRAMMAR[check.span.range()]).collect();
        assert_eq!(failed, ["self.length == 2"]);
    }

    #[test]
    fn an_error_still_rejects_a_tree_that_only_the_second_search_finds() {
        assert_eq!(parse_with_faulty_pruning("banned").verdict.unwrap_err().message, "banned");
    }
}
