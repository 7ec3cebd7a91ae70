//! The attributes of a root, stored flat. A feature structure can be as deep as its tree, so a nested type would overflow
//! the stack when it is walked or dropped.

use vgram_pictures::ObjectId;

/// The attributes of a group that have a value, in pre-order. Those of one structure are sorted by name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes {
    pub(crate) entries: Vec<Attribute>,
}

impl Attributes {
    /// Every attribute, each [`AttributeValue::Structure`] followed by its own features.
    pub fn entries(&self) -> &[Attribute] {
        &self.entries
    }

    /// The value of a top-level attribute.
    pub fn get(&self, name: &str) -> Option<&AttributeValue> {
        let entry = self.entries.iter().find(|entry| entry.depth == 0 && entry.name == name)?;
        Some(&entry.value)
    }
}

/// An attribute, or a feature nested in one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attribute {
    /// How many structures it is nested in: 0 for an attribute of the group itself.
    pub depth: usize,
    /// The name of the attribute or feature.
    pub name: String,
    /// The value of the attribute or feature.
    pub value: AttributeValue,
}

/// The value of an [`Attribute`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AttributeValue {
    /// A number, which may be infinite or not a number.
    Number(f64),
    /// A string.
    Text(String),
    /// `true` or `false`.
    Bool(bool),
    /// An object of the picture.
    Object(ObjectId),
    /// A list, a record or an edge. An object in it is `{"object": ID}`, and an edge is `{"edge": INDEX}`.
    Json(vgram_pictures::Value),
    /// The text of a [`AttributeValue::Json`], in its place, for a caller that has given its spelling in the options.
    #[doc(hidden)]
    JsonText(String),
    /// A structure, whose features follow one level deeper.
    Structure,
    /// A list that nests too deep for [`AttributeValue::Json`]. Its items follow one level deeper, with empty names. A
    /// record as deep as that is a [`AttributeValue::Structure`].
    List,
    /// A structure that contains itself: the enclosing one at this depth.
    Cycle(usize),
}
