//! Lets a search find the groups that no relation leads to. Each gets a lead: a hidden attribute that holds one of its
//! objects, so that trying every object finds every group once.

use petgraph::unionfind::UnionFind;

use super::Lowering;
use super::build::Builder;
use super::segments::Segment;
use super::slots::Slots;
use crate::core::{CoreGrammar, CoreRule};
use crate::ir::{Anchor, AttributeId, Expander, ExprKind, RelationKind, SymbolId};

/// Ties the parts of a segment that nothing else ties, by a relation that always holds.
pub(super) fn connect(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    let mut tied = UnionFind::<usize>::new(segment.parts.len());
    core.expanders
        .iter()
        .for_each(|expander| _ = tied.union(expander.arguments[0].element, expander.arguments[1].element));
    for element in (1..segment.parts.len()).filter(|&element| tied.union(0, element)) {
        let (lowering, build) = (&mut *slots.lowering, slots.build);
        let known = lowering.core.relations.position(|relation| relation.span.is_none() && relation.always_holds());
        let always = || RelationKind::Computed { arity: 2, condition: build.expr(ExprKind::Bool(true)), nearest: None };
        let relation = known.unwrap_or_else(|| lowering.add_relation("anywhere", always()));
        let lead = lead(lowering);
        let arguments = [0, element].map(|element| anchor(&lowering.core, core, element, lead));
        core.expanders.push(Expander { relation, arguments, is_link: false, span: build.0 });
    }
}

/// Gives a lead to every symbol that needs one: that of its rules' first elements.
pub(super) fn percolate(lowering: &mut Lowering) {
    if lowering.core.lead.is_none() && lowering.core.free_rules.is_empty() {
        return;
    }
    let (lead, core) = (lead(lowering), &lowering.core);
    let anchors = core
        .rules
        .iter()
        .flat_map(|rule| rule.expanders.iter().flat_map(|it| it.arguments).map(move |anchor| (rule, anchor)));
    let tied = anchors
        .filter(|(_, anchor)| anchor.attribute == Some(lead))
        .map(|(rule, anchor)| rule.elements[anchor.element].symbol);
    let free = core.free_rules.iter().flat_map(|free| free.symbols(core));
    let mut pending: Vec<SymbolId> = tied.chain(free).collect();
    while let Some(symbol) = pending.pop() {
        if lowering.core.symbols[symbol].is_terminal() || !lowering.give(symbol, lead) {
            continue;
        }
        for id in lowering.core.symbols[symbol].rules.clone() {
            let Some(first) = lowering.core.rules[id].elements.first() else { continue };
            pending.push(first.symbol);
            let source = anchor(&lowering.core, &lowering.core.rules[id], 0, lead);
            let rule = &mut lowering.core.rules[id];
            let build = Builder(lowering.grammar.rules[rule.origin].span);
            rule.equations.push(build.assign(lead, build.read(build.anchor(source))));
            rule.percolation.push((lead, source));
        }
    }
}

fn lead(lowering: &mut Lowering) -> AttributeId {
    let lead = lowering.hidden_attribute("lead");
    *lowering.core.lead.insert(lead)
}

fn anchor(grammar: &CoreGrammar, rule: &CoreRule, element: usize, lead: AttributeId) -> Anchor {
    Anchor { element, attribute: (!grammar.symbols[rule.elements[element].symbol].is_terminal()).then_some(lead) }
}
