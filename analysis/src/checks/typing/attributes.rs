//! Infers the type of each attribute: the join of all that equations give it, up to a fixed point.

use super::{Checker, Frame};
use crate::attributes::Slot;
use crate::checks::needs::is_in_text;
use crate::grammar::Rule;
use crate::ir::{AttributeId, Base, Equation, ExprKind, Path, RuleId, SymbolId};
use crate::types::{RecordField, RecordShape, Type};

/// A type moves up at least one rule in each round. If it has not arrived after so many, no attribute has a known type.
const MAX_ROUNDS: usize = 40;

impl<'a> Checker<'a> {
    pub(super) fn infer_attributes(&mut self) {
        let mut equations: Vec<(RuleId, &Equation)> = Vec::new();
        // Most grammars are written from the top down, and types flow upward.
        for (id, rule) in self.context.grammar.rules.iter_enumerated().rev() {
            let is_plain_end = |equation: &Equation| {
                !is_in_text(equation) && equation.assigns().is_some_and(AttributeId::is_chain_end)
            };
            equations.extend(rule.equations.iter().filter(|it| !is_plain_end(it)).map(|equation| (id, equation)));
        }
        for _ in 0..MAX_ROUNDS {
            self.instances.clear();
            let mut has_grown = false;
            for &(rule, equation) in &equations {
                has_grown |= self.equation(rule, equation);
            }
            if !has_grown {
                return;
            }
        }
        for (symbol, declared) in self.context.grammar.symbols.iter_enumerated() {
            self.attributes.extend(declared.attributes.iter().map(|&attribute| ((symbol, attribute), Type::Unknown)));
        }
    }

    /// Tells whether the type of an attribute has grown.
    fn equation(&mut self, id: RuleId, equation: &'a Equation) -> bool {
        let rule: &Rule = &self.context.grammar.rules[id];
        let frame = &mut Frame { rule: Some(id), ..Frame::default() };
        let right: Type = self.expr(&equation.right, frame);
        let mut has_grown: bool = self.assign(rule, &equation.left, right);
        if let ExprKind::Path(source) = &equation.right.kind
            && source.names.len() == 1
            && can_flow_back(rule, equation, source)
        {
            let left: Type = self.path(&equation.left, frame);
            has_grown |= self.assign(rule, source, left);
        }
        has_grown
    }

    fn assign(&mut self, rule: &Rule, path: &Path, value: Type) -> bool {
        let Some(&attribute) = path.names.first().filter(|name| name.field().is_none()) else { return false };
        // Structures share their parts, so any equation may add a feature to one. Only some of the names are known.
        let value: Type = match path.names.get(1) {
            Some(&feature) => {
                let field = RecordField { key: self.context.grammar.attributes[feature].clone(), value: Type::Unknown };
                self.types.record_of(RecordShape { fields: vec![field], is_open: true })
            }
            None => value,
        };
        let mut has_grown = false;
        for symbol in symbols_at(rule, path.base) {
            let slot: Slot = (symbol, attribute);
            let known: Type = self.attributes.get(&slot).copied().unwrap_or(Type::Nothing);
            let joined: Type = self.types.join(known, value);
            self.attributes.insert(slot, joined);
            has_grown |= joined != known;
        }
        has_grown
    }
}

/// Whether the left side may have a value of its own, which the right side would then take.
fn can_flow_back(rule: &Rule, equation: &Equation, source: &Path) -> bool {
    let sets_the_same = |other: &&Equation| other.assigns() == equation.assigns();
    equation.left.base != Base::Own
        || source.base == Base::Own
        || rule.equations.iter().filter(sets_the_same).count() > 1
}

fn symbols_at(rule: &Rule, base: Base) -> Vec<SymbolId> {
    match base {
        Base::Varying(name) => rule.varying(name).elements.iter().map(|&index| rule.elements[index].symbol).collect(),
        _ => rule.symbol_at(base).into_iter().collect(),
    }
}
