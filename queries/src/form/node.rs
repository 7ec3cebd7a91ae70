//! The nodes of an expression.

use vgram_analysis::Span;
use vgram_analysis::ir::{BinaryOp, Builtin, Collection, FunctionId, Link, RegexId, RelationId, SymbolId};

use super::Search;
use crate::meter::Payer;
use crate::probes::ProbeId;
use crate::values::{Name, ShapeId, Value};

index_vec::define_index_type! {
    /// The place of a variable in its frame. The parameters come first, and no two variables of one body share a slot.
    pub(crate) struct Slot = u32;
}

index_vec::define_index_type! {
    /// A place in the plan that keeps something between evaluations, such as a value or an index.
    pub(crate) struct SiteId = u32;
}

/// An expression with the number of slots that it needs.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub node: Node,
    pub frame_size: usize,
}

/// The tag is a byte of its own, since the evaluator branches on it at every node.
#[derive(Clone, Debug, PartialEq)]
#[repr(u8)]
pub(crate) enum Node {
    Constant(Value),
    Variable(Slot),
    /// A number that may be fitted, with its index among those of the grammar.
    Tuned {
        number: f64,
        index: usize,
    },
    /// An element of the rule in scope.
    Element(usize),
    /// `self`
    Own,
    /// `trees`, in a sample's block.
    TreeCount,
    /// `findings`, in a sample's block.
    Findings,
    /// `emitted`, in a sample's block.
    Emitted,
    /// `objects` or `edges`.
    Everything(Collection),
    /// `found(X)`
    Found(SymbolId),
    /// `format`
    Format,
    /// A `let` without parameters.
    Global(FunctionId),

    /// `base.name.name`
    Path {
        base: Box<Node>,
        names: Box<[Name]>,
    },
    /// `owner.props.name`
    Prop {
        name: Name,
        owner: Box<Node>,
    },

    Not(Box<Node>),
    /// Unlike `!`, this is true of an unset value.
    IsNotTrue(Box<Node>),
    IsSet(Box<Node>),
    /// `operand == []`
    IsEmpty(Box<Node>),
    Negate(Box<Node>),
    /// The operand as a list would hold it: a group becomes the record of its attributes.
    Plain(Box<Node>),
    And(Vec<Node>),
    Or(Vec<Node>),
    Conditional {
        condition: Box<Node>,
        then: Box<Node>,
        otherwise: Box<Node>,
    },
    /// `value ?? fallback`
    Coalesce {
        value: Box<Node>,
        fallback: Box<Node>,
    },
    /// `let variable = value in body`
    Let {
        variable: Slot,
        value: Box<Node>,
        body: Box<Node>,
    },
    Binary {
        operator: BinaryOp,
        left: Box<Node>,
        right: Box<Node>,
    },
    /// A `+` that can only join lists.
    Concat {
        left: Box<Node>,
        right: Box<Node>,
    },
    Builtin {
        builtin: Builtin,
        arguments: Vec<Node>,
    },
    Matches {
        regex: RegexId,
        text: Box<Node>,
    },
    /// `replace` with a regex.
    Substitute {
        regex: RegexId,
        text: Box<Node>,
        replacement: Box<Node>,
    },

    List(Vec<Node>),
    Record {
        shape: ShapeId,
        values: Vec<Node>,
    },
    Comprehension(Box<Comprehension>),
    /// `all` or `any` of a comprehension.
    Quantified {
        quantifier: Quantifier,
        comprehension: Box<Comprehension>,
    },
    AnyOutside(Box<AnyOutside>),

    Call {
        function: FunctionId,
        arguments: Vec<Node>,
    },
    /// A call of a recursive function, from outside its recursion. Like any other call, it may be moved or left out.
    EnterRecursion {
        function: FunctionId,
        arguments: Vec<Node>,
    },
    /// A call from one function of a recursion to another, or to itself. Which calls are made decides which of them wait
    /// for themselves, so it is evaluated just where it is written.
    Recurse {
        function: FunctionId,
        arguments: Vec<Node>,
    },
    /// A part of a recursive function, which is skipped once the call in progress has been abandoned.
    UnlessAbandoned(Box<Node>),
    /// What stands in for a call. It is marked so that the definition still gets its row in a profile.
    Inlined {
        payer: Payer,
        body: Box<Node>,
    },
    Relate {
        relation: RelationId,
        arguments: Vec<Node>,
    },
    /// `object is terminal`
    Is {
        terminal: SymbolId,
        object: Box<Node>,
    },
    /// `targets(link, origin)` and the like.
    Ask {
        question: Question,
        link: Link,
        origin: Box<Node>,
    },
    /// `contains(reachable(link, origin), item)`
    Reaches {
        link: Link,
        origin: Box<Node>,
        item: Box<Node>,
    },
    /// `structure`, with the starts, the ends and the object.
    Structure {
        link: Link,
        arguments: Box<[Node; 3]>,
    },
    /// See [`ExprKind::NextMember`](vgram_analysis::ir::ExprKind::NextMember).
    NextMember {
        terminals: Box<[SymbolId]>,
        arguments: Box<[Node; 3]>,
    },

    /// The body reads nothing but the picture, so it is computed once.
    Shared {
        site: SiteId,
        body: Box<Node>,
    },
    /// The body is the same throughout a loop, so it is kept in a slot which that loop clears when it begins.
    Invariant {
        slot: Slot,
        body: Box<Node>,
    },
    /// The type of each value of the body is noted by this probe.
    Probed {
        probe: ProbeId,
        body: Box<Node>,
    },
    /// The body's value goes into this entry of the trace.
    Recorded {
        entry: usize,
        body: Box<Node>,
    },
}

/// What can be asked about the graph of a relation. See [`Query`](vgram_analysis::ir::Query).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    Edges,
    Neighbours,
    Reachable,
    Path,
    Components,
    Cycles,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantifier {
    All,
    Any,
}

/// What to do about a `for` over something that is no list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MissingList {
    /// The whole comprehension is unset.
    Fail,
    /// That loop has no iterations, as in a finding.
    Skip,
}

/// `item for … if … by key`
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Comprehension {
    pub steps: Vec<Step>,
    pub item: Node,
    pub key: Option<Node>,
    pub missing_list: MissingList,
    /// Whether a reader that has seen enough items may stop. It may not if a later iteration could make the whole unset.
    pub can_stop_early: bool,
    pub resumption: Option<Resumption>,
    /// Whether it holds a [`Node::Recurse`], so that its iterations must be run in their order.
    pub recurses: bool,
}

/// Lets `all`, `any` or `sum` go on from its result for the beginning of its list.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Resumption {
    pub site: SiteId,
    /// All that the iterations read from outside their loop.
    pub context: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    For(Loop),
    If(Node),
    /// `let x = value`, or `for x in [value]`, which also only gives a value a name.
    Let {
        variable: Slot,
        value: Node,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loop {
    pub variable: Slot,
    pub source: Node,
    /// Where that source is written.
    pub span: Span,
    /// How to skip the items that would fail the conditions after it.
    pub search: Option<Box<Search>>,
    /// The slots of the [`Node::Invariant`]s that last as long as this loop.
    pub invariants: Vec<Slot>,
}

/// `any_outside(group, variable, condition)`
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AnyOutside {
    pub group: Node,
    /// The loop over all objects.
    pub over: Loop,
    pub condition: Node,
    /// Where the object that it found last is kept, once it has been planned.
    pub site: Option<SiteId>,
}

impl Loop {
    pub fn new(variable: Slot, source: Node, span: Span) -> Loop {
        Loop { variable, source, span, search: None, invariants: Vec::new() }
    }
}

/// Calls `$visit` on each operand of a node, through shared or mutable references. It does not enter searches.
macro_rules! visit_operands {
    ($node:expr, $visit:ident, $($borrow:tt)+) => {
        match $node {
            Node::Constant(_)
            | Node::Variable(_)
            | Node::Tuned { .. }
            | Node::Element(_)
            | Node::Own
            | Node::TreeCount
            | Node::Findings
            | Node::Emitted
            | Node::Everything(_)
            | Node::Found(_)
            | Node::Format
            | Node::Global(_) => {}
            Node::Path { base: operand, .. }
            | Node::Prop { owner: operand, .. }
            | Node::Not(operand)
            | Node::IsNotTrue(operand)
            | Node::IsSet(operand)
            | Node::IsEmpty(operand)
            | Node::Negate(operand)
            | Node::Plain(operand)
            | Node::UnlessAbandoned(operand)
            | Node::Matches { text: operand, .. }
            | Node::Inlined { body: operand, .. }
            | Node::Is { object: operand, .. }
            | Node::Ask { origin: operand, .. }
            | Node::Shared { body: operand, .. }
            | Node::Invariant { body: operand, .. }
            | Node::Probed { body: operand, .. }
            | Node::Recorded { body: operand, .. } => $visit(operand),
            Node::Binary { left, right, .. }
            | Node::Concat { left, right }
            | Node::Coalesce { value: left, fallback: right }
            | Node::Let { value: left, body: right, .. }
            | Node::Substitute { text: left, replacement: right, .. }
            | Node::Reaches { origin: left, item: right, .. } => {
                $visit(left);
                $visit(right);
            }
            Node::Conditional { condition, then, otherwise } => {
                $visit(condition);
                $visit(then);
                $visit(otherwise);
            }
            Node::And(operands)
            | Node::Or(operands)
            | Node::List(operands)
            | Node::Record { values: operands, .. }
            | Node::Builtin { arguments: operands, .. }
            | Node::Call { arguments: operands, .. }
            | Node::EnterRecursion { arguments: operands, .. }
            | Node::Recurse { arguments: operands, .. }
            | Node::Relate { arguments: operands, .. } => {
                for operand in operands {
                    $visit(operand);
                }
            }
            Node::Structure { arguments, .. } | Node::NextMember { arguments, .. } => {
                for argument in $($borrow)+ **arguments {
                    $visit(argument);
                }
            }
            Node::Comprehension(comprehension) | Node::Quantified { comprehension, .. } => {
                for step in $($borrow)+ comprehension.steps {
                    match step {
                        Step::For(Loop { source: operand, .. }) | Step::If(operand) | Step::Let { value: operand, .. } => {
                            $visit(operand)
                        }
                    }
                }
                $visit($($borrow)+ comprehension.item);
                if let Some(key) = $($borrow)+ comprehension.key {
                    $visit(key);
                }
            }
            Node::AnyOutside(outside) => {
                $visit($($borrow)+ outside.group);
                $visit($($borrow)+ outside.condition);
            }
        }
    };
}

impl Node {
    pub const UNSET: Node = Node::Constant(Value::UNSET);
    pub const TRUE: Node = Node::Constant(Value::TRUE);
    pub const FALSE: Node = Node::Constant(Value::FALSE);

    pub fn visit_operands<'n>(&'n self, visit: &mut dyn FnMut(&'n Node)) {
        visit_operands!(self, visit, &)
    }

    pub fn visit_operands_mut(&mut self, visit: &mut dyn FnMut(&mut Node)) {
        visit_operands!(self, visit, &mut)
    }

    /// Visits this node and all inside it, outermost first.
    pub fn walk<'n>(&'n self, visit: &mut dyn FnMut(&'n Node)) {
        visit(self);
        self.visit_operands(&mut |operand| operand.walk(visit));
    }

    /// Whether this node, or one inside it, passes a test.
    pub fn any(&self, test: impl Fn(&Node) -> bool) -> bool {
        let mut is_found = false;
        self.walk(&mut |node| is_found |= test(node));
        is_found
    }

    /// The number of nodes in it.
    pub fn size(&self) -> usize {
        let mut size: usize = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    /// How many levels deep it nests.
    pub fn height(&self) -> usize {
        let mut tallest: usize = 0;
        self.visit_operands(&mut |operand| tallest = tallest.max(operand.height()));
        let step_count: usize = match self {
            // Each step is evaluated inside the one before it.
            Node::Comprehension(comprehension) | Node::Quantified { comprehension, .. } => comprehension.steps.len(),
            _ => 0,
        };
        1 + step_count + tallest
    }

    /// Whether it is, or holds, a [`Node::Recurse`].
    pub fn recurses(&self) -> bool {
        self.any(|part| matches!(part, Node::Recurse { .. }))
    }

    /// Replaces each read of a variable.
    pub fn replace_variable(&mut self, variable: Slot, value: &Node) {
        self.visit_operands_mut(&mut |operand| operand.replace_variable(variable, value));
        match self {
            Node::Variable(slot) if *slot == variable => *self = value.clone(),
            Node::Path { base, names } => *self = Node::path(base.take(), names),
            _ => {}
        }
    }

    /// Whether it has no operand.
    pub fn is_leaf(&self) -> bool {
        let mut is_leaf = true;
        self.visit_operands(&mut |_| is_leaf = false);
        is_leaf
    }

    /// Whether this very node makes a new list.
    #[inline]
    pub fn makes_list(&self) -> bool {
        matches!(self, Node::List(_) | Node::Concat { .. } | Node::Comprehension(_))
    }

    /// Whether this very node reads something that belongs to the rule or the sample in scope, and not to the picture.
    pub fn reads_scope(&self) -> bool {
        matches!(
            self,
            Node::Element(_) | Node::Own | Node::TreeCount | Node::Findings | Node::Emitted | Node::Recorded { .. }
        )
    }

    /// Moves the node out, and leaves an unset constant.
    pub fn take(&mut self) -> Node {
        std::mem::replace(self, Node::UNSET)
    }
}
