//! Turns comparisons of terms into a linear program, which microlp solves.
//!
//! Each term is bounded from above or from below by a linear form in the changes of the variables. A `max` that must be
//! small gets a column of its own, which is exact. One that must be large follows the operand that now is the larger.

use std::collections::BTreeMap;
use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use vgram_analysis::ir::Field;
use vgram_parsers::symbolic::{Node, Operation, Tape, Term, Variable};

/// What a unit of length weighs by which a box is moved or resized, or by which a comparison lacks room.
const MOVED: f64 = 0.01;
const RESIZED: f64 = 0.03;
/// Against costs a box holds its size harder, or it would take any shape that they like.
const RESIZED_FOR_COSTS: f64 = 1.0;
const CRAMPED: f64 = 2.0;
/// No variable goes further in one step, so all stay finite.
const FURTHEST: f64 = 1e7;
/// A slope this much below the steepest of its row would only make the program ill-conditioned.
const NEGLIGIBLE: f64 = 1e-4;

/// The first side should be below the second by `margin`, and preferably by `room`. Both are lengths.
pub(super) struct Goal {
    pub sides: [Term; 2],
    pub weight: f64,
    pub margin: f64,
    pub room: f64,
}

/// The slope of a term along each column.
type Form = BTreeMap<usize, f64>;

/// A term, and whether its bound is from above.
type Bound = (Term, bool);

#[derive(Default)]
struct Program {
    resized: f64,
    /// Each column has its weight in the objective, and its range.
    columns: Vec<(f64, (f64, f64))>,
    /// Each form is at most its number.
    rows: Vec<(Form, f64)>,
    forms: BTreeMap<Bound, Form>,
    /// Each variable has its value and two columns: for rising and for falling.
    variables: BTreeMap<Term, (Variable, f64, [usize; 2])>,
}

/// Tells of each term whether it is piecewise linear.
pub(super) fn find_linear(tape: &Tape) -> Vec<bool> {
    let mut is_linear: Vec<bool> = Vec::new();
    for term in tape.terms() {
        let is_constant = |operand: Term| matches!(tape.node(operand), Node::Constant(_));
        is_linear.push(match tape.node(term) {
            Node::Apply(Operation::Multiply, [a, b]) if !is_constant(a) && !is_constant(b) => false,
            Node::Apply(Operation::Divide, [_, b]) if !is_constant(b) => false,
            Node::Apply(Operation::Pow | Operation::Sqrt | Operation::Ln, _) => false,
            Node::Apply(_, operands) => operands.iter().all(|operand| is_linear[operand.index()]),
            Node::Constant(_) | Node::Variable(_) => true,
        });
    }
    is_linear
}

/// Gives the values that best meet the goals and lower the costs, each within `reach` of what it is. Every goal may be
/// missed at a price, so there always are some; if the solver fails all the same or runs out of time, nothing moves.
pub(super) fn solve(
    tape: &Tape,
    goals: &[Goal],
    (costs, cost_weight): (&[Term], f64),
    reach: Option<f64>,
    time_left: Option<Duration>,
) -> Vec<(Variable, f64)> {
    let mut program =
        Program { resized: if costs.is_empty() { RESIZED } else { RESIZED_FOR_COSTS }, ..Program::default() };
    let wanted = goals.iter().flat_map(|goal| [(goal.sides[0], true), (goal.sides[1], false)]);
    program.bound(tape, wanted.chain(costs.iter().map(|&cost| (cost, true))), reach.unwrap_or(FURTHEST));
    for &cost in costs {
        for (&column, slope) in program.forms[&(cost, true)].iter().filter(|(_, slope)| slope.is_finite()) {
            program.columns[column].0 += cost_weight * slope;
        }
    }
    goals.iter().for_each(|goal| program.add_goal(tape, goal));

    let mut problem = Problem::new(OptimizationDirection::Minimize);
    if let Some(time) = time_left {
        problem.set_time_limit(time);
    }
    let columns = Vec::from_iter(program.columns.iter().map(|&(weight, range)| problem.add_var(weight, range)));
    for (form, limit) in &program.rows {
        problem.add_constraint(
            Vec::from_iter(form.iter().map(|(&column, &slope)| (columns[column], slope))),
            ComparisonOp::Le,
            *limit,
        );
    }
    let Some(solution) = problem.solve().ok().and_then(|outcome| outcome.into_solution().ok()) else {
        return Vec::new();
    };
    let moved = |(variable, value, [rise, fall]): (Variable, f64, [usize; 2])| {
        (variable, value + solution.var_value(columns[rise]) - solution.var_value(columns[fall]))
    };
    program.variables.into_values().map(moved).collect()
}

impl Program {
    fn column(&mut self, weight: f64, range: (f64, f64)) -> usize {
        self.columns.push((weight, range));
        self.columns.len() - 1
    }

    /// Makes the forms of these bounds and of all that they need, operands first.
    fn bound(&mut self, tape: &Tape, wanted: impl Iterator<Item = Bound>, reach: f64) {
        let mut pending = Vec::from_iter(wanted);
        while let Some(bound) = pending.pop() {
            if self.forms.insert(bound, Form::new()).is_none() {
                pending.extend(operands(tape, bound).0.into_iter().map(|(operand, _)| operand));
            }
        }
        for bound @ (term, is_upper) in Vec::from_iter(self.forms.keys().copied()) {
            let form = match (tape.node(term), operands(tape, bound)) {
                (Node::Variable(variable), _) => self.variable(term, (variable, tape.value(term)), reach),
                (_, (parts, false)) => self.sum(&parts),
                (_, (parts, true)) => {
                    let (own, sign) = (self.column(0.0, (-FURTHEST, FURTHEST)), if is_upper { 1.0 } else { -1.0 });
                    for (operand, factor) in parts {
                        let mut row = self.sum(&[(operand, sign * factor)]);
                        row.insert(own, -sign);
                        self.add_row(row, sign * (tape.value(term) - factor * tape.value(operand.0)));
                    }
                    Form::from([(own, 1.0)])
                }
            };
            self.forms.insert(bound, form);
        }
    }

    fn variable(&mut self, term: Term, (variable, value): (Variable, f64), reach: f64) -> Form {
        if !self.variables.contains_key(&term) {
            let is_size = matches!(variable, Variable::Box(_, Field::W | Field::H));
            let (weight, lowest) = if is_size { (self.resized, reach.min(value * 0.9)) } else { (MOVED, reach) };
            let columns = [reach, lowest].map(|most| self.column(weight, (0.0, most)));
            self.variables.insert(term, (variable, value, columns));
        }
        self.variables[&term].2.into_iter().zip([1.0, -1.0]).collect()
    }

    fn sum(&self, parts: &[(Bound, f64)]) -> Form {
        let mut sum = Form::new();
        for (bound, factor) in parts {
            self.forms[bound].iter().for_each(|(&column, slope)| *sum.entry(column).or_default() += factor * slope);
        }
        sum.retain(|_, slope| *slope != 0.0);
        sum
    }

    /// The row is scaled to its steepest slope, so that whatever it compares, a miss is a length.
    fn add_goal(&mut self, tape: &Tape, &Goal { sides: [low, high], weight, margin, room }: &Goal) {
        let mut row = self.sum(&[((low, true), 1.0), ((high, false), -1.0)]);
        let steepest = row.values().fold(0.0, |most: f64, slope| most.max(slope.abs()));
        let spare = (tape.value(high) - tape.value(low)) / steepest;
        if spare.is_finite() {
            row.values_mut().for_each(|slope| *slope /= steepest);
            row.retain(|_, slope| slope.abs() > NEGLIGIBLE);
            row.insert(self.column(weight, (0.0, f64::INFINITY)), -1.0);
            row.extend((room > margin).then(|| (self.column(CRAMPED.min(weight), (0.0, room - margin)), -1.0)));
            self.add_row(row, spare - room.max(margin));
        }
    }

    fn add_row(&mut self, row: Form, limit: f64) {
        if limit.abs() < FURTHEST && row.values().all(|slope| slope.is_finite()) {
            self.rows.push((row, limit));
        }
    }
}

/// Gives the bounds that one is made of, each with its factor, and whether it must lie beyond each and is not their sum.
fn operands(tape: &Tape, (term, is_upper): Bound) -> (Vec<(Bound, f64)>, bool) {
    let Node::Apply(operation, [a, b]) = tape.node(term) else { return (Vec::new(), false) };
    let (factors, is_extreme) = match (operation, is_upper) {
        (Operation::Max, true) | (Operation::Min, false) => ([1.0, 1.0], true),
        (Operation::Abs, true) => ([1.0, -1.0], true),
        _ => (operation.slopes([tape.value(a), tape.value(b)], tape.value(term)), false),
    };
    let parts = [a, b].into_iter().zip(factors).filter(|&(_, factor)| factor != 0.0);
    (parts.map(|(operand, factor)| ((operand, is_upper == (factor > 0.0)), factor)).collect(), is_extreme)
}
