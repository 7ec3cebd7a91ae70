//! Reads the access paths of a search from its conjuncts.
//!
//! | conjunct | access path |
//! |---|---|
//! | `key(item) == known` | a hash join; all such conjuncts share one |
//! | `contains(known, key(item))`, `contains(key(item), known)`, `overlaps` | a hash join on the items of the list |
//! | `r(known, key(item))`, for an edge or a `nearest` relation | a join on the neighbours of what is known |
//! | `a \|\| b` | the union of the searches for both |
//! | arithmetic and comparisons on the item's box, or on other numbers of it | an R-tree, with a `sieve` |

use vgram_analysis::ir::{BinaryOp, Builtin, Link};

use super::Planner;
use super::conjuncts::{Conjunct, Relations, Side};
use crate::form::{Access, Comprehension, Join, Node, Probe, Quantifier, Search, Slot, Step};
use crate::meter::Payer;

/// A disjunction inside more disjunctions than this gets no union.
const MAX_UNION_DEPTH: usize = 16;

/// What the items of a search are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SourceKind {
    /// They are all the objects of the picture.
    Objects,
    /// They are all the objects, and what is known is one object. So the neighbours of other relations can serve.
    RelatedObjects,
    /// They are those of any list.
    List,
}

/// The question that a search answers: for which values of a variable are these conditions true?
#[derive(Clone)]
pub(super) struct Problem {
    pub variable: Slot,
    pub source: SourceKind,
    pub conditions: Vec<Node>,
    /// The keys of a `nearest` relation.
    pub keys: Vec<Node>,
    /// The variables of loops further in, which the conditions may read too.
    pub inner_variables: Vec<Slot>,
    /// The definition that the conditions were found in, if it is not the one that is being planned.
    pub payer: Option<Payer>,
    union_depth: usize,
}

impl Problem {
    pub fn new(variable: Slot, source: SourceKind) -> Problem {
        Problem {
            variable,
            source,
            conditions: Vec::new(),
            keys: Vec::new(),
            inner_variables: Vec::new(),
            payer: None,
            union_depth: 0,
        }
    }
}

/// The operands of a comparison, by the side that each reads.
struct Operands<'n> {
    sought: &'n Node,
    known: &'n Node,
    is_sought_first: bool,
}

/// An access path before its nodes have been planned.
struct Draft {
    key: Node,
    probe: Probe,
    /// Whether its candidates all meet the conjunct that it was read from.
    is_exact: bool,
}

impl Planner<'_, '_> {
    /// Plans a search. The sought variable is not in scope.
    pub(super) fn plan_search(&mut self, problem: &Problem) -> Search {
        let conjuncts = self.conjuncts_to_search_by(problem);
        let mut search = Search {
            variable: problem.variable,
            premises: Vec::new(),
            filters: Vec::new(),
            late_premises: Vec::new(),
            late_filters: Vec::new(),
            accesses: Vec::new(),
            regions: self.plan_regions(problem, &conjuncts),
            is_exact: true,
        };
        self.add_accesses(&mut search, problem, &conjuncts);
        self.add_one_sided_conjuncts(&mut search, problem, &conjuncts);

        let is_all_there_is = search.accesses.is_empty() && search.regions.is_empty();
        let has_filters = !search.filters.is_empty() || is_all_there_is && !search.late_filters.is_empty();
        if has_filters && !search.accesses.iter().any(|access| matches!(access, Access::Join(_))) {
            search.accesses.push(Access::Join(Join {
                site: self.new_site(),
                keys: Vec::new(),
                probe: Probe::Equal(Vec::new()),
            }));
        }
        search.is_exact &=
            search.accesses.len() == 1 && search.late_premises.is_empty() && search.late_filters.is_empty();
        search
    }

    /// If all that ties a relation's arguments is another relation with a join, the neighbours in that one are just what is
    /// needed, and both share them. Otherwise they may be many more than are needed, so its condition is split too.
    fn conjuncts_to_search_by(&mut self, problem: &Problem) -> Vec<Conjunct> {
        if problem.source == SourceKind::RelatedObjects && problem.keys.is_empty() {
            let conjuncts = self.conjuncts(problem, Relations::Keep);
            let mut ties = conjuncts.iter().filter(|conjunct| conjunct.side == Side::Both);
            if let (Some(only), None) = (ties.next(), ties.next())
                && self.along_relation(only, problem).is_some()
            {
                return conjuncts;
            }
        }
        self.conjuncts(problem, Relations::Unfold)
    }

    fn add_one_sided_conjuncts(&mut self, search: &mut Search, problem: &Problem, conjuncts: &[Conjunct]) {
        let mut is_late = false;
        for conjunct in conjuncts {
            match conjunct.side {
                Side::Both | Side::Inner => is_late = true,
                Side::Known => {
                    let premise = self.planned(conjunct.charged(&conjunct.node));
                    if is_late { search.late_premises.push(premise) } else { search.premises.push(premise) }
                }
                Side::Sought => {
                    let filter = self.planned_on_item(conjunct.charged(&conjunct.node), problem);
                    if is_late { search.late_filters.push(filter) } else { search.filters.push(filter) }
                }
            }
        }
    }

    fn add_accesses(&mut self, search: &mut Search, problem: &Problem, conjuncts: &[Conjunct]) {
        let mut keys: Vec<Node> = Vec::new();
        let mut values: Vec<Node> = Vec::new();
        for conjunct in conjuncts.iter().filter(|conjunct| conjunct.side == Side::Both) {
            if let Node::Binary { operator: BinaryOp::Equal, left, right } = &conjunct.node
                && let Some(operands) = self.operands(left, right, problem)
            {
                keys.push(self.planned_on_item(conjunct.charged(operands.sought), problem));
                values.push(self.planned(conjunct.charged(operands.known)));
            } else if let Some(draft) = self.draft(conjunct, problem) {
                search.is_exact &= draft.is_exact;
                search.accesses.push(Access::Join(self.finish_draft(draft, problem)));
            } else if let Some(branches) = self.union(conjunct, problem) {
                search.is_exact &= branches.iter().all(|branch| branch.is_exact);
                search.accesses.push(Access::Union(branches));
            } else {
                search.is_exact = false;
            }
        }
        if !keys.is_empty() {
            // It tells its number of candidates at once, so it is tried first.
            search.accesses.insert(0, Access::Join(Join { site: self.new_site(), keys, probe: Probe::Equal(values) }));
        }
    }

    /// Plans a node that reads only the sought item.
    pub(super) fn planned_on_item(&mut self, mut node: Node, problem: &Problem) -> Node {
        // An index outlasts the loops around its search, so nothing in it may be hoisted to them.
        let item = super::Binding { slot: problem.variable, invariants: None };
        let outer_scope = std::mem::replace(&mut self.scope, vec![item]);
        let outer_frequency = std::mem::replace(&mut self.frequency, super::Frequency::Often);
        self.plan(&mut node);
        self.scope = outer_scope;
        self.frequency = outer_frequency;
        node
    }

    fn finish_draft(&mut self, draft: Draft, problem: &Problem) -> Join {
        let mut probe = draft.probe;
        if let Probe::ItemsOf(known)
        | Probe::InKey(known)
        | Probe::Overlapping(known)
        | Probe::Neighbours { origin: known, .. } = &mut probe
        {
            self.plan(known);
        }
        Join { site: self.new_site(), keys: vec![self.planned_on_item(draft.key, problem)], probe }
    }

    /// Tells two operands apart, if one reads only the sought item and the other nothing of it.
    fn operands<'n>(&self, first: &'n Node, second: &'n Node, problem: &Problem) -> Option<Operands<'n>> {
        match (self.side(first, problem), self.side(second, problem)) {
            (Side::Sought, Side::Known) => Some(Operands { sought: first, known: second, is_sought_first: true }),
            (Side::Known, Side::Sought) => Some(Operands { sought: second, known: first, is_sought_first: false }),
            _ => None,
        }
    }

    fn draft(&self, conjunct: &Conjunct, problem: &Problem) -> Option<Draft> {
        match &conjunct.node {
            Node::Relate { .. } => self.along_relation(conjunct, problem),
            Node::Builtin { builtin: Builtin::Contains, arguments } => {
                self.through_list(conjunct, &arguments[0], &arguments[1], problem)
            }
            Node::Builtin { builtin: Builtin::Overlaps, arguments } => {
                let operands = self.operands(&arguments[0], &arguments[1], problem)?;
                let probe = Probe::Overlapping(conjunct.charged(operands.known));
                Some(Draft { key: conjunct.charged(operands.sought), probe, is_exact: false })
            }
            Node::Quantified { quantifier: Quantifier::Any, comprehension } => {
                self.through_equal_item(conjunct, comprehension, problem)
            }
            _ => None,
        }
    }

    fn along_relation(&self, conjunct: &Conjunct, problem: &Problem) -> Option<Draft> {
        let Node::Relate { relation, arguments } = &conjunct.node else { return None };
        let [from, to] = &arguments[..] else { return None };
        let operands = self.operands(from, to, problem)?;
        let link = Link { relation: *relation, inverted: operands.is_sought_first };
        // A computed relation takes groups and records too, and has neighbours only among objects.
        let are_objects = problem.source == SourceKind::RelatedObjects
            && arguments.iter().all(|argument| matches!(argument, Node::Variable(_)));
        let has_few_neighbours =
            self.calls_sparse_relation(&conjunct.node) || are_objects && self.definitions.is_selective(link);
        if !has_few_neighbours {
            return None;
        }
        let probe = Probe::Neighbours { link, origin: conjunct.charged(operands.known) };
        Some(Draft { key: conjunct.charged(operands.sought), probe, is_exact: true })
    }

    fn through_list(&self, conjunct: &Conjunct, list: &Node, item: &Node, problem: &Problem) -> Option<Draft> {
        let operands = self.operands(list, item, problem)?;
        let known = conjunct.charged(operands.known);
        let probe = if operands.is_sought_first { Probe::InKey(known) } else { Probe::ItemsOf(known) };
        Some(Draft { key: conjunct.charged(operands.sought), probe, is_exact: true })
    }

    /// Reads `any(f(x) == y for x in xs)` as `contains([f(x) for x in xs], y)`, which it implies.
    fn through_equal_item(
        &self,
        conjunct: &Conjunct,
        comprehension: &Comprehension,
        problem: &Problem,
    ) -> Option<Draft> {
        let Node::Binary { operator: BinaryOp::Equal, left, right } = &comprehension.item else { return None };
        let binds = |slot: Slot| {
            comprehension.steps.iter().any(|step| match step {
                Step::For(over) => over.variable == slot,
                Step::Let { variable, .. } => *variable == slot,
                Step::If(_) => false,
            })
        };
        let varies = |node: &Node| node.any(|part| matches!(part, Node::Variable(slot) if binds(*slot)));
        let listed = if varies(left) { left } else { right };
        let wanted = if varies(left) { right } else { left };
        if varies(wanted) {
            return None;
        }
        let list = Node::Comprehension(Box::new(Comprehension { item: (**listed).clone(), ..comprehension.clone() }));
        Some(Draft { is_exact: false, ..self.through_list(conjunct, &list, wanted, problem)? })
    }

    /// Plans a search for each operand of an `||`, unless one of them would have to test every item.
    fn union(&mut self, conjunct: &Conjunct, problem: &Problem) -> Option<Vec<Search>> {
        let Node::Or(operands) = &conjunct.node else { return None };
        if problem.union_depth >= MAX_UNION_DEPTH || !self.can_copy(&conjunct.node) {
            return None;
        }
        let mut branches: Vec<Search> = Vec::with_capacity(operands.len());
        for operand in operands {
            let branch = self.plan_search(&Problem {
                conditions: vec![operand.clone()],
                inner_variables: problem.inner_variables.clone(),
                payer: conjunct.payer,
                union_depth: problem.union_depth + 1,
                ..Problem::new(problem.variable, problem.source)
            });
            if !branch.is_of_use() {
                return None;
            }
            branches.push(branch);
        }
        // One sieve answers a disjunction of boxes alone in a single pass.
        let needs_union = branches.iter().any(|branch| branch.regions.is_empty() || branch.is_selective());
        needs_union.then_some(branches)
    }
}
