//! Moves the blame from a picture that layers have emitted to the one that the user drew.

use vgram_pictures::Picture;
use vgram_pictures::lineage::Selection;

use crate::{Finding, Rejection};

/// `parsed` is the picture whose parse gave the finding.
pub(super) fn trace_finding(finding: &mut Finding, parsed: &Picture) {
    let (picture, objects, edges) = finding.places(parsed);
    let drawn: Selection = picture.trace_back(Selection { objects: objects.to_vec(), edges: edges.to_vec() });
    finding.objects = drawn.objects;
    finding.edges = drawn.edges;
    finding.earlier_places = None;
}

pub(super) fn trace_rejection(rejection: &mut Rejection, parsed: &Picture) {
    let blamed =
        Selection { objects: std::mem::take(&mut rejection.objects), edges: std::mem::take(&mut rejection.edges) };
    let drawn: Selection = parsed.trace_back(blamed);
    rejection.objects = drawn.objects;
    rejection.edges = drawn.edges;
    let sound = Selection { objects: std::mem::take(&mut rejection.parsed), edges: Vec::new() };
    rejection.parsed = parsed.trace_back(sound).objects;
}
