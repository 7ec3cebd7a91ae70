//! The clause that blocked a rule, with the values that it read.
//!
//! The search keeps only the rule, its children and which clause failed. So the rule is evaluated again here, up to that
//! clause, and the values are read off the evaluator's scope.

use vgram_analysis::Span;
use vgram_analysis::core::{CoreRule, CoreRuleId, Reason};
use vgram_analysis::ir::{Expander, Expr, Join, SymbolId};
use vgram_pictures::{EdgeId, ObjectId};
use vgram_queries::trace::why::{self, WhyStep};
use vgram_queries::values::{Footprint, Value, spelling};

use super::Explainer;
use crate::clues::{Blocked, Fault};
use crate::decorated_trees::Below;
use crate::forest::Part;
use crate::outcome::{FailedClause, Rejection};
use crate::plan::{JoinEnd, PlannedEquation, Test};
use crate::rules::{Checker, Links, decorate};

/// A rule with the children that it was tried on.
struct Application<'b> {
    rule: CoreRuleId,
    children: &'b [Part],
    /// The objects under the children, and the box around them.
    footprint: Footprint,
}

/// What kept a rule from applying.
struct Cause {
    /// The end of the sentence "rule 1 does not apply to x: …".
    phrase: String,
    /// There is none if the author wrote no clause for it.
    clause: Option<FailedClause>,
    /// The objects that the clause's values blame, which may lie outside the rule's children.
    witnesses: Vec<ObjectId>,
    edges: Vec<EdgeId>,
}

impl Cause {
    fn new(phrase: String) -> Cause {
        Cause { phrase, clause: None, witnesses: Vec::new(), edges: Vec::new() }
    }
}

impl Explainer<'_, '_> {
    /// Says which clause blocked a rule, and why that does not hold.
    pub fn steps_of_blocked(&mut self, blocked: &Blocked) -> Vec<WhyStep> {
        let application: Application = self.replay(blocked);
        let Cause { phrase, clause, witnesses, .. } = self.explain_fault(&application, blocked.fault);
        let step = WhyStep::remark(phrase).about(witnesses);
        let Some(FailedClause { span, values, mut why }) = clause else { return vec![step] };
        if why.is_empty() {
            why = values
                .into_iter()
                .map(|(span, value)| WhyStep { value: Some(value), ..WhyStep::default() }.at(span))
                .collect();
        }
        step.at(span).because(why)
    }

    /// Says which rule does not apply to which objects, and why.
    pub(super) fn explain_blocked(&mut self, blocked: Blocked) -> Rejection {
        let application: Application = self.replay(&blocked);
        let cause: Cause = self.explain_fault(&application, blocked.fault);

        let rule: &CoreRule = &self.grammar.rules[blocked.rule];
        let own_objects: Vec<ObjectId> = self.objects_in(application.footprint.cover);
        let message = format!(
            "rule {} (`{}`) does not apply to {}: {}",
            rule.origin.number(),
            self.written.rule_text(rule.origin),
            self.list_objects(&own_objects),
            cause.phrase
        );
        let mut rejection = Rejection {
            objects: [cause.witnesses, own_objects].concat(),
            edges: cause.edges,
            clause: cause.clause,
            ..Rejection::new(message)
        };
        if let Some(authors_message) = self.authors_message(&application, blocked.fault) {
            let own_message: String = std::mem::replace(&mut rejection.message, authors_message);
            rejection.notes.push(own_message);
            rejection.is_worded = true;
        }
        rejection
    }

    /// Evaluates a rule again. That stops at the same clause, and leaves the values in scope as the clause saw them.
    fn replay<'b>(&mut self, blocked: &'b Blocked) -> Application<'b> {
        let &Blocked { rule, ref children, .. } = blocked;
        let footprint = Footprint {
            cover: self.checker.cover_around(self.forest, children),
            extent: self.checker.extent_around(self.forest, children),
        };
        self.checker.eval.scope.clear();
        // A rule that was blocked before it had all its children has no `self`, and only its children are loaded.
        if !children.contains(&Part::MISSING) {
            let _ = self.checker.evaluate(self.forest, rule, children, Links::KnownToHold, footprint);
        }
        self.checker.load(self.forest, children);
        Application { rule, children, footprint }
    }

    fn explain_fault(&mut self, application: &Application, fault: Fault) -> Cause {
        let rule: &CoreRule = &self.grammar.rules[application.rule];
        match fault {
            Fault::Test(index) => self.explain_test(application, index),
            Fault::Cost(index) => {
                self.blame_expression(application, &rule.costs[index], "its `cost` is unset or not finite")
            }
            Fault::Equation(index) => self.explain_clash(application, index),
            Fault::NoPartner(known) => self.explain_join(rule, known),
            Fault::Expander(index) => self.explain_expander(application, &rule.expanders[index]),
            Fault::UnusedEdge(edge) => {
                let name: String = self.scene().describe_edge(edge);
                let phrase = format!("it leaves {name} unused, and the grammar has `cover edges`");
                Cause { edges: vec![edge], ..Cause::new(phrase) }
            }
        }
    }

    /// Explains a failed test. Lowering turns several constructs into tests, and each is told as the author wrote it.
    fn explain_test(&mut self, application: &Application, index: usize) -> Cause {
        let test: &Test = &self.checker.plan.rules[application.rule].tests[index];
        // The check as it was written may read attributes that the parse did not evaluate.
        let mut shown_condition: &Expr = test.condition;
        if let Some(quotation) = test.quotation
            && self.evaluate_all_attributes(application)
        {
            shown_condition = quotation;
        }
        match test.reason {
            Some(Reason::Precedence) => Cause::new("precedence forbids that".to_owned()),
            Some(&Reason::EmptySet(element)) => {
                let origin = self.grammar.rules[application.rule].origin;
                let member: SymbolId = self.written.rules[origin].elements[element].symbol;
                Cause::new(format!("it needs at least one `{}`", self.grammar.symbols[member].written()))
            }
            Some(Reason::Expander) => self.blame_expression(application, test.condition, "its `expand` fails"),
            _ if self.grammar.rules[application.rule].has_join_at(test.condition.span) => {
                self.blame_expression(application, shown_condition, "its `expand` fails")
            }
            _ => self.blame_expression(application, shown_condition, "its `check` fails"),
        }
    }

    /// Quotes an expression of the rule in scope, with the values that made it fail.
    fn blame_expression(&mut self, application: &Application, expr: &Expr, phrase: &str) -> Cause {
        let blame = self.checker.eval.blame(expr);
        let written = self.written;
        let mut trees = self.trees(Below::Children(application.rule, application.children));
        let why: Vec<WhyStep> = why::Explainer::new(&mut trees, written).clause(expr);
        let clause = FailedClause::of_blame(expr.span, blame.values, why);
        Cause { clause: Some(clause), witnesses: blame.witnesses, ..Cause::new(phrase.to_owned()) }
    }

    fn explain_expander(&mut self, application: &Application, expander: &Expander) -> Cause {
        let eval = &mut self.checker.eval;
        let ends: [Value; 2] = expander
            .arguments
            .map(|anchor| eval.follow(eval.scope.elements[anchor.element], anchor.attribute.as_slice()));
        let [from, to] = ends.map(|end| eval.describe(end));
        let phrase = format!("`{}` does not hold from {from} to {to}", self.grammar.relations[expander.relation].name);
        let written = self.written;
        let mut trees = self.trees(Below::Children(application.rule, application.children));
        let why: Vec<WhyStep> = why::Explainer::new(&mut trees, written).unrelated(expander.relation, ends);
        Cause { clause: Some(FailedClause { span: expander.span, values: Vec::new(), why }), ..Cause::new(phrase) }
    }

    /// Quotes a join that found nothing, with the value that it looked up.
    fn explain_join(&mut self, rule: &CoreRule, known: JoinEnd) -> Cause {
        let sought: SymbolId = rule.elements[known.opposite().of(rule).element].symbol;
        let join: &Join = &rule.joins[known.join as usize];
        let mut clause = FailedClause { span: join.span, values: Vec::new(), why: Vec::new() };
        for used in [join].into_iter().chain(join.equalities_among(&rule.joins)) {
            let side: &Expr = &used.side_of(known.of(rule).element).value;
            let value: Value = self.checker.eval.value_of_expr(side);
            clause.values.push((side.span, self.checker.eval.describe(value)));
            clause.span = Span::new(clause.span.start.min(used.span.start), clause.span.end.max(used.span.end));
        }
        let phrase = format!("its `expand` finds no further `{}`", self.grammar.symbols[sought].written());
        Cause { clause: Some(clause), ..Cause::new(phrase) }
    }

    /// Quotes both sides of the deciding equation with this index. A failed unification has already merged some cells, so
    /// the rule is entered afresh and only the equations before that one are solved.
    fn explain_clash(&mut self, application: &Application, index: usize) -> Cause {
        let &Application { rule, children, footprint } = application;
        self.checker.eval.scope.clear();
        self.checker.enter(self.forest, rule, children, footprint);
        let Checker { plan, eval, .. } = self.checker;
        for earlier in plan.rules[rule].deciding_equations().take(index) {
            // These held in the search, so they hold now.
            let _ = eval.solve(&earlier.unification);
        }

        let PlannedEquation { written, unification, .. } = plan.rules[rule].deciding_equation(index);
        let left: Value = eval.read(&written.left);
        let right: Value = eval.right_side(unification);
        let values = vec![(written.left.span, eval.describe(left)), (written.right.span, eval.describe(right))];
        let mut phrase: String = "its equation clashes".to_owned();
        if let Err(clash) = eval.solve(unification) {
            phrase += &format!(", with {}", eval.describe_clash(clash));
        }
        Cause { clause: Some(FailedClause { span: written.span, values, why: Vec::new() }), ..Cause::new(phrase) }
    }

    /// Evaluates the message after the `else` of a check, if such a check is the fault.
    fn authors_message(&mut self, application: &Application, fault: Fault) -> Option<String> {
        let Fault::Test(index) = fault else { return None };
        let Some(Reason::Worded(message)) = self.checker.plan.rules[application.rule].tests[index].reason else {
            return None;
        };
        if !self.evaluate_all_attributes(application) {
            return None;
        }
        let message: Value = self.checker.eval.value_of_expr(message);
        spelling::as_text(&mut self.checker.eval.store, message)
    }

    /// Puts the rule in scope with every attribute, and not only the deciding ones. Tells whether the budget allowed it.
    fn evaluate_all_attributes(&mut self, application: &Application) -> bool {
        decorate::evaluate_rule(self.checker, self.forest, application.rule, application.children).is_ok()
    }
}
