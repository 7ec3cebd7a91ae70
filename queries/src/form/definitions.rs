//! The forms of a grammar's `let`s and relations, which the forms of their callers are made from.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Expr, FunctionId, Link, RelationId};

use super::{Body, Listness, Node};
use crate::probes::{ProbeId, Probes};
use crate::values::Constants;

/// A body of up to this many nodes is quicker to evaluate than to call or to look up.
const MAX_INLINED_SIZE: usize = 10;

pub(crate) struct Definitions<'g> {
    pub grammar: &'g CoreGrammar,
    pub constants: Constants,
    /// There are some only while the samples are run for `never_set`.
    pub probes: Option<Arc<Probes>>,
    pub functions: IndexVec<FunctionId, FunctionForm>,
    /// Only a relation with a condition on its arguments has a form.
    pub relations: IndexVec<RelationId, Option<RelationForm>>,
}

#[derive(Clone)]
pub(crate) struct FunctionForm {
    pub body: Body,
    pub listness: Listness,
    pub is_inlined: bool,
    /// How many levels deep the body nests, which tells how much of the stack a call takes.
    pub height: usize,
}

#[derive(Clone)]
pub(crate) struct RelationForm {
    pub condition: Body,
    /// The keys after `nearest`. They share the condition's frame.
    pub keys: Vec<Node>,
    /// Whether the planner found a join for it, forward and inverted.
    pub is_selective: [bool; 2],
}

impl<'g> Definitions<'g> {
    /// Begins with an empty form for each definition. They are filled in so that a callee comes before its callers.
    pub fn new(grammar: &'g CoreGrammar, probes: Option<Arc<Probes>>) -> Definitions<'g> {
        let body = Body { node: Node::UNSET, frame_size: 0 };
        let empty = FunctionForm { body, listness: Listness::Unknown, is_inlined: false, height: 0 };
        Definitions {
            grammar,
            constants: Constants::new(grammar),
            probes,
            functions: index_vec![empty; grammar.functions.len()],
            relations: index_vec![None; grammar.relations.len()],
        }
    }

    pub fn define_function(&mut self, function: FunctionId, body: Body) {
        let listness = self.listness(&body.node);
        let is_inlined = body.node.size() <= MAX_INLINED_SIZE && !body.node.any(is_worth_keeping);
        self.functions[function] = FunctionForm { height: body.node.height(), body, listness, is_inlined };
    }

    pub fn probe_at(&self, expr: &Expr) -> Option<ProbeId> {
        self.probes.as_ref()?.at(expr)
    }

    /// Whether an object's neighbours along a link are found without trying every other object.
    pub fn is_selective(&self, link: Link) -> bool {
        let has_join = |form: &RelationForm| form.is_selective[usize::from(link.inverted)];
        self.grammar.relations[link.relation].is_sparse()
            || self.relations[link.relation].as_ref().is_some_and(has_join)
    }
}

/// Whether a node loops, takes memory or reads a long string, so that the result of a call is better looked up.
fn is_worth_keeping(node: &Node) -> bool {
    // The callee keeps its result for the same one argument. For any other arguments it may have to work it out each time.
    if let Node::Call { arguments, .. } = node {
        return !matches!(arguments[..], [Node::Variable(_)]);
    }
    matches!(
        node,
        Node::Concat { .. }
            | Node::Let { .. }
            | Node::EnterRecursion { .. }
            | Node::Builtin { .. }
            | Node::Matches { .. }
            | Node::Substitute { .. }
            | Node::List(_)
            | Node::Record { .. }
            | Node::Comprehension(_)
            | Node::Quantified { .. }
            | Node::AnyOutside(_)
            | Node::Relate { .. }
            | Node::Structure { .. }
    )
}
