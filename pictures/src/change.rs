//! One change to a picture, as a person would make it.

#![allow(missing_docs)]

use crate::places::Places;
use crate::{Edge, EdgeId, NewEdge, NewObject, ObjectId, Picture, Position, Rect};

/// An edge that a change adds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke<'a> {
    pub from: ObjectId,
    pub to: ObjectId,
    pub label: &'a str,
    pub undirected: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change<'a> {
    AddEdge(Stroke<'a>),
    RemoveEdge(EdgeId),
    /// Reverses, moves or relabels an edge.
    ReplaceEdge(EdgeId, Stroke<'a>),
    SetKind(ObjectId, &'a str),
    /// The new object comes after all others, and the edge, if any, has it at one end.
    AddObject {
        kind: &'a str,
        bounds: Option<Rect>,
        edge: Option<Stroke<'a>>,
    },
    /// Its edges go with it.
    RemoveObject(ObjectId),
}

#[doc(hidden)]
impl Picture {
    /// Gives a copy with the change made, in which every object keeps its id and nothing has a place in a file. An edge
    /// that replaces another has the props of that only with `keeps_props`.
    pub fn changed(&self, change: Change<'_>, keeps_props: bool) -> Picture {
        let mut copy = if let Change::RemoveObject(gone) = change { self.without(gone) } else { self.clone() };
        copy.places = Default::default();
        copy.lineage = None;
        copy.passage = None;
        copy.format = self.format;
        let mut added: Option<Stroke<'_>> = None;
        match change {
            Change::AddEdge(edge) => added = Some(edge),
            Change::RemoveEdge(gone) => copy.remove_edge(gone),
            Change::ReplaceEdge(old, edge) if keeps_props => {
                copy.edges[old.index()] = Edge {
                    from: edge.from,
                    to: edge.to,
                    label: copy.intern_label(edge.label),
                    undirected: edge.undirected,
                };
            }
            Change::ReplaceEdge(old, edge) => {
                copy.remove_edge(old);
                added = Some(edge);
            }
            Change::SetKind(object, kind) => copy.object_kinds[object.index()] = copy.intern_kind(kind),
            Change::AddObject { kind, bounds, edge } => {
                let object = NewObject { bounds, ..NewObject::new(kind).with_id(self.unused_id()) };
                added = copy.add_object(object).ok().and(edge);
            }
            Change::RemoveObject(_) => {}
        }
        if let Some(Stroke { from, to, label, undirected }) = added {
            // Its ends are in the picture, so only a full picture refuses it.
            let _ = copy.add_edge_with(NewEdge { undirected, ..NewEdge::new(from, to).with_label(label) });
        }
        copy
    }

    /// The id that an added object gets.
    pub fn unused_id(&self) -> String {
        let mut ids = (1..).map(|number: usize| format!("new{number}"));
        ids.find(|id| self.find(id).is_none()).unwrap_or_default()
    }

    fn remove_edge(&mut self, gone: EdgeId) {
        self.edges.remove(gone.index());
        if gone.index() < self.edge_extras.len() {
            self.edge_extras.remove(gone.index());
        }
    }

    /// Counts its lines and columns in a file that holds its text. Offsets still count from the start of that text.
    pub fn relocate(&mut self, locate: impl Fn(usize) -> Position) {
        self.places.relocate(locate);
    }

    /// Gives a copy with only these objects and edges, which keep their ids and their places in the file. Both lists are in
    /// file order, and every edge has both its ends among the objects.
    pub fn part(&self, objects: &[ObjectId], edges: &[EdgeId]) -> Picture {
        let mut copy: Picture = self.copy_of(objects, edges);
        let object_places: Vec<Option<Position>> = objects.iter().map(|&it| self.object(it).position()).collect();
        let edge_places: Vec<Option<Position>> = edges.iter().map(|&it| self.edge_details(it).position()).collect();
        copy.places = Places::of_sources(&object_places, &edge_places);
        copy.format = self.format;
        copy
    }

    fn without(&self, gone: ObjectId) -> Picture {
        let objects: Vec<ObjectId> = (0..self.object_count()).map(ObjectId::new).filter(|&it| it != gone).collect();
        let edges = self.edges.iter().enumerate().filter(|(_, edge)| edge.from != gone && edge.to != gone);
        self.copy_of(&objects, &edges.map(|(index, _)| EdgeId::new(index)).collect::<Vec<EdgeId>>())
    }

    fn copy_of(&self, objects: &[ObjectId], edges: &[EdgeId]) -> Picture {
        let mut copy = Picture::default();
        copy.presentation = self.presentation.clone();
        let mut new_ids: Vec<ObjectId> = vec![ObjectId::new(0); self.object_count()];
        for (index, &old) in objects.iter().enumerate() {
            new_ids[old.index()] = ObjectId::new(index);
            let object = self.object(old);
            let kept = NewObject::new(object.kind()).with_id(object.id()).with_text(object.text());
            // What was sound in this picture is sound in the copy.
            if let Ok(added) = copy.add_object(NewObject { bounds: object.bounds(), ..kept })
                && let Some(details) = object.details()
            {
                copy.details.resize_with(added.index() + 1, Default::default);
                copy.details[added.index()].props = details.props.clone();
            }
        }
        for id in edges {
            let edge: Edge = self.edges[id.index()];
            let label = copy.intern_label(self.label(edge.label));
            copy.edges.push(Edge { from: new_ids[edge.from.index()], to: new_ids[edge.to.index()], label, ..edge });
            copy.edge_extras.extend(self.edge_extras.get(id.index()).cloned());
        }
        copy
    }
}
