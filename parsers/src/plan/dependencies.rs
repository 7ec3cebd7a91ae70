//! What each constraint of a binarised rule depends on, which tells what a partial item must remember.

use index_vec::IndexVec;
use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Base, Expr, Path};

use super::reads::{Aspect, Read, Reads};
use super::rule::RulePlan;

/// A constraint, by its index in the rule or in the rule's plan.
#[derive(Clone, Copy)]
pub(crate) enum Constraint {
    /// An expander between two objects, which no equation can affect.
    ObjectExpander(usize),
    Equation(usize),
    /// An expander with a whole group as an argument.
    GroupExpander(usize),
    Test(usize),
    Cost(usize),
}

pub(crate) struct Dependency {
    pub constraint: Constraint,
    /// The elements that it names.
    pub elements: SmallVec<[usize; 4]>,
    pub reads: Vec<Read>,
    /// Whether it reads the box or the objects of `self`, and so must wait for every element.
    pub needs_all: bool,
    /// Whether its expression reads `self`. The left side of an equation does not count.
    pub reads_own: bool,
}

pub(super) fn find(
    grammar: &CoreGrammar,
    plans: &IndexVec<CoreRuleId, RulePlan>,
) -> IndexVec<CoreRuleId, Vec<Dependency>> {
    let mut reads = Reads::new(grammar);
    let rules = grammar.rules.iter().zip(plans);
    rules
        .map(|(rule, plan)| if plan.is_binarised { of_rule(grammar, rule, plan, &mut reads) } else { Vec::new() })
        .collect()
}

fn of_rule(grammar: &CoreGrammar, rule: &CoreRule, plan: &RulePlan, reads: &mut Reads) -> Vec<Dependency> {
    let (mut all, mut on_groups): (Vec<Dependency>, Vec<Dependency>) = (Vec::new(), Vec::new());
    for (index, expander) in rule.expanders.iter().enumerate() {
        let mut read: Vec<Read> = Vec::new();
        reads.of_expander(expander, &mut read);
        let (list, constraint) = match expander.arguments.iter().all(|&anchor| grammar.is_object(rule, anchor)) {
            true => (&mut all, Constraint::ObjectExpander(index)),
            false => (&mut on_groups, Constraint::GroupExpander(index)),
        };
        let elements = expander.arguments.iter().map(|anchor| anchor.element).collect();
        list.push(Dependency { constraint, elements, reads: read, needs_all: false, reads_own: false });
    }
    for (index, equation) in plan.deciding_equations.iter().enumerate() {
        all.push(of_expr(Constraint::Equation(index), Some(&equation.left), &equation.right, reads));
    }
    all.append(&mut on_groups);
    for (index, test) in plan.tests.iter().enumerate() {
        all.push(of_expr(Constraint::Test(index), None, test.condition, reads));
    }
    for (index, cost) in rule.costs.iter().enumerate() {
        all.push(of_expr(Constraint::Cost(index), None, cost, reads));
    }
    all
}

fn of_expr(constraint: Constraint, target: Option<&Path>, expr: &Expr, reads: &mut Reads) -> Dependency {
    let mut bases: Vec<Base> = Vec::new();
    expr.walk(&mut |part| bases.extend(part.path().map(|path| path.base)));
    let reads_own = bases.contains(&Base::Own);
    let named = bases.into_iter().chain(target.map(|path| path.base));
    let elements = named.filter_map(|base| if let Base::Element(index) = base { Some(index) } else { None }).collect();
    let mut read: Vec<Read> = target.map(Reads::of_path).into_iter().collect();
    reads.of_expr(expr, &mut read);
    let is_attribute = |aspect: Aspect| matches!(aspect, Aspect::Name(name) if name.field().is_none());
    let needs_all = read.iter().any(|&(base, aspect)| base == Base::Own && !is_attribute(aspect));
    Dependency { constraint, elements, reads: read, needs_all, reads_own }
}
