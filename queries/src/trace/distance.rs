//! Measures how far a condition is from holding, so that the nearest miss can be told from the others.
//!
//! This is the branch distance of search-based testing, after Korel, "Automated Software Test Data Generation": the
//! distances of the operands of `&&` add up, `||` has the least of its own, and a comparison has the gap between its sides.

use vgram_analysis::ir::{BinaryOp, Expr, ExprKind, RelationKind};

use crate::eval::Evaluator;
use crate::form::{Body, Lowering};
use crate::values::Value;

/// Conditions that call others twice have exponentially many parts, so only this many are taken apart.
const MAX_PARTS: usize = 200;

#[derive(Clone, Copy, Default)]
pub(super) struct Distance {
    /// The number of comparisons and other tests that fail.
    failed: usize,
    /// The sum of the gaps in those that compare numbers.
    gap: f64,
    passed: usize,
}

impl Distance {
    pub fn holds(self) -> bool {
        self.failed == 0
    }

    pub fn fails_once(self) -> bool {
        self.failed == 1
    }

    /// Fewer failed tests are nearer, then more that pass, and then a smaller gap.
    pub fn is_less_than(self, other: Distance) -> bool {
        self.failed.cmp(&other.failed).then(other.passed.cmp(&self.passed)).then(self.gap.total_cmp(&other.gap)).is_lt()
    }
}

/// A condition that has been taken apart and planned, so that it can be measured many times.
pub(super) enum Yardstick {
    All(Vec<Yardstick>),
    Any(Vec<Yardstick>),
    Comparison {
        whole: Body,
        sides: [Body; 2],
    },
    /// A condition on other locals: a definition's arguments, or the same locals and one more.
    Inner {
        keeps_locals: bool,
        values: Vec<Body>,
        condition: Box<Yardstick>,
    },
    Test(Body),
}

impl Evaluator<'_> {
    pub(super) fn yardstick(&mut self, condition: &Expr, local_count: usize) -> Yardstick {
        let mut parts_left: usize = MAX_PARTS;
        self.take_apart(condition, local_count, &mut parts_left)
    }

    pub(super) fn measure(&mut self, yardstick: &Yardstick, locals: &[Value]) -> Distance {
        match yardstick {
            Yardstick::All(parts) => parts.iter().fold(Distance::default(), |sum, part| {
                let Distance { failed, gap, passed } = self.measure(part, locals);
                Distance { failed: sum.failed + failed, gap: sum.gap + gap, passed: sum.passed + passed }
            }),
            Yardstick::Any(parts) => {
                let distances = parts.iter().map(|part| self.measure(part, locals));
                distances.reduce(|least, next| if next.is_less_than(least) { next } else { least }).unwrap_or_default()
            }
            Yardstick::Inner { keeps_locals, values, condition } => {
                let mut inner: Vec<Value> = if *keeps_locals { locals.to_vec() } else { Vec::new() };
                inner.extend(values.iter().map(|value| self.run(value, locals)));
                self.measure(condition, &inner)
            }
            Yardstick::Test(whole) | Yardstick::Comparison { whole, .. } if self.run(whole, locals) == Value::TRUE => {
                Distance { passed: 1, ..Distance::default() }
            }
            Yardstick::Test(_) => Distance { failed: 1, ..Distance::default() },
            Yardstick::Comparison { sides, .. } => {
                let gap: f64 = match sides.each_ref().map(|side| self.run(side, locals)) {
                    [left, right] if !left.is_set() || !right.is_set() => f64::INFINITY,
                    [left, right] => {
                        left.as_number().zip(right.as_number()).map_or(0.0, |(one, other)| (one - other).abs())
                    }
                };
                Distance { failed: 1, gap, passed: 0 }
            }
        }
    }

    fn take_apart(&mut self, expr: &Expr, local_count: usize, parts_left: &mut usize) -> Yardstick {
        let grammar = self.store.grammar;
        *parts_left = parts_left.saturating_sub(1);
        let mut inner = |this: &mut Self, values: Vec<&Expr>, condition: &Expr, keeps_locals: bool| {
            let inner_count: usize = values.len() + if keeps_locals { local_count } else { 0 };
            let values: Vec<Body> = values.iter().map(|value| this.plan(value, local_count, Lowering::body)).collect();
            let condition: Yardstick = match *parts_left {
                0 => Yardstick::Test(this.plan(condition, inner_count, Lowering::body)),
                _ => this.take_apart(condition, inner_count, parts_left),
            };
            Yardstick::Inner { keeps_locals, values, condition: Box::new(condition) }
        };
        match &expr.kind {
            ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), operands) => {
                let parts: Vec<Yardstick> =
                    operands.iter().map(|it| self.take_apart(it, local_count, parts_left)).collect();
                if *operator == BinaryOp::And { Yardstick::All(parts) } else { Yardstick::Any(parts) }
            }
            ExprKind::Binary(_, sides) => Yardstick::Comparison {
                whole: self.plan(expr, local_count, Lowering::body),
                sides: sides.each_ref().map(|side| self.plan(side, local_count, Lowering::body)),
            },
            ExprKind::Let(operands) => inner(self, vec![&operands[0]], &operands[1], true),
            ExprKind::Function(function, arguments) if grammar.functions[*function].recursion.is_none() => {
                inner(self, arguments.iter().collect(), &grammar.functions[*function].body, false)
            }
            ExprKind::Is(object, terminal) if let Some(condition) = grammar.selections.terminals.get(terminal) => {
                inner(self, vec![object], condition, false)
            }
            ExprKind::Relation(link, arguments)
                if let RelationKind::Computed { condition, nearest: None, .. } =
                    &grammar.relations[link.relation].kind
                    && !link.inverted =>
            {
                inner(self, arguments.iter().collect(), condition, false)
            }
            _ => Yardstick::Test(self.plan(expr, local_count, Lowering::body)),
        }
    }
}
