//! The causes of operators, calls and choices. Every other kind of expression is handed on from here.

use vgram_analysis::ir::{BinaryOp, Builtin, Expr, ExprKind, FunctionId};

use super::findings::MAX_LISTS;
use super::{Examined, Explainer, Frame, FrameId, Lead, OpenQuestion, Showing, Site, Topic, Visited, WhyStep, misuse};
use crate::trace::Trace;
use crate::values::Value;

/// Whether an expression has the value of some operands, and so says nothing that they do not.
pub(super) fn only_chooses(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary(BinaryOp::And | BinaryOp::Or, _) | ExprKind::Let(_) | ExprKind::Conditional(_))
}

fn is_literal(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Number(_) | ExprKind::Tuned(..) | ExprKind::Text(_) | ExprKind::Bool(_) => true,
        ExprKind::List(items) => items.iter().all(is_literal),
        _ => false,
    }
}

/// Gives a lead for each operand that was evaluated, and whose value its text does not show.
fn leads_to<'t, 'e: 't>(operands: impl IntoIterator<Item = &'t Trace<'e>>, frame: FrameId, reach: u8) -> Vec<Lead<'e>> {
    let telling = operands.into_iter().filter(|operand| operand.value.is_some() && !is_literal(operand.expr));
    telling.map(|operand| Lead::to(operand.expr, frame, reach)).collect()
}

/// In a row of operators, those that only hand an unset value on get no step.
fn lead_to_culprit<'e>(culprit: &Trace<'e>, frame: FrameId, is_in_operator: bool) -> Lead<'e> {
    let hands_on: bool = matches!(culprit.expr.kind, ExprKind::Binary(..))
        && culprit.operands.iter().any(|operand| operand.value == Some(Value::UNSET));
    let showing: Showing = if is_in_operator && hands_on { Showing::CausesOnly } else { Showing::Usual };
    Lead { showing, ..Lead::to(culprit.expr, frame, 0) }
}

impl<'e, 'a: 'e> Explainer<'e, 'a> {
    pub(super) fn examine(&mut self, site: Site<'e>, reach: u8, showing: Showing) -> Examined<'e> {
        let locals: Vec<Value> = self.enter(site.frame);
        let trace: Trace<'e> = self.eval().trace(site.expr, &locals);
        let causes: Vec<Lead> =
            if showing == Showing::ValueOnly { Vec::new() } else { self.causes(&trace, site.frame, reach) };
        Examined { span: site.expr.span, value: trace.value.unwrap_or_default(), causes }
    }

    fn causes(&mut self, trace: &Trace<'e>, frame: FrameId, reach: u8) -> Vec<Lead<'e>> {
        let value: Value = trace.value.unwrap_or_default();
        let operand = |index: usize| trace.operands.get(index).and_then(|it| it.value).unwrap_or_default();
        let has_unset_operand: bool = trace.operands.iter().any(|it| it.value == Some(Value::UNSET));
        match &trace.expr.kind {
            ExprKind::Path(path) => self.examine_path(path, frame, reach).causes,
            ExprKind::Has(path) => vec![Lead::new(Topic::Path(path, frame), 0)],
            ExprKind::Member(owner, name) if !has_unset_operand => {
                let mut causes: Vec<Lead> = self.causes_of_names(operand(0), &[*name], frame, reach);
                if causes.is_empty() && reach > 0 {
                    causes.push(Lead::to(owner, frame, reach - 1));
                }
                causes
            }
            ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), _) => {
                // If one operand decided it, that is the last that was evaluated.
                let is_decided_by_one: bool = (value == Value::TRUE) == (*operator == BinaryOp::Or);
                let last = trace.operands.iter().rfind(|operand| operand.value.is_some());
                if is_decided_by_one { leads_to(last, frame, 0) } else { leads_to(&trace.operands, frame, 0) }
            }
            ExprKind::Conditional(operands) => {
                let mut causes: Vec<Lead> = leads_to(&trace.operands[1..], frame, reach);
                // An unset value has its cause in the branch, whatever led there.
                if !value.is_set() && !causes.is_empty() {
                    return causes;
                }
                // If the branch has causes of its own, they come before those of the choice.
                let showing: Showing = if causes.is_empty() { Showing::Usual } else { Showing::ValueOnly };
                causes.insert(0, Lead { showing, ..Lead::to(&operands[0], frame, 0) });
                causes
            }
            ExprKind::Coalesce(_) => leads_to(&trace.operands, frame, reach),
            ExprKind::Let(operands) => {
                let mut inner: Frame = self.frames[frame].clone();
                inner.locals.push(operand(0));
                inner.origins.push(Some(Site { expr: &operands[0], frame }));
                vec![Lead::to(&operands[1], self.frames.push(inner), reach)]
            }
            ExprKind::Function(function, _) => self.causes_of_call(*function, trace, frame, reach),
            ExprKind::Relation(link, _) if !has_unset_operand => {
                let mut arguments: Vec<Value> = (0..trace.operands.len()).map(operand).collect();
                if link.inverted {
                    arguments.reverse();
                }
                self.causes_of_relation(link.relation, arguments, value == Value::TRUE, frame)
            }
            ExprKind::Is(_, terminal) if let Some(object) = operand(0).as_object() => {
                self.causes_of_terminal(object, *terminal)
            }
            ExprKind::Query(query, link, origin) => {
                self.causes_of_query(*query, *link, Site { expr: origin, frame }, value)
            }
            ExprKind::Comprehension(comprehension) => self.causes_of_list(comprehension, frame, value, reach),
            ExprKind::Builtin(quantifier @ (Builtin::All | Builtin::Any), arguments)
                if let ExprKind::Comprehension(comprehension) = &arguments[0].kind =>
            {
                self.causes_of_quantifier(*quantifier, comprehension, frame, value)
            }
            ExprKind::Builtin(Builtin::Object, _) if !value.is_set() && !has_unset_operand => {
                self.causes_of_missing_object(operand(0))
            }
            ExprKind::Builtin(Builtin::Contains, arguments)
                if let Some(object) = operand(1).as_object().filter(|_| value == Value::FALSE)
                    && operand(0) != Value::EMPTY_LIST =>
            {
                let mut causes: Vec<Lead> = leads_to(&trace.operands, frame, 0);
                causes.extend(self.causes_of_absence(Site { expr: &arguments[0], frame }, object, MAX_LISTS));
                causes
            }
            ExprKind::AnyOutside(operands) => {
                self.causes_of_any_outside(Site { expr: trace.expr, frame }, &operands[1])
            }
            ExprKind::Found(symbol) if value == Value::EMPTY_LIST => {
                let step = WhyStep::remark(format!("the picture has no `{}`", self.written.symbols[*symbol].name));
                vec![Lead::remark(WhyStep { open_question: Some(OpenQuestion::NoGroup(*symbol)), ..step }, Vec::new())]
            }
            _ => self.causes_of_operation(trace, frame, reach),
        }
    }

    /// An operator or a built-in function is unset if an operand is, or has an unset item.
    fn causes_of_operation(&mut self, trace: &Trace<'e>, frame: FrameId, reach: u8) -> Vec<Lead<'e>> {
        let value: Value = trace.value.unwrap_or_default();
        let operands: &[Trace] = &trace.operands;
        let is_deciding: bool = self.is_deciding(value);
        let mut culprit: Option<&Trace> = None;
        if !value.is_set() || self.has_unset_item(value) {
            culprit = operands.iter().find(|it| it.value == Some(Value::UNSET));
            culprit = culprit.or_else(|| operands.iter().find(|it| self.has_unset_item(it.value.unwrap_or_default())));
        }
        let is_operator: bool = matches!(trace.expr.kind, ExprKind::Binary(..) | ExprKind::Unary(..));
        let mut causes: Vec<Lead> = match culprit {
            Some(culprit) => vec![lead_to_culprit(culprit, frame, is_operator)],
            None if is_deciding => leads_to(operands, frame, reach.min(1)),
            None if is_operator || reach > 0 => leads_to(operands, frame, reach),
            // A length or a sum of 0 is explained by the empty list that it comes from.
            None => leads_to(operands.iter().filter(|it| it.value == Some(Value::EMPTY_LIST)), frame, 0),
        };
        if culprit.is_none() && !value.is_set() {
            let values: Vec<Value> = operands.iter().filter_map(|operand| operand.value).collect();
            causes.extend(
                misuse::describe(&mut self.eval().store, trace.expr, &values).into_iter().flat_map(Lead::saying),
            );
        }
        // The text of a lone comprehension is nearly all of the call's, and its items say more than their list.
        if let [Lead { topic: Topic::Expression(site), showing, reach, .. }] = &mut causes[..]
            && matches!(site.expr.kind, ExprKind::Comprehension(_))
        {
            *showing = Showing::CausesOnly;
            *reach = (*reach).max(1);
        }
        causes
    }

    fn causes_of_call(&mut self, function: FunctionId, call: &Trace<'e>, frame: FrameId, reach: u8) -> Vec<Lead<'e>> {
        let value: Value = call.value.unwrap_or_default();
        let Some(reach) = self.reach_beyond(value, reach) else { return Vec::new() };
        let definition = &self.written.functions[function];
        let arguments: Vec<Value> = call.operands.iter().map(|it| it.value.unwrap_or_default()).collect();
        let waits = || Lead::saying("this call comes to wait for itself, which leaves it unset".to_owned());
        match self.revisit(Visited::Call(function, arguments.clone())) {
            Some(true) => return waits(),
            Some(false) => return Vec::new(),
            None => {}
        }
        // A call that waits for itself is unset at once, whatever its body would make of that.
        let may_wait: bool = definition.recursion.is_some() && !value.is_set();
        if may_wait && self.eval().trace(&definition.body, &arguments).value != Some(Value::UNSET) {
            return waits();
        }
        if is_literal(&definition.body) {
            return Vec::new();
        }
        // An argument that is no plain name has a value that the steps above do not show.
        let is_evident = |it: &Trace| is_literal(it.expr) || it.expr.path().is_some_and(|path| path.names.is_empty());
        let hidden: Vec<Value> = call.operands.iter().filter(|it| !is_evident(it)).filter_map(|it| it.value).collect();
        let origins = call.operands.iter().map(|operand| Some(Site { expr: operand.expr, frame })).collect();
        let inner: FrameId = self.definition_frame(frame, arguments, origins);
        vec![Lead { context: self.context_of("for", &hidden), ..Lead::to(&definition.body, inner, reach) }]
    }
}
