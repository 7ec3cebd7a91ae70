//! Answers `outgoing`, `targets`, `reachable` and their inverses.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use vgram_analysis::ir::{Link, Query};
use vgram_pictures::{EdgeId, ObjectId};

use super::Relations;
use crate::eval::Evaluator;
use crate::values::Value;

pub(super) fn answer(
    eval: &mut Evaluator,
    relations: &mut Relations,
    query: Query,
    link: Link,
    origin: Value,
) -> Option<Value> {
    let objects: Vec<ObjectId> = match (query, origin) {
        (Query::Edges, Value::Object(object)) => {
            let mut edges: SmallVec<[EdgeId; 4]> = SmallVec::from_slice(eval.store.scene.edges_at(object));
            edges.retain(|&mut edge| relations.edges.far_end(&eval.store, edge, link, object).is_some());
            return Some(eval.store.list_of_edges(&edges));
        }
        (Query::Neighbours, Value::Object(object)) => {
            let neighbours = relations.related(eval, link, object);
            return Some(eval.store.list_of_objects(&neighbours));
        }
        (Query::Reachable, Value::Object(object)) => reachable(eval, relations, link, vec![object])?,
        (Query::Reachable, Value::List(list)) => {
            let object = |item: &Value| if let Value::Object(object) = item { Some(*object) } else { None };
            let origins = eval.store.items(list).iter().map(object).collect::<Option<_>>()?;
            reachable(eval, relations, link, origins)?
        }
        _ => return None,
    };
    Some(eval.store.list_of_objects(&objects))
}

fn reachable(
    eval: &mut Evaluator,
    relations: &mut Relations,
    link: Link,
    mut pending: Vec<ObjectId>,
) -> Option<Vec<ObjectId>> {
    let mut reached: FxHashSet<ObjectId> = FxHashSet::default();
    while let Some(object) = pending.pop() {
        eval.store.meter.tick().ok()?;
        pending.extend(relations.related(eval, link, object).into_iter().filter(|&next| reached.insert(next)));
    }
    let mut reached = Vec::from_iter(reached);
    reached.sort_unstable();
    Some(reached)
}
