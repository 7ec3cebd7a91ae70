//! Finds the cycles among `let`s, relations and terminals, and bounds how deep evaluation can go through them.
//!
//! A cycle is allowed if it holds only `let`s, and one of them says `rec`. A definition on any other cycle, or past the
//! bound, loses its body. So later stages can follow calls freely, as long as they stop at a function with a `recursion`.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use vgram_syntax::Span;

use crate::grammar::WrittenGrammar;
use crate::graph::{self, Components};
use crate::ir::{Callee, Expr, ExprKind, FunctionId, RecursionId};
use crate::{Code, Diagnostic, Remedy};

const MAX_DEPTH: usize = 2000;

/// A use of a definition, by the index of that.
struct Use {
    callee: usize,
    depth: usize,
    span: Span,
}

/// The definitions, and which uses which.
struct CallGraph {
    callees: IndexSet<Callee>,
    uses: Vec<Vec<Use>>,
    /// How deep each definition nests without what it calls.
    own_depths: Vec<usize>,
}

/// `may_recurse` has the `let`s that say `rec`.
pub(super) fn bound(
    grammar: &mut WrittenGrammar,
    may_recurse: &FxHashSet<FunctionId>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let graph = CallGraph::new(grammar);
    let components: Components = graph.components(|_| true);
    let says_rec = |node: usize| matches!(graph.callees[node], Callee::Function(id) if may_recurse.contains(&id));
    let without_rec: Components = graph.components(|node| !says_rec(node));
    // A definition that has lost its body has no depth.
    let mut depths: Vec<Option<usize>> = vec![Some(0); graph.callees.len()];
    for (index, members) in components.members.iter().enumerate() {
        let mut depth: Option<usize> = graph.depth_of(members, &depths);
        if graph.uses_within(members, &components).next().is_some() {
            let functions: Vec<FunctionId> = graph.functions_among(members);
            let is_cyclic = |part: &&Vec<usize>| graph.uses_within(part, &without_rec).next().is_some();
            let plain_members = members.iter().filter(|&&member| !says_rec(member));
            let mut plain_parts = plain_members.map(|&member| &without_rec.members[without_rec.of[member]]);
            if functions.len() < members.len() {
                let note = "only a `let rec` can be recursive, and never through a relation or a terminal";
                diagnostics.push(graph.cycle_error(grammar, members, &components).with_note(note));
                depth = None;
            } else if let Some(part) = plain_parts.find(is_cyclic) {
                let error: Diagnostic = graph.cycle_error(grammar, part, &without_rec);
                let (name, place) = name(grammar, graph.callees[part[0]]);
                let insertions = vec![(place.start, "rec ".to_owned())];
                let remedy = Remedy::Insert { title: format!("Make `{name}` a `let rec`"), insertions };
                diagnostics
                    .push(error.with_note("write `let rec` for a function that calls itself").with_remedy(remedy));
                depth = None;
            } else {
                functions.into_iter().for_each(|id| grammar.functions[id].recursion = Some(RecursionId::new(index)));
            }
        }
        if depth.is_some_and(|depth| depth > MAX_DEPTH) {
            let (name, span) = name(grammar, graph.callees[members[0]]);
            let message = format!("`{name}` nests more than {MAX_DEPTH} deep, with all that it calls");
            diagnostics.push(Diagnostic::new(Code::Syntax, span, message));
            depth = None;
        }
        for &member in members {
            depths[member] = depth;
            if depth.is_none() {
                bodies(grammar, graph.callees[member]).into_iter().for_each(|body| body.kind = ExprKind::Unknown);
            }
        }
    }
    let rank = |callee: Callee| graph.callees.get_index_of(&callee).map(|node| components.of[node]);
    grammar.selections.relations.sort_by_cached_key(|&id, _| rank(Callee::Relation(id)));
}

impl CallGraph {
    fn new(grammar: &mut WrittenGrammar) -> CallGraph {
        let functions = grammar.functions.indices().map(Callee::Function);
        let relations = grammar.relations.indices().map(Callee::Relation);
        let terminals = grammar.selections.terminals.keys().map(|&terminal| Callee::Terminal(terminal));
        let callees: IndexSet<Callee> = functions.chain(relations).chain(terminals).collect();
        let mut all_uses: Vec<Vec<Use>> = Vec::with_capacity(callees.len());
        let mut own_depths: Vec<usize> = Vec::with_capacity(callees.len());
        for &callee in &callees {
            let mut uses: Vec<Use> = Vec::new();
            let depths = bodies(grammar, callee).into_iter().map(|body| measure(body, 1, &callees, &mut uses));
            own_depths.push(depths.max().unwrap_or(1));
            all_uses.push(uses);
        }
        CallGraph { callees, uses: all_uses, own_depths }
    }

    /// Gives the strongly connected components, with only the calls that the callers which pass a test make.
    fn components(&self, is_caller: impl Fn(usize) -> bool) -> Components {
        let callers = self.uses.iter().enumerate().filter(|(node, _)| is_caller(*node));
        graph::components(
            self.callees.len(),
            callers.flat_map(|(node, uses)| uses.iter().map(move |it| (node, it.callee))),
        )
    }

    /// Gives the uses by which the members of one component lead to one another.
    fn uses_within<'s>(&'s self, members: &'s [usize], components: &'s Components) -> impl Iterator<Item = &'s Use> {
        let uses = members.iter().flat_map(|&member| &self.uses[member]);
        uses.filter(|it| components.of[it.callee] == components.of[members[0]])
    }

    fn functions_among(&self, members: &[usize]) -> Vec<FunctionId> {
        let as_function = |&member: &usize| match self.callees[member] {
            Callee::Function(id) => Some(id),
            _ => None,
        };
        members.iter().filter_map(as_function).collect()
    }

    /// Gives how deep a component nests with what it calls. Its own members count as 0 in `depths`, since the evaluator
    /// bounds the depth of a recursion itself.
    fn depth_of(&self, members: &[usize], depths: &[Option<usize>]) -> Option<usize> {
        let mut deepest: usize = 0;
        for &member in members {
            deepest = deepest.max(self.own_depths[member]);
            for used in &self.uses[member] {
                deepest = deepest.max(used.depth + depths[used.callee]?);
            }
        }
        Some(deepest)
    }

    fn cycle_error(&self, grammar: &WrittenGrammar, members: &[usize], components: &Components) -> Diagnostic {
        // A use inside the built-in `newline` has no place.
        let mut places =
            self.uses_within(members, components).map(|it| it.span).filter(|&span| span != Span::default());
        let message = format!("`{}` is defined in terms of itself", name(grammar, self.callees[members[0]]).0);
        let error = Diagnostic::new(Code::CyclicRule, places.next().unwrap_or_default(), message);
        places.fold(error, |error, place| error.with_label(place, "the cycle goes on here"))
    }
}

fn measure(expr: &Expr, depth: usize, callees: &IndexSet<Callee>, uses: &mut Vec<Use>) -> usize {
    let callee = expr.callee().and_then(|callee| callees.get_index_of(&callee));
    uses.extend(callee.map(|callee| Use { callee, depth, span: expr.span }));
    let mut deepest = depth;
    for (index, operand) in expr.operands().iter().enumerate() {
        // Each step of a comprehension is evaluated inside the one before it.
        let steps = if matches!(expr.kind, ExprKind::Comprehension(_)) { index } else { 0 };
        deepest = deepest.max(measure(operand, depth + 1 + steps, callees, uses));
    }
    deepest
}

fn bodies(grammar: &mut WrittenGrammar, callee: Callee) -> Vec<&mut Expr> {
    match callee {
        Callee::Function(id) => vec![&mut grammar.functions[id].body],
        Callee::Relation(id) => grammar.relations[id]
            .expressions_mut()
            .into_iter()
            .chain(grammar.selections.relations.get_mut(&id))
            .collect(),
        Callee::Terminal(id) => grammar.selections.terminals.get_mut(&id).into_iter().collect(),
    }
}

fn name(grammar: &WrittenGrammar, callee: Callee) -> (&str, Span) {
    match callee {
        Callee::Function(id) => (&grammar.functions[id].name, grammar.functions[id].span),
        Callee::Relation(id) => (&grammar.relations[id].name, grammar.relations[id].span.unwrap_or_default()),
        Callee::Terminal(id) => (&grammar.symbols[id].name, grammar.symbols[id].span),
    }
}
