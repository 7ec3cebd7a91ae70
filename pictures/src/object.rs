//! One object: as it is added to a picture, and as it is seen there.

use std::borrow::Cow;
use std::fmt;

use serde_json::{Map, Value};

use crate::picture::Details;
use crate::{KindId, ObjectId, Picture, Position, Rect};

/// An object to add to a [`Picture`].
#[derive(Clone, Debug)]
pub struct NewObject<'a> {
    pub(crate) kind: Cow<'a, str>,
    pub(crate) id: Option<Cow<'a, str>>,
    pub(crate) text: Option<Cow<'a, str>>,
    pub(crate) bounds: Option<Rect>,
    pub(crate) props: Option<Map<String, Value>>,
    /// Where it stands in the text that is being read.
    pub(crate) offset: Option<usize>,
}

impl<'a> NewObject<'a> {
    /// An object of this kind, with no box. Its text is its kind, and its id its place from 1.
    #[inline]
    pub fn new(kind: impl Into<Cow<'a, str>>) -> Self {
        Self { kind: kind.into(), id: None, text: None, bounds: None, props: None, offset: None }
    }

    /// Gives it an id, which no other object of the picture may have.
    #[must_use]
    pub fn with_id(mut self, id: impl Into<Cow<'a, str>>) -> Self {
        self.id = Some(id.into());
        self
    }

    /// Gives it a text.
    #[must_use]
    pub fn with_text(mut self, text: impl Into<Cow<'a, str>>) -> Self {
        self.text = Some(text.into());
        self
    }

    /// Gives it a box.
    #[must_use]
    #[inline]
    pub fn with_bounds(mut self, bounds: Rect) -> Self {
        self.bounds = Some(bounds);
        self
    }

    /// Sets a property, replacing any of the same name.
    #[must_use]
    pub fn with_prop(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.props.get_or_insert_default().insert(name.into(), value.into());
        self
    }
}

impl NewObject<'_> {
    pub(crate) fn at(self, offset: usize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// Sets a property that a reader has worked out, unless the file itself has one of that name.
    pub(crate) fn derive(&mut self, name: &str, value: impl Into<Value>) {
        self.props.get_or_insert_default().entry(name).or_insert_with(|| value.into());
    }
}

/// A view of one object of a [`Picture`].
#[derive(Clone, Copy)]
pub struct Object<'a> {
    pub(crate) picture: &'a Picture,
    pub(crate) index: ObjectId,
}

impl<'a> Object<'a> {
    /// Its place in the picture.
    #[inline]
    pub fn index(&self) -> ObjectId {
        self.index
    }

    /// The id that its file gives it, or else its place counted from 1.
    pub fn id(&self) -> Cow<'a, str> {
        match self.details().and_then(|details| details.id.as_deref()) {
            Some(id) => Cow::Borrowed(id),
            None => Cow::Owned((self.index.index() + 1).to_string()),
        }
    }

    /// Its kind, which terminals match.
    #[inline]
    pub fn kind(&self) -> &'a str {
        self.picture.kind(self.kind_id())
    }

    /// Its kind as an index.
    #[inline]
    #[doc(hidden)]
    pub fn kind_id(&self) -> KindId {
        self.picture.object_kinds[self.index.index()]
    }

    /// Its text, or its kind if it has none.
    pub fn text(&self) -> &'a str {
        self.details().and_then(|details| details.text.as_deref()).unwrap_or_else(|| self.kind())
    }

    /// Whether it has a text other than its kind.
    #[inline]
    #[doc(hidden)]
    pub fn has_own_text(&self) -> bool {
        self.details().is_some_and(|details| details.text.is_some())
    }

    /// Its box, if it has one.
    #[inline]
    pub fn bounds(&self) -> Option<Rect> {
        self.picture.bounds.get(self.index.index()).copied().filter(|bounds| !bounds.x.is_nan())
    }

    /// The property of this name.
    pub fn prop(&self, name: &str) -> Option<&'a Value> {
        self.props().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// Its properties, in the order of its file.
    pub fn props(&self) -> impl Iterator<Item = (&'a str, &'a Value)> + use<'a> {
        let props = self.details().map_or(&[][..], |details| &details.props);
        props.iter().map(|(name, value)| (&**name, value))
    }

    /// Where it stands in its file, if it was read from one. In a compressed page or an image, that is the page's place.
    pub fn position(&self) -> Option<Position> {
        self.picture.places.of_object(self.index, |object| self.picture.bounds[object.index()].x as usize)
    }

    #[inline]
    pub(crate) fn details(&self) -> Option<&'a Details> {
        self.picture.details.get(self.index.index())
    }
}

impl fmt::Debug for Object<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} (id {:?})", self.kind(), self.id())
    }
}
