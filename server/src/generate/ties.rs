//! What a derivation asks of a picture: its terminals, and the relations between them.

use vgram_analysis::Grammar;
use vgram_analysis::grammar::{Anchor, Base, Expr, ExprKind, Path, RuleId, SymbolId};

use crate::drawing::{self, Tie};

/// A `let` can call another twice, so following all calls could take for ever.
const MAX_CONDITIONS: usize = 256;

pub struct Demands {
    pub terminals: Vec<SymbolId>,
    pub ties: Vec<Tie>,
}

struct Node {
    rule: RuleId,
    first_object: usize,
    children: Vec<Part>,
}

#[derive(Clone, Copy)]
enum Part {
    Object(usize),
    Node(usize),
}

struct Tree<'g> {
    grammar: &'g Grammar,
    nodes: Vec<Node>,
}

/// The expanders count, and so do the built-in relations and edges that a `check` insists on.
pub fn of(grammar: &Grammar, derivation: &[RuleId]) -> Demands {
    let (mut tree, mut terminals, mut open) = (Tree { grammar, nodes: Vec::new() }, Vec::new(), Vec::<usize>::new());
    for &rule in derivation {
        let index = tree.nodes.len();
        if let Some(&parent) = open.last() {
            tree.nodes[parent].children.push(Part::Node(index));
        }
        tree.nodes.push(Node { rule, first_object: terminals.len(), children: Vec::new() });
        open.push(index);
        while let Some(node) = open.last().map(|&index| &mut tree.nodes[index]) {
            match grammar.rules[node.rule].elements.get(node.children.len()) {
                None => _ = open.pop(),
                Some(element) if grammar.symbols[element.symbol].is_terminal() => {
                    node.children.push(Part::Object(terminals.len()));
                    terminals.push(element.symbol);
                }
                Some(_) => break,
            }
        }
    }
    let ties = (0..tree.nodes.len()).flat_map(|node| tree.expanders(node).chain(tree.checks(node))).collect();
    Demands { terminals, ties }
}

impl Tree<'_> {
    fn expanders(&self, node: usize) -> impl Iterator<Item = Tie> {
        self.grammar.rules[self.nodes[node].rule].expanders.iter().filter_map(move |expander| {
            let [a, b] = expander.arguments.map(|anchor| match self.follow(node, anchor)? {
                Part::Object(object) => Some(object),
                Part::Node(group) => Some(self.nodes[group].first_object),
            });
            Some(Tie { relation: expander.relation, ends: [a?, b?] })
        })
    }

    fn checks(&self, node: usize) -> Vec<Tie> {
        let checks = self.grammar.rules[self.nodes[node].rule].checks.iter();
        // Each with what the parameters around it stand for.
        let mut pending: Vec<(&Expr, Vec<Option<Part>>)> = checks.rev().map(|check| (check, Vec::new())).collect();
        let mut ties = Vec::new();
        for _ in 0..MAX_CONDITIONS {
            let Some((condition, locals)) = pending.pop() else { break };
            for conjunct in condition.conjuncts() {
                let arguments = conjunct.operands().iter().map(|argument| match &argument.kind {
                    ExprKind::Path(path) => self.resolve(node, path, &locals),
                    _ => None,
                });
                match (&conjunct.kind, &arguments.collect::<Vec<_>>()[..]) {
                    (ExprKind::Function(id, _), parts) => {
                        pending.push((&self.grammar.functions[*id].body, parts.to_vec()))
                    }
                    (ExprKind::Relation(link, _), &[Some(Part::Object(a)), Some(Part::Object(b))])
                        if drawing::is_drawable(self.grammar, link.relation) =>
                    {
                        ties.push(Tie::new(*link, [a, b]));
                    }
                    _ => {}
                }
            }
        }
        ties
    }

    fn resolve(&self, node: usize, path: &Path, locals: &[Option<Part>]) -> Option<Part> {
        let base = match path.base {
            Base::Own => Part::Node(node),
            Base::Element(index) => self.nodes[node].children[index],
            Base::Local(index) => (*locals.get(index)?)?,
        };
        path.names.iter().try_fold(base, |part, &attribute| match part {
            Part::Node(node) => self.follow(node, self.grammar.rules[self.nodes[node].rule].source_of(attribute)?),
            Part::Object(_) => attribute.is_chain_end().then_some(part),
        })
    }

    /// Follows percolation down to what an anchor stands for.
    fn follow(&self, mut node: usize, mut anchor: Anchor) -> Option<Part> {
        loop {
            match (self.nodes[node].children[anchor.element], anchor.attribute) {
                (Part::Node(child), Some(attribute)) => {
                    (node, anchor) = (child, self.grammar.rules[self.nodes[child].rule].source_of(attribute)?);
                }
                (part, _) => return Some(part),
            }
        }
    }
}
