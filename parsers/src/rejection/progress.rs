//! How far the best attempt got, what it looked for next, and what it left over.
//!
//! There are up to three accounts of that: the rule that a clause blocked, what was expected at the frontier, and a summary
//! of the largest part that parses. The one that concerns the most objects becomes the message, and the others its notes.

use std::cmp::Reverse;

use vgram_analysis::core::{FreeRule, Reason};
use vgram_pictures::{EdgeId, ObjectId};
use vgram_queries::cover::Cover;

use super::Explainer;
use super::expected::Frontier;
use super::islands::{Islands, SuspectRule};
use super::wording::{counted, list};
use crate::clues::{Blocked, Fault};
use crate::forest::NodeId;
use crate::outcome::Rejection;

/// One account of why the picture is rejected.
struct Explanation {
    rejection: Rejection,
    weight: Weight,
}

/// The claim of an explanation to be the message. The greater comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// It concerns this many objects.
    Objects(usize),
    /// It is known to be the cause, whatever its size.
    Cause,
}

/// The largest part of the picture that parses.
struct LargestPart {
    /// There is none if no rule applied at all.
    node: Option<NodeId>,
    cover: Cover,
    size: usize,
}

impl Explainer<'_, '_> {
    /// Explains any rejection, however the picture fails.
    pub(super) fn explain_progress(&mut self, islands: &Islands) -> Rejection {
        let largest: LargestPart = self.largest_part(islands);
        let summary: Rejection = self.summarise(&largest);
        let mut frontier: Option<Frontier> = self.find_frontier(islands);
        let mut suspect: Option<SuspectRule> = self.most_promising_rule(islands);

        // If only an edge stood between the picture and its tree, how far other attempts got is beside the point.
        if let Some(edge) = suspect.as_ref().and_then(|suspect| self.edge_that_blocks_the_root(suspect)) {
            return self.blame_unused_edges(vec![edge]);
        }
        // An expander that failed says no more than that something was expected there.
        if let Some(frontier) = &mut frontier
            && let Some(failed) = suspect.take_if(|rule| matches!(rule.blocked.fault, Fault::Expander(_)))
        {
            // Between groups there is no object to look from, so there the expander that failed is the nearest miss.
            let held: Cover = self.checker.cover_around(self.forest, &failed.blocked.children);
            if frontier.why.is_empty() && frontier.objects.is_empty() && self.covers().is_subset(frontier.cover, held) {
                frontier.why = self.steps_of_blocked(&failed.blocked);
            }
        }

        // If every object is in its place and only precedence objects, nothing else was expected.
        let is_forbidden = suspect.as_ref().is_some_and(|suspect| self.is_whole_but_for_precedence(suspect));
        let expectation: Option<Explanation> = match frontier {
            Some(frontier) if !is_forbidden => Some(self.explain_frontier(frontier)),
            _ => None,
        };

        let is_complete = self.is_complete_picture(&largest);
        let mut explanations: Vec<Explanation> = Vec::new();
        if let Some(suspect) = suspect {
            let is_authors_reason = self.is_worded_at_border(&suspect.blocked, largest.cover);
            // Beside a complete picture the fault is the extra objects, and not some smaller rule that failed on them.
            if is_authors_reason || !is_complete || suspect.size > largest.size {
                let rejection: Rejection = self.explain_blocked(suspect.blocked);
                // A rule that was blocked where the search ended is why it ended there.
                let is_at_frontier =
                    expectation.as_ref().is_some_and(|expected| blame_a_common_object(&expected.rejection, &rejection));
                let weight: Weight =
                    if is_authors_reason || is_at_frontier { Weight::Cause } else { Weight::Objects(suspect.size) };
                explanations.push(Explanation { rejection, weight });
            }
        }
        if let Some(expectation) = expectation {
            explanations.push(expectation);
        }
        explanations.sort_by_key(|explanation| Reverse(explanation.weight));

        // The summary says the least, so it comes last unless the largest part is a complete picture.
        let summary = Explanation { rejection: summary, weight: Weight::Objects(largest.size) };
        let summary_index: usize = if is_complete {
            explanations.partition_point(|explanation| explanation.weight > summary.weight)
        } else {
            explanations.len()
        };
        explanations.insert(summary_index, summary);
        merge(explanations)
    }

    fn largest_part(&self, islands: &Islands) -> LargestPart {
        let node: Option<NodeId> = islands.largest();
        let cover: Cover = node.map_or(Cover::EMPTY, |node| self.forest.cover(node));
        LargestPart { node, cover, size: self.covers().len(cover) }
    }

    /// Names the largest part, and blames what it leaves over.
    fn summarise(&self, largest: &LargestPart) -> Rejection {
        if let Some(free) = self.grammar.free_rules().next() {
            return self.explain_free_sets(free);
        }
        let is_left_over = |object: &ObjectId| !self.covers().contains(largest.cover, object.index());
        let left_over: Vec<ObjectId> = self.scene().objects.iter().copied().filter(is_left_over).collect();
        let Some(node) = largest.node else {
            let message: String = "no rule applies anywhere that the search reached".to_owned();
            return Rejection { objects: left_over, ..Rejection::new(message) };
        };
        let mut summary = Rejection::new(format!(
            "the largest part that parses is `{}`, over {} of {}",
            self.grammar.symbols[self.forest.symbol(node)].name,
            largest.size,
            counted(self.scene().objects.len(), "object")
        ));
        if !left_over.is_empty() {
            summary.message += &format!("; left over: {}", self.list_objects(&left_over));
            summary.objects = left_over;
            summary.edges = self.unused_edges(node);
        }
        if !summary.edges.is_empty() {
            summary.notes.push(format!("edges left over: {}", self.list_edges(&summary.edges)));
        }
        summary
    }

    /// Names the objects that no member of a free set can hold. The other parts of such a picture are not at fault.
    fn explain_free_sets(&self, free: &FreeRule) -> Rejection {
        let symbols = free.symbols(self.grammar).flat_map(|symbol| self.grammar.shown_symbols(symbol));
        let names: Vec<String> = symbols.map(|symbol| format!("`{}`", symbol.written())).collect();
        let members: String = list(names.into_iter(), "or");
        let objects: Vec<ObjectId> = self.clues.unheld.clone();
        let message: String = if objects.is_empty() {
            format!(
                "each object can belong to some {members}, but no choice of those holds each once and meets the rule"
            )
        } else {
            format!("no {members} holds {}", self.list_objects(&objects))
        };
        Rejection { objects, ..Rejection::new(message) }
    }

    /// Makes the innermost expectation the message, and the others notes.
    fn explain_frontier(&self, frontier: Frontier) -> Explanation {
        let mut notes: Vec<String> = frontier.sentences;
        let message: String = notes.remove(0);
        Explanation {
            rejection: Rejection { objects: frontier.objects, notes, why: frontier.why, ..Rejection::new(message) },
            weight: Weight::Objects(self.covers().len(frontier.cover)),
        }
    }

    /// The unused edge that alone kept a rule of the start symbol from applying to the whole picture, if one did.
    fn edge_that_blocks_the_root(&self, suspect: &SuspectRule) -> Option<EdgeId> {
        let is_root = self.grammar.rules[suspect.blocked.rule].symbol == self.grammar.start
            && suspect.size == self.scene().objects.len();
        match suspect.blocked.fault {
            Fault::UnusedEdge(edge) if is_root => Some(edge),
            _ => None,
        }
    }

    fn is_whole_but_for_precedence(&self, suspect: &SuspectRule) -> bool {
        suspect.size == self.scene().objects.len()
            && matches!(self.reason_of(&suspect.blocked), Some(Reason::Precedence))
    }

    /// Whether the largest part would be accepted by itself, and no partial parse of it saw an object to go on with.
    fn is_complete_picture(&mut self, largest: &LargestPart) -> bool {
        if largest.node.is_none_or(|node| self.forest.symbol(node) != self.grammar.start) {
            return false;
        }
        let mut wants = self.clues.wants.iter().filter(|want| want.cover == largest.cover);
        wants.all(|want| self.objects_found_by(want).is_empty())
    }

    /// Whether a check with a message of its own kept the largest part from growing.
    fn is_worded_at_border(&mut self, blocked: &Blocked, largest: Cover) -> bool {
        let cover: Cover = self.checker.cover_around(self.forest, &blocked.children);
        matches!(self.reason_of(blocked), Some(Reason::Worded(_))) && !self.covers().are_disjoint(cover, largest)
    }

    /// The reason that goes with the check that blocked a rule, if a check did and it has one.
    fn reason_of(&self, blocked: &Blocked) -> Option<&Reason> {
        match blocked.fault {
            Fault::Test(index) => self.checker.plan.rules[blocked.rule].tests[index].reason,
            _ => None,
        }
    }
}

fn blame_a_common_object(one: &Rejection, other: &Rejection) -> bool {
    one.objects.iter().any(|object| other.objects.contains(object))
}

/// Makes the first explanation the rejection, and the others its notes. It blames the first objects and edges that any does.
fn merge(explanations: Vec<Explanation>) -> Rejection {
    let mut rejections = explanations.into_iter().map(|explanation| explanation.rejection);
    let mut merged: Rejection = rejections.next().expect("the summary is always there");
    for lesser in rejections {
        merged.notes.push(lesser.message);
        if merged.clause.is_none() && merged.why.is_empty() {
            merged.why = lesser.why;
            merged.notes_before_why = merged.notes.len();
        }
        // The rules that were unfinished around a blocked one only repeat the fault.
        let only_repeats = merged.clause.is_some() && lesser.edges.is_empty();
        if !only_repeats {
            merged.notes.extend(lesser.notes);
        }
        if merged.objects.is_empty() {
            merged.objects = lesser.objects;
        }
        if merged.edges.is_empty() {
            merged.edges = lesser.edges;
        }
    }
    merged
}
