//! A repair, told in the terms of the picture as its file has it.
//!
//! The search works with [`Change`]s, which name objects by their indices in a picture that earlier changes have altered.
//! An [`Edit`] names them by their ids, which stay the same throughout.

use vgram_pictures::{Change, Edge, EdgeId, ObjectId, Picture, Rect, Stroke};

use super::wording::Names;

/// One step of a repair. Objects are named by their ids.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    AddEdge {
        from: String,
        to: String,
        label: String,
        undirected: bool,
    },
    RemoveEdge {
        from: String,
        to: String,
        label: String,
    },
    ChangeKind {
        object: String,
        kind: String,
    },
    AddObject {
        object: String,
        kind: String,
        bounds: Option<Rect>,
    },
    /// Its edges go with it.
    RemoveObject {
        object: String,
    },
}

/// Edits that together get a picture accepted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Repair {
    /// The repair in words. It may quote the picture's text.
    pub message: String,
    /// The edits, in the order in which they are made.
    pub edits: Vec<Edit>,
    /// The objects that it touches in the picture that was rejected.
    pub objects: Vec<ObjectId>,
    /// The edges that it removes from that picture.
    pub edges: Vec<EdgeId>,
}

impl Repair {
    /// Gives this repair followed by a change to `picture`, which is what this repair has made of `original`.
    pub(super) fn followed_by(&self, change: Change<'_>, picture: &Picture, original: &Picture) -> Repair {
        let names = Names::new(picture, original);
        let mut repair: Repair = self.clone();
        if !self.edits.is_empty() {
            repair.message += "; then ";
        }
        repair.message += &names.change(change);
        for edit in edits_for(change, picture) {
            repair.mark_what_is_touched(&edit, original);
            repair.edits.push(edit);
        }
        // A new object is not in the original, so its neighbour is marked in its place.
        if let Change::AddObject { bounds: Some(bounds), .. } = change
            && let Some(neighbour) = names.nearest_object(bounds)
            && let Some(marked) = original.find(&id_of(neighbour, picture))
        {
            repair.objects.push(marked);
        }
        repair
    }

    fn mark_what_is_touched(&mut self, edit: &Edit, original: &Picture) {
        match edit {
            Edit::AddEdge { from, to, .. } => {
                self.mark_object(from, original);
                self.mark_object(to, original);
            }
            Edit::RemoveEdge { from, to, label } => {
                self.mark_object(from, original);
                self.mark_object(to, original);
                if let Some(edge) = find_last_edge(original, from, to, label) {
                    self.edges.push(edge);
                }
            }
            Edit::ChangeKind { object, .. } | Edit::AddObject { object, .. } | Edit::RemoveObject { object } => {
                self.mark_object(object, original);
            }
        }
    }

    /// Marks the object with this id, unless it is marked already or the repair itself adds it.
    fn mark_object(&mut self, id: &str, original: &Picture) {
        if let Some(object) = original.find(id)
            && !self.objects.contains(&object)
        {
            self.objects.push(object);
        }
    }
}

/// Spells a change to a picture as edits.
fn edits_for(change: Change<'_>, picture: &Picture) -> Vec<Edit> {
    match change {
        Change::AddEdge(new) => vec![edge_addition(new, picture)],
        Change::RemoveEdge(old) => vec![edge_removal(old, picture)],
        Change::ReplaceEdge(old, new) => vec![edge_removal(old, picture), edge_addition(new, picture)],
        Change::SetKind(object, kind) => {
            vec![Edit::ChangeKind { object: id_of(object, picture), kind: kind.to_owned() }]
        }
        Change::AddObject { kind, bounds, edge } => {
            let mut edits = vec![Edit::AddObject { object: picture.unused_id(), kind: kind.to_owned(), bounds }];
            if let Some(edge) = edge {
                edits.push(edge_addition(edge, picture));
            }
            edits
        }
        Change::RemoveObject(object) => vec![Edit::RemoveObject { object: id_of(object, picture) }],
    }
}

fn edge_addition(stroke: Stroke<'_>, picture: &Picture) -> Edit {
    Edit::AddEdge {
        from: id_of(stroke.from, picture),
        to: id_of(stroke.to, picture),
        label: stroke.label.to_owned(),
        undirected: stroke.undirected,
    }
}

fn edge_removal(id: EdgeId, picture: &Picture) -> Edit {
    let edge: Edge = picture.edges()[id.index()];
    Edit::RemoveEdge {
        from: id_of(edge.from, picture),
        to: id_of(edge.to, picture),
        label: picture.label(edge.label).to_owned(),
    }
}

/// The id of an object. The index past the last object stands for the one that a change adds.
fn id_of(object: ObjectId, picture: &Picture) -> String {
    if object.index() < picture.object_count() { picture.object(object).id().into_owned() } else { picture.unused_id() }
}

/// Finds an edge by its label and the ids of its ends. Of several such edges, the last is taken to be the stray one.
fn find_last_edge(picture: &Picture, from_id: &str, to_id: &str, label: &str) -> Option<EdgeId> {
    let from: ObjectId = picture.find(from_id)?;
    let to: ObjectId = picture.find(to_id)?;
    let is_sought = |edge: &Edge| edge.from == from && edge.to == to && picture.label(edge.label) == label;
    picture.edges().iter().rposition(is_sought).map(EdgeId::new)
}
