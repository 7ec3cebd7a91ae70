//! What the parse looked for and did not find.

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use vgram_analysis::ir::{Link, RelationKind};
use vgram_pictures::{EdgeId, ObjectId};

use super::Explainer;
use super::islands::Islands;
use super::wording::{counted, list};
use crate::clues::Want;
use crate::cover::Cover;
use crate::relations::Objects;

/// How many unfinished rules are followed inward from the largest.
const MAX_DEPTH: usize = 32;

/// The object that a want looks from, and the link that it looks along.
type Direction = (Option<ObjectId>, Option<Link>);

pub(super) struct Frontier {
    /// The objects of the largest unfinished parse.
    pub cover: Cover,
    /// The sentences go from the innermost expectation outward.
    pub sentences: Vec<String>,
    /// Where the innermost looked: what it found there or, if nothing, what it looked from.
    pub objects: Vec<ObjectId>,
}

impl Explainer<'_, '_> {
    pub(super) fn find_frontier(&mut self, islands: &Islands) -> Option<Frontier> {
        let mut wants: Vec<Want> = self.clues.wants.iter().copied().collect();
        if !self.written.precedence.levels.is_empty() {
            // A part that precedence keeps from taking the next operator is not at fault if a smaller part takes it.
            let taken: FxHashSet<Direction> =
                wants.iter().filter(|want| self.is_met_by_terminal(want)).map(|want| (want.from, want.link)).collect();
            wants.retain(|want| !taken.contains(&(want.from, want.link)));
        }
        wants.retain(|want| !self.is_inland(islands, want.cover) && !self.is_met_by_terminal(want));
        let members = self.find_members(&wants);
        wants.retain(|want| {
            let member = self.member_sought(want).and_then(|object| members[&(want.symbol, object)]);
            member.is_none_or(|member| !self.checker.eval.store.covers.are_disjoint(member, want.cover))
        });
        wants.sort_by_key(|want| Reverse(self.checker.eval.store.covers.len(want.cover)));
        let mut frontier = Frontier { cover: wants.first()?.cover, sentences: Vec::new(), objects: Vec::new() };
        let (mut current, mut behind) = (wants.first().copied(), Cover::EMPTY);
        for _ in 0..MAX_DEPTH {
            let Some(want) = current else { break };
            let found = self.found_for(&want);
            frontier.objects = if found.is_empty() { want.from.into_iter().collect() } else { found.to_vec() };
            let sentences = self.describe_wants(&wants, want.cover);
            frontier.sentences.splice(..0, sentences);
            if let Some(object) = self.member_sought(&want) {
                let (symbol, at) = (self.grammar.symbols[want.symbol].written(), self.scene().describe(object));
                if let Some(shared) = self.contested(&members, &want) {
                    frontier.sentences[0] = format!(
                        "the `{symbol}` at {at} needs {}, which another part holds already",
                        self.list_objects(&shared)
                    );
                    frontier.objects = shared;
                    break;
                } else if self.checker.eval.store.covers.contains(behind, object.index()) {
                    frontier.sentences[0] += ", but that goes round in a circle";
                }
            }
            // An unfinished rule that took what was found got further, and tells why that led nowhere.
            behind = self.checker.eval.store.covers.union(behind, want.cover);
            let covers = &self.checker.eval.store.covers;
            let ahead: Objects = found.into_iter().filter(|object| !covers.contains(behind, object.index())).collect();
            let is_inside = |inner: &&Want| ahead.iter().any(|object| covers.contains(inner.cover, object.index()));
            current = wants.iter().find(is_inside).copied();
        }
        frontier.sentences.truncate(4);
        Some(frontier)
    }

    pub(super) fn found_for(&mut self, want: &Want) -> Objects {
        want.link
            .zip(want.from)
            .map(|(link, from)| self.checker.related_unread(link, from, want.cover))
            .unwrap_or_default()
    }

    fn is_met_by_terminal(&mut self, want: &Want) -> bool {
        self.found_for(want).into_iter().any(|object| self.scene().fits(object, want.symbol))
    }

    /// A sentence for each direction in which the parse over `cover` looked, with all that anything wanted there.
    fn describe_wants(&mut self, wants: &[Want], cover: Cover) -> Vec<String> {
        let mut directions: IndexMap<Direction, (Want, IndexSet<String>)> = IndexMap::new();
        for want in wants {
            if want.cover == cover || want.from.is_some() && directions.contains_key(&(want.from, want.link)) {
                let (_, symbols) = directions.entry((want.from, want.link)).or_insert_with(|| (*want, IndexSet::new()));
                symbols.extend(self.grammar.shown_symbols(want.symbol).map(|symbol| format!("`{}`", symbol.written())));
            }
        }
        let mut sentences: Vec<(bool, String)> = Vec::new();
        for (want, symbols) in directions.into_values() {
            let (symbols, found) = (list(symbols.into_iter(), "or"), self.found_for(&want));
            let sentence = match (want.from, want.link) {
                (Some(from), Some(link))
                    if matches!(self.grammar.relations[link.relation].kind, RelationKind::Same) =>
                {
                    format!(
                        "expected {symbols} at {}, since `{}` leads there",
                        self.scene().describe(from),
                        self.grammar.link_name(link)
                    )
                }
                (Some(from), Some(link)) => {
                    let direction = self.describe_direction(link, &self.scene().describe(from));
                    let found = if found.is_empty() {
                        self.describe_absence(from, link, cover)
                    } else {
                        self.list_objects(&found)
                    };
                    format!("expected {symbols} {direction}, but found {found}")
                }
                (None, Some(link)) => {
                    let objects = self.checker.eval.store.objects_in(cover);
                    let group = if objects.len() <= 3 {
                        self.list_objects(&objects)
                    } else {
                        format!("a group of {}", counted(objects.len(), "object"))
                    };
                    format!("expected {symbols} {}", self.describe_direction(link, &group))
                }
                (_, None) => {
                    let chosen = self.first.map(|first| self.scene().describe(first));
                    let instead = chosen.map(|first| format!(", but {first} was chosen to be first"));
                    format!("expected the picture to begin with {symbols}{}", instead.unwrap_or_default())
                }
            };
            sentences.push((found.is_empty(), sentence));
        }
        // The wrong object in a place says more than an empty place.
        sentences.sort_by_key(|(is_empty, _)| *is_empty);
        sentences.into_iter().map(|(_, sentence)| sentence).collect()
    }

    /// Says `nothing`, and names any edge that the user can see there but whose label does not fit.
    fn describe_absence(&self, from: ObjectId, link: Link, cover: Cover) -> String {
        let (relation, picture) = (&self.grammar.relations[link.relation], &self.scene().picture);
        if !matches!(relation.kind, RelationKind::Edge(_)) {
            return "nothing".to_owned();
        }
        let is_passed_over = |id: &&EdgeId| {
            let edge = &picture.edges()[id.index()];
            let (near, far) = if link.inverted { (edge.to, edge.from) } else { (edge.from, edge.to) };
            let leads_on = |near: ObjectId, far: ObjectId| {
                near == from && !self.checker.eval.store.covers.contains(cover, far.index())
            };
            (leads_on(near, far) || edge.undirected && leads_on(far, near)) && !self.scene().takes(link.relation, **id)
        };
        match self.scene().edges.iter().find(is_passed_over) {
            Some(&edge) => format!("nothing; `{}` does not take {}", relation.name, self.scene().describe_edge(edge)),
            None => "nothing".to_owned(),
        }
    }
}
