//! What a graph's text says, so that an edit to the text can be held to the change that it is meant to make.

use std::collections::BTreeMap;

use vgram_pictures::{Object, Picture, Value};
use vgram_render::schema::lint::Edit;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arrow {
    pub ends: [String; 2],
    pub label: String,
    pub undirected: bool,
}

#[derive(Clone)]
struct Shape {
    kind: String,
    /// The text of a new shape may be anything, and so may the props of one that has a new kind.
    text: Option<String>,
    props: Option<BTreeMap<String, Value>>,
}

#[derive(Clone)]
pub struct Gist {
    shapes: BTreeMap<String, Shape>,
    pub arrows: Vec<Arrow>,
}

impl Arrow {
    fn new(mut ends: [String; 2], label: &str, undirected: bool) -> Arrow {
        if undirected {
            ends.sort();
        }
        Arrow { ends, label: label.to_owned(), undirected }
    }
}

impl Gist {
    pub fn of(picture: &Picture) -> Gist {
        let shape = |object: Object<'_>| Shape {
            kind: object.kind().to_owned(),
            text: Some(object.text().to_owned()),
            props: Some(object.props().map(|(name, value)| (name.to_owned(), value.clone())).collect()),
        };
        // A note's id changes with the number of edges before it, and no grammar's repair is about one.
        let is_note = |object: Object<'_>| object.kind() == "note" && object.prop("diagram").is_some();
        let arrows = picture
            .edges()
            .iter()
            .filter(|edge| !is_note(picture.object(edge.from)) && !is_note(picture.object(edge.to)))
            .map(|edge| {
                Arrow::new(
                    [edge.from, edge.to].map(|end| picture.object(end).id().into_owned()),
                    picture.label(edge.label),
                    edge.undirected,
                )
            });
        Gist {
            shapes: picture
                .objects()
                .filter(|object| !is_note(*object))
                .map(|object| (object.id().into_owned(), shape(object)))
                .collect(),
            arrows: arrows.collect(),
        }
    }

    pub fn change(&mut self, edit: &Edit) -> Option<()> {
        match edit {
            Edit::AddEdge { from, to, label, undirected } => {
                self.arrows.push(Arrow::new([from.clone(), to.clone()], label, *undirected))
            }
            Edit::RemoveEdge { from, to, label } => {
                let is_meant = |it: &Arrow| *it == Arrow::new([from.clone(), to.clone()], label, it.undirected);
                self.arrows.remove(self.arrows.iter().position(is_meant)?);
            }
            Edit::ChangeKind { object, kind } => {
                let shape = self.shapes.get_mut(object)?;
                shape.kind = kind.clone();
                shape.props = None;
            }
            Edit::AddObject { object, kind, .. } => {
                _ = self.shapes.insert(object.clone(), Shape { kind: kind.clone(), text: None, props: None })
            }
            Edit::RemoveObject { object } => {
                self.shapes.remove(object);
                self.arrows.retain(|arrow| !arrow.ends.contains(object));
            }
        }
        Some(())
    }

    pub fn is_met_by(&self, found: &Gist) -> bool {
        let [wanted, arrows] = [self, found].map(|gist| {
            let mut arrows = Vec::from_iter(&gist.arrows);
            arrows.sort();
            arrows
        });
        let is_there = |(id, shape): (&String, &Shape)| match found.shapes.get(id) {
            Some(it) => {
                it.kind == shape.kind
                    && (shape.text.is_none() || it.text == shape.text)
                    && (shape.props.is_none() || it.props == shape.props)
            }
            // Mermaid's `[*]` goes with its last transition.
            None => matches!(shape.kind.as_str(), "initial" | "final"),
        };
        wanted == arrows
            && self.shapes.iter().all(is_there)
            && found.shapes.keys().all(|id| self.shapes.contains_key(id))
    }
}
