//! Random rules without clauses: productive, free of unit cycles, with valid head marks.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngCore};

use super::model::{Grammar, Relation, Rule, Symbol, Terminal};

/// The source of a case's choices.
pub struct Random {
    pub numbers: rand_chacha::ChaCha8Rng,
    /// Whether most rules get enough elements and groups for the forest to binarise them.
    pub has_long_rules: bool,
}

impl RngCore for Random {
    fn next_u32(&mut self) -> u32 {
        self.numbers.next_u32()
    }

    fn next_u64(&mut self) -> u64 {
        self.numbers.next_u64()
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.numbers.fill_bytes(bytes);
    }
}

const TERMINALS: [Terminal; 5] = [
    Terminal { name: "a", declaration: "terminal a;", kinds: &["a"] },
    Terminal { name: "\"b\"", declaration: "", kinds: &["b"] },
    Terminal { name: "c", declaration: "terminal c;", kinds: &["c"] },
    Terminal { name: "ab", declaration: "terminal ab = \"a\" | \"b\";", kinds: &["a", "b"] },
    Terminal { name: "bc", declaration: "terminal bc = re\"[bc]\";", kinds: &["b", "c"] },
];

pub fn pick<T: Clone>(random: &mut Random, choices: &[T]) -> T {
    choices.choose(random).expect("there is a choice").clone()
}

/// A grammar that has two or three terminals and a kind of table, and nothing else yet.
pub fn some_terminals(random: &mut Random) -> Grammar {
    let count = random.random_range(2..=3);
    let terminals = TERMINALS.choose_multiple(random, count).cloned().collect();
    Grammar { terminals, table: pick(random, &[None, Some("slr"), Some("lr1")]), ..Grammar::default() }
}

/// A string grammar with heads.
pub fn string_grammar(random: &mut Random) -> Grammar {
    chain_grammar(random, vec![Relation::right()], &["", "", "", "right"])
}

/// A chain grammar with heads, whose links are drawn from `links`.
pub fn chain_grammar(random: &mut Random, relations: Vec<Relation>, links: &[&'static str]) -> Grammar {
    let terminal_count = random.random_range(1..=3);
    let terminals: Vec<Terminal> = TERMINALS.choose_multiple(random, terminal_count).cloned().collect();
    let shape = Shape { terminals: terminal_count, nonterminals: random.random_range(1..=3), links };
    let mut rules: Vec<Rule> = Vec::new();
    for left in 0..shape.nonterminals {
        rules.push(shape.ending_rule(random, left));
        if left + 1 < shape.nonterminals {
            rules.push(shape.rule_with(random, left, left + 1));
        }
        for _ in 0..random.random_range(1..=2) {
            let rule = match random.random_range(0..8) {
                0 => shape.ending_rule(random, left),
                1 | 2 => {
                    let model = pick(random, &rules);
                    shape.with_common_infix(random, left, model)
                }
                3 | 4 => shape.rule_with(random, left, left),
                _ => {
                    let nonterminal = random.random_range(0..shape.nonterminals);
                    shape.rule_with(random, left, nonterminal)
                }
            };
            rules.push(rule);
        }
    }
    for rule in &mut rules {
        rule.heads = vec![0; rule.elements.len()];
        mark_heads(random, &mut rule.heads, 1);
    }
    rules.shuffle(random);
    let table = pick(random, &[None, Some("slr"), Some("lalr"), Some("lr1")]);
    Grammar { terminals, relations, rules, table, ..Grammar::default() }
}

fn mark_heads(random: &mut Random, part: &mut [usize], level: usize) {
    if part.is_empty() || random.random_bool(0.25) {
        return;
    }
    let head = random.random_range(0..part.len());
    part[head] = level;
    mark_heads(random, &mut part[..head], level + 1);
    mark_heads(random, &mut part[head + 1..], level + 1);
}

struct Shape<'a> {
    terminals: usize,
    nonterminals: usize,
    links: &'a [&'static str],
}

impl Shape<'_> {
    fn symbol(&self, random: &mut Random, nonterminal_share: f64) -> Symbol {
        match random.random_bool(nonterminal_share) {
            true => Symbol::Nonterminal(random.random_range(0..self.nonterminals)),
            false => Symbol::Terminal(random.random_range(0..self.terminals)),
        }
    }

    fn chain(&self, random: &mut Random, left: usize, elements: Vec<Symbol>) -> Rule {
        let links = (1..elements.len()).map(|_| pick(random, self.links)).collect();
        Rule { left, elements, heads: Vec::new(), links: Some(links), clauses: Vec::new(), spelling: None }
    }

    /// A rule of terminals alone, which makes its symbol productive.
    fn ending_rule(&self, random: &mut Random, left: usize) -> Rule {
        let elements = (0..pick(random, &[1, 1, 1, 2])).map(|_| self.symbol(random, 0.0)).collect();
        self.chain(random, left, elements)
    }

    /// A rule that holds `nonterminal` at any place. Unit rules lead only to later symbols, so they form no cycle.
    fn rule_with(&self, random: &mut Random, left: usize, nonterminal: usize) -> Rule {
        let is_unit = nonterminal > left && random.random_bool(0.4);
        let (lengths, nonterminal_share) =
            if random.has_long_rules { ([2, 2, 3, 3, 3, 4, 5], 0.85) } else { ([2, 2, 2, 2, 3, 3, 4], 0.4) };
        let length = if is_unit { 1 } else { pick(random, &lengths) };
        let mut elements: Vec<Symbol> = (0..length).map(|_| self.symbol(random, nonterminal_share)).collect();
        elements[random.random_range(0..length)] = Symbol::Nonterminal(nonterminal);
        self.chain(random, left, elements)
    }

    /// A rule that differs from `rule` at one end, if at all.
    fn with_common_infix(&self, random: &mut Random, left: usize, mut rule: Rule) -> Rule {
        let (length, at_start) = (rule.elements.len(), random.random_bool(0.5));
        let symbol = self.symbol(random, 0.3);
        if length == 1 || (length < 4 && random.random_bool(0.4)) {
            rule.elements.insert(if at_start { 0 } else { length }, symbol);
            let link = pick(random, self.links);
            rule.links.get_or_insert_default().insert(if at_start { 0 } else { length - 1 }, link);
        } else {
            rule.elements[if at_start { 0 } else { length - 1 }] = symbol;
        }
        Rule { left, ..rule }
    }
}
