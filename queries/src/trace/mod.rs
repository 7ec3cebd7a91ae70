//! The one trace: the value that each part of an expression had, with its place in the grammar.
//!
//! A trace is recorded by the ordinary evaluator, on a plan in which each part notes its value. It has the shape of the
//! expression as it was written, whatever the planner makes of that otherwise. It covers one expression, and its reader
//! asks for more where it wants to go deeper: into the body of a call, or into one iteration of a loop. So explaining a
//! value costs little more than computing it, and a parse that explains nothing pays nothing.
//!
//! `blame` is such a reader. `probes` sum up the values of many expressions over whole parses, and `never_set` reads those.

mod blame;
pub mod never_set;

use vgram_analysis::ir::{Comprehension, Expr, Step};
use vgram_pictures::ObjectId;

pub use self::blame::{Blame, BlamedValue};
use crate::eval::Evaluator;
use crate::form::{Body, Lowering, Node, recorded_operands};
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

/// A search for the first iteration of a comprehension whose item has a certain truth.
struct IterationSearch<'c> {
    steps: &'c [Step],
    /// The plan of each step's operand, and then that of the item.
    operands: Vec<Body>,
    wanted_truth: bool,
}

impl Evaluator<'_> {
    /// Evaluates an expression of the rule in scope. `locals` are the values of its parameters and loop variables.
    pub fn trace<'e>(&mut self, expr: &'e Expr, locals: &[Value]) -> Trace<'e> {
        let plan = self.plan(expr, locals.len(), Lowering::recorded_body);
        self.run(&plan, locals);
        Trace::read(expr, &mut std::mem::take(&mut self.recorded).into_iter())
    }

    /// Finds the first iteration whose item has this truth. Gives the locals with its variables added.
    pub fn find_iteration(
        &mut self,
        comprehension: &Comprehension,
        locals: &[Value],
        wanted_truth: bool,
    ) -> Option<Vec<Value>> {
        let mut search = IterationSearch { steps: &comprehension.steps, operands: Vec::new(), wanted_truth };
        let mut local_count = locals.len();
        for (place, operand) in comprehension.operands[..=comprehension.steps.len()].iter().enumerate() {
            search.operands.push(self.plan(operand, local_count, Lowering::body));
            local_count += usize::from(comprehension.steps.get(place).is_some_and(|step| step.binds_variable()));
        }
        let mut locals = locals.to_vec();
        self.bind_iteration(&search, 0, &mut locals).then_some(locals)
    }

    /// Gives the first object that makes an `any_outside` true.
    pub fn find_outside(&mut self, any_outside: &Expr, locals: &[Value]) -> Option<ObjectId> {
        let plan = self.plan(any_outside, locals.len(), Lowering::body);
        let Node::AnyOutside(outside) = &plan.node else { return None };
        self.in_frame(plan.frame_size, locals, |this| this.first_witness(outside))
    }

    /// Tells whether the steps from this one on have such an iteration, and if so leaves its variables in `locals`.
    fn bind_iteration(&mut self, search: &IterationSearch, step: usize, locals: &mut Vec<Value>) -> bool {
        if self.store.meter.tick().is_err() {
            return false;
        }
        let value = self.run(&search.operands[step], locals);
        match (search.steps.get(step), value.as_list()) {
            (None, _) => (value == Value::TRUE) == search.wanted_truth,
            (Some(Step::If), _) => value == Value::TRUE && self.bind_iteration(search, step + 1, locals),
            (Some(Step::For), None) => false,
            (Some(Step::For), Some(list)) => {
                self.store.copy_of_items(list).into_iter().any(|item| self.bind_variable(search, step, item, locals))
            }
            (Some(Step::Let), _) => self.bind_variable(search, step, value, locals),
        }
    }

    /// Gives the variable of a step this value, and keeps it if the later steps have such an iteration.
    fn bind_variable(&mut self, search: &IterationSearch, step: usize, value: Value, locals: &mut Vec<Value>) -> bool {
        locals.push(value);
        let is_found: bool = self.bind_iteration(search, step + 1, locals);
        if !is_found {
            locals.pop();
        }
        is_found
    }
}
