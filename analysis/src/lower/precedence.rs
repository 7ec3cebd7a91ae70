//! Lowers precedence to checks on two hidden attributes, so that every engine obeys it.
//!
//! A node's `#right` is the lowest right level on its way down through last children, and its `#left` the lowest left
//! level through first children. One that meets no level is unset.

use vgram_syntax::ast::Associativity;

use super::segments::{Part, Segment};
use super::slots::Slots;
use crate::Grammar;
use crate::core::{CoreRule, Operand, Reason};
use crate::grammar::Rule;
use crate::ir::{AttributeId, BinaryOp, ExprKind};

/// What the elements of a spelling so far tell of its levels.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Operators {
    applies: bool,
    /// The number of elements, counted up to 2.
    length: u8,
    /// Whether the first element has the rule's own symbol, and whether the latest has.
    has_operand: [bool; 2],
    /// The left and the right level.
    levels: [Option<usize>; 2],
}

/// Whether the grammar has levels, and some spelling of the rule begins or ends with its own symbol.
pub(super) fn applies(grammar: &Grammar, rule: &Rule) -> bool {
    let mut ends = [AttributeId::FIRST, AttributeId::LAST].into_iter().flat_map(|end| rule.ends(end));
    !grammar.precedence.levels.is_empty() && ends.any(|element| rule.elements[element].symbol == rule.symbol)
}

impl Operators {
    pub fn new(grammar: &Grammar, rule: &Rule) -> Operators {
        Operators { applies: applies(grammar, rule), ..Operators::default() }
    }

    #[must_use]
    pub fn then(self, grammar: &Grammar, rule: &Rule, element: usize) -> Operators {
        if !self.applies {
            return self;
        }
        let symbol = rule.elements[element].symbol;
        let (is_own, level) = (symbol == rule.symbol, grammar.precedence.of_terminal.get(&symbol).copied());
        let begins_with_own = if self.length == 0 { is_own } else { self.has_operand[0] };
        let left = if self.length == 1 && begins_with_own { level.or(rule.precedence) } else { self.levels[0] };
        let right = rule.precedence.or(level).or(self.levels[1]);
        Operators {
            length: (self.length + 1).min(2),
            has_operand: [begins_with_own, is_own],
            levels: [left, right],
            ..self
        }
    }
}

pub(super) fn add_constraints(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    let (Operators { has_operand, levels, .. }, build) = (segment.operators, slots.build);
    let is_whole = segment.symbol == slots.rule.symbol;
    let sides = [
        (AttributeId::FIRST, Associativity::Left, 0),
        (AttributeId::LAST, Associativity::Right, segment.parts.len() - 1),
    ];
    for (side, (end, associativity, index)) in sides.into_iter().enumerate().filter(|(side, _)| has_operand[*side]) {
        if matches!(segment.parts[index], Part::Element(_)) && (is_whole || end == AttributeId::FIRST) {
            core.operands[side] = Some(Operand { level: levels[side] });
        }
        let spines = ["left", "right"].map(|name| slots.lowering.hidden_attribute(name));
        spines.into_iter().for_each(|spine| _ = slots.lowering.give(slots.rule.symbol, spine));
        let [Some(outward), Some(inward)] =
            [side, 1 - side].map(|spine| slots.end(segment, end, spines[spine]).filter(|_| is_whole))
        else {
            continue;
        };
        let Some(level) = levels[side] else {
            core.equations.push(build.assign(spines[side], build.read(outward)));
            continue;
        };
        let own = || build.expr(ExprKind::Number(level as f64));
        let is_lower = build.binary(build.read(outward.clone()), BinaryOp::Less, own());
        let lowest = ExprKind::Conditional(Box::new([is_lower, build.read(outward), own()]));
        core.equations.push(build.assign(spines[side], build.expr(lowest)));
        let admits_equal = slots.lowering.grammar.precedence.admits(level, associativity, level);
        let binds = build.binary(
            build.read(inward.clone()),
            if admits_equal { BinaryOp::GreaterOrEqual } else { BinaryOp::Greater },
            own(),
        );
        core.require(build.binary(build.lacks(inward), BinaryOp::Or, binds), Reason::Precedence);
    }
}
