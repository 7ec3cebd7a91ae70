//! Generalised head grammars, after Nederhof and Satta, "An Extended Theory of Head-Driven Parsing".

use std::ops::Range;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use crate::core::{CoreGrammar, CoreRule};
use crate::ir::SymbolId;

/// A chain as a binary tree: its head, then the head of the part on either side, and so on.
pub struct HeadTree<'g> {
    rule: &'g CoreRule,
    /// There is a node for each element, in written order.
    pub nodes: Vec<HeadNode>,
    /// The elements, each before those below it. The first is the main head.
    pub top_down: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct HeadNode {
    /// The heads of the parts before and after this element.
    pub sides: [Option<usize>; 2],
    /// The part that this element is the head of.
    pub part: Range<usize>,
}

impl<'g> HeadTree<'g> {
    pub fn new(rule: &'g CoreRule) -> HeadTree<'g> {
        let mut tree = HeadTree { rule, nodes: vec![HeadNode::default(); rule.elements.len()], top_down: Vec::new() };
        let deepest_level = rule.elements.iter().map(|element| element.head_level).max().unwrap_or(0);
        let mut pending: Vec<(usize, Range<usize>, usize)> = vec![(rule.head, 0..rule.elements.len(), 2)];
        while let Some((head, part, level)) = pending.pop() {
            let sides =
                [(part.start..head, head.wrapping_sub(1)), (head + 1..part.end, head + 1)].map(|(side, nearest)| {
                    let marked = side
                        .clone()
                        .take_while(|_| level <= deepest_level)
                        .find(|&index| rule.elements[index].head_level == level);
                    let head = (!side.is_empty()).then_some(marked.unwrap_or(nearest))?;
                    pending.push((head, side, level + 1));
                    Some(head)
                });
            tree.nodes[head] = HeadNode { sides, part };
            tree.top_down.push(head);
        }
        tree
    }

    /// The subtree under an element in the paper's notation: `(c)A(b)`.
    pub fn text(&self, grammar: &CoreGrammar, head: usize) -> String {
        let part = self.nodes[head].part.clone();
        let mut brackets: Vec<(usize, usize)> = vec![(0, 0); self.nodes.len()];
        for inner in part.clone().filter(|&inner| inner != head).map(|inner| &self.nodes[inner].part) {
            brackets[inner.start].0 += 1;
            brackets[inner.end - 1].1 += 1;
        }
        let written = |index: usize| grammar.symbols[self.rule.elements[index].symbol].written();
        part.map(|index| "(".repeat(brackets[index].0) + &written(index) + &")".repeat(brackets[index].1)).collect()
    }
}

/// Which heads a head-corner relation follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Corner {
    Any,
    /// Follows only the heads that are first in their rule.
    Left,
    /// Follows only the heads that are last in their rule.
    Right,
}

/// The symbols that are head corners of any of `goals`, those included.
pub fn head_corners(grammar: &CoreGrammar, corner: Corner, goals: impl IntoIterator<Item = SymbolId>) -> FixedBitSet {
    let mut corners = FixedBitSet::with_capacity(grammar.symbols.len());
    let mut pending: Vec<SymbolId> = goals.into_iter().collect();
    while let Some(symbol) = pending.pop() {
        if corners.put(symbol.index()) {
            continue;
        }
        let rules = grammar.symbols[symbol].rules.iter().map(|&rule| &grammar.rules[rule]);
        let followed = rules.filter(|rule| match corner {
            Corner::Any => true,
            Corner::Left => rule.head == 0,
            Corner::Right => rule.head + 1 == rule.elements.len(),
        });
        pending.extend(followed.map(|rule| rule.elements[rule.head].symbol));
    }
    corners
}

/// A rule of a transformed grammar. The new nonterminals are spelled in square brackets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TransformedRule {
    pub symbol: String,
    pub elements: Vec<String>,
    pub head: usize,
}

/// The grammar with one head a rule: each proper subtree becomes a nonterminal.
pub fn tau_head(grammar: &CoreGrammar) -> Vec<TransformedRule> {
    transform(grammar, |rule| {
        let tree = HeadTree::new(rule);
        let name = |head: usize| format!("[{}]", tree.text(grammar, head));
        let rules = tree.top_down.iter().map(|&head| {
            let [left, right] = tree.nodes[head].sides.map(|side| side.map(name));
            let own = grammar.symbols[rule.elements[head].symbol].written();
            TransformedRule {
                symbol: name(head),
                head: usize::from(left.is_some()),
                elements: [left, Some(own), right].into_iter().flatten().collect(),
            }
        });
        rules.collect()
    })
}

/// The grammar with at most two elements a rule: each proper suffix becomes a nonterminal.
pub fn tau_two(grammar: &CoreGrammar) -> Vec<TransformedRule> {
    transform(grammar, |rule| {
        let words: Vec<String> =
            rule.elements.iter().map(|element| grammar.symbols[element.symbol].written()).collect();
        let name = |start: usize| format!("[{}]", words[start..].join(" "));
        let rules = (0..words.len()).map(|start| {
            let rest = (start + 1 < words.len()).then(|| name(start + 1));
            TransformedRule {
                symbol: name(start),
                elements: [words[start].clone()].into_iter().chain(rest).collect(),
                head: 0,
            }
        });
        rules.collect()
    })
}

/// `split` gives the rule for a whole right side first. The new rules follow the grammar's own, each once.
fn transform(grammar: &CoreGrammar, split: impl Fn(&CoreRule) -> Vec<TransformedRule>) -> Vec<TransformedRule> {
    let (mut own, mut added): (Vec<TransformedRule>, IndexSet<TransformedRule>) = Default::default();
    for rule in &grammar.rules {
        let mut rules = split(rule).into_iter();
        own.extend(
            rules.next().map(|whole| TransformedRule { symbol: grammar.symbols[rule.symbol].name.clone(), ..whole }),
        );
        added.extend(rules);
    }
    own.into_iter().chain(added).collect()
}
