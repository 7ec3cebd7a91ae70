//! Finds the frontier: the place at which the parse looked for something and did not find it.
//!
//! It begins with the largest unfinished parse. If that looked at an object that another unfinished parse had begun on,
//! the fault lies further in, so it follows such parses inward, as one would read a stack trace.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use vgram_pictures::ObjectId;
use vgram_queries::Objects;
use vgram_queries::cover::Cover;
use vgram_queries::trace::why::WhyStep;

use super::Explainer;
use super::islands::Islands;
use super::members::{ParsedMembers, SoughtMember};
use super::wants::Lookout;
use crate::clues::Want;

/// How many unfinished rules are followed inward from the largest.
const MAX_DEPTH: usize = 32;
/// Only the innermost expectations are told.
const MAX_SENTENCES: usize = 4;

/// What the unfinished parses expected.
pub(super) struct Frontier {
    /// The objects of the largest unfinished parse.
    pub cover: Cover,
    /// There is at least one sentence. They go from the innermost expectation outward.
    pub sentences: Vec<String>,
    /// Where the innermost looked: what it found there or, if nothing, what it looked from.
    pub objects: Vec<ObjectId>,
    /// Why the innermost did not find what it expected.
    pub why: Vec<WhyStep>,
}

impl Explainer<'_, '_> {
    /// Gives nothing if every want was met, or lies inside an island.
    pub(super) fn find_frontier(&mut self, islands: &Islands) -> Option<Frontier> {
        let mut wants: Vec<Want> = self.wants_unmet_by_terminals(islands);
        let members: ParsedMembers = self.find_parsed_members(&wants);
        wants.retain(|want| !self.is_met_by_member(want, &members));
        wants.sort_by_key(|want| Reverse(self.covers().len(want.cover)));

        let mut want: &Want = wants.first()?;
        let mut frontier = Frontier { cover: want.cover, sentences: Vec::new(), objects: Vec::new(), why: Vec::new() };
        // These are the objects of the parses that have been followed.
        let mut behind = Cover::EMPTY;
        for _ in 0..MAX_DEPTH {
            let found: Objects = self.objects_found_by(want);
            frontier.objects = if found.is_empty() { want.from.into_iter().collect() } else { found.to_vec() };
            let sentences: Vec<String> = self.describe_wants(&wants, want.cover);
            frontier.sentences.splice(..0, sentences);
            if let Some(member) = self.sought_member(want) {
                if let Some(&member_cover) = members.get(&member) {
                    frontier.objects = self.contested_objects(member_cover, want.cover);
                    frontier.sentences[0] = self.describe_contest(member, &frontier.objects);
                    break;
                }
                if self.covers().contains(behind, member.object.index()) {
                    frontier.sentences[0] += ", but that goes round in a circle";
                }
            }
            behind = self.covers_mut().union(behind, want.cover);
            let Some(inner) = self.inner_want(&wants, &found, behind) else { break };
            want = inner;
        }
        frontier.sentences.truncate(MAX_SENTENCES);
        frontier.why = self.explain_wants(&wants, want.cover);
        Some(frontier)
    }

    /// The wants outside the islands that no terminal met.
    fn wants_unmet_by_terminals(&mut self, islands: &Islands) -> Vec<Want> {
        let mut wants: Vec<Want> = self.clues.wants.iter().copied().collect();
        if !self.written.precedence.levels.is_empty() {
            // A part that precedence keeps from taking the next operator is not at fault if a smaller part takes it.
            let met: FxHashSet<Lookout> =
                wants.iter().filter(|want| self.is_met_by_terminal(want)).map(Lookout::of).collect();
            wants.retain(|want| !met.contains(&Lookout::of(want)));
        }
        wants.retain(|want| !self.is_inside_an_island(islands, want.cover) && !self.is_met_by_terminal(want));
        wants
    }

    fn is_met_by_terminal(&mut self, want: &Want) -> bool {
        self.objects_found_by(want).into_iter().any(|object| self.scene().fits(object, want.symbol))
    }

    /// The first want of an unfinished parse that took one of the `found` objects. That parse got further, and so tells
    /// why the object led nowhere. Objects `behind` are left out, or the walk could follow a cycle.
    fn inner_want<'w>(&self, wants: &'w [Want], found: &[ObjectId], behind: Cover) -> Option<&'w Want> {
        let ahead: Objects =
            found.iter().copied().filter(|object| !self.covers().contains(behind, object.index())).collect();
        wants.iter().find(|want| ahead.iter().any(|object| self.covers().contains(want.cover, object.index())))
    }

    fn describe_contest(&self, member: SoughtMember, contested: &[ObjectId]) -> String {
        format!(
            "the `{}` at {} needs {}, which another part holds already",
            self.grammar.symbols[member.symbol].written(),
            self.scene().describe(member.object),
            self.list_objects(contested)
        )
    }
}
