//! Evaluates one node of a plan.
//!
//! Most nodes are leaves and operators. So every other kind has a function of its own that is not inlined, which keeps
//! the stack frame of the busiest function small.

use smallvec::SmallVec;
use vgram_analysis::ir::{BinaryOp, RegexId};

use super::Evaluator;
use crate::form::{Node, Slot};
use crate::values::{Name, ShapeId, Value, View, operators, strings};

/// The values of a few operands.
pub(crate) type Operands = SmallVec<[Value; 4]>;

impl Evaluator<'_> {
    #[inline(always)]
    pub(crate) fn evaluate(&mut self, node: &Node) -> Value {
        match node {
            Node::Variable(slot) => self.variable(*slot),
            Node::Constant(value) => *value,
            _ => self.evaluate_compound(node),
        }
    }

    #[inline(always)]
    pub(crate) fn is_true(&mut self, condition: &Node) -> bool {
        self.evaluate(condition) == Value::TRUE
    }

    /// Evaluates a node to a value that a list or a record can hold.
    #[inline]
    pub(super) fn plain(&mut self, node: &Node) -> Value {
        let value = self.evaluate(node);
        self.scope.graph.plain(&mut self.store, value)
    }

    #[inline]
    pub(crate) fn operands(&mut self, nodes: &[Node]) -> Operands {
        let mut values = Operands::new();
        for node in nodes {
            values.push(self.evaluate(node));
        }
        values
    }

    #[inline(never)]
    fn evaluate_compound(&mut self, node: &Node) -> Value {
        match node {
            Node::Variable(slot) => self.variable(*slot),
            Node::Constant(value) => *value,
            Node::Tuned { number, index } => self.store.tuned(*number, *index),
            Node::Element(index) => self.named_in_rule(self.scope.elements[*index]),
            Node::Own => self.named_in_rule(self.scope.own),
            Node::TreeCount => Value::number(self.tree_count),
            Node::Findings => self.findings,
            Node::Emitted => self.emitted,
            Node::Everything(collection) => self.everything(*collection),
            Node::Found(symbol) => self.found(*symbol),
            Node::Format => self.format(),
            Node::Global(function) => self.global(*function),

            Node::Path { base, names } => self.path(base, names),
            Node::Prop { name, owner } => self.prop(owner, *name),

            Node::Not(operand) => operators::not(self.evaluate(operand)),
            Node::IsNotTrue(operand) => Value::truth(!self.is_true(operand)),
            Node::IsSet(operand) => Value::truth(self.evaluate(operand).is_set()),
            Node::IsEmpty(list) => self.is_empty(list),
            Node::Negate(operand) => self.negate(operand),
            Node::Plain(operand) => self.plain(operand),
            Node::And(operands) => Value::truth(self.are_all_true(operands)),
            Node::Or(operands) => Value::truth(self.is_any_true(operands)),
            Node::Conditional { condition, then, otherwise } => {
                let branch = if self.is_true(condition) { then } else { otherwise };
                self.evaluate(branch)
            }
            Node::Coalesce { value, fallback } => self.coalesce(value, fallback),
            Node::Let { variable, value, body } => self.let_in(*variable, value, body),
            Node::Binary { operator, left, right } => self.binary(*operator, left, right),
            Node::Concat { left, right } => self.concatenation(left, right),
            Node::Builtin { builtin, arguments } => self.builtin(*builtin, arguments),
            Node::Matches { regex, text } => self.matches(text, *regex),
            Node::Substitute { regex, text, replacement } => self.substitute(text, *regex, replacement),

            Node::List(_) | Node::Comprehension(_) => self.stored_list(node),
            Node::Record { shape, values } => self.record(*shape, values),
            Node::Quantified { quantifier, comprehension } => self.quantify(*quantifier, comprehension),
            Node::AnyOutside(outside) => self.any_outside(outside),

            Node::Call { function, arguments } => self.call(*function, arguments),
            Node::EnterRecursion { function, arguments } => self.enter_recursion(*function, arguments),
            Node::Recurse { function, arguments } => self.recurse(*function, arguments),
            Node::UnlessAbandoned(body) => self.unless_abandoned(body),
            Node::Inlined { payer, body } => {
                self.store.meter.tally(*payer);
                self.evaluate(body)
            }
            Node::Relate { relation, arguments } => self.call_relation(*relation, arguments),
            Node::Is { terminal, object } => self.is(object, *terminal),
            Node::Ask { question, link, origin } => self.ask(*question, *link, origin),
            Node::Reaches { link, origin, item } => self.reaches(*link, origin, item),
            Node::Structure { link, arguments } => self.structure(*link, arguments),
            Node::NextMember { terminals, arguments } => self.next_member(terminals, arguments),

            Node::Shared { site, body } => self.shared(*site, body),
            Node::Invariant { slot, body } => self.invariant(*slot, body),
            Node::Probed { probe, body } => self.probed(*probe, body),
            Node::Recorded { entry, body } => self.record_in_trace(*entry, body),
        }
    }

    /// An element that has not been found yet is unset, and a result that rests on it is not final.
    #[inline]
    fn named_in_rule(&mut self, value: Value) -> Value {
        self.scope.graph.read_unsettled |= !value.is_set();
        value
    }

    #[inline(never)]
    fn path(&mut self, base: &Node, names: &[Name]) -> Value {
        let base = match base {
            Node::Element(index) => self.scope.elements[*index],
            _ => self.evaluate(base),
        };
        self.scope.graph.follow(&mut self.store, base, names)
    }

    #[inline(never)]
    fn prop(&mut self, owner: &Node, name: Name) -> Value {
        let owner = self.evaluate(owner);
        let prop = match owner.view() {
            View::Object(object) => self.store.object_prop(object, name),
            View::Edge(edge) => self.store.edge_prop(edge, name),
            _ => return self.prop_by_path(owner, name),
        };
        if prop.is_set() {
            prop
        } else if self.scope.graph.missing.is_empty() {
            self.scope.graph.read_unsettled = true;
            Value::UNSET
        } else {
            self.prop_by_path(owner, name)
        }
    }

    /// Reads a prop the long way, which also finds one that an equation has filled in, or a record's own `props`.
    #[cold]
    fn prop_by_path(&mut self, owner: Value, name: Name) -> Value {
        let names = [self.store.constants.props_name(), name];
        self.scope.graph.follow(&mut self.store, owner, &names)
    }

    #[inline(never)]
    pub(super) fn are_all_true(&mut self, conditions: &[Node]) -> bool {
        conditions.iter().all(|condition| self.is_true(condition))
    }

    #[inline(never)]
    fn is_any_true(&mut self, conditions: &[Node]) -> bool {
        conditions.iter().any(|condition| self.is_true(condition))
    }

    #[inline(never)]
    fn coalesce(&mut self, value: &Node, fallback: &Node) -> Value {
        let value: Value = self.evaluate(value);
        if value.is_set() { value } else { self.evaluate(fallback) }
    }

    #[inline(never)]
    fn let_in(&mut self, variable: Slot, value: &Node, body: &Node) -> Value {
        let value: Value = self.evaluate(value);
        self.set_variable(variable, value);
        self.evaluate(body)
    }

    #[inline(never)]
    fn format(&mut self) -> Value {
        let name: &str = self.store.scene.picture.format().name();
        self.store.new_text(name)
    }

    #[inline(never)]
    fn negate(&mut self, operand: &Node) -> Value {
        let operand = self.evaluate(operand);
        operators::negate(&mut self.store, operand)
    }

    #[inline(never)]
    fn binary(&mut self, operator: BinaryOp, left: &Node, right: &Node) -> Value {
        let left = self.evaluate(left);
        let right = self.evaluate(right);
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number()) {
            return operators::on_numbers(operator, left, right);
        }
        if !left.is_set() || !right.is_set() {
            return Value::UNSET;
        }
        match operator {
            BinaryOp::Equal if left.is_atom() && right.is_atom() => Value::truth(left == right),
            BinaryOp::NotEqual if left.is_atom() && right.is_atom() => Value::truth(left != right),
            _ => self.binary_on_others(operator, left, right),
        }
    }

    /// Applies an operator to values that are set, and not both numbers.
    #[inline(never)]
    fn binary_on_others(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        if left.as_term().is_some() || right.as_term().is_some() {
            return self.store.taped_operator(operator, left, right);
        }
        match operator {
            BinaryOp::Equal => Value::truth(self.scope.graph.are_equal(&mut self.store, left, right)),
            BinaryOp::NotEqual => Value::truth(!self.scope.graph.are_equal(&mut self.store, left, right)),
            _ => operators::on_sequences(&mut self.store, operator, left, right),
        }
    }

    #[inline(never)]
    fn matches(&mut self, text: &Node, regex: RegexId) -> Value {
        let text = self.evaluate(text);
        strings::matches(&mut self.store, text, regex)
    }

    #[inline(never)]
    fn substitute(&mut self, text: &Node, regex: RegexId, replacement: &Node) -> Value {
        let text = self.evaluate(text);
        let replacement = self.evaluate(replacement);
        strings::substitute(&mut self.store, text, regex, replacement).unwrap_or_default()
    }

    #[inline(never)]
    fn record(&mut self, shape: ShapeId, fields: &[Node]) -> Value {
        let mut values = Operands::new();
        for field in fields {
            values.push(self.plain(field));
        }
        Value::record(self.store.records.add(shape, &values, None, &mut self.store.meter))
    }

    #[inline]
    fn invariant(&mut self, slot: Slot, body: &Node) -> Value {
        let known = self.variable(slot);
        if known != Value::PENDING {
            return known;
        }
        let value = self.evaluate_compound(body);
        self.set_variable(slot, value);
        value
    }

    #[cold]
    fn record_in_trace(&mut self, entry: usize, body: &Node) -> Value {
        let value = self.evaluate(body);
        if self.recorded.len() <= entry {
            self.recorded.resize(entry + 1, None);
        }
        self.recorded[entry] = Some(value);
        value
    }
}
