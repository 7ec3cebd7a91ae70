//! The types of lists, comprehensions, findings and questions about the picture.

use super::expressions::ORDERED;
use super::{Checker, Frame, Pass};
use crate::ir::{Comprehension, Expr, ExprKind, Finding, Query, STRUCTURE_FIELDS, Step};
use crate::types::Type;

impl<'a> Checker<'a> {
    pub(super) fn list(&mut self, items: &'a [Expr], frame: &mut Frame) -> Type {
        let types: Vec<Type> = items.iter().map(|item| self.expr(item, frame)).collect();
        let common: Option<Type> = types.into_iter().reduce(|one, other| self.either(one, other));
        self.types.list_of(common.unwrap_or(if self.pass == Pass::Errors { Type::Unknown } else { Type::Nothing }))
    }

    /// Gives the type of a list's items, or `Unknown` if it is none of those that `user` takes.
    pub(super) fn items(&mut self, list: &'a Expr, allowed: &[Type], user: &str, frame: &mut Frame) -> Type {
        let found = self.expect(list, &[Type::LIST], user, frame);
        let item = self.types.item_of(found);
        if allowed.iter().any(|wanted| wanted.fits(item)) {
            return item;
        }
        let place = if let ExprKind::Comprehension(comprehension) = &list.kind { comprehension.item() } else { list };
        self.refuse(place, item, allowed, &format!("each item of {user}"), frame);
        Type::Unknown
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
                Step::If => _ = self.expect(operand, &[Type::Truth], "`if`", frame),
                Step::Let => {
                    let value: Type = self.expr(operand, frame);
                    frame.locals.push(value);
                }
                Step::For => {
                    let variable = self.items(operand, &[Type::Unknown], "`for`", frame);
                    frame.locals.push(variable);
                }
            }
        }
        let item = item(self, comprehension.item(), frame);
        if let Some(key) = comprehension.key() {
            let found = self.prefer(key, &[Type::Number, Type::Text, Type::LIST], "`by`", frame);
            if self.pass == Pass::Errors && !ORDERED.iter().any(|wanted| wanted.fits(self.types.item_of(found))) {
                self.refuse(key, self.types.item_of(found), ORDERED, "each item of `by`", frame);
            }
        }
        frame.locals.truncate(outer);
        self.types.list_of(item)
    }

    pub(super) fn finding(&mut self, finding: &'a Finding, frame: &mut Frame) {
        if let ExprKind::Comprehension(rounds) = &finding.iterations.kind {
            self.comprehension(rounds, frame, |checker, parts, frame| {
                checker.prefer(&parts.operands()[0], &[Type::Text], "a message", frame)
            });
        }
    }

    pub(super) fn query(&mut self, query: Query, origin: &'a Expr, frame: &mut Frame) -> Type {
        if let (Query::Structure, [starts, ends, object]) = (query, origin.operands()) {
            for list in [starts, ends] {
                self.items(list, &[Type::Object], "this list", frame);
            }
            self.expect(object, &[Type::Object], "`structure`", frame);
            return if self.pass == Pass::Errors { Type::Unknown } else { self.place_in_structure() };
        }
        let objects: Type = self.types.list_of(Type::Object);
        match query {
            Query::Path => return self.operator(origin, Type::Object, objects, "`path`", frame),
            Query::Components | Query::Cycles => return self.types.list_of(objects),
            _ => {}
        }
        let allowed: &[Type] = if query == Query::Reachable { &[Type::Object, Type::LIST] } else { &[Type::Object] };
        let found = self.expect(origin, allowed, "this function", frame);
        if !self.types.item_of(found).fits(Type::Object) {
            self.refuse(origin, self.types.item_of(found), &[Type::Object], "each item of this list", frame);
        }
        self.types.list_of(if query == Query::Edges { Type::Edge } else { Type::Object })
    }

    /// The record that `structure` gives.
    fn place_in_structure(&mut self) -> Type {
        let objects: Type = self.types.list_of(Type::Object);
        let type_of = |field: &str| match field {
            "stops" => Type::Truth,
            "meeting" => Type::Number,
            "skips" | "halts" | "jumps" => objects,
            _ => Type::Object,
        };
        self.record(STRUCTURE_FIELDS.map(|field| (field, type_of(field))))
    }
}
