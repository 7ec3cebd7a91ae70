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
    for id in grammar.rules.indices() {
        let implied = implied_by(grammar, &grammar.rules[id]);
        grammar.rules[id].equations.reserve_exact(implied.len());
        grammar.rules[id].equations.extend(implied);
    }
}

fn implied_by(grammar: &WrittenGrammar, rule: &Rule) -> Vec<Equation> {
    let assigned: FxHashSet<AttributeId> = rule.equations.iter().filter_map(Equation::assigns).collect();
    let mut implied = Vec::new();
    // The ends of a pattern differ from spelling to spelling, so lowering writes those out.
    for (end, index) in chain_ends(rule).filter(|(end, _)| rule.pattern.is_none() && !assigned.contains(end)) {
        let element = &rule.elements[index];
        let symbol = &grammar.symbols[element.symbol];
        if symbol.is_terminal() || symbol.attributes.binary_search(&end).is_ok() {
            let source = (Base::Element(index), (!symbol.is_terminal()).then_some(end));
            implied.push(equate(end, Base::Own, source, Origin::ChainEnd, element.span));
        }
    }
    let attributes = passed_up(grammar, rule).into_iter().flat_map(|child| &grammar.symbols[child].attributes);
    for &attribute in attributes.filter(|attribute| !attribute.is_chain_end() && !assigned.contains(attribute)) {
        implied.push(equate(
            attribute,
            Base::Own,
            (Base::Element(0), Some(attribute)),
            Origin::PassedUp,
            rule.elements[0].span,
        ));
    }
    implied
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
