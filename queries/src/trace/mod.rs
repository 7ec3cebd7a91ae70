//! The one trace: the value that each part of an expression had, with its place in the grammar.
//!
//! A trace is recorded by the ordinary evaluator, on a plan in which each part notes its value. It has the shape of the
//! expression as it was written, whatever the planner makes of that otherwise. It covers one expression, and its reader
//! asks for more where it wants to go deeper: into the body of a call, or into one iteration of a loop. So explaining a
//! value costs little more than computing it, and a parse that explains nothing pays nothing.
//!
//! `why` is such a reader, which gives a tree of causes, and `blame` another, which gives the few values for a message of one
//! line. `iterations` and `distance` find the iteration or the object that they should look at. `probes` sum up the values of many expressions over whole parses, and `never_set` reads those.

mod blame;
mod distance;
mod iterations;
pub mod never_set;
pub mod why;

use vgram_analysis::ir::Expr;
use vgram_pictures::ObjectId;

pub use self::blame::{Blame, BlamedValue};
use crate::eval::Evaluator;
use crate::form::{Lowering, Node, recorded_operands};
pub use crate::probes::Probes;
use crate::values::Value;

/// An expression, with the values that it and its operands had.
pub struct Trace<'e> {
    pub expr: &'e Expr,
    /// There is none if it was not evaluated, like the branch that a `?` did not take.
    pub value: Option<Value>,
    /// A loop has none here, since its operands have a value in each iteration.
    pub operands: Vec<Trace<'e>>,
}

impl<'e> Trace<'e> {
    /// Takes the values of an expression and its operands off the entries, which are in pre-order.
    fn read(expr: &'e Expr, entries: &mut impl Iterator<Item = Option<Value>>) -> Trace<'e> {
        let value = entries.next().flatten();
        let operands = recorded_operands(expr).iter().map(|operand| Trace::read(operand, entries)).collect();
        Trace { expr, value, operands }
    }
}

impl Evaluator<'_> {
    /// Evaluates an expression of the rule in scope. `locals` are the values of its parameters and loop variables.
    pub fn trace<'e>(&mut self, expr: &'e Expr, locals: &[Value]) -> Trace<'e> {
        let plan = self.plan(expr, locals.len(), Lowering::recorded_body);
        self.run(&plan, locals);
        Trace::read(expr, &mut std::mem::take(&mut self.recorded).into_iter())
    }

    /// Gives the first object that makes an `any_outside` true.
    pub fn find_outside(&mut self, any_outside: &Expr, locals: &[Value]) -> Option<ObjectId> {
        let plan = self.plan(any_outside, locals.len(), Lowering::body);
        let Node::AnyOutside(outside) = &plan.node else { return None };
        self.in_frame(plan.frame_size, locals, |this| this.first_witness(outside))
    }
}
