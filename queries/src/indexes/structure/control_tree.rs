//! The result of structural analysis: the control tree, which tells how statements nest.
//!
//! A statement is a single node, a choice or a loop. A *block* is a sequence of statements, and the *branches* of a
//! choice or a loop are blocks. Each statement is known by one node of the flowgraph, which for a choice or a loop is
//! its test. So the tree is stored as a [`Statement`] for each node, which refers to its neighbours in the tree.

use index_vec::IndexVec;

use super::flowgraph::FlowNode;

/// Where a node stands in the control tree. It becomes the record that `structure` gives for the node's object.
#[derive(Clone, Default)]
pub(super) struct Statement {
    /// The next statement of its block.
    pub next: Option<FlowNode>,
    /// If it is the first statement of a branch, which branch that is.
    pub branch: Option<Branch>,
    /// If it is a choice or a loop, the targets of its branches that hold no statement and do not stop early.
    pub skips: Vec<FlowNode>,
    /// The targets of its branches that hold no statement, and stop while others go on.
    pub halts: Vec<FlowNode>,
    /// If it is a choice, where its branches come together.
    pub join: Option<ChoiceJoin>,
    /// If it is the test of a loop, where that loop is entered and left.
    pub tested_loop: Option<TestedLoop>,
    /// If it is in the body of a loop with no exit, that loop's header.
    pub endless_header: Option<FlowNode>,
    /// If it joins some of the branches of a choice but not all, that choice.
    pub gathers: Option<FlowNode>,
    /// The targets of its edges that had to be cut for the graph to fold.
    pub jumps: Vec<FlowNode>,
}

/// How a block belongs to a choice or a loop.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub owner: FlowNode,
    /// The node to which the owner's edge leads. The block before a loop's test has no such edge.
    pub entry: Option<FlowNode>,
    /// Whether it stops while other branches go on.
    pub stops: bool,
}

/// Where the branches of a choice come together.
#[derive(Clone, Copy)]
pub(super) struct ChoiceJoin {
    pub node: FlowNode,
    /// The number of branches that lead there. The others stop.
    pub branch_count: usize,
}

/// A loop that has an exit.
#[derive(Clone, Copy)]
pub(super) struct TestedLoop {
    /// The node at which the loop is entered, and to which its back edges lead.
    pub header: FlowNode,
    /// The node to which the test leads when the loop is left.
    pub exit: Option<FlowNode>,
}

/// A sequence of statements, linked by [`Statement::next`].
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// An empty block has none.
    ends: Option<BlockEnds>,
    /// The number of nodes in it, with those of nested blocks.
    pub size: usize,
}

#[derive(Clone, Copy)]
struct BlockEnds {
    first: FlowNode,
    last: FlowNode,
}

impl Block {
    pub const EMPTY: Block = Block { ends: None, size: 0 };

    /// The block of one statement, whose branches have `nested_size` nodes.
    pub fn of_statement(node: FlowNode, nested_size: usize) -> Block {
        Block { ends: Some(BlockEnds { first: node, last: node }), size: 1 + nested_size }
    }

    /// Its first statement, unless it is empty.
    pub fn first(self) -> Option<FlowNode> {
        self.ends.map(|ends| ends.first)
    }
}

/// The statements of a flowgraph, as far as it has been folded.
pub(super) struct ControlTree {
    pub statements: IndexVec<FlowNode, Statement>,
}

impl ControlTree {
    /// Makes the tree in which no node has a place yet.
    pub fn new(node_count: usize) -> ControlTree {
        ControlTree { statements: index_vec::index_vec![Statement::default(); node_count] }
    }

    /// Makes one block of two that follow each other.
    pub fn concatenate(&mut self, before: Block, after: Block) -> Block {
        let Some(before_ends) = before.ends else { return after };
        let Some(after_ends) = after.ends else { return before };
        self.statements[before_ends.last].next = Some(after_ends.first);
        let ends = BlockEnds { first: before_ends.first, last: after_ends.last };
        Block { ends: Some(ends), size: before.size + after.size }
    }

    /// Makes a block a branch of a choice or a loop, unless it is empty.
    pub fn attach(&mut self, block: Block, branch: Branch) {
        if let Some(first) = block.first() {
            self.statements[first].branch = Some(branch);
        }
    }

    /// Marks a block as the body of a loop with no exit. Such a loop has no test, so each of its statements is marked.
    pub fn mark_endless(&mut self, body: Block, header: FlowNode) {
        let mut next: Option<FlowNode> = body.first();
        while let Some(node) = next {
            self.statements[node].endless_header = Some(header);
            next = self.statements[node].next;
        }
    }
}
