//! Says why a picture has no tree, from the forest and the clues that the engine left.
//!
//! Some faults doom every parse, whatever else the picture holds: `mismatch` and `shortfall` look for those first.
//! Otherwise `progress` tells how far the best attempt got. It sets aside the `islands` that did parse, and weighs what was
//! `expected` next against the `clause` that blocked a rule. A greedy parse makes only one attempt, and
//! `leftovers` shows where that ended. `near_misses` says why what was expected is not there.

mod clause;
mod expected;
mod islands;
mod leftovers;
mod members;
mod mismatch;
mod near_misses;
mod progress;
mod shortfall;
mod wants;
pub(crate) mod wording;

use vgram_analysis::Grammar;
use vgram_analysis::core::CoreGrammar;
use vgram_pictures::ObjectId;
use vgram_queries::cover::{Cover, Covers};
use vgram_queries::scene::Scene;

use self::islands::Islands;
use crate::clues::Clues;
use crate::decorated_trees::{Below, TreesInScope};
use crate::forest::Forest;
use crate::outcome::Rejection;
use crate::rules::Checker;

/// Works on what a failed search left behind. Each file of this module adds the methods for one kind of reason.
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
    /// A rejection that has only a message, and blames nothing.
    pub(crate) fn new(message: String) -> Rejection {
        Rejection {
            message,
            notes: Vec::new(),
            objects: Vec::new(),
            parsed: Vec::new(),
            edges: Vec::new(),
            clause: None,
            is_worded: false,
            groups: Vec::new(),
            why: Vec::new(),
            notes_before_why: 0,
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
        if !self.clues.left_in_hand.is_empty() {
            return self.explain_leftovers();
        }
        let islands: Islands = self.find_islands();
        let parsed: Vec<ObjectId> = match islands.largest() {
            Some(node) => self.objects_in(self.forest.cover(node)),
            None => Vec::new(),
        };
        let rejection: Rejection = self.explain_doom().unwrap_or_else(|| self.explain_progress(&islands));
        Rejection { parsed, ..rejection }
    }

    fn explain_doom(&mut self) -> Option<Rejection> {
        self.explain_emptiness()
            .or_else(|| self.explain_unmatched_objects())
            .or_else(|| self.explain_unmatched_edges())
            .or_else(|| self.explain_missing_boxes())
            .or_else(|| self.explain_unfit_object())
            .or_else(|| self.explain_broken_row())
            .or_else(|| self.explain_shortfall())
    }

    /// Gives the trees into which an explanation of the rule in scope may follow attributes.
    fn trees<'t>(&'t mut self, below: Below<'t>) -> TreesInScope<'t, 'a> {
        TreesInScope::new(self.written, self.checker, self.forest, below)
    }

    fn scene(&self) -> &Scene<'a> {
        &self.checker.eval.store.scene
    }

    fn covers(&self) -> &Covers {
        &self.checker.eval.store.covers
    }

    /// Uniting two covers may add one to their table.
    fn covers_mut(&mut self) -> &mut Covers {
        &mut self.checker.eval.store.covers
    }

    fn objects_in(&self, cover: Cover) -> Vec<ObjectId> {
        self.checker.eval.store.objects_in(cover)
    }
}
