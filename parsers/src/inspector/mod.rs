//! Looks inside a grammar on one picture: the value of an expression and its causes, how far a rule or a finding gets at
//! an object, and what each declaration matches.
//!
//! An [`Inspector`] does only the work that its questions need, so a `let` can be seen on a picture that takes too long to
//! parse. All its searches share one evaluator, and so can hand values to one another.
//!
//! | file | job |
//! |---|---|
//! | `question` | the value of the grammar's question, and its causes |
//! | `groups` | every group that the rules can make, whether or not a tree has it |
//! | `attempts` | the search for the furthest match of one rule |
//! | `rule_report` | that match in words |
//! | `rivals` | what the parse has in place of a match |
//! | `finding_report` | why a finding is or is not about an object |
//! | `live_values` | the count or the value of each declaration |
#![allow(missing_docs)]

mod attempts;
mod finding_report;
mod groups;
mod live_values;
mod question;
mod rivals;
mod rule_report;

use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::{Engine, Grammar, Span, Stop};
use vgram_pictures::{EdgeId, ObjectId, Picture};
use vgram_queries::Evaluator;
use vgram_queries::cover::Cover;
use vgram_queries::trace::why::{RuleInstance, Trees};
use vgram_queries::values::Value;

use self::groups::Groups;
pub use self::live_values::{Declaration, LiveValue};
pub use self::question::Evaluation;
use crate::decorated_trees::DecoratedTrees;
use crate::forest::{Forest, NodeId, Part};
use crate::options::Options;
use crate::outcome::{EmitFault, Outcome, ParseError};
use crate::parser::{Parser, passed_over};
use crate::search::{Pruning, Search};
use crate::{WhyStep, answer};

pub struct Inspector<'a> {
    parser: &'a Parser<'a>,
    picture: &'a Picture,
    engine: Engine,
    search: Search<'a>,
    /// What the parse of the whole picture gave, once that has been needed.
    parse: Option<WholeParse>,
    /// The best tree or, in a greedy grammar, all the groups that were left. Found groups are added as they are explained.
    trees: DecoratedTrees,
    /// What the session's forest holds since that parse.
    groups: Option<Groups>,
}

struct WholeParse {
    outcome: Outcome,
    forest: Forest,
    /// The record of the best tree's root, or unset.
    root: Value,
    /// How many of the decorated nodes come from this parse.
    node_count: usize,
}

/// Whether a rule applies, or a finding is made, at an object, and why.
pub struct Report {
    /// It is not known if the search has reached its limit.
    pub holds: Option<bool>,
    pub steps: Vec<WhyStep>,
}

impl<'g> Parser<'g> {
    /// Begins to look into the grammar, or into its layer with this number. The picture has been through `tokenise`.
    #[doc(hidden)]
    pub fn inspect<'a>(
        &'a self,
        picture: &'a Picture,
        layer: Option<usize>,
        options: &Options,
    ) -> Result<Inspector<'a>, ParseError> {
        let fault = picture.passage().and_then(|passage| passage.fault.clone());
        let picture: &Picture = match (picture.read_by(layer), fault) {
            // A layer whose `emit` fails can still be looked into, but nothing after it can.
            (Some(read), fault) if layer.is_some() || fault.is_none() => read,
            (_, Some((place, message))) => {
                return Err(ParseError::Emit(EmitFault { span: Span::new(place.start, place.end), message }));
            }
            (_, None) => return Err(passed_over()),
        };
        let parser: &Parser = layer.map_or(self, |number| self.layers_in_order()[number - 1]);
        let options = Options {
            engine: options.engine.filter(|_| layer.is_none()),
            ..Options::without_trees(options.budget.clone())
        };
        let engine: Engine = parser.searcher.choose_engine(picture, &options)?;
        let mut search: Search = parser.searcher.prepare(engine, picture, &options, Pruning::On);
        search.session.meter().poll()?;
        Ok(Inspector { parser, picture, engine, search, parse: None, trees: DecoratedTrees::default(), groups: None })
    }
}

impl<'a> Inspector<'a> {
    pub fn grammar(&self) -> &'a Grammar {
        self.parser.grammar
    }

    /// The picture that the rules read, with what they ignore.
    pub fn picture(&self) -> &'a Picture {
        self.picture
    }

    /// The objects that are not ignored, in file order.
    pub fn objects(&self) -> &[ObjectId] {
        self.search.session.objects()
    }

    /// The edges that are not ignored, in file order.
    pub fn edges(&self) -> &[EdgeId] {
        &self.search.session.scene().edges
    }

    /// The terminals that an object matches.
    pub fn terminals(&self, object: ObjectId) -> &[SymbolId] {
        self.search.session.scene().terminals(object)
    }

    fn eval(&mut self) -> &mut Evaluator<'a> {
        &mut self.search.session.rules.checker.eval
    }

    /// Names an object as messages do.
    pub fn describe(&self, object: ObjectId) -> String {
        self.search.session.scene().describe(object)
    }

    /// Gives a result, unless the budget has ended. Evaluation gives unset values from then on.
    fn trusted<T>(&mut self, result: T) -> Result<T, ParseError> {
        self.search.session.meter().poll()?;
        Ok(result)
    }

    /// Parses the whole picture, unless that has been done.
    fn whole_parse(&mut self) -> Result<&WholeParse, ParseError> {
        let parse: WholeParse = match self.parse.take() {
            Some(known) => known,
            None => self.parse_whole_picture()?,
        };
        Ok(self.parse.insert(parse))
    }

    fn parse_whole_picture(&mut self) -> Result<WholeParse, ParseError> {
        self.search.run()?;
        let session = &mut self.search.session;
        let outcome: Outcome = answer::conclude(self.parser.grammar, session, self.engine, self.parser.is_whole)?;
        let roots: Vec<NodeId> = session.roots.drain(..).collect();
        let left: Vec<(usize, Part)> = session.rules.clues.left_in_hand.iter().map(|&part| (0, part)).collect();
        let forest: Forest = session.rules.restart();
        let checker = &mut session.rules.checker;
        let mut root = Value::UNSET;
        if !roots.is_empty() {
            root = self.trees.add_best(checker, &forest, &roots)?;
        } else if !left.is_empty() {
            self.trees.add_parts(checker, &forest, &left)?;
        }
        Ok(WholeParse { outcome, forest, root, node_count: self.trees.nodes.len() })
    }

    /// Decorates the best tree of a group that `found` has listed, whose own forest is gone.
    fn add_found_group(&mut self, cover: Cover, attribute: AttributeId) -> Result<(), ParseError> {
        let grammar: &Grammar = self.grammar();
        let object = ObjectId::new(self.eval().store.covers.any_member(cover));
        for found in
            grammar.found_symbols.iter().filter(|it| grammar.symbols[it.symbol].attributes.contains(&attribute))
        {
            self.find_groups(Some(found.symbol), Some(object))?;
            let rules = &mut self.search.session.rules;
            let is_rival =
                |&node: &NodeId| rules.forest.symbol(node) == found.symbol && rules.forest.cover(node) == cover;
            let rivals: Vec<NodeId> = rules.forest.nodes().filter(is_rival).collect();
            if !rivals.is_empty() {
                self.trees.add_best(&mut rules.checker, &rules.forest, &rivals)?;
                break;
            }
        }
        Ok(())
    }

    fn find_node(&mut self, group: Value, attribute: AttributeId, reader: Option<usize>) -> Option<usize> {
        self.trees.find(self.parser.grammar, &mut self.search.session.rules.checker.eval, group, attribute, reader)
    }

    fn instance(&mut self, node: usize) -> RuleInstance {
        self.trees.instance(self.parser.grammar, &mut self.search.session.rules.checker.eval, node)
    }

    /// Clears the scope for an expression that stands outside any rule.
    fn leave_rules(&mut self) -> Result<(), Stop> {
        self.eval().scope.clear();
        self.search.session.meter().poll()
    }
}

impl<'a> Trees<'a> for Inspector<'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        self.eval()
    }

    fn node_of(&mut self, group: Value, attribute: AttributeId, reader: Option<usize>) -> Option<RuleInstance> {
        let mut node: Option<usize> = self.find_node(group, attribute, reader);
        if node.is_none() && !self.grammar().found_symbols.is_empty() {
            let cover: Cover = self.eval().cover_of(group)?;
            // The meter remembers a stop, for whoever has asked for the explanation.
            self.whole_parse().ok()?;
            if self.find_node(group, attribute, reader).is_none() {
                self.add_found_group(cover, attribute).ok()?;
            }
            node = self.find_node(group, attribute, reader);
        }
        Some(self.instance(node?))
    }
}
