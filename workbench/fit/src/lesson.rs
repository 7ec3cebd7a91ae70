//! What one picture teaches: how the costs of its trees differ, and what keeps its right tree from being ruled out.

use std::collections::BTreeMap;

use vgram_parsers::symbolic::{Comparison, Condition, Operation, Tape, Term, Trace};

use crate::numbers::Numbers;
use crate::program::{self, Program, Slots};

/// A comparison that holds by more than this share of its sides is safe for a round.
const SAFE: f64 = 0.35;
/// A loss beyond this counts less and less, since some labels are wrong.
const OUTLIER: f64 = 4.0;

pub(crate) struct Lesson {
    /// Gives what each tree costs more than the first, which is right.
    pub costs: Program,
    right_trees: usize,
    /// Gives a number for each condition of the first tree, which is positive if that fails.
    dangers: Program,
}

impl Lesson {
    /// The first `right_trees` of the traces are those of right trees.
    pub fn new(tape: &mut Tape, traces: &[Trace], right_trees: usize, numbers: &Numbers) -> Lesson {
        let costs = Vec::from_iter(traces.iter().map(|trace| difference(tape, &trace.costs, &traces[0].costs)));
        let dangers = Vec::from_iter(traces[0].conditions.iter().filter_map(|(_, condition)| danger(tape, condition)));
        Lesson {
            costs: Program::new(tape, &costs, numbers),
            right_trees,
            dangers: Program::new(tape, &dangers, numbers),
        }
    }

    /// How far apart the best right tree and the best wrong one are, if there is a wrong one.
    pub fn gap(&self, values: &[f64], slots: &mut Slots) -> Option<f64> {
        let costs = self.costs.run(values, slots);
        let (right, wrong) = costs.split_at(self.right_trees);
        Some((least(right) - least(wrong)).abs()).filter(|gap| gap.is_finite() && *gap > 0.0)
    }

    /// Adds the gradient of the loss. That is about the negative logarithm of the chance of a right tree, where a tree's
    /// chance falls by a factor of e with each `unit` of cost. The gradient's last entry is that by the unit's logarithm.
    pub fn add_gradient(&self, values: &[f64], unit: f64, slots: &mut Slots, gradient: &mut [f64]) {
        let costs = self.costs.run(values, slots);
        let ((all, all_level), (right, right_level)) =
            (chances(&costs, unit), chances(&costs[..self.right_trees], unit));
        let weight = 1.0 / (1.0 + (right_level - all_level) / OUTLIER) / unit;
        if weight.is_finite() {
            let right = right.into_iter().chain(std::iter::repeat(0.0));
            let weights = Vec::from_iter(right.zip(all).map(|(right, all)| weight * (right - all)));
            self.costs.add_gradient(&weights, slots, gradient);
            gradient[values.len()] -= weights.iter().zip(&costs).map(|(weight, cost)| weight * cost).sum::<f64>();
        }
        let dangers = self.dangers.run(values, slots);
        if dangers.iter().any(|&danger| danger > 0.0) {
            let weight = |danger: f64| if danger > 0.0 { 1.0 / (unit + danger / OUTLIER) } else { 0.0 };
            self.dangers.add_gradient(&Vec::from_iter(dangers.into_iter().map(weight)), slots, gradient);
        }
    }
}

fn least(costs: &[f64]) -> f64 {
    costs.iter().copied().fold(f64::INFINITY, f64::min)
}

/// Gives the chance of each tree among these, and the cost of one tree that would be as likely as them all, in units.
fn chances(costs: &[f64], unit: f64) -> (Vec<f64>, f64) {
    let least = least(costs);
    let odds = Vec::from_iter(costs.iter().map(|cost| ((least - cost) / unit).exp()));
    let total: f64 = odds.iter().sum();
    (odds.into_iter().map(|odds| odds / total).collect(), least / unit - total.ln())
}

/// The terms that both sums have cancel, and they are most of them.
fn difference(tape: &mut Tape, added: &[Term], subtracted: &[Term]) -> Term {
    let mut counts: BTreeMap<Term, f64> = BTreeMap::new();
    for (terms, sign) in [(added, 1.0), (subtracted, -1.0)] {
        terms.iter().for_each(|&term| *counts.entry(term).or_default() += sign);
    }
    counts.into_iter().filter(|&(_, count)| count != 0.0).fold(tape.constant(0.0), |sum, (term, count)| {
        let count = tape.constant(count);
        let product = tape.apply(Operation::Multiply, [term, count]);
        tape.apply(Operation::Add, [sum, product])
    })
}

/// Gives a term that is positive where the condition fails, unless it is safe.
fn danger(tape: &mut Tape, condition: &Condition) -> Option<Term> {
    let (operation, parts): (Operation, Vec<Term>) = match condition {
        Condition::Fixed(_) | Condition::Compare(Comparison::Equal, _) => return None,
        &Condition::Compare(_, sides) => {
            let [low, high] = sides.map(|side| tape.value(side));
            return (high - low < SAFE * (low.abs() + high.abs())).then(|| tape.apply(Operation::Subtract, sides));
        }
        Condition::All(parts) => (Operation::Max, parts.iter().filter_map(|part| danger(tape, part)).collect()),
        Condition::Any(parts) => (Operation::Min, parts.iter().map(|part| danger(tape, part)).collect::<Option<_>>()?),
    };
    parts.into_iter().reduce(|a, b| tape.apply(operation, [a, b]))
}

/// What the [`Numbers`] did in a picture's trees, by their places.
pub(crate) struct Roles {
    pub read: Box<[u32]>,
    pub in_costs: Box<[u32]>,
    pub decisive: Box<[u32]>,
}

impl Roles {
    pub fn of(tape: &Tape, traces: &[Trace], numbers: &Numbers) -> Roles {
        let inputs = |terms: Vec<Term>| {
            terms.into_iter().filter_map(|term| Some(program::input(tape, term, numbers)? as u32)).collect()
        };
        Roles {
            read: inputs(tape.terms().collect()),
            in_costs: inputs(tape.below(traces.iter().flat_map(|trace| &trace.costs).copied())),
            decisive: inputs(tape.below(tape.decisive.iter().copied())),
        }
    }
}
