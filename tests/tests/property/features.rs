//! Feature structures and their unification, by forwarding pointers.

use std::collections::BTreeMap;

/// A set of objects or edges, a bit for each.
pub type Set = u64;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Unset,
    Number(f64),
    Text(String),
    Bool(bool),
    Object(usize),
    List(Vec<Value>),
    /// A group's objects, and the node of its attributes.
    Group(Set, usize),
    /// The structure at this node.
    Structure(usize),
}

#[derive(Clone, Debug)]
enum Node {
    Unset,
    Atom(Value),
    Structure(BTreeMap<String, usize>),
    SameAs(usize),
}

/// A graph of values. Node 0 holds the attributes of the group that owns it.
#[derive(Clone, Debug)]
pub struct Features {
    nodes: Vec<Node>,
}

impl Features {
    pub fn new() -> Features {
        Features { nodes: vec![Node::Structure(BTreeMap::new())] }
    }

    fn find(&self, mut node: usize) -> usize {
        while let Node::SameAs(other) = self.nodes[node] {
            node = other;
        }
        node
    }

    pub fn add(&mut self, value: Value) -> usize {
        self.nodes.push(if value == Value::Unset { Node::Unset } else { Node::Atom(value) });
        self.nodes.len() - 1
    }

    /// Copies a child's attributes with their sharing, and returns their node.
    pub fn import(&mut self, child: &Features) -> usize {
        self.copy(child, 0, &mut vec![None; child.nodes.len()])
    }

    fn copy(&mut self, source: &Features, node: usize, copies: &mut [Option<usize>]) -> usize {
        let node = source.find(node);
        if let Some(copy) = copies[node] {
            return copy;
        }
        let mut copy = source.nodes[node].clone();
        if let Node::Structure(features) = &mut copy {
            for target in features.values_mut() {
                *target = self.copy(source, *target, copies);
            }
        }
        self.nodes.push(copy);
        *copies[node].insert(self.nodes.len() - 1)
    }

    pub fn names(&self, node: usize) -> Vec<String> {
        match &self.nodes[self.find(node)] {
            Node::Structure(features) => features.keys().cloned().collect(),
            _ => Vec::new(),
        }
    }

    /// The node of a feature, made if it is missing. An atom has none.
    pub fn feature(&mut self, node: usize, name: &str) -> Option<usize> {
        let (node, fresh) = (self.find(node), self.add(Value::Unset));
        if matches!(self.nodes[node], Node::Unset) {
            self.nodes[node] = Node::Structure(BTreeMap::new());
        }
        let Node::Structure(features) = &mut self.nodes[node] else { return None };
        Some(*features.entry(name.into()).or_insert(fresh))
    }

    /// Makes two nodes one, or returns `None` on a clash.
    pub fn unify(&mut self, one: usize, other: usize) -> Option<()> {
        let (one, other) = (self.find(one), self.find(other));
        if one == other {
            return Some(());
        }
        match (self.nodes[one].clone(), &self.nodes[other]) {
            (Node::Unset, _) => self.nodes[one] = Node::SameAs(other),
            (_, Node::Unset) => self.nodes[other] = Node::SameAs(one),
            (Node::Atom(left), Node::Atom(right)) if left == *right => {}
            (Node::Structure(features), Node::Structure(_)) => {
                self.nodes[one] = Node::SameAs(other);
                for (name, value) in features {
                    let counterpart = self.feature(other, &name)?;
                    self.unify(value, counterpart)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// A node's value. A structure is set only if some leaf in it is.
    pub fn value(&self, node: usize) -> Value {
        let node = self.find(node);
        match &self.nodes[node] {
            Node::Atom(value) => value.clone(),
            Node::Structure(features) if features.values().any(|&inner| self.value(inner) != Value::Unset) => {
                Value::Structure(node)
            }
            _ => Value::Unset,
        }
    }

    pub fn get(&self, node: usize, name: &str) -> Value {
        match &self.nodes[self.find(node)] {
            Node::Structure(features) => features.get(name).map_or(Value::Unset, |&inner| self.value(inner)),
            _ => Value::Unset,
        }
    }
}
