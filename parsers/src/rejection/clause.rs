//! The clause that blocked a rule, with the values that it read.

use vgram_analysis::grammar::{Expr, ExprKind};

use super::clues::Blocked;
use crate::forest::{Assurance, Fault, Part};
use crate::session::Session;
use crate::{FailedClause, Rejection};

impl Session<'_> {
    pub(super) fn explain_blocked(&mut self, Blocked { rule: id, children, fault }: Blocked) -> Rejection {
        let (rule, plan) = (&self.grammar.rules[id], &self.plan.rules[id]);
        let cover = self.cover_around(&children);
        // Evaluating again stops at the same clause, and leaves the values as it saw them.
        self.eval.clear();
        if !children.contains(&Part::MISSING) {
            let own = (cover, self.extent_around(&children));
            let _ = self.evaluate(id, &children, Assurance::CHAINED, own, &mut Default::default());
        }
        self.load(&children);

        let mut rejection = Rejection::new(String::new());
        let mut explain = |expr: &Expr| {
            let (clause, witnesses) = self.eval.explain(expr);
            rejection.objects = witnesses;
            Some(clause)
        };
        let (clause, cause) = match fault {
            Fault::Test(index) => (explain(plan.tests[index].condition), "its `check` fails".to_owned()),
            Fault::Cost(index) => (explain(&rule.costs[index]), "its `cost` is unset or not finite".to_owned()),
            Fault::Equation(index) => {
                let equation = plan.deciding_equations[index];
                let left = Expr { kind: ExprKind::Path(equation.left.clone()), span: equation.left.span };
                let values = [&left, &equation.right].map(|side| {
                    let value = self.eval.value(side);
                    (side.span, self.eval.describe(value))
                });
                let cause = format!("its equation clashes, with {} against {}", values[0].1, values[1].1);
                (Some(FailedClause { span: equation.span, values: values.into() }), cause)
            }
            Fault::Expander(index) => {
                let expander = &rule.expanders[index];
                let [from, to] = expander.arguments.map(|anchor| {
                    let value = self.eval.follow(self.eval.elements[anchor.element], anchor.attribute.as_slice());
                    self.eval.describe(value)
                });
                let cause =
                    format!("`{}` does not hold from {from} to {to}", self.grammar.relations[expander.relation].name);
                (Some(FailedClause { span: expander.span, values: Vec::new() }), cause)
            }
            Fault::UnusedEdge(edge) => {
                rejection.edges.push(edge);
                (None, format!("it leaves {} unused, and the grammar has `cover edges`", self.describe_edge(edge)))
            }
        };
        let members = self.objects_in(cover);
        let objects = self.list_objects(&members);
        rejection.objects.extend(members);
        rejection.message =
            format!("rule {} (`{}`) does not apply to {objects}: {cause}", id.number(), self.grammar.rule_text(id));
        Rejection { clause, ..rejection }
    }
}
