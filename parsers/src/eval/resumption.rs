//! Lets `all`, `any` and `sum` go on from their result for the beginning of a list.
//!
//! A search may try a rule after every round of its repetition. A check on the whole list would then be quadratic.

use std::rc::Rc;

use vgram_analysis::ir::{Base, Builtin, Comprehension, Expr, Step};

use super::Evaluator;
use crate::values::{Items, ListId, Value};

/// A shorter list is quicker to go through than to look up.
const MIN_ITEMS: usize = 32;
/// How many items one round of a repetition is expected to add at most.
const MAX_NEW_ITEMS: usize = 8;

/// A comprehension, the canonical list that it runs over, and all else that it reads.
pub(super) type Key = (*const Comprehension, ListId, Rc<[Value]>);

pub(super) struct Resumption {
    /// Where to keep the result, if that may be of use.
    pub key: Option<Key>,
    pub earlier: Option<Value>,
    /// The items that `earlier` does not cover.
    pub rest: Items,
}

pub(super) fn may_apply(builtin: Builtin, comprehension: &Comprehension) -> bool {
    let is_of_element = |part: &Expr| part.path().is_some_and(|path| matches!(path.base, Base::Element(_)));
    matches!(builtin, Builtin::All | Builtin::Any | Builtin::Sum)
        && !comprehension.steps[1..].contains(&Step::For)
        && comprehension.key().is_none()
        && comprehension.operands[0].any(&mut { is_of_element })
}

pub(super) fn find(eval: &mut Evaluator, comprehension: &Comprehension, frame: usize, list: ListId) -> Resumption {
    let is_long = eval.store.lists.len(list) >= MIN_ITEMS && eval.scope.missing().is_empty();
    let context = is_long.then(|| context(eval, comprehension, frame)).flatten();
    let key: Option<Key> = context.and_then(|context| match eval.store.settle(Value::List(list)) {
        Value::List(canonical) => Some((std::ptr::from_ref(comprehension), canonical, context)),
        _ => None,
    });
    let (mut shorter, mut reversed) = (key.clone(), Vec::<Value>::new());
    while let Some((address, part, context)) = shorter.filter(|_| reversed.len() <= MAX_NEW_ITEMS) {
        if let Some(&earlier) = eval.folds.get(&(address, part, Rc::clone(&context))) {
            // Whether it read an unset prop has not been kept.
            eval.scope.graph.read_unsettled = true;
            return Resumption { key, earlier: Some(earlier), rest: Items::Long(reversed.into_iter().rev().collect()) };
        }
        shorter = eval.store.lists.split_last(part).map(|(beginning, last)| {
            reversed.push(last);
            (address, beginning, context)
        });
    }
    Resumption { key, earlier: None, rest: eval.store.items(list) }
}

/// Gives what the rounds read from outside their loop, unless some of it exists only while this rule is evaluated.
fn context(eval: &mut Evaluator, comprehension: &Comprehension, frame: usize) -> Option<Rc<[Value]>> {
    let (outer_locals, mut values) = (eval.locals.len() - frame, Vec::<Value>::new());
    for operand in &comprehension.operands[1..] {
        operand.walk(&mut |part| {
            let outer = part.path().filter(|path| !matches!(path.base, Base::Local(index) if index >= outer_locals));
            values.extend(outer.map(|path| eval.read(path, frame)));
        });
    }
    values.iter().all(|value| !matches!(value, Value::Group(_) | Value::Structure(_))).then(|| values.into())
}
