//! Evaluates expressions, and solves equations.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::ir::{
    AttributeId, Base, BinaryOp, Builtin, Collection, Equation, Expr, ExprKind, FunctionId, Link, Path, Query,
    RelationId, RelationKind, UnaryOp,
};
use vgram_pictures::ObjectId;

use super::comprehension::{self, Loop};
use super::results::Results;
use super::scope::Scope;
use super::unify::{Clash, Unifier};
use super::{plain, resumption};
use crate::cover::Cover;
use crate::plan::Plan;
use crate::values::{Bits, ByObject, ListId, RecordId, Store, Value, functions, operators};

/// The questions that only a search of the whole picture can answer.
pub(crate) trait Queries {
    /// Tells whether an edge relation or a `nearest` relation holds between two objects.
    fn are_related(&mut self, eval: &mut Evaluator, relation: RelationId, from: ObjectId, to: ObjectId) -> bool;

    /// Finds an object outside `cover` that meets the condition as the next local of `frame`.
    fn find_outside(&mut self, eval: &mut Evaluator, cover: Cover, condition: &Expr, frame: usize) -> Option<ObjectId>;

    /// Tells whether there is such an object, which may be quicker than finding the first.
    fn has_outside(&mut self, eval: &mut Evaluator, cover: Cover, condition: &Expr, frame: usize) -> bool;

    /// Gives the list that answers a question about an object or, for [`Query::Reachable`], about a list of them.
    fn ask(&mut self, eval: &mut Evaluator, query: Query, link: Link, origin: Value) -> Value;

    /// Tells whether one object reaches another, if that is known without listing all that it reaches.
    fn reaches(&mut self, eval: &mut Evaluator, link: Link, from: ObjectId, to: ObjectId) -> Option<bool>;

    /// Gives the record of an object's place in the program that `link` draws between these starts and ends.
    fn structure(&mut self, eval: &mut Evaluator, link: Link, limits: [ListId; 2], object: ObjectId) -> Value;

    fn everything(&mut self, eval: &mut Evaluator, collection: Collection) -> Value;
}

/// A `frame` in these methods is the index at which the locals of the current call begin.
pub(crate) struct Evaluator<'a> {
    pub store: Store<'a>,
    pub scope: Scope<'a>,
    /// The arguments of the calls in progress, and the variables of the searches in progress.
    pub locals: Vec<Value>,
    /// The value of `trees` in a sample's checks.
    pub tree_count: f64,
    /// The value of `findings` there.
    pub findings: Value,
    /// The loops that are running, the innermost last.
    pub(super) loops: Vec<Loop>,
    /// The results of `all`, `any` and `sum` on long lists.
    pub(super) folds: FxHashMap<resumption::Key, Value>,
    /// The values of the expressions that read nothing but the picture, by their addresses.
    pub(super) invariants: FxHashMap<*const Expr, Value>,
    /// Whether each object that has been tested meets the condition of a terminal.
    pub(super) matches: ByObject<Option<bool>>,
    plan: &'a Plan<'a>,
    results: Results,
}

impl<'a> Evaluator<'a> {
    pub fn new(plan: &'a Plan<'a>, store: Store<'a>) -> Evaluator<'a> {
        let (scope, locals, results, findings, loops, folds, invariants, matches) = Default::default();
        Evaluator { store, scope, locals, tree_count: 0.0, findings, loops, folds, invariants, matches, plan, results }
    }

    /// Drops the remembered results of functions, which an object that is added to the picture can change.
    pub fn forget_results(&mut self) {
        (self.results, self.matches) = Default::default();
        self.folds.clear();
        self.invariants.clear();
    }

    /// Evaluates an expression of the rule in scope.
    #[inline]
    pub fn value(&mut self, expr: &Expr, queries: &mut impl Queries) -> Value {
        self.value_in(expr, self.locals.len(), queries)
    }

    /// Most expressions are leaves or operators, so those are kept clear of the large frame that the others need.
    #[inline(always)]
    pub fn value_in(&mut self, expr: &Expr, frame: usize, queries: &mut impl Queries) -> Value {
        match &expr.kind {
            ExprKind::Number(number) => Value::number(*number),
            ExprKind::Tuned(number, _) if self.store.tape.is_none() => Value::number(*number),
            ExprKind::Path(path) => self.read(path, frame),
            ExprKind::Binary(operator, operands) => self.operation(*operator, operands, frame, queries),
            _ => self.compound_value(expr, frame, queries),
        }
    }

    #[inline(never)]
    fn operation(
        &mut self,
        operator: BinaryOp,
        [left, right]: &[Expr; 2],
        frame: usize,
        queries: &mut impl Queries,
    ) -> Value {
        let left = self.value_in(left, frame, queries);
        let is_true = matches!(left, Value::Bool(true));
        match (operator, left, &right.kind) {
            (BinaryOp::And, ..) if !is_true => return Value::Bool(false),
            (BinaryOp::Or, ..) if is_true => return left,
            (BinaryOp::Add, Value::List(list), ExprKind::List(items)) => {
                return self.append(list, items, frame, queries);
            }
            _ => {}
        }
        match (operator, left, self.value_in(right, frame, queries)) {
            (BinaryOp::And | BinaryOp::Or, _, right) => Value::Bool(matches!(right, Value::Bool(true))),
            (_, Value::Number(Bits(a)), Value::Number(Bits(b))) => operators::on_numbers(operator, a, b),
            (_, _, right) => self.binary(operator, left, right),
        }
    }

    #[inline(never)]
    fn compound_value(&mut self, expr: &Expr, frame: usize, queries: &mut impl Queries) -> Value {
        match &expr.kind {
            ExprKind::Text(text) => self.store.literal(*text),
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::Tuned(number, index) => self.store.tuned(*number, *index),
            ExprKind::TreeCount => Value::number(self.tree_count),
            ExprKind::Has(path) => Value::Bool(self.read(path, frame) != Value::Unset),
            ExprKind::Unary(operator, operand) => match (operator, self.value_in(operand, frame, queries)) {
                (UnaryOp::Negate, term @ Value::Term(_)) => {
                    self.store.traced_operator(BinaryOp::Subtract, [Value::number(0.0), term])
                }
                (_, value) => operators::unary(*operator, value),
            },
            ExprKind::Conditional(operands) => {
                let branch = if self.is_true(&operands[0], frame, queries) { 1 } else { 2 };
                self.value_in(&operands[branch], frame, queries)
            }
            ExprKind::Matches(text, regex) => {
                let text = self.value_in(text, frame, queries);
                self.store.matches(text, *regex)
            }
            ExprKind::Substitute(operands, regex) => {
                let operands = [0, 1].map(|index| self.value_in(&operands[index], frame, queries));
                functions::substitute(&mut self.store, operands, *regex).unwrap_or_default()
            }
            ExprKind::AnyOutside(operands) => {
                let group = self.value_in(&operands[0], frame, queries);
                let footprint = self.scope.graph.footprint(&mut self.store, group);
                footprint.map_or(Value::Unset, |(cover, _)| {
                    Value::Bool(queries.has_outside(self, cover, &operands[1], frame))
                })
            }
            ExprKind::Builtin(builtin, arguments) => match &arguments[..] {
                [Expr { kind: ExprKind::Comprehension(rounds), .. }] if functions::is_fold(*builtin) => {
                    comprehension::fold(self, *builtin, rounds, frame, queries)
                }
                [Expr { kind: ExprKind::Query(Query::Reachable, link, origin), .. }, item]
                    if *builtin == Builtin::Contains =>
                {
                    self.reaches(*link, [origin, item], frame, queries)
                }
                [one, other] => {
                    let mut values = [self.value_in(one, frame, queries), self.value_in(other, frame, queries)];
                    self.apply(*builtin, &mut values)
                }
                _ => {
                    let mut values = self.arguments(arguments, frame, queries);
                    self.apply(*builtin, &mut values)
                }
            },
            ExprKind::Function(function, arguments) => match &arguments[..] {
                [] => self.call(*function, &[], queries),
                [only] => {
                    let values = [self.value_in(only, frame, queries)];
                    self.call(*function, &values, queries)
                }
                [one, other] => match [self.value_in(one, frame, queries), self.value_in(other, frame, queries)] {
                    [Value::Record(a), Value::Record(b)] => self.call_on_records(*function, [a, b], queries),
                    values => self.call(*function, &values, queries),
                },
                _ => {
                    let values = self.arguments(arguments, frame, queries);
                    self.call(*function, &values, queries)
                }
            },
            ExprKind::Relation(link, arguments) => {
                let mut values = self.arguments(arguments, frame, queries);
                if link.inverted {
                    values.swap(0, 1);
                }
                self.relate(link.relation, &values, queries)
            }
            _ => self.collection_value(expr, frame, queries),
        }
    }

    /// Applies a built-in function.
    pub fn apply(&mut self, builtin: Builtin, arguments: &mut [Value]) -> Value {
        let (graph, store) = (&mut self.scope.graph, &mut self.store);
        match (builtin, &mut *arguments) {
            (Builtin::Min | Builtin::Max, &mut [Value::Number(Bits(a)), Value::Number(Bits(b))])
                if a != b && !(a - b).is_nan() =>
            {
                return Value::number(if (a < b) == (builtin == Builtin::Min) { a } else { b });
            }
            (
                Builtin::Members | Builtin::Contains | Builtin::Earliest,
                [group @ (Value::Group(_) | Value::Structure(_)), ..],
            ) => *group = graph.intern_footprint(store, *group),
            (Builtin::Footprint, groups) => {
                groups.iter_mut().for_each(|group| *group = graph.intern_footprint(store, *group))
            }
            (Builtin::Contains, [_, value]) | (Builtin::Index, [value, _]) => *value = plain::of(graph, store, *value),
            _ => {}
        }
        functions::apply(store, builtin, arguments)
    }

    #[inline]
    pub fn is_true(&mut self, condition: &Expr, frame: usize, queries: &mut impl Queries) -> bool {
        matches!(self.value_in(condition, frame, queries), Value::Bool(true))
    }

    /// Evaluates the arguments of a call. They are not pushed one by one, since an `any_outside` in a later argument
    /// puts its variable right after the caller's locals.
    #[inline]
    pub fn arguments(&mut self, arguments: &[Expr], frame: usize, queries: &mut impl Queries) -> SmallVec<[Value; 4]> {
        let mut values = SmallVec::new();
        for argument in arguments {
            values.push(self.value_in(argument, frame, queries));
        }
        values
    }

    #[inline(never)]
    pub fn read(&mut self, path: &Path, frame: usize) -> Value {
        match (self.base(path.base, frame), &path.names[..]) {
            (base @ (Value::Object(_) | Value::Number(_) | Value::Group(_)), []) => base,
            (base, names) => self.follow(base, names),
        }
    }

    #[inline]
    pub fn follow(&mut self, value: Value, names: &[AttributeId]) -> Value {
        self.scope.graph.follow(&mut self.store, value, names)
    }

    /// Applies any binary operator but `&&` and `||` to values that are not both numbers.
    #[inline(never)]
    fn binary(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        match (operator, left, right) {
            (_, Value::Unset, _) | (_, _, Value::Unset) => Value::Unset,
            (_, Value::Term(_), _) | (_, _, Value::Term(_)) => self.store.traced_operator(operator, [left, right]),
            // This spares writing out a long join just to compare it with a short string.
            (BinaryOp::Equal | BinaryOp::NotEqual, Value::Text(a), Value::Text(b))
                if self.store.texts.len(a) != self.store.texts.len(b) =>
            {
                Value::Bool(operator == BinaryOp::NotEqual)
            }
            (BinaryOp::Equal | BinaryOp::NotEqual, ..) => {
                Value::Bool(self.scope.graph.are_equal(&mut self.store, left, right) == (operator == BinaryOp::Equal))
            }
            _ => operators::on_sequences(&mut self.store, operator, left, right),
        }
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[Value], queries: &mut impl Queries) -> Value {
        // Equations that fill in a missing prop hold for one rule only, so a result that may see them is not shared.
        let key = match *arguments {
            [] => Some(None),
            [Value::Object(object)] if self.plan.is_worth_remembering(function) && self.scope.missing().is_empty() => {
                Some(Some(object))
            }
            _ => None,
        };
        if let Some((result, read_unsettled)) = key.and_then(|object| self.results.get(function, object)) {
            self.scope.graph.read_unsettled |= read_unsettled;
            return result;
        }
        // Functions that call others twice take time exponential in their depth.
        if self.store.meter.tick().is_err() {
            return Value::Unset;
        }
        let body = &self.store.grammar.functions[function].body;
        let mut evaluate =
            |this: &mut Self| this.with_locals(arguments, |this, frame| this.value_in(body, frame, queries));
        let result = if arguments.is_empty() {
            let value = self.on_picture_alone(evaluate);
            (self.store.constant(value), false)
        } else {
            self.watch(&mut evaluate)
        };
        if let Some(object) = key {
            self.results.set(function, object, result, &mut self.store.meter);
        }
        result.0
    }

    #[inline(never)]
    fn call_on_records(&mut self, function: FunctionId, records: [RecordId; 2], queries: &mut impl Queries) -> Value {
        let arguments = records.map(Value::Record);
        if !self.plan.is_worth_remembering(function) || !self.scope.missing().is_empty() {
            return self.call(function, &arguments, queries);
        }
        let known = self.results.of_records.get(&(function, records)).copied();
        let (result, read_unsettled) = known.unwrap_or_else(|| {
            let found = self.watch(|this| this.call(function, &arguments, queries));
            self.store.meter.hold(1);
            self.results.of_records.insert((function, records), found);
            found
        });
        self.scope.graph.read_unsettled |= read_unsettled;
        result
    }

    /// Applies a relation to objects or groups.
    #[inline]
    pub fn relate(&mut self, relation: RelationId, arguments: &[Value], queries: &mut impl Queries) -> Value {
        let holds = match (&self.store.grammar.relations[relation].kind, arguments) {
            (RelationKind::Computed { condition, nearest: None, .. }, _) => {
                // A relation gives one answer for a pair, whatever props the rule in scope has filled in.
                let missing = (!self.scope.missing().is_empty()).then(|| std::mem::take(&mut self.scope.graph.missing));
                let holds = self.store.meter.tick().is_ok()
                    && self.with_locals(arguments, |this, frame| this.is_true(condition, frame, queries));
                if let Some(missing) = missing {
                    self.scope.graph.missing = missing;
                }
                holds
            }
            (_, &[Value::Object(from), Value::Object(to)]) => queries.are_related(self, relation, from, to),
            _ => false,
        };
        if !holds && arguments.contains(&Value::Unset) { Value::Unset } else { Value::Bool(holds) }
    }

    /// Evaluates the operands of `any_outside`, and gives the object that makes it true, if there is one. The outer
    /// `None` means that the first operand is no group.
    pub fn find_outside(
        &mut self,
        [group, condition]: &[Expr; 2],
        frame: usize,
        queries: &mut impl Queries,
    ) -> Option<Option<ObjectId>> {
        let group = self.value_in(group, frame, queries);
        let (cover, _) = self.scope.graph.footprint(&mut self.store, group)?;
        Some(queries.find_outside(self, cover, condition, frame))
    }

    /// Makes an equation hold, unless its sides clash.
    pub fn solve(&mut self, equation: &Equation, queries: &mut impl Queries) -> Result<(), Clash> {
        let ExprKind::Path(right) = &equation.right.kind else {
            let value = self.value(&equation.right, queries);
            return self.assign(&equation.left, value);
        };
        let (left_base, right_base) = (self.base(equation.left.base, 0), self.base(right.base, 0));
        let mut unifier = self.unifier();
        let right = unifier.cell_at(right_base, &right.names)?;
        let left = unifier.cell_at(left_base, &equation.left.names)?;
        unifier.unify(left, right)
    }

    /// Unifies a path with a value.
    pub fn assign(&mut self, path: &Path, value: Value) -> Result<(), Clash> {
        let base = self.base(path.base, 0);
        let mut unifier = self.unifier();
        let right = unifier.cell_for(value);
        let left = unifier.cell_at(base, &path.names)?;
        unifier.unify(left, right)
    }

    /// Runs `body` in a new frame that holds these values.
    #[inline]
    pub fn with_locals<T>(&mut self, values: &[Value], body: impl FnOnce(&mut Self, usize) -> T) -> T {
        let frame = self.locals.len();
        // A loop copies these few values faster than a call would.
        values.iter().for_each(|&value| self.locals.push(value));
        let result = body(self, frame);
        self.locals.truncate(frame);
        result
    }

    /// Runs `body`, and also tells whether it read an unset value or a structure, which an equation could still change.
    #[inline]
    pub fn watch<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let before = std::mem::take(&mut self.scope.graph.read_unsettled);
        let result = body(self);
        let read_unsettled = self.scope.graph.read_unsettled;
        self.scope.graph.read_unsettled |= before;
        (result, read_unsettled)
    }

    /// Runs `body` blind to the props that the rule in scope has filled in, so that its answer holds for every rule.
    pub fn on_picture_alone<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (missing, read_unsettled) =
            (std::mem::take(&mut self.scope.graph.missing), self.scope.graph.read_unsettled);
        let result = body(self);
        (self.scope.graph.missing, self.scope.graph.read_unsettled) = (missing, read_unsettled);
        result
    }

    #[inline]
    fn base(&self, base: Base, frame: usize) -> Value {
        match base {
            Base::Own => self.scope.own,
            Base::Element(index) => self.scope.elements[index],
            Base::Local(index) => self.locals[frame + index],
            Base::Varying(_) => unreachable!("lowering leaves no varying name"),
        }
    }

    fn unifier(&mut self) -> Unifier<'_, 'a> {
        Unifier { graph: &mut self.scope.graph, store: &mut self.store }
    }
}
