//! A grammar's errors and warnings on a picture, and its repairs, as text and as JSON.

use vgram_parsers::Finding;
use vgram_parsers::repair::{Edit, Repair};
use vgram_pictures::{ObjectId, Picture, Position, Rect};

use crate::schema::lint;
use crate::schema::picture::{Bounds, FoundEdge, PictureFinding};

/// Gives the first place that a finding has in the picture's file. An edge is a narrower place than an object.
pub fn position(picture: &Picture, finding: &Finding) -> Option<Position> {
    let (picture, objects, edges) = finding.places(picture);
    let of_edges = edges.iter().filter_map(|&edge| picture.edge_details(edge).position());
    of_edges.chain(objects.iter().filter_map(|&object| picture.object(object).position())).next()
}

/// Spells a finding as `warning[code] at 3:5: message`. It is not yet escaped.
pub fn to_text(picture: &Picture, finding: &Finding) -> String {
    spell(&to_json(picture, finding))
}

pub fn spell(finding: &PictureFinding) -> String {
    let place =
        finding.line.zip(finding.column).map(|(line, column)| format!(" at {line}:{column}")).unwrap_or_default();
    format!("{}[{}]{place}: {}", finding.severity, finding.code, finding.message)
}

pub fn to_json(picture: &Picture, finding: &Finding) -> PictureFinding {
    let position: Option<Position> = position(picture, finding);
    let (picture, objects, edges) = finding.places(picture);
    let id = |object: ObjectId| picture.object(object).id().into_owned();
    let edges = edges.iter().map(|edge| picture.edges()[edge.index()]);
    PictureFinding {
        code: finding.code.clone(),
        severity: finding.severity.name(),
        message: finding.message.clone(),
        objects: objects.iter().copied().map(id).collect(),
        edges: edges
            .map(|it| FoundEdge { from: id(it.from), to: id(it.to), label: picture.label(it.label).to_owned() })
            .collect(),
        line: position.map(|at| at.line),
        column: position.map(|at| at.column),
        is_of_layer: finding.earlier_places.is_some(),
    }
}

pub fn repairs_to_json(repairs: &[Repair]) -> Vec<lint::Repair> {
    let edit = |edit: Edit| match edit {
        Edit::AddEdge { from, to, label, undirected } => lint::Edit::AddEdge { from, to, label, undirected },
        Edit::RemoveEdge { from, to, label } => lint::Edit::RemoveEdge { from, to, label },
        Edit::ChangeKind { object, kind } => lint::Edit::ChangeKind { object, kind },
        Edit::AddObject { object, kind, bounds } => {
            lint::Edit::AddObject { object, kind, bounds: bounds.map(|Rect { x, y, w, h }| Bounds { x, y, w, h }) }
        }
        Edit::RemoveObject { object } => lint::Edit::RemoveObject { object },
    };
    let spelled =
        |it: &Repair| lint::Repair { message: it.message.clone(), edits: it.edits.iter().cloned().map(edit).collect() };
    repairs.iter().map(spelled).collect()
}
