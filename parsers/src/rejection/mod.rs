//! Says why a picture has no tree, from the forest and the clues that the engine left.

mod clause;
mod clues;
mod expected;
mod islands;
mod mismatch;
mod progress;
mod wording;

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
        let islands = self.find_islands();
        let parsed = islands.nodes.first().map(|&node| self.objects_in(self.forest.cover(node))).unwrap_or_default();
        let rejection = (self.explain_emptiness())
            .or_else(|| self.explain_unmatched_objects())
            .or_else(|| self.explain_unmatched_edges())
            .or_else(|| self.explain_missing_boxes())
            .or_else(|| self.explain_unfit_object())
            .or_else(|| self.explain_broken_row())
            .or_else(|| self.explain_shortfall())
            .unwrap_or_else(|| self.explain_progress(&islands));
        Rejection { parsed, ..rejection }
    }
}
