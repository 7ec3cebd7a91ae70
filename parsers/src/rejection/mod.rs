//! Says why a picture has no tree, from the forest and the clues that the engine left.

mod clause;

mod expected;
mod islands;
mod members;
mod mismatch;
mod progress;
pub(crate) mod wording;

use vgram_analysis::Grammar;
use vgram_analysis::core::CoreGrammar;
use vgram_pictures::ObjectId;

use crate::clues::Clues;
use crate::forest::Forest;
use crate::outcome::Rejection;
use crate::rules::Checker;
use crate::scene::Scene;

/// Works on what a failed search left behind. Each file here adds one kind of finding.
pub(crate) struct Explainer<'s, 'a> {
    /// The grammar in whose terms rules are named.
    written: &'s Grammar,
    grammar: &'a CoreGrammar,
    checker: &'s mut Checker<'a>,
    forest: &'s Forest,
    clues: &'s Clues,
    /// The object that the user has chosen to be the first leaf.
    first: Option<ObjectId>,
}

impl Rejection {
    pub(crate) fn new(message: String) -> Rejection {
        Rejection {
            message,
            notes: Vec::new(),
            objects: Vec::new(),
            parsed: Vec::new(),
            edges: Vec::new(),
            clause: None,
            is_worded: false,
        }
    }
}

impl<'s, 'a> Explainer<'s, 'a> {
    pub fn new(
        written: &'s Grammar,
        checker: &'s mut Checker<'a>,
        forest: &'s Forest,
        clues: &'s Clues,
        first: Option<ObjectId>,
    ) -> Explainer<'s, 'a> {
        Explainer { written, grammar: checker.grammar, checker, forest, clues, first }
    }

    /// Names a fault that dooms every parse if there is one, and otherwise tells how far the best attempt got.
    pub fn explain(mut self) -> Rejection {
        let islands = self.find_islands();
        let parsed = islands
            .nodes
            .first()
            .map(|&node| self.checker.eval.store.objects_in(self.forest.cover(node)))
            .unwrap_or_default();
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

    fn scene(&self) -> &Scene<'a> {
        &self.checker.eval.store.scene
    }
}
