//! What the rest of a rule can still tell of the elements that have been found.
//!
//! The constraints that those elements settle are met at once, and forgotten. What is left is the residue: the values
//! that the other constraints read, and the deciding attributes of `self` so far. Two ways to fill the same elements
//! with the same objects are one partial item if their residues are equal. So where constraints tie only neighbours, a
//! partial item remembers only its ends, as the nodes of the rule's binary form would.

use smallvec::SmallVec;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Aspect, Base};
use vgram_queries::Watched;
use vgram_queries::cover::Cover;
use vgram_queries::features::{Cell, MissingProp};
use vgram_queries::values::{CellId, Footprint, Value, View};

use super::checker::{Checker, CostTerms, cost_term};
use super::edge_use;
use crate::forest::{Forest, Part};
use crate::plan::{Constraint, Dependency, PlannedEquation};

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

/// What comes of meeting the constraints that a partial item settles.
pub(super) struct Settled {
    pub residue: Residue,
    pub costs: CostTerms,
}

/// Settles what it can of a binarised rule. Gives nothing if its children break a constraint. The expanders between their
/// objects are taken to hold, since the engine has found them along those.
pub(super) fn settle(
    checker: &mut Checker,
    forest: &Forest,
    id: CoreRuleId,
    children: &[Part],
    cover: Cover,
) -> Option<Settled> {
    let is_complete = !children.contains(&Part::MISSING);
    let own = Footprint { cover, extent: checker.extent_around(forest, children) };
    checker.eval.scope.clear();
    checker.enter(forest, id, children, own);
    let used_edges = edge_use::below(checker, forest, children);
    let dependencies: &[Dependency] = checker.plan.dependencies(id);
    let mut settling =
        Settling { checker, forest, id, children, used_edges, costs: CostTerms::new(), open: OpenEquations::default() };

    let mut open: SmallVec<[&Dependency; 16]> = SmallVec::new();
    let mut undecided: SmallVec<[u32; 2]> = SmallVec::new();
    for (index, dependency) in dependencies.iter().enumerate() {
        let is_due = (is_complete || !dependency.needs_all)
            && dependency.elements.iter().all(|&element| children[element] != Part::MISSING);
        let verdict = if is_due { settling.settle(dependency) } else { Verdict::Open };
        match verdict {
            Verdict::Holds => {}
            Verdict::Fails => return None,
            Verdict::Open => {
                settling.leave_open(dependency);
                open.push(dependency);
                if is_due {
                    undecided.push(index as u32);
                }
            }
        }
    }
    let Settling { checker, used_edges, costs, .. } = settling;
    let mut residue = Residue { undecided, atoms: SmallVec::new(), cells: Vec::new(), used_edges };
    residue.note_what_is_still_read(checker, id, &open);
    Some(Settled { residue, costs })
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
        let rule = &self.checker.grammar.rules[self.id];
        let plan = &self.checker.plan.rules[self.id];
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
            Constraint::Equation(index) => self.solve(plan.deciding_equation(index), dependency),
            Constraint::GroupExpander(index) => {
                let result = self.checker.test_expander(self.forest, &rule.expanders[index], self.children);
                self.if_final(result, dependency).map_or(Verdict::Open, |holds| Verdict::from(holds == Value::TRUE))
            }
            Constraint::Test(index) => {
                let test = &plan.tests[index];
                let result = self.checker.eval.watch(|eval| eval.value(&test.query));
                let Some(value) = self.if_final(result, dependency) else { return Verdict::Open };
                self.used_edges = edge_use::with_test(self.checker, self.used_edges, test);
                Verdict::from(test.passes(value))
            }
            Constraint::Cost(index) => {
                let result = self.checker.eval.watch(|eval| eval.value(&plan.costs[index]));
                let Some(value) = self.if_final(result, dependency) else { return Verdict::Open };
                let Some(term) = cost_term(value) else { return Verdict::Fails };
                self.costs.push(term);
                Verdict::Holds
            }
        }
    }

    /// Plain equations hold in any order. A computed one may go before an earlier one only if that cannot notice.
    fn solve(&mut self, equation: &PlannedEquation, dependency: &Dependency) -> Verdict {
        if equation.written.is_plain() {
            return Verdict::from(self.checker.eval.solve(&equation.unification).is_ok());
        }
        let result = self.checker.eval.watch(|eval| eval.right_side(&equation.unification));
        let Some(value) = self.if_final(result, dependency) else { return Verdict::Open };
        let left = &equation.written.left;
        let is_plain_value = |value: Value| value.is_set() && !value.is_transient();
        let could_be_noticed = (equation.might_clash || self.open.any_reads_own)
            && self.open.computed.iter().any(|earlier| earlier.watches.meet(&dependency.sets));
        // An equation between two plain values only tests them, and so changes nothing.
        if could_be_noticed && !(is_plain_value(value) && is_plain_value(self.checker.eval.read(left))) {
            return Verdict::Open;
        }
        Verdict::from(self.checker.eval.assign(left, value).is_ok())
    }

    fn leave_open(&mut self, dependency: &'a Dependency) {
        let Constraint::Equation(index) = dependency.constraint else { return };
        let equation: &PlannedEquation = self.checker.plan.rules[self.id].deciding_equation(index);
        self.open.any = true;
        self.open.any_might_clash |= equation.might_clash;
        if !equation.written.is_plain() {
            self.open.computed.push(dependency);
            self.open.any_reads_own |= dependency.reads_own;
        }
    }

    /// Gives the value unless an open equation could change it. One that cannot clash only ever sets `self`.
    fn if_final(&self, result: Watched<Value>, dependency: &Dependency) -> Option<Value> {
        let may_change = self.open.any_might_clash || self.open.any && dependency.reads_own;
        if result.read_unsettled && may_change { None } else { Some(result.value) }
    }
}

impl Residue {
    /// Fills in the atoms and the cells that the open constraints, or rules further up, can read of what is in scope.
    fn note_what_is_still_read(&mut self, checker: &mut Checker, id: CoreRuleId, open: &[&Dependency]) {
        let deciding_count = checker.plan.deciding[checker.grammar.rules[id].symbol].len();
        let scope = &mut checker.eval.scope;
        let store = &mut checker.eval.store;
        let mut roots: SmallVec<[CellId; 8]> =
            scope.group(Base::Own).iter().flat_map(|own| own.cells().take(deciding_count)).collect();
        for dependency in open {
            let elements = dependency.elements.iter().map(|&element| scope.elements[element]);
            self.atoms.extend(elements.filter(|element| element.as_object().is_some()));
            for &(base, aspect) in &dependency.reads {
                let Some(group) = scope.group(base) else { continue };
                match (aspect, aspect.field()) {
                    (Aspect::Name(name), None) => roots.extend(group.cell(name)),
                    (_, Some(field)) => self.atoms.push(group.footprint.extent.field(field)),
                    (_, None) => {
                        self.atoms.push(Value::footprint(store.intern_footprint(group.footprint)));
                        if aspect == Aspect::Whole {
                            roots.extend(group.cells());
                        }
                    }
                }
            }
        }
        if !scope.missing().is_empty() {
            // What equations have said of a missing prop matters only while its object can still be reached.
            let mut missing: Vec<MissingProp> = scope.missing().to_vec();
            scope.freeze(store, roots.iter().copied().chain(missing.iter().map(|prop| prop.cell)), &mut self.cells);
            let holds_any_object = self.cells.iter().any(may_lead_to_any_object);
            missing.retain(|prop| holds_any_object || self.can_reach(prop.owner));
            for prop in missing {
                self.atoms.extend([prop.owner, Value::number(prop.name.raw().into())]);
                roots.push(prop.cell);
            }
        }
        scope.freeze(store, roots.into_iter(), &mut self.cells);
    }

    /// Whether the owner of a missing prop is, or may be, among the atoms and the cells so far.
    fn can_reach(&self, owner: Value) -> bool {
        let (View::Props(object) | View::Object(object)) = owner.view() else { return true };
        let object = Value::object(object);
        self.atoms.contains(&object) || self.cells.contains(&Cell::Atom(object))
    }
}

fn may_lead_to_any_object(cell: &Cell) -> bool {
    matches!(cell, Cell::Atom(value) if matches!(value.view(), View::Record(_) | View::List(_) | View::Edge(_)))
}
