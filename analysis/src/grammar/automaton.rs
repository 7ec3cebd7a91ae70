//! The position automaton of a chain, after Glushkov, "The Abstract Theory of Automata". Its states are the written
//! elements, so each of its paths is one spelling.

use vgram_syntax::Span;

use super::{Repeat, Term, TermKind};
use crate::ir::Link;

#[derive(Debug, Default)]
pub struct Automaton {
    /// The elements that a spelling can begin with, and those that it can end with.
    pub first: Vec<usize>,
    pub last: Vec<usize>,
    /// For each element, those that can come next.
    pub follow: Vec<Vec<Transition>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub to: usize,
    /// A set rule has no links.
    pub link: Option<Link>,
    /// Where the link is written, unless it is implied.
    pub link_span: Option<Span>,
}

/// The automaton of a part of a pattern, whose inner transitions have been added.
#[derive(Default)]
struct Fragment {
    /// Each has the innermost link that is written before it.
    first: Vec<Transition>,
    last: Vec<usize>,
    can_be_empty: bool,
}

impl Automaton {
    /// `implied` is the link for a step that has none written.
    pub(crate) fn new(terms: &[Term], elements: usize, implied: Option<Link>) -> Automaton {
        let mut automaton = Automaton { follow: vec![Vec::new(); elements], ..Automaton::default() };
        let whole = automaton.add_row(terms);
        (automaton.first, automaton.last) = (whole.first.iter().map(|entry| entry.to).collect(), whole.last);
        for transitions in &mut automaton.follow {
            transitions.iter_mut().for_each(|transition| transition.link = transition.link.or(implied));
            transitions.sort_by_key(|transition| transition.to);
            // Only a pattern with an error has two ways between the same elements.
            transitions.dedup_by_key(|transition| transition.to);
        }
        automaton
    }

    fn add_row(&mut self, terms: &[Term]) -> Fragment {
        let mut row = Fragment { can_be_empty: true, ..Fragment::default() };
        for term in terms {
            let mut next = self.add(&term.kind);
            for entry in next.first.iter_mut().filter(|entry| entry.link.is_none()) {
                (entry.link, entry.link_span) = term.link.unzip();
            }
            self.connect(&row.last, &next.first);
            row.first.extend(next.first.iter().filter(|_| row.can_be_empty));
            row.last.retain(|_| next.can_be_empty);
            row.last.append(&mut next.last);
            row.can_be_empty &= next.can_be_empty;
        }
        row
    }

    fn add(&mut self, kind: &TermKind) -> Fragment {
        match kind {
            TermKind::Element(to) | TermKind::Set { element: to, .. } => Fragment {
                first: vec![Transition { to: *to, link: None, link_span: None }],
                last: vec![*to],
                can_be_empty: false,
            },
            TermKind::Group(alternatives) => alternatives.iter().fold(Fragment::default(), |mut all, terms| {
                let mut one = self.add_row(terms);
                all.first.append(&mut one.first);
                all.last.append(&mut one.last);
                Fragment { can_be_empty: all.can_be_empty || one.can_be_empty, ..all }
            }),
            TermKind::Repeated(inner, repeat) => {
                let round = self.add(inner);
                if *repeat != Repeat::Optional {
                    self.connect(&round.last, &round.first);
                }
                Fragment { can_be_empty: round.can_be_empty || *repeat != Repeat::AtLeastOne, ..round }
            }
        }
    }

    fn connect(&mut self, from: &[usize], to: &[Transition]) {
        from.iter().for_each(|&element| self.follow[element].extend(to));
    }
}
