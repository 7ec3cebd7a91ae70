//! Evaluates expressions.

use vgram_analysis::grammar::{BinaryOp, Expr, ExprKind, FunctionId, RegexId};

use super::{Evaluator, Value};

impl Evaluator<'_> {
    /// The value of an expression of the rule at hand.
    #[inline]
    pub fn value(&mut self, expr: &Expr) -> Value {
        self.value_in(expr, self.locals.len())
    }

    /// `frame` is where the current call's locals begin.
    pub fn value_in(&mut self, expr: &Expr, frame: usize) -> Value {
        match &expr.kind {
            ExprKind::Number(number) => Value::number(*number),
            ExprKind::Text(text) => Value::Text(self.literals[text.index()]),
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::TreeCount => Value::number(self.tree_count),
            ExprKind::Path(path) => self.read(path, frame),
            ExprKind::Has(path) => Value::Bool(self.read(path, frame) != Value::Unset),
            ExprKind::Unary(operator, operand) => Self::unary(*operator, self.value_in(operand, frame)),
            ExprKind::Binary(BinaryOp::And, operands) => {
                Value::Bool(self.is_true(&operands[0], frame) && self.is_true(&operands[1], frame))
            }
            ExprKind::Binary(BinaryOp::Or, operands) => {
                Value::Bool(self.is_true(&operands[0], frame) || self.is_true(&operands[1], frame))
            }
            ExprKind::Binary(operator, operands) => {
                let (left, right) = (self.value_in(&operands[0], frame), self.value_in(&operands[1], frame));
                self.binary(*operator, left, right)
            }
            ExprKind::Conditional(operands) => {
                let branch = if self.is_true(&operands[0], frame) { 1 } else { 2 };
                self.value_in(&operands[branch], frame)
            }
            ExprKind::Matches(text, regex) => {
                let text = self.value_in(text, frame);
                self.matches(text, *regex)
            }
            ExprKind::AnyOutside(operands) => {
                let group = self.value_in(&operands[0], frame);
                self.find_outside(group, &operands[1], frame).map_or(Value::Unset, |found| Value::Bool(found.is_some()))
            }
            ExprKind::Builtin(builtin, arguments) => {
                self.with_arguments(arguments, frame, |this, inner| this.builtin(*builtin, inner))
            }
            ExprKind::Function(function, arguments) => {
                self.with_arguments(arguments, frame, |this, inner| this.call(*function, inner))
            }
            ExprKind::Relation(link, arguments) => self.with_arguments(arguments, frame, |this, inner| {
                if link.inverted {
                    this.locals.swap(inner, inner + 1);
                }
                this.call_relation(link.relation, inner)
            }),
            ExprKind::Unknown => Value::Unset,
        }
    }

    #[inline]
    pub fn is_true(&mut self, condition: &Expr, frame: usize) -> bool {
        matches!(self.value_in(condition, frame), Value::Bool(true))
    }

    /// Runs `body` in a new frame that holds these values.
    #[inline]
    pub fn with_locals<T>(&mut self, values: &[Value], body: impl FnOnce(&mut Self, usize) -> T) -> T {
        let frame = self.locals.len();
        self.locals.extend_from_slice(values);
        let result = body(self, frame);
        self.locals.truncate(frame);
        result
    }

    #[inline]
    fn with_arguments(
        &mut self,
        arguments: &[Expr],
        frame: usize,
        body: impl FnOnce(&mut Self, usize) -> Value,
    ) -> Value {
        // An `any_outside` in an argument puts its variable right after the caller's locals, so no
        // argument may be pushed until all are known.
        let mut values: smallvec::SmallVec<[Value; 4]> = smallvec::SmallVec::new();
        for argument in arguments {
            values.push(self.value_in(argument, frame));
        }
        self.with_locals(&values, body)
    }

    /// Calls a function on the locals from `frame` on.
    pub fn call(&mut self, function: FunctionId, frame: usize) -> Value {
        let body = &self.grammar.functions[function].body;
        let key = match self.locals[frame..] {
            [] => Some((function, None)),
            [Value::Object(object)] if self.plan.is_worth_remembering(function) => Some((function, Some(object))),
            _ => None,
        };
        if let Some(&known) = key.and_then(|key| self.results.get(&key)) {
            return known;
        }
        // Functions that call others twice take time exponential in their depth.
        if self.meter.tick().is_err() {
            return Value::Unset;
        }
        let result = self.value_in(body, frame);
        if let Some(key) = key {
            self.meter.hold(1);
            self.results.insert(key, result);
        }
        result
    }

    fn matches(&mut self, text: Value, regex: RegexId) -> Value {
        let Value::Text(text) = self.settle(text) else { return Value::Unset };
        let test = || self.grammar.regexes[regex].is_match(self.texts.settled(text));
        Value::Bool(*self.matches.entry((regex, text)).or_insert_with(test))
    }
}
