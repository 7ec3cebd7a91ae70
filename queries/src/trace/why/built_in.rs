//! Spells the conditions of `right`, `down` and `newline`, which have no text to quote.

use vgram_analysis::ir::{Base, BinaryOp, Expr, ExprKind, Field};

pub(super) fn spell(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Path(path) => {
            let parameter: &str = if path.base == Base::Local(0) { "a" } else { "b" };
            let fields = path.names.iter().filter_map(|name| name.field()).map(Field::name);
            [parameter].into_iter().chain(fields).collect::<Vec<&str>>().join(".")
        }
        ExprKind::Binary(operator, operands) => {
            let sign: &str = match operator {
                BinaryOp::Less => "<",
                BinaryOp::Greater => ">",
                BinaryOp::GreaterOrEqual => ">=",
                BinaryOp::Equal => "==",
                _ => "&&",
            };
            format!("{} {sign} {}", spell(&operands[0]), spell(&operands[1]))
        }
        ExprKind::Builtin(_, arguments) if let [list] = &arguments[..] => format!("len({})", spell(list)),
        ExprKind::Query(_, _, origin) => format!("targets(right, {})", spell(origin)),
        ExprKind::Number(number) => number.to_string(),
        _ => "…".to_owned(),
    }
}
