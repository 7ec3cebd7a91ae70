//! A greedy grammar, word for word as the language defines it: list every possible step, take the first, and begin again.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::enumerate::{Reading, Search, in_file_order};
use crate::model::{Grammar, Symbol};
use crate::node::Node;

const MAX_TRIED_CHILDREN: usize = 400_000;

/// The search's trees are the groups in hand, and at first the objects.
pub fn reduce(mut search: Search) -> Option<Reading> {
    let grammar = search.world.grammar;
    let mut tries_left = MAX_TRIED_CHILDREN;
    let mut has_choice = false;
    loop {
        let mut steps = Vec::new();
        for rule in 0..grammar.rules.len() {
            for size in 1..=search.world.objects.count_ones() {
                search.fill(rule, size, &mut Vec::new(), &mut steps, &mut tries_left)?;
            }
        }
        has_choice |= steps.len() > 1;
        let Some(step) = steps.into_iter().min_by(|one, other| precedence(grammar, one, other)) else { break };
        search.trees.values_mut().for_each(|held| held.retain(|group| group.objects & step.objects == 0));
        let key = (Symbol::Nonterminal(grammar.rules[step.index].left), step.objects.count_ones());
        search.trees.entry(key).or_default().push(step);
    }

    let held: Vec<&Rc<Node>> = search.trees.values().flatten().collect();
    let is_root =
        |group: &Node| is_of(grammar, group, 0) && group.objects == search.world.objects && search.counts(group);
    let roots = held.iter().copied().filter(|group| is_root(group)).cloned().collect();
    let found = grammar
        .symbols()
        .into_iter()
        .flat_map(|symbol| in_file_order(held.iter().flat_map(|group| topmost(grammar, group, symbol)).collect()));
    Some(Reading { roots, found: found.collect(), has_choice })
}

fn precedence(grammar: &Grammar, one: &Node, other: &Node) -> Ordering {
    let key = |step: &Node| {
        let spelling = grammar.rules[step.index].spelling.as_ref();
        let has_free_set = spelling.is_some_and(|spelling| !spelling.free_sets.is_empty());
        // The end of a match ranks after any child, so a longer match comes before its own beginning.
        let earliest: Vec<u32> =
            step.children.iter().map(|child| child.objects.trailing_zeros()).chain([u32::MAX]).collect();
        let written = spelling.map(|it| if it.positions.is_empty() { &it.origins } else { &it.positions });
        (has_free_set, grammar.number(step.index), earliest, written.cloned())
    };
    key(one).cmp(&key(other))
}

fn is_of(grammar: &Grammar, node: &Node, symbol: usize) -> bool {
    !node.children.is_empty() && grammar.rules[node.index].left == symbol
}

/// The groups of a symbol in a tree that lie under no other.
fn topmost(grammar: &Grammar, node: &Rc<Node>, symbol: usize) -> Vec<Rc<Node>> {
    match is_of(grammar, node, symbol) {
        true => vec![node.clone()],
        false => node.children.iter().flat_map(|child| topmost(grammar, child, symbol)).collect(),
    }
}
