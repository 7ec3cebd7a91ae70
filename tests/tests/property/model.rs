//! The test's own model of a grammar. It prints as `.vgram` text.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use super::expr::Expr;

/// The label of each element, by its place in the rule.
pub const LABELS: [&str; 7] = ["e0", "e1", "e2", "e3", "e4", "e5", "e6"];

/// A grammar whose nonterminals are `N0`, `N1` and so on. `N0` is the start symbol.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub terminals: Vec<Terminal>,
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
    /// If there are any, these statements are printed in place of `rules`, which are then their spellings.
    pub written: Vec<String>,
    pub table: Option<&'static str>,
    pub ignored_kind: Option<&'static str>,
    pub ignored_label: Option<&'static str>,
    pub cover_edges: bool,
    /// Relations with a `fringe` declaration. The attributes of `r` are `r_lo` and `r_hi`.
    pub fringes: Vec<&'static str>,
    pub is_greedy: bool,
    /// Whether it has a finding for each found group of each symbol, whose message is the group's `v`.
    pub lists_found: bool,
}

#[derive(Clone, Debug)]
pub struct Terminal {
    /// How rules spell it.
    pub name: &'static str,
    /// Empty for a quoted terminal.
    pub declaration: &'static str,
    pub kinds: &'static [&'static str],
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub name: &'static str,
    /// Empty for a built-in relation.
    pub declaration: String,
    pub meaning: Meaning,
    pub layout: Layout,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    /// Holds along edges with one of these labels.
    Edge(&'static [&'static str]),
    /// Holds where the expression of `a` and `b` is true.
    Condition(Expr),
    Nearest {
        condition: Expr,
        keys: Vec<Expr>,
        unread: bool,
    },
}

/// How to draw two objects so that a relation is likely to hold. The enumerator never reads it.
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    Edge(&'static [&'static str]),
    Right,
    Down,
    /// The first object's prop equals the second's.
    Equal(&'static str, &'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(usize),
    Nonterminal(usize),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub left: usize,
    pub elements: Vec<Symbol>,
    /// The number of `^` before each element.
    pub heads: Vec<usize>,
    /// What stands between neighbours, such as `~down`, or nothing for the default. `None` in a set rule.
    pub links: Option<Vec<&'static str>>,
    /// Each clause as written, and as read.
    pub clauses: Vec<(String, Clause)>,
    pub spelling: Option<Spelling>,
}

/// How a plain rule comes from a written one. A place is the index of an element in the plain rule.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    pub number: usize,
    /// The written element at each place.
    pub origins: Vec<usize>,
    /// In a set rule, where each of those stands in the text.
    pub positions: Vec<usize>,
    /// Whether the written rule is this one plain element.
    pub is_written_so: bool,
    pub fixed_sets: Vec<FixedSet>,
    /// The places of each one's members.
    pub free_sets: Vec<Vec<usize>>,
    pub left_level: Option<Level>,
    pub right_level: Option<Level>,
}

/// A set, with the first `expand` that names it.
#[derive(Clone, Debug)]
pub struct FixedSet {
    pub symbol: Symbol,
    pub attribute: Option<String>,
    pub members: Vec<usize>,
    pub relation: usize,
    pub source: End,
    /// Whether the source is the relation's second argument.
    pub is_backward: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub height: usize,
    pub side: &'static str,
}

#[derive(Clone, Debug)]
pub enum Clause {
    Expand(Expr),
    Join(Expr),
    Check(Expr),
    Cost(Expr),
    Equation(Vec<String>, Expr),
}

/// A binary relation between two elements, or attributes of them.
#[derive(Clone, Debug)]
pub struct Tie {
    pub relation: usize,
    pub ends: [End; 2],
}

#[derive(Clone, Debug)]
pub struct End {
    pub element: usize,
    pub attribute: Option<String>,
}

impl End {
    pub fn of(expr: &Expr) -> Option<End> {
        let Expr::Path(path) = expr else { return None };
        let element = LABELS.iter().position(|label| *label == path[0])?;
        Some(End { element, attribute: path.get(1).cloned() })
    }
}

impl Relation {
    pub fn edge(name: &'static str, labels: &'static [&'static str]) -> Relation {
        let declaration = match labels == [name] {
            true => format!("relation {name};"),
            false => format!("relation {name} = edge \"{}\";", labels.join("\" | \"")),
        };
        Relation { name, declaration, meaning: Meaning::Edge(labels), layout: Layout::Edge(labels) }
    }

    pub fn condition(name: &'static str, condition: &str, layout: Layout) -> Relation {
        let declaration = format!("relation {name}(a, b) = {condition};");
        Relation { name, declaration, meaning: Meaning::Condition(Expr::parse(condition)), layout }
    }

    pub fn nearest(name: &'static str, condition: &str, keys: &[&str], unread: bool, layout: Layout) -> Relation {
        let keyword = if unread { "nearest unread" } else { "nearest" };
        let declaration = format!("relation {name}(a, b) = {condition} {keyword} ({});", keys.join(", "));
        let keys = keys.iter().map(|key| Expr::parse(key)).collect();
        let meaning = Meaning::Nearest { condition: Expr::parse(condition), keys, unread };
        Relation { name, declaration, meaning, layout }
    }

    pub fn right() -> Relation {
        let condition = "b.left >= a.right && b.left > a.left && b.top < a.bottom && a.top < b.bottom";
        let relation = Relation::nearest("right", condition, &["b.left"], false, Layout::Right);
        Relation { declaration: String::new(), ..relation }
    }

    pub fn down() -> Relation {
        let condition = "b.top >= a.bottom && b.top > a.top && b.left < a.right && a.left < b.right";
        let relation = Relation::nearest("down", condition, &["b.top"], false, Layout::Down);
        Relation { declaration: String::new(), ..relation }
    }
}

impl Rule {
    /// Adds a clause, given without its semicolon.
    pub fn add(&mut self, text: impl Into<String>) {
        let text: String = text.into();
        let clause = match text.split_once(' ').expect("a clause has two words") {
            ("expand", join) if Expr::parse(join).is_join() => Clause::Join(Expr::parse(join)),
            ("expand", call) => Clause::Expand(Expr::parse(call)),
            ("check", condition) => Clause::Check(Expr::parse(condition)),
            ("cost", amount) => Clause::Cost(Expr::parse(amount)),
            (path, rest) => Clause::Equation(path.split('.').map(String::from).collect(), Expr::parse(&rest[2..])),
        };
        self.clauses.push((text, clause));
    }

    pub fn is_terminal(&self, element: usize) -> bool {
        matches!(self.elements[element], Symbol::Terminal(_))
    }

    /// Whether it is written as a rule of one nonterminal.
    pub fn is_unit(&self) -> bool {
        self.elements.len() == 1 && !self.is_terminal(0) && self.spelling.as_ref().is_none_or(|it| it.is_written_so)
    }

    /// The path to an element's object: the terminal itself, or this attribute of a nonterminal.
    pub fn object(&self, element: usize, attribute: &str) -> String {
        if self.is_terminal(element) { format!("e{element}") } else { format!("e{element}.{attribute}") }
    }

    pub fn assigns(&self, attribute: &str) -> bool {
        let is_own = |path: &[String]| path[0] == "self" && path[1] == attribute;
        self.clauses.iter().any(|(_, clause)| matches!(clause, Clause::Equation(path, _) if is_own(path)))
    }
}

impl Grammar {
    pub fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(index) => self.terminals[index].name.to_string(),
            Symbol::Nonterminal(index) => format!("N{index}"),
        }
    }

    /// The number of the written rule that a plain rule stands for.
    pub fn number(&self, rule: usize) -> usize {
        self.rules[rule].spelling.as_ref().map_or(rule + 1, |spelling| spelling.number)
    }

    pub fn next_number(&self) -> usize {
        self.rules.len().checked_sub(1).map_or(1, |last| self.number(last) + 1)
    }

    /// The nonterminals that have rules, in order.
    pub fn symbols(&self) -> BTreeSet<usize> {
        self.rules.iter().map(|rule| rule.left).collect()
    }

    pub fn has_joins(&self) -> bool {
        self.rules.iter().flat_map(|rule| &rule.clauses).any(|(_, clause)| matches!(clause, Clause::Join(_)))
    }

    pub fn is_chain(&self) -> bool {
        self.rules.iter().all(|rule| {
            let expands = rule.clauses.iter().any(|(_, clause)| matches!(clause, Clause::Expand(_) | Clause::Join(_)));
            rule.links.is_some() && !expands && !rule.assigns("first") && !rule.assigns("last")
        })
    }

    /// The relation that a link or call names, and whether its arguments are swapped.
    pub fn relation(&self, name: &str) -> Option<(usize, bool)> {
        let (name, swapped) = name.strip_prefix('~').map_or((name, false), |name| (name, true));
        let (name, swapped) = match name {
            "" => ("right", swapped),
            "left" => ("right", !swapped),
            "up" => ("down", !swapped),
            _ => (name, swapped),
        };
        Some((self.relations.iter().position(|relation| relation.name == name)?, swapped))
    }

    fn tie(&self, name: &str, from: End, to: End) -> Option<Tie> {
        let (relation, swapped) = self.relation(name)?;
        Some(Tie { relation, ends: if swapped { [to, from] } else { [from, to] } })
    }

    /// The tie that an expression states, if it is a call of a relation on elements.
    pub fn call(&self, expr: &Expr) -> Option<Tie> {
        let Expr::Call(name, arguments) = expr else { return None };
        self.tie(name, End::of(arguments.first()?)?, End::of(arguments.get(1)?)?)
    }

    /// A rule's links and `expand` clauses.
    pub fn expanders(&self, rule: &Rule) -> Vec<Tie> {
        let end = |element: usize, name: &str| End {
            element,
            attribute: (!rule.is_terminal(element)).then(|| name.to_string()),
        };
        let links = rule.links.iter().flatten().enumerate();
        let links = links.map(|(place, link)| self.tie(link, end(place, "last"), end(place + 1, "first")));
        let calls = rule.clauses.iter().filter_map(|(_, clause)| match clause {
            Clause::Expand(call) => Some(self.call(call)),
            _ => None,
        });
        links.chain(calls).map(|tie| tie.expect("an expander names a relation of the grammar")).collect()
    }

    fn write_rule(&self, out: &mut Formatter<'_>, rule: &Rule) -> fmt::Result {
        for (place, symbol) in rule.elements.iter().enumerate() {
            match &rule.links {
                None if place > 0 => write!(out, ",")?,
                Some(links) if place > 0 && !links[place - 1].is_empty() => write!(out, " <{}>", links[place - 1])?,
                _ => {}
            }
            write!(out, " {}", "^".repeat(rule.heads[place]))?;
            if !rule.clauses.is_empty() {
                write!(out, "{}:", LABELS[place])?;
            }
            write!(out, "{}", self.name(*symbol))?;
        }
        if !rule.clauses.is_empty() {
            let clauses: Vec<&str> = rule.clauses.iter().map(|(text, _)| text.as_str()).collect();
            write!(out, " {{ {}; }}", clauses.join("; "))?;
        }
        Ok(())
    }
}

impl Display for Grammar {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "start N0;")?;
        let terminals = self.terminals.iter().map(|terminal| terminal.declaration.to_string());
        let listed = self.symbols().into_iter().filter(|_| self.lists_found);
        let statements = terminals
            .chain(self.relations.iter().map(|relation| relation.declaration.clone()))
            .chain(self.table.map(|method| format!("table {method};")))
            .chain(self.ignored_kind.map(|kind| format!("ignore \"{kind}\";")))
            .chain(self.ignored_label.map(|label| format!("ignore edge \"{label}\";")))
            .chain(self.cover_edges.then(|| "cover edges;".to_string()))
            .chain(self.is_greedy.then(|| "greedy;".to_string()))
            .chain(listed.map(|symbol| format!("warning n{symbol}: str(g.v) for g in found(N{symbol});")))
            .chain(self.fringes.iter().map(|name| format!("fringe {name}({name}_lo, {name}_hi);")));
        for statement in statements.filter(|statement| !statement.is_empty()) {
            writeln!(out, "{statement}")?;
        }
        if !self.written.is_empty() {
            return writeln!(out, "{}", self.written.join("\n"));
        }
        for alternatives in self.rules.chunk_by(|one, next| one.left == next.left) {
            write!(out, "N{} ->", alternatives[0].left)?;
            for (place, rule) in alternatives.iter().enumerate() {
                write!(out, "{}", if place > 0 { "\n    |" } else { "" })?;
                self.write_rule(out, rule)?;
            }
            writeln!(out, ";")?;
        }
        Ok(())
    }
}
