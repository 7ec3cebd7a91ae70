//! What the rest of a rule can still tell of the elements that have been found.
//!
//! The constraints that those elements settle are met at once, and forgotten. What is left is the residue: the values
//! that the other constraints read, and the deciding attributes of `self` so far. Two ways to fill the same elements
//! with the same objects are one partial item if their residues are equal. So where constraints tie only neighbours, a
//! partial item remembers only its ends, as the nodes of the rule's binary form would.

use smallvec::SmallVec;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Aspect, Base, Equation, Expr};

use super::checker::{Checker, CostTerms, finite};
use super::edge_use;
use crate::cover::Cover;
use crate::forest::{Forest, Part};
use crate::plan::{Constraint, Dependency};
use crate::values::{Cell, CellId, Value};

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Residue {
    /// The constraints whose elements have all been found, but which a later equation could still sway.
    undecided: SmallVec<[u32; 2]>,
    /// The leaves, covers and box fields that the open constraints read.
    atoms: SmallVec<[Value; 2]>,
    /// The attributes that they read, and those of `self`, frozen together so that what they share is kept.
    cells: Vec<Cell>,
    used_edges: Cover,
}

impl Residue {
    /// About how many items it weighs.
    pub fn weight(&self) -> usize {
        3 + (self.atoms.len() + self.cells.len()) / 3
    }
}

/// Gives the residue of a binarised rule's children and the costs that they settle, unless they break a constraint.
/// The expanders between their objects are taken to hold, since the engine has found them along those.
pub(super) fn of(
    checker: &mut Checker,
    forest: &Forest,
    id: CoreRuleId,
    children: &[Part],
    cover: Cover,
) -> Option<(Residue, CostTerms)> {
    let is_complete = !children.contains(&Part::MISSING);
    let own = (cover, checker.extent_around(forest, children));
    checker.eval.scope.clear();
    checker.enter(forest, id, children, own);
    let used_edges = edge_use::below(checker, forest, children);
    let dependencies = checker.plan.dependencies(id);
    let mut settling =
        Settling { checker, forest, id, children, used_edges, costs: CostTerms::new(), open: OpenEquations::default() };

    let mut open: SmallVec<[&Dependency; 16]> = SmallVec::new();
    let mut undecided: SmallVec<[u32; 2]> = SmallVec::new();
    for (index, dependency) in dependencies.iter().enumerate() {
        let is_due = (is_complete || !dependency.needs_all)
            && dependency.elements.iter().all(|&element| children[element] != Part::MISSING);
        match if is_due { settling.settle(dependency) } else { Verdict::Open } {
            Verdict::Holds => {}
            Verdict::Fails => return None,
            Verdict::Open => {
                settling.leave_open(dependency);
                undecided.extend(is_due.then_some(index as u32));
                open.push(dependency);
            }
        }
    }
    let Settling { checker, used_edges, costs, .. } = settling;
    let (atoms, cells) = still_read(checker, id, &open);
    Some((Residue { undecided, atoms, cells, used_edges }, costs))
}

enum Verdict {
    Holds,
    Fails,
    Open,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Verdict {
        if holds { Verdict::Holds } else { Verdict::Fails }
    }
}

/// What is known of the equations that have been left open so far.
#[derive(Default)]
struct OpenEquations<'a> {
    any: bool,
    any_might_clash: bool,
    computed: SmallVec<[&'a Dependency; 8]>,
    /// Whether the right side of a computed one reads `self`.
    any_reads_own: bool,
}

/// Goes through a rule's constraints in the order in which a whole application meets them.
struct Settling<'s, 'a> {
    checker: &'s mut Checker<'a>,
    forest: &'s Forest,
    id: CoreRuleId,
    children: &'s [Part],
    used_edges: Cover,
    costs: CostTerms,
    open: OpenEquations<'a>,
}

impl<'a> Settling<'_, 'a> {
    fn settle(&mut self, dependency: &Dependency) -> Verdict {
        let (rule, plan) = (&self.checker.grammar.rules[self.id], &self.checker.plan.rules[self.id]);
        let counts_edges = self.checker.grammar.covers_edges;
        match dependency.constraint {
            Constraint::ObjectExpander(index) => {
                if counts_edges {
                    let expander = &rule.expanders[index];
                    self.used_edges =
                        edge_use::with_expander(self.checker, self.forest, self.used_edges, expander, self.children);
                }
                Verdict::Holds
            }
            Constraint::Equation(index) => self.solve(plan.deciding_equations[index], plan.clashes[index], dependency),
            Constraint::GroupExpander(index) => {
                let expander = &rule.expanders[index];
                let arguments = self.checker.arguments(self.forest, expander, self.children);
                let Checker { eval, relations, .. } = self.checker;
                let result = eval.watch(|eval| eval.relate(expander.relation, &arguments, relations));
                self.if_final(result, dependency).map_or(Verdict::Open, |holds| (holds == Value::TRUE).into())
            }
            Constraint::Test(index) => {
                let condition = plan.tests[index].condition;
                let Some(value) = self.final_value(condition, dependency) else { return Verdict::Open };
                if counts_edges {
                    self.used_edges = edge_use::with_test(self.checker, self.used_edges, condition);
                }
                plan.tests[index].passes(value).into()
            }
            Constraint::Cost(index) => {
                let Some(value) = self.final_value(&rule.costs[index], dependency) else { return Verdict::Open };
                finite(value).map(|term| self.costs.push(term)).is_some().into()
            }
        }
    }

    /// Plain equations hold in any order. A computed one may go before an earlier one only if that cannot notice.
    fn solve(&mut self, equation: &Equation, might_clash: bool, dependency: &Dependency) -> Verdict {
        if equation.is_plain() {
            return self.checker.eval.solve(equation, &mut self.checker.relations).is_ok().into();
        }
        let Some(value) = self.final_value(&equation.right, dependency) else { return Verdict::Open };
        let is_plain_value = |value: Value| !matches!(value, Value::Unset | Value::Structure(_) | Value::Group(_));
        let could_be_noticed = (might_clash || self.open.any_reads_own)
            && self.open.computed.iter().any(|earlier| earlier.watches.meet(&dependency.sets));
        if could_be_noticed && !(is_plain_value(value) && is_plain_value(self.checker.eval.read(&equation.left, 0))) {
            return Verdict::Open;
        }
        self.checker.eval.assign(&equation.left, value).is_ok().into()
    }

    fn leave_open(&mut self, dependency: &'a Dependency) {
        let Constraint::Equation(index) = dependency.constraint else { return };
        let plan = &self.checker.plan.rules[self.id];
        let is_computed = !plan.deciding_equations[index].is_plain();
        self.open.any = true;
        self.open.any_might_clash |= plan.clashes[index];
        self.open.computed.extend(is_computed.then_some(dependency));
        self.open.any_reads_own |= is_computed && dependency.reads_own;
    }

    fn final_value(&mut self, expr: &Expr, dependency: &Dependency) -> Option<Value> {
        let Checker { eval, relations, .. } = self.checker;
        let result = eval.watch(|eval| eval.value(expr, relations));
        self.if_final(result, dependency)
    }

    /// Gives the value unless an open equation could change it. One that cannot clash only ever sets `self`.
    fn if_final(&self, (value, read_unsettled): (Value, bool), dependency: &Dependency) -> Option<Value> {
        let may_change = self.open.any_might_clash || self.open.any && dependency.reads_own;
        (!(read_unsettled && may_change)).then_some(value)
    }
}

/// Gives the atoms and the frozen cells that the open constraints, or rules further up, can read of what is in scope.
fn still_read(checker: &mut Checker, id: CoreRuleId, open: &[&Dependency]) -> (SmallVec<[Value; 2]>, Vec<Cell>) {
    let deciding = checker.plan.deciding[checker.grammar.rules[id].symbol].len();
    let (scope, store) = (&mut checker.eval.scope, &mut checker.eval.store);
    let mut atoms: SmallVec<[Value; 2]> = SmallVec::new();
    let mut roots: SmallVec<[CellId; 8]> =
        scope.group(Base::Own).iter().flat_map(|own| own.cells().take(deciding)).collect();
    for dependency in open {
        let elements = dependency.elements.iter().map(|&element| scope.elements[element]);
        atoms.extend(elements.filter(|element| matches!(element, Value::Object(_))));
        for &(base, aspect) in &dependency.reads {
            let Some(group) = scope.group(base) else { continue };
            match (aspect, aspect.field()) {
                (Aspect::Name(name), None) => roots.extend(group.cell(name)),
                (_, Some(field)) => atoms.push(group.extent.field(field)),
                (_, None) => {
                    atoms.push(store.intern_footprint(group.cover, group.extent));
                    roots.extend(group.cells().filter(|_| aspect == Aspect::Whole));
                }
            }
        }
    }
    let mut cells: Vec<Cell> = Vec::new();
    if !scope.missing().is_empty() {
        // What equations have said of a missing prop matters only while its object can still be reached.
        let missing = scope.missing().to_vec();
        scope.freeze(store, roots.iter().copied().chain(missing.iter().map(|missing| missing.cell)), &mut cells);
        let holds_props =
            cells.iter().any(|cell| matches!(cell, Cell::Atom(Value::Record(_) | Value::List(_) | Value::Edge(_))));
        let is_reachable = |owner: Value| match owner {
            Value::Props(object) | Value::Object(object) => {
                let object = Value::Object(object);
                holds_props || atoms.contains(&object) || cells.contains(&Cell::Atom(object))
            }
            _ => true,
        };
        let reachable: Vec<_> = missing.into_iter().filter(|missing| is_reachable(missing.owner)).collect();
        for missing in reachable {
            atoms.extend([missing.owner, Value::number(missing.name.raw().into())]);
            roots.push(missing.cell);
        }
    }
    scope.freeze(store, roots.into_iter(), &mut cells);
    (atoms, cells)
}
