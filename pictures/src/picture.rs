//! The picture: columns of objects, and a list of edges.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde_json::{Map, Value};

use crate::lineage::{Lineage, Passage};
use crate::places::Places;
use crate::presentation::Presentation;
use crate::{Edge, EdgeDetails, EdgeId, Format, KindId, LabelId, NewEdge, NewObject, Object, ObjectId, Rect};

/// Stands for "no box" in the column of boxes; a real box is finite.
const NO_BOUNDS: Rect = Rect { x: f64::NAN, y: 0.0, w: 0.0, h: 0.0 };

type Props = Box<[(Arc<str>, Value)]>;
type Names = IndexSet<Arc<str>, FxBuildHasher>;

/// A set of objects, and labelled edges between them.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub(crate) object_kinds: Vec<KindId>,
    // These two columns end at the last object that needs them, so a word of text costs 36 bytes.
    pub(crate) bounds: Vec<Rect>,
    pub(crate) details: Vec<Details>,
    /// The objects whose id is not their place.
    named: FxHashMap<Arc<str>, ObjectId>,
    pub(crate) edges: Vec<Edge>,
    /// This column ends at the last edge that needs it.
    pub(crate) edge_extras: Vec<EdgeExtras>,
    pub(crate) places: Places,
    /// A picture that no reader made has none.
    pub(crate) format: Option<Format>,
    pub(crate) lineage: Option<Arc<Lineage>>,
    pub(crate) passage: Option<Arc<Passage>>,
    pub(crate) presentation: Arc<Presentation>,
    kinds: Names,
    labels: Names,
    prop_names: Names,
}

/// What an object has beyond the defaults.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub id: Option<Arc<str>>,
    pub text: Option<Box<str>>,
    pub props: Props,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EdgeExtras {
    pub props: Props,
    pub points: Box<[[f64; 2]]>,
}

/// Why a picture refused an object or an edge. The picture is then as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PictureError {
    /// Another object has this id.
    #[error("two objects have the id {0:?}")]
    DuplicateId(String),
    /// A side of the box is infinite or not a number.
    #[error("the sides of a box must be finite numbers")]
    NonFiniteBounds,
    /// The box has a negative width or height.
    #[error("the width and height of a box cannot be negative")]
    NegativeSize,
    /// An end of the edge is not in the picture.
    #[error("the picture has no object at index {}", .0.index())]
    NoSuchObject(ObjectId),
    /// A coordinate of a route is infinite or not a number.
    #[error("the points of a route must be finite numbers")]
    NonFinitePoint,
    /// The indices are used up.
    #[error("a picture holds at most {} objects, and as many edges", u32::MAX)]
    Full,
}

impl Picture {
    /// The format that it was read from. One that was built by a program counts as `json`.
    #[doc(hidden)]
    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Json)
    }

    /// The number of objects.
    #[inline]
    pub fn object_count(&self) -> usize {
        self.object_kinds.len()
    }

    /// The object at `index`, which must be one of this picture's.
    #[inline]
    pub fn object(&self, index: ObjectId) -> Object<'_> {
        Object { picture: self, index }
    }

    /// The objects, in the order of their file.
    pub fn objects(&self) -> impl ExactSizeIterator<Item = Object<'_>> + DoubleEndedIterator {
        (0..self.object_count()).map(|index| self.object(ObjectId::new(index)))
    }

    /// The object with this id.
    pub fn find(&self, id: &str) -> Option<ObjectId> {
        let by_place = || {
            let index = place_named(id).filter(|&index| index < self.object_count())?;
            let object = self.object(ObjectId::new(index));
            object.details().is_none_or(|details| details.id.is_none()).then_some(object.index)
        };
        self.named.get(id).copied().or_else(by_place)
    }

    /// The number of distinct kinds.
    #[doc(hidden)]
    pub fn kind_count(&self) -> usize {
        self.kinds.len()
    }

    /// The name of a kind.
    #[inline]
    #[doc(hidden)]
    pub fn kind(&self, kind: KindId) -> &str {
        &self.kinds[kind.index()]
    }

    /// The number of distinct edge labels.
    #[doc(hidden)]
    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    /// The text of an edge label.
    pub fn label(&self, label: LabelId) -> &str {
        &self.labels[label.index()]
    }

    /// The edges, in the order of their file; an [`EdgeId`] is an index into them.
    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The props, route and place of the edge at `index`.
    pub fn edge_details(&self, index: EdgeId) -> EdgeDetails<'_> {
        EdgeDetails { picture: self, index }
    }

    /// Adds an object after all the others.
    pub fn add_object(&mut self, object: NewObject<'_>) -> Result<ObjectId, PictureError> {
        let index = self.object_count();
        if index >= u32::MAX as usize {
            return Err(PictureError::Full);
        }
        object.bounds.map_or(Ok(()), check_bounds)?;
        let id = object.id.filter(|id| place_named(id) != Some(index));
        if id.is_some() || !self.named.is_empty() {
            let id = id.clone().unwrap_or_else(|| (index + 1).to_string().into());
            if self.find(&id).is_some() {
                return Err(PictureError::DuplicateId(id.into_owned()));
            }
        }

        let kind = self.intern_kind(&object.kind);
        self.object_kinds.push(kind);
        if let Some(offset) = object.offset {
            self.places.push_object(offset);
        }
        if let Some(bounds) = object.bounds {
            self.bounds.resize(index, NO_BOUNDS);
            self.bounds.push(bounds);
        }
        let text = object.text.filter(|text| *text != object.kind);
        if id.is_some() || text.is_some() || object.props.is_some() {
            let id: Option<Arc<str>> = id.map(Arc::from);
            self.named.extend(id.clone().map(|id| (id, ObjectId::new(index))));

            let details = Details { id, text: text.map(Box::from), props: self.intern_props(object.props) };
            self.details.resize_with(index, Details::default);
            self.details.push(details);
        }
        Ok(ObjectId::new(index))
    }

    /// A faster [`Picture::add_object`], for a picture whose objects all have just a kind and a sound box.
    #[inline]
    pub(crate) fn push_plain(&mut self, kind: KindId, bounds: Rect) {
        debug_assert!(self.named.is_empty() && self.bounds.len() == self.object_count());
        self.object_kinds.push(kind);
        self.bounds.push(bounds);
    }

    pub(crate) fn reserve_plain(&mut self, objects: usize) {
        self.object_kinds.reserve_exact(objects);
        self.bounds.reserve_exact(objects);
    }

    pub(crate) fn intern_kind(&mut self, kind: &str) -> KindId {
        KindId::new(intern(&mut self.kinds, kind))
    }

    pub(crate) fn intern_label(&mut self, label: &str) -> LabelId {
        LabelId::new(intern(&mut self.labels, label))
    }

    /// Adds an edge between two objects that the picture already has.
    pub fn add_edge(
        &mut self,
        from: ObjectId,
        to: ObjectId,
        label: &str,
        undirected: bool,
    ) -> Result<EdgeId, PictureError> {
        self.add_edge_with(NewEdge { undirected, ..NewEdge::new(from, to).with_label(label) })
    }

    /// Like [`Picture::add_edge`], for an edge that may have props and a route.
    pub fn add_edge_with(&mut self, edge: NewEdge<'_>) -> Result<EdgeId, PictureError> {
        let NewEdge { ends: [from, to], label, undirected, props, points, offset } = edge;
        if !points.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
            return Err(PictureError::NonFinitePoint);
        }
        if let Some(end) = [from, to].into_iter().find(|end| end.index() >= self.object_count()) {
            return Err(PictureError::NoSuchObject(end));
        }
        if self.edges.len() >= u32::MAX as usize {
            return Err(PictureError::Full);
        }
        if props.is_some() || !points.is_empty() {
            let extras = EdgeExtras { props: self.intern_props(props), points: points.into() };
            self.edge_extras.resize_with(self.edges.len(), EdgeExtras::default);
            self.edge_extras.push(extras);
        }
        if let Some(offset) = offset {
            self.places.push_edge(offset);
        }
        let label = self.intern_label(&label);
        self.edges.push(Edge { from, to, label, undirected });
        Ok(EdgeId::new(self.edges.len() - 1))
    }

    fn intern_props(&mut self, props: Option<Map<String, Value>>) -> Props {
        let Some(props) = props else { return Props::default() };
        let props = props.into_iter().map(|(name, value)| {
            let name = intern(&mut self.prop_names, &name);
            (Arc::clone(&self.prop_names[name]), value)
        });
        props.collect()
    }
}

fn check_bounds(bounds: Rect) -> Result<(), PictureError> {
    if !(bounds.right().is_finite() && bounds.bottom().is_finite()) {
        Err(PictureError::NonFiniteBounds)
    } else if bounds.w < 0.0 || bounds.h < 0.0 {
        Err(PictureError::NegativeSize)
    } else {
        Ok(())
    }
}

/// The index whose default id is exactly `id`: `"1"` is 0, while `"01"` and `"+1"` are just names.
fn place_named(id: &str) -> Option<usize> {
    if id.starts_with(['0', '+']) {
        return None;
    }
    id.parse::<usize>().ok().map(|place| place - 1)
}

fn intern(names: &mut Names, name: &str) -> usize {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0)
}
