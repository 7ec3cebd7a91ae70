//! Meets the constraints of one rule on given children. It reads the forest, and changes nothing in it.

use smallvec::{SmallVec, smallvec};
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{Anchor, AttributeId, Expander, Link};
use vgram_pictures::ObjectId;
use vgram_queries::cover::{Cover, Covers};
use vgram_queries::features::Cell;
use vgram_queries::values::{CellId, Extent, Footprint, Value};
use vgram_queries::{Evaluator, JoinKeys, Objects, Watched};

use super::Succession;
use crate::clues::Fault;
use crate::forest::{Forest, NodeId, Part, Parts};
use crate::plan::{JoinEnd, Plan, Test};

/// The values of a rule's `cost` clauses.
pub(crate) type CostTerms = SmallVec<[f64; 2]>;

/// Whether the links between a rule's children still have to be tested.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Links {
    /// The engine has found each child by following a link.
    KnownToHold,
    Untested,
}

/// The tests of a rule that are known to pass. It holds only the first 64, and later ones are simply tested again.
#[derive(Clone, Copy, Default)]
struct PassedTests(u64);

pub(crate) struct Checker<'a> {
    pub grammar: &'a CoreGrammar,
    pub plan: &'a Plan<'a>,
    pub eval: Evaluator<'a>,
    /// The sets of edges that nodes use, under `cover edges`.
    pub edge_covers: Covers,
    /// Whether a group is made even though it hides an edge that no tree could then use.
    pub may_strand_edges: bool,
    /// The deciding attributes of `self` in the rule that last applied.
    pub(super) frozen: Vec<Cell>,
    pub succession: Option<Succession>,
}

impl PassedTests {
    fn insert(&mut self, test: usize) {
        self.0 |= 1_u64.checked_shl(test as u32).unwrap_or(0);
    }

    fn contains(self, test: usize) -> bool {
        self.0.checked_shr(test as u32).is_some_and(|bits| bits & 1 == 1)
    }
}

impl<'a> Checker<'a> {
    pub fn new(plan: &'a Plan<'a>, eval: Evaluator<'a>) -> Checker<'a> {
        Checker {
            grammar: plan.grammar,
            plan,
            eval,
            edge_covers: Covers::default(),
            may_strand_edges: false,
            frozen: Vec::new(),
            succession: None,
        }
    }

    /// Like [`Evaluator::related`], but a chain's link leads only where it can in a tree of the whole picture.
    #[inline]
    pub fn linked(&mut self, link: Link, object: ObjectId) -> Objects {
        match &self.succession {
            Some(succession) => succession.related(&mut self.eval, &self.plan.links, link, object),
            None => self.eval.related(link, object),
        }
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
        let mut cover = Cover::EMPTY;
        for &part in parts.iter().filter(|&&part| part != Part::MISSING) {
            let added = self.cover_of(forest, part);
            cover = self.eval.store.covers.union(cover, added);
        }
        cover
    }

    /// The box around those parts that have been found.
    pub fn extent_around(&self, forest: &Forest, parts: &[Part]) -> Extent {
        let extent_of = |part: &Part| match part.node() {
            Ok(node) => forest.extent(node),
            Err(object) => self.eval.store.extent_of(object),
        };
        parts.iter().filter(|&&part| part != Part::MISSING).map(extent_of).fold(Extent::NONE, Extent::union)
    }

    /// A leaf's object, or the object in a node's expander attribute.
    #[inline]
    pub fn object_at(&self, forest: &Forest, part: Part, attribute: Option<AttributeId>) -> Option<ObjectId> {
        match part.node() {
            Ok(_) => self.atom_at(forest, part, attribute)?.as_object(),
            Err(object) => Some(object),
        }
    }

    /// Meets the rule's constraints, and leaves the deciding attributes of `self` in `frozen`. `own` is the footprint of
    /// all the children.
    pub fn evaluate(
        &mut self,
        forest: &Forest,
        id: CoreRuleId,
        children: &[Part],
        links: Links,
        own: Footprint,
    ) -> Result<CostTerms, Fault> {
        let rule = &self.grammar.rules[id];
        let plan = &self.plan.rules[id];
        let is_untested = |expander: &Expander| !(links == Links::KnownToHold && expander.is_link);
        let passed: PassedTests = self.test_early(forest, id, children, is_untested, |_| true)?;
        if plan.copies.as_ref().is_some_and(|copies| self.copy_atoms(forest, copies, children)) {
            return Ok(CostTerms::new());
        }

        let first_own_cell = self.enter(forest, id, children, own);
        for (index, equation) in plan.deciding_equations().enumerate() {
            self.eval.solve(&equation.unification).map_err(|_| Fault::Equation(index))?;
        }
        // The equations may have given a value to what an expander reads of a group.
        for (index, expander) in rule.expanders.iter().enumerate() {
            let may_have_changed = plan.might_clash && relates_groups(expander, children);
            if may_have_changed && self.test_expander(forest, expander, children).value != Value::TRUE {
                return Err(Fault::Expander(index));
            }
        }
        for (index, test) in plan.tests.iter().enumerate() {
            if !passed.contains(index) && !test.passes(self.eval.value(&test.query)) {
                return Err(Fault::Test(index));
            }
        }
        let mut costs = CostTerms::new();
        for (index, cost) in plan.costs.iter().enumerate() {
            costs.push(cost_term(self.eval.value(cost)).ok_or(Fault::Cost(index))?);
        }
        let deciding_cells = first_own_cell..first_own_cell + self.plan.deciding[rule.symbol].len() as CellId;
        self.eval.scope.freeze(&mut self.eval.store, deciding_cells, &mut self.frozen);
        Ok(costs)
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
        let is_expander_due = |expander: &Expander| is_due(&expander.arguments.map(|anchor| anchor.element));
        self.test_early(forest, id, children, is_expander_due, |test| is_due(&test.elements)).map(drop)
    }

    /// Puts the children in scope as a rule's elements, and a fresh group as its `self`. Returns that group's first
    /// cell.
    #[inline]
    pub fn enter(&mut self, forest: &Forest, id: CoreRuleId, children: &[Part], own: Footprint) -> CellId {
        self.load(forest, children);
        let first_cell = self.eval.scope.next_cell();
        self.eval.scope.own = self.eval.scope.add_group(&self.plan.rules[id].own_attributes, &[], own);
        first_cell
    }

    /// Puts the children in scope as a rule's elements, unless they already are.
    pub fn load(&mut self, forest: &Forest, children: &[Part]) {
        if !self.eval.scope.elements.is_empty() {
            return;
        }
        for &child in children {
            let value = match child.node() {
                _ if child == Part::MISSING => Value::UNSET,
                Ok(node) => self.load_node(forest, node, forest.extent(node)),
                Err(object) => Value::object(object),
            };
            self.eval.scope.elements.push(value);
        }
    }

    /// Makes a group of a node's deciding attributes. Its box is given, since the forest may not have kept it.
    #[inline]
    pub fn load_node(&mut self, forest: &Forest, node: NodeId, extent: Extent) -> Value {
        let attributes: &[AttributeId] = &self.plan.deciding[forest.symbol(node)];
        let footprint = Footprint { cover: forest.cover(node), extent };
        let cells: &[Cell] = forest.cells(node);
        if cells.is_empty() && !attributes.is_empty() {
            let ends = [0, 1].map(|slot| self.implied_end(footprint.cover, slot).map_or(Cell::Unset, Cell::Atom));
            return self.eval.scope.add_group(attributes, &ends, footprint);
        }
        self.eval.scope.add_group(attributes, cells, footprint)
    }

    /// Gives `first` or `last` of a node that only concatenates, and has left them to its cover.
    fn implied_end(&self, cover: Cover, slot: usize) -> Option<Value> {
        Some(Value::object(ObjectId::new(self.eval.store.covers.ends(cover)?[slot])))
    }

    /// Gives what a child is filed under, as one side of a rule's join.
    pub fn join_keys(&mut self, forest: &Forest, id: CoreRuleId, end: JoinEnd, child: Part) -> JoinKeys {
        let rule = &self.grammar.rules[id];
        let plan = &self.plan.rules[id];
        let mut children: Parts = smallvec![Part::MISSING; rule.elements.len()];
        children[end.of(rule).element] = child;
        self.eval.scope.clear();
        self.load(forest, &children);
        let keys = self.eval.join_keys(&plan.joins[end.join as usize][usize::from(end.side)], plan.joins_may_change);
        self.eval.store.meter.hold(keys.len());
        keys
    }

    /// Applies an expander's relation to its arguments, and loads the children if one of those is a group.
    pub(super) fn test_expander(&mut self, forest: &Forest, expander: &Expander, children: &[Part]) -> Watched<Value> {
        let mut value_at = |anchor: Anchor| match self.object_at(forest, children[anchor.element], anchor.attribute) {
            Some(object) => Value::object(object),
            None => {
                self.load(forest, children);
                self.eval.scope.elements[anchor.element]
            }
        };
        let arguments = [value_at(expander.arguments[0]), value_at(expander.arguments[1])];
        self.eval.watch(|eval| eval.relate(expander.relation, &arguments))
    }

    /// Tests what can be told before any equation is solved.
    fn test_early(
        &mut self,
        forest: &Forest,
        id: CoreRuleId,
        children: &[Part],
        is_expander_due: impl Fn(&Expander) -> bool,
        is_test_due: impl Fn(&Test) -> bool,
    ) -> Result<PassedTests, Fault> {
        let plan = &self.plan.rules[id];
        self.eval.scope.clear();
        // Only an equation that might clash can give a value to what an element lacks.
        let may_change = |result: Watched<Value>| result.read_unsettled && plan.might_clash;
        for (index, expander) in self.grammar.rules[id].expanders.iter().enumerate() {
            if !is_expander_due(expander) {
                continue;
            }
            let result = self.test_expander(forest, expander, children);
            if result.value != Value::TRUE && !(may_change(result) && relates_groups(expander, children)) {
                return Err(Fault::Expander(index));
            }
        }
        let mut passed = PassedTests::default();
        for (index, test) in plan.tests.iter().enumerate() {
            if test.waits_for_all() || !is_test_due(test) {
                continue;
            }
            self.load(forest, children);
            let result = self.eval.watch(|eval| eval.value(&test.query));
            if may_change(result) {
                continue;
            }
            if !test.passes(result.value) {
                return Err(Fault::Test(index));
            }
            passed.insert(index);
        }
        Ok(passed)
    }

    /// A leaf's object, or the plain value in a node's deciding attribute.
    #[inline]
    pub(super) fn atom_at(&self, forest: &Forest, part: Part, attribute: Option<AttributeId>) -> Option<Value> {
        let node = match part.node() {
            Ok(node) => node,
            Err(object) => return attribute.is_none().then_some(Value::object(object)),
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
pub(super) fn cost_term(value: Value) -> Option<f64> {
    value.as_number().filter(|number| number.is_finite())
}

fn relates_groups(expander: &Expander, children: &[Part]) -> bool {
    expander.arguments.iter().any(|anchor| anchor.attribute.is_none() && children[anchor.element].node().is_ok())
}
