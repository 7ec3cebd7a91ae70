//! A grammar's errors and warnings on a picture, as text and as JSON.

use vgram_parsers::Finding;
use vgram_pictures::{Picture, Position};

use crate::picture::named_edge;
use crate::schema::picture::PictureFinding;

/// Gives the first place that a finding has in the picture's file. An edge is a narrower place than an object.
pub fn position(picture: &Picture, finding: &Finding) -> Option<Position> {
    let of_edges = finding.edges.iter().filter_map(|&edge| picture.edge_details(edge).position());
    of_edges.chain(finding.objects.iter().filter_map(|&object| picture.object(object).position())).next()
}

/// Spells a finding as `warning[code] at 3:5: message`. It is not yet escaped.
pub fn to_text(picture: &Picture, finding: &Finding) -> String {
    let place = position(picture, finding).map(|at| format!(" at {}:{}", at.line, at.column)).unwrap_or_default();
    format!("{}[{}]{place}: {}", finding.severity.name(), finding.code, finding.message)
}

pub fn to_json<'a>(picture: &'a Picture, finding: &'a Finding) -> PictureFinding<'a> {
    let position = position(picture, finding);
    PictureFinding {
        code: &finding.code,
        severity: finding.severity.name(),
        message: &finding.message,
        objects: finding.objects.iter().map(|&object| picture.object(object).id()).collect(),
        edges: finding.edges.iter().map(|edge| named_edge(picture, &picture.edges()[edge.index()])).collect(),
        line: position.map(|at| at.line),
        column: position.map(|at| at.column),
    }
}
