//! Splits a condition into conjuncts: the things that must all be true for it to be.
//!
//! It looks into the `let`s and relations that the condition calls, and moves negations inward. So a comparison is found
//! wherever the author has put it.

use vgram_analysis::ir::{BinaryOp, Callee};

use super::Planner;
use super::access::Problem;
use crate::form::{Node, instantiate};
use crate::meter::Payer;

/// Which side of a search a node reads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// It reads nothing of the sought item.
    Known,
    /// It reads the sought item, and nothing else but the picture.
    Sought,
    Both,
    /// It reads the variable of a loop further in, which has no value yet.
    Inner,
}

pub(super) struct Conjunct {
    pub node: Node,
    pub side: Side,
    /// The definition that it was found in, if it is not the one that is being planned.
    pub payer: Option<Payer>,
}

/// A node in which a call has been replaced by the body of its definition.
pub(super) struct Unfolded {
    pub node: Node,
    /// There is none for a local name, which is no definition.
    pub payer: Option<Payer>,
}

/// Whether calls of computed relations are split too. Those of edge and `nearest` relations never are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relations {
    Unfold,
    Keep,
}

/// The state of splitting the conditions of one problem.
struct Splitting<'s> {
    problem: &'s Problem,
    relations: Relations,
    conjuncts: Vec<Conjunct>,
}

/// A condition is followed no deeper than this into calls.
pub(super) const MAX_CALL_DEPTH: usize = 64;

impl Conjunct {
    /// Marks a part of it as belonging to its definition, so that the profile charges that.
    pub fn charged(&self, part: &Node) -> Node {
        match self.payer {
            Some(payer) if !matches!(part, Node::Variable(_)) => Node::Inlined { payer, body: Box::new(part.clone()) },
            _ => part.clone(),
        }
    }
}

impl Planner<'_, '_> {
    /// Gives the conjuncts in written order.
    pub(super) fn conjuncts(&mut self, problem: &Problem, relations: Relations) -> Vec<Conjunct> {
        let mut splitting = Splitting { problem, relations, conjuncts: Vec::new() };
        for condition in &problem.conditions {
            self.split(condition.clone(), problem.payer, 0, &mut splitting);
        }
        splitting.conjuncts
    }

    pub(super) fn side(&self, node: &Node, problem: &Problem) -> Side {
        let mut reads_sought = false;
        let mut reads_known = false;
        let mut reads_inner = false;
        node.walk(&mut |part| match part {
            Node::Variable(slot) if *slot == problem.variable => reads_sought = true,
            Node::Variable(slot) if problem.inner_variables.contains(slot) => reads_inner = true,
            Node::Variable(slot) => reads_known |= self.scope.iter().any(|binding| binding.slot == *slot),
            _ => reads_known |= part.reads_scope(),
        });
        match (reads_sought, reads_known) {
            _ if reads_inner => Side::Inner,
            (false, _) => Side::Known,
            (true, false) => Side::Sought,
            (true, true) => Side::Both,
        }
    }

    /// Gives what a call of a `let`, or a `let … in`, stands for.
    pub(super) fn unfold_function(&mut self, node: &Node) -> Option<Unfolded> {
        let definitions = self.definitions;
        match node {
            Node::Inlined { payer, body } if self.can_copy(body) => {
                Some(Unfolded { node: (**body).clone(), payer: Some(*payer) })
            }
            Node::Let { variable, value, body } if body.size().saturating_mul(value.size()) <= self.copies_left => {
                let mut node: Node = (**body).clone();
                node.replace_variable(*variable, value);
                self.can_copy(&node);
                Some(Unfolded { node, payer: None })
            }
            Node::Call { function, arguments } => {
                let payer = Payer::of(definitions.grammar, Callee::Function(*function));
                self.unfold_body(&definitions.functions[*function].body, arguments, payer)
            }
            _ => None,
        }
    }

    /// Gives the condition that a call of a relation stands for. It is true when the call is, but may be unset where the
    /// call is false. That of a `nearest` relation is only a part of what the call asks.
    pub(super) fn unfold_relation(&mut self, node: &Node) -> Option<Unfolded> {
        let definitions = self.definitions;
        let Node::Relate { relation, arguments } = node else { return None };
        let payer = Payer::of(definitions.grammar, Callee::Relation(*relation));
        self.unfold_body(&definitions.relations[*relation].as_ref()?.condition, arguments, payer)
    }

    fn unfold_body(&mut self, body: &crate::form::Body, arguments: &[Node], payer: Payer) -> Option<Unfolded> {
        // An argument is copied for each use of its parameter, so the result may be as large as the product.
        let largest_argument = arguments.iter().map(Node::size).max().unwrap_or(1);
        if self.copies_left == 0 || body.node.size().saturating_mul(largest_argument) > self.copies_left {
            return None;
        }
        let node = instantiate(body, arguments, &mut self.frame_size);
        self.can_copy(&node);
        Some(Unfolded { node, payer: Some(payer) })
    }

    /// Whether a node calls a relation that holds along edges or between nearest objects.
    pub(super) fn calls_sparse_relation(&self, node: &Node) -> bool {
        matches!(node, Node::Relate { relation, .. } if self.definitions.grammar.relations[*relation].is_sparse())
    }

    fn split(&mut self, node: Node, payer: Option<Payer>, depth: usize, splitting: &mut Splitting) {
        if let Node::And(operands) = node {
            for operand in operands {
                self.split(operand, payer, depth, splitting);
            }
            return;
        }
        let side = self.side(&node, splitting.problem);
        if matches!(side, Side::Both | Side::Inner) && depth < MAX_CALL_DEPTH {
            if let Some(unfolded) = self.unfold_condition(&node, splitting.relations) {
                return self.split(unfolded.node, unfolded.payer.or(payer), depth + 1, splitting);
            }
            if let Some(equivalent) = self.rewrite(&node) {
                return self.split(equivalent, payer, depth + 1, splitting);
            }
        }
        splitting.conjuncts.push(Conjunct { node, side, payer });
    }

    /// Unfolds the call that a condition is, or that it negates.
    fn unfold_condition(&mut self, node: &Node, relations: Relations) -> Option<Unfolded> {
        match node {
            Node::Relate { .. } if relations == Relations::Keep || self.calls_sparse_relation(node) => None,
            Node::Relate { .. } => self.unfold_relation(node),
            Node::Not(operand) => {
                let Unfolded { node, payer } = self.unfold_function(operand)?;
                Some(Unfolded { node: Node::not(node), payer })
            }
            Node::IsNotTrue(operand) => {
                let Unfolded { node, payer } = self.unfold_condition(operand, relations)?;
                Some(Unfolded { node: Node::IsNotTrue(Box::new(node)), payer })
            }
            _ => self.unfold_function(node),
        }
    }

    /// Gives a condition that is true just when this one is, and is nearer to `&&`, `||` and `==`.
    fn rewrite(&mut self, node: &Node) -> Option<Node> {
        let equivalent = match node {
            Node::Plain(operand) | Node::Probed { body: operand, .. } => (**operand).clone(),
            Node::Conditional { condition, then, otherwise } => {
                let if_met = Node::And(vec![(**condition).clone(), (**then).clone()]);
                if **otherwise == Node::FALSE {
                    if_met
                } else {
                    Node::Or(vec![if_met, Node::And(vec![Node::IsNotTrue(condition.clone()), (**otherwise).clone()])])
                }
            }
            Node::Not(operand) if operand.is_total_truth() => Node::IsNotTrue(operand.clone()),
            Node::Not(operand) => opposite(operand)?,
            Node::IsNotTrue(operand) => ways_to_fail(operand)?,
            _ => return None,
        };
        Some(equivalent).filter(|equivalent| self.can_copy(equivalent))
    }
}

/// Gives the condition that is true just when a node is false, if that needs no `!`.
fn opposite(node: &Node) -> Option<Node> {
    match node {
        Node::Not(operand) => Some((**operand).clone()),
        Node::Binary { operator: BinaryOp::NotEqual, left, right } => {
            Some(Node::Binary { operator: BinaryOp::Equal, left: left.clone(), right: right.clone() })
        }
        _ => None,
    }
}

/// Gives the condition that is true just when a node is false or unset.
fn ways_to_fail(node: &Node) -> Option<Node> {
    let is_not_true = |operand: &Node| Node::IsNotTrue(Box::new(operand.clone()));
    match node {
        Node::Or(operands) => Some(Node::And(operands.iter().map(is_not_true).collect())),
        Node::And(operands) => Some(Node::Or(operands.iter().map(is_not_true).collect())),
        Node::IsNotTrue(operand) => Some((**operand).clone()),
        Node::Not(operand) if operand.is_total_truth() => Some((**operand).clone()),
        Node::Not(operand) => match &**operand {
            Node::Binary { operator: BinaryOp::Equal, left, right } => {
                Some(true_or_unset(operand, [&**left, &**right]))
            }
            Node::Relate { arguments, .. } => Some(true_or_unset(operand, arguments)),
            _ => None,
        },
        Node::Binary { operator: BinaryOp::NotEqual, left, right } => {
            Some(true_or_unset(&opposite(node)?, [&**left, &**right]))
        }
        _ => None,
    }
}

/// `test` is a truth unless one of its operands is unset.
fn true_or_unset<'n>(test: &Node, operands: impl IntoIterator<Item = &'n Node>) -> Node {
    let is_unset = |operand: &Node| Node::not(Node::IsSet(Box::new(operand.clone())));
    Node::Or([test.clone()].into_iter().chain(operands.into_iter().map(is_unset)).collect())
}
