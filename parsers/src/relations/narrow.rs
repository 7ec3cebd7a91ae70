//! Narrows a search to an object's neighbours, when its condition requires an edge, a `nearest` pair, equal keys or an item of a list.

use smallvec::SmallVec;
use vgram_analysis::ir::{Base, BinaryOp, Builtin, Expr, ExprKind, Link, RelationKind};

use super::{Objects, Relations};
use crate::eval::Evaluator;
use crate::values::Value;

/// Gives a few objects that include every value of the local `sought` that makes `condition` true, if the condition
/// confines it so.
pub(super) fn narrow(
    eval: &mut Evaluator,
    relations: &mut Relations,
    condition: &Expr,
    frame: usize,
    sought: usize,
) -> Option<Objects> {
    match &condition.kind {
        ExprKind::Binary(BinaryOp::And, operands) => {
            operands.iter().find_map(|operand| narrow(eval, relations, operand, frame, sought))
        }
        ExprKind::Binary(BinaryOp::Or, operands) => {
            let mut objects = narrow(eval, relations, &operands[0], frame, sought)?;
            objects.extend(narrow(eval, relations, &operands[1], frame, sought)?);
            objects.sort_unstable();
            objects.dedup();
            Some(objects)
        }
        ExprKind::Builtin(Builtin::Contains, arguments) if depends_on_known(&arguments[0], sought) => {
            let (values, 1) = known_arguments(eval, relations, arguments, frame, sought)? else { return None };
            let Value::List(list) = values[0] else { return None };
            let items = eval.store.items(list);
            let mut objects: Objects = items
                .iter()
                .filter_map(|item| if let Value::Object(object) = item { Some(*object) } else { None })
                .collect();
            objects.sort_unstable();
            objects.dedup();
            Some(objects)
        }
        ExprKind::Function(function, arguments) if relations.plan.calls_sparse_relations => {
            let (values, sought) = known_arguments(eval, relations, arguments, frame, sought)?;
            eval.with_locals(&values, |eval, frame| {
                narrow(eval, relations, &relations.grammar.functions[*function].body, frame, sought)
            })
        }
        ExprKind::Relation(link, arguments) if relations.plan.calls_sparse_relations => {
            let (mut values, mut sought) = known_arguments(eval, relations, arguments, frame, sought)?;
            if link.inverted {
                values.swap(0, 1);
                sought = 1 - sought;
            }
            // These indexes know objects alone, but such a relation takes groups too.
            let has_index = (relations.plan.is_joined(link.relation) || relations.plan.is_listed(link.relation))
                && matches!(values[1 - sought], Value::Object(_));
            match &relations.grammar.relations[link.relation].kind {
                RelationKind::Computed { condition, nearest: None, .. } if !has_index => {
                    eval.with_locals(&values, |eval, frame| narrow(eval, relations, condition, frame, sought))
                }
                _ => Some(match values[1 - sought] {
                    Value::Object(known) => {
                        relations.related(eval, Link { relation: link.relation, inverted: sought == 0 }, known)
                    }
                    _ => Objects::new(),
                }),
            }
        }
        _ => None,
    }
}

/// A list that is the same for every search may be long, and another operand may then narrow it better.
fn depends_on_known(list: &Expr, sought: usize) -> bool {
    list.any(&mut |part| part.path().is_some_and(|path| matches!(path.base, Base::Local(local) if local < sought)))
}

/// The values of a call's arguments, and which one is the sought local, if no other reads that.
fn known_arguments(
    eval: &mut Evaluator,
    relations: &mut Relations,
    arguments: &[Expr],
    frame: usize,
    sought: usize,
) -> Option<(SmallVec<[Value; 4]>, usize)> {
    eval.store.meter.tick().ok()?;
    let reads_sought = |argument: &Expr| {
        let mut reads = false;
        argument.walk(&mut |part| reads |= part.path().is_some_and(|path| path.base == Base::Local(sought)));
        reads
    };
    let place = arguments.iter().position(reads_sought)?;
    let is_bare = matches!(&arguments[place].kind, ExprKind::Path(path) if path.names.is_empty());
    if !is_bare || arguments[place + 1..].iter().any(reads_sought) {
        return None;
    }
    Some((eval.arguments(arguments, frame, relations), place))
}
