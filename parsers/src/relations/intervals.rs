//! Evaluates an expression for many objects or groups at once, by interval arithmetic.
//!
//! This turns any geometric condition into a window on the R-tree, whatever its form. Rounding is
//! monotonic, so the same operations on an interval's ends bound the results exactly.

use smallvec::SmallVec;
use vgram_analysis::ir::{Base, BinaryOp, Builtin, Expr, ExprKind, Field, Path, RelationKind, UnaryOp};

use crate::eval::{Evaluator, Queries};
use crate::values::{Bits, Extent, Value, operators};

#[derive(Clone, Copy)]
pub(super) enum Approximate {
    Exact(Value),
    /// Some number from the first to the second.
    Between(f64, f64),
    /// Some object or group, each edge of whose box lies between that of the first and that of the second.
    Boxed([Extent; 2]),
    Unknown,
}

use Approximate::{Between, Boxed, Exact, Unknown};

impl Approximate {
    pub fn may_be_true(self) -> bool {
        matches!(self, Exact(Value::TRUE) | Unknown)
    }

    pub fn least(self) -> f64 {
        self.interval().map_or(f64::NEG_INFINITY, |(least, _)| least)
    }

    fn is_true(self) -> bool {
        matches!(self, Exact(Value::TRUE))
    }

    fn interval(self) -> Option<(f64, f64)> {
        match self {
            Exact(Value::Number(Bits(number))) if number.is_finite() => Some((number, number)),
            Between(least, greatest) => Some((least, greatest)),
            _ => None,
        }
    }

    fn spanning<const N: usize>(ends: [f64; N]) -> Approximate {
        if !ends.iter().all(|end| end.is_finite()) {
            return Unknown;
        }
        Between(ends.into_iter().fold(f64::INFINITY, f64::min), ends.into_iter().fold(f64::NEG_INFINITY, f64::max))
    }

    fn decided(always: bool, never: bool) -> Approximate {
        if always || never { Exact(Value::Bool(always)) } else { Unknown }
    }
}

pub(super) struct Approximator<'s, 'a, Q> {
    pub eval: &'s mut Evaluator<'a>,
    pub queries: &'s mut Q,
}

impl<Q: Queries> Approximator<'_, '_, Q> {
    pub(super) fn approximate(&mut self, expr: &Expr, locals: &[Approximate]) -> Approximate {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Bool(_) => Exact(self.eval.value(expr, self.queries)),
            ExprKind::Path(path) => self.approximate_path(path, locals),
            ExprKind::Unary(operator, operand) => match (operator, self.approximate(operand, locals)) {
                (_, Exact(value)) => Exact(operators::unary(*operator, value)),
                (UnaryOp::Negate, Between(least, greatest)) => Between(-greatest, -least),
                _ => Unknown,
            },
            ExprKind::Binary(operator, operands) => match (operator, self.approximate(&operands[0], locals)) {
                (BinaryOp::And, left) if !left.may_be_true() => Exact(Value::Bool(false)),
                (_, left) => {
                    let right = self.approximate(&operands[1], locals);
                    self.approximate_binary(*operator, left, right)
                }
            },
            ExprKind::Conditional(operands) => match self.approximate(&operands[0], locals) {
                Unknown => {
                    let branches = [1, 2].map(|branch| self.approximate(&operands[branch], locals));
                    match (branches, branches.map(Approximate::interval)) {
                        ([Exact(one), Exact(other)], _) if one == other => Exact(one),
                        (_, [Some((a, b)), Some((c, d))]) => Approximate::spanning([a, b, c, d]),
                        _ => Unknown,
                    }
                }
                condition => self.approximate(&operands[if condition.is_true() { 1 } else { 2 }], locals),
            },
            ExprKind::Is(..)
            | ExprKind::Query(..)
            | ExprKind::Member(..)
            | ExprKind::Invariant(..)
            | ExprKind::Comprehension(_)
            | ExprKind::List(_) => self.if_exact(expr, locals),
            ExprKind::Builtin(_, arguments) | ExprKind::Function(_, arguments) | ExprKind::Relation(_, arguments) => {
                let mut arguments: SmallVec<[Approximate; 4]> =
                    arguments.iter().map(|argument| self.approximate(argument, locals)).collect();
                self.approximate_call(&expr.kind, &mut arguments)
            }
            _ => Unknown,
        }
    }

    /// Evaluates an expression that has no bounds, if all the locals that it reads are known.
    fn if_exact(&mut self, expr: &Expr, locals: &[Approximate]) -> Approximate {
        let exact = |local: &Approximate| if let Exact(value) = local { Some(*value) } else { None };
        let is_open = |path: &Path| matches!(path.base, Base::Local(index) if locals.get(index).is_some_and(|local| exact(local).is_none()));
        if expr.any(&mut |part| part.path().is_some_and(is_open)) {
            return Unknown;
        }
        let values: SmallVec<[Value; 4]> = locals.iter().map(|local| exact(local).unwrap_or_default()).collect();
        Exact(self.eval.with_locals(&values, |eval, frame| eval.value_in(expr, frame, self.queries)))
    }

    fn approximate_path(&mut self, path: &Path, locals: &[Approximate]) -> Approximate {
        let base = match path.base {
            Base::Local(index) => locals[index],
            _ => return Exact(self.eval.read(path, 0)),
        };
        match (base, &path.names[..]) {
            (Exact(value), names) => Exact(self.eval.follow(value, names)),
            (_, []) => base,
            // A width or a centre is rounded on its way from the edges, hence the slack.
            (Boxed([low, high]), [name]) => match name.field() {
                Some(Field::X | Field::Left) => Between(low.left, high.left),
                Some(Field::Y | Field::Top) => Between(low.top, high.top),
                Some(Field::Right) => Between(low.right, high.right),
                Some(Field::Bottom) => Between(low.bottom, high.bottom),
                Some(Field::Cx) => {
                    slack((low.left + low.right) / 2.0, (high.left + high.right) / 2.0, low.left, high.right)
                }
                Some(Field::Cy) => {
                    slack((low.top + low.bottom) / 2.0, (high.top + high.bottom) / 2.0, low.top, high.bottom)
                }
                Some(Field::W) => slack((low.right - high.left).max(0.0), high.right - low.left, low.left, high.right),
                Some(Field::H) => slack((low.bottom - high.top).max(0.0), high.bottom - low.top, low.top, high.bottom),
                _ => Unknown,
            },
            _ => Unknown,
        }
    }

    fn approximate_binary(&mut self, operator: BinaryOp, left: Approximate, right: Approximate) -> Approximate {
        let ((a, b), (c, d)) = match (operator, left, right) {
            (BinaryOp::And, ..) => {
                return Approximate::decided(left.is_true() && right.is_true(), !right.may_be_true());
            }
            (BinaryOp::Or, ..) => {
                return Approximate::decided(
                    left.is_true() || right.is_true(),
                    !left.may_be_true() && !right.may_be_true(),
                );
            }
            (_, Exact(Value::Unset), _) | (_, _, Exact(Value::Unset)) => return Exact(Value::Unset),
            (_, Exact(one), Exact(other)) => return Exact(self.eval.binary(operator, one, other)),
            _ => match left.interval().zip(right.interval()) {
                Some(intervals) => intervals,
                None => return Unknown,
            },
        };
        match operator {
            BinaryOp::Add => Approximate::spanning([a + c, b + d]),
            BinaryOp::Subtract => Approximate::spanning([a - d, b - c]),
            BinaryOp::Multiply => Approximate::spanning([a * c, a * d, b * c, b * d]),
            BinaryOp::Divide if c > 0.0 || d < 0.0 => Approximate::spanning([a / c, a / d, b / c, b / d]),
            BinaryOp::Less => Approximate::decided(b < c, a >= d),
            BinaryOp::LessOrEqual => Approximate::decided(b <= c, a > d),
            BinaryOp::Greater => Approximate::decided(a > d, b <= c),
            BinaryOp::GreaterOrEqual => Approximate::decided(a >= d, b < c),
            BinaryOp::Equal => Approximate::decided(false, b < c || d < a),
            BinaryOp::NotEqual => Approximate::decided(b < c || d < a, false),
            BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::And | BinaryOp::Or => Unknown,
        }
    }

    fn approximate_call(&mut self, call: &ExprKind, arguments: &mut [Approximate]) -> Approximate {
        if self.eval.store.meter.tick().is_err() {
            return Unknown;
        }
        let exact: Option<SmallVec<[Value; 4]>> =
            arguments.iter().map(|argument| if let Exact(value) = argument { Some(*value) } else { None }).collect();
        match (call, exact) {
            (ExprKind::Builtin(builtin, _), Some(mut values)) => Exact(self.eval.apply(*builtin, &mut values)),
            (ExprKind::Builtin(builtin, _), None) => approximate_builtin(*builtin, arguments).unwrap_or(Unknown),
            (ExprKind::Function(function, _), Some(values)) => Exact(self.eval.call(*function, &values, self.queries)),
            (ExprKind::Function(function, _), None) => {
                self.approximate(&self.eval.store.grammar.functions[*function].body, arguments)
            }
            (ExprKind::Relation(link, _), _) => {
                let RelationKind::Computed { condition, nearest, .. } =
                    &self.eval.store.grammar.relations[link.relation].kind
                else {
                    return Unknown;
                };
                if arguments.iter().any(|argument| matches!(argument, Unknown | Exact(Value::Unset))) {
                    return Unknown;
                }
                if link.inverted {
                    arguments.swap(0, 1);
                }
                let holds = self.approximate(condition, arguments);
                Approximate::decided(holds.is_true() && nearest.is_none(), !holds.may_be_true())
            }
            _ => Unknown,
        }
    }
}

/// Widens an interval by more than the rounding of a few operations on coordinates from `start` to `end`.
fn slack(least: f64, greatest: f64, start: f64, end: f64) -> Approximate {
    let error = 8.0 * f64::EPSILON * start.abs().max(end.abs());
    Between(least - error, greatest + error)
}

fn approximate_builtin(builtin: Builtin, arguments: &[Approximate]) -> Option<Approximate> {
    let (least, greatest) = arguments.first()?.interval()?;
    let fold = |pick: fn(f64, f64) -> f64| {
        let ends = arguments
            .iter()
            .try_fold((least, greatest), |(a, b), next| next.interval().map(|(c, d)| (pick(a, c), pick(b, d))));
        ends.map(|(least, greatest)| Between(least, greatest))
    };
    match builtin {
        Builtin::Abs => Some(Between(least.max(-greatest).max(0.0), greatest.max(-least))),
        Builtin::Sqrt => Some(Approximate::spanning([least.sqrt(), greatest.sqrt()])),
        Builtin::Min if arguments.len() > 1 => fold(f64::min),
        Builtin::Max if arguments.len() > 1 => fold(f64::max),
        Builtin::Floor => Some(Between(least.floor(), greatest.floor())),
        Builtin::Round => Some(Between(least.round(), greatest.round())),
        _ => None,
    }
}
