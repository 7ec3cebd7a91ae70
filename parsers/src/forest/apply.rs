//! Applies a rule to children: the one place where a rule's meaning is enforced.

use smallvec::SmallVec;
use vgram_analysis::Stop;
use vgram_analysis::grammar::{Anchor, Expander, Rule, RuleId};
use vgram_pictures::{EdgeId, ObjectId};

use super::{Identity, NodeId, Part};
use crate::cover::Cover;
use crate::eval::{Bits, Cell, Extent, Value};
use crate::plan::{RulePlan, Test};
use crate::session::Session;

/// What an engine already knows of the children, and need not be tested again.
#[derive(Clone, Copy)]
pub(crate) struct Assurance {
    /// The links hold, and no two children share an object.
    pub is_chained: bool,
    /// No other way to the same node exists or will.
    pub is_unique: bool,
    /// The objects read before the first child.
    pub context: Cover,
}

impl Assurance {
    pub const NONE: Assurance = Assurance { is_chained: false, is_unique: false, context: Cover::EMPTY };
    pub const CHAINED: Assurance = Assurance { is_chained: true, ..Assurance::NONE };
}

#[derive(Clone, Copy)]
pub(crate) struct Applied {
    pub node: NodeId,
    pub is_new: bool,
}

impl Applied {
    pub fn new_node(self) -> Option<NodeId> {
        self.is_new.then_some(self.node)
    }
}

/// What blocked a rule; the greater, the nearer it came to applying. An index counts within the rule's plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    Expander(usize),
    Equation(usize),
    Test(usize),
    Cost(usize),
    UnusedEdge(EdgeId),
}

type Costs = SmallVec<[f64; 2]>;

impl<'a> Session<'a> {
    /// Adds the rule's derivation from `children`, in written order, if it applies to them.
    pub fn apply(&mut self, id: RuleId, children: &[Part], assurance: Assurance) -> Result<Option<Applied>, Stop> {
        self.eval.meter.tick()?;
        let context = if self.plan.uses_unread { assurance.context } else { Cover::EMPTY };
        if !assurance.is_unique
            && let Some(node) = self.forest.find_derivation((id, children, context))
        {
            return Ok(Some(Applied { node, is_new: false }));
        }
        let (mut cover, parts_before) = (Cover::EMPTY, self.eval.covers.parts());
        for &child in children {
            let part = self.cover_of(child);
            if !assurance.is_chained && !self.eval.covers.are_disjoint(cover, part) {
                return Ok(None);
            }
            cover = self.eval.covers.union(cover, part);
        }
        self.eval.meter.hold(self.eval.covers.parts() - parts_before);

        let extent = self.plan.reads_group_boxes.then(|| self.extent_around(children));
        let mut costs = Costs::new();
        let evaluated = self.evaluate(id, children, assurance, (cover, extent.unwrap_or(Extent::NONE)), &mut costs);
        let used_edges = match evaluated.and_then(|()| self.use_edges(id, children)) {
            Ok(used_edges) => used_edges,
            Err(fault) => {
                self.clues.note_blocked(id, children, fault);
                return Ok(None);
            }
        };

        let symbol = self.grammar.rules[id].symbol;
        if self.looks_ahead && !self.has_outlook(symbol, cover, used_edges) {
            return Ok(None);
        }
        let identity = Identity { symbol, cover, cells: &self.frozen, used_edges, context };
        let known = if assurance.is_unique { None } else { self.forest.find_node(identity) };
        let node = known.unwrap_or_else(|| self.forest.add_node(identity, extent));
        let derivation = self.forest.add_derivation(node, id, children, &costs);
        if !assurance.is_unique {
            self.forest.remember(derivation);
        }
        self.eval.meter.hold(1 + children.len() / 8 + if known.is_none() { 1 + self.frozen.len() / 3 } else { 0 });
        Ok(Some(Applied { node, is_new: known.is_none() }))
    }

    /// The short cut of `apply` for a rule that only joins children which are chained and unique.
    #[inline]
    pub fn join(&mut self, id: RuleId, children: &[Part], cover: Cover, ends: [ObjectId; 2]) -> NodeId {
        let cells = &ends.map(|end| Cell::Atom(Value::Object(end)));
        let identity = Identity {
            symbol: self.grammar.rules[id].symbol,
            cover,
            cells,
            used_edges: Cover::EMPTY,
            context: Cover::EMPTY,
        };
        let node = self.forest.add_node(identity, None);
        self.forest.add_derivation(node, id, children, &[]);
        self.eval.meter.hold(2);
        node
    }

    /// Whether a partly filled rule can still apply, judged by the constraints that `newest` completes.
    pub fn admits(&mut self, id: RuleId, children: &[Part], newest: usize) -> bool {
        let is_due = |elements: &[usize]| {
            elements.contains(&newest) && elements.iter().all(|&element| children[element] != Part::MISSING)
        };
        let expanders = |expander: &Expander| is_due(&expander.arguments.map(|anchor| anchor.element));
        let verdict = self.test_early(id, children, expanders, |test| is_due(&test.elements));
        verdict.map_err(|fault| self.clues.note_blocked(id, children, fault)).is_ok()
    }

    /// Tests what can be told before any equation is solved. Returns a bit for each test that is settled.
    fn test_early(
        &mut self,
        id: RuleId,
        children: &[Part],
        is_expander_due: impl Fn(&Expander) -> bool,
        is_test_due: impl Fn(&Test) -> bool,
    ) -> Result<u64, Fault> {
        let rule = &self.grammar.rules[id];
        self.eval.clear();
        for (index, expander) in rule.expanders.iter().enumerate().filter(|(_, expander)| is_expander_due(expander)) {
            self.eval.read_unsettled = false;
            let holds = self.expander_holds(expander, children);
            if !(holds || self.may_settle_later(id) && self.relates_groups(expander, children)) {
                return Err(Fault::Expander(index));
            }
        }
        let mut settled: u64 = 0;
        for (index, test) in
            self.plan.rules[id].tests.iter().enumerate().filter(|(_, test)| !test.reads_own && is_test_due(test))
        {
            self.load(children);
            self.eval.read_unsettled = false;
            let holds = self.eval.value(test.condition) == Value::TRUE;
            match (self.may_settle_later(id), holds) {
                (true, _) => {}
                (false, true) => settled |= 1_u64.checked_shl(index as u32).unwrap_or(0),
                (false, false) => return Err(Fault::Test(index)),
            }
        }
        Ok(settled)
    }

    /// Only an equation that might clash can give an element's attribute a value.
    fn may_settle_later(&self, id: RuleId) -> bool {
        self.eval.read_unsettled && self.plan.rules[id].might_clash
    }

    fn relates_groups(&self, expander: &Expander, children: &[Part]) -> bool {
        expander.arguments.iter().any(|anchor| anchor.attribute.is_none() && children[anchor.element].node().is_ok())
    }

    fn expander_holds(&mut self, expander: &Expander, children: &[Part]) -> bool {
        let arguments =
            expander.arguments.map(|anchor| match self.object_at(children[anchor.element], anchor.attribute) {
                Some(object) => Value::Object(object),
                None => {
                    self.load(children);
                    self.eval.elements[anchor.element]
                }
            });
        self.eval.holds(expander.relation, arguments)
    }

    /// Makes the children the elements of the rule at hand, unless they already are.
    pub fn load(&mut self, children: &[Part]) {
        if !self.eval.elements.is_empty() {
            return;
        }
        for &child in children {
            let value = match child.node() {
                _ if child == Part::MISSING => Value::Unset,
                Ok(node) => self.load_node(node),
                Err(object) => Value::Object(object),
            };
            self.eval.elements.push(value);
        }
    }

    #[inline]
    pub fn load_node(&mut self, node: NodeId) -> Value {
        let attributes = &self.plan.deciding[self.forest.symbol(node)];
        self.eval.add_group(attributes, self.forest.cells(node), self.forest.cover(node), self.forest.extent(node))
    }

    /// Meets the rule's constraints, and leaves the deciding attributes of `self` in `frozen`.
    pub fn evaluate(
        &mut self,
        id: RuleId,
        children: &[Part],
        assurance: Assurance,
        own: (Cover, Extent),
        costs: &mut Costs,
    ) -> Result<(), Fault> {
        let (rule, plan): (&Rule, &'a RulePlan) = (&self.grammar.rules[id], &self.plan.rules[id]);
        let settled =
            self.test_early(id, children, |expander| !(assurance.is_chained && expander.is_link), |_| true)?;
        if plan.copies.as_ref().is_some_and(|copies| self.copy_atoms(copies, children)) {
            return Ok(());
        }

        self.load(children);
        let first_own_cell = self.eval.cells.len() as u32;
        self.eval.own = self.eval.add_group(&plan.own_attributes, &[], own.0, own.1);
        if let Some(index) = plan.deciding_equations.iter().position(|equation| !self.eval.solve(equation)) {
            return Err(Fault::Equation(index));
        }
        for (index, expander) in rule.expanders.iter().enumerate() {
            if plan.might_clash && self.relates_groups(expander, children) && !self.expander_holds(expander, children) {
                return Err(Fault::Expander(index));
            }
        }
        for (index, test) in plan.tests.iter().enumerate() {
            let is_settled = settled.checked_shr(index as u32).is_some_and(|bits| bits & 1 == 1);
            if !is_settled && self.eval.value(test.condition) != Value::TRUE {
                return Err(Fault::Test(index));
            }
        }
        for (index, cost) in rule.costs.iter().enumerate() {
            match self.eval.value(cost) {
                Value::Number(Bits(cost)) if cost.is_finite() => costs.push(cost),
                _ => return Err(Fault::Cost(index)),
            }
        }
        self.frozen.clear();
        self.eval.freeze(first_own_cell, self.plan.deciding[rule.symbol].len(), &mut self.frozen);
        Ok(())
    }

    /// The short cut for rules that only hand up plain values.
    #[inline]
    fn copy_atoms(&mut self, copies: &[Anchor], children: &[Part]) -> bool {
        self.frozen.clear();
        for anchor in copies {
            let Some(value) = self.atom_at(children[anchor.element], anchor.attribute) else { return false };
            self.frozen.push(Cell::Atom(value));
        }
        true
    }

    pub fn extent_around(&self, children: &[Part]) -> Extent {
        let extent = |child: &Part| {
            child.node().map_or_else(|object| self.eval.extent_of(object), |node| self.forest.extent(node))
        };
        children.iter().filter(|&&child| child != Part::MISSING).map(extent).fold(Extent::NONE, Extent::union)
    }
}
