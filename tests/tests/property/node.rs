//! One tree of the enumerator: how a rule makes it from its children, and how trees rank.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::conditions;
use crate::expr::Expr;
use crate::features::{Features, Set, Value};
use crate::model::{Clause, End, Grammar, LABELS, Rule, Tie};
use crate::world::{Scope, World, root};

pub struct Node {
    /// The index of its rule; for a leaf, of its object.
    pub index: usize,
    /// Empty for a leaf.
    pub children: Vec<Rc<Node>>,
    pub objects: Set,
    pub used_edges: Set,
    pub cost: f64,
    pub features: Features,
}

impl Node {
    pub fn leaf(object: usize) -> Node {
        let features = Features::new();
        Node { index: object, children: Vec::new(), objects: 1 << object, used_edges: 0, cost: 0.0, features }
    }

    pub fn leaves(&self) -> Vec<usize> {
        match self.children.is_empty() {
            true => vec![self.index],
            false => self.children.iter().flat_map(|child| child.leaves()).collect(),
        }
    }

    /// By cost, then rule, then children in written order; leaves by their place in the file, and before groups.
    pub fn rank(&self, other: &Node, grammar: &Grammar) -> Ordering {
        let by_cost = self.cost.partial_cmp(&other.cost).expect("costs are finite");
        let key =
            |node: &Node| if node.children.is_empty() { (0, node.index) } else { (grammar.number(node.index), 0) };
        by_cost.then(key(self).cmp(&key(other))).then_with(|| {
            let mut orders = self.children.iter().zip(&other.children).enumerate().map(|(place, (own, others))| {
                self.seat(place, grammar).cmp(&other.seat(place, grammar)).then_with(|| own.rank(others, grammar))
            });
            let origins = |node: &Node| {
                let spelling = node.children.first().and_then(|_| grammar.rules[node.index].spelling.as_ref());
                (node.children.len(), spelling.map(|spelling| spelling.origins.clone()))
            };
            orders.find(|order| order.is_ne()).unwrap_or_else(|| origins(self).cmp(&origins(other)))
        })
    }

    /// In a set rule a child ranks first by its written element and, in a free set, by its earliest object.
    fn seat(&self, place: usize, grammar: &Grammar) -> Option<(usize, Option<u32>)> {
        let spelling = grammar.rules[self.index].spelling.as_ref()?;
        let is_free = spelling.free_sets.iter().any(|set| set.contains(&place));
        Some((*spelling.positions.get(place)?, is_free.then(|| self.children[place].objects.trailing_zeros())))
    }
}

/// What an expander's argument stands for. The children alone decide it: a parent cannot fill it in.
pub fn argument(end: &End, children: &[Rc<Node>]) -> Value {
    let child = &children[end.element];
    match &end.attribute {
        Some(attribute) => child.features.get(0, attribute),
        None if child.children.is_empty() => Value::Object(child.index),
        None => Value::Group(child.objects, 0),
    }
}

/// The node that a rule makes of children that meet its expanders, unless a clause blocks it.
pub fn apply(world: &World, index: usize, expanders: &[Tie], children: &[Rc<Node>]) -> Option<Node> {
    let rule = &world.grammar.rules[index];
    if rule.spelling.as_ref().is_some_and(|spelling| !conditions::are_met(world, spelling, children)) {
        return None;
    }
    let objects = children.iter().fold(0, |set, child| set | child.objects);
    let mut features = Features::new();
    let mut scope: Vec<(&str, Value)> = Vec::new();
    for (label, child) in LABELS.into_iter().zip(children) {
        scope.push(match child.children.is_empty() {
            true => (label, Value::Object(child.index)),
            false => (label, Value::Group(child.objects, features.import(&child.features))),
        });
    }
    scope.push(("self", Value::Group(objects, 0)));
    Equations { world, rule, scope: &scope, features: &mut features }.solve()?;

    let mut cost: f64 = children.iter().fold(0.0, |sum, child| sum + child.cost);
    let mut uses: Vec<Tie> = expanders.to_vec();
    for (_, clause) in &rule.clauses {
        match clause {
            Clause::Check(check) | Clause::Join(check) if !world.is_true(check, &scope, &features) => return None,
            Clause::Check(check) => {
                uses.extend(check.conjuncts().into_iter().filter_map(|call| world.grammar.call(call)));
            }
            Clause::Cost(amount) => match world.evaluate(amount, &scope, &features) {
                Value::Number(amount) if amount.is_finite() => cost += amount,
                _ => return None,
            },
            Clause::Expand(_) | Clause::Join(_) | Clause::Equation(..) => {}
        }
    }
    let mut used_edges = children.iter().fold(0, |set, child| set | child.used_edges);
    for tie in uses {
        if let [Value::Object(a), Value::Object(b)] = tie.ends.each_ref().map(|end| argument(end, children)) {
            used_edges |= world.edges_between(tie.relation, a, b);
        }
    }
    Some(Node { index, children: children.to_vec(), objects, used_edges, cost, features })
}

struct Equations<'a> {
    world: &'a World<'a>,
    rule: &'a Rule,
    scope: &'a Scope<'a>,
    features: &'a mut Features,
}

impl Equations<'_> {
    fn solve(&mut self) -> Option<()> {
        let rule = self.rule;
        if rule.links.is_some() {
            for (name, element) in [("first", 0), ("last", rule.elements.len() - 1)] {
                if !rule.assigns(name) {
                    self.percolate(name, element)?;
                }
            }
        }
        if rule.is_unit() {
            self.pass_up()?;
        }
        for plain in [true, false] {
            for (_, clause) in &rule.clauses {
                if let Clause::Equation(path, value) = clause
                    && value.is_plain() == plain
                {
                    let right = match value {
                        Expr::Path(path) => self.node(path)?,
                        _ => self.features.add(self.world.evaluate(value, self.scope, self.features)),
                    };
                    let left = self.node(path)?;
                    self.features.unify(left, right)?;
                }
            }
        }
        Some(())
    }

    fn percolate(&mut self, name: &str, element: usize) -> Option<()> {
        let source = match self.scope[element].1.clone() {
            Value::Group(_, node) => self.features.feature(node, name)?,
            object => self.features.add(object),
        };
        let own = self.features.feature(0, name)?;
        self.features.unify(own, source)
    }

    /// Shares the only element's attributes, counting those that this very rule fills in.
    fn pass_up(&mut self) -> Option<()> {
        let Value::Group(_, child) = self.scope[0].1 else { panic!("a unit rule's element is a group") };
        let mut names = self.features.names(child);
        for (_, clause) in &self.rule.clauses {
            if let Clause::Equation(path, value) = clause {
                let other = if let Expr::Path(other) = value { other } else { path };
                let read = [path, other].into_iter().filter(|path| path[0] == LABELS[0]);
                names.extend(read.map(|path| path[1].clone()).filter(|name| self.world.measure(1, name).is_none()));
            }
        }
        let rule = self.rule;
        names.iter().filter(|name| !rule.assigns(name)).try_for_each(|name| self.percolate(name, 0))
    }

    /// The node at a path. A field of an object or of a box is a constant.
    fn node(&mut self, path: &[String]) -> Option<usize> {
        let start = root(path, self.scope);
        let mut node = match start {
            Value::Group(objects, node) if self.world.measure(objects, &path[1]).is_none() => node,
            _ => return Some(self.constant(start, &path[1..])),
        };
        for (place, name) in path.iter().enumerate().skip(1) {
            if let object @ Value::Object(_) = self.features.value(node) {
                return Some(self.constant(object, &path[place..]));
            }
            node = self.features.feature(node, name)?;
        }
        Some(node)
    }

    fn constant(&mut self, start: Value, fields: &[String]) -> usize {
        self.features.add(self.world.follow(start, fields, self.features))
    }
}
