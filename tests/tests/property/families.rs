//! The families of random grammars that differ in how their elements are related.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::model::{Grammar, Layout, Relation, Rule};
use crate::shapes::{Random, chain_grammar, pick, string_grammar};

/// One to three of the choices, so that rules often agree on a link.
fn some_of(random: &mut Random, choices: &[&'static str]) -> Vec<&'static str> {
    (0..random.random_range(1..=3)).map(|_| pick(random, choices)).collect()
}

fn chains(random: &mut Random, relations: Vec<Relation>, links: &[&'static str]) -> Grammar {
    let links = some_of(random, links);
    chain_grammar(random, relations, &links)
}

fn compass() -> Vec<Relation> {
    vec![Relation::right(), Relation::down()]
}

fn edge_relations() -> Vec<Relation> {
    vec![Relation::edge("p", &["p"]), Relation::edge("q", &["q"]), Relation::edge("either", &["p", "q"])]
}

pub fn grids(random: &mut Random) -> Grammar {
    chains(random, compass(), &["", "right", "down", "down", "left", "up", "~right", "~down", "~up"])
}

fn scanning_relations(random: &mut Random, unread: bool) -> Vec<Relation> {
    let distance = "abs(b.x - a.x) + abs(b.y - a.y)";
    let across: &[&str] = pick(random, &[&["b.x", "b.y"], &["b.x"], &["abs(b.y - a.y)", "b.x"], &["b.x", "-b.y"]]);
    let downward: &[&str] = pick(random, &[&["b.y", "b.x"], &["b.y"], &["b.y", "abs(b.x - a.x)", "b.w"]]);
    let below = pick(random, &["b.y > a.y && b.x <= a.x", "b.y > a.y"]);
    vec![
        Relation::nearest("hor", "b.x > a.x", across, unread, Layout::Right),
        Relation::nearest("ver", below, downward, unread, Layout::Down),
        Relation::nearest("near", pick(random, &["true", "b.x >= a.x"]), &[distance], unread, Layout::Right),
        Relation::right(),
    ]
}

pub fn nearest(random: &mut Random) -> Grammar {
    let relations = scanning_relations(random, false);
    chains(random, relations, &["hor", "hor", "ver", "ver", "near", "~hor", "~ver", "~near"])
}

pub fn unread(random: &mut Random) -> Grammar {
    let relations = scanning_relations(random, true);
    let mut links = some_of(random, &["hor", "ver", "ver", "near", "", "left"]);
    links.push("hor");
    chain_grammar(random, relations, &links)
}

pub fn equal_props(random: &mut Random) -> Grammar {
    let meets = pick(
        random,
        &["a.props.to == b.props.from", "b.props.from == a.props.to", "a.props.to == b.props.from && a.x <= b.x + 1"],
    );
    let relations = vec![
        Relation::condition("meets", meets, Layout::Equal("to", "from")),
        Relation::condition("forks", "a.props.from == b.props.from", Layout::Equal("from", "from")),
    ];
    chains(random, relations, &["meets", "meets", "meets", "~meets", "forks"])
}

pub fn edge_chains(random: &mut Random) -> Grammar {
    chains(random, edge_relations(), &["p", "p", "q", "~p", "~q", "either", "~either"])
}

/// Pairs of elements, in either direction, that tie all of a rule's elements together without a cycle.
fn spanning_pairs(random: &mut Random, rule: &Rule) -> Vec<(usize, usize)> {
    let mut order: Vec<usize> = (0..rule.elements.len()).collect();
    order.shuffle(random);
    let pair = |place: usize| {
        let (old, new) = (order[random.random_range(0..place)], order[place]);
        if random.random_bool(0.7) { (old, new) } else { (new, old) }
    };
    (1..order.len()).map(pair).collect()
}

fn make_set_rule(rule: &mut Rule) {
    rule.links = None;
    rule.heads.iter_mut().filter(|marks| **marks > 1).for_each(|marks| *marks = 0);
}

pub fn any_element(random: &mut Random, rule: &Rule) -> usize {
    random.random_range(0..rule.elements.len())
}

fn any_object(random: &mut Random, rule: &Rule, ports: &[&str]) -> String {
    rule.object(any_element(random, rule), pick(random, ports))
}

/// Turns rules into set rules, and in some grammars keeps chain rules beside them.
pub fn with_set_rules(random: &mut Random, mut grammar: Grammar, relations: &[&'static str]) -> Grammar {
    let mixed = random.random_bool(0.5);
    let ports: &[&str] = if mixed { &["in", "out", "first", "last"] } else { &["in", "out"] };
    let relations = some_of(random, relations);
    for rule in &mut grammar.rules {
        let is_set = rule.elements.len() > 1 && (!mixed || random.random_bool(0.6));
        if is_set {
            make_set_rule(rule);
            let mut pairs = spanning_pairs(random, rule);
            if random.random_bool(0.15) {
                pairs.push((pairs[0].1, pairs[pairs.len() - 1].0));
            }
            for (from, to) in pairs.into_iter().filter(|(from, to)| from != to) {
                let usual = random.random_bool(0.7);
                let [out, into] = if usual { ["out", "in"] } else { [pick(random, ports), pick(random, ports)] };
                let relation = pick(random, &relations);
                rule.add(format!("expand {relation}({}, {})", rule.object(from, out), rule.object(to, into)));
            }
        }
        for &port in ports {
            let is_implied = !is_set && (rule.is_unit() || ["first", "last"].contains(&port));
            if !is_implied || random.random_bool(0.2) {
                let source = if random.random_bool(0.7) { &[port] } else { ports };
                rule.add(format!("self.{port} = {}", any_object(random, rule, source)));
            }
        }
        rule.clauses.shuffle(random);
    }
    grammar
}

pub fn set_rules(random: &mut Random) -> Grammar {
    if random.random_bool(0.7) {
        let grammar = edge_chains(random);
        with_set_rules(random, grammar, &["p", "q", "either"])
    } else {
        let grammar = grids(random);
        with_set_rules(random, grammar, &["right", "down", "left", "up"])
    }
}

fn group_relations() -> Vec<Relation> {
    let groups = [
        Relation::condition("before", "a.right <= b.left && b.left <= a.right + 1", Layout::Right),
        Relation::condition("over", "a.cy < b.cy && a.left < b.right && b.left < a.right", Layout::Down),
        Relation::condition("wider", "a.w >= b.w", Layout::Right),
    ];
    [compass(), groups.into()].concat()
}

fn add_group_checks(random: &mut Random, grammar: &mut Grammar) {
    for rule in &mut grammar.rules {
        let (one, other) = (any_element(random, rule), any_element(random, rule));
        let inside = "o.cx > self.left && o.cx < self.right && o.cy > self.top && o.cy < self.bottom";
        match random.random_range(0..12) {
            0 | 1 => rule.add(format!("check !any_outside(self, o, {inside})")),
            2 => rule.add(format!("check !any_outside(self, o, over(o, e{one}))")),
            3 => rule.add(format!("check any_outside(e{one}, o, o.left >= e{one}.right) || self.w > 2")),
            4 => rule.add(format!("check wider(e{one}, e{other})")),
            5 => rule.add(format!("check self.h <= e{one}.h + 2 && !over(e{other}, e{one})")),
            _ => {}
        }
    }
}

/// Chains whose checks read groups.
pub fn group_checks(random: &mut Random) -> Grammar {
    let mut grammar = chains(random, group_relations(), &["", "down", "before", "over", "~before"]);
    add_group_checks(random, &mut grammar);
    grammar
}

/// Set rules whose expanders take groups.
pub fn group_expanders(random: &mut Random) -> Grammar {
    let mut grammar = chain_grammar(random, group_relations(), &[""]);
    let relations = some_of(random, &["before", "before", "over"]);
    for rule in grammar.rules.iter_mut().filter(|rule| rule.elements.len() > 1) {
        make_set_rule(rule);
        let is_row = random.random_bool(0.7);
        let row = (1..rule.elements.len()).map(|place| (place - 1, place)).collect();
        for (from, to) in if is_row { row } else { spanning_pairs(random, rule) } {
            rule.add(format!("expand {}(e{from}, e{to})", pick(random, &relations)));
        }
    }
    add_group_checks(random, &mut grammar);
    grammar
}

pub fn cover_edges(random: &mut Random) -> Grammar {
    let mut grammar = edge_chains(random);
    let mut ports = ["first", "last"];
    if random.random_bool(0.5) {
        (grammar, ports) = (with_set_rules(random, grammar, &["p", "q", "either"]), ["in", "out"]);
    }
    for rule in &mut grammar.rules {
        let [one, other] = [(); 2].map(|()| {
            let relation = pick(random, &["p", "q", "either"]);
            format!("{relation}({}, {})", any_object(random, rule, &ports), any_object(random, rule, &ports))
        });
        match random.random_range(0..14) {
            0 | 1 => rule.add(format!("check {one}")),
            2 => rule.add(format!("check {one} && self.w > 0 && {other}")),
            // These calls use no edge.
            3 => rule.add(format!("check {one} || self.w > 1")),
            4 => rule.add(format!("check !{one}")),
            _ => {}
        }
    }
    Grammar { cover_edges: true, ..grammar }
}

pub fn ignoring(random: &mut Random) -> Grammar {
    let family: fn(&mut Random) -> Grammar = pick(random, &[string_grammar, grids, unread, cover_edges, group_checks]);
    let mut grammar = family(random);
    // `c` and `q` are also what some terminals and relations ask for.
    grammar.ignored_kind = Some(pick(random, &["note", "note", "note", "c"]));
    grammar.ignored_label = pick(random, &[None, Some("stray"), Some("stray"), Some("q")]);
    grammar
}

pub fn fringes(random: &mut Random) -> Grammar {
    let (relations, names) =
        if random.random_bool(0.7) { (edge_relations(), ["p", "q"]) } else { (compass(), ["right", "down"]) };
    let names = &names[..random.random_range(1..=2)];
    let mut grammar = chain_grammar(random, relations, &names[..1]);
    for rule in &mut grammar.rules {
        if rule.elements.len() > 1 {
            make_set_rule(rule);
        }
        let ties: Vec<(&str, usize, usize)> =
            spanning_pairs(random, rule).into_iter().map(|(from, to)| (pick(random, names), from, to)).collect();
        for &(name, from, to) in &ties {
            let [from, to] = [rule.object(from, &format!("{name}_hi")), rule.object(to, &format!("{name}_lo"))];
            rule.add(format!("expand {name}({from}, {to})"));
        }
        for &name in names {
            for (end, is_least) in [("lo", true), ("hi", false)] {
                let is_inner = |element: usize| {
                    ties.iter().any(|&(own, from, to)| own == name && element == if is_least { to } else { from })
                };
                let outer: Vec<usize> = (0..rule.elements.len()).filter(|&element| !is_inner(element)).collect();
                let attribute = format!("{name}_{end}");
                rule.add(format!("self.{attribute} = {}", rule.object(pick(random, &outer), &attribute)));
            }
        }
    }
    Grammar { fringes: names.to_vec(), ..grammar }
}
