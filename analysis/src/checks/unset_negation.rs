//! `unset_negation`: a `!` or a `!=` that reads as if it held of what lacks a prop, although it is unset there.
//!
//! Props are told apart by their names alone. So a test of one object's prop also excuses a negation on another's.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;

use super::Context;
use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{Base, BinaryOp, Builtin, Callee, Expr, ExprKind, Field, FunctionId, Step, UnaryOp};
use crate::{Code, Diagnostic, Remedy};

/// Something without which an expression is unset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need<'g> {
    Prop(&'g str),
    /// A parameter or a variable, by its index.
    Local(usize),
}

type Needs<'g> = BTreeSet<Need<'g>>;

struct Finder<'g> {
    grammar: &'g WrittenGrammar,
    /// What each function needs to have a value.
    needs_of_functions: FxHashMap<FunctionId, Rc<Needs<'g>>>,
    /// What each definition shows to be set by having a certain truth.
    shown_by_definitions: FxHashMap<(Callee, bool), Rc<Needs<'g>>>,
    local_values: FxHashMap<Span, &'g Expr>,
    /// What the value of a local name needs or, with a truth, shows. It is kept by its place, since names are used often.
    of_local_values: FxHashMap<(Span, Option<bool>), Needs<'g>>,
    /// The props that are sure to be set at every call of a function.
    known_at_calls: FxHashMap<FunctionId, Needs<'g>>,
    reported: FxHashSet<Span>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar: &WrittenGrammar = context.grammar;
    let mut finder = Finder {
        grammar,
        needs_of_functions: FxHashMap::default(),
        shown_by_definitions: FxHashMap::default(),
        local_values: grammar.local_values(),
        of_local_values: FxHashMap::default(),
        known_at_calls: FxHashMap::default(),
        reported: FxHashSet::default(),
        diagnostics: Vec::new(),
    };
    finder.visit_grammar(&FxHashMap::default());
    // Only now is it known which functions are called under a guard alone.
    if !finder.diagnostics.is_empty() {
        let guards = finder.known_at_calls.iter().map(|(&id, known)| (grammar.functions[id].body.span, known.clone()));
        let guards: FxHashMap<Span, Needs> = guards.collect();
        finder.reported.clear();
        finder.diagnostics.clear();
        finder.visit_grammar(&guards);
    }
    diagnostics.append(&mut finder.diagnostics);
}

impl<'g> Finder<'g> {
    /// `guards` has what is known in the bodies at some places.
    fn visit_grammar(&mut self, guards: &FxHashMap<Span, Needs<'g>>) {
        let grammar: &WrittenGrammar = self.grammar;
        let ignores = grammar.selections.ignored_objects.iter().chain(&grammar.selections.ignored_edges);
        let of_kept: Needs =
            ignores.clone().flat_map(|condition| self.shown_by(condition, false)).filter(is_prop).collect();
        for expr in grammar.expressions_outside_blocks() {
            let mut known: Needs = guards.get(&expr.span).cloned().unwrap_or_default();
            if ignores.clone().all(|condition| condition.span != expr.span) {
                known.extend(&of_kept);
            }
            self.visit(expr, &known);
        }
        for rule in grammar.rules.iter().filter(|rule| rule.block_span.is_some()) {
            let known: Needs = &self.set_throughout(rule) | &of_kept;
            rule.expressions().for_each(|expr| self.visit(expr, &known));
        }
    }

    /// The name of the prop that this very expression reads, after a dot or by a string.
    fn prop_of(&self, expr: &Expr) -> Option<&'g str> {
        if let ExprKind::Builtin(Builtin::Index, operands) = &expr.kind
            && let ExprKind::Text(key) = operands[1].kind
            && operands[0].path()?.names.last()?.field() == Some(Field::Props)
        {
            return Some(&self.grammar.texts[key]);
        }
        Some(&self.grammar.attributes[expr.prop()?])
    }

    /// Gives what the value of the local name at a place needs or, with a truth, shows.
    fn through_local_name(&mut self, name: Span, truth: Option<bool>) -> Option<Needs<'g>> {
        let value: &Expr = self.local_values.get(&name)?;
        if let Some(known) = self.of_local_values.get(&(value.span, truth)) {
            return Some(known.clone());
        }
        let needs: Needs = match truth {
            Some(truth) => self.shown_by(value, truth),
            None => self.needs(value),
        };
        self.of_local_values.insert((value.span, truth), needs.clone());
        Some(needs)
    }

    /// Gives the props that a rule's terminals or checks require, or that its equations fill in.
    fn set_throughout(&mut self, rule: &Rule) -> Needs<'g> {
        let filled = rule.equations.iter().filter_map(|equation| equation.left.prop());
        let mut known: Needs = filled.map(|prop| Need::Prop(&self.grammar.attributes[prop])).collect();
        for element in &rule.elements {
            known.extend(self.shown_by_definition(Callee::Terminal(element.symbol), true).iter());
        }
        for check in &rule.checks {
            known.extend(self.shown_by(check, true));
        }
        known
    }

    /// `known` is what is sure to be set wherever the expression's value matters.
    fn visit(&mut self, expr: &Expr, known: &Needs<'g>) {
        if let ExprKind::Function(function, _) = expr.kind {
            let props: Needs = known.iter().copied().filter(is_prop).collect();
            self.known_at_calls.entry(function).and_modify(|so_far| *so_far = &*so_far & &props).or_insert(props);
        }
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, operand) if is_negation(operand) => {}
            ExprKind::Unary(UnaryOp::Not, _) | ExprKind::Binary(BinaryOp::NotEqual, _) if self.report(expr, known) => {}
            ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), operands) => {
                // One operand matters only where the other has not decided the whole.
                for (operand, other) in operands.iter().zip(operands.iter().rev()) {
                    let shown: Needs = self.shown_by(other, *operator == BinaryOp::And);
                    self.visit(operand, &(known | &shown));
                }
            }
            ExprKind::Conditional(operands) => {
                self.visit(&operands[0], known);
                for (branch, truth) in operands[1..].iter().zip([true, false]) {
                    let shown: Needs = self.shown_by(&operands[0], truth);
                    self.visit(branch, &(known | &shown));
                }
            }
            ExprKind::Comprehension(comprehension) => {
                let mut known: Needs = known.clone();
                for (step, operand) in comprehension.steps.iter().zip(&comprehension.operands) {
                    match step {
                        Step::If => known.extend(self.shown_by(operand, true)),
                        Step::For | Step::Let => known.extend(self.shown_of_items(operand)),
                    }
                }
                comprehension.operands.iter().for_each(|operand| self.visit(operand, &known));
            }
            _ => {
                let doubted_count = usize::from(expr.doubted_operand().is_some());
                expr.operands()[doubted_count..].iter().for_each(|operand| self.visit(operand, known));
            }
        }
    }

    /// Reports a negation if it needs a prop that may be missing, and tells whether it does.
    fn report(&mut self, negation: &Expr, known: &Needs<'g>) -> bool {
        let mut needing_operands: Vec<(&Expr, &str)> = Vec::new();
        for operand in negation.operands() {
            let needs: Needs = self.needs(operand);
            let prop =
                needs.difference(known).find_map(|need| if let Need::Prop(prop) = need { Some(prop) } else { None });
            needing_operands.extend(prop.map(|&prop| (operand, prop)));
        }
        // Of two props that are compared, it is anyone's guess what their author means for a missing one.
        let [(operand, prop)] = needing_operands[..] else { return false };
        if self.reported.insert(negation.span) {
            self.diagnostics.push(describe(negation, operand, prop));
        }
        true
    }

    /// Gives what must be set for an expression to have a value.
    fn needs(&mut self, expr: &Expr) -> Needs<'g> {
        if let Some(prop) = self.prop_of(expr) {
            return Needs::from([Need::Prop(prop)]);
        }
        match &expr.kind {
            ExprKind::Path(path) if let Some(needs) = self.through_local_name(path.span, None) => needs,
            ExprKind::Let(operands) => self.needs(&operands[1]),
            ExprKind::Path(path) if let Base::Local(index) = path.base => Needs::from([Need::Local(index)]),
            ExprKind::Function(function, arguments) => {
                let of_body: Rc<Needs> = self.needs_of_function(*function);
                self.at_call(&of_body, arguments)
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, _) | ExprKind::Builtin(Builtin::IsSet, _) => Needs::new(),
            ExprKind::Comprehension(comprehension) => self.needs(&comprehension.operands[0]),
            ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Builtin(..)
            | ExprKind::Matches(..)
            | ExprKind::Substitute(..)
            | ExprKind::Member(..) => expr.operands().iter().flat_map(|operand| self.needs(operand)).collect(),
            _ => Needs::new(),
        }
    }

    fn needs_of_function(&mut self, id: FunctionId) -> Rc<Needs<'g>> {
        let function = &self.grammar.functions[id];
        if !self.needs_of_functions.contains_key(&id) {
            let needs: Needs = if function.recursion.is_none() { self.needs(&function.body) } else { Needs::new() };
            self.needs_of_functions.insert(id, Rc::new(needs));
        }
        Rc::clone(&self.needs_of_functions[&id])
    }

    /// Tells a definition's needs in the terms of its caller.
    fn at_call(&mut self, of_body: &Needs<'g>, arguments: &[Expr]) -> Needs<'g> {
        let mut needs = Needs::new();
        for &need in of_body {
            match need {
                Need::Prop(_) => _ = needs.insert(need),
                Need::Local(index) => needs.extend(arguments.get(index).into_iter().flat_map(|it| self.needs(it))),
            }
        }
        needs
    }

    /// Gives what is sure to be set if a condition is true or, for the other truth, if it is not.
    fn shown_by(&mut self, condition: &Expr, truth: bool) -> Needs<'g> {
        match &condition.kind {
            ExprKind::Has(path) if truth => self.needs(&Expr { kind: ExprKind::Path(path.clone()), span: path.span }),
            ExprKind::Builtin(Builtin::IsSet, arguments) if truth => self.needs(&arguments[0]),
            ExprKind::Path(path)
                if path.names.is_empty()
                    && let Some(shown) = self.through_local_name(path.span, Some(truth)) =>
            {
                shown
            }
            ExprKind::Let(operands) => self.shown_by(&operands[1], truth),
            // A negation shows what it needs too, but two of them would then excuse each other.
            ExprKind::Unary(UnaryOp::Not, operand) => self.shown_by(operand, !truth),
            ExprKind::Binary(BinaryOp::NotEqual, _) => Needs::new(),
            ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), operands) => {
                let left: Needs = self.shown_by(&operands[0], truth);
                let right: Needs = self.shown_by(&operands[1], truth);
                if truth == (*operator == BinaryOp::And) { &left | &right } else { &left & &right }
            }
            _ if let Some(callee) = condition.callee() => {
                let of_body: Rc<Needs> = self.shown_by_definition(callee, truth);
                self.at_call(&of_body, condition.operands())
            }
            _ if truth => self.needs(condition),
            _ => Needs::new(),
        }
    }

    fn shown_by_definition(&mut self, callee: Callee, truth: bool) -> Rc<Needs<'g>> {
        if !self.shown_by_definitions.contains_key(&(callee, truth)) {
            let grammar: &WrittenGrammar = self.grammar;
            let body: Option<&Expr> = match callee {
                Callee::Function(id) => {
                    Some(&grammar.functions[id]).filter(|it| it.recursion.is_none()).map(|it| &it.body)
                }
                Callee::Relation(id) => grammar.relations[id].expressions().next(),
                Callee::Terminal(id) => grammar.selections.terminals.get(&id),
            };
            let shown: Needs = body.map(|body| self.shown_by(body, truth)).unwrap_or_default();
            self.shown_by_definitions.insert((callee, truth), Rc::new(shown));
        }
        Rc::clone(&self.shown_by_definitions[&(callee, truth)])
    }

    /// Gives the props that the conditions of a list, which may be a constant, have required of its items.
    fn shown_of_items(&mut self, list: &Expr) -> Needs<'g> {
        let list: &Expr =
            if let ExprKind::Function(id, _) = list.kind { &self.grammar.functions[id].body } else { list };
        let ExprKind::Comprehension(comprehension) = &list.kind else { return Needs::new() };
        let steps = comprehension.steps.iter().zip(&comprehension.operands);
        steps.filter(|(step, _)| **step == Step::If).flat_map(|(_, condition)| self.shown_by(condition, true)).collect()
    }
}

fn is_prop(need: &Need) -> bool {
    matches!(need, Need::Prop(_))
}

/// The negation of a negation is meant to fail where a prop is missing, and it does.
fn is_negation(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Unary(UnaryOp::Not, _) | ExprKind::Binary(BinaryOp::NotEqual, _))
}

/// `operand` is the one that needs the prop.
fn describe(negation: &Expr, operand: &Expr, prop: &str) -> Diagnostic {
    let sign: &str = if matches!(negation.kind, ExprKind::Unary(..)) { "!" } else { "!=" };
    let message = format!("this `{sign}` is unset, and so does not hold, for whatever has no `props.{prop}`");
    let insertions = vec![(negation.span.start, "((".to_owned()), (negation.span.end, ") ?? true)".to_owned())];
    Diagnostic::new(Code::UnsetNegation, negation.span, message)
        .with_label(operand.span, "this is unset without the prop")
        .with_note(format!(
            "to make it hold there, give the prop a default with `??`, or add `!has(….props.{prop}) ||`"
        ))
        .with_note(format!("if it should not hold there, say so with `has(….props.{prop}) &&`"))
        .with_remedy(Remedy::Insert { title: "Make it hold where the prop is missing".to_owned(), insertions })
}
