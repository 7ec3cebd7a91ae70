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
            match ArgumentsRead::of(conjunct) {
                ArgumentsRead::OnlyFirst => equalities.filters[0].push(conjunct),
                ArgumentsRead::OnlySecond => equalities.filters[1].push(conjunct),
                ArgumentsRead::BothOrNeither => {}
            }
            let ExprKind::Binary(BinaryOp::Equal, operands) = &conjunct.kind else { continue };
            let left: &Expr = &operands[0];
            let right: &Expr = &operands[1];
            match (ArgumentsRead::of(left), ArgumentsRead::of(right)) {
                (ArgumentsRead::OnlyFirst, ArgumentsRead::OnlySecond) => equalities.add_sides(left, right),
                (ArgumentsRead::OnlySecond, ArgumentsRead::OnlyFirst) => equalities.add_sides(right, left),
                _ => {}
            }
        }
        equalities.are_whole =
            equalities.sides[0].len() + equalities.filters.iter().flatten().count() == condition.conjuncts().len();
        equalities
    }

    fn add_sides(&mut self, of_first_argument: &'g Expr, of_second_argument: &'g Expr) {
        self.sides[0].push(of_first_argument);
        self.sides[1].push(of_second_argument);
    }
}

/// Which of a relation's two arguments an expression reads.
enum ArgumentsRead {
    OnlyFirst,
    OnlySecond,
    BothOrNeither,
}

impl ArgumentsRead {
    fn of(expr: &Expr) -> ArgumentsRead {
        let reads = |argument: usize| {
            expr.any(&mut |subexpression| subexpression.path().is_some_and(|path| path.base == Base::Local(argument)))
        };
        match (reads(0), reads(1)) {
            (true, false) => ArgumentsRead::OnlyFirst,
            (false, true) => ArgumentsRead::OnlySecond,
            _ => ArgumentsRead::BothOrNeither,
        }
    }
}
