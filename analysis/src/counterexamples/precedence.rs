//! Tells whether precedence removes a derivation, which is then no example of an ambiguity.

use vgram_syntax::ast::Associativity;

use super::{Derivation, Node};
use crate::Grammar;

pub(super) fn is_obeyed(grammar: &Grammar, derivation: &Derivation) -> bool {
    // Each finished subtree has the lowest left and right levels on its two sides. The leftmost is on top.
    let mut finished: Vec<(&Node, [Option<usize>; 2])> = Vec::new();
    for node in derivation.nodes.iter().rev() {
        let children = finished.split_off(finished.partition_point(|(other, _)| other.depth <= node.depth));
        let mut lowest = [None; 2];
        if let (Some(rule), [last, .., first]) = (node.rule.map(|id| &grammar.rules[id]), &children[..]) {
            let level_of = |(child, _): &(&Node, _)| grammar.precedence.of_terminal.get(&child.symbol).copied();
            let levels = [
                level_of(&children[children.len() - 2]).or(rule.precedence),
                rule.precedence.or(children.iter().find_map(level_of)),
            ];
            for (side, (associativity, (operand, below))) in
                [(Associativity::Left, first), (Associativity::Right, last)].into_iter().enumerate()
            {
                if operand.symbol != node.symbol {
                    continue;
                }
                if levels[side]
                    .zip(below[1 - side])
                    .is_some_and(|(outer, inner)| !grammar.precedence.admits(outer, associativity, inner))
                {
                    return false;
                }
                lowest[side] = levels[side].into_iter().chain(below[side]).min();
            }
        }
        finished.push((node, lowest));
    }
    true
}
