//! Random expressions. They lean towards what the planner looks for: comparisons between two objects, hidden in calls,
//! negations and disjunctions.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::expr::{Comprehension, Definitions, Expr, Function, Relation, Step};

/// What an expression is meant to give. A prop may be missing, and `mixed` may be anything, so any can go wrong.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Truth,
    Number,
    Objects,
}

/// Where an expression stands. All locals are objects, or else unset.
#[derive(Clone, Copy)]
struct Context {
    local_count: usize,
    /// How many more loops may nest in it, since the plain evaluator takes time exponential in that.
    loops_left: usize,
    depth_left: usize,
}

struct Signature {
    result: Type,
    loop_depth: usize,
}

pub struct Generator {
    pub random: ChaCha8Rng,
    pub definitions: Definitions,
    signatures: Vec<Signature>,
    is_in_rule: bool,
}

fn binary(operator: &'static str, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new(left), Box::new(right))
}

impl Context {
    fn deeper(self) -> Context {
        Context { depth_left: self.depth_left.saturating_sub(1), ..self }
    }

    fn in_loop(self) -> Context {
        Context { local_count: self.local_count + 1, loops_left: self.loops_left - 1, ..self }
    }
}

impl Generator {
    /// Begins with random definitions, each of which may use those before it.
    pub fn new(random: ChaCha8Rng) -> Generator {
        let mut generator =
            Generator { random, definitions: Definitions::default(), signatures: Vec::new(), is_in_rule: false };
        generator.definitions.relations.push(Relation::Edge);
        for _ in 0..4 {
            generator.add_function();
            generator.add_function();
            generator.add_relation();
        }
        generator.is_in_rule = true;
        generator
    }

    /// Gives a list with a value for each object.
    pub fn query(&mut self) -> Expr {
        let context = Context { local_count: 1, loops_left: 1, depth_left: 3 };
        let item = match self.random.random_range(0..5) {
            0 => self.loop_to_truth(context),
            1 => self.loop_to_number(context),
            2 => self.objects(context),
            _ => self.selection(context),
        };
        Expr::Comprehension(Box::new(Comprehension { steps: vec![Step::For(Expr::Objects)], item, key: None }))
    }

    fn add_function(&mut self) {
        let arity = self.pick(&[0, 1, 1, 2, 2, 2]);
        let result = if arity == 0 {
            Type::Objects
        } else {
            self.pick(&[Type::Truth, Type::Truth, Type::Number, Type::Objects])
        };
        let loop_depth = usize::from(arity < 2 && (result == Type::Objects || self.random.random_bool(0.3)));
        let context = Context { local_count: arity, loops_left: loop_depth, depth_left: 2 };
        let body = match result {
            _ if arity == 0 => self.selection(context),
            Type::Truth => self.truth(context),
            Type::Number => self.number(context),
            Type::Objects => self.objects(context),
        };
        self.definitions.functions.push(Function { arity, body });
        // A constant is computed once, so its loop does not count where it is used.
        self.signatures.push(Signature { result, loop_depth: if arity == 0 { 0 } else { loop_depth } });
    }

    fn add_relation(&mut self) {
        let context = Context { local_count: 2, loops_left: 0, depth_left: 2 };
        let condition = self.truth(context);
        let keys = (0..self.pick(&[0, 0, 0, 1, 2])).map(|_| self.measure(context)).collect();
        self.definitions.relations.push(Relation::Computed { condition, keys });
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.random).unwrap()
    }

    fn local(&mut self, context: Context) -> usize {
        self.random.random_range(0..context.local_count)
    }

    /// Gives the newest local and another, in either order.
    fn two_locals(&mut self, context: Context) -> [usize; 2] {
        let newest = context.local_count - 1;
        let other = self.random.random_range(0..newest.max(1));
        if self.random.random() { [newest, other] } else { [other, newest] }
    }

    fn relation(&mut self) -> usize {
        self.random.random_range(0..self.definitions.relations.len())
    }

    fn truth(&mut self, context: Context) -> Expr {
        let inner = context.deeper();
        match self.random.random_range(0..if context.depth_left == 0 { 9 } else { 24 }) {
            0..=6 => self.comparison(context),
            7 => Expr::Relate(self.relation(), self.two_locals(context).map(Expr::Local).into()),
            8 => self.filter(context),
            9..=12 => binary("&&", self.truth(inner), self.truth(inner)),
            13 | 14 => binary("||", self.truth(inner), self.truth(inner)),
            15 => Expr::Not(Box::new(self.truth(inner))),
            16 => {
                let otherwise = if self.random.random() { Expr::Bool(self.random.random()) } else { self.truth(inner) };
                Expr::Conditional(Box::new(self.truth(inner)), Box::new(self.truth(inner)), Box::new(otherwise))
            }
            17 => Expr::Builtin("contains", vec![self.objects(inner), Expr::Local(self.local(context))]),
            18 if context.loops_left > 0 => self.loop_to_truth(inner),
            19 | 20 => {
                let local = self.local(context);
                let value = self.derived(local);
                Expr::Let(
                    Box::new(value),
                    Box::new(self.truth(Context { local_count: context.local_count + 1, ..inner })),
                )
            }
            _ => self.call(Type::Truth, context).unwrap_or_else(|| self.comparison(context)),
        }
    }

    /// Gives an object again, or its first target, which may be unset, or else that with a default.
    fn derived(&mut self, local: usize) -> Expr {
        let target = Expr::Index(Box::new(Expr::Ask("targets", 0, Box::new(Expr::Local(local)))), 0);
        match self.random.random_range(0..3) {
            0 => Expr::Local(local),
            1 => target,
            _ => binary("??", target, Expr::Local(local)),
        }
    }

    /// Gives a condition on one object.
    fn filter(&mut self, context: Context) -> Expr {
        let local = self.local(context);
        match self.random.random_range(0..4) {
            0 => Expr::Has(local, self.pick(&["fine", "up"])),
            1 => binary(self.pick(&["==", "!="]), Expr::Field(local, "kind"), Expr::Text(self.pick(&["a", "b"]))),
            2 => Expr::Prop(local, "mixed"),
            _ => binary(self.pick(&["<", ">="]), self.measure_of(local), Expr::Number(3.0)),
        }
    }

    /// Gives a condition on two objects.
    fn comparison(&mut self, context: Context) -> Expr {
        let [one, other] = self.two_locals(context);
        let order = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        let equality = self.pick(&["==", "==", "==", "!="]);
        match self.random.random_range(0..14) {
            0 => binary(equality, Expr::Prop(one, "up"), Expr::Field(other, "id")),
            1 | 2 => {
                let name = self.pick(&["coarse", "coarse", "fine", "mixed", "tags"]);
                binary(equality, Expr::Prop(one, name), Expr::Prop(other, name))
            }
            3 => binary(equality, Expr::Local(one), Expr::Local(other)),
            4 => {
                let whole = Expr::Prop(one, self.pick(&["tags", "mixed"]));
                Expr::Builtin("contains", vec![whole, Expr::Prop(other, self.pick(&["coarse", "mixed"]))])
            }
            5 => binary(
                order,
                Expr::Prop(one, self.pick(&["mixed", "up"])),
                Expr::Prop(other, self.pick(&["mixed", "up"])),
            ),
            6 => {
                let item = binary("==", Expr::Local(context.local_count), Expr::Prop(other, "coarse"));
                let items = Comprehension { steps: vec![Step::For(Expr::Prop(one, "tags"))], item, key: None };
                Expr::Builtin("any", vec![Expr::Comprehension(Box::new(items))])
            }
            10 => Expr::Builtin(
                "overlaps",
                [one, other].map(|local| Expr::Prop(local, self.pick(&["tags", "tags", "mixed"]))).into(),
            ),
            11 => {
                let [left, right] =
                    [one, other].map(|it| binary("??", Expr::Prop(it, "fine"), Expr::Prop(it, "coarse")));
                binary(order, left, right)
            }
            7 | 8 => binary(order, self.measure_of(one), self.measure_of(other)),
            9 => binary(order, self.number(context.deeper()), self.number(context.deeper())),
            _ => binary(order, self.measure(context), Expr::Number(self.pick(&[0.0, 1.0, 2.5, 4.0]))),
        }
    }

    fn measure_of(&mut self, local: usize) -> Expr {
        match self.pick(&["x", "y", "w", "h", "right", "bottom", "cx", "cy", "fine", "fine", "coarse"]) {
            prop @ ("fine" | "coarse") => Expr::Prop(local, prop),
            field => Expr::Field(local, field),
        }
    }

    /// Gives a number that says how far apart two objects are, or else is unset.
    fn measure(&mut self, context: Context) -> Expr {
        let [one, other] = self.two_locals(context);
        let difference = binary("-", self.measure_of(one), self.measure_of(other));
        match self.random.random_range(0..6) {
            0 => difference,
            1 => Expr::Negate(Box::new(difference)),
            2 => self.measure_of(one),
            3 => {
                let across = binary("-", Expr::Field(one, "cy"), Expr::Field(other, "cy"));
                let square = Expr::Builtin("pow", vec![across, Expr::Number(2.0)]);
                Expr::Builtin("sqrt", vec![binary("+", binary("*", difference.clone(), difference), square)])
            }
            _ => Expr::Builtin("abs", vec![difference]),
        }
    }

    fn number(&mut self, context: Context) -> Expr {
        let inner = context.deeper();
        match self.random.random_range(0..if context.depth_left == 0 { 3 } else { 10 }) {
            0 => Expr::Number(self.pick(&[-1.0, 0.0, 0.5, 2.0])),
            1 | 2 => self.measure(context),
            3 => binary(self.pick(&["+", "-", "*"]), self.number(inner), self.number(inner)),
            4 => binary(self.pick(&["/", "%"]), self.number(inner), Expr::Number(2.0)),
            5 => Expr::Builtin(self.pick(&["min", "max"]), vec![self.number(inner), self.number(inner)]),
            6 => Expr::Builtin("floor", vec![self.number(inner)]),
            7 => Expr::Conditional(
                Box::new(self.truth(inner)),
                Box::new(self.number(inner)),
                Box::new(self.number(inner)),
            ),
            8 if context.loops_left > 0 => self.loop_to_number(inner),
            _ => self.call(Type::Number, context).unwrap_or_else(|| self.measure(context)),
        }
    }

    fn objects(&mut self, context: Context) -> Expr {
        let inner = context.deeper();
        match self.random.random_range(0..if context.depth_left == 0 { 4 } else { 10 }) {
            0..=2 => {
                let question = self.pick(&["targets", "targets", "sources", "sources", "reachable", "reaching"]);
                // Following a dense relation to its end takes the plain evaluator too long.
                let relation = if question.starts_with("reach") { 0 } else { self.relation() };
                Expr::Ask(question, relation, Box::new(Expr::Local(self.local(context))))
            }
            3 => Expr::List(vec![Expr::Local(self.local(context))]),
            4 => binary("+", self.objects(inner), self.objects(inner)),
            5 => Expr::Builtin("distinct", vec![self.objects(inner)]),
            6 | 7 if context.loops_left > 0 => self.selection(inner),
            _ => self.call(Type::Objects, context).unwrap_or(Expr::Objects),
        }
    }

    fn call(&mut self, result: Type, context: Context) -> Option<Expr> {
        let fits = |signature: &Signature| signature.result == result && signature.loop_depth <= context.loops_left;
        let fitting: Vec<usize> = (0..self.signatures.len()).filter(|&index| fits(&self.signatures[index])).collect();
        let function = *fitting.choose(&mut self.random)?;
        let arguments = self.two_locals(context).into_iter().take(self.definitions.functions[function].arity);
        Some(Expr::Call(function, arguments.map(Expr::Local).collect()))
    }

    /// Gives the steps of a comprehension over objects, and the context of its item.
    fn steps(&mut self, outer: Context) -> (Vec<Step>, Context) {
        let constants: Vec<usize> =
            (0..self.signatures.len()).filter(|&index| self.definitions.functions[index].arity == 0).collect();
        let source = match (self.random.random_range(0..6), constants.choose(&mut self.random)) {
            (0 | 1, Some(&constant)) => Expr::Call(constant, Vec::new()),
            (2, _) if outer.local_count > 0 => self.objects(Context { loops_left: 0, depth_left: 1, ..outer }),
            (3, _) if self.is_in_rule => Expr::Members,
            _ => Expr::Objects,
        };
        let mut context = outer.in_loop();
        let mut steps = vec![Step::For(source)];
        if self.random.random_bool(0.25) {
            // This is a second name for an object, its first target, which may be unset, or a second loop.
            let newest = Expr::Local(context.local_count - 1);
            let targets = Expr::Ask("targets", 0, Box::new(newest.clone()));
            steps.push(Step::For(match self.random.random_range(0..4) {
                0 => Expr::List(vec![newest]),
                1 => Expr::List(vec![Expr::Index(Box::new(targets), 0)]),
                2 => Expr::List(vec![newest, Expr::Local(0)]),
                _ => targets,
            }));
            context.local_count += 1;
        }
        if self.random.random_bool(0.2) {
            steps.push(Step::Let(self.derived(context.local_count - 1)));
            context.local_count += 1;
        }
        if self.random.random_bool(0.9) {
            steps.push(Step::If(self.truth(context)));
        }
        (steps, context)
    }

    fn selection(&mut self, outer: Context) -> Expr {
        let (steps, context) = self.steps(outer);
        let key = self.random.random_bool(0.15).then(|| self.measure(context));
        Expr::Comprehension(Box::new(Comprehension { steps, item: Expr::Local(outer.local_count), key }))
    }

    fn loop_to_truth(&mut self, outer: Context) -> Expr {
        match self.random.random_range(0..6) {
            0 => Expr::AnyOutside(self.local(outer), Box::new(self.truth(outer.in_loop()))),
            1 => binary(self.pick(&["==", "!="]), self.selection(outer), Expr::List(Vec::new())),
            2 => binary(self.pick(&[">", "=="]), Expr::Builtin("len", vec![self.selection(outer)]), Expr::Number(0.0)),
            3 => binary("==", Expr::Index(Box::new(self.selection(outer)), self.pick(&[0, 0, -1])), Expr::Local(0)),
            _ => {
                let (mut steps, context) = self.steps(outer);
                steps.retain(|step| !matches!(step, Step::If(_)) || self.random.random());
                let items = Comprehension { steps, item: self.truth(context), key: None };
                Expr::Builtin(self.pick(&["all", "any"]), vec![Expr::Comprehension(Box::new(items))])
            }
        }
    }

    fn loop_to_number(&mut self, outer: Context) -> Expr {
        let (steps, context) = self.steps(outer);
        let items = Comprehension { steps, item: self.measure(context), key: None };
        Expr::Builtin(self.pick(&["len", "sum", "min", "max"]), vec![Expr::Comprehension(Box::new(items))])
    }
}
