//! Says why a picture has no tree, from the forest and the clues that the engine left.

mod clause;
mod clues;
mod mismatch;
mod progress;
mod wording;

use vgram_pictures::ObjectId;

pub(crate) use self::clues::{Clues, Want};
use crate::Rejection;
use crate::session::Session;

impl Rejection {
    fn new(message: String) -> Rejection {
        Rejection {
            message,
            notes: Vec::new(),
            objects: Vec::new(),
            parsed: Vec::new(),
            edges: Vec::new(),
            clause: None,
        }
    }
}

impl Session<'_> {
    /// A fault that dooms every parse comes first; otherwise, how far the best attempt got.
    pub(crate) fn explain_rejection(&mut self) -> Rejection {
        let largest = self.forest.nodes().max_by_key(|&node| self.eval.covers.len(self.forest.cover(node)));
        let parsed = largest.map(|node| self.eval.covers.members(self.forest.cover(node))).unwrap_or_default();
        let rejection = (self.explain_emptiness())
            .or_else(|| self.explain_unmatched_objects())
            .or_else(|| self.explain_missing_boxes())
            .or_else(|| self.explain_broken_row())
            .or_else(|| self.explain_shortfall())
            .unwrap_or_else(|| self.explain_progress(largest));
        Rejection { parsed: parsed.into_iter().map(ObjectId::new).collect(), ..rejection }
    }
}
