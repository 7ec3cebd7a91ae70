//! The types of lists, comprehensions, findings and edges.

use vgram_syntax::Span;

use super::expressions::ORDERED;
use super::{Checker, Frame, Type};
use crate::ir::{AttributeId, Comprehension, Expr, ExprKind, Field, Finding, Query, Step};
use crate::{Code, Diagnostic};

impl<'a> Checker<'a> {
    pub(super) fn list_of(&mut self, item: Type) -> Type {
        Type::List(self.item_types.insert_full(item).0)
    }

    pub(super) fn item_of(&self, list: Type) -> Type {
        if let Type::List(item) = list { self.item_types[item] } else { Type::Any }
    }

    pub(super) fn list(&mut self, items: &'a [Expr], frame: &mut Frame) -> Type {
        let types = items.iter().map(|item| self.expr(item, frame));
        let common = types.reduce(|one, other| if one == other { one } else { Type::Any });
        self.list_of(common.unwrap_or(Type::Any))
    }

    /// Gives the type of a list's items, or `Any` if it is none of those that `user` takes.
    pub(super) fn items(&mut self, list: &'a Expr, allowed: &[Type], user: &str, frame: &mut Frame) -> Type {
        let found = self.expect(list, &[Type::LIST], user, frame);
        let item = self.item_of(found);
        if allowed.iter().any(|wanted| wanted.fits(item)) {
            return item;
        }
        let place = if let ExprKind::Comprehension(comprehension) = &list.kind { comprehension.item() } else { list };
        self.refuse(place, item, allowed, &format!("each item of {user}"), frame);
        Type::Any
    }

    pub(super) fn comprehension(
        &mut self,
        comprehension: &'a Comprehension,
        frame: &mut Frame,
        item: impl FnOnce(&mut Self, &'a Expr, &mut Frame) -> Type,
    ) -> Type {
        let outer = frame.locals.len();
        for (step, operand) in comprehension.steps.iter().zip(&comprehension.operands) {
            match step {
                Step::If => _ = self.expect(operand, &[Type::Bool], "`if`", frame),
                Step::Let => {
                    let value: Type = self.expr(operand, frame);
                    frame.locals.push(value);
                }
                Step::For => {
                    let variable = self.items(operand, &[Type::Any], "`for`", frame);
                    frame.locals.push(variable);
                }
            }
        }
        let item = item(self, comprehension.item(), frame);
        if let Some(key) = comprehension.key() {
            let found = self.expect(key, &[Type::Number, Type::Text, Type::LIST], "`by`", frame);
            if !ORDERED.iter().any(|wanted| wanted.fits(self.item_of(found))) {
                self.refuse(key, self.item_of(found), ORDERED, "each item of `by`", frame);
            }
        }
        frame.locals.truncate(outer);
        self.list_of(item)
    }

    pub(super) fn finding(&mut self, finding: &'a Finding, frame: &mut Frame) {
        if let ExprKind::Comprehension(rounds) = &finding.iterations.kind {
            self.comprehension(rounds, frame, |checker, parts, frame| {
                checker.expect(&parts.operands()[0], &[Type::Text], "a message", frame)
            });
        }
    }

    pub(super) fn query(&mut self, query: Query, origin: &'a Expr, frame: &mut Frame) -> Type {
        if let (Query::Structure, [starts, ends, object]) = (query, origin.operands()) {
            for list in [starts, ends] {
                self.items(list, &[Type::Object], "this list", frame);
            }
            self.expect(object, &[Type::Object], "`structure`", frame);
            return Type::Any;
        }
        let objects: Type = self.list_of(Type::Object);
        match query {
            Query::Path => return self.operator(origin, Type::Object, objects, "`path`", frame),
            Query::Components | Query::Cycles => return self.list_of(objects),
            _ => {}
        }
        let allowed: &[Type] = if query == Query::Reachable { &[Type::Object, Type::LIST] } else { &[Type::Object] };
        let found = self.expect(origin, allowed, "this function", frame);
        if !self.item_of(found).fits(Type::Object) {
            self.refuse(origin, self.item_of(found), &[Type::Object], "each item of this list", frame);
        }
        self.list_of(if query == Query::Edges { Type::Edge } else { Type::Object })
    }

    pub(super) fn edge_field(&mut self, attribute: AttributeId, span: Span, frame: &Frame) -> Type {
        let name = self.context.grammar.attributes[attribute].as_str();
        match (name, attribute.field()) {
            ("from" | "to", _) => return Type::Object,
            ("label", _) => return Type::Text,
            ("undirected", _) => return Type::Bool,
            ("points", _) => return self.list_of(Type::Record),
            (_, Some(field)) if field.is_of_box() => return Type::Number,
            (_, Some(Field::Props)) => return Type::Any,
            _ => {}
        }
        if !frame.is_branch && !frame.is_adaptive && self.faulty.insert(span) {
            let note = format!(
                "an edge has `from`, `to`, `label`, `undirected`, `points` and a box; its file's own are as in `props.{name}`"
            );
            let error = Diagnostic::new(Code::UnknownAttribute, span, format!("an edge has no field `{name}`"));
            self.diagnostics.push(error.with_note(note));
        }
        Type::Any
    }
}
