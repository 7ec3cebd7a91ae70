//! Spreads the blame for a rejection over objects and edges, so that changes to those are tried first.
//!
//! Each error, or else the rejection itself, is one accusation. The more accusations there are, and the more an accusation
//! names, the less blame it puts on each thing that it names.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_pictures::{Edge, EdgeId, ObjectId, Picture};

use crate::{Finding, Rejection};

/// In a larger picture, only so many objects are changed: the suspects, and those nearest to them.
pub(super) const MAX_OBJECTS: usize = 80;
/// No more than this many of those are suspects, to leave room for their neighbours.
pub(super) const MAX_SUSPECTS: usize = MAX_OBJECTS / 2;
/// The number of words that are blamed on each side of the place where a text stops parsing.
const BORDER_WIDTH: usize = 6;

/// An error names the place of its fault.
const TRUST_IN_AN_ERROR: f64 = 1.0;
/// A rejection names only where the parse gave up, which may be far from the fault.
const TRUST_IN_A_REJECTION: f64 = 0.4;
// An edge that is named gets a share of the blame that a named object would, and so does each of its ends.
const SHARE_OF_AN_EDGE: f64 = 0.5;
const SHARE_OF_AN_EDGE_END: f64 = 0.3;

/// How much of the blame lies on each object and edge.
#[derive(Default)]
pub(super) struct Suspects {
    objects: FxHashMap<ObjectId, f64>,
    edges: FxHashMap<EdgeId, f64>,
    /// Whether a new or redrawn edge is tried only if it touches a suspect.
    pub are_exclusive: bool,
}

/// The objects and edges that one error or rejection names.
struct Accusation<'a> {
    objects: &'a [ObjectId],
    edges: &'a [EdgeId],
    trust: f64,
}

impl Suspects {
    /// The suspects in the picture that the user drew. The rejection counts only if there are no errors.
    pub fn of_original(picture: &Picture, errors: &[Finding], rejection: &Rejection) -> Suspects {
        if errors.is_empty() {
            Suspects::from_rejection(picture, rejection)
        } else {
            Suspects::from_errors(picture, errors)
        }
    }

    /// The suspects in a picture that the search has changed. A later iteration has few trials, so it keeps to them.
    pub fn of_changed(picture: &Picture, errors: &[Finding]) -> Suspects {
        Suspects { are_exclusive: !errors.is_empty(), ..Suspects::from_errors(picture, errors) }
    }

    /// The suspects in a picture that has no errors, and no tree.
    pub fn from_rejection(picture: &Picture, rejection: &Rejection) -> Suspects {
        // A rejection may blame all that is left over, which in a long text is too much to try. The fault is then near
        // the border of the part that parses.
        let is_long_text = picture.edges().is_empty() && picture.object_count() > MAX_OBJECTS;
        let border: Vec<ObjectId> =
            if is_long_text && rejection.objects.len() > MAX_SUSPECTS { border_of(rejection) } else { Vec::new() };
        let objects: &[ObjectId] = if border.is_empty() { &rejection.objects } else { &border };
        let accusation = Accusation { objects, edges: &rejection.edges, trust: TRUST_IN_A_REJECTION };
        Suspects::from_accusations(picture, &[accusation])
    }

    fn from_errors(picture: &Picture, errors: &[Finding]) -> Suspects {
        let accusations: Vec<Accusation> = errors
            .iter()
            .map(|error| Accusation { objects: &error.objects, edges: &error.edges, trust: TRUST_IN_AN_ERROR })
            .collect();
        Suspects::from_accusations(picture, &accusations)
    }

    fn from_accusations(picture: &Picture, accusations: &[Accusation]) -> Suspects {
        let mut suspects = Suspects::default();
        let share_of_each: f64 = 1.0 / (accusations.len() as f64).sqrt();
        for accusation in accusations {
            let named_count: usize = accusation.objects.len() + accusation.edges.len();
            let blame: f64 = share_of_each / (named_count as f64).sqrt() * accusation.trust;
            for &object in accusation.objects {
                *suspects.objects.entry(object).or_default() += blame;
            }
            for &id in accusation.edges {
                *suspects.edges.entry(id).or_default() += blame * SHARE_OF_AN_EDGE;
                let edge: Edge = picture.edges()[id.index()];
                for end in [edge.from, edge.to] {
                    *suspects.objects.entry(end).or_default() += blame * SHARE_OF_AN_EDGE_END;
                }
            }
        }
        suspects
    }

    /// The number of objects that bear any blame.
    pub fn object_count(&self) -> usize {
        self.objects.len()
    }

    pub fn blame_on_object(&self, object: ObjectId) -> f64 {
        self.objects.get(&object).copied().unwrap_or(0.0)
    }

    pub fn blame_on_edge(&self, edge: EdgeId) -> f64 {
        self.edges.get(&edge).copied().unwrap_or(0.0)
    }

    /// The blame on all that a change touches. An object that is listed twice, as the ends of a loop are, counts once.
    pub fn blame_on(&self, objects: &[ObjectId], edge: Option<EdgeId>) -> f64 {
        let mut blame: f64 = 0.0;
        for (index, object) in objects.iter().enumerate() {
            if !objects[..index].contains(object) {
                blame += self.blame_on_object(*object);
            }
        }
        if let Some(edge) = edge {
            blame += self.blame_on_edge(edge);
        }
        blame
    }
}

/// The objects around each place in the file's order where what parses meets what is blamed.
fn border_of(rejection: &Rejection) -> Vec<ObjectId> {
    let parsed: FxHashSet<ObjectId> = rejection.parsed.iter().copied().collect();
    let mut in_file_order: Vec<ObjectId> = [&rejection.parsed[..], &rejection.objects[..]].concat();
    in_file_order.sort_unstable();
    in_file_order.dedup();

    let mut border: Vec<ObjectId> = Vec::new();
    for index in 1..in_file_order.len() {
        if parsed.contains(&in_file_order[index - 1]) != parsed.contains(&in_file_order[index]) {
            let start: usize = index.saturating_sub(BORDER_WIDTH);
            let end: usize = in_file_order.len().min(index + BORDER_WIDTH);
            border.extend(&in_file_order[start..end]);
        }
    }
    border.sort_unstable();
    border.dedup();
    border
}
