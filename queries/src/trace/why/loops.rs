//! The causes of comprehensions and quantifiers: the iteration that decided, or the one that came nearest.

use vgram_analysis::ir::{Builtin, Comprehension, Expr, Step};

use super::{Context, Explainer, Frame, FrameId, Lead, Showing, Site};
use crate::trace::iterations::{Goal, Iteration};
use crate::values::Value;

/// This many items of an ordinary list are shown.
const SHOWN_ITEMS: usize = 3;

impl<'e, 'a: 'e> Explainer<'e, 'a> {
    pub(super) fn causes_of_list(
        &mut self,
        list: &'e Comprehension,
        frame: FrameId,
        value: Value,
        reach: u8,
    ) -> Vec<Lead<'e>> {
        let locals: Vec<Value> = self.enter(frame);
        let Some(items) = value.as_list() else {
            let iteration: Option<Iteration> = self.eval().iteration_without_list(list, &locals);
            return iteration.map(|it| self.lead_into(list, frame, &it, "for")).into_iter().collect();
        };
        if value == Value::EMPTY_LIST {
            return self.nearest_miss(list, frame, Goal { needs_true_item: false, pin: None });
        }
        if self.has_unset_item(value) {
            let found: Vec<Vec<Value>> = self.eval().first_iterations(list, &locals, 1, |_, item| !item.is_set());
            return self.leads_to_items(list, frame, found);
        }
        if reach == 0 {
            return Vec::new();
        }
        let found: Vec<Vec<Value>> = self.eval().first_iterations(list, &locals, SHOWN_ITEMS, |_, _| true);
        let mut causes: Vec<Lead> = self.leads_to_items(list, frame, found);
        causes.iter_mut().for_each(|cause| cause.showing = Showing::ValueOnly);
        let further: usize = self.eval().store.lists.len(items).saturating_sub(SHOWN_ITEMS);
        if further > 0 {
            causes.extend(Lead::saying(format!("… and {further} more")));
        }
        causes
    }

    pub(super) fn causes_of_quantifier(
        &mut self,
        quantifier: Builtin,
        list: &'e Comprehension,
        frame: FrameId,
        value: Value,
    ) -> Vec<Lead<'e>> {
        let is_any: bool = quantifier == Builtin::Any;
        if !value.is_set() {
            return self.causes_of_list(list, frame, value, 0);
        }
        if value == Value::truth(is_any) {
            let locals: Vec<Value> = self.enter(frame);
            let found = self.eval().first_iterations(list, &locals, 1, |_, item| (item == Value::TRUE) == is_any);
            return self.leads_to_items(list, frame, found);
        }
        if is_any { self.nearest_miss(list, frame, Goal { needs_true_item: true, pin: None }) } else { Vec::new() }
    }

    /// Shows the object that makes an `any_outside` true, if one does.
    pub(super) fn causes_of_any_outside(&mut self, whole: Site<'e>, condition: &'e Expr) -> Vec<Lead<'e>> {
        let locals: Vec<Value> = self.enter(whole.frame);
        let Some(witness) = self.eval().find_outside(whole.expr, &locals).map(Value::object) else { return Vec::new() };
        let mut inner: Frame = self.frames[whole.frame].clone();
        inner.locals.push(witness);
        inner.origins.push(None);
        let inner: FrameId = self.frames.push(inner);
        vec![Lead { context: self.context_of("for", &[witness]), ..Lead::to(condition, inner, 0) }]
    }

    fn nearest_miss(&mut self, list: &'e Comprehension, frame: FrameId, goal: Goal) -> Vec<Lead<'e>> {
        let locals: Vec<Value> = self.enter(frame);
        let nearest: Option<Iteration> = self.eval().nearest_iteration(list, &locals, goal);
        nearest.map(|it| self.lead_into(list, frame, &it, "for the nearest miss,")).into_iter().collect()
    }

    fn leads_to_items(&mut self, list: &'e Comprehension, frame: FrameId, found: Vec<Vec<Value>>) -> Vec<Lead<'e>> {
        let iterations = found.into_iter().map(|locals| Iteration { step: list.steps.len(), locals });
        iterations.map(|iteration| self.lead_into(list, frame, &iteration, "for")).collect()
    }

    /// Gives the lead to the operand at which an iteration ended.
    pub(super) fn lead_into(
        &mut self,
        list: &'e Comprehension,
        frame: FrameId,
        iteration: &Iteration,
        preface: &str,
    ) -> Lead<'e> {
        let mut inner: FrameId = frame;
        let mut items: Vec<Value> = Vec::new();
        for (step, expr) in list.steps[..iteration.step].iter().zip(&list.operands).filter(|it| it.0.binds_variable()) {
            let mut next: Frame = self.frames[inner].clone();
            let value: Value = iteration.locals[next.locals.len()];
            next.locals.push(value);
            next.origins.push((*step == Step::Let).then_some(Site { expr, frame: inner }));
            items.extend((*step == Step::For).then_some(value));
            inner = self.frames.push(next);
        }
        let context: Option<Context> = self.context_of(preface, &items);
        Lead { context, ..Lead::to(&list.operands[iteration.step], inner, 0) }
    }
}
