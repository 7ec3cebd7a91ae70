//! `slow_query`: reads off the plans which relations and loops must try every pair of objects.
//!
//! It asks the planner itself, so the warning is given just where no index will serve.

use rustc_hash::FxHashSet;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{Builtin, Expr, ExprKind, Field, FunctionId, RelationId, RelationKind};
use vgram_analysis::{Code, Diagnostic, Grammar, Span};

use crate::form::{Access, Comprehension, Coordinates, Join, Loop, Node, Probe, Region, Search, Step};
use crate::planner::{Frequency, RelationPlan, Strategy};
use crate::program::{Program, Query};
use crate::values::Meaning;

const INDEXED_FORMS: &str = "an index serves `f(b) == g(a)`, `contains` and `overlaps` on lists, with one side for each of the two, \
     an edge or `nearest` relation between them, and comparisons of boxes or other numbers";

/// Follows how often each part of the plans is evaluated.
struct Survey<'p, 'g> {
    program: &'p Program<'g>,
    /// The functions that are called for each object, and have been entered or are waiting to be.
    called_often: FxHashSet<FunctionId>,
    waiting: Vec<FunctionId>,
    /// The relations whose neighbours are asked for.
    searched: FxHashSet<RelationId>,
    slow_loops: Vec<Span>,
}

/// The grammar must have no errors.
pub fn check(written: &Grammar) -> Vec<Diagnostic> {
    let is_own_condition = |kind: &RelationKind| matches!(kind, RelationKind::Computed { .. });
    let has_relations: bool = written.relations.iter().any(|it| it.span.is_some() && is_own_condition(&it.kind));
    if !has_relations && !written.expressions().any(|expr| expr.any(&mut is_loop)) {
        return Vec::new();
    }
    let grammar: &CoreGrammar = written.core();
    let mut program = Program::new(grammar);
    let mut clauses: Vec<(Query, Frequency)> = Vec::new();
    for rule in &grammar.rules {
        let expressions = rule.expressions().chain(rule.warnings.iter().map(|warning| &warning.iterations));
        let computed = expressions.filter(|expr| !matches!(expr.kind, ExprKind::Path(_)));
        clauses.extend(computed.map(|expr| (program.query(expr), frequency_of(grammar, rule))));
    }
    let of_findings = grammar.findings.iter().map(|finding| &finding.iterations);
    let statements = of_findings.chain(grammar.emits.iter().map(|emit| &emit.iterations));
    clauses.extend(statements.map(|iterations| (program.statement(iterations), Frequency::Once)));

    let mut survey = Survey {
        program: &program,
        called_often: FxHashSet::default(),
        waiting: Vec::new(),
        searched: grammar.rules.iter().flat_map(|rule| &rule.expanders).map(|expander| expander.relation).collect(),
        slow_loops: Vec::new(),
    };
    clauses.iter().for_each(|(clause, frequency)| survey.visit(&clause.plan.node, *frequency));
    survey.visit_definitions();
    survey.diagnostics()
}

fn is_loop(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Comprehension(_))
}

/// The rules of a symbol that no rule uses are applied to whole pictures, and so only a few times.
fn frequency_of(grammar: &CoreGrammar, rule: &CoreRule) -> Frequency {
    let is_used = || grammar.rules.iter().flat_map(|it| &it.elements).any(|element| element.symbol == rule.symbol);
    if rule.symbol == grammar.start && !is_used() { Frequency::Once } else { Frequency::Often }
}

impl Survey<'_, '_> {
    fn visit_definitions(&mut self) {
        let program: &Program = self.program;
        program.functions.iter().for_each(|body| self.visit(&body.node, Frequency::Once));
        let terminals = program.terminals.iter().flatten().map(|condition| &condition.plan);
        for condition in terminals.chain(program.edge_selections.iter().map(|selection| &selection.condition)) {
            self.visit(&condition.node, Frequency::Often);
        }
        for relation in &program.relations {
            if let RelationPlan::Computed(computed) = relation {
                self.visit(&computed.condition, Frequency::Often);
            }
        }
        while let Some(function) = self.waiting.pop() {
            self.visit(&program.functions[function].node, Frequency::Often);
        }
    }

    fn visit(&mut self, node: &Node, frequency: Frequency) {
        match node {
            Node::Shared { body, .. } | Node::Invariant { body, .. } => return self.visit(body, Frequency::Once),
            Node::Comprehension(comprehension) | Node::Quantified { comprehension, .. } => {
                return self.visit_comprehension(comprehension, frequency);
            }
            Node::Call { function, .. } | Node::EnterRecursion { function, .. } if frequency == Frequency::Often => {
                self.call_often(*function)
            }
            Node::Recurse { function, .. } => self.call_often(*function),
            Node::Ask { link, .. } | Node::Reaches { link, .. } | Node::Structure { link, .. } => {
                self.searched.insert(link.relation);
            }
            _ => {}
        }
        node.visit_operands(&mut |operand| self.visit(operand, frequency));
    }

    fn visit_comprehension(&mut self, comprehension: &Comprehension, mut frequency: Frequency) {
        for step in &comprehension.steps {
            self.visit(step.operand(), frequency);
            if let Step::For(Loop { source: Node::Everything(_), search, span, .. }) = step {
                if frequency == Frequency::Often && !search.as_deref().is_some_and(has_index) {
                    self.slow_loops.push(*span);
                }
                frequency = Frequency::Often;
            }
        }
        [&comprehension.item].into_iter().chain(&comprehension.key).for_each(|node| self.visit(node, frequency));
    }

    fn call_often(&mut self, function: FunctionId) {
        self.waiting.extend(self.called_often.insert(function).then_some(function));
    }

    fn diagnostics(mut self) -> Vec<Diagnostic> {
        self.slow_loops.sort_unstable();
        self.slow_loops.dedup();
        let of_loop = |&span: &Span| {
            Diagnostic::new(
                Code::SlowQuery,
                span,
                "this loop runs for each object with no index, so it tries every pair",
            )
        };
        let mut diagnostics: Vec<Diagnostic> = self.slow_loops.iter().map(of_loop).collect();
        for (id, relation) in self.program.definitions.grammar.relations.iter_enumerated() {
            if let Some(span) = relation.span
                && let RelationPlan::Computed(computed) = &self.program.relations[id]
                && !matches!(computed.strategy, Strategy::NearestByLevel(_))
                && self.searched.contains(&id)
                && !relation.always_holds()
                && !computed.search(false).is_some_and(has_index)
            {
                let message =
                    format!("no index serves `{}`, so finding its neighbours tries every pair", relation.name);
                diagnostics.push(Diagnostic::new(Code::SlowQuery, span, message));
            }
        }
        diagnostics.into_iter().map(|warning| warning.with_note(INDEXED_FORMS)).collect()
    }
}

/// Whether a search can pass over items for what it is given, and not only for what they are.
fn has_index(search: &Search) -> bool {
    search.accesses.iter().any(narrows) || search.regions.iter().any(has_numbers)
}

/// The planner takes `contains` to be about a list, and a search for a substring then tests every item.
fn narrows(access: &Access) -> bool {
    match access {
        Access::Union(_) => true,
        Access::Join(Join { probe: Probe::ItemsOf(whole), .. }) if is_text(whole) => false,
        Access::Join(Join { probe: Probe::InKey(_), keys, .. }) => !keys.iter().any(is_text),
        Access::Join(join) => !join.keys.is_empty(),
    }
}

/// An R-tree cannot place a string.
fn has_numbers(region: &Region) -> bool {
    !matches!(&region.coordinates, Coordinates::Measures { measures, .. } if measures.iter().all(is_text))
}

/// Whether a value is sure to be a string, if it is set.
fn is_text(node: &Node) -> bool {
    match node {
        Node::Path { names, .. } => names.last().is_some_and(|name| {
            matches!(name.meaning, Meaning::Field(Field::Id | Field::Kind | Field::Text) | Meaning::Label)
        }),
        Node::Builtin { builtin, .. } => {
            matches!(builtin, Builtin::Lower | Builtin::Upper | Builtin::Trim | Builtin::Replace | Builtin::Str)
        }
        Node::Shared { body, .. } | Node::Invariant { body, .. } | Node::Inlined { body, .. } => is_text(body),
        _ => false,
    }
}
