//! The types of what a layer emits.

use super::{Checker, Frame};
use crate::ir::{EDGE_FIELDS, Emit, EmitKind, ExprKind, Field};
use crate::types::Type;

impl<'a> Checker<'a> {
    pub(super) fn emit(&mut self, emit: &'a Emit) {
        let ExprKind::Comprehension(rounds) = &emit.iterations.kind else { return };
        let (passed_on, user) = match emit.kind {
            EmitKind::Object => (Type::Object, "`emit object`"),
            EmitKind::Edge => (Type::Edge, "`emit edge`"),
        };
        self.comprehension(rounds, &mut Frame::default(), |checker, parts, frame| {
            checker.expect(&parts.operands()[0], &[Type::RECORD, passed_on], user, frame)
        });
    }

    /// The type of `emitted`. Its objects and edges belong to another picture, so they come as records of their fields.
    pub(super) fn emitted(&mut self) -> Type {
        let object: Type = self.record(Field::ALL.map(|field| match field {
            Field::Id | Field::Kind | Field::Text => (field.name(), Type::Text),
            Field::Props => (field.name(), Type::Unknown),
            _ => (field.name(), Type::Number),
        }));
        let point: Type = self.record([("x", Type::Number), ("y", Type::Number)]);
        let own_types: [Type; 5] = [object, object, Type::Text, Type::Truth, self.types.list_of(point)];
        let edge: Type = self.record(EDGE_FIELDS.into_iter().zip(own_types).chain([("props", Type::Unknown)]));
        let objects: Type = self.types.list_of(object);
        let edges: Type = self.types.list_of(edge);
        self.record([("objects", objects), ("edges", edges)])
    }
}
