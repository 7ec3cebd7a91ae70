//! What expressions and relations mean in one picture.

use crate::expr::Expr;
use crate::features::{Features, Set, Value};
use crate::model::{Grammar, Meaning};
use crate::scene::{Edge, Scene};

/// The names that an expression can read.
pub type Scope<'a> = [(&'a str, Value)];

pub struct World<'a> {
    pub grammar: &'a Grammar,
    pub scene: &'a Scene,
    /// The objects that `ignore` leaves.
    pub objects: Set,
    /// The edges that `ignore` leaves.
    pub edges: Set,
    /// For each relation and object, the objects that it is related to. An `unread` relation is tested by its
    /// condition alone here, since the rest depends on the whole tree.
    successors: Vec<Vec<Set>>,
}

pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..(Set::BITS - set.leading_zeros()) as usize).filter(move |index| set >> index & 1 == 1)
}

fn set_of(indices: impl Iterator<Item = usize>) -> Set {
    indices.fold(0, |set, index| set | 1 << index)
}

fn pair(a: usize, b: usize) -> [(&'static str, Value); 2] {
    [("a", Value::Object(a)), ("b", Value::Object(b))]
}

impl<'a> World<'a> {
    pub fn new(grammar: &'a Grammar, scene: &'a Scene) -> World<'a> {
        let count = scene.objects.len();
        let objects = set_of((0..count).filter(|&index| Some(scene.objects[index].kind) != grammar.ignored_kind));
        let stays = |edge: &Edge| {
            Some(edge.label) != grammar.ignored_label && (objects >> edge.from) & (objects >> edge.to) & 1 == 1
        };
        let edges = set_of((0..scene.edges.len()).filter(|&index| stays(&scene.edges[index])));
        let mut world = World { grammar, scene, objects, edges, successors: Vec::new() };
        world.successors = (0..grammar.relations.len())
            .map(|relation| (0..count).map(|object| world.find_successors(relation, object)).collect())
            .collect();
        world
    }

    fn find_successors(&self, relation: usize, a: usize) -> Set {
        match &self.grammar.relations[relation].meaning {
            Meaning::Edge(_) => set_of(members(self.objects).filter(|&b| self.edges_between(relation, a, b) != 0)),
            Meaning::Condition(condition) => self.meeting(condition, a, self.objects),
            Meaning::Nearest { condition, unread: true, .. } => self.meeting(condition, a, self.objects),
            Meaning::Nearest { .. } => self.nearest(relation, a, self.objects),
        }
    }

    fn meeting(&self, condition: &Expr, a: usize, candidates: Set) -> Set {
        let none = Features::new();
        set_of(members(candidates).filter(|&b| self.is_true(condition, &pair(a, b), &none)))
    }

    /// The candidates other than `a` that meet a `nearest` relation's condition with the smallest keys.
    pub fn nearest(&self, relation: usize, a: usize, candidates: Set) -> Set {
        let Meaning::Nearest { condition, keys, .. } = &self.grammar.relations[relation].meaning else {
            panic!("not a nearest relation")
        };
        let none = Features::new();
        let key = |key: &Expr, b: usize| match self.evaluate(key, &pair(a, b), &none) {
            Value::Number(number) => number,
            other => panic!("the generators write only numeric keys, not {other:?}"),
        };
        let keyed: Vec<(usize, Vec<f64>)> = members(self.meeting(condition, a, candidates & !(1 << a)))
            .map(|b| (b, keys.iter().map(|expr| key(expr, b)).collect()))
            .collect();
        set_of(keyed.iter().filter(|(_, own)| keyed.iter().all(|(_, other)| own <= other)).map(|(b, _)| *b))
    }

    /// The edges that make a relation hold from one object to another.
    pub fn edges_between(&self, relation: usize, a: usize, b: usize) -> Set {
        let Meaning::Edge(labels) = self.grammar.relations[relation].meaning else { return 0 };
        set_of(members(self.edges).filter(|&index| {
            let Edge { from, to, label, undirected } = self.scene.edges[index];
            labels.contains(&label) && ((from, to) == (a, b) || undirected && (to, from) == (a, b))
        }))
    }

    pub fn holds(&self, relation: usize, a: &Value, b: &Value, features: &Features) -> bool {
        match (a, b, &self.grammar.relations[relation].meaning) {
            (Value::Object(a), Value::Object(b), _) => self.successors[relation][*a] >> b & 1 == 1,
            (_, _, Meaning::Condition(condition)) => {
                self.is_true(condition, &[("a", a.clone()), ("b", b.clone())], features)
            }
            _ => panic!("the generators give this relation only objects, not {a:?} and {b:?}"),
        }
    }

    pub fn is_true(&self, expr: &Expr, scope: &Scope, features: &Features) -> bool {
        self.evaluate(expr, scope, features) == Value::Bool(true)
    }

    pub fn evaluate(&self, expr: &Expr, scope: &Scope, features: &Features) -> Value {
        let value = |expr: &Expr| self.evaluate(expr, scope, features);
        let is_true = |expr: &Expr| self.is_true(expr, scope, features);
        match expr {
            Expr::Number(number) => Value::Number(*number),
            Expr::Text(text) => Value::Text(text.clone()),
            Expr::Bool(truth) => Value::Bool(*truth),
            Expr::Path(path) => self.follow(root(path, scope), &path[1..], features),
            Expr::List(items) => Value::List(items.iter().map(value).collect()),
            Expr::Not(operand) => match value(operand) {
                Value::Bool(truth) => Value::Bool(!truth),
                _ => Value::Unset,
            },
            Expr::Binary("&&", left, right) => Value::Bool(is_true(left) && is_true(right)),
            Expr::Binary("||", left, right) => Value::Bool(is_true(left) || is_true(right)),
            Expr::Binary(operator, left, right) => operate(operator, value(left), value(right)),
            Expr::Choice(parts) => value(&parts[if is_true(&parts[0]) { 1 } else { 2 }]),
            Expr::Call(name, arguments) if name == "any_outside" => {
                let outside = self.objects & !objects_of(&value(&arguments[0]));
                Value::Bool(members(outside).any(|object| {
                    self.is_true(&arguments[2], &[scope, &[("o", Value::Object(object))]].concat(), features)
                }))
            }
            Expr::Call(name, arguments) => self.call(name, &arguments.iter().map(value).collect::<Vec<_>>(), features),
        }
    }

    fn call(&self, name: &str, arguments: &[Value], features: &Features) -> Value {
        match (name, arguments) {
            ("has", [value]) => Value::Bool(*value != Value::Unset),
            _ if arguments.contains(&Value::Unset) => Value::Unset,
            ("contains", [Value::List(items), item]) => Value::Bool(items.contains(item)),
            ("overlaps", [Value::List(items), Value::List(others)]) => {
                Value::Bool(items.iter().any(|item| *item != Value::Unset && others.contains(item)))
            }
            ("abs", [Value::Number(number)]) => Value::Number(number.abs()),
            ("min", [Value::Number(a), Value::Number(b)]) => Value::Number(a.min(*b)),
            ("max", [Value::Number(a), Value::Number(b)]) => Value::Number(a.max(*b)),
            _ => {
                let (relation, swapped) = self.grammar.relation(name).expect("any other call is of a relation");
                let (a, b) = (&arguments[usize::from(swapped)], &arguments[usize::from(!swapped)]);
                Value::Bool(self.holds(relation, a, b, features))
            }
        }
    }

    /// The value that some fields lead to.
    pub fn follow(&self, start: Value, fields: &[String], features: &Features) -> Value {
        let Some((field, rest)) = fields.split_first() else { return start };
        let next = match (start, field.as_str()) {
            (Value::Object(object), "kind" | "text") => Value::Text(self.scene.objects[object].kind.into()),
            (Value::Object(object), "props") => {
                return match self.scene.objects[object].props.get(rest[0].as_str()) {
                    Some(serde_json::Value::String(text)) => Value::Text(text.clone()),
                    other => other.and_then(serde_json::Value::as_f64).map_or(Value::Unset, Value::Number),
                };
            }
            (Value::Object(object), _) => self.measure(1 << object, field).expect("a field of objects"),
            (Value::Group(objects, node), _) => {
                self.measure(objects, field).unwrap_or_else(|| features.get(node, field))
            }
            (Value::Structure(node), _) => features.get(node, field),
            _ => Value::Unset,
        };
        self.follow(next, rest, features)
    }

    /// A field of the box around some objects, if `field` names one.
    pub fn measure(&self, objects: Set, field: &str) -> Option<Value> {
        let axis = match field {
            "x" | "w" | "left" | "right" | "cx" => 0,
            "y" | "h" | "top" | "bottom" | "cy" => 1,
            _ => return None,
        };
        let boxes = || members(objects).map(|index| &self.scene.objects[index]);
        let low = f64::from(boxes().map(|object| object.corner[axis]).min()?);
        let high = f64::from(boxes().map(|object| object.corner[axis] + object.size[axis]).max()?);
        Some(Value::Number(match field {
            "w" | "h" => high - low,
            "right" | "bottom" => high,
            "cx" | "cy" => (low + high) / 2.0,
            _ => low,
        }))
    }
}

pub fn root(path: &[String], scope: &Scope) -> Value {
    scope.iter().find(|(name, _)| *name == path[0]).unwrap_or_else(|| panic!("{path:?} is not in scope")).1.clone()
}

fn objects_of(value: &Value) -> Set {
    match value {
        Value::Object(object) => 1 << object,
        Value::Group(objects, _) => *objects,
        _ => panic!("{value:?} is no group"),
    }
}

fn operate(operator: &str, left: Value, right: Value) -> Value {
    match (operator, left, right) {
        (_, Value::Unset, _) | (_, _, Value::Unset) => Value::Unset,
        ("==", left, right) => Value::Bool(left == right),
        ("!=", left, right) => Value::Bool(left != right),
        ("+", Value::Text(left), Value::Text(right)) => Value::Text(left + &right),
        (_, Value::Number(left), Value::Number(right)) => match operator {
            "<" => Value::Bool(left < right),
            "<=" => Value::Bool(left <= right),
            ">" => Value::Bool(left > right),
            ">=" => Value::Bool(left >= right),
            "+" => Value::Number(left + right),
            "-" => Value::Number(left - right),
            "*" => Value::Number(left * right),
            _ => Value::Number(left / right),
        },
        (_, left, right) => panic!("the generators do not write {left:?} {operator} {right:?}"),
    }
}
