//! The comparisons by `==` in a relation, which a hash join can answer.

use vgram_analysis::ir::{Base, BinaryOp, Expr, ExprKind, RelationKind};

/// The top-level `==` operands of a relation in which each side reads one argument alone.
#[derive(Default)]
pub(crate) struct Equalities<'g> {
    /// The sides that read the first argument, and their counterparts.
    pub sides: [Vec<&'g Expr>; 2],
    /// For each argument, the other operands that read it alone.
    pub filters: [Vec<&'g Expr>; 2],
    /// Whether the relation's condition has no other operand.
    pub are_whole: bool,
}

impl<'g> Equalities<'g> {
    pub fn of(kind: &'g RelationKind) -> Equalities<'g> {
        let mut equalities = Equalities::default();
        let RelationKind::Computed { arity: 2, condition, .. } = kind else { return equalities };
        for conjunct in condition.conjuncts() {
            if let [true, false] | [false, true] = arguments_read(conjunct) {
                equalities.filters[usize::from(arguments_read(conjunct)[1])].push(conjunct);
            }
            let ExprKind::Binary(BinaryOp::Equal, operands) = &conjunct.kind else { continue };
            let [first, second] = match (arguments_read(&operands[0]), arguments_read(&operands[1])) {
                ([true, false], [false, true]) => [&operands[0], &operands[1]],
                ([false, true], [true, false]) => [&operands[1], &operands[0]],
                _ => continue,
            };
            equalities.sides[0].push(first);
            equalities.sides[1].push(second);
        }
        equalities.are_whole =
            equalities.sides[0].len() + equalities.filters.iter().flatten().count() == condition.conjuncts().len();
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
