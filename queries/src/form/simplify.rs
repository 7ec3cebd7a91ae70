//! Builds nodes in their simplest form: it folds constants, flattens `&&` and `||`, and inlines small calls.
//!
//! Expressions have no effects, so an argument may be evaluated later than it is written, more than once, or never.

use vgram_analysis::ir::{BinaryOp, Builtin, Callee, FunctionId};

use super::{Body, Comprehension, Definitions, Loop, Node, Slot, Step};
use crate::meter::Payer;
use crate::values::{Name, Value, operators};

/// What is known of whether an expression gives a list.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(crate) enum Listness {
    Unknown,
    /// It gives a list, or else is unset.
    IfSet,
    Always,
}

impl Step {
    pub fn operand(&self) -> &Node {
        match self {
            Step::For(Loop { source: operand, .. }) | Step::If(operand) | Step::Let { value: operand, .. } => operand,
        }
    }

    pub fn as_loop(&self) -> Option<&Loop> {
        match self {
            Step::For(over) => Some(over),
            _ => None,
        }
    }
}

impl Node {
    pub fn path(base: Node, names: &[Name]) -> Node {
        match base {
            _ if names.is_empty() => base,
            Node::Path { base, names: earlier } => Node::Path { base, names: [&earlier, names].concat().into() },
            _ => Node::Path { base: Box::new(base), names: names.into() },
        }
    }

    pub fn not(operand: Node) -> Node {
        match operand {
            Node::Constant(value) => Node::Constant(operators::not(value)),
            _ => Node::Not(Box::new(operand)),
        }
    }

    pub fn conditional(condition: Node, then: Node, otherwise: Node) -> Node {
        match condition {
            Node::TRUE => then,
            Node::Constant(_) => otherwise,
            _ if then == Node::FALSE && otherwise == Node::TRUE => Node::IsNotTrue(Box::new(condition)),
            _ => Node::Conditional {
                condition: Box::new(condition),
                then: Box::new(then),
                otherwise: Box::new(otherwise),
            },
        }
    }

    /// Whether it is always true or false, and never unset.
    pub fn is_total_truth(&self) -> bool {
        match self {
            Node::And(_) | Node::Or(_) | Node::IsNotTrue(_) | Node::IsSet(_) => true,
            Node::Not(operand) | Node::Inlined { body: operand, .. } => operand.is_total_truth(),
            _ => false,
        }
    }
}

impl Definitions<'_> {
    pub fn listness(&self, node: &Node) -> Listness {
        match node {
            Node::Constant(Value::EMPTY_LIST) | Node::List(_) | Node::Everything(_) | Node::Found(_) => {
                Listness::Always
            }
            Node::Ask { .. } => Listness::IfSet,
            Node::Builtin {
                builtin: Builtin::Split | Builtin::Distinct | Builtin::Members | Builtin::Keys | Builtin::Range,
                ..
            } => Listness::IfSet,
            Node::Concat { left, right } => self.listness(left).min(self.listness(right)).max(Listness::IfSet),
            Node::Conditional { then, otherwise, .. } => self.listness(then).min(self.listness(otherwise)),
            Node::Comprehension(comprehension) => self.listness_of_comprehension(comprehension),
            Node::Global(function) | Node::Call { function, .. } => self.functions[*function].listness,
            Node::Inlined { body, .. } | Node::Let { body, .. } => self.listness(body),
            Node::Coalesce { value, fallback } if self.listness(value) >= Listness::IfSet => self.listness(fallback),
            _ => Listness::Unknown,
        }
    }

    fn listness_of_comprehension(&self, comprehension: &Comprehension) -> Listness {
        let mut loops = comprehension.steps.iter().filter_map(Step::as_loop);
        if loops.all(|over| self.listness(&over.source) == Listness::Always) {
            Listness::Always
        } else {
            Listness::IfSet
        }
    }

    pub fn binary(&self, operator: BinaryOp, left: Node, right: Node) -> Node {
        if matches!(operator, BinaryOp::And | BinaryOp::Or) {
            return logical(operator, left, right);
        }
        if let (Some(left), Some(right)) = (constant_number(&left), constant_number(&right)) {
            return Node::Constant(operators::on_numbers(operator, left, right));
        }
        if let Some(list) = self.list_tested_for_emptiness(operator, &left, &right) {
            let is_empty = Node::IsEmpty(Box::new(list.clone()));
            return if operator == BinaryOp::Equal { is_empty } else { Node::not(is_empty) };
        }
        let joins_lists =
            operator == BinaryOp::Add && self.listness(&right).max(self.listness(&left)) >= Listness::IfSet;
        let left = Box::new(left);
        let right = Box::new(right);
        if joins_lists { Node::Concat { left, right } } else { Node::Binary { operator, left, right } }
    }

    /// Finds the list in `list == []`, `len(list) > 0` and the like, which can be answered from its first item.
    fn list_tested_for_emptiness<'n>(&self, operator: BinaryOp, left: &'n Node, right: &Node) -> Option<&'n Node> {
        match (operator, left) {
            (BinaryOp::Equal | BinaryOp::NotEqual, _) if *right == Node::Constant(Value::EMPTY_LIST) => Some(left),
            (
                BinaryOp::Equal | BinaryOp::NotEqual | BinaryOp::Greater,
                Node::Builtin { builtin: Builtin::Len, arguments },
            ) if constant_number(right) == Some(0.0) => {
                arguments.first().filter(|list| self.listness(list) >= Listness::IfSet)
            }
            _ => None,
        }
    }

    pub fn call(&self, function: FunctionId, arguments: Vec<Node>) -> Node {
        let form = &self.functions[function];
        if arguments.is_empty() {
            return match form.body.node {
                Node::Constant(value) => Node::Constant(value),
                _ => Node::Global(function),
            };
        }
        let mut parameters = arguments.iter().enumerate();
        if !form.is_inlined || !parameters.all(|(place, argument)| can_substitute(&form.body, place, argument)) {
            return Node::Call { function, arguments };
        }
        // A body that is inlined has no variables but its parameters.
        let body = instantiate(&form.body, &arguments, &mut 0);
        Node::Inlined { payer: Payer::of(self.grammar, Callee::Function(function)), body: Box::new(body) }
    }
}

fn constant_number(node: &Node) -> Option<f64> {
    match node {
        Node::Constant(value) => value.as_number(),
        _ => None,
    }
}

/// Makes one list of the operands of nested `&&`s, or of nested `||`s.
fn logical(operator: BinaryOp, left: Node, right: Node) -> Node {
    let mut operands: Vec<Node> = Vec::new();
    for side in [left, right] {
        match (operator, side) {
            (BinaryOp::And, Node::And(inner)) | (BinaryOp::Or, Node::Or(inner)) => operands.extend(inner),
            (_, side) => operands.push(side),
        }
    }
    if operator == BinaryOp::And { Node::And(operands) } else { Node::Or(operands) }
}

/// Whether writing an argument into a body in place of its parameter repeats no work.
fn can_substitute(body: &Body, parameter: usize, argument: &Node) -> bool {
    let mut uses: usize = 0;
    body.node.walk(&mut |node| uses += usize::from(*node == Node::Variable(Slot::new(parameter))));
    // A trace should have the value of an argument even if the body does not read it.
    !matches!(argument, Node::Recorded { .. }) && (uses <= 1 || argument.is_leaf())
}

/// Gives a copy of a body with the arguments in place of its parameters. Its other variables get new slots in the frame
/// of the caller, which has `frame_size` so far.
pub(crate) fn instantiate(body: &Body, arguments: &[Node], frame_size: &mut usize) -> Node {
    let substitution = Substitution { arguments, first_new_slot: *frame_size };
    *frame_size += body.frame_size - arguments.len();
    let mut node = body.node.clone();
    substitution.apply(&mut node);
    node
}

struct Substitution<'s> {
    arguments: &'s [Node],
    first_new_slot: usize,
}

impl Substitution<'_> {
    fn apply(&self, node: &mut Node) {
        node.visit_operands_mut(&mut |operand| self.apply(operand));
        match node {
            Node::Variable(slot) => match self.arguments.get(slot.index()) {
                Some(argument) => *node = argument.clone(),
                None => self.rename(slot),
            },
            Node::Path { base, names } => *node = Node::path(base.take(), names),
            Node::Let { variable, .. } => self.rename(variable),
            Node::AnyOutside(outside) => self.rename(&mut outside.over.variable),
            Node::Comprehension(comprehension) | Node::Quantified { comprehension, .. } => {
                for step in &mut comprehension.steps {
                    if let Step::For(Loop { variable, .. }) | Step::Let { variable, .. } = step {
                        self.rename(variable);
                    }
                }
            }
            _ => {}
        }
    }

    fn rename(&self, slot: &mut Slot) {
        *slot = Slot::new(slot.index() - self.arguments.len() + self.first_new_slot);
    }
}
