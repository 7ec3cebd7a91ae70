//! The notation in which yEd Live writes its styles. A value is written out, or refers to one that the file shares.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use crate::ReadError;
use crate::error::excerpt;
use crate::read::xml::{self, Xml};

const REFERENCE: &str = "GraphMLReference";
/// No style has more properties than this, and one that is shared is searched for each of its users.
const MAX_PROPERTIES: usize = 64;

/// The values that a file shares, by their keys.
pub(super) struct Shared<'a> {
    xml: &'a Xml<'a>,
    values: FxHashMap<&'a str, Node<'a, 'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Element(Node<'a, 'a>),
    Text(&'a str),
}

impl<'a> Value<'a> {
    /// The class of an element, or of a constant such as `{x:Static y:VoidNodeStyle.Instance}`.
    pub fn class(self) -> &'a str {
        let written: &'a str = match self {
            Value::Element(node) if xml::name(node) != "Static" => return xml::name(node),
            Value::Element(node) => xml::attribute(node, "Member").unwrap_or_default(),
            Value::Text(text) => text,
        };
        written.rsplit(':').next().unwrap_or_default().split(['.', '}']).next().unwrap_or_default()
    }

    /// A text, or the name of a constant, in upper case and with `_` between its words. Versions differ in both.
    pub fn word(self) -> String {
        let written: &str = match self {
            Value::Element(node) => xml::attribute(node, "Member").or(node.text()).unwrap_or_default(),
            Value::Text(text) => text,
        };
        let is_constant: bool = written.contains(':');
        let name: &str = if is_constant { written.rsplit(['.', ':']).next().unwrap_or_default() } else { written };
        name.trim_end_matches('}').trim().to_uppercase().replace('-', "_")
    }
}

impl<'a> Shared<'a> {
    pub fn read(xml: &'a Xml<'a>) -> Result<Shared<'a>, ReadError> {
        let mut values: FxHashMap<&'a str, Node<'a, 'a>> = FxHashMap::default();
        for list in xml::children(xml.root(), "data").flat_map(|data| xml::children(data, "SharedData")) {
            for node in list.descendants() {
                xml.step()?;
                values.extend(node.attributes().find(|it| it.name() == "Key").map(|key| (key.value(), node)));
            }
        }
        Ok(Shared { xml, values })
    }

    /// Gives what an element stands for.
    pub fn resolved(&self, node: Node<'a, 'a>) -> Result<Value<'a>, ReadError> {
        match xml::attribute(node, "ResourceKey").filter(|_| xml::name(node) == REFERENCE) {
            Some(key) => self.named(key, node),
            None => Ok(Value::Element(node)),
        }
    }

    /// A property is an attribute, or the content of a child such as `<yjs:PolylineEdgeStyle.stroke>`.
    pub fn property(&self, owner: Value<'a>, name: &str) -> Result<Option<Value<'a>>, ReadError> {
        let Value::Element(owner) = owner else { return Ok(None) };
        if let Some(attribute) = owner.attributes().take(MAX_PROPERTIES).find(|it| it.name().eq_ignore_ascii_case(name))
        {
            let text: &'a str = attribute.value();
            return match text.strip_prefix('{').and_then(|markup| markup.split_once(REFERENCE)) {
                Some((_, key)) => self.named(key.trim_end_matches('}').trim(), owner).map(Some),
                None => Ok(Some(Value::Text(text))),
            };
        }
        let is_named =
            |child: &Node<'_, '_>| xml::name(*child).split_once('.').is_some_and(|it| it.1.eq_ignore_ascii_case(name));
        let Some(holder) = owner.children().take(MAX_PROPERTIES).find(is_named) else { return Ok(None) };
        self.resolved(holder.children().take(MAX_PROPERTIES).find(Node::is_element).unwrap_or(holder)).map(Some)
    }

    /// Gives a property as a [`Value::word`].
    pub fn word(&self, owner: Value<'a>, name: &str) -> Result<Option<String>, ReadError> {
        Ok(self.property(owner, name)?.map(Value::word))
    }

    fn named(&self, key: &str, user: Node<'_, '_>) -> Result<Value<'a>, ReadError> {
        let missing = || self.xml.error(user, format!("the file shares nothing under the key {:?}", excerpt(key)));
        self.values.get(key).copied().map(Value::Element).ok_or_else(missing)
    }
}
