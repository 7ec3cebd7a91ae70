//! Reads from a condition what it requires of the sought item's coordinates.
//!
//! The result may admit an item that fails the condition, but never rules out one that meets it. So whatever is not
//! understood simply becomes [`Formula::Unknown`] or [`Formula::Undecided`].

use vgram_analysis::ir::{BinaryOp, Builtin, Field};

use super::Planner;
use super::access::{Problem, SourceKind};
use super::conjuncts::{Conjunct, MAX_CALL_DEPTH, Side};
use crate::form::{Coordinates, Formula, KnownOperand, Node, Region, Sieve, WindowTest};
use crate::values::{Meaning, Value};

/// The fields that stand for the first and the second measure.
const MEASURE_FIELDS: [Field; 2] = [Field::Left, Field::Top];

/// Which numbers of the sought item a sieve takes as its coordinates.
enum Axes {
    Box,
    /// They are the first two that the condition computes of the item alone.
    Measures(Vec<Node>),
}

struct SieveBuilder<'b, 'p, 'g> {
    planner: &'b mut Planner<'p, 'g>,
    problem: &'b Problem,
    axes: Axes,
    sieve: Sieve,
    call_depth: usize,
}

impl Planner<'_, '_> {
    /// Gives a region by boxes, and one by other numbers, as far as each could narrow the search.
    pub(super) fn plan_regions(&mut self, problem: &Problem, conjuncts: &[Conjunct]) -> Vec<Region> {
        let by_box = self.plan_region(problem, conjuncts, Axes::Box);
        // Objects have their boxes in the R-tree, but a list may hold records that merely have an `x` and a `y`.
        if by_box.is_some() && problem.source != SourceKind::List {
            return by_box.into_iter().collect();
        }
        by_box.into_iter().chain(self.plan_region(problem, conjuncts, Axes::Measures(Vec::new()))).collect()
    }

    /// Gives what the conjuncts require of a box, if that is anything.
    pub(super) fn plan_box_sieve(&mut self, problem: &Problem, conjuncts: &[Conjunct]) -> Option<Sieve> {
        self.plan_region(problem, conjuncts, Axes::Box).map(|region| region.sieve)
    }

    fn plan_region(&mut self, problem: &Problem, conjuncts: &[Conjunct], axes: Axes) -> Option<Region> {
        let mut builder = SieveBuilder { planner: self, problem, axes, sieve: Sieve::default(), call_depth: 0 };
        for conjunct in conjuncts.iter().filter(|conjunct| conjunct.side == Side::Both) {
            builder.require(&conjunct.node);
        }
        for key in &problem.keys {
            let formula = builder.number(key).unwrap_or(Formula::Unknown);
            builder.sieve.needs_coordinates |= reads_field_strictly(&formula);
            builder.sieve.keys.push(formula);
        }
        let has_order = builder.sieve.keys.first().is_some_and(reads_field);
        if builder.sieve.windows.is_empty() && builder.sieve.tests.is_empty() && !has_order {
            return None;
        }
        for conjunct in conjuncts.iter().filter(|conjunct| conjunct.side == Side::Sought) {
            if matches!(builder.axes, Axes::Box) {
                builder.require(&conjunct.node);
            }
        }
        Some(builder.finish())
    }
}

impl SieveBuilder<'_, '_, '_> {
    fn finish(self) -> Region {
        let mut sieve = self.sieve;
        for window in &mut sieve.windows {
            self.planner.plan(&mut window.bound);
        }
        for operand in &mut sieve.operands {
            self.planner.plan(&mut operand.node);
        }
        let coordinates = match self.axes {
            Axes::Box => Coordinates::Box,
            Axes::Measures(measures) => Coordinates::Measures {
                site: self.planner.new_site(),
                measures: measures.into_iter().map(|node| self.planner.planned_on_item(node, self.problem)).collect(),
            },
        };
        Region { coordinates, sieve }
    }

    /// Adds what must hold for a condition to be true.
    fn require(&mut self, condition: &Node) {
        if let Node::And(operands) = condition {
            for operand in operands {
                self.require(operand);
            }
            return;
        }
        if self.side(condition) == Side::Known || self.in_callee(condition, SieveBuilder::require).is_some() {
            return;
        }
        let operand_count = self.sieve.operands.len();
        let test = self.truth(condition).filter(|test| reads_field(test) && can_decide(test, false));
        let Some(test) = test else {
            self.sieve.operands.truncate(operand_count);
            return;
        };
        self.sieve.needs_coordinates |= reads_field_strictly(&test);
        match self.as_window(&test) {
            Some(window) => {
                self.sieve.operands.truncate(operand_count);
                self.sieve.windows.push(window);
            }
            None => self.sieve.tests.push(test),
        }
    }

    /// Reads a test as a comparison of a field with a known value, in that order.
    fn as_window(&self, test: &Formula) -> Option<WindowTest> {
        let Formula::Binary { operator, left, right } = test else { return None };
        let mirrored = match operator {
            BinaryOp::Less => BinaryOp::Greater,
            BinaryOp::LessOrEqual => BinaryOp::GreaterOrEqual,
            BinaryOp::Greater => BinaryOp::Less,
            BinaryOp::GreaterOrEqual => BinaryOp::LessOrEqual,
            BinaryOp::Equal => BinaryOp::Equal,
            _ => return None,
        };
        let window = |field: Field, operator: BinaryOp, operand: usize| WindowTest {
            field,
            operator,
            bound: self.sieve.operands[operand].node.clone(),
        };
        match (&**left, &**right) {
            (Formula::Field(field), Formula::Known(operand)) => Some(window(*field, *operator, *operand)),
            (Formula::Known(operand), Formula::Field(field)) => Some(window(*field, mirrored, *operand)),
            _ => None,
        }
    }

    /// Gives a formula that is decided only where the node is true or false, and so may be negated.
    fn truth(&mut self, node: &Node) -> Option<Formula> {
        match node {
            Node::Constant(value @ (Value::TRUE | Value::FALSE)) => Some(Formula::Truth(*value == Value::TRUE)),
            Node::Not(operand) => Some(Formula::Not(Box::new(self.truth(operand)?))),
            Node::IsNotTrue(operand) => Some(Formula::Not(Box::new(self.is_true(operand)))),
            Node::And(operands) => Some(self.connect(BinaryOp::And, operands)),
            Node::Or(operands) => Some(self.connect(BinaryOp::Or, operands)),
            Node::Binary { operator, left, right } if !is_arithmetic(*operator) => {
                self.comparison(*operator, left, right)
            }
            Node::Conditional { condition, then, otherwise } => Some(Formula::Conditional {
                condition: Box::new(self.is_true(condition)),
                then: Box::new(self.truth(then).unwrap_or(Formula::Undecided)),
                otherwise: Box::new(self.truth(otherwise).unwrap_or(Formula::Undecided)),
            }),
            Node::Plain(operand) => self.truth(operand),
            Node::Call { .. } | Node::Inlined { .. } | Node::Let { .. } => self.in_callee(node, SieveBuilder::truth)?,
            _ => None,
        }
    }

    /// Gives a formula that tells whether a node of any kind is true.
    fn is_true(&mut self, node: &Node) -> Formula {
        if self.side(node) == Side::Known {
            return self.known(KnownOperand { node: node.clone(), is_condition: true });
        }
        let Node::Relate { .. } = node else { return self.truth(node).unwrap_or(Formula::Undecided) };
        let condition = self.in_callee(node, SieveBuilder::is_true).unwrap_or(Formula::Undecided);
        // An object that meets the condition of a `nearest` relation may still lose to a nearer one.
        if self.planner.calls_sparse_relation(node) {
            binary(BinaryOp::And, condition, Formula::Undecided)
        } else {
            condition
        }
    }

    /// Joins the operands of `&&` or `||` in a balanced tree, so that many of them need no deep recursion.
    fn connect(&mut self, operator: BinaryOp, operands: &[Node]) -> Formula {
        match operands {
            [] => Formula::Truth(operator == BinaryOp::And),
            [only] => self.is_true(only),
            _ => {
                let middle = operands.len() / 2;
                let left = self.connect(operator, &operands[..middle]);
                binary(operator, left, self.connect(operator, &operands[middle..]))
            }
        }
    }

    fn comparison(&mut self, operator: BinaryOp, left: &Node, right: &Node) -> Option<Formula> {
        // What is only tested for equality is mostly no number, and a hash join serves it better.
        let is_equality = matches!(operator, BinaryOp::Equal | BinaryOp::NotEqual);
        let is_measure = |operand: &Node| matches!(self.axes, Axes::Measures(_)) && self.side(operand) == Side::Sought;
        if is_equality && (is_measure(left) || is_measure(right)) {
            return None;
        }
        Some(binary(operator, self.number(left)?, self.number(right)?))
    }

    fn number(&mut self, node: &Node) -> Option<Formula> {
        match (self.side(node), &mut self.axes) {
            (Side::Known, _) => return Some(self.known(KnownOperand { node: node.clone(), is_condition: false })),
            (Side::Sought, Axes::Measures(measures)) => return measure(measures, node),
            _ => {}
        }
        match node {
            Node::Path { base, names } => match (without_plain(base), &names[..]) {
                (Node::Variable(slot), [name]) if *slot == self.problem.variable => match name.meaning {
                    Meaning::Field(field) if field.is_of_box() => Some(Formula::Field(field)),
                    _ => None,
                },
                _ => None,
            },
            Node::Negate(operand) => Some(Formula::Negate(Box::new(self.number(operand)?))),
            Node::Binary { operator: BinaryOp::Multiply, left, right } if left == right => {
                Some(Formula::Square(Box::new(self.number(left)?)))
            }
            Node::Binary { operator, left, right } if is_arithmetic(*operator) => {
                Some(binary(*operator, self.number(left)?, self.number(right)?))
            }
            Node::Conditional { condition, then, otherwise } => Some(Formula::Conditional {
                condition: Box::new(self.is_true(condition)),
                then: Box::new(self.number(then).unwrap_or(Formula::Unknown)),
                otherwise: Box::new(self.number(otherwise).unwrap_or(Formula::Unknown)),
            }),
            Node::Builtin { builtin, arguments } => self.function(*builtin, arguments),
            Node::Plain(operand) => self.number(operand),
            Node::Call { .. } | Node::Inlined { .. } | Node::Let { .. } => {
                self.in_callee(node, SieveBuilder::number)?
            }
            _ => None,
        }
    }

    fn function(&mut self, builtin: Builtin, arguments: &[Node]) -> Option<Formula> {
        match (builtin, arguments) {
            (Builtin::Abs | Builtin::Sqrt | Builtin::Floor | Builtin::Ceil | Builtin::Round, [only]) => {
                Some(Formula::Apply { builtin, operand: Box::new(self.number(only)?) })
            }
            (Builtin::Pow, [base, Node::Constant(exponent)]) if exponent.as_number() == Some(2.0) => {
                Some(Formula::Square(Box::new(self.number(base)?)))
            }
            (Builtin::Pow, [base, Node::Constant(exponent)]) if exponent.as_number() == Some(0.5) => {
                Some(Formula::Apply { builtin: Builtin::Pow, operand: Box::new(self.number(base)?) })
            }
            (Builtin::Min | Builtin::Max, [_, _, ..]) => self.extreme(builtin, arguments),
            _ => None,
        }
    }

    fn extreme(&mut self, builtin: Builtin, arguments: &[Node]) -> Option<Formula> {
        if let [only] = arguments {
            return self.number(only);
        }
        let middle = arguments.len() / 2;
        let left = Box::new(self.extreme(builtin, &arguments[..middle])?);
        let right = Box::new(self.extreme(builtin, &arguments[middle..])?);
        Some(Formula::Extreme { builtin, left, right })
    }

    /// Reads the body of a `let`, or the condition of a relation, if the node calls one.
    fn in_callee<T>(&mut self, call: &Node, read: impl FnOnce(&mut Self, &Node) -> T) -> Option<T> {
        if self.call_depth >= MAX_CALL_DEPTH {
            return None;
        }
        let unfolded = self.planner.unfold_function(call).or_else(|| self.planner.unfold_relation(call))?;
        self.call_depth += 1;
        let result = read(self, &unfolded.node);
        self.call_depth -= 1;
        Some(result)
    }

    fn known(&mut self, operand: KnownOperand) -> Formula {
        let operands = &mut self.sieve.operands;
        let index = operands.iter().position(|known| *known == operand).unwrap_or(operands.len());
        if index == operands.len() {
            operands.push(operand);
        }
        Formula::Known(index)
    }

    fn side(&self, node: &Node) -> Side {
        self.planner.side(node, self.problem)
    }
}

/// Takes a number of the sought item as a coordinate, if one is free.
fn measure(measures: &mut Vec<Node>, node: &Node) -> Option<Formula> {
    let index = measures.iter().position(|known| known == node).unwrap_or(measures.len());
    let field = *MEASURE_FIELDS.get(index)?;
    if index == measures.len() {
        measures.push(node.clone());
    }
    Some(Formula::Field(field))
}

/// The sought item is plain already, so another name for it is the item itself.
fn without_plain(node: &Node) -> &Node {
    match node {
        Node::Plain(operand) => operand,
        _ => node,
    }
}

fn binary(operator: BinaryOp, left: Formula, right: Formula) -> Formula {
    Formula::Binary { operator, left: Box::new(left), right: Box::new(right) }
}

fn is_arithmetic(operator: BinaryOp) -> bool {
    matches!(operator, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder)
}

fn reads_field(formula: &Formula) -> bool {
    match formula {
        Formula::Field(_) => true,
        Formula::Not(operand)
        | Formula::Negate(operand)
        | Formula::Square(operand)
        | Formula::Apply { operand, .. } => reads_field(operand),
        Formula::Binary { left, right, .. } | Formula::Extreme { left, right, .. } => {
            reads_field(left) || reads_field(right)
        }
        Formula::Conditional { condition, then, otherwise } => {
            reads_field(condition) || reads_field(then) || reads_field(otherwise)
        }
        Formula::Unknown | Formula::Undecided | Formula::Truth(_) | Formula::Known(_) => false,
    }
}

/// Whether a formula is a number or a comparison that is unset for an item with no coordinates.
fn reads_field_strictly(formula: &Formula) -> bool {
    match formula {
        Formula::Field(_) => true,
        Formula::Negate(operand) | Formula::Square(operand) | Formula::Apply { operand, .. } => {
            reads_field_strictly(operand)
        }
        Formula::Binary { operator: BinaryOp::And | BinaryOp::Or, .. } => false,
        Formula::Binary { left, right, .. } | Formula::Extreme { left, right, .. } => {
            reads_field_strictly(left) || reads_field_strictly(right)
        }
        _ => false,
    }
}

/// Whether a formula for a truth can ever be sure to be `wanted`.
fn can_decide(formula: &Formula, wanted: bool) -> bool {
    match formula {
        Formula::Undecided => false,
        Formula::Truth(truth) => *truth == wanted,
        Formula::Not(operand) => can_decide(operand, !wanted),
        Formula::Binary { operator: operator @ (BinaryOp::And | BinaryOp::Or), left, right } => {
            let needs_both = (*operator == BinaryOp::And) == wanted;
            if needs_both {
                can_decide(left, wanted) && can_decide(right, wanted)
            } else {
                can_decide(left, wanted) || can_decide(right, wanted)
            }
        }
        Formula::Conditional { then, otherwise, .. } => can_decide(then, wanted) || can_decide(otherwise, wanted),
        _ => true,
    }
}
