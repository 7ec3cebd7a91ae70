//! What sets and precedence ask of a spelling's children, word for word as the language defines it.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::expr::Expr;
use crate::features::{Features, Set, Value};
use crate::model::{Clause, End, FixedSet, Grammar, Level, Spelling, Symbol};
use crate::node::{Node, argument};
use crate::world::{World, members};

/// Whether the members of each free set stand in the order of their earliest objects, as far as they are chosen.
pub fn is_in_file_order(spelling: &Spelling, children: &[Rc<Node>]) -> bool {
    let earliest = |place: &usize| children.get(*place).map(|child| child.objects.trailing_zeros());
    spelling.free_sets.iter().all(|set| set.iter().filter_map(earliest).is_sorted())
}

pub fn are_met(world: &World, spelling: &Spelling, children: &[Rc<Node>]) -> bool {
    let is_member = |place: &usize| {
        spelling.fixed_sets.iter().map(|set| &set.members).chain(&spelling.free_sets).any(|set| set.contains(place))
    };
    let taken: Set =
        (0..children.len()).filter(|place| !is_member(place)).fold(0, |set, place| set | children[place].objects);
    spelling.fixed_sets.iter().all(|set| is_whole(world, set, taken, children))
        && spelling.left_level.is_none_or(|level| binds_tighter(world.grammar, &children[0], level, "left"))
        && spelling
            .right_level
            .is_none_or(|level| binds_tighter(world.grammar, &children[children.len() - 1], level, "right"))
}

fn is_whole(world: &World, set: &FixedSet, taken: Set, children: &[Rc<Node>]) -> bool {
    let (source, none) = (argument(&set.source, children), Features::new());
    let kinds = percolating_kinds(world.grammar, set.symbol, set.attribute.clone(), &mut BTreeSet::new());
    let fitting = members(world.objects & !taken).filter(|&object| kinds.contains(&world.scene.objects[object].kind));
    let reached = fitting.map(Value::Object).filter(|object| match set.is_backward {
        true => world.holds(set.relation, object, &source, &none),
        false => world.holds(set.relation, &source, object, &none),
    });
    reached
        .eq(set.members.iter().map(|&element| argument(&End { element, attribute: set.attribute.clone() }, children)))
}

/// The kinds of the terminals that could percolate into an attribute.
fn percolating_kinds(
    grammar: &Grammar,
    symbol: Symbol,
    attribute: Option<String>,
    seen: &mut BTreeSet<(Symbol, Option<String>)>,
) -> Vec<&'static str> {
    let left = match symbol {
        Symbol::Terminal(terminal) => return grammar.terminals[terminal].kinds.to_vec(),
        _ if !seen.insert((symbol, attribute.clone())) => return Vec::new(),
        Symbol::Nonterminal(left) => left,
    };
    let mut kinds = Vec::new();
    for rule in grammar.rules.iter().filter(|rule| rule.left == left) {
        for (_, clause) in &rule.clauses {
            if let Clause::Equation(path, value @ Expr::Path(_)) = clause
                && path.get(1) == attribute.as_ref()
                && let Some(source) = End::of(value)
            {
                kinds.extend(percolating_kinds(grammar, rule.elements[source.element], source.attribute, seen));
            }
        }
    }
    kinds
}

/// Goes down from the child on `side` of a node with `level`, along the children that face that node's operator.
fn binds_tighter(grammar: &Grammar, mut node: &Node, level: Level, side: &str) -> bool {
    loop {
        let rule = &grammar.rules[node.index];
        let spelling = rule.spelling.as_ref().unwrap();
        let (inner, met) =
            if side == "left" { (rule.elements.len() - 1, spelling.right_level) } else { (0, spelling.left_level) };
        if rule.elements[inner] != Symbol::Nonterminal(rule.left) {
            return true;
        }
        if met.is_some_and(|met| met.height < level.height || met.height == level.height && level.side != side) {
            return false;
        }
        node = &node.children[inner];
    }
}
