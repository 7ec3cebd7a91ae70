//! A written rule as one node spells it. The element of each anchor here is a place among that node's children.

use vgram_analysis::grammar::Rule;
use vgram_analysis::ir::{Anchor, AttributeId, Base, JoinKind, RelationId};

pub(super) struct Spelling<'a> {
    rule: &'a Rule,
    /// The written element of each child.
    elements: Vec<usize>,
}

impl<'a> Spelling<'a> {
    pub fn new(rule: &'a Rule, elements: Vec<usize>) -> Spelling<'a> {
        Spelling { rule, elements }
    }

    pub fn expanders(&self) -> Vec<(RelationId, [Anchor; 2])> {
        let Some(pattern) = &self.rule.pattern else {
            return self.rule.expanders.iter().map(|expander| (expander.relation, expander.arguments)).collect();
        };
        let links = self.elements.windows(2).zip(0..).filter_map(|(pair, place): (&[usize], usize)| {
            let link = pattern.automaton.follow.get(pair[0])?.iter().find(|step| step.to == pair[1])?.link?;
            let [from, to] = [at(place, AttributeId::LAST), at(place + 1, AttributeId::FIRST)];
            Some((link.relation, if link.inverted { [to, from] } else { [from, to] }))
        });
        let mut all: Vec<(RelationId, [Anchor; 2])> = links.collect();
        for expander in self.rule.expanders.iter().filter(|expander| !expander.is_link) {
            let [from, to] = expander.arguments.map(|anchor| Vec::from_iter(self.places(anchor)));
            all.extend(from.iter().flat_map(|&from| to.iter().map(move |&to| (expander.relation, [from, to]))));
        }
        all
    }

    /// Each join, with the two children that it ties.
    pub fn joins(&self) -> impl Iterator<Item = (JoinKind, [usize; 2])> {
        let place = |element: usize| self.elements.iter().position(|&own| own == element);
        self.rule.joins.iter().filter_map(move |join| {
            let [first, second] = join.elements();
            Some((join.kind, [place(first)?, place(second)?]))
        })
    }

    /// Where the attributes of `self` come from. Of several entries for one attribute, the first holds.
    pub fn percolation(&self) -> impl Iterator<Item = (AttributeId, Anchor)> {
        let varying = self.rule.pattern.iter().flat_map(|pattern| &pattern.varying_sources);
        let of_ends = varying.filter_map(|&(attribute, base, end)| {
            let end = end.filter(|_| base == Base::Own)?;
            Some((attribute, at(if end == AttributeId::FIRST { 0 } else { self.elements.len() - 1 }, end)))
        });
        let others = self.rule.percolation.iter();
        of_ends.chain(others.filter_map(|&(attribute, anchor)| Some((attribute, self.places(anchor).next()?))))
    }

    fn places(&self, anchor: Anchor) -> impl Iterator<Item = Anchor> {
        let places = (0..self.elements.len()).filter(move |&place| self.elements[place] == anchor.element);
        places.map(move |element| Anchor { element, ..anchor })
    }
}

fn at(element: usize, attribute: AttributeId) -> Anchor {
    Anchor { element, attribute: Some(attribute) }
}
