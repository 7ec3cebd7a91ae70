//! Reports a value of the wrong type: as a `type_mismatch`, or as `always_unset` if only inference can tell.

use vgram_syntax::Span;

use super::{Checker, Frame, Pass};
use crate::checks::with_labels;
use crate::ir::{Base, Expr, ExprKind, Path};
use crate::types::Type;
use crate::{Code, Diagnostic};

impl<'a> Checker<'a> {
    /// The type of `expr`, or `Unknown` if it is none of those that `user` takes.
    pub(super) fn expect(&mut self, expr: &'a Expr, allowed: &[Type], user: &str, frame: &mut Frame) -> Type {
        let found = self.expr(expr, frame);
        if allowed.iter().any(|wanted| wanted.fits(found)) {
            return found;
        }
        self.refuse(expr, found, allowed, user, frame);
        Type::Unknown
    }

    /// Like [`Checker::expect`], for a user that makes do with another type, so that nothing comes out unset.
    pub(super) fn prefer(&mut self, expr: &'a Expr, allowed: &[Type], user: &str, frame: &mut Frame) -> Type {
        if self.pass == Pass::Errors { self.expect(expr, allowed, user, frame) } else { self.expr(expr, frame) }
    }

    pub(super) fn refuse(&mut self, expr: &Expr, found: Type, allowed: &[Type], user: &str, frame: &Frame) {
        let wanted: Vec<&str> = allowed.iter().map(|wanted| wanted.words()).collect();
        let hint = match (found, allowed) {
            (Type::Text, [Type::Number]) => "; `num(...)` reads a number from it",
            (Type::List(_), [Type::Truth]) => "; ask with `all(...)`, `any(...)` or `len(...) > 0`",
            (Type::List(_), [Type::Text]) => "; `join(..., \", \")` makes one of it",
            (Type::Object, [Type::Text]) => "; write `.text` after it",
            (Type::Edge, [Type::Text]) => "; write `.label` after it",
            (Type::Group(_), [Type::List(_)]) => "; `members(...)` lists its objects",
            (Type::Number, [Type::Text]) => "; `str(...)` spells it",
            _ => "",
        };
        let wanted = wanted.join(" or ").replacen(" or ", ", ", wanted.len().saturating_sub(2));
        let message = format!("{user} needs {wanted}, but this is {}{hint}", found.words());
        match &expr.kind {
            ExprKind::Path(Path { base: Base::Local(_), names, .. }) if names.is_empty() => {
                self.report_argument(expr.span, message, frame)
            }
            _ => {
                let known: usize = self.diagnostics.len();
                self.report(expr.span, message, frame);
                if let [wanted] = allowed {
                    self.offer_conversion(known, expr, found, *wanted, frame);
                }
            }
        }
    }

    /// Gives the diagnostic at this index, if there is one, a fix that turns a string into a number or back.
    pub(super) fn offer_conversion(&mut self, index: usize, expr: &Expr, found: Type, wanted: Type, frame: &Frame) {
        let function: &str = match (found, wanted) {
            (Type::Text, Type::Number) => "num",
            (Type::Number, Type::Text) => "str",
            _ => return,
        };
        // Other callers of a definition may need it as it is.
        if let Some(diagnostic) = self.diagnostics.get_mut(index).filter(|_| frame.call.is_none()) {
            diagnostic.remedies.push(crate::Remedy::wrap_in_call(function, expr.span));
        }
    }

    pub(super) fn report(&mut self, span: Span, message: String, frame: &Frame) {
        if self.is_certain(frame) && self.faulty.insert(span) {
            let call = frame.call.map(|call| (call, "with the arguments given here".into()));
            self.diagnostics.push(with_labels(self.fault(span, message), call));
        }
    }

    /// Like `report`, for a value that a definition was handed: the caller is at fault.
    pub(super) fn report_argument(&mut self, span: Span, message: String, frame: &Frame) {
        match frame.call {
            None => self.report(span, message, frame),
            Some(call) if self.is_certain(frame) && !self.faulty.contains(&span) && self.faulty.insert(call) => {
                let message = format!("an argument does not fit: {}", message.replacen("but this is", "but gets", 1));
                self.diagnostics.push(self.fault(call, message).with_label(span, "it is used here"));
            }
            Some(_) => {}
        }
    }

    /// Whether a fault that is seen here is one, and not what a definition allows for in some of its arguments.
    fn is_certain(&self, frame: &Frame) -> bool {
        match self.pass {
            Pass::Errors => !frame.is_branch,
            Pass::Attributes => false,
            Pass::Warnings => frame.call.is_none() || !frame.is_branch && !frame.is_adaptive,
        }
    }

    fn fault(&self, span: Span, message: String) -> Diagnostic {
        match self.pass {
            Pass::Errors => Diagnostic::new(Code::TypeMismatch, span, message),
            _ => Diagnostic::new(Code::AlwaysUnset, span, message)
                .with_note("so no value comes of this, and a condition on it never holds"),
        }
    }
}
