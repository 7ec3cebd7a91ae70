//! Goes through the iterations of a comprehension as it is written, with no index, to pick out those worth explaining.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use vgram_analysis::ir::{Comprehension, Expr, Step};
use vgram_pictures::ObjectId;

use super::distance::{Distance, Yardstick};
use crate::eval::Evaluator;
use crate::form::{Body, Lowering};
use crate::values::{ListId, Value};

/// The nearest miss is the best of this many. Loops that an index makes linear can have billions of iterations.
const MAX_COMPARED: usize = 50_000;

/// An iteration, as far as it got.
pub(super) struct Iteration {
    /// The index of the step that ended it, or else the number of steps.
    pub step: usize,
    /// The locals around the comprehension, and then the variables so far.
    pub locals: Vec<Value>,
}

/// Keeps only the iterations in which the variable of one step is about one object.
#[derive(Clone, Copy)]
pub(super) struct Pin {
    pub step: usize,
    pub object: ObjectId,
}

/// What a search for the nearest miss is after.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// Whether the item must be true too, as in `any`.
    pub needs_true_item: bool,
    pub pin: Option<Pin>,
}

type Visit<'v, 'a> = dyn FnMut(&mut Evaluator<'a>, usize, &[Value]) -> ControlFlow<()> + 'v;

struct Walk<'c> {
    steps: &'c [Step],
    /// The plan of each step's operand, and then that of the item.
    operands: Vec<Body>,
    pin: Option<Pin>,
}

/// For each list that the pinned step has gone through, the items that are about the object.
type PinnedItems = FxHashMap<ListId, Vec<Value>>;

/// Gives the operand of each step and then the item, each with the number of locals that it sees.
fn scoped_operands(comprehension: &Comprehension, outer_count: usize) -> impl Iterator<Item = (&Expr, usize)> {
    (0..=comprehension.steps.len()).map(move |index| {
        let bound: usize = comprehension.steps[..index].iter().filter(|step| step.binds_variable()).count();
        (&comprehension.operands[index], outer_count + bound)
    })
}

impl<'a> Evaluator<'a> {
    /// Gives the locals of the first iterations whose items pass a test, at most `limit` of them.
    pub(super) fn first_iterations(
        &mut self,
        comprehension: &Comprehension,
        locals: &[Value],
        limit: usize,
        test: impl Fn(&mut Evaluator<'a>, Value) -> bool,
    ) -> Vec<Vec<Value>> {
        let walk: Walk = self.plan_walk(comprehension, locals.len(), None);
        let mut found: Vec<Vec<Value>> = Vec::new();
        self.walk_all(&walk, locals, &mut |this, step, locals| {
            if step == walk.steps.len() {
                let item: Value = this.run(&walk.operands[step], locals);
                found.extend(test(this, item).then(|| locals.to_vec()));
            }
            if found.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        found
    }

    /// Finds the first iteration in which a `for` meets something that is no list.
    pub(super) fn iteration_without_list(
        &mut self,
        comprehension: &Comprehension,
        locals: &[Value],
    ) -> Option<Iteration> {
        let walk: Walk = self.plan_walk(comprehension, locals.len(), None);
        let mut found: Option<Iteration> = None;
        self.walk_all(&walk, locals, &mut |this, step, locals| {
            if walk.steps.get(step) != Some(&Step::For) || this.run(&walk.operands[step], locals).as_list().is_some() {
                return ControlFlow::Continue(());
            }
            found = Some(Iteration { step, locals: locals.to_vec() });
            ControlFlow::Break(())
        });
        found
    }

    /// Finds the iteration that gets furthest and, of those, the one whose condition comes nearest to holding.
    pub(super) fn nearest_iteration(
        &mut self,
        comprehension: &Comprehension,
        locals: &[Value],
        goal: Goal,
    ) -> Option<Iteration> {
        let walk: Walk = self.plan_walk(comprehension, locals.len(), goal.pin);
        let is_condition = |step: usize| walk.steps.get(step).map_or(goal.needs_true_item, |&it| it == Step::If);
        let yardsticks: Vec<Option<Yardstick>> = scoped_operands(comprehension, locals.len())
            .enumerate()
            .map(|(step, (operand, count))| is_condition(step).then(|| self.yardstick(operand, count)))
            .collect();
        let mut best: Option<(Iteration, Distance)> = None;
        let mut compared: usize = 0;
        self.walk_all(&walk, locals, &mut |this, step, locals| {
            let distance: Distance = yardsticks[step].as_ref().map(|it| this.measure(it, locals)).unwrap_or_default();
            let is_better = |(known, its_distance): &(Iteration, Distance)| {
                step > known.step || step == known.step && distance.is_less_than(*its_distance)
            };
            if best.as_ref().is_none_or(is_better) {
                best = Some((Iteration { step, locals: locals.to_vec() }, distance));
            }
            // An iteration that ends before the pinned step costs next to nothing, and says nothing of the object.
            compared += usize::from(goal.pin.is_none_or(|pin| step > pin.step));
            let is_complete: bool = step == walk.steps.len() && distance.holds();
            if is_complete || compared == MAX_COMPARED { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        best.map(|(iteration, _)| iteration)
    }

    /// Whether a value is an object, or an edge, a group or a list that has it.
    pub(super) fn is_about(&mut self, value: Value, object: ObjectId) -> bool {
        let items: Vec<Value> = value.as_list().map_or_else(|| vec![value], |list| self.store.copy_of_items(list));
        items.into_iter().any(|item| match item.as_edge() {
            Some(edge) => {
                let edge = self.store.scene.picture.edges()[edge.index()];
                edge.from == object || edge.to == object
            }
            None => {
                self.store.footprint_of(item).is_some_and(|it| self.store.covers.contains(it.cover, object.index()))
            }
        })
    }

    fn plan_walk<'c>(&mut self, comprehension: &'c Comprehension, local_count: usize, pin: Option<Pin>) -> Walk<'c> {
        let operands = scoped_operands(comprehension, local_count);
        let operands: Vec<Body> = operands.map(|(operand, count)| self.plan(operand, count, Lowering::body)).collect();
        Walk { steps: &comprehension.steps, operands, pin }
    }

    /// Calls `visit` at the end of each iteration, with the index of the step that ended it.
    fn walk_all(&mut self, walk: &Walk, locals: &[Value], visit: &mut Visit<'_, 'a>) {
        let _ = self.walk_from(walk, 0, &mut locals.to_vec(), &mut PinnedItems::default(), visit);
    }

    fn walk_from(
        &mut self,
        walk: &Walk,
        step: usize,
        locals: &mut Vec<Value>,
        pinned: &mut PinnedItems,
        visit: &mut Visit<'_, 'a>,
    ) -> ControlFlow<()> {
        if self.store.meter.tick().is_err() {
            return ControlFlow::Break(());
        }
        let Some(&kind) = walk.steps.get(step) else { return visit(self, step, locals) };
        let value: Value = self.run(&walk.operands[step], locals);
        let values: Vec<Value> = match (kind, value.as_list(), walk.pin.filter(|pin| pin.step == step)) {
            (Step::If, ..) if value == Value::TRUE => return self.walk_from(walk, step + 1, locals, pinned, visit),
            (Step::If, ..) | (Step::For, None, _) => Vec::new(),
            (Step::Let, _, Some(pin)) if !self.is_about(value, pin.object) => Vec::new(),
            (Step::Let, ..) => vec![value],
            (Step::For, Some(list), None) => self.store.copy_of_items(list),
            (Step::For, Some(list), Some(pin)) => {
                let about_object = || {
                    let mut items: Vec<Value> = self.store.copy_of_items(list);
                    items.retain(|&item| self.is_about(item, pin.object));
                    items
                };
                pinned.entry(list).or_insert_with(about_object).clone()
            }
        };
        if values.is_empty() {
            return visit(self, step, locals);
        }
        for value in values {
            locals.push(value);
            self.walk_from(walk, step + 1, locals, pinned, visit)?;
            locals.pop();
        }
        ControlFlow::Continue(())
    }
}
