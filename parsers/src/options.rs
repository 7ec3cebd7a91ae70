//! The options of one parse. They are plain fields, so that a caller sets only those that matter.

use vgram_analysis::{Budget, Engine};
use vgram_pictures::ObjectId;
use vgram_queries::values::JsonSpelling;

use crate::profile::Profiling;

/// How to parse a picture. Begin with the default, and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The engine; by default the fastest that applies.
    pub engine: Option<Engine>,
    /// Where `earley`, `rendezvous` and `chart` begin. It never changes the result.
    pub from: Option<ObjectId>,
    /// For a chain grammar, keeps only the trees whose first leaf is this object.
    pub first: Option<ObjectId>,
    /// How many trees to return; 1 by default.
    pub max_trees: usize,
    /// Whether to give the attributes of the last tree returned, and not of the best.
    #[doc(hidden)]
    pub describes_last_tree: bool,
    /// The node of that tree whose attributes to give in place of the root's, by its index in pre-order.
    #[doc(hidden)]
    pub described_node: usize,
    /// Which attributes of the root to evaluate; all by default.
    #[doc(hidden)]
    pub attributes: WantedAttributes,
    /// With a spelling, lists and records come as the text of their JSON, which takes far less memory.
    #[doc(hidden)]
    pub json_spelling: Option<JsonSpelling>,
    /// Whether to record the engine's steps.
    pub trace: bool,
    /// Whether to list the rules that the trees use.
    pub coverage: bool,
    /// The index of a sample of the grammar, whose checks are then tested on the best tree.
    #[doc(hidden)]
    pub sample: Option<usize>,
    /// When to make a profile, which tells where the work went.
    #[doc(hidden)]
    pub profiling: Profiling,
    /// Limits on time and memory, and the means to cancel.
    pub budget: Budget,
}

/// The attributes of the root that a caller will read. What none of them needs is not computed.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WantedAttributes<Name = String> {
    All,
    None,
    /// If the root has no such attribute, a `let` of that name is given in its place. If there is none either, all the
    /// attributes are, so that the caller can say which it has.
    OneIfSet(Name),
}

impl Options {
    /// Asks for the verdict and the findings, but for no tree and no attribute.
    pub(crate) fn without_trees(budget: Budget) -> Options {
        Options { budget, max_trees: 0, attributes: WantedAttributes::None, ..Options::default() }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            engine: None,
            from: None,
            first: None,
            max_trees: 1,
            describes_last_tree: false,
            described_node: 0,
            attributes: WantedAttributes::All,
            json_spelling: None,
            trace: false,
            coverage: false,
            sample: None,
            profiling: Profiling::Never,
            budget: Budget::default(),
        }
    }
}
