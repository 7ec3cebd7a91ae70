//! The keys of a GraphML file, which name the data of its nodes and edges.

use roxmltree::Node;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use crate::ReadError;
use crate::read::allowance::{Allowance, ITEM_BYTES};
use crate::read::xml;

pub(super) struct Keys<'a> {
    names: FxHashMap<&'a str, &'a str>,
    /// The names and values of the defaults for nodes, and of those for edges.
    defaults: [Vec<(&'a str, String)>; 2],
    /// The defaults that hold the styles of yEd Live, for nodes and for edges.
    styles: [Option<Node<'a, 'a>>; 2],
}

impl<'a> Keys<'a> {
    pub fn read(root: Node<'a, 'a>) -> Keys<'a> {
        let mut keys = Keys { names: FxHashMap::default(), defaults: Default::default(), styles: [None; 2] };
        for key in xml::children(root, "key") {
            let Some(id) = xml::attribute(key, "id") else { continue };
            let name = xml::attribute(key, "attr.name").unwrap_or(id);
            keys.names.insert(id, name);
            if let Some(side) = ["NodeStyle", "EdgeStyle"].iter().position(|style| name == *style) {
                keys.styles[side] = xml::children(key, "default").next();
            }
            let domain = xml::attribute(key, "for").unwrap_or("all");
            for (defaults, kind) in keys.defaults.iter_mut().zip(["node", "edge"]) {
                let default = xml::children(key, "default").next().filter(|_| domain == kind || domain == "all");
                defaults.extend(default.map(|default| (name, xml::content(default))));
            }
        }
        keys
    }

    pub fn default_style(&self, element: Node<'_, '_>) -> Option<Node<'a, 'a>> {
        self.styles[usize::from(xml::name(element) == "edge")]
    }

    /// Gives the data of a node or an edge as strings. Data that is markup, such as yEd's graphics, has no text.
    pub fn props(&self, element: Node<'_, '_>, allowance: &mut Allowance) -> Result<Map<String, Value>, ReadError> {
        let defaults = self.defaults[usize::from(xml::name(element) == "edge")].iter().cloned();
        let data = xml::children(element, "data").filter_map(|data| {
            let key = xml::attribute(data, "key")?;
            Some((self.names.get(key).copied().unwrap_or(key), xml::content(data)))
        });
        let mut props = Map::new();
        for (name, value) in defaults.chain(data) {
            allowance.spend(ITEM_BYTES + name.len() + value.len(), "properties")?;
            props.insert(name.to_owned(), value.into());
        }
        props.retain(|_, value| value != "");
        Ok(props)
    }
}
