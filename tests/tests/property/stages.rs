//! The families with joins on values, with `found`, and with `greedy`.

use rand::Rng;

use crate::families::{self, any_element};
use crate::model::{Clause, Grammar, Rule};
use crate::shapes::{Random, pick, string_grammar};
use crate::{patterns, sets};

type Family = fn(&mut Random) -> Grammar;

/// A number of one element, which may be unset. A group's is computed, or lies in its `in`.
fn value_of(random: &mut Random, rule: &Rule, element: usize) -> String {
    match (rule.is_terminal(element), random.random_range(0..4)) {
        (_, 0) => format!("e{element}.w"),
        (false, 1 | 2) => format!("e{element}.n"),
        _ => format!("{}.props.n", rule.object(element, "in")),
    }
}

fn join_of(random: &mut Random, rule: &Rule, one: usize, other: usize) -> String {
    let [a, b, c, d] = [one, one, other, other].map(|element| value_of(random, rule, element));
    let [own, others] = [one, other].map(|element| rule.object(element, "out"));
    match random.random_range(0..8) {
        0 => format!("{a} == {c}"),
        1 => format!("{own}.kind == {others}.kind"),
        2 => format!("min({a}, 1) == min({c}, 1)"),
        3 | 4 => format!("contains([{a}, {b}, 1], {c})"),
        _ => format!("overlaps([{a}, {b}], [{c}, {d}])"),
    }
}

/// Set rules in which some joins stand in the place of relations, and some beside them.
pub fn joins(random: &mut Random) -> Grammar {
    let edges = families::edge_chains(random);
    let mut grammar = families::with_set_rules(random, edges, &["p", "q", "either"]);
    for index in 0..grammar.rules.len() {
        let mut rule = Rule { clauses: Vec::new(), ..grammar.rules[index].clone() };
        for (text, clause) in &grammar.rules[index].clauses {
            let tie = if let Clause::Expand(call) = clause { grammar.call(call) } else { None };
            let Some([one, other]) = tie.map(|tie| tie.ends.map(|end| end.element)) else {
                rule.add(text);
                continue;
            };
            if random.random_bool(0.6) {
                rule.add(format!("expand {}", join_of(random, &rule, one, other)));
                if random.random_bool(0.2) {
                    rule.add(format!("expand {}", join_of(random, &rule, other, one)));
                }
                if random.random_bool(0.75) {
                    continue;
                }
            }
            rule.add(text);
        }
        let source = any_element(random, &rule);
        rule.add(format!("self.n = 0 + {}", value_of(random, &rule, source)));
        grammar.rules[index] = rule;
    }
    grammar
}

/// Gives each group a number `v` that tells its trees apart, unless it has one, and has findings list the found groups.
fn listing_found(random: &mut Random, mut grammar: Grammar) -> Grammar {
    if grammar.written.is_empty() {
        for (index, rule) in grammar.rules.iter_mut().enumerate() {
            let term = |element: usize| {
                format!(" + {} * e{element}.{}", element + 2, if rule.is_terminal(element) { "x" } else { "v" })
            };
            rule.add(format!("self.v = {}{}", index + 1, (0..rule.elements.len()).map(term).collect::<String>()));
            if random.random_bool(0.3) {
                rule.add(format!("cost {}", pick(random, &["1", "0.5", "e0.w"])));
            }
        }
    }
    Grammar { lists_found: true, ..grammar }
}

const PLAIN: [Family; 7] = [
    string_grammar,
    families::grids,
    families::edge_chains,
    families::set_rules,
    families::group_checks,
    families::group_expanders,
    joins,
];

pub fn found(random: &mut Random) -> Grammar {
    let others: [Family; 4] = [families::cover_edges, patterns::strings, patterns::linked, sets::fixed];
    let family = pick(random, &[&PLAIN[..], &others].concat());
    let grammar = family(random);
    listing_found(random, grammar)
}

fn made_greedy(random: &mut Random, families: &[Family]) -> Grammar {
    let family = pick(random, families);
    let grammar = family(random);
    Grammar { is_greedy: true, table: None, ..listing_found(random, grammar) }
}

pub fn greedy(random: &mut Random) -> Grammar {
    made_greedy(random, &[&PLAIN[..], &[families::cover_edges, families::equal_props, joins]].concat())
}

pub fn greedy_patterns(random: &mut Random) -> Grammar {
    made_greedy(random, &[patterns::strings, patterns::linked, patterns::precedence])
}

pub fn greedy_sets(random: &mut Random) -> Grammar {
    made_greedy(random, &[sets::fixed, sets::free])
}
