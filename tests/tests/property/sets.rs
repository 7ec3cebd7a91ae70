//! The families of set rules with options and sets, fixed and free.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::model::{End, FixedSet, Grammar, LABELS, Relation, Rule, Symbol};
use crate::patterns::add_linked;
use crate::readings::add_readings;
use crate::shapes::{Random, pick, some_terminals};
use crate::spelling::{Element, places, plain_rule};

const PORTS: [&str; 2] = ["in", "out"];

pub fn fixed(random: &mut Random) -> Grammar {
    let mut grammar = some_terminals(random);
    let count = random.random_range(1..=2);
    add_fixed(random, &mut grammar, 0..count);
    grammar
}

/// `N0` has the free sets, and the other symbols have patterns or fixed sets.
pub fn free(random: &mut Random) -> Grammar {
    let (mut grammar, symbols) = (some_terminals(random), 1..random.random_range(2..=3));
    let has_sets = random.random_bool(0.5);
    (if has_sets { add_fixed } else { add_linked })(random, &mut grammar, symbols.clone());
    for _ in 0..pick(random, &[1, 1, 2]) {
        let mut draft = Draft::default();
        draft.push(Symbol::Nonterminal(1), pick(random, &["[]", "[]+"]));
        for _ in 0..pick(random, &[0, 0, 1, 1, 2]) {
            draft.push(any_symbol(random, &grammar, symbols.clone()), pick(random, &["[]", "[]", "[]+", "", "?"]));
        }
        if has_sets && random.random_bool(0.25) {
            let centre = draft.push(any_symbol(random, &grammar, 0..0), "");
            let tied = draft.push(any_symbol(random, &grammar, symbols.clone()), pick(random, &["", "?", "[]"]));
            draft.tie(random, &grammar, centre, tied);
        }
        draft.finish(random, &mut grammar, 0);
    }
    grammar
}

fn any_symbol(random: &mut Random, grammar: &Grammar, usable: Range<usize>) -> Symbol {
    match !usable.is_empty() && random.random_bool(0.6) {
        true => Symbol::Nonterminal(random.random_range(usable)),
        false => Symbol::Terminal(random.random_range(0..grammar.terminals.len())),
    }
}

fn add_fixed(random: &mut Random, grammar: &mut Grammar, symbols: Range<usize>) {
    grammar.relations = match random.random_bool(0.8) {
        true => vec![Relation::edge("p", &["p"]), Relation::edge("q", &["q"])],
        false => vec![Relation::right(), Relation::down()],
    };
    grammar.cover_edges = random.random_bool(0.25);
    for left in symbols.clone() {
        for alternative in 0..random.random_range(1..=3) {
            let mut draft = Draft::default();
            // Only a later symbol may stand alone, so that no circle forms.
            let later = if alternative == 0 { 0..0 } else { left + 1..symbols.end };
            let mut plain = vec![draft.push(any_symbol(random, grammar, later), "")];
            for _ in 0..pick(random, &[1, 1, 1, 2, 2, 3]) {
                let mark = pick(random, &["[]", "[]", "[]", "[]+", "[]+", "?", "?", ""]);
                // The first rule needs no nonterminal, which makes its symbol productive.
                let usable = if alternative == 0 && matches!(mark, "" | "[]+") { 0..0 } else { symbols.clone() };
                let new = draft.push(any_symbol(random, grammar, usable), mark);
                let old = pick(random, &plain);
                draft.tie(random, grammar, old, new);
                if mark == "[]+" && random.random_bool(0.4) {
                    plain.push(draft.push(any_symbol(random, grammar, 0..0), ""));
                    draft.tie(random, grammar, new, new + 1);
                } else if random.random_bool(0.15) {
                    let other = pick(random, &plain);
                    draft.tie(random, grammar, new, other);
                }
                plain.extend(mark.is_empty().then_some(new));
            }
            draft.ports = PORTS.iter().map(|&port| (port, pick(random, &plain), pick(random, &PORTS))).collect();
            draft.finish(random, grammar, left);
        }
    }
}

/// A written element, and the attribute of it that is meant if it is no terminal.
type Port = (usize, &'static str);

/// A written set rule.
#[derive(Default)]
struct Draft {
    elements: Vec<Element>,
    /// For each element, one of `[]`, `[]+`, `?` and nothing.
    marks: Vec<&'static str>,
    expands: Vec<(&'static str, [Port; 2])>,
    /// Each own port, with the element and the port that it comes from.
    ports: Vec<(&'static str, usize, &'static str)>,
}

impl Draft {
    fn push(&mut self, symbol: Symbol, mark: &'static str) -> usize {
        self.elements.push(Element { symbol, name: self.elements.len() });
        self.marks.push(mark);
        self.elements.len() - 1
    }

    fn tie(&mut self, random: &mut Random, grammar: &Grammar, from: usize, to: usize) {
        let ends = if random.random_bool(0.8) { [(from, "out"), (to, "in")] } else { [(to, "out"), (from, "in")] };
        self.expands.push((pick(random, &grammar.relations).name, ends));
    }

    fn is_set(&self, element: usize) -> bool {
        self.marks[element].starts_with('[')
    }

    fn finish(mut self, random: &mut Random, grammar: &mut Grammar, left: usize) {
        self.expands.shuffle(random);
        let mut order: Vec<usize> = (0..self.elements.len()).collect();
        order.shuffle(random);
        let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
        for &element in &order {
            let least = usize::from(matches!(self.marks[element], "" | "[]+"));
            let counts = least..=if self.is_set(element) { LABELS.len() } else { 1 };
            let longer = |choice: &Vec<usize>| {
                counts.clone().map(|count| [choice.clone(), vec![element; count]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).filter(|choice| choice.len() <= LABELS.len()).collect();
        }
        let choices = choices.into_iter().filter(|choice| !choice.is_empty());
        let mut rules: Vec<Rule> = choices.map(|choice| self.spell(grammar, left, choice)).collect();
        for spelling in rules.iter_mut().filter_map(|rule| rule.spelling.as_mut()) {
            spelling.positions =
                spelling.origins.iter().map(|it| order.iter().position(|other| other == it).unwrap()).collect();
        }
        let lists: Vec<usize> = order.iter().copied().filter(|&element| self.is_set(element)).collect();
        let readings = add_readings(random, &self.elements, &lists, &mut rules);

        let path = |(element, port): Port| match self.elements[element].symbol {
            Symbol::Terminal(_) => format!("w{element}"),
            Symbol::Nonterminal(_) => format!("w{element}.{port}"),
        };
        let elements = order.iter().map(|&element| {
            let name = grammar.name(self.elements[element].symbol);
            match self.marks[element].strip_prefix("[]") {
                Some(plus) => format!("w{element}:[{name}]{plus}"),
                None => format!("w{element}:{name}{}", self.marks[element]),
            }
        });
        let expands = self.expands.iter().map(|(name, [a, b])| format!("expand {name}({}, {}); ", path(*a), path(*b)));
        let ports = self.ports.iter().map(|&(own, element, port)| format!("self.{own} = {}; ", path((element, port))));
        let (elements, block) = (elements.collect::<Vec<_>>().join(", "), expands.chain(ports).collect::<String>());
        grammar.written.push(format!("N{left} -> {elements} {{ {block}{readings}}};"));
        grammar.rules.extend(rules);
    }

    fn spell(&self, grammar: &Grammar, left: usize, choice: Vec<usize>) -> Rule {
        let mut rule = plain_rule(left, grammar.next_number(), &self.elements, choice);
        let of: Vec<Vec<usize>> = (0..self.elements.len()).map(|name| places(&rule, &self.elements, name)).collect();
        for (name, [(a, out), (b, into)]) in &self.expands {
            for (from, to) in of[*a].iter().flat_map(|from| of[*b].iter().map(move |to| (from, to))) {
                rule.add(format!("expand {name}({}, {})", rule.object(*from, out), rule.object(*to, into)));
            }
        }
        for (own, element, port) in &self.ports {
            rule.add(format!("self.{own} = {}", rule.object(of[*element][0], port)));
        }
        let attribute = |(element, port): Port| {
            matches!(self.elements[element].symbol, Symbol::Nonterminal(_)).then(|| port.to_string())
        };
        let spelling = rule.spelling.as_mut().unwrap();
        for set in (0..self.elements.len()).filter(|&element| self.is_set(element)) {
            let members = of[set].clone();
            let Some((name, ends)) = self.expands.iter().find(|(_, ends)| ends.iter().any(|end| end.0 == set)) else {
                spelling.free_sets.push(members);
                continue;
            };
            let is_backward = ends[0].0 == set;
            let [source, member] = if is_backward { [ends[1], ends[0]] } else { *ends };
            spelling.fixed_sets.push(FixedSet {
                relation: grammar.relation(name).unwrap().0,
                is_backward,
                source: End { element: of[source.0][0], attribute: attribute(source) },
                symbol: self.elements[set].symbol,
                attribute: attribute(member),
                members,
            });
        }
        rule
    }
}
