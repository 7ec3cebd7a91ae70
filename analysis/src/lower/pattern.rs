//! Lowers a rule that has a pattern, or that precedence applies to. Each of its segments becomes one core rule.

use super::build::Builder;
use super::segments::{self, Part, Segment};
use super::sets::{self, Stages};
use super::slots::Slots;
use super::{Lowering, clauses, free_sets, leads, precedence};
use crate::core::{Arrangement, CoreElement, CoreRule, Reason};
use crate::grammar::{Automaton, Count, Rule, Transition};
use crate::ir::{Anchor, AttributeId, Base, Expander, ExprKind, Link, RuleId};

const ENDS: [AttributeId; 2] = [AttributeId::FIRST, AttributeId::LAST];

pub(super) fn lower(lowering: &mut Lowering, id: RuleId) {
    let rule = &lowering.grammar.rules[id];
    let (frame, assembled) = free_sets::segments(lowering, id);
    let (mut segments, stages) = match frame {
        _ if rule.is_chain => (chain_segments(lowering, id, rule), Stages::default()),
        Some(whole) => sets::segments(lowering, id, whole),
        None => Default::default(),
    };
    let searched = segments.len();
    segments.extend(assembled);
    let slots = &mut Slots::new(lowering, rule, &segments);
    let mut rules: Vec<CoreRule> = Vec::with_capacity(segments.len());
    for (index, segment) in segments.iter().enumerate() {
        let mut core = skeleton(slots, id, segment, index >= searched);
        add_expanders(slots, segment, &mut core);
        stages.add_constraints(slots, segment, &mut core);
        precedence::add_constraints(slots, segment, &mut core);
        match core.arrangement {
            Arrangement::Set => leads::connect(slots, segment, &mut core),
            Arrangement::Assembled => free_sets::add_constraints(slots, segment, &mut core),
            Arrangement::Plain | Arrangement::Chain => add_ends(slots, segment, &mut core),
        }
        if segment.symbol == rule.symbol {
            clauses::add(slots, segment, &mut core);
            add_percolation(slots, segment, &mut core);
        }
        rules.push(core);
    }
    // Only now are all the slots known.
    for (segment, core) in segments.iter().zip(&mut rules).filter(|(segment, _)| segment.symbol != rule.symbol) {
        fill_slots(slots, segment, core);
    }
    let ids: Vec<_> = rules.into_iter().map(|core| lowering.add_rule(core)).collect();
    free_sets::register(lowering, frame, &ids[searched..]);
}

fn chain_segments(lowering: &mut Lowering, id: RuleId, rule: &Rule) -> Vec<Segment> {
    let elements: Vec<usize> = (0..rule.elements.len()).collect();
    if let Some(pattern) = &rule.pattern {
        return segments::cut(lowering, id, &pattern.automaton, &elements, rule.symbol);
    }
    let step = |to: usize| {
        rule.elements.get(to).map(|element| Transition { to, link: element.link, link_span: element.link_span })
    };
    let follow = elements.iter().map(|&element| step(element + 1).into_iter().collect()).collect();
    segments::cut(
        lowering,
        id,
        &Automaton { first: vec![0], last: vec![elements.len() - 1], follow },
        &elements,
        rule.symbol,
    )
}

/// Gives a segment's rule with its elements and links alone.
fn skeleton(slots: &Slots, id: RuleId, segment: &Segment, is_assembled: bool) -> CoreRule {
    let (rule, symbols) = (slots.rule, &slots.lowering.core.symbols);
    let elements = segment.parts.iter().map(|&part| match part {
        Part::Element(Transition { to, link, link_span }) => CoreElement {
            symbol: rule.elements[to].symbol,
            link,
            link_span,
            head_level: rule.elements[to].carets,
            origin: to,
        },
        Part::Helper(symbol) => {
            let origin = symbols[symbol].helper.as_ref().map_or(0, |helper| helper.element);
            CoreElement { symbol, link: None, link_span: None, head_level: 0, origin }
        }
    });
    let elements: Vec<CoreElement> = elements.collect();
    let links = elements.windows(2).zip(1..).filter_map(|(pair, index): (_, usize)| {
        let span =
            pair[1].link_span.unwrap_or(rule.elements[pair[0].origin].span.to(rule.elements[pair[1].origin].span));
        let ends =
            [end_of(slots, segment, index - 1, AttributeId::LAST), end_of(slots, segment, index, AttributeId::FIRST)];
        Some(Expander::of_link(pair[1].link?, ends, span))
    });
    let (equations, checks, reasons, quotations, costs, warnings, percolation) = Default::default();
    CoreRule {
        symbol: segment.symbol,
        head: elements.iter().position(|element| element.head_level == 1).unwrap_or(0),
        expanders: links.collect(),
        elements,
        equations,
        checks,
        reasons,
        quotations,
        costs,
        warnings,
        percolation,
        arrangement: match &rule.pattern {
            None => Arrangement::Plain,
            Some(_) if rule.is_chain => Arrangement::Chain,
            Some(_) if is_assembled => Arrangement::Assembled,
            Some(_) => Arrangement::Set,
        },
        operands: [None; 2],
        origin: id,
    }
}

fn end_of(slots: &Slots, segment: &Segment, element: usize, end: AttributeId) -> Anchor {
    Anchor { element, attribute: (!slots.is_terminal(segment.parts[element])).then_some(end) }
}

/// Gives the anchor of the segment's own `first` or `last`, unless its element there has none.
fn own_end(slots: &Slots, segment: &Segment, end: AttributeId) -> Option<Anchor> {
    let index = if end == AttributeId::FIRST { 0 } else { segment.parts.len() - 1 };
    let symbol = &slots.lowering.core.symbols[slots.symbol(segment.parts[index])];
    (symbol.is_terminal() || symbol.helper.is_some() || symbol.attributes.contains(&end))
        .then(|| end_of(slots, segment, index, end))
}

fn add_ends(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    for end in ENDS.into_iter().filter(|&end| segment.symbol != slots.rule.symbol || slots.rule.implies_end(end)) {
        if segment.symbol != slots.rule.symbol {
            slots.lowering.give(segment.symbol, end);
        }
        let has_end = slots.lowering.core.symbols[segment.symbol].attributes.contains(&end);
        let Some(anchor) = own_end(slots, segment, end).filter(|_| has_end) else { continue };
        core.equations.push(slots.build.assign(end, slots.build.read(slots.build.anchor(anchor))));
        core.percolation.push((end, anchor));
    }
}

/// Adds each `expand` to the segments in which the later of its two elements stands.
fn add_expanders(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    for expander in slots.rule.expanders.iter().filter(|expander| !expander.is_link) {
        let is_here = |anchor: Anchor| {
            segment.parts.iter().any(|part| matches!(part, Part::Element(step) if step.to == anchor.element))
        };
        if !expander.arguments.into_iter().any(is_here) {
            continue;
        }
        let [Some(from), Some(to)] = expander.arguments.map(|anchor| slots.locate_anchor(segment, anchor)) else {
            continue;
        };
        let drive = |written: Anchor, path| match is_here(written) {
            true => segment
                .parts
                .iter()
                .rposition(|&part| slots.holds(part, &[written.element]))
                .map(|element| Anchor { element, ..written }),
            // Under a helper, only an object that is sure to be there can drive a search.
            false if slots.rule.elements[written.element].count != Count::ONCE => None,
            false if written.attribute.is_none() && !slots.is_terminal(Part::unlinked(written.element)) => None,
            false => slots.as_anchor(segment, path),
        };
        if let (Some(from), Some(to)) = (drive(expander.arguments[0], &from), drive(expander.arguments[1], &to)) {
            core.expanders.push(Expander { arguments: [from, to], ..*expander });
        } else {
            let (build, link) = (Builder(expander.span), Link { relation: expander.relation, inverted: false });
            core.require(
                build.expr(ExprKind::Relation(link, vec![build.read(from), build.read(to)])),
                Reason::Expander,
            );
        }
    }
}

fn add_percolation(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    let varying = slots.rule.pattern.as_ref().map_or(&[][..], |pattern| &pattern.varying_sources);
    for &(attribute, written) in &slots.rule.percolation {
        if core.source_of(attribute).is_some() {
            continue;
        }
        let path = match varying.iter().find(|source| source.0 == attribute) {
            Some(&(_, Base::Own, Some(end))) => own_end(slots, segment, end).map(|anchor| slots.build.anchor(anchor)),
            Some(&(_, base, name)) => {
                slots.elements(base).and_then(|(elements, _)| slots.locate(segment, &elements, name.as_slice()))
            }
            None => slots.locate_anchor(segment, written),
        };
        core.percolation
            .extend(path.and_then(|path| slots.as_anchor(segment, &path)).map(|anchor| (attribute, anchor)));
    }
}

fn fill_slots(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    for (slot, attribute) in slots.of_helper(segment.symbol) {
        slots.lowering.give(segment.symbol, attribute);
        let Some(value) = slots.value(segment, &slot) else { continue };
        core.percolation
            .extend(value.path().and_then(|path| slots.as_anchor(segment, path)).map(|anchor| (attribute, anchor)));
        core.equations.push(slots.build.assign(attribute, value));
    }
}
