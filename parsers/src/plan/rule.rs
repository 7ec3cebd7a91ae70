//! One rule, arranged for evaluation: which equations to solve while parsing and in what order, its checks cut into
//! separate tests, and which shortcuts apply to it.

use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRule, Reason};
use vgram_analysis::ir::{Anchor, AttributeId, Base, Equation, Expr, ExprKind};

use super::deciding::Needs;
use crate::forest::FLAT_WIDTH;
use crate::values::Value;

/// A rule with more nonterminals than this, or with more than [`FLAT_WIDTH`] elements, is binarised. Any other can cover a
/// row of objects in no more ways than a binary rule, and is cheaper to apply in one piece.
const MAX_FLAT_NONTERMINALS: usize = 2;

/// How one core rule is evaluated.
pub(crate) struct RulePlan<'g> {
    /// The attributes of `self` that are evaluated while parsing: the deciding ones, then those that only this rule reads.
    pub own_attributes: Vec<AttributeId>,
    /// The equations that are solved while parsing: the plain ones, then the computed ones.
    pub deciding_equations: Vec<&'g Equation>,
    /// For each of the deciding equations, whether it might clash.
    pub clashes: Vec<bool>,
    /// All the equations: the plain ones, then the computed ones.
    pub equations: Vec<&'g Equation>,
    /// Whether any equation might clash, and so block the rule or give an attribute of an element its value.
    pub might_clash: bool,
    /// The conjuncts of all its checks, in written order.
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

/// A whole `check`, or one of its top-level `&&` operands. Each is tested as soon as the elements that it reads are found.
pub(crate) struct Test<'g> {
    pub condition: &'g Expr,
    /// The condition as it was written, if lowering has changed it. A rejection quotes this in its place.
    pub quotation: Option<&'g Expr>,
    /// What to say if it fails, unless that is to quote it.
    pub reason: Option<&'g Reason>,
    /// The indices of the elements that it reads, or that its message does.
    pub elements: SmallVec<[usize; 4]>,
    /// Whether it reads `self`, and so needs all the elements.
    pub reads_own: bool,
}

impl<'g> RulePlan<'g> {
    /// `deciding` are the deciding attributes of the rule's symbol.
    pub(super) fn new(
        grammar: &CoreGrammar,
        rule: &'g CoreRule,
        needs: Needs,
        deciding: &[AttributeId],
    ) -> RulePlan<'g> {
        let mut local_attributes: Vec<AttributeId> =
            needs.own_attributes().filter(|name| !deciding.contains(name)).collect();
        local_attributes.sort_unstable();

        // Plain equations hold in any order, and a computed one may read what they set, so they are solved first.
        let mut solving_order: Vec<usize> = (0..rule.equations.len()).collect();
        solving_order.sort_by_key(|&index| !rule.equations[index].is_plain());
        let mut deciding_equations: Vec<&Equation> = Vec::new();
        let mut clashes: Vec<bool> = Vec::new();
        for &index in &solving_order {
            if needs.is_deciding(index) {
                deciding_equations.push(&rule.equations[index]);
                clashes.push(needs.might_clash(index));
            }
        }

        let might_clash = clashes.contains(&true);
        let may_block = might_clash || !rule.checks.is_empty() || !rule.costs.is_empty();
        RulePlan {
            own_attributes: [deciding, &local_attributes].concat(),
            copies: if may_block { None } else { find_copies(deciding, &deciding_equations) },
            deciding_equations,
            clashes,
            equations: solving_order.into_iter().map(|index| &rule.equations[index]).collect(),
            might_clash,
            tests: tests_of(rule),
            // This depends on the whole grammar, so `Plan::new` sets it.
            only_concatenates: false,
            may_block,
            is_binarised: is_binarised(grammar, rule),
        }
    }
}

fn is_binarised(grammar: &CoreGrammar, rule: &CoreRule) -> bool {
    let nonterminals = rule.elements.iter().filter(|element| !grammar.symbols[element.symbol].is_terminal());
    rule.elements.len() > FLAT_WIDTH || nonterminals.count() > MAX_FLAT_NONTERMINALS
}

/// Gives the source of each deciding attribute, if the equations copy each from an element and do nothing else.
fn find_copies(deciding: &[AttributeId], equations: &[&Equation]) -> Option<Vec<Anchor>> {
    if equations.len() != deciding.len() {
        return None;
    }
    deciding.iter().map(|&name| equations.iter().find_map(|equation| source_of_copy(name, equation))).collect()
}

/// Gives the right side, if the equation is `self.name = element` or `self.name = element.attribute`.
fn source_of_copy(name: AttributeId, equation: &Equation) -> Option<Anchor> {
    let sets_name = equation.left.base == Base::Own && equation.left.names[..] == [name];
    if sets_name { anchor_of(&equation.right) } else { None }
}

/// Gives the anchor that an expression is, if it is `element` or `element.attribute`.
pub(super) fn anchor_of(expr: &Expr) -> Option<Anchor> {
    let ExprKind::Path(path) = &expr.kind else { return None };
    let Base::Element(element) = path.base else { return None };
    match path.names[..] {
        [] => Some(Anchor { element, attribute: None }),
        [attribute] => Some(Anchor { element, attribute: Some(attribute) }),
        _ => None,
    }
}

/// Cuts a rule's checks into tests.
fn tests_of(rule: &CoreRule) -> Vec<Test<'_>> {
    let mut tests: Vec<Test> = Vec::new();
    for (check_index, check) in rule.checks.iter().enumerate() {
        let reason: Option<&Reason> = rule.reason(check_index);
        // A quotation has the same conjuncts as its check, in the same order.
        let quotation = rule.quotations.iter().find(|(quoted_index, _)| *quoted_index == check_index);
        let quoted_conjuncts = quotation.map(|(_, quoted)| quoted.conjuncts());
        for (index, condition) in check.conjuncts().into_iter().enumerate() {
            let quotation: Option<&Expr> = quoted_conjuncts.as_ref().map(|conjuncts| conjuncts[index]);
            tests.push(Test::new(condition, quotation, reason));
        }
    }
    tests
}

impl<'g> Test<'g> {
    fn new(condition: &'g Expr, quotation: Option<&'g Expr>, reason: Option<&'g Reason>) -> Test<'g> {
        let mut test = Test { condition, quotation, reason, elements: SmallVec::new(), reads_own: false };
        test.note_reads(condition);
        if let Some(Reason::Worded(message)) = reason {
            test.note_reads(message);
        }
        test
    }

    fn note_reads(&mut self, expr: &Expr) {
        expr.walk(&mut |subexpression| match subexpression.path().map(|path| path.base) {
            Some(Base::Own) => self.reads_own = true,
            Some(Base::Element(index)) if !self.elements.contains(&index) => self.elements.push(index),
            _ => {}
        });
    }

    /// Tells whether the test is met if its condition has this value. A test that stands for an `expand` is also met if an
    /// optional argument is absent, which leaves it unset.
    #[inline]
    pub fn passes(&self, value: Value) -> bool {
        value == Value::TRUE || value == Value::Unset && matches!(self.reason, Some(Reason::Expander))
    }

    /// Whether it is tested only once the rule has all its elements. A check with a message of its own waits too, so that
    /// the message is shown only where nothing else blocked the rule.
    #[inline]
    pub fn waits_for_all(&self) -> bool {
        self.reads_own || matches!(self.reason, Some(Reason::Worded(_)))
    }
}
