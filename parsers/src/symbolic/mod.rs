//! Evaluates a given tree with some numbers as variables, and tells how its costs and conditions depend on them.
//!
//! Fitting takes the `tuned` numbers as the variables, and drawing takes the boxes. The ordinary evaluator does the
//! arithmetic, so whatever a grammar can compute can be traced.

mod conditions;

use std::borrow::Cow;
use std::ops::Range;

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::Link;
use vgram_analysis::{Severity, Stop};
use vgram_pictures::{ObjectId, Picture};

use self::conditions::Walker;
pub use self::conditions::{Comparison, Condition, Reach};
use crate::cover::Cover;
use crate::eval::export;
use crate::forest::{Ranking, Subtree, count_trees};
use crate::rules::{Applier, Checker, decorate};
use crate::search::Pruning;
use crate::session::Session;
use crate::values::Value;
pub use crate::values::tape::{Node, Operation, Tape, Term, Unknowns, Variable};
use crate::{Attributes, Options, ParseError, Parser, findings};

/// A tree of the core grammar, as its rules and its leaves in pre-order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Derivation {
    pub rules: Vec<CoreRuleId>,
    pub leaves: Vec<ObjectId>,
}

#[derive(Default)]
pub struct Trace {
    /// The value of every `cost` clause in the tree.
    pub costs: Vec<Term>,
    /// What each node needs, with the indices of the leaves under it.
    pub conditions: Vec<(Range<usize>, Condition)>,
}

/// Evaluates trees of one picture.
pub struct Tracer<'a> {
    session: Session<'a>,
}

/// A node whose children are being evaluated.
struct OpenNode {
    rule: CoreRuleId,
    first_child: usize,
    first_leaf: usize,
    cover: Cover,
}

impl<'a> Tracer<'a> {
    /// Takes a picture without parsing it.
    pub fn new(parser: &'a Parser, picture: &'a Picture, options: &Options) -> Tracer<'a> {
        Tracer { session: parser.searcher.bare_session(Cow::Borrowed(picture), options) }
    }

    /// Parses a picture, so that [`Tracer::best`] can give its trees.
    pub fn parse(parser: &'a Parser, picture: &'a Picture, options: &Options) -> Result<Tracer<'a>, ParseError> {
        let engine = parser.searcher.choose_engine(picture, options)?;
        let mut search = parser.searcher.prepare(engine, picture, options, Pruning::On);
        search.run()?;
        let mut session = search.session;
        let Applier { checker: Checker { grammar, eval, relations, .. }, forest, .. } = &mut session.rules;
        eval.scope.clear();
        let mut found =
            grammar.findings.iter().flat_map(|statement| findings::evaluate(eval, relations, statement, Cover::EMPTY));
        if found.any(|finding| finding.severity == Severity::Error) {
            session.roots.clear();
        }
        // Counting drops the routes that would give a tree twice.
        count_trees(forest, &Vec::from_iter(session.roots.iter().copied()), &mut eval.store.meter)?;
        eval.store.meter.poll()?;
        Ok(Tracer { session })
    }

    /// Gives up to `limit` trees, the best first.
    pub fn best(&mut self, limit: usize) -> Result<Vec<Derivation>, Stop> {
        let Session { grammar, rules: Applier { checker, forest, .. }, roots, .. } = &mut self.session;
        let (roots, meter) = (Vec::from_iter(roots.iter().copied()), &mut checker.eval.store.meter);
        let ranking = Ranking::new(grammar, forest, &roots, limit, meter)?;
        let derivations = ranking.best.iter().map(|&root| {
            let (mut derivation, mut pending) = (Derivation::default(), vec![Subtree::Node(root)]);
            while let Some(subtree) = pending.pop() {
                match subtree {
                    Subtree::Leaf(object) => derivation.leaves.push(object),
                    Subtree::Node(choice) => {
                        derivation.rules.push(forest.rule(choice.derivation));
                        pending.extend(ranking.subtrees(choice).into_iter().rev());
                    }
                }
            }
            meter.reserve_bytes(size_of_val(&derivation.rules[..]) + size_of_val(&derivation.leaves[..]))?;
            Ok(derivation)
        });
        derivations.collect()
    }

    /// Gives the attributes of a tree's root.
    pub fn attributes(&mut self, derivation: &Derivation) -> Result<Attributes, Stop> {
        self.evaluate(derivation, |_, _, _| ())?;
        export::own_attributes(&mut self.session.rules.checker.eval)
    }

    /// From now on, these numbers are variables.
    pub fn begin_tape(&mut self, unknowns: Unknowns) {
        let eval = &mut self.session.rules.checker.eval;
        eval.forget_results();
        eval.store.tape = Some(Box::new(Tape::new(unknowns)));
    }

    /// Records a tree's costs on the tape, and its conditions too if they are given a reach.
    pub fn trace(&mut self, derivation: &Derivation, reach: Option<Reach>) -> Result<Trace, Stop> {
        let mut trace = Trace::default();
        self.evaluate(derivation, |checker, id, leaves| {
            let rule = &checker.grammar.rules[id];
            for cost in &rule.costs {
                let value = checker.value(cost);
                trace.costs.extend(checker.eval.store.term(value));
            }
            if let Some(reach) = reach {
                let walker = Walker { relations: &mut checker.relations, reach, leaves: &derivation.leaves };
                trace.conditions.push((leaves, walker.rule(&mut checker.eval, rule)));
            }
        })?;
        Ok(trace)
    }

    /// Records what it takes for each link to lead from one object to the next, in the order of the picture.
    pub fn trace_links(&mut self, links: &[Link], reach: Reach) -> Result<Trace, Stop> {
        let Checker { eval, relations, .. } = &mut self.session.rules.checker;
        let leaves = Vec::from_iter((0..=links.len()).map(ObjectId::new));
        let mut walker = Walker { relations, reach, leaves: &leaves };
        let conditions = links.iter().enumerate().map(|(index, &link)| {
            let arguments = [index, index + 1].map(|leaf| Value::Object(leaves[leaf]));
            (index..index + 2, Condition::All(vec![walker.relation(eval, link, &arguments, true)]))
        });
        let conditions = conditions.collect();
        eval.store.meter.poll().map(|()| Trace { costs: Vec::new(), conditions })
    }

    /// The work so far, in a unit that does not depend on the machine.
    pub fn ticks(&mut self) -> usize {
        self.session.meter().ticks()
    }

    /// Gives the tape, which must have been begun.
    pub fn into_tape(self) -> Tape {
        *self.session.rules.checker.eval.store.tape.expect("a tape has been begun")
    }

    /// Visits each node after its children, with its rule in scope. The root stays in scope.
    fn evaluate(
        &mut self,
        derivation: &Derivation,
        mut visit: impl FnMut(&mut Checker, CoreRuleId, Range<usize>),
    ) -> Result<(), Stop> {
        let checker = &mut self.session.rules.checker;
        let (grammar, mut open, mut finished, mut leaves) =
            (checker.grammar, Vec::<OpenNode>::new(), Vec::<Value>::new(), 0);
        checker.eval.scope.clear();
        for &rule in &derivation.rules {
            open.push(OpenNode { rule, first_child: finished.len(), first_leaf: leaves, cover: Cover::EMPTY });
            while let Some(node) = open.last_mut() {
                checker.eval.store.meter.tick()?;
                let (value, cover) = match grammar.rules[node.rule].elements.get(finished.len() - node.first_child) {
                    Some(element) if !grammar.symbols[element.symbol].is_terminal() => break,
                    Some(_) => {
                        let object = derivation.leaves[leaves];
                        leaves += 1;
                        (Value::Object(object), checker.eval.store.covers.single(object.index()))
                    }
                    None => {
                        let OpenNode { rule, first_child, first_leaf, cover } = *node;
                        open.pop();
                        checker.eval.scope.leave_rule();
                        decorate::enter(checker, rule, &finished[first_child..], cover);
                        visit(checker, rule, first_leaf..leaves);
                        finished.truncate(first_child);
                        (checker.eval.scope.own, cover)
                    }
                };
                finished.push(value);
                if let Some(parent) = open.last_mut() {
                    parent.cover = checker.eval.store.covers.union(parent.cover, cover);
                }
            }
        }
        checker.eval.store.meter.poll()
    }
}
