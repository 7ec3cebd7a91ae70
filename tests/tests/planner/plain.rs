//! A plain evaluator, written from `docs/language.md`. It builds every list, tests every item, and shares no code with
//! the product.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value as Json, json};

use crate::expr::{Comprehension, Definitions, Expr, Relation, Step};
use crate::scene::Scene;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Unset,
    Bool(bool),
    Number(f64),
    Text(String),
    Object(usize),
    List(Vec<Value>),
}

use Value::{Bool, List, Number, Object, Text, Unset};

impl Value {
    pub fn to_json(&self) -> Json {
        match self {
            Unset => Json::Null,
            Bool(truth) => json!(truth),
            Number(number) => json!(number),
            Text(text) => json!(text),
            Object(object) => json!({"object": format!("o{object}")}),
            List(items) => items.iter().map(Value::to_json).collect(),
        }
    }
}

pub struct Plain<'p> {
    scene: &'p Scene,
    definitions: &'p Definitions,
    /// The targets of each relation and object. Without these the test would take hours.
    targets: RefCell<BTreeMap<(usize, usize), Vec<usize>>>,
    constants: RefCell<BTreeMap<usize, Value>>,
}

impl<'p> Plain<'p> {
    pub fn new(scene: &'p Scene, definitions: &'p Definitions) -> Plain<'p> {
        Plain { scene, definitions, targets: RefCell::default(), constants: RefCell::default() }
    }

    pub fn evaluate(&self, expr: &Expr, locals: &[Value]) -> Value {
        let of = |operand: &Expr| self.evaluate(operand, locals);
        let of_all = |operands: &[Expr]| operands.iter().map(of).collect::<Vec<_>>();
        match expr {
            Expr::Number(number) => Number(*number),
            Expr::Text(text) => Text((*text).to_owned()),
            Expr::Bool(truth) => Bool(*truth),
            Expr::Local(local) => locals[*local].clone(),
            Expr::Objects | Expr::Members => objects(self.scene.visible()),
            Expr::Field(local, field) => self.scene.field(&locals[*local], field),
            Expr::Prop(local, name) => self.scene.prop(&locals[*local], name),
            Expr::Has(local, name) => Bool(self.scene.prop(&locals[*local], name) != Unset),
            Expr::Not(operand) => match of(operand) {
                Bool(truth) => Bool(!truth),
                _ => Unset,
            },
            Expr::Negate(operand) => match of(operand) {
                Number(number) => Number(-number),
                _ => Unset,
            },
            Expr::Binary("&&", left, right) => Bool(of(left) == Bool(true) && of(right) == Bool(true)),
            Expr::Binary("||", left, right) => Bool(of(left) == Bool(true) || of(right) == Bool(true)),
            Expr::Binary("??", left, right) => Some(of(left)).filter(|it| *it != Unset).unwrap_or_else(|| of(right)),
            Expr::Let(value, body) => self.evaluate(body, &[locals, &[of(value)]].concat()),
            Expr::Binary(operator, left, right) => binary(operator, of(left), of(right)),
            Expr::Conditional(condition, then, otherwise) => {
                of(if of(condition) == Bool(true) { then } else { otherwise })
            }
            Expr::Builtin(name, arguments) => builtin(name, &of_all(arguments)),
            Expr::List(items) => List(of_all(items)),
            Expr::Index(list, place) => match of(list) {
                List(items) if *place < 0 => items.last().cloned().unwrap_or(Unset),
                List(items) => items.get(*place as usize).cloned().unwrap_or(Unset),
                _ => Unset,
            },
            Expr::Comprehension(comprehension) => self.comprehension(comprehension, locals),
            Expr::AnyOutside(group, condition) => {
                let Object(inside) = locals[*group] else { return Unset };
                let mut others = self.scene.visible().filter(|&other| other != inside);
                Bool(others.any(|other| self.evaluate(condition, &[locals, &[Object(other)]].concat()) == Bool(true)))
            }
            Expr::Call(function, arguments) if arguments.is_empty() => self.constant(*function),
            Expr::Call(function, arguments) => {
                self.evaluate(&self.definitions.functions[*function].body, &of_all(arguments))
            }
            Expr::Relate(relation, arguments) => self.relate(*relation, &of_all(arguments)),
            Expr::Ask(question, relation, origin) => match of(origin) {
                Object(origin) => self.ask(question, *relation, origin),
                _ => Unset,
            },
        }
    }

    fn constant(&self, function: usize) -> Value {
        if let Some(known) = self.constants.borrow().get(&function) {
            return known.clone();
        }
        let value = self.evaluate(&self.definitions.functions[function].body, &[]);
        self.constants.borrow_mut().insert(function, value.clone());
        value
    }

    fn comprehension(&self, comprehension: &Comprehension, locals: &[Value]) -> Value {
        let mut iterations = vec![locals.to_vec()];
        for step in &comprehension.steps {
            match step {
                Step::If(condition) => iterations.retain(|locals| self.evaluate(condition, locals) == Bool(true)),
                Step::Let(value) => iterations.iter_mut().for_each(|locals| locals.push(self.evaluate(value, locals))),
                Step::For(list) => {
                    for outer in std::mem::take(&mut iterations) {
                        let List(items) = self.evaluate(list, &outer) else { return Unset };
                        iterations.extend(items.into_iter().map(|item| [&outer[..], &[item]].concat()));
                    }
                }
            }
        }
        if let Some(key) = &comprehension.key {
            iterations.sort_by(|one, other| match (self.evaluate(key, one), self.evaluate(key, other)) {
                (Number(one), Number(other)) => one.partial_cmp(&other).unwrap(),
                (one, other) => (one == Unset).cmp(&(other == Unset)),
            });
        }
        List(iterations.iter().map(|locals| self.evaluate(&comprehension.item, locals)).collect())
    }

    fn relate(&self, relation: usize, arguments: &[Value]) -> Value {
        let holds = match (&self.definitions.relations[relation], arguments) {
            (_, [Object(from), Object(to)]) => self.targets(relation, *from).contains(to),
            (Relation::Computed { condition, keys }, _) if keys.is_empty() => {
                self.evaluate(condition, arguments) == Bool(true)
            }
            _ => false,
        };
        if !holds && arguments.contains(&Unset) { Unset } else { Bool(holds) }
    }

    fn targets(&self, relation: usize, from: usize) -> Vec<usize> {
        if let Some(known) = self.targets.borrow().get(&(relation, from)) {
            return known.clone();
        }
        let targets: Vec<usize> = match &self.definitions.relations[relation] {
            Relation::Edge => self.scene.visible().filter(|&to| self.scene.edges.contains(&[from, to])).collect(),
            Relation::Computed { condition, keys } => self.nearest(condition, keys, from),
        };
        self.targets.borrow_mut().insert((relation, from), targets.clone());
        targets
    }

    /// With no keys, all objects that meet the condition tie, and the origin may be one.
    fn nearest(&self, condition: &Expr, keys: &[Expr], from: usize) -> Vec<usize> {
        let mut keyed: Vec<(Vec<f64>, usize)> = Vec::new();
        for to in self.scene.visible().filter(|&to| keys.is_empty() || to != from) {
            let locals = [Object(from), Object(to)];
            if self.evaluate(condition, &locals) == Bool(true)
                && let Some(numbers) = numbers(&keys.iter().map(|key| self.evaluate(key, &locals)).collect::<Vec<_>>())
            {
                keyed.push((numbers, to));
            }
        }
        let is_least = |own: &Vec<f64>| keyed.iter().all(|(other, _)| own <= other);
        keyed.iter().filter(|(own, _)| is_least(own)).map(|(_, to)| *to).collect()
    }

    fn ask(&self, question: &str, relation: usize, origin: usize) -> Value {
        let step = |object: usize| -> Vec<usize> {
            match question {
                "targets" | "reachable" => self.targets(relation, object),
                _ => self.scene.visible().filter(|&from| self.targets(relation, from).contains(&object)).collect(),
            }
        };
        let mut reached: BTreeSet<usize> = step(origin).into_iter().collect();
        let mut pending: Vec<usize> = reached.iter().copied().filter(|_| question.starts_with("reach")).collect();
        while let Some(object) = pending.pop() {
            pending.extend(step(object).into_iter().filter(|&next| reached.insert(next)));
        }
        objects(reached.into_iter())
    }
}

fn objects(indices: impl Iterator<Item = usize>) -> Value {
    List(indices.map(Object).collect())
}

fn numbers(values: &[Value]) -> Option<Vec<f64>> {
    values.iter().map(|value| if let Number(number) = value { Some(*number) } else { None }).collect()
}

fn binary(operator: &str, left: Value, right: Value) -> Value {
    let compared = |order: Ordering| match operator {
        "<" => Bool(order.is_lt()),
        "<=" => Bool(order.is_le()),
        ">" => Bool(order.is_gt()),
        ">=" => Bool(order.is_ge()),
        _ => Unset,
    };
    match (operator, left, right) {
        (_, Unset, _) | (_, _, Unset) => Unset,
        ("==", left, right) => Bool(left == right),
        ("!=", left, right) => Bool(left != right),
        ("+", Number(left), Number(right)) => Number(left + right),
        ("-", Number(left), Number(right)) => Number(left - right),
        ("*", Number(left), Number(right)) => Number(left * right),
        ("/", Number(left), Number(right)) => Number(left / right),
        ("%", Number(left), Number(right)) => Number(left.rem_euclid(right)),
        ("+", Text(left), Text(right)) => Text(left + &right),
        ("+", List(left), List(right)) => List([left, right].concat()),
        (_, Number(left), Number(right)) => compared(left.partial_cmp(&right).unwrap()),
        (_, Text(left), Text(right)) => compared(left.cmp(&right)),
        _ => Unset,
    }
}

fn builtin(name: &str, arguments: &[Value]) -> Value {
    match (name, arguments) {
        ("abs", [Number(number)]) => Number(number.abs()),
        ("floor", [Number(number)]) => Number(number.floor()),
        ("sqrt", [Number(number)]) => Number(number.sqrt()),
        ("pow", [Number(base), Number(exponent)]) => Number(base.powf(*exponent)),
        ("len", [List(items)]) => Number(items.len() as f64),
        ("len", [Text(text)]) => Number(text.chars().count() as f64),
        ("all", [List(items)]) => Bool(items.iter().all(|item| *item == Bool(true))),
        ("any", [List(items)]) => Bool(items.contains(&Bool(true))),
        ("sum", [List(items)]) => {
            numbers(items).map_or(Unset, |terms| Number(terms.iter().fold(0.0, |sum, it| sum + it)))
        }
        ("min" | "max", [List(items)]) => extreme(name, items),
        ("min" | "max", [_, _]) => extreme(name, arguments),
        ("contains", [_, Unset]) => Unset,
        ("contains", [List(items), item]) => Bool(items.contains(item)),
        ("contains", [Text(text), Text(part)]) => Bool(text.contains(part)),
        ("overlaps", [List(items), List(others)]) => Bool(items.iter().any(|it| *it != Unset && others.contains(it))),
        ("distinct", [List(items)]) => {
            let is_first = |(place, item): &(usize, &Value)| !items[..*place].contains(item);
            List(items.iter().enumerate().filter(is_first).map(|(_, item)| item.clone()).collect())
        }
        _ => Unset,
    }
}

fn extreme(name: &str, items: &[Value]) -> Value {
    let beats = if name == "min" { "<" } else { ">" };
    let better = |best: Value, next: Value| match binary(beats, next.clone(), best.clone()) {
        Bool(true) => next,
        Bool(false) => best,
        _ => Unset,
    };
    items.iter().cloned().reduce(better).filter(|best| matches!(best, Number(_) | Text(_))).unwrap_or(Unset)
}
