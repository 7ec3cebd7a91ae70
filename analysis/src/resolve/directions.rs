//! The built-in relations `right`, `down` and `newline`.

use index_vec::{IndexVec, index_vec};
use smallvec::smallvec;
use vgram_syntax::Span;

use crate::ir::{
    AttributeId, Base, BinaryOp, Builtin, Expr, ExprKind, Field, Link, Nearest, Path, Query, Relation, RelationId,
    RelationKind,
};

pub(super) fn relations() -> IndexVec<RelationId, Relation> {
    let (horizontal, vertical) = ([Field::Left, Field::Right], [Field::Top, Field::Bottom]);
    index_vec![next_along("right", horizontal, vertical), next_along("down", vertical, horizontal)]
}

/// The nearest objects that begin after `a` along one axis, and overlap it on the other.
fn next_along(name: &str, [begin, end]: [Field; 2], [low, high]: [Field; 2]) -> Relation {
    let (a, b) = (|name| field(0, name), |name| field(1, name));
    let others = [
        binary(b(begin), BinaryOp::Greater, a(begin)),
        binary(b(low), BinaryOp::Less, a(high)),
        binary(a(low), BinaryOp::Less, b(high)),
    ];
    let beyond = binary(b(begin), BinaryOp::GreaterOrEqual, a(end));
    let condition = others.into_iter().fold(beyond, |all, next| binary(all, BinaryOp::And, next));
    let nearest = Some(Nearest { unread: false, keys: vec![b(begin)] });
    Relation {
        name: name.to_owned(),
        span: None,
        doc: None,
        kind: RelationKind::Computed { arity: 2, condition, nearest },
    }
}

/// From an object that `right` leads nowhere from, to the first object below it in reading order.
pub(super) fn newline(right: Link) -> Relation {
    let expr = |kind: ExprKind| Expr { kind, span: Span::default() };
    let a = expr(ExprKind::Path(Path { base: Base::Local(0), names: smallvec![], span: Span::default() }));
    let neighbours = expr(ExprKind::Query(Query::Neighbours, right, Box::new(a)));
    let count = expr(ExprKind::Builtin(Builtin::Len, vec![neighbours]));
    let ends_line = binary(count, BinaryOp::Equal, expr(ExprKind::Number(0.0)));
    let is_below = binary(field(1, Field::Top), BinaryOp::GreaterOrEqual, field(0, Field::Bottom));
    let nearest = Some(Nearest { unread: false, keys: vec![field(1, Field::Top), field(1, Field::Left)] });
    let kind = RelationKind::Computed { arity: 2, condition: binary(ends_line, BinaryOp::And, is_below), nearest };
    Relation { name: "newline".to_owned(), span: None, doc: None, kind }
}

fn field(parameter: usize, field: Field) -> Expr {
    let path = Path {
        base: Base::Local(parameter),
        names: smallvec![AttributeId::new(field as usize)],
        span: Span::default(),
    };
    Expr { kind: ExprKind::Path(path), span: Span::default() }
}

fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
    Expr { kind: ExprKind::Binary(op, Box::new([left, right])), span: Span::default() }
}
