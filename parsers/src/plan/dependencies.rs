//! What each constraint of a binarised rule depends on, which tells what a partial item must remember.

use index_vec::IndexVec;
use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Aspect, Base, Expr, Path, Read, Reads};

use super::aliases::Aliases;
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
    /// For an equation, the classes of names that it sets and that its right side reads.
    pub sets: Classes,
    pub watches: Classes,
}

/// Classes of names through which one value can show. With no list, it can show through any name.
#[derive(Default)]
pub(crate) struct Classes(Option<SmallVec<[u32; 2]>>);

impl Classes {
    fn of(reads: &[Read], aliases: &mut Aliases) -> Classes {
        let class =
            |&(_, aspect): &Read| if let Aspect::Name(name) = aspect { Some(aliases.class_of(name)) } else { None };
        Classes(reads.iter().map(class).collect())
    }

    pub fn meet(&self, other: &Classes) -> bool {
        self.0.as_ref().zip(other.0.as_ref()).is_none_or(|(own, others)| own.iter().any(|class| others.contains(class)))
    }
}

pub(super) fn find(
    grammar: &CoreGrammar,
    plans: &IndexVec<CoreRuleId, RulePlan>,
) -> IndexVec<CoreRuleId, Vec<Dependency>> {
    let (mut reads, mut aliases) = (Reads::new(&grammar.functions, &grammar.relations), Aliases::new(grammar));
    let of_rule = |(rule, plan): (&CoreRule, &RulePlan)| match plan.is_binarised {
        true => of_rule(grammar, rule, plan, &mut reads, &mut aliases),
        false => Vec::new(),
    };
    grammar.rules.iter().zip(plans).map(of_rule).collect()
}

fn of_rule(
    grammar: &CoreGrammar,
    rule: &CoreRule,
    plan: &RulePlan,
    reads: &mut Reads,
    aliases: &mut Aliases,
) -> Vec<Dependency> {
    let (mut all, mut on_groups): (Vec<Dependency>, Vec<Dependency>) = (Vec::new(), Vec::new());
    for (index, expander) in rule.expanders.iter().enumerate() {
        let mut read: Vec<Read> = Vec::new();
        reads.of_expander(expander, &mut read);
        let (list, constraint) = match expander.arguments.iter().all(|&anchor| grammar.is_object(rule, anchor)) {
            true => (&mut all, Constraint::ObjectExpander(index)),
            false => (&mut on_groups, Constraint::GroupExpander(index)),
        };
        let elements = expander.arguments.iter().map(|anchor| anchor.element).collect();
        let (sets, watches) = Default::default();
        list.push(Dependency { constraint, elements, reads: read, needs_all: false, reads_own: false, sets, watches });
    }
    for (index, equation) in plan.deciding_equations.iter().enumerate() {
        let dependency = of_expr(Constraint::Equation(index), Some(&equation.left), &equation.right, reads);
        let (target, read) = dependency.reads.split_at(1);
        all.push(Dependency { sets: Classes::of(target, aliases), watches: Classes::of(read, aliases), ..dependency });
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
    let (sets, watches) = Default::default();
    Dependency { constraint, elements, reads: read, needs_all, reads_own, sets, watches }
}
