//! Brings a picture's new objects and edges into the scene, as the conditions of `ignore`, of terminals and of edge
//! relations decide.

use smallvec::SmallVec;
use vgram_analysis::ir::{Expr, SymbolId};

use super::Relations;
use crate::eval::Evaluator;
use crate::values::Value;

pub(crate) fn catch_up(eval: &mut Evaluator, relations: &mut Relations) {
    let selections = &eval.store.grammar.selections;
    let (mut objects, mut edges) = eval.store.scene.catch_up();
    let mut meets_any = |eval: &mut Evaluator, tested: Value, conditions: &[Expr]| {
        conditions.iter().any(|condition| eval.meets(tested, condition, relations))
    };
    if !selections.ignored_objects.is_empty() || !selections.ignored_edges.is_empty() {
        edges.retain(|&edge| !meets_any(eval, Value::Edge(edge), &selections.ignored_edges));
        let ignored =
            objects.extract_if(.., |object| meets_any(eval, Value::Object(*object), &selections.ignored_objects));
        Vec::from_iter(ignored).into_iter().for_each(|object| eval.store.scene.reclassify(object, None));
    }
    let (known_objects, known_edges) = (eval.store.scene.objects.len(), eval.store.scene.edges.len());
    eval.store.scene.take_in(objects, &edges);
    for (&relation, condition) in &selections.relations {
        for index in known_edges..eval.store.scene.edges.len() {
            let edge = eval.store.scene.edges[index];
            if eval.meets(Value::Edge(edge), condition, relations) {
                eval.store.scene.select_edge(relation, edge);
            }
        }
    }
    for index in (known_objects..eval.store.scene.objects.len()).take_while(|_| !selections.terminals.is_empty()) {
        let object = eval.store.scene.objects[index];
        let mut terminals: SmallVec<[SymbolId; 2]> = eval.store.scene.terminals(object).into();
        terminals.extend(selections.terminals.keys().copied().filter(|&terminal| eval.is(object, terminal, relations)));
        terminals.sort_unstable();
        eval.store.scene.reclassify(object, Some(terminals));
    }
}
