//! A tree as it is drawn: an outline for each group, and a link for each expander and join.

use std::ops::RangeInclusive;

use vgram_analysis::Grammar;
use vgram_analysis::ir::{Anchor, AttributeId, Relation, RuleId};
use vgram_parsers::{LeftGroup, Tree};

use super::spelling::Spelling;

/// In a tree that nests deeper than this, a list gets one outline instead of one for each member.
const MAX_LIST_LEVELS: usize = 16;
/// No outline lies inside more than this many.
const MAX_LEVELS: usize = 40;

/// Nodes are numbered in pre-order. The default has none.
#[derive(Default)]
pub struct Derivation<'a> {
    pub nodes: Vec<Node<'a>>,
    /// Whether some groups have no outline.
    pub is_abridged: bool,
}

#[derive(Default)]
pub struct Node<'a> {
    pub symbol: &'a str,
    pub rule: Option<RuleId>,
    /// The index of its written element in its parent's rule.
    pub element: usize,
    /// A leaf's place among the picture's objects.
    pub object: Option<usize>,
    pub children: Vec<usize>,
    pub links: Vec<Link<'a>>,
    pub outline: Option<Outline>,
}

/// A chain of unit rules covers one set of objects, so it shares the outline of its innermost node.
pub struct Outline {
    pub chain: RangeInclusive<usize>,
    /// How many outlines enclose it.
    pub level: usize,
}

pub struct Link<'a> {
    pub name: &'a str,
    /// A join has none.
    pub relation: Option<&'a Relation>,
    /// The places among their siblings of the children that it ties.
    pub elements: [usize; 2],
    /// The nodes that it joins: leaves, or groups.
    pub ends: [usize; 2],
}

impl<'a> Derivation<'a> {
    pub fn new(grammar: &'a Grammar, tree: &Tree) -> Derivation<'a> {
        let mut nodes: Vec<Node<'a>> = Vec::with_capacity(tree.nodes().len());
        let mut path: Vec<usize> = Vec::new();
        for (index, node) in tree.nodes().iter().enumerate() {
            path.truncate(node.depth());
            if let Some(&parent) = path.last() {
                nodes[parent].children.push(index);
            }
            path.push(index);
            nodes.push(Node {
                symbol: node.symbol(grammar),
                rule: node.rule().map(|number| RuleId::new(number - 1)),
                object: node.object().map(|object| object.index()),
                element: node.element(),
                ..Node::default()
            });
        }
        let mut derivation = Derivation { nodes, is_abridged: false };
        derivation.link(grammar);
        if derivation.outline(false) > MAX_LIST_LEVELS {
            derivation.outline(true);
        }
        derivation
    }

    /// An outline for each group that a greedy parse was left with, under a root that has none and also holds the other objects.
    pub fn of_leftovers(groups: &'a [LeftGroup], object_count: usize) -> Derivation<'a> {
        let mut derivation = Derivation { nodes: vec![Node::default()], is_abridged: false };
        let mut is_loose: Vec<bool> = vec![true; object_count];
        for group in groups {
            let index: usize = derivation.nodes.len();
            let outline = Some(Outline { chain: index..=index, level: 0 });
            derivation.add_child(0, Node { symbol: &group.symbol, outline, ..Node::default() });
            for object in group.objects.iter().map(|object| object.index()) {
                is_loose[object] = false;
                derivation.add_child(index, Node { object: Some(object), ..Node::default() });
            }
        }
        for object in (0..object_count).filter(|&object| is_loose[object]) {
            derivation.add_child(0, Node { object: Some(object), ..Node::default() });
        }
        derivation
    }

    fn add_child(&mut self, parent: usize, child: Node<'a>) {
        let index: usize = self.nodes.len();
        self.nodes[parent].children.push(index);
        self.nodes.push(child);
    }

    /// `Sum › Product › Number`: the symbols that share an outline, outermost first.
    pub fn names(&self, outline: &Outline) -> String {
        self.nodes[outline.chain.clone()].iter().map(|node| node.symbol).collect::<Vec<_>>().join(" › ")
    }

    /// Works upward, so that each attribute is traced once however many ancestors read it.
    fn link(&mut self, grammar: &'a Grammar) {
        let mut sources: Vec<Vec<(AttributeId, usize)>> = vec![Vec::new(); self.nodes.len()];
        for index in (0..self.nodes.len()).rev() {
            let node = &self.nodes[index];
            let Some(rule) = node.rule.map(|rule| &grammar.rules[rule]) else { continue };
            let spelling = Spelling::new(rule, node.children.iter().map(|&child| self.nodes[child].element).collect());
            let resolve = |anchor: Anchor| {
                let child = node.children[anchor.element];
                let source = sources[child].iter().find(|(attribute, _)| Some(*attribute) == anchor.attribute);
                source.map_or(child, |&(_, source)| source)
            };
            let links = spelling.expanders().into_iter().map(|(relation, arguments)| Link {
                name: &grammar.relations[relation].name,
                relation: Some(&grammar.relations[relation]),
                elements: arguments.map(|anchor| anchor.element),
                ends: arguments.map(resolve),
            });
            let joins = spelling.joins().map(|(kind, elements)| Link {
                name: kind.name(),
                relation: None,
                elements,
                ends: elements.map(|place| node.children[place]),
            });
            let links: Vec<Link<'a>> = links.chain(joins).collect();
            sources[index] = spelling.percolation().map(|(attribute, anchor)| (attribute, resolve(anchor))).collect();
            self.nodes[index].links = links;
        }
    }

    /// Chooses the outlines, and returns how deep they nest.
    fn outline(&mut self, folds_lists: bool) -> usize {
        // For each node: the top of its chain, its level, and the symbol of the group around that chain.
        let mut places: Vec<(usize, usize, &str)> = vec![(0, 0, ""); self.nodes.len()];
        let mut deepest = 0;
        self.is_abridged = false;
        for index in 0..self.nodes.len() {
            let (node, (top, level, enclosing)) = (&self.nodes[index], places[index]);
            match node.children[..] {
                [] => {}
                [only] if self.nodes[only].rule.is_some() => places[only] = places[index],
                _ => {
                    let continues_list = folds_lists && node.symbol == enclosing && node.children.len() > 1;
                    let is_drawn = level < MAX_LEVELS && !continues_list;
                    let inner = level + usize::from(is_drawn);
                    node.children.iter().for_each(|&child| places[child] = (child, inner, node.symbol));
                    self.nodes[index].outline = is_drawn.then_some(Outline { chain: top..=index, level });
                    self.is_abridged |= !is_drawn;
                    deepest = deepest.max(inner);
                }
            }
        }
        deepest
    }
}
