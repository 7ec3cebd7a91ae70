//! Lowers precedence to checks on two hidden attributes, so that every engine obeys it.
//!
//! A node's *right spine* is its path down through last children, and `#right` is the lowest right level on that spine.
//! Likewise `#left` is the lowest left level on its left spine. A spine that meets no level leaves its attribute unset.
//! An operator admits an operand if the spine that faces it binds more tightly than itself, or as tightly on the side
//! to which it associates.
//!
//! ```text
//! written   precedence left "+";      level 0
//!           precedence left "*";      level 1
//!           E -> a:E "*" b:E | ...;
//!
//! core      E -> a:E "*" b:E {
//!               self.#left = a.#left < 1 ? a.#left : 1;
//!               self.#right = b.#right < 1 ? b.#right : 1;
//!               check !has(a.#right) || a.#right >= 1;
//!               check !has(b.#left) || b.#left > 1;
//!           }
//! ```

use vgram_syntax::ast::Associativity;

use super::ElementId;
use super::rule_lowering::RuleLowering;
use super::segments::Segment;
use crate::core::{CoreRule, Operand, Reason};
use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{AttributeId, BinaryOp, Expr, ExprKind, Path, SymbolId};

/// Whether the grammar has levels, and some spelling of the rule begins or ends with its own symbol.
pub(super) fn applies(grammar: &WrittenGrammar, rule: &Rule) -> bool {
    let can_have_operand =
        |side: Side| rule.ends(side.end()).iter().any(|&element| rule.elements[element].symbol == rule.symbol);
    !grammar.precedence.levels.is_empty() && (can_have_operand(Side::Left) || can_have_operand(Side::Right))
}

/// One end of a spelling. Its number is its index in [`CoreRule::operands`].
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left = 0,
    Right = 1,
}

impl Side {
    /// The attribute that names this end of a chain.
    fn end(self) -> AttributeId {
        match self {
            Side::Left => AttributeId::FIRST,
            Side::Right => AttributeId::LAST,
        }
    }

    /// The associativity that lets an operand on this side have the operator's own level.
    fn associativity(self) -> Associativity {
        match self {
            Side::Left => Associativity::Left,
            Side::Right => Associativity::Right,
        }
    }
}

/// What the elements of a spelling so far tell of its operands and levels.
///
/// Paths that differ in this get different helpers, so it holds no more than is needed. For a rule that precedence does
/// not apply to, it keeps its default value.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Operators {
    applies: bool,
    length: SpellingLength,
    left: SpellingEnd,
    right: SpellingEnd,
}

/// The number of elements so far, as far as it matters.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum SpellingLength {
    #[default]
    Empty,
    One,
    Several,
}

/// What is known of one end of a spelling.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct SpellingEnd {
    /// Whether the element at this end has the rule's own symbol.
    is_operand: bool,
    /// The spelling's level on this side.
    level: Option<usize>,
}

impl Operators {
    /// Describes the empty spelling of a rule.
    pub fn new(grammar: &WrittenGrammar, rule: &Rule) -> Operators {
        Operators {
            applies: applies(grammar, rule),
            length: SpellingLength::Empty,
            left: SpellingEnd::default(),
            right: SpellingEnd::default(),
        }
    }

    /// Describes the spelling with one more element.
    #[must_use]
    pub fn followed_by(mut self, grammar: &WrittenGrammar, rule: &Rule, element: ElementId) -> Operators {
        if !self.applies {
            return self;
        }
        let symbol: SymbolId = element.of(rule).symbol;
        let is_operand: bool = symbol == rule.symbol;
        let terminal_level: Option<usize> = grammar.precedence.of_terminal.get(&symbol).copied();
        match self.length {
            SpellingLength::Empty => {
                self.left.is_operand = is_operand;
                self.length = SpellingLength::One;
            }
            SpellingLength::One => {
                // The left level is that of the second element, or else that of the `precedence` clause.
                if self.left.is_operand {
                    self.left.level = terminal_level.or(rule.precedence);
                }
                self.length = SpellingLength::Several;
            }
            SpellingLength::Several => {}
        }
        // The right level is that of the clause, or else that of the last terminal which has one.
        self.right = SpellingEnd { is_operand, level: rule.precedence.or(terminal_level).or(self.right.level) };
        self
    }
}

/// Constrains the operand at each end of a segment that has one.
pub(super) fn add_constraints(context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    let operators: Operators = segment.operators;
    if operators.left.is_operand {
        constrain_operand(context, segment, Side::Left, operators.left.level, core_rule);
    }
    if operators.right.is_operand {
        constrain_operand(context, segment, Side::Right, operators.right.level, core_rule);
    }
}

/// The attributes that hold the lowest level on the two spines of an operand.
struct Spines {
    /// The spine on the far side from the operator, which the operator's own spine continues.
    outward: AttributeId,
    /// The spine that faces the operator.
    inward: AttributeId,
}

/// Gives the rule's symbol the attributes `#left` and `#right`, and tells which is which for an operand on this side.
fn declare_spines(context: &mut RuleLowering, side: Side) -> Spines {
    let left: AttributeId = context.lowering.hidden_attribute("left");
    let right: AttributeId = context.lowering.hidden_attribute("right");
    context.lowering.declare_attribute(context.rule.symbol, left);
    context.lowering.declare_attribute(context.rule.symbol, right);
    match side {
        Side::Left => Spines { outward: left, inward: right },
        Side::Right => Spines { outward: right, inward: left },
    }
}

/// `level` is that of the spelling on this side.
fn constrain_operand(
    context: &mut RuleLowering,
    segment: &Segment,
    side: Side,
    level: Option<usize>,
    core_rule: &mut CoreRule,
) {
    let finishes_rule: bool = context.finishes_rule(segment);
    // LR tables use this to drop actions. The last element of a helper may have more after it, and so is left out.
    let is_direct: bool = !segment.pieces[segment.position_of_end(side.end())].is_helper();
    if is_direct && (finishes_rule || side == Side::Left) {
        core_rule.operands[side as usize] = Some(Operand { level });
    }

    let spines: Spines = declare_spines(context, side);
    let outward: Option<Path> = context.locate_operand(segment, side.end(), spines.outward);
    let inward: Option<Path> = context.locate_operand(segment, side.end(), spines.inward);
    // A helper only carries the operand's attributes up in its slots.
    if !finishes_rule {
        return;
    }
    let Some(outward) = outward else { return };
    let Some(inward) = inward else { return };

    let build = context.build;
    let Some(level) = level else {
        core_rule.equations.push(build.assign(spines.outward, build.read(outward)));
        return;
    };
    let own_level: Expr = build.expr(ExprKind::Number(level as f64));

    // `min` would be unset if the operand's spine is. A comparison is then false, which leaves the rule's own level.
    let operand_is_lower: Expr = build.binary(build.read(outward.clone()), BinaryOp::Less, own_level.clone());
    let lowest: Expr = build.conditional(operand_is_lower, build.read(outward), own_level.clone());
    core_rule.equations.push(build.assign(spines.outward, lowest));

    let admits_own_level: bool = context.lowering.grammar.precedence.admits(level, side.associativity(), level);
    let comparison = if admits_own_level { BinaryOp::GreaterOrEqual } else { BinaryOp::Greater };
    let binds_tightly: Expr = build.binary(build.read(inward.clone()), comparison, own_level);
    core_rule.require(build.binary(build.lacks(inward), BinaryOp::Or, binds_tightly), Reason::Precedence);
}
