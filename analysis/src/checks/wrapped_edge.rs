//! `wrapped_edge`: under `cover edges`, a rule tests for an edge between its objects but does not use it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;

use super::Context;
use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{Base, BinaryOp, Callee, Expr, ExprKind, Names, RelationId, RelationKind};
use crate::{Code, Diagnostic};

/// Definitions that call others twice could otherwise gather exponentially many.
const MAX_TESTS_OF_DEFINITION: usize = 16;

/// An object that a path names.
type End = (Base, Names);

/// A call of an edge relation that helps to make a condition true.
#[derive(Clone)]
struct EdgeTest {
    relation: RelationId,
    ends: [End; 2],
    span: Span,
}

struct EdgeTests<'g> {
    grammar: &'g WrittenGrammar,
    /// The tests in each definition's body, whose ends are its parameters.
    of_definition: FxHashMap<Callee, Rc<[EdgeTest]>>,
}

pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    let Some(cover_edges) = grammar.cover_edges else { return };
    let mut finder = EdgeTests { grammar, of_definition: FxHashMap::default() };
    for rule in grammar.rules.iter().filter(|rule| !context.is_damaged(rule)) {
        let constraints = finder.of_constraints(rule);
        // The two relations may well take the same edges, so any direct use between the same objects excuses a test.
        let direct =
            constraints.iter().flat_map(|(span, _, tests)| tests.iter().filter(move |test| test.span == *span));
        let used: FxHashSet<[&End; 2]> = direct.map(|test| test.ends.each_ref()).collect();
        // One link of a pattern can stand between many elements.
        let mut reported: FxHashSet<Span> = FxHashSet::default();
        for (span, what, tests) in &constraints {
            let is_unused = |test: &&EdgeTest| {
                let [from, to] = &test.ends;
                // An edge inside one element may have been used there.
                let is_inner = from.0 == to.0 && !from.1.is_empty() && !rule.links().any(|(_, link)| link == *span);
                !is_inner && !used.contains(&[from, to])
            };
            let Some(test) = tests.iter().find(is_unused).filter(|_| reported.insert(*span)) else { continue };
            let edge = &grammar.relations[test.relation].name;
            let warning =
                Diagnostic::new(Code::WrappedEdge, *span, format!("under `cover edges`, {what} uses no edge"))
                    .with_label(test.span, format!("this tests for an edge of `{edge}`, but leaves it unused"))
                    .with_label(cover_edges, "every edge must be used")
                    .with_note("only an edge relation that a link, an `expand` or a `check` names directly uses edges")
                    .with_note(
                        "one edge relation can take several labels, as in `relation r = edge \"yes\" | \"no\";`",
                    );
            diagnostics.push(warning);
        }
    }
}

impl EdgeTests<'_> {
    /// Gives each expander and each operand of a check: its place, what to call it, and the edges that it tests for.
    fn of_constraints(&mut self, rule: &Rule) -> Vec<(Span, String, Vec<EdgeTest>)> {
        let mut constraints = Vec::new();
        for expander in &rule.expanders {
            let ends =
                expander.arguments.map(|it| Some((Base::Element(it.element), it.attribute.into_iter().collect())));
            let mut tests = Vec::new();
            self.in_call(Callee::Relation(expander.relation), &ends, expander.span, &mut tests);
            let name = &self.grammar.relations[expander.relation].name;
            constraints.push((expander.span, format!("the relation `{name}`"), tests));
        }
        for condition in rule.checks.iter().flat_map(Expr::conjuncts) {
            let mut tests = Vec::new();
            self.in_condition(condition, &mut tests);
            constraints.push((condition.span, "this condition".to_owned(), tests));
        }
        constraints
    }

    fn in_condition(&mut self, condition: &Expr, tests: &mut Vec<EdgeTest>) {
        let (callee, inverted) = match &condition.kind {
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, operands) => {
                return operands.iter().for_each(|operand| self.in_condition(operand, tests));
            }
            ExprKind::Conditional(operands) => {
                return operands[1..].iter().for_each(|branch| self.in_condition(branch, tests));
            }
            ExprKind::Binary(BinaryOp::Equal, operands) if matches!(operands[1].kind, ExprKind::Bool(true)) => {
                return self.in_condition(&operands[0], tests);
            }
            ExprKind::Function(function, _) => (Callee::Function(*function), false),
            ExprKind::Relation(link, _) => (Callee::Relation(link.relation), link.inverted),
            _ => return,
        };
        let end = |argument: &Expr| match &argument.kind {
            ExprKind::Path(path) => Some((path.base, path.names.clone())),
            _ => None,
        };
        let mut arguments: Vec<Option<End>> = condition.operands().iter().map(end).collect();
        if inverted {
            arguments.reverse();
        }
        self.in_call(callee, &arguments, condition.span, tests);
    }

    fn in_call(&mut self, callee: Callee, arguments: &[Option<End>], span: Span, tests: &mut Vec<EdgeTest>) {
        let body = match callee {
            Callee::Function(function) if self.grammar.functions[function].recursion.is_some() => return,
            Callee::Function(function) => &self.grammar.functions[function].body,
            Callee::Terminal(_) => return,
            Callee::Relation(relation) => match (&self.grammar.relations[relation].kind, arguments) {
                (RelationKind::Computed { condition, .. }, _) => condition,
                (RelationKind::Edge(_), [Some(from), Some(to)]) => {
                    return tests.push(EdgeTest { relation, ends: [from.clone(), to.clone()], span });
                }
                _ => return,
            },
        };
        let inner = self.of_definition.get(&callee).cloned().unwrap_or_else(|| {
            let mut inner = Vec::new();
            self.in_condition(body, &mut inner);
            inner.truncate(MAX_TESTS_OF_DEFINITION);
            Rc::clone(self.of_definition.entry(callee).or_insert(inner.into()))
        });
        let substitute = |(base, names): &End| {
            let Base::Local(parameter) = *base else { return None };
            let (base, prefix) = arguments.get(parameter)?.as_ref()?;
            Some((*base, prefix.iter().chain(names).copied().collect()))
        };
        for test in inner.iter() {
            if let [Some(from), Some(to)] = test.ends.each_ref().map(substitute) {
                tests.push(EdgeTest { ends: [from, to], ..*test });
            }
        }
    }
}
