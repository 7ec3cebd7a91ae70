//! Lets a search find the groups that no relation leads to.
//!
//! Such a group gets a *lead*: the hidden attribute `#lead`, which holds exactly one of its objects. Trying every object
//! as the lead then finds every group once. The members of free sets need one, and so do elements beside them that no
//! `expand` connects, which are joined by the relation `anywhere` that always holds.
//!
//! ```text
//! written   Page -> title, Legend, [Chart];
//!           Legend -> key <down> key;
//!
//! core      Page#1.1 -> title, Legend    { expand anywhere(title, Legend.#lead); self.#lead = title; }
//!           Legend   -> key <down> key   { self.#lead = the first `key`; }
//!           and the rules of the free set
//! ```

use petgraph::unionfind::UnionFind;

use super::Lowering;
use super::build::Builder;
use super::rule_lowering::RuleLowering;
use crate::core::{CoreGrammar, CoreRule, CoreRuleId};
use crate::ir::{Anchor, AttributeId, Expander, RelationId, RelationKind, SymbolId};

/// Joins each connected component of a core rule's elements to its first element, so that a search can reach them all.
pub(super) fn connect(context: &mut RuleLowering, core_rule: &mut CoreRule) {
    let mut components = UnionFind::<usize>::new(core_rule.elements.len());
    for [one, other] in core_rule.ties() {
        components.union(one, other);
    }
    for position in 1..core_rule.elements.len() {
        let was_apart: bool = components.union(0, position);
        if !was_apart {
            continue;
        }
        let relation: RelationId = anywhere_relation(context.lowering, context.build);
        let lead: AttributeId = lead_attribute(context.lowering);
        let from: Anchor = lead_anchor(&context.lowering.core, core_rule, 0, lead);
        let to: Anchor = lead_anchor(&context.lowering.core, core_rule, position, lead);
        core_rule.expanders.push(Expander {
            relation,
            arguments: [from, to],
            is_link: false,
            span: context.build.span,
        });
    }
}

/// Gives the relation that holds between any two objects, and adds it on first use.
fn anywhere_relation(lowering: &mut Lowering, build: Builder) -> RelationId {
    if let Some(known) = lowering.core.relations.position(|relation| relation.span.is_none() && relation.always_holds())
    {
        return known;
    }
    let always = RelationKind::Computed { arity: 2, condition: build.boolean(true), nearest: None };
    lowering.add_relation("anywhere", always)
}

/// Gives a lead to every symbol that needs one. Each rule takes that of its first element, which so needs one too.
pub(super) fn percolate(lowering: &mut Lowering) {
    if lowering.core.lead.is_none() && lowering.core.free_rules.is_empty() {
        return;
    }
    let lead: AttributeId = lead_attribute(lowering);
    let mut pending: Vec<SymbolId> = symbols_found_by_lead(&lowering.core, lead);
    while let Some(symbol) = pending.pop() {
        if lowering.core.symbols[symbol].is_terminal() || lowering.has_attribute(symbol, lead) {
            continue;
        }
        lowering.declare_attribute(symbol, lead);
        let rules: Vec<CoreRuleId> = lowering.core.symbols[symbol].rules.clone();
        for id in rules {
            // Only a grammar with errors has an empty rule.
            let Some(first_element) = lowering.core.rules[id].elements.first() else { continue };
            pending.push(first_element.symbol);
            take_lead_from_first_element(lowering, id, lead);
        }
    }
}

/// Lists the symbols whose leads a search starts from. A symbol may be listed more than once.
fn symbols_found_by_lead(core: &CoreGrammar, lead: AttributeId) -> Vec<SymbolId> {
    let mut symbols: Vec<SymbolId> = Vec::new();
    for rule in &core.rules {
        for anchor in rule.expanders.iter().flat_map(|expander| expander.arguments) {
            if anchor.attribute == Some(lead) {
                symbols.push(rule.elements[anchor.element].symbol);
            }
        }
    }
    for free_rule in &core.free_rules {
        symbols.extend(free_rule.symbols(core));
    }
    symbols
}

fn take_lead_from_first_element(lowering: &mut Lowering, id: CoreRuleId, lead: AttributeId) {
    let source: Anchor = lead_anchor(&lowering.core, &lowering.core.rules[id], 0, lead);
    let rule: &mut CoreRule = &mut lowering.core.rules[id];
    let build = Builder::at(lowering.grammar.rules[rule.origin].span);
    rule.equations.push(build.assign(lead, build.read(build.anchor(source))));
    rule.percolation.push((lead, source));
}

/// Gives the attribute `#lead`, and records that the core grammar has it.
fn lead_attribute(lowering: &mut Lowering) -> AttributeId {
    let lead: AttributeId = lowering.hidden_attribute("lead");
    lowering.core.lead = Some(lead);
    lead
}

/// Gives the anchor of the lead of the element at a position. A terminal is its own lead.
fn lead_anchor(core: &CoreGrammar, rule: &CoreRule, position: usize, lead: AttributeId) -> Anchor {
    let is_terminal: bool = core.symbols[rule.elements[position].symbol].is_terminal();
    Anchor { element: position, attribute: if is_terminal { None } else { Some(lead) } }
}
