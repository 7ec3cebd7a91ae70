//! A hash join for relations that compare properties with `==`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::grammar::{Base, BinaryOp, Expr, ExprKind, Link, RelationKind};
use vgram_pictures::ObjectId;

use super::Objects;
use crate::eval::{Bits, Evaluator, Value};

type Key = SmallVec<[Value; 1]>;

pub(super) type JoinIndex = FxHashMap<Key, Objects>;

/// The top-level `==` operands of a relation in which each side reads one argument alone.
#[derive(Default)]
pub(crate) struct Equalities<'g> {
    /// The sides that read the first argument, and their counterparts.
    sides: [Vec<&'g Expr>; 2],
    /// Whether the relation's condition has no other operand.
    pub are_whole: bool,
}

impl<'g> Equalities<'g> {
    pub fn of(kind: &'g RelationKind) -> Equalities<'g> {
        let mut equalities = Equalities::default();
        let RelationKind::Computed { arity: 2, condition, .. } = kind else { return equalities };
        for conjunct in condition.conjuncts() {
            let ExprKind::Binary(BinaryOp::Equal, operands) = &conjunct.kind else { continue };
            let [first, second] = match (arguments_read(&operands[0]), arguments_read(&operands[1])) {
                ([true, false], [false, true]) => [&operands[0], &operands[1]],
                ([false, true], [true, false]) => [&operands[1], &operands[0]],
                _ => continue,
            };
            equalities.sides[0].push(first);
            equalities.sides[1].push(second);
        }
        equalities.are_whole = equalities.sides[0].len() == condition.conjuncts().len();
        equalities
    }
}

fn arguments_read(expr: &Expr) -> [bool; 2] {
    let mut read = [false; 2];
    expr.walk(&mut |part| {
        if let Some(Base::Local(index @ 0..2)) = part.path().map(|path| path.base) {
            read[index] = true;
        }
    });
    read
}

impl Evaluator<'_> {
    /// The objects that meet the relation's equalities with `object`, if it has any and at most `limit` do.
    pub(super) fn join(&mut self, link: Link, object: ObjectId, limit: usize) -> Option<Objects> {
        let sides = &self.plan.equalities[link.relation].sides;
        let known = usize::from(link.inverted);
        if sides[known].is_empty() {
            return None;
        }
        if self.relations.joins[link.relation][known].is_none() {
            let mut index = JoinIndex::default();
            for position in 0..self.scene.objects.len() {
                let other = self.scene.objects[position];
                if let Some(key) = self.key(&sides[1 - known], other) {
                    index.entry(key).or_default().push(other);
                }
            }
            self.relations.joins[link.relation][known] = Some(index);
        }
        let key = self.key(&sides[known], object);
        match key.and_then(|key| self.relations.joins[link.relation][known].as_ref()?.get(&key)) {
            Some(objects) => (objects.len() <= limit).then(|| objects.clone()),
            None => Some(Objects::new()),
        }
    }

    fn key(&mut self, sides: &[&Expr], object: ObjectId) -> Option<Key> {
        self.with_locals(&[Value::Object(object); 2], |this, frame| {
            let part = |side: &&Expr| match this.value_in(side, frame) {
                Value::Unset => None,
                Value::Number(Bits(number)) if number.is_nan() => None,
                // Adding zero turns -0 into 0.
                Value::Number(Bits(number)) => Some(Value::number(number + 0.0)),
                value => Some(this.settle(value)),
            };
            sides.iter().map(part).collect()
        })
    }
}
