//! Spells a written rule as text.

use super::{Repeat, Rule, Term, TermKind, WrittenGrammar};
use crate::ir::RuleId;

/// Where a rule's text has a `•`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dot {
    None,
    Before(usize),
    After(usize),
}

impl WrittenGrammar {
    /// A rule as text, with its links unless they are implied: `E -> E <hor> "+" <hor> T`.
    pub fn rule_text(&self, id: RuleId) -> String {
        self.dotted_rule_text(id, Dot::None)
    }

    pub(crate) fn dotted_rule_text(&self, id: RuleId, dot: Dot) -> String {
        let rule = &self.rules[id];
        let plain = || {
            let elements = rule.elements.iter().enumerate();
            elements
                .map(|(index, it)| Term { link: it.link.zip(it.link_span), kind: TermKind::Element(index) })
                .collect::<Vec<_>>()
        };
        let spelling = Spelling { grammar: self, rule, dot };
        let terms =
            rule.pattern.as_ref().map_or_else(|| spelling.row(&plain()), |pattern| spelling.row(&pattern.terms));
        format!("{} -> {terms}", self.symbols[rule.symbol].name).trim_end().to_owned()
    }
}

struct Spelling<'g> {
    grammar: &'g WrittenGrammar,
    rule: &'g Rule,
    dot: Dot,
}

impl Spelling<'_> {
    fn row(&self, terms: &[Term]) -> String {
        let words = terms.iter().map(|term| {
            let link = term.link.map(|(link, _)| format!("<{}> ", self.grammar.link_name(link))).unwrap_or_default();
            let mut inner = &term.kind;
            while let TermKind::Repeated(repeated, _) = inner {
                inner = repeated;
            }
            let text = link + &self.term(&term.kind);
            match *inner {
                TermKind::Element(element) if self.dot == Dot::Before(element) => format!("• {text}"),
                TermKind::Element(element) if self.dot == Dot::After(element) => format!("{text} •"),
                _ => text,
            }
        });
        words.collect::<Vec<_>>().join(if self.rule.is_chain { " " } else { ", " })
    }

    fn term(&self, kind: &TermKind) -> String {
        let symbol = |element: usize| self.grammar.symbols[self.rule.elements[element].symbol].written();
        match kind {
            TermKind::Element(element) => symbol(*element),
            TermKind::Set { element, can_be_empty } => {
                format!("[{}]{}", symbol(*element), if *can_be_empty { "" } else { "+" })
            }
            TermKind::Group(alternatives) => {
                format!("({})", alternatives.iter().map(|terms| self.row(terms)).collect::<Vec<_>>().join(" | "))
            }
            TermKind::Repeated(inner, Repeat::Optional) => self.term(inner) + "?",
            TermKind::Repeated(inner, Repeat::Any) => self.term(inner) + "*",
            TermKind::Repeated(inner, Repeat::AtLeastOne) => self.term(inner) + "+",
        }
    }
}
