//! Meets the constraints of one rule on given children. It reads the forest, and changes nothing in it.

use std::borrow::Cow;

use smallvec::SmallVec;
use vgram_analysis::Budget;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{Anchor, AttributeId, Expander, Expr, Link};
use vgram_pictures::{ObjectId, Picture};

use super::Succession;
use crate::clues::Fault;
use crate::cover::{Cover, Covers};
use crate::eval::Evaluator;
use crate::forest::{Forest, NodeId, Part};
use crate::meter::Meter;
use crate::plan::{Plan, Test};
use crate::relations::{Objects, Relations, selection};
use crate::scene::{Lexicon, Scene};
use crate::values::{Bits, Cell, CellId, Extent, Store, Value};

/// The values of a rule's `cost` clauses.
pub(crate) type CostTerms = SmallVec<[f64; 2]>;

pub(crate) struct Checker<'a> {
    pub grammar: &'a CoreGrammar,
    pub plan: &'a Plan<'a>,
    pub eval: Evaluator<'a>,
    pub relations: Relations<'a>,
    /// The sets of edges that nodes use, under `cover edges`.
    pub edge_covers: Covers,
    /// The deciding attributes of `self` in the rule that last applied.
    pub(super) frozen: Vec<Cell>,
    pub succession: Option<Succession>,
}

impl<'a> Checker<'a> {
    pub fn new(plan: &'a Plan<'a>, lexicon: &'a Lexicon<'a>, picture: Cow<'a, Picture>, budget: Budget) -> Checker<'a> {
        let store = Store::new(plan.grammar, Scene::new(lexicon, picture), Meter::new(plan.grammar, budget));
        let (mut eval, mut relations) = (Evaluator::new(plan, store), Relations::new(plan.grammar, plan));
        selection::catch_up(&mut eval, &mut relations);
        Checker {
            grammar: plan.grammar,
            plan,
            eval,
            relations,
            edge_covers: Covers::default(),
            frozen: Vec::new(),
            succession: None,
        }
    }

    /// Evaluates an expression of the rule in scope.
    #[inline]
    pub fn value(&mut self, expr: &Expr) -> Value {
        self.eval.value(expr, &mut self.relations)
    }

    #[inline]
    pub fn related(&mut self, link: Link, object: ObjectId) -> Objects {
        self.relations.related(&mut self.eval, link, object)
    }

    /// Like [`Checker::related`], but a chain's link leads only where it can in a tree of the whole picture.
    #[inline]
    pub fn linked(&mut self, link: Link, object: ObjectId) -> Objects {
        match &self.succession {
            Some(succession) => succession.related(&mut self.eval, &mut self.relations, &self.plan.links, link, object),
            None => self.related(link, object),
        }
    }

    #[inline]
    pub fn related_unread(&mut self, link: Link, object: ObjectId, read: Cover) -> Objects {
        self.relations.related_unread(&mut self.eval, link, object, read)
    }

    #[inline]
    pub fn cover_of(&mut self, forest: &Forest, part: Part) -> Cover {
        match part.node() {
            Ok(node) => forest.cover(node),
            Err(object) => self.eval.store.covers.single(object.index()),
        }
    }

    /// The objects under those parts that have been found.
    pub fn cover_around(&mut self, forest: &Forest, parts: &[Part]) -> Cover {
        parts.iter().filter(|&&part| part != Part::MISSING).fold(Cover::EMPTY, |cover, &part| {
            let added = self.cover_of(forest, part);
            self.eval.store.covers.union(cover, added)
        })
    }

    /// The box around those parts that have been found.
    pub fn extent_around(&self, forest: &Forest, parts: &[Part]) -> Extent {
        let extent =
            |part: &Part| part.node().map_or_else(|leaf| self.eval.store.extent_of(leaf), |node| forest.extent(node));
        parts.iter().filter(|&&part| part != Part::MISSING).map(extent).fold(Extent::NONE, Extent::union)
    }

    /// A leaf's object, or the object in a node's expander attribute.
    #[inline]
    pub fn object_at(&self, forest: &Forest, part: Part, attribute: Option<AttributeId>) -> Option<ObjectId> {
        match (part.node(), self.atom_at(forest, part, attribute)) {
            (Err(object), _) | (_, Some(Value::Object(object))) => Some(object),
            _ => None,
        }
    }

    /// Meets the rule's constraints, and leaves the deciding attributes of `self` in `frozen`. `own` is the cover and
    /// the box of all the children.
    pub fn evaluate(
        &mut self,
        forest: &Forest,
        id: CoreRuleId,
        children: &[Part],
        are_linked: bool,
        own: (Cover, Extent),
        costs: &mut CostTerms,
    ) -> Result<(), Fault> {
        let (rule, plan) = (&self.grammar.rules[id], &self.plan.rules[id]);
        let settled = self.test_early(forest, id, children, |expander| !(are_linked && expander.is_link), |_| true)?;
        if plan.copies.as_ref().is_some_and(|copies| self.copy_atoms(forest, copies, children)) {
            return Ok(());
        }
        let first_own_cell = self.enter(forest, id, children, own);
        let mut equations = plan.deciding_equations.iter();
        if let Some(index) = equations.position(|equation| self.eval.solve(equation, &mut self.relations).is_err()) {
            return Err(Fault::Equation(index));
        }
        for (index, expander) in rule.expanders.iter().enumerate() {
            if plan.might_clash
                && relates_groups(expander, children)
                && !self.expander_holds(forest, expander, children)
            {
                return Err(Fault::Expander(index));
            }
        }
        for (index, test) in plan.tests.iter().enumerate() {
            let is_settled = settled.checked_shr(index as u32).is_some_and(|bits| bits & 1 == 1);
            if !is_settled && !test.passes(self.value(test.condition)) {
                return Err(Fault::Test(index));
            }
        }
        for (index, cost) in rule.costs.iter().enumerate() {
            costs.push(finite(self.value(cost)).ok_or(Fault::Cost(index))?);
        }
        let deciding = first_own_cell..first_own_cell + self.plan.deciding[rule.symbol].len() as CellId;
        self.eval.scope.freeze(&mut self.eval.store, deciding, &mut self.frozen);
        Ok(())
    }

    /// Tests the constraints that the element `newest` completes in a partly filled rule.
    pub(super) fn admit(
        &mut self,
        forest: &Forest,
        id: CoreRuleId,
        children: &[Part],
        newest: usize,
    ) -> Result<(), Fault> {
        let is_due = |elements: &[usize]| {
            elements.contains(&newest) && elements.iter().all(|&element| children[element] != Part::MISSING)
        };
        let expanders = |expander: &Expander| is_due(&expander.arguments.map(|anchor| anchor.element));
        self.test_early(forest, id, children, expanders, |test| is_due(&test.elements)).map(drop)
    }

    /// Puts the children in scope as a rule's elements, and a fresh group as its `self`. Returns that group's first
    /// cell.
    #[inline]
    pub fn enter(&mut self, forest: &Forest, id: CoreRuleId, children: &[Part], own: (Cover, Extent)) -> CellId {
        self.load(forest, children);
        let first_cell = self.eval.scope.next_cell();
        self.eval.scope.own = self.eval.scope.add_group(&self.plan.rules[id].own_attributes, &[], own.0, own.1);
        first_cell
    }

    /// Puts the children in scope as a rule's elements, unless they already are.
    pub fn load(&mut self, forest: &Forest, children: &[Part]) {
        if !self.eval.scope.elements.is_empty() {
            return;
        }
        for &child in children {
            let value = match child.node() {
                _ if child == Part::MISSING => Value::Unset,
                Ok(node) => self.load_node(forest, node),
                Err(object) => Value::Object(object),
            };
            self.eval.scope.elements.push(value);
        }
    }

    #[inline]
    pub fn load_node(&mut self, forest: &Forest, node: NodeId) -> Value {
        self.load_node_in(forest, node, forest.extent(node))
    }

    /// Like [`Checker::load_node`], with a box that the forest may not have kept.
    #[inline]
    pub fn load_node_in(&mut self, forest: &Forest, node: NodeId, extent: Extent) -> Value {
        let (attributes, cover) = (&self.plan.deciding[forest.symbol(node)], forest.cover(node));
        match forest.cells(node) {
            [] if !attributes.is_empty() => {
                let ends = [self.implied_end(cover, 0), self.implied_end(cover, 1)]
                    .map(|end| end.map_or(Cell::Unset, Cell::Atom));
                self.eval.scope.add_group(attributes, &ends, cover, extent)
            }
            cells => self.eval.scope.add_group(attributes, cells, cover, extent),
        }
    }

    /// Gives `first` or `last` of a node that only concatenates, and has left them to its cover.
    fn implied_end(&self, cover: Cover, slot: usize) -> Option<Value> {
        Some(Value::Object(ObjectId::new(self.eval.store.covers.ends(cover)?[slot])))
    }

    /// Gives an expander's arguments as values, and loads the children if one of them is a group.
    pub(super) fn arguments(&mut self, forest: &Forest, expander: &Expander, children: &[Part]) -> [Value; 2] {
        let mut value = |anchor: Anchor| match self.object_at(forest, children[anchor.element], anchor.attribute) {
            Some(object) => Value::Object(object),
            None => {
                self.load(forest, children);
                self.eval.scope.elements[anchor.element]
            }
        };
        [value(expander.arguments[0]), value(expander.arguments[1])]
    }

    pub(super) fn expander_holds(&mut self, forest: &Forest, expander: &Expander, children: &[Part]) -> bool {
        let arguments = self.arguments(forest, expander, children);
        self.eval.relate(expander.relation, &arguments, &mut self.relations) == Value::TRUE
    }

    /// Tests what can be told before any equation is solved. Returns a bit for each test that is settled.
    fn test_early(
        &mut self,
        forest: &Forest,
        id: CoreRuleId,
        children: &[Part],
        is_expander_due: impl Fn(&Expander) -> bool,
        is_test_due: impl Fn(&Test) -> bool,
    ) -> Result<u64, Fault> {
        let (rule, plan) = (&self.grammar.rules[id], &self.plan.rules[id]);
        self.eval.scope.clear();
        // Only an equation that might clash can give a value to what an element lacks.
        let may_change = |read_unsettled: bool| read_unsettled && plan.might_clash;
        for (index, expander) in rule.expanders.iter().enumerate().filter(|(_, expander)| is_expander_due(expander)) {
            let arguments = self.arguments(forest, expander, children);
            let (holds, read_unsettled) =
                self.eval.watch(|eval| eval.relate(expander.relation, &arguments, &mut self.relations));
            if holds != Value::TRUE && !(may_change(read_unsettled) && relates_groups(expander, children)) {
                return Err(Fault::Expander(index));
            }
        }
        let mut settled: u64 = 0;
        for (index, test) in
            plan.tests.iter().enumerate().filter(|(_, test)| !test.waits_for_all() && is_test_due(test))
        {
            self.load(forest, children);
            match self.eval.watch(|eval| eval.value(test.condition, &mut self.relations)) {
                (_, read_unsettled) if may_change(read_unsettled) => {}
                (value, _) if test.passes(value) => settled |= 1_u64.checked_shl(index as u32).unwrap_or(0),
                _ => return Err(Fault::Test(index)),
            }
        }
        Ok(settled)
    }

    /// A leaf's object, or the plain value in a node's deciding attribute.
    #[inline]
    pub(super) fn atom_at(&self, forest: &Forest, part: Part, attribute: Option<AttributeId>) -> Option<Value> {
        let node = match part.node() {
            Ok(node) => node,
            Err(object) => return attribute.is_none().then_some(Value::Object(object)),
        };
        let slot = self.plan.deciding[forest.symbol(node)].iter().position(|&name| Some(name) == attribute)?;
        match forest.cells(node).get(slot) {
            Some(&Cell::Atom(value)) => Some(value),
            Some(_) => None,
            None => self.implied_end(forest.cover(node), slot),
        }
    }

    /// Takes the short cut for a rule that only hands up plain values, and tells whether all of them were plain.
    #[inline]
    fn copy_atoms(&mut self, forest: &Forest, copies: &[Anchor], children: &[Part]) -> bool {
        self.frozen.clear();
        for anchor in copies {
            let Some(value) = self.atom_at(forest, children[anchor.element], anchor.attribute) else { return false };
            self.frozen.push(Cell::Atom(value));
        }
        true
    }
}

/// Gives a value as a term of a cost, if it can be one.
pub(super) fn finite(value: Value) -> Option<f64> {
    if let Value::Number(Bits(number)) = value { Some(number).filter(|number| number.is_finite()) } else { None }
}

fn relates_groups(expander: &Expander, children: &[Part]) -> bool {
    expander.arguments.iter().any(|anchor| anchor.attribute.is_none() && children[anchor.element].node().is_ok())
}
