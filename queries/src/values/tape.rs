//! Records how numbers were computed from variables, as the tape of automatic differentiation does.
//!
//! Fitting follows the gradients of its terms, and drawing solves comparisons between them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use vgram_analysis::ir::{AttributeId, Field};
use vgram_pictures::ObjectId;

index_vec::define_index_type! {
    /// A number on a [`Tape`]. Its operands come before it, and equal computations are one term.
    pub struct Term = u32;
}

/// A number that could be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// A `tuned` number, by its index in the grammar.
    Tuned(usize),
    /// The `x`, `y`, `w` or `h` of an object.
    Box(ObjectId, Field),
    Prop(ObjectId, AttributeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of a number.
    Constant(u64),
    Variable(Variable),
    /// An operation with one operand has it twice.
    Apply(Operation, [Term; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Pow,
    Abs,
    Sqrt,
    Ln,
}

impl Operation {
    #[inline]
    pub fn apply(self, [left, right]: [f64; 2]) -> f64 {
        match self {
            Operation::Add => left + right,
            Operation::Subtract => left - right,
            Operation::Multiply => left * right,
            Operation::Divide => left / right,
            Operation::Min => left.min(right),
            Operation::Max => left.max(right),
            Operation::Pow => left.powf(right),
            Operation::Abs => left.abs(),
            Operation::Sqrt => left.sqrt(),
            Operation::Ln => left.ln(),
        }
    }

    /// Gives the derivative by each operand. Where there is none, it is 0.
    #[inline]
    pub fn slopes(self, [left, right]: [f64; 2], result: f64) -> [f64; 2] {
        let slopes = match self {
            Operation::Add => return [1.0, 1.0],
            Operation::Subtract => return [1.0, -1.0],
            Operation::Multiply => [right, left],
            Operation::Divide => [1.0 / right, -result / right],
            Operation::Min | Operation::Max => return if result == left { [1.0, 0.0] } else { [0.0, 1.0] },
            Operation::Pow => [right * left.powf(right - 1.0), result * left.ln()],
            Operation::Abs => [left.signum(), 0.0],
            Operation::Sqrt => [0.5 / result, 0.0],
            Operation::Ln => [1.0 / left, 0.0],
        };
        slopes.map(|slope| if slope.is_finite() { slope } else { 0.0 })
    }
}

/// Which numbers are variables.
#[derive(Clone, Debug, PartialEq)]
pub enum Unknowns {
    Tuned,
    /// The boxes of the objects, and their numbers under these props.
    Layout(Vec<AttributeId>),
}

#[derive(Debug)]
pub struct Tape {
    pub(crate) unknowns: Unknowns,
    terms: IndexMap<Node, f64, FxBuildHasher>,
    /// The terms whose present value has decided something, such as a branch.
    pub decisive: FxHashSet<Term>,
}

impl Tape {
    pub fn new(unknowns: Unknowns) -> Tape {
        Tape { unknowns, terms: IndexMap::default(), decisive: FxHashSet::default() }
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + use<> {
        (0..self.terms.len()).map(Term::new)
    }

    pub fn node(&self, term: Term) -> Node {
        *self.terms.get_index(term.index()).expect("a term is on its own tape").0
    }

    pub fn value(&self, term: Term) -> f64 {
        self.terms[term.index()]
    }

    pub fn constant(&mut self, value: f64) -> Term {
        self.record(Node::Constant(value.to_bits()), value)
    }

    pub fn variable(&mut self, variable: Variable, value: f64) -> Term {
        self.record(Node::Variable(variable), value)
    }

    pub fn apply(&mut self, operation: Operation, operands: [Term; 2]) -> Term {
        self.record(Node::Apply(operation, operands), operation.apply(operands.map(|operand| self.value(operand))))
    }

    /// Lists these terms and all that they were computed from, in the order of the tape.
    pub fn below(&self, terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut is_needed = vec![false; self.terms.len()];
        for term in terms {
            is_needed[term.index()] = true;
        }
        for term in self.terms().rev() {
            if is_needed[term.index()]
                && let Node::Apply(_, operands) = self.node(term)
            {
                for operand in operands {
                    is_needed[operand.index()] = true;
                }
            }
        }
        self.terms().filter(|term| is_needed[term.index()]).collect()
    }

    fn record(&mut self, node: Node, value: f64) -> Term {
        Term::new(self.terms.insert_full(node, value).0)
    }
}
