//! One rule, arranged for evaluation.

use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRule, Reason};
use vgram_analysis::ir::{Anchor, AttributeId, Base, Equation, Expr, ExprKind};

use super::deciding::Needs;
use crate::forest::FLAT_WIDTH;
use crate::values::Value;

/// A rule with more groups than this, or with more than [`FLAT_WIDTH`] elements, is binarised. Any other has no more
/// ways to cover a row of objects than a binary rule, and is cheaper to apply in one piece.
const MAX_FLAT_GROUPS: usize = 2;

pub(crate) struct RulePlan<'g> {
    /// The attributes of `self` that are evaluated while parsing: the deciding ones, then those that
    /// only this rule reads.
    pub own_attributes: Vec<AttributeId>,
    /// The equations that are solved while parsing: the plain ones, then the computed ones.
    pub deciding_equations: Vec<&'g Equation>,
    /// For each of the deciding equations, whether it might clash.
    pub clashes: Vec<bool>,
    /// All the equations: the plain ones, then the computed ones.
    pub equations: Vec<&'g Equation>,
    /// Whether any equation might clash, and so block the rule or give an attribute of an element its value.
    pub might_clash: bool,
    pub tests: Vec<Test<'g>>,
    /// If the rule only hands values up, where each deciding attribute comes from.
    pub copies: Option<Vec<Anchor>>,
    /// Whether nothing but its links can block it, and its node needs nothing but its cover and its two ends.
    pub only_concatenates: bool,
    /// Whether the rule has a check, a cost, or an equation that could clash.
    pub may_block: bool,
    /// Whether its partial items are nodes of the forest.
    pub is_binarised: bool,
}

/// A whole `check`, or one of its top-level `&&` operands.
pub(crate) struct Test<'g> {
    pub condition: &'g Expr,
    /// What to blame in its place, once every attribute has been evaluated.
    pub quotation: Option<&'g Expr>,
    /// What to say if it fails, unless that is to quote it.
    pub reason: Option<&'g Reason>,
    /// The elements that it reads, or that its message does.
    pub elements: SmallVec<[usize; 4]>,
    /// Whether it reads `self`, and so needs all the elements.
    pub reads_own: bool,
}

impl<'g> RulePlan<'g> {
    pub(super) fn new(
        grammar: &CoreGrammar,
        rule: &'g CoreRule,
        needs: Needs,
        deciding: &[AttributeId],
    ) -> RulePlan<'g> {
        let mut local: Vec<AttributeId> = needs.own_attributes().filter(|name| !deciding.contains(name)).collect();
        local.sort_unstable();
        let mut order: Vec<usize> = (0..rule.equations.len()).collect();
        order.sort_by_key(|&index| !rule.equations[index].is_plain());
        let needed = order.iter().filter(|&&index| needs.equations[index]);
        let (deciding_equations, clashes): (Vec<&Equation>, Vec<bool>) =
            needed.map(|&index| (&rule.equations[index], needs.clashes[index])).unzip();
        let might_clash = clashes.contains(&true);
        let may_block = might_clash || !rule.checks.is_empty() || !rule.costs.is_empty();
        let groups = rule.elements.iter().filter(|element| !grammar.symbols[element.symbol].is_terminal()).count();
        let only_copies = !may_block && deciding_equations.len() == deciding.len();
        let copies =
            deciding.iter().map(|&name| deciding_equations.iter().find_map(|equation| copied_into(name, equation)));
        RulePlan {
            own_attributes: [deciding, &local].concat(),
            copies: copies.collect::<Option<Vec<Anchor>>>().filter(|_| only_copies),
            might_clash,
            may_block,
            clashes,
            only_concatenates: false,
            is_binarised: rule.elements.len() > FLAT_WIDTH || groups > MAX_FLAT_GROUPS,
            deciding_equations,
            equations: order.into_iter().map(|index| &rule.equations[index]).collect(),
            tests: tests(rule),
        }
    }
}

/// The source in `self.name = element` or `self.name = element.attribute`.
fn copied_into(name: AttributeId, equation: &Equation) -> Option<Anchor> {
    let ExprKind::Path(source) = &equation.right.kind else { return None };
    let Base::Element(element) = source.base else { return None };
    let is_copy = equation.left.base == Base::Own && equation.left.names[..] == [name] && source.names.len() <= 1;
    is_copy.then(|| Anchor { element, attribute: source.names.first().copied() })
}

fn tests(rule: &CoreRule) -> Vec<Test<'_>> {
    let of_check = rule.checks.iter().enumerate().flat_map(|(index, check)| {
        let reason = rule.reason(index);
        let quoted = rule.quotations.iter().find(|(own, _)| *own == index).map(|(_, quoted)| quoted.conjuncts());
        let conditions = check.conjuncts().into_iter().enumerate();
        conditions.map(move |(place, condition)| Test {
            quotation: quoted.as_ref().map(|all| all[place]),
            ..Test::new(condition, reason)
        })
    });
    of_check.collect()
}

impl<'g> Test<'g> {
    /// Tells whether the test is met if its condition has this value.
    #[inline]
    pub fn passes(&self, value: Value) -> bool {
        value == Value::TRUE || value == Value::Unset && matches!(self.reason, Some(Reason::Expander))
    }

    /// A worded check waits too, so that it is blamed just where nothing else stood in the rule's way.
    #[inline]
    pub fn waits_for_all(&self) -> bool {
        self.reads_own || matches!(self.reason, Some(Reason::Worded(_)))
    }

    fn new(condition: &'g Expr, reason: Option<&'g Reason>) -> Test<'g> {
        let mut test = Test { condition, quotation: None, reason, elements: SmallVec::new(), reads_own: false };
        let mut note = |part: &Expr| match part.path().map(|path| path.base) {
            Some(Base::Own) => test.reads_own = true,
            Some(Base::Element(index)) if !test.elements.contains(&index) => test.elements.push(index),
            _ => {}
        };
        condition.walk(&mut note);
        if let Some(Reason::Worded(message)) = reason {
            message.walk(&mut note);
        }
        test
    }
}
