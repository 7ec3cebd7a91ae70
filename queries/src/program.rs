//! The plans of one grammar, which are made once and serve every picture.

use std::sync::Arc;

use index_vec::IndexVec;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{
    Callee, Equation, Expr, ExprKind, Finding, FunctionId, Path, RelationId, RelationKind, SymbolId,
};

use crate::form::{Body, Definitions, Lowering, Node, RelationForm, SiteId};
use crate::planner::{Frequency, Planner, RelationPlan};
use crate::probes::{ProbeId, Probes};
use crate::scene::Lexicon;
use crate::values::Shapes;

/// An expression that is ready to be evaluated.
pub struct Query {
    /// What it says, which is simpler to take apart.
    pub(crate) form: Body,
    /// How it is computed.
    pub(crate) plan: Body,
}

/// An equation that is ready to be solved.
pub struct Unification<'g> {
    pub(crate) left: &'g Path,
    pub(crate) right: RightSide<'g>,
}

pub(crate) enum RightSide<'g> {
    /// The two sides come to share a value, whichever gets one.
    Path(&'g Path),
    ProbedPath(&'g Path, ProbeId),
    Computed(Body),
}

/// The condition of an edge relation, with that relation.
pub(crate) struct EdgeSelection {
    pub relation: RelationId,
    pub condition: Body,
}

pub struct Program<'g> {
    pub lexicon: Lexicon<'g>,
    pub(crate) definitions: Definitions<'g>,
    pub(crate) functions: IndexVec<FunctionId, Body>,
    pub(crate) relations: IndexVec<RelationId, RelationPlan>,
    /// The condition of each terminal that has one.
    pub(crate) terminals: IndexVec<SymbolId, Option<Query>>,
    /// Each of these comes after those that it depends on.
    pub(crate) edge_selections: Vec<EdgeSelection>,
    pub(crate) ignored_objects: Vec<Body>,
    pub(crate) ignored_edges: Vec<Body>,
    pub(crate) shapes: Shapes,
    pub(crate) next_site: SiteId,
}

impl<'g> Program<'g> {
    /// Plans a grammar's `let`s, relations, terminals and `ignore`s. Its caller then adds the clauses that it will need.
    pub fn new(grammar: &'g CoreGrammar) -> Program<'g> {
        Program::with_probes(grammar, None)
    }

    /// Like [`Program::new`], with plans that tell the probes what they see. Those use fewer indexes.
    pub fn with_probes(grammar: &'g CoreGrammar, probes: Option<Arc<Probes>>) -> Program<'g> {
        let unplanned = |kind: &RelationKind| {
            if matches!(kind, RelationKind::Same) { RelationPlan::Same } else { RelationPlan::Edges }
        };
        let mut program = Program {
            lexicon: Lexicon::new(grammar),
            definitions: Definitions::new(grammar, probes),
            functions: grammar.functions.iter().map(|_| Body { node: Node::UNSET, frame_size: 0 }).collect(),
            relations: grammar.relations.iter().map(|relation| unplanned(&relation.kind)).collect(),
            terminals: grammar.symbols.iter().map(|_| None).collect(),
            edge_selections: Vec::new(),
            ignored_objects: Vec::new(),
            ignored_edges: Vec::new(),
            shapes: Shapes::default(),
            next_site: SiteId::new(0),
        };
        for definition in callees_first(grammar) {
            match definition {
                Callee::Function(function) => program.define_function(function),
                Callee::Relation(relation) => program.define_relation(relation),
                Callee::Terminal(_) => {}
            }
        }
        let selections = &grammar.selections;
        for (&terminal, condition) in &selections.terminals {
            program.terminals[terminal] = Some(program.query_with_parameters(condition, 1));
        }
        for (&relation, condition) in &selections.relations {
            let condition = program.test(condition);
            program.edge_selections.push(EdgeSelection { relation, condition });
        }
        program.ignored_objects = selections.ignored_objects.iter().map(|condition| program.test(condition)).collect();
        program.ignored_edges = selections.ignored_edges.iter().map(|condition| program.test(condition)).collect();
        program
    }

    /// Plans a clause of a rule.
    pub fn query(&mut self, clause: &Expr) -> Query {
        self.query_with_parameters(clause, 0)
    }

    pub fn unification(&mut self, equation: &'g Equation) -> Unification<'g> {
        let right = match &equation.right.kind {
            ExprKind::Path(path) => match self.definitions.probe_at(&equation.right) {
                Some(probe) => RightSide::ProbedPath(path, probe),
                None => RightSide::Path(path),
            },
            _ => {
                let form = self.lowering(0).body(&equation.right);
                RightSide::Computed(self.planner(Frequency::Often).body(form, 0))
            }
        };
        Unification { left: &equation.left, right }
    }

    /// Plans the iterations of an `emit`, or of a finding about the whole picture. Its value has a list for each: the item or
    /// the message, then the variables.
    pub fn statement(&mut self, iterations: &Expr) -> Query {
        self.iterations(iterations, Frequency::Once)
    }

    /// Like [`Program::statement`], for a finding that is a clause of a rule.
    pub fn warning(&mut self, finding: &Finding) -> Query {
        self.iterations(&finding.iterations, Frequency::Often)
    }

    fn iterations(&mut self, iterations: &Expr, frequency: Frequency) -> Query {
        let form = self.lowering(0).finding_body(iterations);
        Query { plan: self.planner(frequency).body(form.clone(), 0), form }
    }

    fn query_with_parameters(&mut self, expr: &Expr, parameter_count: usize) -> Query {
        let form = self.lowering(parameter_count).body(expr);
        Query { plan: self.planner(Frequency::Often).body(form.clone(), parameter_count), form }
    }

    /// Plans a condition on one object or edge.
    fn test(&mut self, condition: &Expr) -> Body {
        self.query_with_parameters(condition, 1).plan
    }

    fn define_function(&mut self, id: FunctionId) {
        let function = &self.definitions.grammar.functions[id];
        let form = self.lowering(function.arity).function_body(function);
        let frequency = if function.arity == 0 { Frequency::Once } else { Frequency::Often };
        self.functions[id] = self.planner(frequency).body(form.clone(), function.arity);
        self.definitions.define_function(id, form);
    }

    fn define_relation(&mut self, id: RelationId) {
        let RelationKind::Computed { arity, condition, nearest } = &self.definitions.grammar.relations[id].kind else {
            return;
        };
        let mut lowering = self.lowering(*arity);
        let keys: Vec<Node> = nearest.iter().flat_map(|nearest| &nearest.keys).map(|key| lowering.node(key)).collect();
        let mut form = RelationForm { condition: lowering.body(condition), keys, is_selective: [false; 2] };
        let plan = self.planner(Frequency::Often).relation(id, &form);
        form.is_selective =
            [false, true].map(|inverted| plan.search(inverted).is_some_and(|search| search.is_selective()));
        self.definitions.relations[id] = Some(form);
        self.relations[id] = RelationPlan::Computed(Box::new(plan));
    }

    fn lowering(&mut self, parameter_count: usize) -> Lowering<'_, 'g> {
        Lowering::new(&self.definitions, &mut self.shapes, parameter_count)
    }

    fn planner(&mut self, frequency: Frequency) -> Planner<'_, 'g> {
        Planner::new(&self.definitions, &mut self.next_site, frequency)
    }
}

/// Lists the `let`s and relations so that each comes after those that it calls, but for its own recursion. Chains of calls can be thousands long, so
/// they are not followed by recursion.
fn callees_first(grammar: &CoreGrammar) -> Vec<Callee> {
    let functions = grammar.functions.indices().map(Callee::Function);
    let definitions = functions.chain(grammar.relations.indices().map(Callee::Relation));
    let mut calls: DiGraph<Callee, ()> = DiGraph::new();
    let nodes: FxHashMap<Callee, NodeIndex> = definitions.map(|callee| (callee, calls.add_node(callee))).collect();
    for caller in calls.node_indices() {
        let bodies: Vec<&Expr> = match calls[caller] {
            Callee::Function(function) => vec![&grammar.functions[function].body],
            Callee::Relation(relation) => grammar.relations[relation].expressions().collect(),
            Callee::Terminal(_) => Vec::new(),
        };
        for body in bodies {
            body.walk(&mut |part| {
                if let Some(&callee) = part.callee().and_then(|callee| nodes.get(&callee)) {
                    calls.add_edge(caller, callee, ());
                }
            });
        }
    }
    petgraph::algo::kosaraju_scc(&calls).into_iter().flatten().map(|node| calls[node]).collect()
}
