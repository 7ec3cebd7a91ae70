//! The families of random grammars with attributes and costs.
//!
//! Each attribute keeps to one type and depth, so no structure comes to contain itself. `tint` and `shade` are colours,
//! `agr` and `other` structures of colours, `count` a number, `spelling` a text that no constraint reads, and `sem`
//! a structure as deep as the tree.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::families::{any_element, edge_chains, grids, set_rules, unread};
use crate::model::{Grammar, Rule};
use crate::shapes::{Random, pick, string_grammar};

const COLOURS: [&str; 7] = ["tint", "tint", "shade", "shade", "agr.one", "agr.two", "other.one"];

fn any_base(random: &mut Random) -> Grammar {
    let family: fn(&mut Random) -> Grammar =
        pick(random, &[string_grammar, string_grammar, string_grammar, grids, edge_chains, set_rules, unread]);
    family(random)
}

/// Gives each symbol one more rule that sets these attributes, since it is an error to read one that no rule sets.
fn declare(random: &mut Random, grammar: &mut Grammar, equations: &[&str]) {
    let mut endings: Vec<Rule> = grammar.rules.iter().filter(|rule| groups(rule).is_empty()).cloned().collect();
    endings.sort_by_key(|rule| rule.left);
    endings.dedup_by_key(|rule| rule.left);
    for mut rule in endings {
        rule.clauses.retain(|(text, _)| {
            ["expand", "self.in ", "self.out ", "self.first ", "self.last "].iter().any(|kept| text.starts_with(kept))
        });
        equations.iter().for_each(|&equation| rule.add(equation));
        grammar.rules.insert(random.random_range(0..=grammar.rules.len()), rule);
    }
}

fn groups(rule: &Rule) -> Vec<String> {
    (0..rule.elements.len()).filter(|&element| !rule.is_terminal(element)).map(|place| format!("e{place}")).collect()
}

/// `self` or a nonterminal element.
fn any_group(random: &mut Random, rule: &Rule) -> String {
    pick(random, &[groups(rule), vec!["self".into()]].concat())
}

/// A nonterminal element, or `self` if there is none.
fn any_child(random: &mut Random, rule: &Rule) -> String {
    let groups = groups(rule);
    if groups.is_empty() { "self".into() } else { pick(random, &groups) }
}

fn colour(random: &mut Random, rule: &Rule) -> String {
    let element = any_element(random, rule);
    match random.random_range(0..6) {
        0 => pick(random, &["\"red\"", "\"blue\""]).into(),
        1 if rule.is_terminal(element) => format!("e{element}.props.colour"),
        // The manual does not say whether a unit rule assigns an attribute that it names only on the right.
        2 if !rule.is_unit() => format!("self.{}", pick(random, &COLOURS)),
        _ => format!("{}.{}", any_child(random, rule), pick(random, &COLOURS)),
    }
}

fn number(random: &mut Random, rule: &Rule) -> String {
    let element = any_element(random, rule);
    let field = if rule.is_terminal(element) { "props.n" } else { "count" };
    format!("e{element}.{}", pick(random, &[field, field, field, "w"]))
}

fn constraint(random: &mut Random, rule: &Rule) -> String {
    let (group, child) = (any_group(random, rule), any_child(random, rule));
    let (target, structure) = (pick(random, &COLOURS), pick(random, &["agr", "agr", "other"]));
    match random.random_range(0..18) {
        0..=4 => format!("self.{target} = {}", colour(random, rule)),
        5..=7 => format!("{child}.{target} = {}", colour(random, rule)),
        8 | 9 => format!("{group}.{structure} = {child}.{}", pick(random, &["agr", "other"])),
        10 => format!("{group}.{target} = {} == \"red\" ? \"blue\" : \"red\"", colour(random, rule)),
        11 => format!("{group}.count = {} + {}", number(random, rule), number(random, rule)),
        12 => format!("self.count = {}", number(random, rule)),
        13 => format!("check {}has({group}.{})", pick(random, &["", "!"]), pick(random, &[target, structure])),
        14 => format!("check {group}.{target} {} {}", pick(random, &["==", "!="]), colour(random, rule)),
        15 => format!("check !has({group}.count) || {group}.count < 3"),
        16 => format!("check !({group}.{target} == \"blue\")"),
        _ => format!("self.shade = has({group}.{target}) ? {group}.{target} : \"blue\""),
    }
}

/// Sets `spelling` and `sem` from every element.
fn describe(rule: &mut Rule) {
    let parts = |rule: &Rule, attribute: &str| -> Vec<String> {
        let field = |element: usize| if rule.is_terminal(element) { "kind" } else { attribute };
        (0..rule.elements.len()).map(|element| format!("e{element}.{}", field(element))).collect()
    };
    rule.add(format!("self.spelling = \"(\" + {} + \")\"", parts(rule, "spelling").join(" + ")));
    for (place, part) in parts(rule, "sem").iter().enumerate() {
        rule.add(format!("self.sem.arg{place} = {part}"));
    }
}

pub fn unification(random: &mut Random) -> Grammar {
    let mut grammar = any_base(random);
    for rule in &mut grammar.rules {
        for _ in 0..random.random_range(0..=3) {
            rule.add(constraint(random, rule));
        }
    }
    let sharing = [
        "self.tint = self.shade",
        "self.shade = self.tint",
        "self.agr = self.other",
        "self.other.two = e0.props.colour",
    ];
    let swapped = [
        "self.shade = self.agr.two",
        "self.tint = self.other.one",
        "self.other.one = self.tint",
        "self.agr.one = self.agr.two",
    ];
    let equations = [&pick(random, &[sharing, swapped])[..], &["self.count = e0.props.n"]].concat();
    declare(random, &mut grammar, &equations);
    let is_described = random.random_bool(0.6);
    for rule in &mut grammar.rules {
        if is_described && (!rule.is_unit() || random.random_bool(0.5)) {
            describe(rule);
        }
        if let [one, other, ..] = &groups(rule)[..]
            && is_described
            && random.random_bool(0.1)
        {
            rule.add(format!("{one}.sem = {other}.sem"));
        }
        rule.clauses.shuffle(random);
    }
    grammar
}

/// Every amount is a multiple of a half, so that sums are exact and ties are real.
pub fn costs(random: &mut Random) -> Grammar {
    let mut grammar = any_base(random);
    for rule in &mut grammar.rules {
        if random.random_bool(if rule.is_unit() { 0.3 } else { 0.85 }) {
            rule.add(format!("self.count = {} + 1", number(random, rule)));
        }
        for _ in 0..pick(random, &[0, 1, 1, 2]) {
            let (amount, element) = (number(random, rule), any_element(random, rule));
            rule.add(match random.random_range(0..9) {
                0..=2 => format!("cost {}", pick(random, &["1", "1", "2", "0", "0.5", "-1", "-1.5"])),
                3 => format!("cost {amount}"),
                4 => format!("cost -{amount}"),
                5 => format!("cost 1 / min({amount}, 2)"),
                6 => format!("cost abs(e{element}.cx - self.cx)"),
                7 => format!("cost has({amount}) ? max({amount}, 1) : 3"),
                _ => format!("cost e{element}.w"),
            });
        }
    }
    declare(random, &mut grammar, &["self.count = e0.props.n", "cost 1"]);
    grammar
}

/// Every rule constrains the same few attributes, so that trees over the same objects often differ only in which
/// unset values they share. `agr` is sometimes a colour, which clashes with a structure.
pub fn shared_values(random: &mut Random) -> Grammar {
    let mut grammar = string_grammar(random);
    let names: &[&str] = pick(random, &[&["tint", "shade"], &["tint", "agr.one"], &["agr.one", "agr.two", "tint"]]);
    declare(
        random,
        &mut grammar,
        &["self.tint = self.agr.two", "self.agr.one = self.shade", "self.shade = self.agr.one"],
    );
    for rule in &mut grammar.rules {
        for _ in 0..if groups(rule).is_empty() { random.random_range(0..=2) } else { random.random_range(2..=4) } {
            let own = format!("self.{}", pick(random, names));
            let [one, other] = [(); 2].map(|()| format!("{}.{}", any_child(random, rule), pick(random, names)));
            let colour = pick(random, &["\"red\"", "\"blue\""]);
            rule.add(match random.random_range(0..20) {
                0..=7 => format!("{own} = {one}"),
                8..=10 => format!("{one} = {other}"),
                11..=14 => format!("{one} = {colour}"),
                15 => format!("self.agr = {}.agr", any_child(random, rule)),
                16 => format!("cost has({one}) ? 1 : 0"),
                17 => format!("check !has({one})"),
                18 if random.random_bool(0.3) => format!("self.agr = {colour}"),
                _ => format!("{one} = has({other}) ? \"red\" : \"blue\""),
            });
        }
    }
    grammar
}
