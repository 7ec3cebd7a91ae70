//! Lays out a rule as a diagram, after the figures in Wittenburg, "Earley-style Parsing for Relational Grammars": its elements
//! lie as their relations say, an arrow stands for each expander, and each element shows the attributes that it passes up.

mod block;
mod direction;

use vgram_analysis::Grammar;
use vgram_analysis::grammar::{Repeat, Rule, Term, TermKind};
use vgram_analysis::ir::{Anchor, AttributeId, Base, BinaryOp, Expr, ExprKind, Join, Link, Origin, RelationId};

use block::Tie;
pub use block::{Arrow, Block, Frame, PADDING};
use direction::direction;

use super::figure::{FONT_SIZE, SMALL_FONT_SIZE};
use super::wrap::{clip, width};

pub const NOTE_HEIGHT: f64 = 12.0;
pub const TITLE_HEIGHT: f64 = 30.0;
/// A set is drawn as a pile, each sheet of which is this far from the next.
pub const PILE_STEP: f64 = 4.0;
const MAX_NOTES: usize = 4;
const MAX_NAME_CHARS: usize = 40;
/// A longer rule is only named, as the time to lay one out grows with the square of its length.
const MAX_ELEMENTS: usize = 200;

#[derive(Clone, Copy)]
pub struct Layout<'g> {
    pub grammar: &'g Grammar,
    pub rule: &'g Rule,
}

impl Layout<'_> {
    pub fn block(self) -> Block {
        let (rule, clauses) = (self.rule, self.clauses());
        if rule.elements.len() > MAX_ELEMENTS {
            return Block::default().framed(format!("{} elements", rule.elements.len()), false);
        }
        let elements = || Vec::from_iter((0..rule.elements.len()).map(|element| self.element(element)));
        let mut block = match &rule.pattern {
            _ if !rule.is_chain => return Block::arranged(elements(), clauses),
            Some(pattern) => self.row(&pattern.terms),
            None => {
                let links = rule
                    .elements
                    .iter()
                    .enumerate()
                    .skip(1)
                    .map(|(index, it)| self.link(index, &Vec::from_iter(it.link)));
                Block::arranged(elements(), links.collect())
            }
        };
        let area = |element: usize| block.elements.iter().find(|(each, _)| *each == element).map(|(_, area)| *area);
        let arrows = clauses.into_iter().filter_map(|tie| {
            Some(Arrow { ends: [area(tie.ends[0])?, area(tie.ends[1])?], lines: tie.lines, is_check: tie.is_check })
        });
        let arrows = Vec::from_iter(arrows);
        block.arrows.extend(arrows);
        block
    }

    pub fn title(self, element: usize) -> String {
        let element = &self.rule.elements[element];
        let name = clip(&self.grammar.symbols[element.symbol].written(), MAX_NAME_CHARS);
        let label =
            element.label.as_ref().map(|label| format!("{}: ", clip(label, MAX_NAME_CHARS))).unwrap_or_default();
        format!("{}{label}{name}", "^".repeat(element.carets))
    }

    /// Says how many there are of an element in a set rule, and which attributes of the whole come from it.
    pub fn notes(self, element: usize) -> Vec<String> {
        let (rule, count) = (self.rule, self.rule.elements[element].count);
        let quantity = match (count.can_be_absent, count.can_be_many) {
            _ if rule.is_chain => None,
            (true, true) => Some("any number"),
            (false, true) => Some("one or more"),
            (true, false) => Some("optional"),
            (false, false) => None,
        };
        let is_written = |own: AttributeId| {
            rule.equations.iter().any(|it| it.origin == Origin::Written && it.assigns() == Some(own))
        };
        let passed = rule.percolation.iter().filter(|(own, anchor)| anchor.element == element && is_written(*own));
        let name = |attribute: AttributeId| clip(&self.grammar.attributes[attribute], MAX_NAME_CHARS);
        let mut notes = Vec::from_iter(passed.map(|&(own, anchor)| match anchor.attribute {
            Some(from) if from != own => format!("↑ {} = {}", name(own), name(from)),
            _ => format!("↑ {}", name(own)),
        }));
        if notes.len() > MAX_NOTES {
            let more = notes.split_off(MAX_NOTES - 1).len();
            notes.push(format!("↑ {more} more"));
        }
        quantity.map(str::to_owned).into_iter().chain(notes).collect()
    }

    fn element(self, element: usize) -> Block {
        let notes = self.notes(element);
        let widest = notes
            .iter()
            .map(|note| width(note, SMALL_FONT_SIZE))
            .fold(width(&self.title(element), FONT_SIZE), f64::max);
        let pile = if self.rule.is_set(element) { 2.0 * PILE_STEP } else { 0.0 };
        let size = [widest + 2.0 * PADDING + pile, TITLE_HEIGHT + NOTE_HEIGHT * notes.len() as f64 + pile];
        let mut block = Block { size, ..Block::default() };
        block.elements.push((element, block.area()));
        block
    }

    fn row(self, terms: &[Term]) -> Block {
        let links = terms.iter().enumerate().skip(1).map(|(index, term)| self.link(index, &self.entries(term)));
        Block::arranged(terms.iter().map(|term| self.term(&term.kind, &self.entries(term))).collect(), links.collect())
    }

    /// `entries` are the links into the term, which also lead from each round of a repetition to the next.
    fn term(self, kind: &TermKind, entries: &[Link]) -> Block {
        match kind {
            TermKind::Element(element) | TermKind::Set { element, .. } => self.element(*element),
            TermKind::Group(alternatives) if alternatives.len() == 1 => self.row(&alternatives[0]),
            TermKind::Group(alternatives) => {
                let (rows, mut column) =
                    (Vec::from_iter(alternatives.iter().map(|terms| self.row(terms))), Block::default());
                let widest = rows.iter().map(|row| row.size[0]).fold(0.0, f64::max);
                for row in rows {
                    let corner = [
                        (widest - row.size[0]) / 2.0,
                        if column.elements.is_empty() { 0.0 } else { column.size[1] + PADDING },
                    ];
                    column.absorb(row, corner);
                }
                column.framed("one of".to_owned(), false)
            }
            TermKind::Repeated(inner, repeat) => {
                let rounds = match &**inner {
                    TermKind::Group(alternatives) => self.first_entries(alternatives),
                    _ => entries.to_vec(),
                };
                let caption = match repeat {
                    Repeat::Optional => "optional".to_owned(),
                    Repeat::Any => format!("any number ↻ {}", self.names(&rounds)),
                    Repeat::AtLeastOne => format!("one or more ↻ {}", self.names(&rounds)),
                };
                self.term(inner, entries).framed(caption, *repeat != Repeat::AtLeastOne)
            }
        }
    }

    fn entries(self, term: &Term) -> Vec<Link> {
        let mut kind = &term.kind;
        while let TermKind::Repeated(inner, _) = kind {
            kind = inner;
        }
        match (term.link, kind) {
            (Some((link, _)), _) => vec![link],
            (None, TermKind::Group(alternatives)) => self.first_entries(alternatives),
            (None, _) => {
                let own = self.grammar.relations.iter_enumerated().rfind(|(_, relation)| relation.name == "right");
                vec![Link { relation: own.map_or(RelationId::RIGHT, |(id, _)| id), inverted: false }]
            }
        }
    }

    fn first_entries(self, alternatives: &[Vec<Term>]) -> Vec<Link> {
        let mut links =
            Vec::from_iter(alternatives.iter().filter_map(|terms| terms.first()).flat_map(|term| self.entries(term)));
        links.sort_unstable();
        links.dedup();
        links
    }

    fn names(self, links: &[Link]) -> String {
        let name = |link: &Link| match (link.inverted, link.relation) {
            (true, RelationId::RIGHT) => "left".to_owned(),
            (true, RelationId::DOWN) => "up".to_owned(),
            _ => self.grammar.link_name(*link),
        };
        clip(&Vec::from_iter(links.iter().map(name)).join(" or "), MAX_NAME_CHARS)
    }

    /// Ties a part of a chain to the one before it.
    fn link(self, to: usize, links: &[Link]) -> Tie {
        let direction = links.first().map_or([0, 0], |link| direction(self.grammar, *link));
        Tie { ends: [to - 1, to], direction, lines: vec![self.names(links)], is_check: false }
    }

    /// The ties of `expand` clauses, and then of the checks that are relations between two elements.
    fn clauses(self) -> Vec<Tie> {
        let expanders = self.rule.expanders.iter().filter(|expander| !expander.is_link);
        let mut ties = Vec::from_iter(
            expanders.map(|it| self.tie(Link { relation: it.relation, inverted: false }, it.arguments, false)),
        );
        ties.extend(self.rule.joins.iter().map(|join| self.join(join)));
        let mut conditions: Vec<&Expr> = self.rule.checks.iter().rev().collect();
        while let Some(condition) = conditions.pop() {
            match &condition.kind {
                ExprKind::Binary(BinaryOp::And, operands) => conditions.extend(operands.iter().rev()),
                ExprKind::Relation(link, arguments) => {
                    if let [Some(from), Some(to)] = Vec::from_iter(arguments.iter().map(|it| self.anchor(it)))[..] {
                        ties.push(self.tie(*link, [from, to], true));
                    }
                }
                _ => {}
            }
        }
        ties
    }

    /// Each side of a join is shown as the first attribute that it reads, with `…` if it computes something from that.
    fn join(self, join: &Join) -> Tie {
        let [from, to] = join.sides.each_ref().map(|side| {
            let names = side.value.rule_paths().into_iter().flat_map(|path| &path.names);
            let names: Vec<&str> = names.map(|&name| self.grammar.attributes[name].as_str()).collect();
            let read: String = if names.is_empty() { "·".to_owned() } else { names.join(".") };
            if side.value.path().is_some() { read } else { read + "…" }
        });
        let lines: Vec<String> = vec![join.kind.name().to_owned(), clip(&format!("({from}, {to})"), MAX_NAME_CHARS)];
        Tie { ends: join.elements(), direction: [0, 0], lines, is_check: false }
    }

    fn anchor(self, argument: &Expr) -> Option<Anchor> {
        let path = argument.path().filter(|path| path.names.len() <= 1)?;
        let element = match path.base {
            Base::Element(element) => element,
            Base::Varying(name) => *self.rule.varying(name).elements.first()?,
            _ => return None,
        };
        Some(Anchor { element, attribute: path.names.first().copied() })
    }

    fn tie(self, link: Link, anchors: [Anchor; 2], is_check: bool) -> Tie {
        let [from, to] = anchors.map(|anchor| anchor.attribute.map_or("·", |it| &self.grammar.attributes[it]));
        let ends = anchors
            .iter()
            .any(|anchor| anchor.attribute.is_some())
            .then(|| clip(&format!("({from}, {to})"), MAX_NAME_CHARS));
        let lines = [self.names(&[link])].into_iter().chain(ends).collect();
        Tie { ends: anchors.map(|anchor| anchor.element), direction: direction(self.grammar, link), lines, is_check }
    }
}
