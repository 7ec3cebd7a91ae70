//! The one planner. It turns the form of an expression into its plan, once for each grammar.
//!
//! A relation, a comprehension, a finding and `any_outside` all ask the same thing: which items meet this condition? For
//! each of them the planner splits the condition into `conjuncts`, and reads from those every `access` path and `sieve`
//! that could answer it. Which of these is used is decided for each search, by how many candidates it gives.
//!
//! The planner also does `hoisting`: what does not change in a loop, or reads only the picture, is computed once.

mod access;
mod conjuncts;
mod hoisting;
mod loops;
mod relations;
mod sieve;

use vgram_analysis::ir::{Builtin, Field};

pub(crate) use self::relations::{ComputedRelation, RelationPlan, Strategy};
use crate::form::{Body, Definitions, Node, Question, SiteId, Slot};
use crate::values::Meaning;

/// A search holds copies of parts of its condition, and functions that call others twice are exponential when they are
/// written out. So the planner copies no more nodes than this for one body, and leaves the remaining loops as they are.
const MAX_COPIED_NODES: usize = 20_000;

/// How often a body is evaluated on one picture.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Frequency {
    /// It is a constant, or a finding about the whole picture.
    Once,
    Often,
}

/// A variable that is in scope.
struct Binding {
    slot: Slot,
    /// If a loop binds it, the slots of the invariants that have been hoisted to that loop.
    invariants: Option<Vec<Slot>>,
}

/// Plans the expressions that share one frame.
pub(crate) struct Planner<'p, 'g> {
    definitions: &'p Definitions<'g>,
    next_site: &'p mut SiteId,
    frame_size: usize,
    /// The variables around the node in hand, outermost first.
    scope: Vec<Binding>,
    /// How often the node in hand is evaluated, the loops in `scope` aside.
    frequency: Frequency,
    copies_left: usize,
    /// Whether the node in hand is an operand of one that makes a recursive call.
    is_beside_recursion: bool,
}

impl<'p, 'g> Planner<'p, 'g> {
    pub fn new(definitions: &'p Definitions<'g>, next_site: &'p mut SiteId, frequency: Frequency) -> Planner<'p, 'g> {
        Planner {
            definitions,
            next_site,
            frame_size: 0,
            scope: Vec::new(),
            frequency,
            copies_left: MAX_COPIED_NODES,
            is_beside_recursion: false,
        }
    }

    pub fn body(mut self, form: Body, parameter_count: usize) -> Body {
        self.begin_frame(form.frame_size, parameter_count);
        self.is_beside_recursion = form.node.recurses();
        let node = self.planned(form.node);
        Body { node, frame_size: self.frame_size }
    }

    fn begin_frame(&mut self, frame_size: usize, parameter_count: usize) {
        self.frame_size = frame_size;
        self.scope = (0..parameter_count).map(|index| Binding { slot: Slot::new(index), invariants: None }).collect();
    }

    fn planned(&mut self, mut node: Node) -> Node {
        self.plan(&mut node);
        node
    }

    fn plan(&mut self, node: &mut Node) {
        if self.is_beside_recursion {
            self.plan_beside_recursion(node);
        } else if !self.hoist(node) {
            self.plan_in_place(node);
        }
    }

    /// A recursive call stays where it is, and is kept in no cache, since it may be abandoned. What stands beside it is
    /// planned as usual, and is skipped once that has happened.
    fn plan_beside_recursion(&mut self, node: &mut Node) {
        if node.recurses() {
            return self.plan_in_place(node);
        }
        self.is_beside_recursion = false;
        self.plan(node);
        self.is_beside_recursion = true;
        // These two leaves are computed on their first use, and may enter a recursion of their own.
        if !node.is_leaf() || matches!(node, Node::Global(_) | Node::Found(_)) {
            *node = Node::UnlessAbandoned(Box::new(node.take()));
        }
    }

    fn plan_in_place(&mut self, node: &mut Node) {
        fuse(node);
        match node {
            Node::Comprehension(comprehension) => self.plan_comprehension(comprehension, None),
            Node::Quantified { quantifier, comprehension } => {
                self.make_resumable(comprehension);
                self.plan_comprehension(comprehension, Some(*quantifier));
            }
            Node::Builtin { builtin: Builtin::Sum, arguments } => match &mut arguments[0] {
                Node::Comprehension(terms) => {
                    self.make_resumable(terms);
                    self.plan_comprehension(terms, None);
                }
                list => self.plan(list),
            },
            Node::AnyOutside(outside) => self.plan_any_outside(outside),
            Node::Let { variable, value, body } => {
                self.plan(value);
                self.scope.push(Binding { slot: *variable, invariants: None });
                self.plan(body);
                self.scope.pop();
            }
            _ => node.visit_operands_mut(&mut |operand| self.plan(operand)),
        }
    }

    fn new_site(&mut self) -> SiteId {
        let site = *self.next_site;
        *self.next_site += 1;
        site
    }

    fn new_slot(&mut self) -> Slot {
        self.frame_size += 1;
        Slot::new(self.frame_size - 1)
    }

    /// Takes the cost of copying a node from what is left, and tells whether that was enough.
    fn can_copy(&mut self, node: &Node) -> bool {
        if self.copies_left > 0 {
            self.copies_left = self.copies_left.saturating_sub(node.size());
        }
        self.copies_left > 0
    }
}

/// Replaces a common pair of nodes by one that does the work of both.
fn fuse(node: &mut Node) {
    match node {
        Node::Path { base, names }
            if let [.., props, name] = names[..]
                && props.meaning == Meaning::Field(Field::Props) =>
        {
            let owner = Node::path(base.take(), &names[..names.len() - 2]);
            *node = Node::Prop { name, owner: Box::new(owner) };
        }
        Node::Builtin { builtin: Builtin::Contains, arguments } => {
            // What one fixed origin reaches is better listed once.
            if let [Node::Ask { question: Question::Reachable, link, origin }, item] = &mut arguments[..]
                && origin.any(|part| matches!(part, Node::Variable(_) | Node::Element(_) | Node::Own))
            {
                *node = Node::Reaches { link: *link, origin: Box::new(origin.take()), item: Box::new(item.take()) };
            }
        }
        _ => {}
    }
}
