//! An edge as a diagram has it, and the props in which every reader says the same of it.

use serde_json::{Map, Value};

use super::allowance::{Allowance, ITEM_BYTES};
use crate::{Marker, NewEdge, ObjectId, Page, ReadError};

/// What is known of one end of an edge.
#[derive(Clone, Default)]
pub(super) struct Tip {
    pub marker: Option<Marker>,
    pub label: Option<String>,
    pub port: Option<String>,
}

impl From<Marker> for Tip {
    fn from(marker: Marker) -> Tip {
        Tip { marker: Some(marker), ..Tip::default() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Solid,
    Dashed,
    Dotted,
    Thick,
}

/// An edge apart from the objects that it joins.
#[derive(Clone, Default)]
pub(super) struct Connector {
    pub id: Option<String>,
    pub label: String,
    /// The tail and the head.
    pub tips: [Tip; 2],
    pub stroke: Option<Stroke>,
    /// Whether the file says that it is directed, whatever its markers are.
    pub is_directed: bool,
    /// The file's own attributes.
    pub props: Map<String, Value>,
    pub route: Vec<[f64; 2]>,
    /// Where it stands in the file.
    pub offset: usize,
}

impl Connector {
    pub fn markers(&self) -> [Marker; 2] {
        self.tips.each_ref().map(|tip| tip.marker.unwrap_or_default())
    }

    pub fn reverse(&mut self) {
        self.tips.reverse();
        self.route.reverse();
    }

    /// Adds the edge in the direction that its markers give it.
    pub fn add_as_marked(
        mut self,
        page: &mut Page,
        mut ends: [ObjectId; 2],
        allowance: &mut Allowance,
    ) -> Result<(), ReadError> {
        let head = if self.is_directed { Some(1) } else { Marker::pointing_end(self.markers()) };
        if head == Some(0) {
            self.reverse();
            ends.reverse();
        }
        self.add(page, ends, head.is_none(), allowance)
    }

    pub fn add(
        self,
        page: &mut Page,
        ends: [ObjectId; 2],
        undirected: bool,
        allowance: &mut Allowance,
    ) -> Result<(), ReadError> {
        let Connector { id, label, tips: [tail, head], stroke, props: own, route, offset, .. } = self;
        let marker = |tip: &Tip| tip.marker.map(|marker| marker.name().to_owned());
        let shared = [
            ("id", id),
            ("head", marker(&head)),
            ("tail", marker(&tail)),
            ("line", stroke.map(|stroke| stroke.name().to_owned())),
            ("from_label", tail.label),
            ("to_label", head.label),
            ("from_port", tail.port),
            ("to_port", head.port),
        ];
        let shared = shared.into_iter().filter_map(|(name, value)| Some((name, value.filter(|it| !it.is_empty())?)));
        let mut props: Map<String, Value> = shared.map(|(name, value)| (name.to_owned(), value.into())).collect();
        for (name, value) in own {
            props.entry(name).or_insert(value);
        }
        let sizes = props.values().map(|value| ITEM_BYTES / 2 + value.as_str().map_or(0, str::len));
        allowance.spend(sizes.sum::<usize>() + label.len() + size_of_val(&route[..]), "edges")?;
        let edge = NewEdge {
            ends,
            label: label.into(),
            undirected,
            props: Some(props),
            points: if route.len() > 1 { route } else { Vec::new() },
            offset: Some(offset),
        };
        page.picture.add_edge_with(edge).map(drop).map_err(|error| ReadError::new(error.to_string()))
    }
}

impl Stroke {
    fn name(self) -> &'static str {
        match self {
            Stroke::Solid => "solid",
            Stroke::Dashed => "dashed",
            Stroke::Dotted => "dotted",
            Stroke::Thick => "thick",
        }
    }
}
