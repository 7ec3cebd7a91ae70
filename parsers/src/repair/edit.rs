//! A repair, told in the terms of the picture as its file has it.

use vgram_pictures::{Change, EdgeId, ObjectId, Picture, Rect, Stroke};

use super::wording::Names;

/// Objects are named by their ids.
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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Repair {
    /// It may quote the picture's text.
    pub message: String,
    pub edits: Vec<Edit>,
    /// What it touches in the picture that was rejected.
    pub objects: Vec<ObjectId>,
    pub edges: Vec<EdgeId>,
}

impl Repair {
    /// Gives this repair followed by a change to `picture`, which is what it has made of `original`.
    pub(super) fn and(&self, change: Change<'_>, picture: &Picture, original: &Picture) -> Repair {
        let id = |object: ObjectId| {
            if object.index() < picture.object_count() {
                picture.object(object).id().into_owned()
            } else {
                picture.unused_id()
            }
        };
        let add = |it: Stroke<'_>| Edit::AddEdge {
            from: id(it.from),
            to: id(it.to),
            label: it.label.to_owned(),
            undirected: it.undirected,
        };
        let remove = |edge: EdgeId| {
            let edge = picture.edges()[edge.index()];
            Edit::RemoveEdge { from: id(edge.from), to: id(edge.to), label: picture.label(edge.label).to_owned() }
        };
        let edits = match change {
            Change::AddEdge(new) => vec![add(new)],
            Change::RemoveEdge(old) => vec![remove(old)],
            Change::ReplaceEdge(old, new) => vec![remove(old), add(new)],
            Change::SetKind(object, kind) => vec![Edit::ChangeKind { object: id(object), kind: kind.to_owned() }],
            Change::AddObject { kind, bounds, edge } => {
                let object = Edit::AddObject { object: picture.unused_id(), kind: kind.to_owned(), bounds };
                [object].into_iter().chain(edge.map(add)).collect()
            }
            Change::RemoveObject(object) => vec![Edit::RemoveObject { object: id(object) }],
        };
        let (names, mut repair) = (Names::new(picture, original), self.clone());
        repair.message += if self.edits.is_empty() { "" } else { "; then " };
        repair.message += &names.change(change);
        edits.iter().for_each(|edit| repair.mark(edit, original));
        if let Change::AddObject { bounds: Some(bounds), .. } = change {
            repair.objects.extend(names.nearest(bounds).and_then(|object| original.find(&id(object))));
        }
        repair.edits.extend(edits);
        repair
    }

    fn mark(&mut self, edit: &Edit, original: &Picture) {
        let ids = match edit {
            Edit::AddEdge { from, to, .. } | Edit::RemoveEdge { from, to, .. } => [from, to],
            Edit::ChangeKind { object, .. } | Edit::AddObject { object, .. } | Edit::RemoveObject { object } => {
                [object; 2]
            }
        };
        let ends = ids.map(|id| original.find(id));
        for object in ends.into_iter().flatten() {
            if !self.objects.contains(&object) {
                self.objects.push(object);
            }
        }
        if let Edit::RemoveEdge { label, .. } = edit {
            let same = original
                .edges()
                .iter()
                .rposition(|edge| [Some(edge.from), Some(edge.to)] == ends && original.label(edge.label) == label);
            self.edges.extend(same.map(EdgeId::new));
        }
    }
}
