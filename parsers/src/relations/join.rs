//! A hash join for relations that compare properties with `==`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::ir::{Expr, Link};
use vgram_pictures::ObjectId;

use super::{Objects, Relations};
use crate::eval::Evaluator;
use crate::plan::Equalities;
use crate::values::{Bits, Value};

type Key = SmallVec<[Value; 1]>;
pub(super) type JoinIndex = FxHashMap<Key, Objects>;

/// Gives the objects that meet the relation's equalities with `object`, if it has any and at most `limit` do.
pub(super) fn candidates(
    eval: &mut Evaluator,
    relations: &mut Relations,
    link: Link,
    object: ObjectId,
    limit: usize,
) -> Option<Objects> {
    let equalities = &relations.plan.equalities[link.relation];
    let known = usize::from(link.inverted);
    if equalities.sides[known].is_empty() {
        return None;
    }
    if relations.joins[link.relation][known].is_none() {
        let mut index = JoinIndex::default();
        for position in 0..eval.store.scene.objects.len() {
            let other = eval.store.scene.objects[position];
            if let Some(key) = key(eval, relations, equalities, 1 - known, other) {
                index.entry(key).or_default().push(other);
            }
        }
        relations.joins[link.relation][known] = Some(index);
    }
    let key = key(eval, relations, equalities, known, object);
    match key.and_then(|key| relations.joins[link.relation][known].as_ref()?.get(&key)) {
        Some(objects) => (objects.len() <= limit).then(|| objects.clone()),
        None => Some(Objects::new()),
    }
}

fn key(
    eval: &mut Evaluator,
    relations: &mut Relations,
    equalities: &Equalities,
    argument: usize,
    object: ObjectId,
) -> Option<Key> {
    eval.with_locals(&[Value::Object(object); 2], |eval, frame| {
        if !equalities.filters[argument].iter().all(|filter| eval.is_true(filter, frame, relations)) {
            return None;
        }
        let part = |side: &&Expr| match eval.value_in(side, frame, relations) {
            Value::Unset => None,
            Value::Number(Bits(number)) if number.is_nan() => None,
            value => Some(eval.store.comparable(value)),
        };
        equalities.sides[argument].iter().map(part).collect()
    })
}
