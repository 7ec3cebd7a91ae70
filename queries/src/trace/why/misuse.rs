//! Says why an operator or a built-in function has no value for operands that are all set.

use vgram_analysis::ir::{Builtin, Expr, ExprKind};

use crate::values::{Store, Value, View, spelling};

pub(super) fn describe(store: &mut Store, operation: &Expr, operands: &[Value]) -> Option<String> {
    match (&operation.kind, operands) {
        (ExprKind::Binary(..), &[left, right]) if type_name(left) != type_name(right) => {
            let can_be_read = |text: Value, number: Value| text.as_text().is_some() && number.as_number().is_some();
            let advice: &str = if can_be_read(left, right) || can_be_read(right, left) {
                "; `num` and `str` turn one into the other"
            } else {
                ""
            };
            Some(format!("{} does not go with {}{advice}", type_name(left), type_name(right)))
        }
        (ExprKind::Builtin(Builtin::Index, _), &[list, index]) if index.as_number().is_some() => {
            let length: usize = store.lists.len(list.as_list()?);
            Some(format!("the list has {length} item{}, counted from 0", if length == 1 { "" } else { "s" }))
        }
        (ExprKind::Builtin(Builtin::Sum | Builtin::Min | Builtin::Max, _), &[list]) => {
            let stray: Value =
                store.copy_of_items(list.as_list()?).into_iter().find(|item| item.as_number().is_none())?;
            Some(format!("its item {} is no number", spelling::describe(store, stray)))
        }
        _ => None,
    }
}

fn type_name(value: Value) -> &'static str {
    match value.view() {
        View::Number(_) | View::Term(_) => "a number",
        View::Text(_) => "a string",
        View::Bool(_) => "a truth",
        View::Object(_) => "an object",
        View::Edge(_) => "an edge",
        View::List(_) => "a list",
        _ => "a record",
    }
}
