//! Explains why a finding is, or is not, about an object.

use vgram_analysis::ir::{BinaryOp, Comprehension, Expr, ExprKind, Finding, Step};
use vgram_pictures::ObjectId;

use super::{Explainer, FrameId, Lead, OpenQuestion, RuleInstance, Showing, Site, Topic, WhyStep};
use crate::trace::iterations::{Goal, Iteration, Pin};
use crate::values::Value;

/// A missing object is followed back through this many lists and definitions.
pub(super) const MAX_LISTS: usize = 10;

/// An iteration, with the variable that was held to the object.
struct PinnedIteration {
    iteration: Iteration,
    pin: Option<Pin>,
}

impl PinnedIteration {
    fn has_reached_object(&self) -> bool {
        self.pin.is_none_or(|pin| self.iteration.step > pin.step)
    }
}

impl<'e, 'a: 'e> Explainer<'e, 'a> {
    /// Gives the conditions that make a finding at an object, or the first that does not hold in its nearest miss. A finding
    /// that is a clause is evaluated at the node `instance`. One that is about the whole picture has no object.
    pub fn finding(
        mut self,
        finding: &'e Finding,
        instance: Option<RuleInstance>,
        object: Option<ObjectId>,
    ) -> Vec<WhyStep> {
        let ExprKind::Comprehension(rounds) = &finding.iterations.kind else { return Vec::new() };
        let frame: FrameId = instance.map_or(FrameId::new(0), |instance| self.frame_of(instance));
        let Some(best) = self.best_iteration(rounds, frame, object) else { return Vec::new() };
        let Iteration { step, locals } = &best.iteration;
        let mut leads: Vec<Lead> = Vec::new();
        if *step == rounds.steps.len() {
            for step in (0..*step).filter(|&step| rounds.steps[step] == Step::If) {
                leads.push(self.lead_into(rounds, frame, &Iteration { step, locals: locals.clone() }, "for"));
            }
            leads.extend(self.lead_to_unset_message(rounds, frame, &best.iteration));
        } else if let Some(pin) = best.pin.filter(|pin| pin.step == *step) {
            leads = self.leads_to_absence(rounds, frame, &best.iteration, pin.object);
        } else {
            leads.push(self.lead_into(rounds, frame, &best.iteration, "for"));
        }
        self.follow(leads)
    }

    /// The item of a finding is a list that begins with its message.
    fn lead_to_unset_message(
        &mut self,
        rounds: &'e Comprehension,
        frame: FrameId,
        whole: &Iteration,
    ) -> Option<Lead<'e>> {
        let item: Lead = self.lead_into(rounds, frame, whole, "for");
        let Topic::Expression(Site { expr, frame }) = item.topic else { return None };
        let message = Site { expr: expr.operands().first()?, frame };
        let is_unset: bool = !self.examine(message, 0, Showing::ValueOnly).value.is_set();
        is_unset.then_some(Lead { topic: Topic::Expression(message), ..item })
    }

    /// Holds each variable in turn to the object, and takes the iteration that gets furthest.
    fn best_iteration(
        &mut self,
        rounds: &'e Comprehension,
        frame: FrameId,
        object: Option<ObjectId>,
    ) -> Option<PinnedIteration> {
        let locals: Vec<Value> = self.enter(frame);
        let binding_steps = (0..rounds.steps.len()).filter(|&step| rounds.steps[step].binds_variable());
        let mut pins: Vec<Option<Pin>> =
            binding_steps.filter_map(|step| Some(Pin { step, object: object? })).map(Some).collect();
        // A clause is about its whole node, and a statement with no loop about the whole picture.
        let is_about_more: bool = self.frames[frame].rule.node.is_some() || !rounds.steps.contains(&Step::For);
        let mut found: Vec<PinnedIteration> = Vec::new();
        pins.extend((is_about_more || object.is_none()).then_some(None));
        for pin in pins {
            let iteration = self.eval().nearest_iteration(rounds, &locals, Goal { needs_true_item: false, pin });
            found.extend(iteration.map(|iteration| PinnedIteration { iteration, pin }));
        }
        // Of equals the first is taken. If none has reached the object, the first loop is the likeliest to be meant for it.
        found.into_iter().rev().max_by_key(|it| it.has_reached_object().then_some(it.iteration.step))
    }

    /// Says that a loop does not come to the object, and looks into its list for the reason.
    fn leads_to_absence(
        &mut self,
        rounds: &'e Comprehension,
        frame: FrameId,
        iteration: &Iteration,
        object: ObjectId,
    ) -> Vec<Lead<'e>> {
        let mut source: Lead = self.lead_into(rounds, frame, iteration, "for");
        let mut causes: Vec<Lead> = Vec::new();
        if let Topic::Expression(list) = source.topic {
            causes = self.causes_of_absence(list, object, MAX_LISTS);
        }
        source.showing = if causes.is_empty() { Showing::Usual } else { Showing::ValueOnly };
        causes.insert(0, source);
        let name: String = self.eval().store.scene.describe(object);
        let step =
            WhyStep::remark(format!("its loop does not come to {name}")).at(rounds.operands[iteration.step].span);
        vec![Lead::remark(step.about(vec![object]), causes)]
    }

    /// Finds the condition that keeps an object out of a list, or out of the lists that this one is made from.
    pub(super) fn causes_of_absence(&mut self, list: Site<'e>, object: ObjectId, lists_left: usize) -> Vec<Lead<'e>> {
        let Some(lists_left) = lists_left.checked_sub(1) else { return Vec::new() };
        match &list.expr.kind {
            ExprKind::Function(function, arguments) if arguments.is_empty() => {
                let body: &Expr = &self.written.functions[*function].body;
                self.causes_of_absence(Site { expr: body, frame: FrameId::new(0) }, object, lists_left)
            }
            ExprKind::Binary(BinaryOp::Add, parts) => {
                let parts = parts.iter().map(|expr| Site { expr, ..list });
                parts.flat_map(|part| self.causes_of_absence(part, object, lists_left)).collect()
            }
            ExprKind::Comprehension(inner) => {
                let best: Option<PinnedIteration> = self.best_iteration(inner, list.frame, Some(object));
                let Some(best) = best.filter(|best| best.iteration.step < inner.steps.len()) else { return Vec::new() };
                let lead: Lead = self.lead_into(inner, list.frame, &best.iteration, "for");
                match lead.topic {
                    _ if best.has_reached_object() => vec![lead],
                    Topic::Expression(source) => self.causes_of_absence(source, object, lists_left),
                    _ => Vec::new(),
                }
            }
            ExprKind::Found(symbol) => {
                let step = WhyStep::remark(format!("no `{}` holds it", self.written.symbols[*symbol].name));
                vec![Lead::remark(WhyStep { open_question: Some(OpenQuestion::NoGroup(*symbol)), ..step }, Vec::new())]
            }
            _ => Vec::new(),
        }
    }
}
