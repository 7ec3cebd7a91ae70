//! The families of chains with options, repetitions and groups, with and without precedence.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::model::{Grammar, Level, Relation, Rule, Symbol};
use crate::readings::add_readings;
use crate::shapes::{Random, pick, some_terminals};
use crate::spelling::{Body, Element, Item, places, plain_rule, words};

/// A pattern with more would leave the enumerator no steps for the picture.
const MAX_SPELLINGS: usize = 200;

pub fn strings(random: &mut Random) -> Grammar {
    let mut grammar = Grammar { relations: vec![Relation::right()], ..some_terminals(random) };
    let count = random.random_range(1..=2);
    add_patterns(random, &mut grammar, 0..count, &["", "", "right"], &[]);
    grammar
}

pub fn linked(random: &mut Random) -> Grammar {
    let mut grammar = some_terminals(random);
    let count = random.random_range(1..=2);
    add_linked(random, &mut grammar, 0..count);
    grammar
}

pub fn add_linked(random: &mut Random, grammar: &mut Grammar, symbols: Range<usize>) {
    grammar.relations = vec![Relation::right(), Relation::down(), Relation::edge("p", &["p"])];
    let links: &[&str] = pick(random, &[&["", "down"], &["", "", "down", "up"], &["p", "p", "~p", ""]]);
    add_patterns(random, grammar, symbols, links, &[]);
}

/// Rules that begin or end with their own symbol, under random levels. Few of them are plain operators.
pub fn precedence(random: &mut Random) -> Grammar {
    let mut grammar = Grammar { relations: vec![Relation::right()], ..some_terminals(random) };
    let mut names: Vec<&str> = grammar.terminals.iter().map(|terminal| terminal.name).chain(["extra"]).collect();
    names.shuffle(random);
    names.truncate(random.random_range(1..=names.len() + 2));
    let mut levels: Vec<(&'static str, Level)> = Vec::new();
    for level in names.chunks(random.random_range(1..=2)).enumerate() {
        let side = pick(random, &["left", "left", "right", "right", "nonassoc"]);
        grammar.written.push(format!("precedence {side} {};", level.1.join(", ")));
        levels.extend(level.1.iter().map(|&name| (name, Level { height: level.0, side })));
    }
    let count = pick(random, &[1, 1, 2]);
    add_patterns(random, &mut grammar, 0..count, &[""], &levels);
    grammar
}

fn add_patterns(
    random: &mut Random,
    grammar: &mut Grammar,
    symbols: Range<usize>,
    links: &[&'static str],
    levels: &[(&'static str, Level)],
) {
    for left in symbols.clone() {
        for alternative in 0..random.random_range(2..=3) + usize::from(!levels.is_empty()) {
            // The first rule has terminals alone, which makes its symbol productive.
            let usable = if alternative == 0 { 0..0 } else { symbols.clone() };
            loop {
                let mut writer = Writer { random, grammar, links, usable: usable.clone(), elements: Vec::new() };
                let items = if levels.is_empty() { writer.chain(false, 0) } else { writer.operator(left) };
                let elements = writer.elements;
                if add_rule(random, grammar, left, (&items, &elements), levels).is_some() {
                    break;
                }
            }
        }
    }
}

/// Adds nothing if the pattern spells too much, or if a nonterminal alone could lead in a circle.
fn add_rule(
    random: &mut Random,
    grammar: &mut Grammar,
    left: usize,
    (items, elements): (&[Item], &[Element]),
    levels: &[(&'static str, Level)],
) -> Option<()> {
    let number = grammar.next_number();
    let clause = (!levels.is_empty() && random.random_bool(0.3)).then(|| pick(random, levels));
    let mut rules: Vec<Rule> = Vec::new();
    for word in words(items)?.into_iter().filter(|word| !word.is_empty()) {
        let mut rule = plain_rule(left, number, elements, word.iter().map(|(_, element)| *element).collect());
        rule.links = Some(word[1..].iter().map(|(link, _)| *link).collect());
        if matches!(rule.elements[..], [Symbol::Nonterminal(only)] if only <= left) {
            return None;
        }
        set_levels(&mut rule, grammar, levels, clause.map(|(_, level)| level));
        rules.push(rule);
    }
    if !(1..=MAX_SPELLINGS).contains(&rules.len()) {
        return None;
    }
    if let [Item { body: Body::Element(_), mark: "", .. }] = items {
        rules[0].spelling.as_mut()?.is_written_so = true;
    }
    let mut lists = Vec::new();
    repeated_names(items, elements, false, &mut lists);
    lists.extend((0..elements.len()).filter(|&name| rules.iter().any(|rule| places(rule, elements, name).len() > 1)));
    let mut block = add_readings(random, elements, &lists, &mut rules);
    block.extend(clause.map(|(name, _)| format!("precedence {name}; ")));
    let heads: Vec<usize> = (0..items.len())
        .filter(|&it| items[it].mark.is_empty() && matches!(items[it].body, Body::Element(_)))
        .collect();
    let head = (!heads.is_empty() && random.random_bool(0.4)).then(|| pick(random, &heads));
    grammar.written.push(format!("N{left} ->{} {{ {block}}};", write(grammar, items, elements, head)));
    grammar.rules.extend(rules);
    Some(())
}

fn set_levels(rule: &mut Rule, grammar: &Grammar, levels: &[(&'static str, Level)], clause: Option<Level>) {
    let level = |symbol: &Symbol| levels.iter().find(|(name, _)| *name == grammar.name(*symbol)).map(|it| it.1);
    let (own, spelling) = (Symbol::Nonterminal(rule.left), rule.spelling.as_mut().unwrap());
    if let [first, second, ..] = &rule.elements[..] {
        spelling.left_level = level(second).or(clause).filter(|_| *first == own);
        spelling.right_level =
            clause.or(rule.elements.iter().rev().find_map(level)).filter(|_| rule.elements.last() == Some(&own));
    }
}

fn repeated_names(items: &[Item], elements: &[Element], is_repeated: bool, names: &mut Vec<usize>) {
    for item in items {
        let is_repeated = is_repeated || matches!(item.mark, "*" | "+");
        match &item.body {
            Body::Element(element) => names.extend(is_repeated.then_some(elements[*element].name)),
            Body::Group(chains) => chains.iter().for_each(|chain| repeated_names(chain, elements, is_repeated, names)),
        }
    }
}

fn write(grammar: &Grammar, items: &[Item], elements: &[Element], head: Option<usize>) -> String {
    let texts = items.iter().enumerate().map(|(place, Item { link, body, mark })| {
        let link = if link.is_empty() { String::new() } else { format!(" <{link}>") };
        let body = match body {
            Body::Element(index) => format!("w{}:{}", elements[*index].name, grammar.name(elements[*index].symbol)),
            Body::Group(chains) => {
                let chains: Vec<String> = chains.iter().map(|chain| write(grammar, chain, elements, None)).collect();
                format!("({} )", chains.join(" |"))
            }
        };
        format!("{link} {}{body}{mark}", if head == Some(place) { "^" } else { "" })
    });
    texts.collect()
}

struct Writer<'a> {
    random: &'a mut Random,
    grammar: &'a Grammar,
    links: &'a [&'static str],
    /// The nonterminals that the rule may have.
    usable: Range<usize>,
    elements: Vec<Element>,
}

impl Writer<'_> {
    fn element(&mut self, symbol: Symbol) -> Body {
        self.elements.push(Element { symbol, name: self.elements.len() });
        Body::Element(self.elements.len() - 1)
    }

    fn any_symbol(&mut self) -> Symbol {
        match !self.usable.is_empty() && self.random.random_bool(0.4) {
            true => Symbol::Nonterminal(self.random.random_range(self.usable.clone())),
            false => Symbol::Terminal(self.random.random_range(0..self.grammar.terminals.len())),
        }
    }

    fn item(&mut self, is_repeated: bool, depth: usize) -> Item {
        let marks: &[&str] = if is_repeated { &["", "", "", "?"] } else { &["", "", "", "?", "?", "*", "+"] };
        let (link, mut mark) = (pick(self.random, self.links), pick(self.random, marks));
        if depth == 2 || self.random.random_bool(0.7) {
            let symbol = self.any_symbol();
            let twin = self.elements.iter().find(|other| other.symbol == symbol).map(|other| other.name);
            let body = self.element(symbol);
            // Only a rule with a pattern may have a label twice.
            if let Some(name) = twin.filter(|_| (depth > 0 || !mark.is_empty()) && self.random.random_bool(0.4)) {
                self.elements.last_mut().unwrap().name = name;
            }
            return Item { link, body, mark };
        }
        let is_repeated = is_repeated || matches!(mark, "*" | "+");
        let chains: Vec<Vec<Item>> =
            (0..pick(self.random, &[1, 1, 2, 2, 3])).map(|_| self.chain(is_repeated, depth + 1)).collect();
        if chains.iter().any(|chain| words(chain).is_none_or(|words| words.contains(&Vec::new())))
            && matches!(mark, "*" | "+")
        {
            mark = "?";
        }
        Item { link, body: Body::Group(chains), mark }
    }

    fn chain(&mut self, is_repeated: bool, depth: usize) -> Vec<Item> {
        let length = pick(self.random, if depth == 0 { &[1, 2, 2, 3] } else { &[1, 1, 2, 2] });
        let mut items: Vec<Item> = (0..length).map(|_| self.item(is_repeated, depth)).collect();
        items[0].link = if depth == 0 { "" } else { items[0].link };
        items
    }

    fn operator(&mut self, left: usize) -> Vec<Item> {
        let shape = if self.usable.is_empty() {
            "t"
        } else {
            pick(self.random, &["EtE", "EtE", "tE", "Et", "EiE", "Ei", "iE", "EitE", "E?tE", "EtE?", "i"])
        };
        let mut items: Vec<Item> = Vec::new();
        for letter in shape.chars() {
            let symbol = match letter {
                'E' => Symbol::Nonterminal(left),
                't' => Symbol::Terminal(self.random.random_range(0..self.grammar.terminals.len())),
                'i' => {
                    items.push(self.item(false, 0));
                    continue;
                }
                _ => {
                    items.last_mut().unwrap().mark = "?";
                    continue;
                }
            };
            items.push(Item { link: "", body: self.element(symbol), mark: "" });
        }
        items
    }
}
