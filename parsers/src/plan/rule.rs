//! One rule, arranged for evaluation.

use smallvec::SmallVec;
use vgram_analysis::grammar::{Anchor, AttributeId, Base, Equation, Expr, ExprKind, Rule};

use super::deciding::Needs;

pub(crate) struct RulePlan<'g> {
    /// The attributes of `self` that are evaluated while parsing: the deciding ones, then those that
    /// only this rule reads.
    pub own_attributes: Vec<AttributeId>,
    /// The equations that are solved while parsing: the plain ones, then the computed ones.
    pub deciding_equations: Vec<&'g Equation>,
    /// All of them, in the same order.
    pub equations: Vec<&'g Equation>,
    /// Whether any equation might.
    pub might_clash: bool,
    pub tests: Vec<Test<'g>>,
    /// If the rule only hands values up, where each deciding attribute comes from.
    pub copies: Option<Vec<Anchor>>,
    /// Whether nothing but its links can block it, and its node needs nothing but its cover and its two ends.
    pub only_joins: bool,
}

/// A whole `check`, or one of its top-level `&&` operands.
pub(crate) struct Test<'g> {
    pub condition: &'g Expr,
    /// The elements that it reads.
    pub elements: SmallVec<[usize; 4]>,
    /// Whether it reads `self`, and so needs all the elements.
    pub reads_own: bool,
}

impl<'g> RulePlan<'g> {
    pub(super) fn new(rule: &'g Rule, needs: Needs, deciding: &[AttributeId]) -> RulePlan<'g> {
        let mut local: Vec<AttributeId> = needs.own_attributes().filter(|name| !deciding.contains(name)).collect();
        local.sort_unstable();
        let mut equations: Vec<(&Equation, bool)> = rule.equations.iter().zip(needs.equations).collect();
        equations.sort_by_key(|(equation, _)| !equation.is_plain());
        let deciding_equations: Vec<&Equation> =
            equations.iter().filter(|(_, is_needed)| *is_needed).map(|(equation, _)| *equation).collect();
        let may_block = may_block(rule, needs.might_clash);
        let only_copies = !may_block && deciding_equations.len() == deciding.len();
        let copies =
            deciding.iter().map(|&name| deciding_equations.iter().find_map(|equation| copied_into(name, equation)));
        RulePlan {
            own_attributes: [deciding, &local].concat(),
            copies: copies.collect::<Option<Vec<Anchor>>>().filter(|_| only_copies),
            might_clash: needs.might_clash,
            only_joins: false,
            deciding_equations,
            equations: equations.into_iter().map(|(equation, _)| equation).collect(),
            tests: rule.checks.iter().flat_map(Expr::conjuncts).map(Test::new).collect(),
        }
    }
}

pub(crate) fn may_block(rule: &Rule, might_clash: bool) -> bool {
    might_clash || !rule.checks.is_empty() || !rule.costs.is_empty()
}

/// The source in `self.name = element` or `self.name = element.attribute`.
fn copied_into(name: AttributeId, equation: &Equation) -> Option<Anchor> {
    let ExprKind::Path(source) = &equation.right.kind else { return None };
    let Base::Element(element) = source.base else { return None };
    let is_copy = equation.left.base == Base::Own && equation.left.names == [name] && source.names.len() <= 1;
    is_copy.then(|| Anchor { element, attribute: source.names.first().copied() })
}

impl<'g> Test<'g> {
    fn new(condition: &'g Expr) -> Test<'g> {
        let mut test = Test { condition, elements: SmallVec::new(), reads_own: false };
        condition.walk(&mut |part| match part.path().map(|path| path.base) {
            Some(Base::Own) => test.reads_own = true,
            Some(Base::Element(index)) if !test.elements.contains(&index) => test.elements.push(index),
            _ => {}
        });
        test
    }
}
