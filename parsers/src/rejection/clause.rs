//! The clause that blocked a rule, with the values that it read.

use vgram_analysis::core::{CoreRuleId, Reason};
use vgram_analysis::ir::Expr;

use super::Explainer;
use crate::clues::{Blocked, Fault};
use crate::cover::Cover;
use crate::eval::{blame, export};
use crate::forest::Part;
use crate::outcome::{FailedClause, Rejection};
use crate::rules::{Checker, decorate};
use crate::values::{Extent, spelling};

impl Explainer<'_, '_> {
    pub(super) fn explain_blocked(&mut self, Blocked { rule: id, children, fault }: Blocked) -> Rejection {
        let (rule, plan) = (&self.grammar.rules[id], &self.checker.plan.rules[id]);
        let own =
            (self.checker.cover_around(self.forest, &children), self.checker.extent_around(self.forest, &children));
        // Evaluating again stops at the same clause, and leaves the values as it saw them.
        self.checker.eval.scope.clear();
        if !children.contains(&Part::MISSING) {
            let _ = self.checker.evaluate(self.forest, id, &children, true, own, &mut Default::default());
        }
        self.checker.load(self.forest, &children);
        let quotation = if let Fault::Test(index) = fault { plan.tests[index].quotation } else { None };
        let quotation = quotation.filter(|_| decorate::evaluate_rule(self.checker, self.forest, id, &children).is_ok());
        let mut rejection = Rejection::new(String::new());
        let mut explain = |expr: &Expr| {
            let (clause, witnesses) = blame::explain(&mut self.checker.eval, expr, &mut self.checker.relations);
            rejection.objects = witnesses;
            Some(clause)
        };
        let (clause, cause) = match fault {
            Fault::Test(index) => match plan.tests[index].reason {
                Some(Reason::Precedence) => (None, "precedence forbids that".to_owned()),
                Some(&Reason::EmptySet(set)) => (
                    None,
                    format!(
                        "it needs at least one `{}`",
                        self.grammar.symbols[self.written.rules[rule.origin].elements[set].symbol].written()
                    ),
                ),
                Some(Reason::Expander) => (explain(plan.tests[index].condition), "its `expand` fails".to_owned()),
                _ => (explain(quotation.unwrap_or(plan.tests[index].condition)), "its `check` fails".to_owned()),
            },
            Fault::Cost(index) => (explain(&rule.costs[index]), "its `cost` is unset or not finite".to_owned()),
            Fault::Equation(index) => {
                let (clause, cause) = self.explain_clash(id, &children, own, index);
                (Some(clause), cause)
            }
            Fault::Expander(index) => {
                let (expander, eval) = (&rule.expanders[index], &mut self.checker.eval);
                let [from, to] = expander.arguments.map(|anchor| {
                    let value = eval.follow(eval.scope.elements[anchor.element], anchor.attribute.as_slice());
                    export::describe(eval, value)
                });
                let cause =
                    format!("`{}` does not hold from {from} to {to}", self.grammar.relations[expander.relation].name);
                (Some(FailedClause { span: expander.span, values: Vec::new() }), cause)
            }
            Fault::UnusedEdge(edge) => {
                rejection.edges.push(edge);
                (
                    None,
                    format!("it leaves {} unused, and the grammar has `cover edges`", self.scene().describe_edge(edge)),
                )
            }
        };
        let members = self.checker.eval.store.objects_in(own.0);
        let objects = self.list_objects(&members);
        rejection.objects.extend(members);
        let (number, text) = (rule.origin.number(), self.written.rule_text(rule.origin));
        rejection.message = format!("rule {number} (`{text}`) does not apply to {objects}: {cause}");
        if let Fault::Test(index) = fault
            && let Some(Reason::Worded(message)) = plan.tests[index].reason
            && let Some(worded) = self.word(id, &children, message)
        {
            rejection.notes.push(std::mem::replace(&mut rejection.message, worded));
            rejection.is_worded = true;
        }
        Rejection { clause, ..rejection }
    }

    /// Evaluates the message of a check. It may read attributes that the parse had no need of.
    fn word(&mut self, id: CoreRuleId, children: &[Part], message: &Expr) -> Option<String> {
        decorate::evaluate_rule(self.checker, self.forest, id, children).ok()?;
        let message = self.checker.value(message);
        spelling::as_text(&mut self.checker.eval.store, message)
    }

    /// A failed unification has already merged some cells, so the sides are read after only the equations before it.
    fn explain_clash(
        &mut self,
        id: CoreRuleId,
        children: &[Part],
        own: (Cover, Extent),
        index: usize,
    ) -> (FailedClause, String) {
        self.checker.eval.scope.clear();
        self.checker.enter(self.forest, id, children, own);
        let Checker { plan, eval, relations, .. } = self.checker;
        let (earlier, equation) =
            (&plan.rules[id].deciding_equations[..index], plan.rules[id].deciding_equations[index]);
        earlier.iter().for_each(|equation| _ = eval.solve(equation, relations));
        let sides = [
            (equation.left.span, eval.read(&equation.left, 0)),
            (equation.right.span, eval.value(&equation.right, relations)),
        ];
        let values = sides.map(|(span, value)| (span, export::describe(eval, value))).into();
        let met = eval
            .solve(equation, relations)
            .err()
            .map(|clash| format!(", with {}", export::describe_clash(eval, clash)));
        (FailedClause { span: equation.span, values }, format!("its equation clashes{}", met.unwrap_or_default()))
    }
}
