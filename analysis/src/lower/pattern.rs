//! Lowers a rule that has a pattern, or that precedence applies to. Each of its segments becomes one core rule.
//!
//! The work has three steps. The rule is cut into segments. Each segment gets a core rule with the constraints that
//! belong to it, which reveals the slots that those constraints read. Last, the rules of helpers fill those slots.
//!
//! ```text
//! written   Call -> name arg* ";" { check len(arg) < 4; };
//!
//! core      Call#1.1 -> name arg        { self.#1 = [true]; }
//!           Call     -> name ";"        { check len([]) < 4; }
//!           Call#1.1 -> Call#1.1 arg    { self.#1 = Call#1.1.#1 + [true]; }
//!           Call     -> Call#1.1 ";"    { check len(Call#1.1.#1) < 4; }
//! ```

use super::free_sets::FreeSets;
use super::rule_lowering::RuleLowering;
use super::segments::{RulePiece, Segment};
use super::stages::Stages;
use super::{Lowering, chains, clauses, expanders, free_sets, leads, precedence, sets};
use crate::core::{Arrangement, CoreElement, CoreRule, CoreRuleId};
use crate::grammar::Rule;
use crate::ir::{Anchor, AttributeId, Base, Path, RuleId, SymbolId};

pub(super) fn lower(lowering: &mut Lowering, id: RuleId) {
    let rule: &Rule = &lowering.grammar.rules[id];
    let cut_rule: CutRule = cut(lowering, id);

    let mut context = RuleLowering::new(lowering, id, &cut_rule.segments);
    let mut core_rules: Vec<CoreRule> = Vec::with_capacity(cut_rule.segments.len());
    for (index, segment) in cut_rule.segments.iter().enumerate() {
        let arrangement: Arrangement = cut_rule.arrangement(rule, index);
        core_rules.push(lower_segment(&mut context, segment, arrangement, &cut_rule.stages));
    }

    // Any segment may have asked for a slot of any helper, so the slots can be filled only now.
    for (segment, core_rule) in cut_rule.segments.iter().zip(&mut core_rules) {
        if !context.finishes_rule(segment) {
            context.fill_slots(segment, core_rule);
        }
    }

    let mut core_ids: Vec<CoreRuleId> = Vec::with_capacity(core_rules.len());
    for core_rule in core_rules {
        core_ids.push(lowering.add_rule(core_rule));
    }
    if let Some(free_sets) = &cut_rule.free_sets {
        free_sets.register(lowering, &core_ids[cut_rule.first_assembled..]);
    }
}

/// A written rule in segments.
struct CutRule {
    /// The segments that an engine searches for, and then those that put free sets together after the search.
    segments: Vec<Segment>,
    /// The index of the first segment of the second kind.
    first_assembled: usize,
    stages: Stages,
    free_sets: Option<FreeSets>,
}

impl CutRule {
    /// Tells how the elements of the segment with this index stand to the children of a written tree.
    fn arrangement(&self, rule: &Rule, segment_index: usize) -> Arrangement {
        if rule.pattern.is_none() {
            Arrangement::Plain
        } else if rule.is_chain {
            Arrangement::Chain
        } else if segment_index >= self.first_assembled {
            Arrangement::Assembled
        } else {
            Arrangement::Set
        }
    }
}

fn cut(lowering: &mut Lowering, id: RuleId) -> CutRule {
    let rule: &Rule = &lowering.grammar.rules[id];
    let free_sets: Option<FreeSets> = FreeSets::new(lowering, id);
    // Beside free sets, the other elements make only the frame, and there may be no such elements.
    let searched_symbol: Option<SymbolId> = match &free_sets {
        Some(free_sets) => free_sets.frame,
        None => Some(rule.symbol),
    };

    let mut stages = Stages::default();
    let mut segments: Vec<Segment> = Vec::new();
    if rule.is_chain {
        segments = chains::segments(lowering, id);
    } else if let Some(goal) = searched_symbol {
        stages = Stages::new(lowering, id);
        segments = sets::segments(lowering, id, &stages, goal);
    }

    let first_assembled: usize = segments.len();
    if let Some(free_sets) = &free_sets {
        segments.extend(free_sets.segments(rule));
    }
    CutRule { segments, first_assembled, stages, free_sets }
}

/// Makes a segment's core rule, complete but for the equations that fill slots.
fn lower_segment(context: &mut RuleLowering, segment: &Segment, arrangement: Arrangement, stages: &Stages) -> CoreRule {
    let mut core_rule: CoreRule = unconstrained_rule(context, segment, arrangement);
    chains::add_links(context, segment, &mut core_rule);
    expanders::add(context, segment, &mut core_rule);
    stages.add_constraints(context, segment, &mut core_rule);
    precedence::add_constraints(context, segment, &mut core_rule);
    match arrangement {
        Arrangement::Set => leads::connect(context, &mut core_rule),
        Arrangement::Assembled => free_sets::require_members(context, segment, &mut core_rule),
        Arrangement::Plain | Arrangement::Chain => chains::add_ends(context, segment, &mut core_rule),
    }
    if context.finishes_rule(segment) {
        clauses::add(context, segment, &mut core_rule);
        add_percolation(context, segment, &mut core_rule);
    } else {
        clauses::add_early_checks(context, segment, &mut core_rule);
    }
    core_rule
}

/// Makes a segment's core rule with its elements alone.
fn unconstrained_rule(context: &RuleLowering, segment: &Segment, arrangement: Arrangement) -> CoreRule {
    let elements: Vec<CoreElement> = segment.pieces.iter().map(|&piece| core_element(context, piece)).collect();
    let marked_head: Option<usize> = elements.iter().position(|element| element.head_level == 1);
    CoreRule {
        symbol: segment.symbol,
        elements,
        head: marked_head.unwrap_or(0),
        expanders: Vec::new(),
        joins: Vec::new(),
        equations: Vec::new(),
        checks: Vec::new(),
        reasons: Vec::new(),
        quotations: Vec::new(),
        costs: Vec::new(),
        warnings: Vec::new(),
        percolation: Vec::new(),
        arrangement,
        operands: [None; 2],
        origin: context.id,
    }
}

fn core_element(context: &RuleLowering, piece: RulePiece) -> CoreElement {
    match piece {
        RulePiece::Element { element, link, link_span } => CoreElement {
            symbol: element.of(context.rule).symbol,
            link,
            link_span,
            head_level: element.of(context.rule).carets,
            origin: element.index(),
        },
        RulePiece::Helper(symbol) => CoreElement {
            symbol,
            link: None,
            link_span: None,
            head_level: 0,
            origin: context.lowering.core.symbols[symbol].helper.as_ref().map_or(0, |helper| helper.element),
        },
    }
}

/// Records which element of the segment supplies each attribute that the written rule percolates.
fn add_percolation(context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    for &(attribute, written_source) in &context.rule.percolation {
        // A pattern lists an attribute once for each element that can supply it, and the chain's ends are already done.
        if core_rule.source_of(attribute).is_some() {
            continue;
        }
        if let Some(path) = percolation_source(context, segment, attribute, written_source)
            && let Some(anchor) = context.as_anchor(segment, &path)
        {
            core_rule.percolation.push((attribute, anchor));
        }
    }
}

/// Gives the path from which a segment takes an attribute of `self`, unless the segment lacks that element.
fn percolation_source(
    context: &mut RuleLowering,
    segment: &Segment,
    attribute: AttributeId,
    written_source: Anchor,
) -> Option<Path> {
    let mut varying_sources = context.rule.pattern.iter().flat_map(|pattern| &pattern.varying_sources);
    let Some(&(_, base, name)) = varying_sources.find(|(supplied, _, _)| *supplied == attribute) else {
        return context.locate_anchor(segment, written_source);
    };
    if let (Base::Own, Some(end)) = (base, name) {
        // The attribute is equated with `self.first` or `self.last`.
        let anchor: Anchor = chains::own_end(context, segment, end)?;
        return Some(context.build.anchor(anchor));
    }
    let referent = context.referent(base)?;
    context.locate(segment, &referent.elements, name.as_slice())
}
