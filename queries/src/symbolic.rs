//! Spells out what it takes for a condition to be true, as comparisons between the terms of a tape.
//!
//! Drawing solves these to place a picture's objects. They are read from the forms of expressions, and not from their
//! plans, since a plan skips the comparisons whose results it can foresee.

use vgram_analysis::ir::{BinaryOp, Builtin, Link, Relation, RelationId, SymbolId};
use vgram_pictures::ObjectId;

use crate::eval::Evaluator;
use crate::form::{AnyOutside, Body, Comprehension, Node, Quantifier, RelationForm, Slot, Step};
use crate::program::Query;
use crate::values::Value;
use crate::values::tape::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// No variable has a say in it.
    Fixed(bool),
    Compare(Comparison, [Term; 2]),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    /// Joins conditions of which all must hold, or else one.
    pub fn joined(needs_all: bool, parts: impl IntoIterator<Item = Condition>) -> Condition {
        let mut open: Vec<Condition> = Vec::new();
        for part in parts {
            match (part, needs_all) {
                (Condition::Fixed(truth), _) if truth == needs_all => {}
                (fixed @ Condition::Fixed(_), _) => return fixed,
                (Condition::All(inner), true) | (Condition::Any(inner), false) => open.extend(inner),
                (part, _) => open.push(part),
            }
        }
        match open.len() {
            0 | 1 => open.pop().unwrap_or(Condition::Fixed(needs_all)),
            _ if needs_all => Condition::All(open),
            _ => Condition::Any(open),
        }
    }
}

/// Whether conditions take in the objects that a rule does not name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Each `any_outside` is taken to be as the rule wants it, and no rival of a `nearest` object to be nearer.
    Rule,
    Picture,
}

/// Reads conditions off expressions. Its evaluator must have a tape.
///
/// In its methods, `wanted` tells whether an expression is to be true, or is not to be.
pub struct ConditionReader<'r, 'a> {
    pub evaluator: &'r mut Evaluator<'a>,
    pub reach: Reach,
    /// The picture's objects in the order in which a chain reads them.
    pub leaves: &'r [ObjectId],
}

/// Two objects that compete to be the nearest from an origin.
struct Contest {
    origin: Value,
    winner: Value,
    loser: Value,
    may_tie: bool,
}

impl ConditionReader<'_, '_> {
    /// Gives what it takes for a clause of the rule in scope to be true.
    pub fn of_clause(&mut self, clause: &Query) -> Condition {
        self.of_body(&clause.form, &[], true)
    }

    /// Gives what it takes for an object to match a terminal, if a condition defines that.
    pub fn of_terminal(&mut self, terminal: SymbolId, object: Value) -> Option<Condition> {
        let condition = self.evaluator.program.terminals[terminal].as_ref()?;
        Some(self.of_body(&condition.form, &[object], true))
    }

    /// Gives what it takes for a link to lead from one object or group to another.
    pub fn of_link(&mut self, link: Link, mut arguments: [Value; 2]) -> Condition {
        if link.inverted {
            arguments.reverse();
        }
        self.of_relation(link.relation, &arguments, true)
    }

    fn of_body(&mut self, body: &Body, arguments: &[Value], wanted: bool) -> Condition {
        self.of_node_in_frame(&body.node, body.frame_size, arguments, wanted)
    }

    fn of_node_in_frame(&mut self, node: &Node, frame_size: usize, arguments: &[Value], wanted: bool) -> Condition {
        let ConditionReader { reach, leaves, .. } = *self;
        self.evaluator
            .in_frame(frame_size, arguments, |evaluator| ConditionReader { evaluator, reach, leaves }.of(node, wanted))
    }

    fn of(&mut self, node: &Node, wanted: bool) -> Condition {
        self.evaluator.store.meter.hold(1);
        if self.evaluator.store.meter.tick().is_err() {
            return Condition::Fixed(false);
        }
        let functions = &self.evaluator.program.definitions.functions;
        match node {
            Node::Not(operand) | Node::IsNotTrue(operand) => self.of(operand, !wanted),
            Node::Inlined { body, .. } => self.of(body, wanted),
            Node::Let { variable, value, body } => {
                let value: Value = self.evaluator.evaluate(value);
                self.of_item(*variable, value, body, wanted)
            }
            Node::And(operands) => Condition::joined(wanted, operands.iter().map(|operand| self.of(operand, wanted))),
            Node::Or(operands) => Condition::joined(!wanted, operands.iter().map(|operand| self.of(operand, wanted))),
            Node::Conditional { condition, then, otherwise } => {
                let by_branch = |(is_met, branch): (bool, &Node)| {
                    let parts = [(&**condition, is_met), (branch, wanted)].into_iter();
                    Condition::joined(true, parts.map(|(part, truth)| self.of(part, truth)))
                };
                Condition::joined(false, [(true, &**then), (false, &**otherwise)].into_iter().map(by_branch))
            }
            Node::Binary { operator, left, right } => {
                let left = self.evaluator.evaluate(left);
                let right = self.evaluator.evaluate(right);
                self.compared(*operator, left, right, wanted).unwrap_or_else(|| self.fixed(node, wanted))
            }
            Node::Global(function) => self.of_body(&functions[*function].body, &[], wanted),
            Node::Call { function, arguments } => {
                let arguments = self.evaluator.operands(arguments);
                self.of_body(&functions[*function].body, &arguments, wanted)
            }
            Node::Relate { relation, arguments } => {
                let arguments = self.evaluator.operands(arguments);
                self.of_relation(*relation, &arguments, wanted)
            }
            Node::AnyOutside(_) if self.reach == Reach::Rule => Condition::Fixed(true),
            Node::AnyOutside(outside) => self.of_any_outside(outside, wanted),
            Node::Quantified { quantifier, comprehension } => {
                self.of_quantified(*quantifier, comprehension, wanted).unwrap_or_else(|| self.fixed(node, wanted))
            }
            _ => self.fixed(node, wanted),
        }
    }

    /// Takes a node's present value as one that cannot be changed.
    fn fixed(&mut self, node: &Node, wanted: bool) -> Condition {
        Condition::Fixed(self.evaluator.is_true(node) == wanted)
    }

    fn of_any_outside(&mut self, outside: &AnyOutside, wanted: bool) -> Condition {
        let group = self.evaluator.evaluate(&outside.group);
        let is_outside =
            |object: &Value| self.evaluator.apply(Builtin::Contains, &mut [group, *object]) == Value::FALSE;
        let others: Vec<Value> = self.leaves.iter().copied().map(Value::object).filter(is_outside).collect();
        let of_each =
            others.into_iter().map(|other| self.of_item(outside.over.variable, other, &outside.condition, wanted));
        Condition::joined(!wanted, of_each)
    }

    /// Gives nothing unless the comprehension has just one step, a `for`.
    fn of_quantified(
        &mut self,
        quantifier: Quantifier,
        comprehension: &Comprehension,
        wanted: bool,
    ) -> Option<Condition> {
        match &comprehension.steps[..] {
            [Step::Let { variable, value }] => {
                let item = self.evaluator.evaluate(value);
                Some(self.of_item(*variable, item, &comprehension.item, wanted))
            }
            [Step::For(over)] => {
                let Some(list) = self.evaluator.evaluate(&over.source).as_list() else {
                    return Some(Condition::Fixed(!wanted));
                };
                let items = self.evaluator.store.copy_of_items(list).into_iter();
                let needs_all = (quantifier == Quantifier::All) == wanted;
                let of_each = items.map(|item| self.of_item(over.variable, item, &comprehension.item, wanted));
                Some(Condition::joined(needs_all, of_each))
            }
            _ => None,
        }
    }

    fn of_item(&mut self, variable: Slot, item: Value, condition: &Node, wanted: bool) -> Condition {
        self.evaluator.set_variable(variable, item);
        self.of(condition, wanted)
    }

    fn of_relation(&mut self, id: RelationId, arguments: &[Value], wanted: bool) -> Condition {
        let definitions = &self.evaluator.program.definitions;
        let relation: &Relation = &definitions.grammar.relations[id];
        let Some(form) = &definitions.relations[id] else {
            return Condition::Fixed((self.evaluator.relate(id, arguments) == Value::TRUE) == wanted);
        };
        // The built-in `newline` first asks for the neighbours in `right`, which hides the comparisons behind them.
        let right: Option<Link> = relation.follows_end_of();
        let comparisons: &Node = match &form.condition.node {
            Node::And(operands) if right.is_some() => &operands[1],
            whole => whole,
        };
        let mut own = self.of_node_in_frame(comparisons, form.condition.frame_size, arguments, wanted);
        if self.reach == Reach::Rule {
            return own;
        }
        if let Some(right) = right {
            own = self.at_end_of_line(own, right, arguments[0], wanted);
        }
        let (Some(nearest), &[origin, target]) = (relation.nearest(), arguments) else { return own };
        let Some(target_object) = target.as_object() else { return own };
        let read_count = match self.leaves.iter().position(|&leaf| leaf == target_object) {
            Some(place) if nearest.unread => place,
            _ => 0,
        };
        let leaves = self.leaves[read_count..].iter().copied().map(Value::object);
        let against_rivals = leaves.filter(|rival| !arguments.contains(rival)).map(|rival| {
            let fails = self.of_node_in_frame(comparisons, form.condition.frame_size, &[origin, rival], !wanted);
            let contest = if wanted {
                Contest { origin, winner: target, loser: rival, may_tie: true }
            } else {
                Contest { origin, winner: rival, loser: target, may_tie: false }
            };
            Condition::joined(!wanted, [fails, self.of_contest(form, &contest)])
        });
        Condition::joined(wanted, [own].into_iter().chain(against_rivals))
    }

    /// Adds to the condition of `newline` that nothing stands to the right of its origin.
    fn at_end_of_line(&mut self, is_below: Condition, right: Link, origin: Value, wanted: bool) -> Condition {
        let Some(right) = &self.evaluator.program.definitions.relations[right.relation] else { return is_below };
        let others = self.leaves.iter().copied().map(Value::object).filter(|&other| other != origin);
        let is_last = others.map(|other| self.of_body(&right.condition, &[origin, other], !wanted));
        Condition::joined(wanted, [is_below].into_iter().chain(is_last))
    }

    /// Gives what it takes for the winner to have the lower keys, which are compared in order.
    fn of_contest(&mut self, form: &RelationForm, contest: &Contest) -> Condition {
        let mut by_later_keys = Condition::Fixed(false);
        for (place, key) in form.keys.iter().enumerate().rev() {
            let mut key_of = |target: Value| {
                let arguments = [contest.origin, target];
                self.evaluator.in_frame(form.condition.frame_size, &arguments, |evaluator| evaluator.evaluate(key))
            };
            let winner = key_of(contest.winner);
            let loser = key_of(contest.loser);
            let may_tie = contest.may_tie && place + 1 == form.keys.len();
            let order = if may_tie { BinaryOp::LessOrEqual } else { BinaryOp::Less };
            let is_less = self.compared(order, winner, loser, true).unwrap_or(Condition::Fixed(true));
            let is_equal = self.compared(BinaryOp::Equal, winner, loser, true).unwrap_or(Condition::Fixed(true));
            by_later_keys = Condition::joined(false, [is_less, Condition::joined(true, [is_equal, by_later_keys])]);
        }
        by_later_keys
    }

    /// Gives nothing unless the operator compares two numbers, of which at least one depends on a variable.
    fn compared(&mut self, operator: BinaryOp, left: Value, right: Value, wanted: bool) -> Option<Condition> {
        left.as_term().or(right.as_term())?;
        let store = &mut self.evaluator.store;
        let left = store.term(left)?;
        let right = store.term(right)?;
        store.tape.as_mut()?.decisive.extend([left, right]);
        let less = |operands: [Term; 2]| Condition::Compare(Comparison::Less, operands);
        let at_most = |operands: [Term; 2]| Condition::Compare(Comparison::LessOrEqual, operands);
        Some(match (operator, wanted) {
            (BinaryOp::Less, true) | (BinaryOp::GreaterOrEqual, false) => less([left, right]),
            (BinaryOp::Greater, true) | (BinaryOp::LessOrEqual, false) => less([right, left]),
            (BinaryOp::LessOrEqual, true) | (BinaryOp::Greater, false) => at_most([left, right]),
            (BinaryOp::GreaterOrEqual, true) | (BinaryOp::Less, false) => at_most([right, left]),
            (BinaryOp::Equal, true) | (BinaryOp::NotEqual, false) => {
                Condition::Compare(Comparison::Equal, [left, right])
            }
            (BinaryOp::Equal | BinaryOp::NotEqual, _) => Condition::Any(vec![less([left, right]), less([right, left])]),
            _ => return None,
        })
    }
}
