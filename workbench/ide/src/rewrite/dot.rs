//! The statements of one graph in DOT, and how to write new ones.

use vgram_analysis::Span;
use vgram_pictures::{DotToken, dot_tokens};

use super::draft::{Splice, insert};
use super::statement::{Dialect, Group, Member, Statement};

const KEYWORDS: [&str; 6] = ["node", "edge", "graph", "digraph", "subgraph", "strict"];

pub struct Dot<'a> {
    text: &'a str,
    tokens: Vec<DotToken>,
    next: usize,
    is_directed: bool,
    /// A statement comes after those inside it.
    statements: Vec<Statement>,
}

impl<'a> Dot<'a> {
    /// The text must be sound, which also bounds how deep this recurses.
    pub fn new(text: &'a str, page: usize) -> Option<Dot<'a>> {
        let mut dot = Dot { text, tokens: dot_tokens(text).ok()?, next: 0, is_directed: false, statements: Vec::new() };
        for _ in 0..=page {
            dot.is_directed = false;
            dot.statements = Vec::new();
            while !dot.at("{") {
                dot.is_directed |= dot.at("digraph");
                dot.take()?;
            }
            dot.body()?;
        }
        Some(dot)
    }

    fn at(&self, fixed: &str) -> bool {
        self.tokens.get(self.next).is_some_and(|token| token.is_fixed && token.text == fixed)
    }

    fn eat(&mut self, fixed: &str) -> bool {
        let is_there = self.at(fixed);
        self.next += usize::from(is_there);
        is_there
    }

    fn take(&mut self) -> Option<DotToken> {
        self.next += 1;
        self.tokens.get(self.next - 1).cloned()
    }

    /// The span from a token to the last that was taken.
    fn since(&self, first: usize) -> Span {
        Span::new(self.tokens[first].range.start, self.tokens[self.next - 1].range.end)
    }

    /// Gives the nodes that stand in it.
    fn body(&mut self) -> Option<Vec<Member>> {
        let mut members = Vec::new();
        self.take()?;
        while !self.eat("}") {
            if !self.eat(";") {
                members.extend(self.statement()?.members().cloned());
            }
        }
        Some(members)
    }

    fn statement(&mut self) -> Option<&Statement> {
        let first = self.next;
        let mut groups = Vec::new();
        if self.tokens.get(first + 1).is_some_and(|token| token.is_fixed && token.text == "=") {
            self.next += 3;
        } else if !["node", "edge", "graph"].iter().any(|keyword| self.eat(keyword)) {
            groups.push(self.group()?);
            while self.eat("->") || self.eat("--") {
                groups.push(self.group()?);
            }
        }
        while self.eat("[") {
            while !self.eat("]") {
                self.take()?;
            }
        }
        // A subgraph by itself declares nothing that its own statements do not.
        if groups.len() == 1 && self.tokens[first].is_fixed {
            groups.clear();
        }
        self.statements.push(Statement { span: self.since(first), groups });
        self.statements.last()
    }

    fn group(&mut self) -> Option<Group> {
        let first = self.next;
        let mut members = Vec::new();
        if self.eat("subgraph") && !self.at("{") {
            self.take()?;
        }
        if self.at("{") {
            members = self.body()?;
        }
        while self.next == first || !self.tokens[first].is_fixed && self.eat(",") {
            let start = self.next;
            let name = self.take()?;
            while self.eat(":") {
                self.take()?;
            }
            members.push(Member { id: name.text, span: self.since(start), name_end: self.since(start).end });
        }
        Some(Group { span: self.since(first), members })
    }

    fn set_attribute(&self, statement: &Statement, key: &str, value: &str) -> Splice {
        let tail = statement.tail();
        let value = self.name(value);
        let tokens = Vec::from_iter(self.tokens.iter().filter(|token| tail.range().contains(&token.range.start)));
        match tokens.windows(3).rfind(|it| it[0].text == key && it[1].is_fixed && it[1].text == "=") {
            Some(setting) => (Span::new(setting[2].range.start, setting[2].range.end), value),
            None if tokens.len() > 2 => insert(tokens[0].range.end, format!("{key}={value}, ")),
            None => (tail, format!(" [{key}={value}]")),
        }
    }

    /// A file that gives kinds by `kind` keeps `shape` for looks.
    fn kind_keys(&self) -> [&'static str; 2] {
        let has_kinds = self.tokens.windows(2).any(|pair| pair[0].text == "kind" && pair[1].text == "=");
        if has_kinds { ["kind", "shape"] } else { ["shape", "kind"] }
    }
}

impl Dialect for Dot<'_> {
    fn statements(&self) -> &[Statement] {
        &self.statements
    }

    fn name(&self, text: &str) -> String {
        let is_word = text.starts_with(|it: char| it.is_alphabetic() || it == '_')
            && text.chars().all(|it| it.is_alphanumeric() || it == '_');
        let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        match is_number || is_word && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text)) {
            true => text.to_owned(),
            false => format!("\"{}\"", text.replace('"', "\\\"").replace('\n', "\\n")),
        }
    }

    fn new_edges(&self, [from, to]: [String; 2], label: &str, _undirected: bool) -> Vec<String> {
        let edge = format!("{from} {} {to}", if self.is_directed { "->" } else { "--" });
        // The graph's defaults may give it the label, or another.
        vec![edge.clone(), format!("{edge} [label={}]", self.name(label))]
    }

    fn new_objects(&self, object: &str, kind: &str) -> Vec<String> {
        self.kind_keys().map(|key| format!("{} [{key}={}]", self.name(object), self.name(kind))).into()
    }

    fn relabelled(&self, statement: &Statement, _link: usize, label: &str) -> Option<Splice> {
        Some(self.set_attribute(statement, "label", label))
    }

    fn rekinded(&self, object: &str, kind: &str) -> Vec<Splice> {
        let mentions = self.statements.iter().rev().filter(|it| it.members().any(|member| member.id == object));
        let own = mentions.clone().filter(|it| it.members().count() == 1 && it.groups.len() == 1);
        let settings = own.flat_map(|statement| self.kind_keys().map(|key| self.set_attribute(statement, key, kind)));
        let declarations = mentions
            .clone()
            .filter(|it| it.groups.len() == 1)
            .chain(mentions.clone().next_back())
            .chain(self.statements.last());
        let added = declarations
            .flat_map(|it| self.new_objects(object, kind).into_iter().map(|new| it.followed_by(self.text, &new)));
        settings.chain(added).collect()
    }
}
