//! Resolves the elements of a rule, and the options, repetitions, groups and sets that they stand in.

use vgram_syntax::Span;
use vgram_syntax::ast::{self, Body, Name, Repeat, SymbolName};

use super::Resolver;
use crate::grammar::{Count, Element, Term, TermKind};
use crate::{Code, Diagnostic};

/// A pattern lowers to a number of rules that grows with the square of its options, and its automaton with that of its
/// elements.
const MAX_OPTIONS: usize = 100;
const MAX_ELEMENTS: usize = 500;

/// The elements of one rule, in written order.
pub(super) struct Elements<'a> {
    pub resolved: Vec<Element>,
    /// The label and the symbol of each, as they are written.
    pub names: Vec<(Option<&'a Name>, &'a SymbolName)>,
    options: usize,
}

/// What is written around a body.
#[derive(Clone, Copy)]
struct Setting<'a> {
    element: &'a ast::Element,
    label: Option<&'a Name>,
    is_in_chain: bool,
    is_repeated: bool,
}

impl<'a> Resolver<'a> {
    /// Gives the elements, and the terms unless each is a plain element.
    pub(super) fn terms(&mut self, rule: &'a ast::Rule) -> (Elements<'a>, Option<Vec<Term>>) {
        // A grammar keeps this list, and most of its rules are shorter than the least that a list grows to.
        let count: usize = rule.elements.len();
        let mut elements =
            Elements { resolved: Vec::with_capacity(count), names: Vec::with_capacity(count), options: 0 };
        let settings = rule.elements.iter().map(|element| Setting {
            element,
            label: None,
            is_in_chain: !rule.is_set,
            is_repeated: false,
        });
        let terms: Vec<Term> = settings.map(|setting| self.term(setting, &mut elements)).collect();
        if terms.iter().all(|term| matches!(term.kind, TermKind::Element(_))) {
            for (element, term) in elements.resolved.iter_mut().zip(terms).skip(1).filter(|_| !rule.is_set) {
                (element.link, element.link_span) = term.link.unzip();
                element.link = element.link.or_else(|| Some(self.implied_link()));
            }
            return (elements, None);
        }
        if elements.options > MAX_OPTIONS || elements.resolved.len() > MAX_ELEMENTS {
            let message = format!(
                "a pattern has at most {MAX_ELEMENTS} elements and {MAX_OPTIONS} options; give a part a rule of its own"
            );
            self.invalid_repetition(rule.elements[0].span.to(rule.elements[rule.elements.len() - 1].span), message);
            // It goes on as a plain rule, so that its names cause no further errors.
            return (elements, None);
        }
        for (index, element) in elements.resolved.iter_mut().enumerate() {
            element.count = Count::of(&terms, &[index]);
            if element.carets > 0 && element.count != Count::ONCE {
                self.invalid_repetition(element.span, "a head must be there exactly once, in every spelling");
            }
        }
        (elements, Some(terms))
    }

    pub(super) fn invalid_repetition(&mut self, span: Span, message: impl Into<String>) {
        self.facts.has_bad_chain = true;
        self.diagnostics.push(Diagnostic::new(Code::InvalidRepetition, span, message));
    }

    /// A label in `setting` is that of the group around the element.
    fn term(&mut self, setting: Setting<'a>, elements: &mut Elements<'a>) -> Term {
        let element = setting.element;
        if let (Some(_), Some(own)) = (setting.label, &element.label) {
            self.invalid_repetition(own.span, "this element has a label already, from its group");
        }
        let link = element.link.as_ref().map(|link| (self.link(link), link.span));
        Term {
            link,
            kind: self.body(
                &element.body,
                Setting { label: element.label.as_ref().or(setting.label), ..setting },
                elements,
            ),
        }
    }

    fn body(&mut self, body: &'a Body, setting: Setting<'a>, elements: &mut Elements<'a>) -> TermKind {
        let span = setting.element.span;
        match body {
            Body::Symbol(name) => TermKind::Element(self.add_element(name, setting, elements)),
            Body::Set(name) if setting.is_in_chain => {
                self.invalid_repetition(span, "a set cannot stand in a chain; write `X*` for any number in a row");
                TermKind::Element(self.add_element(name, setting, elements))
            }
            Body::Set(name) => TermKind::Set { element: self.add_element(name, setting, elements), can_be_empty: true },
            Body::Group(alternatives) => self.group(alternatives, setting, elements),
            Body::Repeated(inner, repeat) if !setting.is_in_chain => {
                match (self.body(inner, setting, elements), repeat) {
                    (TermKind::Set { element, can_be_empty: true }, Repeat::AtLeastOne) => {
                        TermKind::Set { element, can_be_empty: false }
                    }
                    (set @ TermKind::Set { .. }, _) => {
                        self.invalid_repetition(span, "a set is `[X]` for any number, or `[X]+` for at least one");
                        set
                    }
                    (inner, repeat) => {
                        if *repeat != Repeat::Optional {
                            self.invalid_repetition(
                                span,
                                "in a set rule, write `[X]` for any number, or `[X]+` for at least one",
                            );
                        }
                        elements.options += 1;
                        TermKind::Repeated(Box::new(inner), Repeat::Optional)
                    }
                }
            }
            Body::Repeated(inner, repeat) => self.repeated(inner, *repeat, setting, elements),
        }
    }

    fn repeated(
        &mut self,
        inner: &'a Body,
        repeat: Repeat,
        setting: Setting<'a>,
        elements: &mut Elements<'a>,
    ) -> TermKind {
        let (span, is_repetition) = (setting.element.span, repeat != Repeat::Optional);
        elements.options += usize::from(repeat != Repeat::AtLeastOne);
        let known = self.diagnostics.len();
        let round =
            self.body(inner, Setting { is_repeated: setting.is_repeated || is_repetition, ..setting }, elements);
        if is_repetition && setting.is_repeated {
            self.invalid_repetition(span, "a repetition cannot stand inside another; give it a rule of its own");
            return round;
        }
        if is_repetition && self.diagnostics.len() == known && round.spellings(&|_| true).0 {
            self.invalid_repetition(span, "what is repeated here can be empty, so it could be repeated without end");
        }
        TermKind::Repeated(Box::new(round), repeat)
    }

    fn group(
        &mut self,
        alternatives: &'a [Vec<ast::Element>],
        mut setting: Setting<'a>,
        elements: &mut Elements<'a>,
    ) -> TermKind {
        let span = setting.element.span;
        if !setting.is_in_chain {
            self.invalid_repetition(span, "a set rule has no groups; give this a rule of its own");
        } else if setting.element.carets > 0 {
            self.invalid_repetition(span, "a group cannot be a head; mark one of the elements that are always there");
        } else if setting.label.is_some() && alternatives.iter().any(|alternative| alternative.len() > 1) {
            self.invalid_repetition(span, "a label on a group labels each alternative, so each must be one element");
        }
        setting.is_in_chain = true;
        let mut row = |row: &'a Vec<ast::Element>| {
            row.iter().map(|element| self.term(Setting { element, ..setting }, elements)).collect()
        };
        TermKind::Group(alternatives.iter().map(&mut row).collect())
    }

    fn add_element(
        &mut self,
        name: &'a SymbolName,
        Setting { element, label, .. }: Setting<'a>,
        elements: &mut Elements<'a>,
    ) -> usize {
        elements.names.push((label, name));
        elements.resolved.push(Element {
            symbol: self.symbol_named(name).0,
            label: label.map(|label| label.text.clone()),
            count: Count::ONCE,
            link: None,
            link_span: None,
            carets: element.carets,
            span: element.span,
        });
        elements.resolved.len() - 1
    }
}
