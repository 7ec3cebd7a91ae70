//! Lowers the options and the fixed sets of a set rule.
//!
//! The plain elements come first, with one member of each set that is needed to connect them, and then the options. Each
//! set then has a stage: a left-recursive helper that takes its members in file order. A stage keeps only the object that
//! it needs a member for next, so a set of any size has one way to be found.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;
use vgram_syntax::Span;

use super::Lowering;
use super::segments::{self, Part, Segment};
use super::slots::{Slot, Slots};
use crate::Grammar;
use crate::core::{CoreRule, Helper, Reason};
use crate::grammar::{Automaton, Count, Rule, Transition};
use crate::ir::{
    Anchor, AttributeId, Base, BinaryOp, Expander, Expr, ExprKind, Link, Query, RelationId, RelationKind, RuleId,
    SymbolId,
};

#[derive(Default)]
pub(super) struct Stages(Vec<Stage>);

struct Stage {
    symbol: SymbolId,
    /// Whether the set's first member stands among the plain elements.
    connects: bool,
    /// The link of the `expand` that fixes the set, and what it leads from and to.
    link: Link,
    origin: Anchor,
    member: Anchor,
    terminals: Box<[SymbolId]>,
    /// The relation that leads from the stage to its next member.
    same: RelationId,
    span: Span,
}

/// Gives the segments of all elements but the free sets, of which the last ones make `whole`.
pub(super) fn segments(lowering: &mut Lowering, id: RuleId, whole: SymbolId) -> (Vec<Segment>, Stages) {
    let rule = &lowering.grammar.rules[id];
    let connecting = connecting_sets(rule);
    let sets = (0..rule.elements.len()).filter(|&element| rule.is_set(element));
    let stages: Vec<Stage> = sets.filter_map(|set| Stage::new(lowering, id, set, connecting.contains(&set))).collect();
    let with_count =
        |count: Count| (0..rule.elements.len()).filter(move |&element| rule.elements[element].count == count);
    let mut elements: Vec<usize> = with_count(Count::ONCE).chain(connecting).collect();
    let required = elements.len();
    elements.extend(with_count(Count { can_be_absent: true, can_be_many: false }));
    let symbols: Vec<SymbolId> = stages.iter().map(|stage| stage.symbol).chain([whole]).collect();
    let mut segments = segments::cut(lowering, id, &with_options(required, elements.len()), &elements, symbols[0]);
    for (stage, &next) in stages.iter().zip(&symbols[1..]) {
        segments
            .push(Segment::new(stage.symbol, vec![Part::Helper(stage.symbol), Part::unlinked(stage.member.element)]));
        segments.push(Segment::new(next, vec![Part::Helper(stage.symbol)]));
    }
    (segments, Stages(stages))
}

/// Gives the automaton of so many elements in a row, of which all but the first `required` may be absent.
fn with_options(required: usize, count: usize) -> Automaton {
    let next = |passed: usize| if passed < required { passed..passed + 1 } else { passed..count };
    let follow =
        (1..=count).map(|passed| next(passed).map(|to| Transition { to, link: None, link_span: None }).collect());
    Automaton {
        first: next(0).collect(),
        last: (required.saturating_sub(1)..count).collect(),
        follow: follow.collect(),
    }
}

/// Finds the sets without which the plain elements would fall apart.
fn connecting_sets(rule: &Rule) -> Vec<usize> {
    let mut tied = UnionFind::<usize>::new(rule.elements.len());
    let pairs = || rule.expanders.iter().map(|expander| expander.arguments.map(|anchor| anchor.element));
    let is_plain = |element: usize| rule.elements[element].count == Count::ONCE;
    pairs().filter(|pair| pair.iter().copied().all(is_plain)).for_each(|[a, b]| _ = tied.union(a, b));
    let sets = (0..rule.elements.len()).filter(|&set| rule.is_set(set) && !rule.elements[set].count.can_be_absent);
    let connecting = sets.filter(|set| {
        let neighbours: Vec<usize> =
            pairs().filter(|pair| pair.contains(set)).flatten().filter(|&it| is_plain(it)).collect();
        neighbours.windows(2).filter(|pair| tied.union(pair[0], pair[1])).count() > 0
    });
    connecting.collect()
}

impl Stage {
    /// A free set has no stage.
    fn new(lowering: &mut Lowering, id: RuleId, set: usize, connects: bool) -> Option<Stage> {
        let (grammar, rule) = (lowering.grammar, &lowering.grammar.rules[id]);
        let (fixer, side) = rule.fixer(set)?;
        let (origin, member) = (fixer.arguments[1 - side], fixer.arguments[side]);
        let helper =
            Helper { element: set, stands_for: vec![rule.elements[origin.element].symbol], collects_set: true };
        let link = Link { relation: fixer.relation, inverted: side == 0 };
        Some(Stage {
            symbol: lowering.add_helper(id, helper),
            connects,
            link,
            origin,
            member,
            terminals: terminals_at(grammar, rule.elements[set].symbol, member.attribute),
            same: lowering.add_relation(&grammar.link_name(link), RelationKind::Same),
            span: fixer.span,
        })
    }

    /// Gives the object that needs a member after the one whose object is `latest`.
    fn next_member(&self, slots: &mut Slots, segment: &Segment, latest: Expr) -> Expr {
        let (build, rule) = (slots.build, slots.rule);
        let origin = Box::new(build.read(slots.locate_anchor(segment, self.origin)));
        let others = Slot::Footprint((0..rule.elements.len()).filter(|&element| !rule.is_set(element)).collect());
        let others = slots.value(segment, &others).unwrap_or(build.read(None));
        let reached = build.expr(ExprKind::Query(Query::Neighbours, self.link, origin));
        build.expr(ExprKind::NextMember(self.terminals.clone(), Box::new([reached, latest, others])))
    }
}

/// Gives the terminals that could percolate into an attribute of a symbol, or that are the symbol itself.
fn terminals_at(grammar: &Grammar, symbol: SymbolId, attribute: Option<AttributeId>) -> Box<[SymbolId]> {
    let (mut pending, mut seen) = (vec![(symbol, attribute)], FxHashSet::default());
    while let Some(slot @ (symbol, attribute)) = pending.pop() {
        let (true, Some(attribute)) = (seen.insert(slot), attribute) else { continue };
        for rule in grammar.symbols[symbol].rules.iter().map(|&id| &grammar.rules[id]) {
            pending.extend(
                rule.sources_of(attribute).map(|anchor| (rule.elements[anchor.element].symbol, anchor.attribute)),
            );
        }
    }
    seen.into_iter().map(|(symbol, _)| symbol).filter(|&symbol| grammar.symbols[symbol].is_terminal()).collect()
}

impl Stages {
    /// Adds what a segment needs if it enters a stage, takes a member, or leaves a stage.
    pub fn add_constraints(&self, slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
        if self.0.is_empty() {
            return;
        }
        let (build, next) = (slots.build, slots.lowering.hidden_attribute("next"));
        let stage_of = |symbol: SymbolId| self.0.iter().find(|stage| stage.symbol == symbol);
        let (from, to) = (stage_of(slots.symbol(segment.parts[0])), stage_of(segment.symbol));
        let goes_on = from.is_some_and(|from| from.symbol == segment.symbol);
        if from.is_some() && !goes_on {
            core.require(build.lacks(build.path(Base::Element(0), [next])), Reason::Unfinished);
        }
        let Some(stage) = to else { return };
        for connecting in self.0.iter().filter(|other| from.is_none() && other.connects) {
            let (found, first) = (
                slots.locate_anchor(segment, connecting.member),
                connecting.next_member(slots, segment, build.read(None)),
            );
            core.require(build.binary(build.read(found), BinaryOp::Equal, first), Reason::Unfinished);
        }
        let latest = build.read(slots.locate_anchor(segment, stage.member));
        slots.lowering.give(stage.symbol, next);
        core.equations.push(build.assign(next, stage.next_member(slots, segment, latest)));
        if goes_on {
            let arguments = [Anchor { element: 0, attribute: Some(next) }, Anchor { element: 1, ..stage.member }];
            core.expanders.push(Expander { relation: stage.same, arguments, is_link: false, span: stage.span });
            core.head = 0;
        } else if !stage.connects && !slots.rule.elements[stage.member.element].count.can_be_absent {
            core.require(build.has(build.path(Base::Own, [next])), Reason::EmptySet(stage.member.element));
        }
    }
}
