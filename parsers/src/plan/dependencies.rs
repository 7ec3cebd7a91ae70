//! What each constraint of a binarised rule depends on.
//!
//! A partial item settles the constraints whose elements it has, and must remember only what the others will read. Two
//! partial items that remember the same can then share a node of the forest.

use index_vec::IndexVec;
use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Aspect, Base, Equation, Expander, Expr, Path, Read, Reads};

use super::aliases::Aliases;
use super::rule::RulePlan;
use super::union_find::ClassId;

/// A constraint, by its index in the rule or in the rule's plan. The variants are in the order in which they are met.
#[derive(Clone, Copy)]
pub(crate) enum Constraint {
    /// An expander between two objects, which no equation can affect.
    ObjectExpander(usize),
    /// One of the plan's deciding equations.
    Equation(usize),
    /// An expander with a whole group as an argument.
    GroupExpander(usize),
    /// One of the plan's tests.
    Test(usize),
    Cost(usize),
}

/// A constraint with what it depends on.
pub(crate) struct Dependency {
    pub constraint: Constraint,
    /// The indices of the elements that it names.
    pub elements: SmallVec<[usize; 4]>,
    /// What it reads of those elements and of `self`. The left side of an equation comes first.
    pub reads: Vec<Read>,
    /// Whether it reads the box or the objects of `self`, and so must wait for every element.
    pub needs_all: bool,
    /// Whether its expression reads `self`. The left side of an equation does not count.
    pub reads_own: bool,
    /// For an equation, the names through which its effect can show.
    pub sets: AliasSet,
    /// For an equation, the names through which another's effect can show to its right side.
    pub watches: AliasSet,
}

/// The names of attributes through which some value can show.
pub(crate) struct AliasSet {
    /// Their alias classes. With no list, the value can show through any name.
    classes: Option<SmallVec<[ClassId; 2]>>,
}

impl AliasSet {
    const ANY: AliasSet = AliasSet { classes: None };

    fn of(reads: &[Read], aliases: &mut Aliases) -> AliasSet {
        let mut classes: SmallVec<[ClassId; 2]> = SmallVec::new();
        for &(_, aspect) in reads {
            let Aspect::Name(name) = aspect else { return AliasSet::ANY };
            classes.push(aliases.class_of(name));
        }
        AliasSet { classes: Some(classes) }
    }

    /// Whether the two sets may have a name in common.
    pub fn meet(&self, other: &AliasSet) -> bool {
        match (&self.classes, &other.classes) {
            (Some(own), Some(others)) => own.iter().any(|class| others.contains(class)),
            _ => true,
        }
    }
}

/// Gives the dependencies of each rule's constraints, in the order in which those are met. A rule that is applied in one
/// piece needs none.
pub(super) fn find(
    grammar: &CoreGrammar,
    plans: &IndexVec<CoreRuleId, RulePlan>,
) -> IndexVec<CoreRuleId, Vec<Dependency>> {
    let reads = Reads::new(&grammar.functions, &grammar.relations);
    let mut finder = Finder { grammar, reads, aliases: Aliases::new(grammar) };
    let mut dependencies: IndexVec<CoreRuleId, Vec<Dependency>> = IndexVec::new();
    for (rule, plan) in grammar.rules.iter().zip(plans) {
        dependencies.push(if plan.is_binarised { finder.of_rule(rule, plan) } else { Vec::new() });
    }
    dependencies
}

/// Holds the analyses of the whole grammar that all rules share.
struct Finder<'g> {
    grammar: &'g CoreGrammar,
    reads: Reads<'g>,
    aliases: Aliases,
}

impl Finder<'_> {
    fn of_rule(&mut self, rule: &CoreRule, plan: &RulePlan) -> Vec<Dependency> {
        let mut dependencies: Vec<Dependency> = Vec::new();
        // An equation may set what an expander reads of a group, so those expanders come after the equations.
        let mut group_expanders: Vec<Dependency> = Vec::new();
        for (index, expander) in rule.expanders.iter().enumerate() {
            if expander.arguments.iter().all(|&anchor| self.grammar.is_object(rule, anchor)) {
                dependencies.push(self.of_expander(Constraint::ObjectExpander(index), expander));
            } else {
                group_expanders.push(self.of_expander(Constraint::GroupExpander(index), expander));
            }
        }
        for (index, equation) in plan.deciding_equations().enumerate() {
            dependencies.push(self.of_equation(Constraint::Equation(index), equation.written));
        }
        dependencies.append(&mut group_expanders);
        for (index, test) in plan.tests.iter().enumerate() {
            dependencies.push(self.of_expression(Constraint::Test(index), None, test.condition));
        }
        for (index, cost) in rule.costs.iter().enumerate() {
            dependencies.push(self.of_expression(Constraint::Cost(index), None, cost));
        }
        dependencies
    }

    fn of_expander(&mut self, constraint: Constraint, expander: &Expander) -> Dependency {
        let mut reads: Vec<Read> = Vec::new();
        self.reads.of_expander(expander, &mut reads);
        Dependency {
            constraint,
            elements: expander.arguments.iter().map(|anchor| anchor.element).collect(),
            reads,
            needs_all: false,
            reads_own: false,
            sets: AliasSet::ANY,
            watches: AliasSet::ANY,
        }
    }

    fn of_equation(&mut self, constraint: Constraint, equation: &Equation) -> Dependency {
        let mut dependency: Dependency = self.of_expression(constraint, Some(&equation.left), &equation.right);
        let (left_side, right_side) = dependency.reads.split_at(1);
        dependency.sets = AliasSet::of(left_side, &mut self.aliases);
        dependency.watches = AliasSet::of(right_side, &mut self.aliases);
        dependency
    }

    /// `target` is the path that gets the expression's value, if the constraint is an equation.
    fn of_expression(&mut self, constraint: Constraint, target: Option<&Path>, expr: &Expr) -> Dependency {
        let mut elements: SmallVec<[usize; 4]> = SmallVec::new();
        let mut reads_own = false;
        expr.walk(&mut |subexpression| match subexpression.path().map(|path| path.base) {
            Some(Base::Own) => reads_own = true,
            Some(Base::Element(index)) => elements.push(index),
            _ => {}
        });
        let mut reads: Vec<Read> = Vec::new();
        if let Some(target) = target {
            reads.push(Reads::of_path(target));
            if let Base::Element(index) = target.base {
                elements.push(index);
            }
        }
        self.reads.of_expr(expr, &mut reads);
        let needs_all = reads.iter().any(|&(base, aspect)| base == Base::Own && !is_attribute(aspect));
        Dependency { constraint, elements, reads, needs_all, reads_own, sets: AliasSet::ANY, watches: AliasSet::ANY }
    }
}

/// Whether a read is of an attribute that equations set, and not of a field or of the group as a whole.
fn is_attribute(aspect: Aspect) -> bool {
    matches!(aspect, Aspect::Name(name) if name.field().is_none())
}
