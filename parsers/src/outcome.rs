//! What a parse returns: an [`Outcome`] if it came to a verdict, which may be a rejection, and a [`ParseError`] if not.

use vgram_analysis::{Engine, Span, Stop};
use vgram_pictures::lineage::Selection;
use vgram_pictures::{EdgeId, ObjectId, Picture, Position};
use vgram_queries::trace::BlamedValue;
use vgram_queries::trace::why::WhyStep;

use crate::Finding;
use crate::attributes::Attributes;
use crate::profile::Profile;
use crate::trace::Step;
use crate::tree::Tree;

/// The answer for one picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The engine that ran.
    pub engine: Engine,
    /// The trees, or why there are none.
    pub verdict: Result<Accepted, Rejection>,
    /// The grammar's errors and warnings: those of its statements in written order, then those of the best tree in
    /// pre-order. An error of a statement rejects the picture.
    pub findings: Vec<Finding>,
    /// The checks of [`crate::Options::sample`] that do not hold.
    #[doc(hidden)]
    pub failed_checks: Vec<FailedClause>,
    /// Whether a statement found an error, which rejects the picture even if it has trees.
    pub(crate) has_fatal_finding: bool,
    /// What the grammar's `emit`s give, if it has any and they have been evaluated.
    pub(crate) emission: Option<Box<Result<Emission, EmitFault>>>,
    /// Cycles in the grammar's `fringe` relations, at most one for each.
    pub cycles: Vec<RelationCycle>,
    /// The engine's steps, if [`crate::Options::trace`] asked for them.
    pub trace: Vec<Step>,
    /// How much the engine did.
    pub work: Work,
    /// Whether the limit on items cut short the search for a rejection's reason, so that a higher limit may give a
    /// better reason.
    #[doc(hidden)]
    pub needs_more_items: bool,
    /// Where the first search spent its work, if [`crate::Options::profiling`] asked for that.
    #[doc(hidden)]
    pub profile: Option<Box<Profile>>,
}

/// The trees of an accepted picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Accepted {
    /// The exact number of trees, in decimal. It is 0 only for a grammar with no start symbol.
    pub tree_count: String,
    /// The best trees in rank order, at most [`crate::Options::max_trees`].
    pub trees: Vec<Tree>,
    /// The attributes of the best tree's root.
    pub attributes: Attributes,
    /// The best tree's cost.
    pub cost: f64,
    /// The numbers of the rules that any tree or any found group uses, if [`crate::Options::coverage`] asked for them.
    pub rules: Vec<usize>,
}

/// A clause of the grammar that did not hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FailedClause {
    /// Where the clause, or its failing `&&` operand, is written.
    pub span: Span,
    /// The place of each value that it read, and that value as text.
    pub values: Vec<(Span, String)>,
    /// Why it does not hold.
    #[doc(hidden)]
    pub why: Vec<WhyStep>,
}

/// Why a picture has no tree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rejection {
    /// The main reason, in one line. Like the notes, it may quote the picture's text.
    pub message: String,
    /// Further findings, a line each.
    pub notes: Vec<String>,
    /// The objects at fault.
    pub objects: Vec<ObjectId>,
    /// The objects of the largest part that did parse.
    pub parsed: Vec<ObjectId>,
    /// The edges at fault.
    pub edges: Vec<EdgeId>,
    /// The clause that failed, if that is the main reason.
    pub clause: Option<FailedClause>,
    /// Whether the message is in the words of the grammar's author, from an `else` or an `error`.
    pub is_worded: bool,
    /// The groups that a greedy grammar was left with, in the order of their earliest objects.
    pub groups: Vec<LeftGroup>,
    /// What lies behind a reason that is no clause: the condition of a terminal, or the nearest miss of a relation.
    #[doc(hidden)]
    pub why: Vec<WhyStep>,
    /// How many of the notes come before that. It explains the last of those, or else the message.
    #[doc(hidden)]
    pub notes_before_why: usize,
}

/// A group that no step of a greedy parse could take further.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftGroup {
    /// The name of its nonterminal.
    pub symbol: String,
    /// Its objects, in the order of the file.
    pub objects: Vec<ObjectId>,
}

/// Objects that a `fringe` relation should order, but joins in a cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RelationCycle {
    /// The relation's name.
    pub relation: String,
    /// Where its `fringe` declaration stands.
    pub declaration: Span,
    /// Each is related to the next, and the last to the first.
    pub objects: Vec<ObjectId>,
}

/// Counts for comparing engines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The distinct items, states or stack nodes that the engine made.
    pub items: usize,
    /// The operations that it applied, counting those that led to an item it already had.
    pub steps: usize,
}

impl FailedClause {
    pub(crate) fn of_blame(span: Span, values: Vec<BlamedValue>, why: Vec<WhyStep>) -> FailedClause {
        FailedClause { span, values: values.into_iter().map(|value| (value.span, value.description)).collect(), why }
    }
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// The engine cannot run this grammar, or an option does not suit the grammar or the picture.
    #[error("{0}")]
    NotApplicable(String),
    /// The budget ran out.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// An `emit` of the grammar, or of one of its layers, has given something that no picture can hold.
    #[error("{}", .0.message)]
    Emit(EmitFault),
}

/// Why a layer could not emit its picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EmitFault {
    /// Where the `emit` is written.
    pub span: Span,
    /// The cause, with the file and line of that `emit`.
    pub message: String,
}

impl Outcome {
    /// What the grammar's own `emit`s have left out, a line each.
    #[doc(hidden)]
    pub fn emit_notes(&self) -> &[String] {
        self.emission.as_deref().and_then(|result| result.as_ref().ok()).map_or(&[], |emission| &emission.notes)
    }
}

/// The picture that a grammar has emitted, which does not know its lineage yet.
#[derive(Clone, Debug, Default)]
pub(crate) struct Emission {
    pub picture: Picture,
    /// For each object and each edge, its source in the picture that was read, and its place in the file.
    pub object_sources: Vec<Selection>,
    pub edge_sources: Vec<Selection>,
    pub object_places: Vec<Option<Position>>,
    pub edge_places: Vec<Option<Position>>,
    pub notes: Vec<String>,
}

/// Why there is no answer, and where the work went until then.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Refusal {
    /// The cause.
    pub error: ParseError,
    /// Where the work went. There is a profile only if the search began, and one was asked for.
    pub profile: Option<Box<Profile>>,
}

impl<E: Into<ParseError>> From<E> for Refusal {
    fn from(error: E) -> Refusal {
        Refusal { error: error.into(), profile: None }
    }
}
