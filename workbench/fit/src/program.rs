//! The part of a tape that some outputs need, packed so that it can be run many times, forward and backward.

use vgram_parsers::symbolic::{Node, Operation, Tape, Term, Variable};

use crate::numbers::Numbers;

/// Its slots hold the inputs, then the constants, then the result of each step.
pub(crate) struct Program {
    /// The place of each input among the [`Numbers`].
    pub inputs: Box<[u32]>,
    constants: Box<[f64]>,
    steps: Box<[(Operation, [u32; 2])]>,
    outputs: Box<[u32]>,
}

/// The memory of one run.
#[derive(Default)]
pub(crate) struct Slots {
    values: Vec<f64>,
    slopes: Vec<f64>,
}

/// Gives the place of a term among the [`Numbers`], if it is one of them.
pub(crate) fn input(tape: &Tape, term: Term, numbers: &Numbers) -> Option<usize> {
    if let Node::Variable(Variable::Tuned(index)) = tape.node(term) { numbers.place(index) } else { None }
}

impl Program {
    pub fn new(tape: &Tape, outputs: &[Term], numbers: &Numbers) -> Program {
        let (mut terms, mut slots) = (tape.below(outputs.iter().copied()), vec![0; tape.terms().len()]);
        terms.sort_by_key(|&term| (matches!(tape.node(term), Node::Apply(..)), input(tape, term, numbers).is_none()));
        let (mut inputs, mut constants, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for (slot, term) in (0..).zip(terms) {
            slots[term.index()] = slot;
            match (tape.node(term), input(tape, term, numbers)) {
                (Node::Apply(operation, operands), _) => steps.push((operation, operands.map(|it| slots[it.index()]))),
                (_, Some(place)) => inputs.push(place as u32),
                (_, None) => constants.push(tape.value(term)),
            }
        }
        let outputs = outputs.iter().map(|term| slots[term.index()]).collect();
        Program { inputs: inputs.into(), constants: constants.into(), steps: steps.into(), outputs }
    }

    /// Gives the outputs for these values of the [`Numbers`].
    pub fn run(&self, numbers: &[f64], Slots { values, .. }: &mut Slots) -> Vec<f64> {
        values.clear();
        values.extend(self.inputs.iter().map(|&place| numbers[place as usize]));
        values.extend(&self.constants);
        for &(operation, operands) in &self.steps {
            values.push(operation.apply(operands.map(|slot| values[slot as usize])));
        }
        self.outputs.iter().map(|&slot| values[slot as usize]).collect()
    }

    /// Adds the gradient of a weighted sum of the last run's outputs.
    pub fn add_gradient(&self, weights: &[f64], Slots { values, slopes }: &mut Slots, gradient: &mut [f64]) {
        slopes.clear();
        slopes.resize(values.len(), 0.0);
        self.outputs.iter().zip(weights).for_each(|(&slot, weight)| slopes[slot as usize] += weight);
        for (&(operation, operands), slot) in self.steps.iter().rev().zip((0..values.len()).rev()) {
            let (slope, [a, b]) = (slopes[slot], operands.map(|operand| operand as usize));
            if slope != 0.0 {
                let [by_a, by_b] = operation.slopes([values[a], values[b]], values[slot]);
                slopes[a] += slope * by_a;
                slopes[b] += slope * by_b;
            }
        }
        for (&place, slope) in self.inputs.iter().zip(slopes).filter(|(_, slope)| slope.is_finite()) {
            gradient[place as usize] += *slope;
        }
    }
}
