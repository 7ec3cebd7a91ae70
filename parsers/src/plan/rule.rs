//! One rule, arranged for evaluation: which equations to solve while parsing and in what order, its checks cut into
//! separate tests, and which shortcuts apply to it.

use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRule, Reason};
use vgram_analysis::ir::{Anchor, AttributeId, Base, Equation, Expr, ExprKind, Join, RelationId, RelationKind};
use vgram_queries::values::Value;
use vgram_queries::{JoinOperand, Program, Query, Unification};

use super::PlannedFinding;
use super::deciding::Needs;
use crate::forest::FLAT_WIDTH;

/// A rule with more nonterminals than this, or with more than [`FLAT_WIDTH`] elements, is binarised. Any other can cover a
/// row of objects in no more ways than a binary rule, and is cheaper to apply in one piece.
const MAX_FLAT_NONTERMINALS: usize = 2;

/// How one core rule is evaluated.
pub(crate) struct RulePlan<'g> {
    /// The attributes of `self` that are evaluated while parsing: the deciding ones, then those that only this rule reads.
    pub own_attributes: Vec<AttributeId>,
    /// All the equations in the order in which they are solved: the plain ones, then the computed ones.
    pub equations: Vec<PlannedEquation<'g>>,
    /// The equations that are solved while parsing, as indices into `equations` in ascending order.
    deciding_indices: Vec<usize>,
    /// Whether any equation might clash, and so block the rule or give an attribute of an element its value.
    pub might_clash: bool,
    /// The conjuncts of all its checks, in written order.
    pub tests: Vec<Test<'g>>,
    pub costs: Vec<Query>,
    /// The two sides of each join.
    pub joins: Vec<[JoinOperand; 2]>,
    /// Whether an equation of the written rule could give a value to what a join reads. It may stand in another core rule.
    pub joins_may_change: bool,
    pub warnings: Vec<PlannedFinding<'g>>,
    /// If the rule only hands values up, where each deciding attribute comes from.
    pub copies: Option<Vec<Anchor>>,
    /// Whether nothing but its links can block it, and its node needs nothing but its cover and its two ends.
    pub only_concatenates: bool,
    /// Whether the rule has a check, a cost, or an equation that could clash.
    pub may_block: bool,
    /// Whether its partial items are nodes of the forest.
    pub is_binarised: bool,
}

pub(crate) struct PlannedEquation<'g> {
    pub written: &'g Equation,
    /// Its place among the equations of the core rule.
    pub written_index: usize,
    pub unification: Unification<'g>,
    pub might_clash: bool,
}

/// A test that is a call of an edge relation, and so uses edges under `cover edges`.
pub(crate) struct EdgeCall {
    pub relation: RelationId,
    pub from: Query,
    pub to: Query,
}

/// A whole `check`, or one of its top-level `&&` operands. Each is tested as soon as the elements that it reads are found.
pub(crate) struct Test<'g> {
    pub condition: &'g Expr,
    pub query: Query,
    /// There is none unless the grammar has `cover edges`.
    pub edge_call: Option<EdgeCall>,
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
        program: &mut Program<'g>,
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
        let mut equations: Vec<PlannedEquation> = Vec::new();
        let mut deciding_indices: Vec<usize> = Vec::new();
        for written_index in solving_order {
            if needs.is_needed(written_index) {
                deciding_indices.push(equations.len());
            }
            let written: &Equation = &rule.equations[written_index];
            let unification = program.unification(written);
            equations.push(PlannedEquation {
                written,
                written_index,
                unification,
                might_clash: needs.might_clash(written_index),
            });
        }

        let might_clash = equations.iter().any(|equation| equation.might_clash);
        let may_block = might_clash || !rule.checks.is_empty() || !rule.costs.is_empty();
        let deciding_equations: Vec<&Equation> =
            deciding_indices.iter().map(|&index| equations[index].written).collect();
        let warnings = rule.warnings.iter().map(|written| PlannedFinding { written, query: program.warning(written) });
        RulePlan {
            own_attributes: [deciding, &local_attributes].concat(),
            copies: if may_block { None } else { find_copies(deciding, &deciding_equations) },
            equations,
            deciding_indices,
            might_clash,
            warnings: warnings.collect(),
            tests: tests_of(program, grammar, rule),
            costs: rule.costs.iter().map(|cost| program.query(cost)).collect(),
            joins: rule.joins.iter().map(|join| operands_of(program, rule, join)).collect(),
            // These depend on other rules, so `Plan::new` sets them.
            joins_may_change: false,
            only_concatenates: false,
            may_block,
            is_binarised: is_binarised(grammar, rule),
        }
    }

    /// The equations that are solved while parsing, in that order.
    #[inline]
    pub fn deciding_equations(&self) -> impl Iterator<Item = &PlannedEquation<'g>> {
        self.deciding_indices.iter().map(|&index| &self.equations[index])
    }

    /// One of the [`RulePlan::deciding_equations`], by its index among them.
    pub fn deciding_equation(&self, index: usize) -> &PlannedEquation<'g> {
        &self.equations[self.deciding_indices[index]]
    }
}

/// The other `==` joins of the same two elements are a part of each key, so that their order does not matter.
fn operands_of(program: &mut Program, rule: &CoreRule, join: &Join) -> [JoinOperand; 2] {
    [0, 1].map(|side| {
        let mut operand = JoinOperand::new(program.query(&join.sides[side].value), join.kind, side);
        for equality in join.equalities_among(&rule.joins) {
            operand.narrow_by(program.query(&equality.side_of(join.sides[side].element).value));
        }
        operand
    })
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
fn tests_of<'g>(program: &mut Program, grammar: &CoreGrammar, rule: &'g CoreRule) -> Vec<Test<'g>> {
    let mut tests: Vec<Test> = Vec::new();
    for (check_index, check) in rule.checks.iter().enumerate() {
        let reason: Option<&Reason> = rule.reason(check_index);
        // A quotation has the same conjuncts as its check, in the same order.
        let quotation = rule.quotations.iter().find(|(quoted_index, _)| *quoted_index == check_index);
        let quoted_conjuncts = quotation.map(|(_, quoted)| quoted.conjuncts());
        for (index, condition) in check.conjuncts().into_iter().enumerate() {
            let quotation: Option<&Expr> = quoted_conjuncts.as_ref().map(|conjuncts| conjuncts[index]);
            let mut test = Test {
                condition,
                query: program.query(condition),
                edge_call: if grammar.covers_edges { edge_call(program, grammar, condition) } else { None },
                quotation,
                reason,
                elements: SmallVec::new(),
                reads_own: false,
            };
            test.note_reads(condition);
            if let Some(Reason::Worded(message)) = reason {
                test.note_reads(message);
            }
            tests.push(test);
        }
    }
    tests
}

fn edge_call(program: &mut Program, grammar: &CoreGrammar, condition: &Expr) -> Option<EdgeCall> {
    let ExprKind::Relation(link, arguments) = &condition.kind else { return None };
    let (RelationKind::Edge(_), [first, second]) = (&grammar.relations[link.relation].kind, &arguments[..]) else {
        return None;
    };
    let from: &Expr = if link.inverted { second } else { first };
    let to: &Expr = if link.inverted { first } else { second };
    Some(EdgeCall { relation: link.relation, from: program.query(from), to: program.query(to) })
}

impl Test<'_> {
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
        value == Value::TRUE || value == Value::UNSET && matches!(self.reason, Some(Reason::Expander))
    }

    /// Whether it is tested only once the rule has all its elements. A check with a message of its own waits too, so that
    /// the message is shown only where nothing else blocked the rule.
    #[inline]
    pub fn waits_for_all(&self) -> bool {
        self.reads_own || matches!(self.reason, Some(Reason::Worded(_)))
    }
}
