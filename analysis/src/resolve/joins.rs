//! Resolves an `expand` that ties two elements by their values.

use vgram_syntax::ast::{self, Name};

use super::Resolver;
use super::scope::Scope;
use crate::grammar::{Count, Rule};
use crate::ir::{Base, Expr, ExprKind, Join, JoinKind, JoinSide};
use crate::{Code, Diagnostic};

const FORMS: &str = "`expand` takes the call of a relation, or a join: `A == B`, `contains(A, B)` or `overlaps(A, B)`";

impl<'a> Resolver<'a> {
    /// Whether a call of this name is a join. A declared name hides the built-in one.
    pub(super) fn is_join_function(&self, name: &Name) -> bool {
        [JoinKind::Contains.name(), JoinKind::Overlaps.name()].contains(&name.text.as_str())
            && self.value(&name.text).is_none()
    }

    /// Adds a join to a rule, and its condition to the rule's checks.
    pub(super) fn join(&mut self, written: &'a ast::Expr, rule: &mut Rule, scope: &mut Scope<'a>) -> Option<()> {
        let condition: Expr = self.expr(written, scope);
        let join: Option<Join> = self.as_join(&condition, rule);
        // Even a faulty join is checked for what it reads, so that its attributes do not seem unused.
        if JoinKind::of(&condition).is_some() {
            rule.checks.push(condition);
        }
        rule.joins.push(join?);
        Some(())
    }

    fn as_join(&mut self, condition: &Expr, rule: &Rule) -> Option<Join> {
        if condition.any(&mut |part| matches!(part.kind, ExprKind::Unknown)) {
            return None;
        }
        let Some(kind) = JoinKind::of(condition) else {
            let error = Diagnostic::new(Code::TypeMismatch, condition.span, FORMS);
            self.diagnostics.push(error.with_note("any other condition belongs in a `check`"));
            return None;
        };
        let first: Option<JoinSide> = self.join_side(&condition.operands()[0], rule);
        let second: Option<JoinSide> = self.join_side(&condition.operands()[1], rule);
        let sides: [JoinSide; 2] = [first?, second?];
        if sides[0].element == sides[1].element {
            self.mismatch(condition.span, "both sides of this join read the same element; write it as a `check`");
            return None;
        }
        Some(Join { kind, sides, span: condition.span })
    }

    fn join_side(&mut self, value: &Expr, rule: &Rule) -> Option<JoinSide> {
        let bases: Vec<Base> = value.rule_paths().into_iter().map(|path| path.base).collect();
        let fault: &str = match bases[..] {
            [Base::Element(element)] if rule.elements[element].count == Count::ONCE => {
                return Some(JoinSide { element, value: value.clone() });
            }
            [] => "this reads none",
            _ if bases.contains(&Base::Own) => "this reads `self`",
            [_] => "this reads one that may be absent or repeated",
            _ => "this reads several",
        };
        let message = format!("each side of a join reads one plain element, but {fault}");
        let error = Diagnostic::new(Code::TypeMismatch, value.span, message);
        self.diagnostics.push(error.with_note("a `check` can read anything, but finds no element"));
        None
    }
}
