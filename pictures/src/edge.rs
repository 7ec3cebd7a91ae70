//! One edge: its ends, how it is added to a picture, and what more is known of it there.

use std::borrow::Cow;

use serde_json::{Map, Value};

use crate::picture::EdgeExtras;
use crate::{EdgeId, LabelId, ObjectId, Picture, Position};

/// A labelled edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edge {
    /// The object that it leaves.
    pub from: ObjectId,
    /// The object that it enters.
    pub to: ObjectId,
    /// Its label, which may be the empty string.
    pub label: LabelId,
    /// Whether it holds either way round.
    pub undirected: bool,
}

/// An edge to add to a [`Picture`].
#[derive(Clone, Debug)]
pub struct NewEdge<'a> {
    pub(crate) ends: [ObjectId; 2],
    pub(crate) label: Cow<'a, str>,
    pub(crate) undirected: bool,
    pub(crate) props: Option<Map<String, Value>>,
    pub(crate) points: Vec<[f64; 2]>,
    /// Where it stands in the text that is being read.
    pub(crate) offset: Option<usize>,
}

impl<'a> NewEdge<'a> {
    /// A directed edge with an empty label.
    pub fn new(from: ObjectId, to: ObjectId) -> Self {
        Self {
            ends: [from, to],
            label: Cow::Borrowed(""),
            undirected: false,
            props: None,
            points: Vec::new(),
            offset: None,
        }
    }

    /// Gives it a label.
    #[must_use]
    pub fn with_label(mut self, label: impl Into<Cow<'a, str>>) -> Self {
        self.label = label.into();
        self
    }

    /// Makes it hold either way round.
    #[must_use]
    pub fn undirected(mut self) -> Self {
        self.undirected = true;
        self
    }

    /// Sets a property, replacing any of the same name.
    #[must_use]
    pub fn with_prop(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.props.get_or_insert_default().insert(name.into(), value.into());
        self
    }

    /// Gives it a route, as the `[x, y]` of each point from its start to its end.
    #[must_use]
    pub fn with_points(mut self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.points = points.into_iter().collect();
        self
    }
}

/// A view of what a [`Picture`] knows of an edge besides its ends and its label.
#[derive(Clone, Copy)]
pub struct EdgeDetails<'a> {
    pub(crate) picture: &'a Picture,
    pub(crate) index: EdgeId,
}

impl<'a> EdgeDetails<'a> {
    /// The property of this name.
    pub fn prop(&self, name: &str) -> Option<&'a Value> {
        self.props().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// The edge's properties, in the order of its file.
    pub fn props(&self) -> impl Iterator<Item = (&'a str, &'a Value)> + use<'a> {
        self.extras().map_or(&[][..], |extras| &extras.props).iter().map(|(name, value)| (&**name, value))
    }

    /// The `[x, y]` of each point of its route, from its start to its end. It is empty if the file has no route.
    pub fn points(&self) -> &'a [[f64; 2]] {
        self.extras().map_or(&[], |extras| &extras.points)
    }

    /// Where the edge stands in its file, if it was read from one.
    pub fn position(&self) -> Option<Position> {
        self.picture.places.of_edge(self.index)
    }

    fn extras(&self) -> Option<&'a EdgeExtras> {
        self.picture.edge_extras.get(self.index.index())
    }
}

impl std::fmt::Debug for EdgeDetails<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_map().entries(self.props()).finish()
    }
}
