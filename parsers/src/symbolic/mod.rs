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
use vgram_queries::cover::Cover;
use vgram_queries::symbolic::ConditionReader;
pub use vgram_queries::symbolic::{Comparison, Condition, Reach};
use vgram_queries::values::Value;
pub use vgram_queries::values::tape::{Node, Operation, Tape, Term, Unknowns, Variable};

use crate::forest::{Choice, NodeId, Ranking, Subtree, count_trees};
use crate::rules::{Applier, Checker, decorate};
use crate::search::Pruning;
use crate::session::Session;
use crate::{Attributes, Options, ParseError, Parser, export, findings};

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
#[derive(Clone, Copy)]
struct OpenNode {
    rule: CoreRuleId,
    /// Where the values of its children begin, among those that are finished.
    first_child: usize,
    first_leaf: usize,
    /// The objects under its children so far.
    cover: Cover,
}

impl Derivation {
    fn of(ranking: &Ranking, root: Choice) -> Derivation {
        let mut derivation = Derivation::default();
        let mut pending: Vec<Subtree> = vec![Subtree::Node(root)];
        while let Some(subtree) = pending.pop() {
            match subtree {
                Subtree::Leaf(object) => derivation.leaves.push(object),
                Subtree::Node(choice) => {
                    derivation.rules.push(ranking.forest.rule(choice.derivation));
                    pending.extend(ranking.subtrees(choice).into_iter().rev());
                }
            }
        }
        derivation
    }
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
        let Applier { checker: Checker { plan, eval, .. }, forest, .. } = &mut session.rules;
        if !findings::of_statements(eval, plan, |severity| severity == Severity::Error).is_empty() {
            session.roots.clear();
        }
        // Counting drops the routes that would give a tree twice.
        let roots: Vec<NodeId> = session.roots.iter().copied().collect();
        count_trees(forest, &roots, &mut eval.store.meter)?;
        eval.store.meter.poll()?;
        Ok(Tracer { session })
    }

    /// Gives up to `limit` trees, the best first.
    pub fn best(&mut self, limit: usize) -> Result<Vec<Derivation>, Stop> {
        let Session { grammar, rules: Applier { checker, forest, .. }, roots, .. } = &mut self.session;
        let roots: Vec<NodeId> = roots.iter().copied().collect();
        let meter = &mut checker.eval.store.meter;
        let ranking = Ranking::new(grammar, forest, &roots, limit, meter)?;
        let mut derivations: Vec<Derivation> = Vec::new();
        for &root in &ranking.best {
            let derivation = Derivation::of(&ranking, root);
            meter.reserve_bytes(size_of_val(&derivation.rules[..]) + size_of_val(&derivation.leaves[..]))?;
            derivations.push(derivation);
        }
        Ok(derivations)
    }

    /// Gives the attributes of a tree's root.
    pub fn attributes(&mut self, derivation: &Derivation) -> Result<Attributes, Stop> {
        self.evaluate(derivation, |_, _, _| ())?;
        export::own_attributes(&mut self.session.rules.checker.eval, None, |_| true)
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
            for cost in &checker.plan.rules[id].costs {
                let value = checker.eval.value(cost);
                trace.costs.extend(checker.eval.store.term(value));
            }
            if let Some(reach) = reach {
                trace.conditions.push((leaves, conditions::of_rule(checker, id, reach, &derivation.leaves)));
            }
        })?;
        Ok(trace)
    }

    /// Records what it takes for each link to lead from one object to the next, in the order of the picture.
    pub fn trace_links(&mut self, links: &[Link], reach: Reach) -> Result<Trace, Stop> {
        let leaves: Vec<ObjectId> = (0..=links.len()).map(ObjectId::new).collect();
        let mut reader = ConditionReader { evaluator: &mut self.session.rules.checker.eval, reach, leaves: &leaves };
        let mut trace = Trace::default();
        for (index, &link) in links.iter().enumerate() {
            let condition = reader.of_link(link, [Value::object(leaves[index]), Value::object(leaves[index + 1])]);
            trace.conditions.push((index..index + 2, Condition::All(vec![condition])));
        }
        self.session.meter().poll()?;
        Ok(trace)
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
        let grammar = checker.grammar;
        let demand = checker.plan.full_demand();
        let mut open: Vec<OpenNode> = Vec::new();
        let mut finished: Vec<Value> = Vec::new();
        let mut leaf_count: usize = 0;
        checker.eval.scope.clear();
        for &rule in &derivation.rules {
            open.push(OpenNode { rule, first_child: finished.len(), first_leaf: leaf_count, cover: Cover::EMPTY });
            while let Some(&node) = open.last() {
                checker.eval.store.meter.tick()?;
                let next_element = grammar.rules[node.rule].elements.get(finished.len() - node.first_child);
                let cover: Cover = match next_element {
                    // The next rule in pre-order is that of this element.
                    Some(element) if !grammar.symbols[element.symbol].is_terminal() => break,
                    Some(_) => {
                        let object = derivation.leaves[leaf_count];
                        leaf_count += 1;
                        finished.push(Value::object(object));
                        checker.eval.store.covers.single(object.index())
                    }
                    None => {
                        open.pop();
                        checker.eval.scope.leave_rule();
                        decorate::enter(checker, node.rule, &finished[node.first_child..], node.cover, demand);
                        visit(checker, node.rule, node.first_leaf..leaf_count);
                        finished.truncate(node.first_child);
                        finished.push(checker.eval.scope.own);
                        node.cover
                    }
                };
                if let Some(parent) = open.last_mut() {
                    parent.cover = checker.eval.store.covers.union(parent.cover, cover);
                }
            }
        }
        checker.eval.store.meter.poll()
    }
}
