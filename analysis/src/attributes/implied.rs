//! Writes out the equations that the language implies.

use rustc_hash::FxHashSet;
use smallvec::smallvec;
use vgram_syntax::Span;

use super::flow::Carried;
use super::{chain_ends, passed_up};
use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{AttributeId, Base, Equation, Expr, ExprKind, Origin, Path};
use crate::resolve::Facts;

pub(super) fn spell_out(grammar: &mut WrittenGrammar, facts: &Facts) {
    for written in &facts.group_equations {
        let carried = Carried::by(grammar, written);
        let [left, right] = written.sides;
        let rule = &mut grammar.rules[written.rule];
        let Some(symbol) = rule.symbol_at(left) else { continue };
        let shared = grammar.symbols[symbol].attributes.iter().filter(|attribute| carried.includes(**attribute));
        rule.equations.extend(
            shared.map(|&attribute| equate(attribute, left, (right, Some(attribute)), Origin::Written, written.span)),
        );
    }
    // One buffer serves all rules, so that each rule's own list is allocated once, at its final size.
    let mut implied: Vec<Equation> = Vec::new();
    for id in grammar.rules.indices() {
        find_implied(grammar, &grammar.rules[id], &mut implied);
        let equations: &mut Vec<Equation> = &mut grammar.rules[id].equations;
        equations.reserve_exact(implied.len());
        equations.append(&mut implied);
    }
}

/// Adds the equations for a chain's ends and for what a rule passes up, but for the attributes that it assigns itself.
fn find_implied(grammar: &WrittenGrammar, rule: &Rule, implied: &mut Vec<Equation>) {
    let assigned: FxHashSet<AttributeId> = rule.equations.iter().filter_map(Equation::assigns).collect();
    // The ends of a pattern differ from spelling to spelling, so lowering writes those out.
    if rule.pattern.is_none() {
        for (end, index) in chain_ends(rule) {
            let element = &rule.elements[index];
            let symbol = &grammar.symbols[element.symbol];
            let has_end: bool = symbol.is_terminal() || symbol.attributes.binary_search(&end).is_ok();
            if has_end && !assigned.contains(&end) {
                let name: Option<AttributeId> = if symbol.is_terminal() { None } else { Some(end) };
                implied.push(equate(end, Base::Own, (Base::Element(index), name), Origin::ChainEnd, element.span));
            }
        }
    }
    let Some(child) = passed_up(grammar, rule) else { return };
    for &attribute in &grammar.symbols[child].attributes {
        if !attribute.is_chain_end() && !assigned.contains(&attribute) {
            let source = (Base::Element(0), Some(attribute));
            implied.push(equate(attribute, Base::Own, source, Origin::PassedUp, rule.elements[0].span));
        }
    }
}

fn equate(
    attribute: AttributeId,
    owner: Base,
    (base, name): (Base, Option<AttributeId>),
    origin: Origin,
    span: Span,
) -> Equation {
    let right = Expr { kind: ExprKind::Path(Path { base, names: name.into_iter().collect(), span }), span };
    Equation { left: Path { base: owner, names: smallvec![attribute], span }, right, origin, span }
}
