//! Resolves `emit`, and the condition of a `through`.

use vgram_syntax::Span;
use vgram_syntax::ast::{self, EmitKind, StepKind};

use super::Resolver;
use super::calls::unparenthesised;
use super::scope::Scope;
use crate::ir::{Emit, Expr};

impl<'a> Resolver<'a> {
    pub(super) fn emit(&mut self, written: &'a ast::Emit, span: Span) {
        let iterations: Expr = self.iterations(&written.item, &written.rounds, &mut Scope::of_definition(span));
        self.require_keys(written);
        let mut variables = written.rounds.steps.iter().filter(|step| step.variable().is_some());
        self.grammar.emits.push(Emit {
            kind: written.kind,
            iterations,
            source_variable: variables.position(|step| matches!(step.kind, StepKind::For(_))).unwrap_or(0),
            span,
            place: self.sources.place_name(span.start),
        });
    }

    /// Reports a record that is written out, and lacks a key that the json format needs.
    fn require_keys(&mut self, written: &ast::Emit) {
        let ast::ExprKind::Record(fields) = &unparenthesised(&written.item).kind else { return };
        let (what, needed): (&str, &[&str]) = match written.kind {
            EmitKind::Object => ("an object", &["kind"]),
            EmitKind::Edge => ("an edge", &["from", "to"]),
        };
        if let Some(missing) = needed.iter().find(|&&key| fields.iter().all(|(name, _)| name.text != key)) {
            self.mismatch(written.item.span, format!("the record of {what} needs the key `{missing}`"));
        }
    }

    pub(super) fn through(&mut self, written: &'a ast::Through, span: Span) {
        let Some(condition) = &written.condition else { return };
        let condition: Expr = self.expr(condition, &mut Scope::of_definition(span));
        // A layer that could not be analysed has been reported, and left out.
        if let Some(layer) = self.grammar.layers.iter_mut().find(|layer| layer.span == span) {
            layer.condition = Some(condition);
        }
    }
}
