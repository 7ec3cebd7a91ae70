//! Plans the loops of comprehensions, findings and `any_outside`.

use vgram_analysis::ir::Collection;

use super::access::{Problem, SourceKind};
use super::{Binding, Frequency, Planner};
use crate::form::{AnyOutside, Comprehension, Listness, Loop, MissingList, Node, Quantifier, Resumption, Slot, Step};

/// A variable that only names a value.
struct Alias {
    variable: Slot,
    value: Node,
}

impl Planner<'_, '_> {
    /// With a quantifier, only the iterations that decide it are wanted, so the item is one more condition.
    pub(super) fn plan_comprehension(&mut self, comprehension: &mut Comprehension, quantifier: Option<Quantifier>) {
        let outer_depth = self.scope.len();
        for place in 0..comprehension.steps.len() {
            let problem = self.problem_of_step(comprehension, place, quantifier);
            match &mut comprehension.steps[place] {
                Step::If(condition) => self.plan(condition),
                Step::Let { variable, value } => {
                    self.plan(value);
                    self.scope.push(Binding { slot: *variable, invariants: None });
                }
                Step::For(over) => self.enter_loop(over, problem),
            }
        }
        self.plan(&mut comprehension.item);
        if let Some(key) = &mut comprehension.key {
            self.plan(key);
        }
        let mut bindings = self.scope.split_off(outer_depth).into_iter().filter_map(|binding| binding.invariants);
        for step in &mut comprehension.steps {
            if let Step::For(over) = step {
                over.invariants = bindings.next().unwrap_or_default();
            }
        }
    }

    pub(super) fn plan_any_outside(&mut self, outside: &mut AnyOutside) {
        self.plan(&mut outside.group);
        let mut problem = Problem::new(outside.over.variable, SourceKind::Objects);
        let recurses: bool = self.is_beside_recursion && outside.condition.recurses();
        if !recurses && self.can_copy(&outside.condition) {
            problem.conditions.push(outside.condition.clone());
        }
        self.enter_loop(&mut outside.over, Some(problem));
        self.plan(&mut outside.condition);
        outside.over.invariants = self.scope.pop().and_then(|binding| binding.invariants).unwrap_or_default();
        // Trying the last witness first would change the order of the calls.
        outside.site = (!recurses).then(|| self.new_site());
    }

    /// Plans a loop's source and search, and brings its variable into scope.
    fn enter_loop(&mut self, over: &mut Loop, problem: Option<Problem>) {
        self.plan(&mut over.source);
        // An index outlasts the call in which it is built, so no part of a search may be skipped.
        let is_beside_recursion: bool = std::mem::take(&mut self.is_beside_recursion);
        over.search = problem.map(|problem| Box::new(self.plan_search(&problem))).filter(|search| search.is_of_use());
        self.is_beside_recursion = is_beside_recursion;
        self.scope.push(Binding { slot: over.variable, invariants: Some(Vec::new()) });
    }

    /// If a step is a loop that runs more than once, gives the conditions that its items must meet to be of any use.
    fn problem_of_step(
        &mut self,
        comprehension: &Comprehension,
        place: usize,
        quantifier: Option<Quantifier>,
    ) -> Option<Problem> {
        let over = comprehension.steps[place].as_loop()?;
        let runs_once =
            self.frequency == Frequency::Once && self.scope.iter().all(|binding| binding.invariants.is_none());
        if runs_once {
            return None;
        }
        let is_over_objects = over.source == Node::Everything(Collection::Objects);
        let mut problem =
            Problem::new(over.variable, if is_over_objects { SourceKind::Objects } else { SourceKind::List });
        let mut aliases: Vec<Alias> = Vec::new();
        for step in &comprehension.steps[place + 1..] {
            // An iteration that gets as far as a recursive call cannot be skipped.
            if comprehension.recurses && step.operand().recurses() {
                if let Step::If(Node::And(operands)) = step {
                    for condition in operands.iter().take_while(|operand| !operand.recurses()) {
                        problem.conditions.push(self.without_aliases(condition, &aliases)?);
                    }
                }
                return Some(problem);
            }
            match step {
                Step::If(condition) => problem.conditions.push(self.without_aliases(condition, &aliases)?),
                Step::Let { variable, value } => {
                    aliases.push(Alias { variable: *variable, value: self.without_aliases(value, &aliases)? });
                }
                Step::For(inner) => {
                    // An iteration cannot be skipped if its inner loop could have made the whole comprehension unset.
                    let may_fail = self.definitions.listness(&inner.source) != Listness::Always;
                    if may_fail && comprehension.missing_list == MissingList::Fail {
                        return Some(problem);
                    }
                    problem.inner_variables.push(inner.variable);
                }
            }
        }
        if let Some(quantifier) = quantifier {
            let item = match &comprehension.item {
                Node::And(operands) if comprehension.recurses && quantifier == Quantifier::Any => {
                    Node::And(operands.iter().take_while(|operand| !operand.recurses()).cloned().collect())
                }
                item if comprehension.recurses && item.recurses() => return Some(problem),
                item => item.clone(),
            };
            let item = self.without_aliases(&item, &aliases)?;
            problem.conditions.push(if quantifier == Quantifier::Any { item } else { Node::IsNotTrue(Box::new(item)) });
        }
        Some(problem)
    }

    /// Gives a copy of a node in which each alias is written out.
    fn without_aliases(&mut self, node: &Node, aliases: &[Alias]) -> Option<Node> {
        if !self.can_copy(node) {
            return None;
        }
        let mut copy = node.clone();
        if !aliases.is_empty() {
            self.write_out_aliases(&mut copy, aliases);
        }
        // A copy that is incomplete would read a variable that has no value yet.
        if self.copies_left > 0 { Some(copy) } else { None }
    }

    fn write_out_aliases(&mut self, node: &mut Node, aliases: &[Alias]) {
        match aliases.iter().find(|alias| *node == Node::Variable(alias.variable)) {
            Some(alias) if self.can_copy(&alias.value) => *node = alias.value.clone(),
            _ => node.visit_operands_mut(&mut |operand| self.write_out_aliases(operand, aliases)),
        }
    }

    /// A search may try a rule after every iteration of its repetition. A fold over the whole list so far would then be
    /// quadratic, unless it can go on from its last result.
    pub(super) fn make_resumable(&mut self, comprehension: &mut Comprehension) {
        let [Step::For(over), later_steps @ ..] = &comprehension.steps[..] else { return };
        let is_over_elements = over.source.any(|part| matches!(part, Node::Element(_)));
        if !is_over_elements || later_steps.iter().any(|step| step.as_loop().is_some()) || comprehension.key.is_some() {
            return;
        }
        let mut context: Vec<Node> = Vec::new();
        for step in later_steps {
            if let Step::If(operand) | Step::Let { value: operand, .. } = step {
                self.collect_outer_reads(operand, &mut context);
            }
        }
        self.collect_outer_reads(&comprehension.item, &mut context);
        comprehension.resumption = Some(Resumption { site: self.new_site(), context });
    }

    /// Lists the paths in a node that begin at the rule in scope, or at a variable that is in scope now.
    fn collect_outer_reads(&self, node: &Node, reads: &mut Vec<Node>) {
        let base: &Node = match node {
            Node::Path { base, .. } => base,
            _ => node,
        };
        let is_outer = match base {
            Node::Variable(slot) => self.scope.iter().any(|binding| binding.slot == *slot),
            _ => base.reads_scope(),
        };
        if is_outer {
            reads.push(node.clone());
        } else {
            node.visit_operands(&mut |operand| self.collect_outer_reads(operand, reads));
        }
    }
}
