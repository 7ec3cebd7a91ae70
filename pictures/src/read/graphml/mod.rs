//! The `graphml` format: each graph at the top of the file is a picture, with the graphs that are nested in it.

mod keys;
mod live;
mod look;
mod xaml;
mod yed;

use roxmltree::Node;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::allowance::{Allowance, ITEM_BYTES};
use super::connector::{Connector, Tip};
use super::drawn::geometry::{Outline, Point, simplified};
use super::drawn::{Drawing, End, Figure, Line, Role, lettering};
use super::xml::{self, Xml};
use crate::error::excerpt;
use crate::{Format, NewObject, Page, ReadError};
use keys::Keys;
use look::Look;
use xaml::Shared;
use yed::Graphics;

const FONT_SIZE: f64 = 12.0;

pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let xml = Xml::parse(text, allowance)?;
    if xml::name(xml.root()) != "graphml" {
        return Err(xml.wrong_root(Format::Graphml, "<graphml>"));
    }
    let keys = Keys::read(xml.root());
    let shared: Shared<'_> = Shared::read(&xml)?;
    let mut pages: Vec<Page> = Vec::new();
    for graph in xml::children(xml.root(), "graph") {
        allowance.watch().begin_picture();
        allowance.spend(4 * ITEM_BYTES, "graphs")?;
        let page = Page { name: xml::attribute(graph, "id").map(str::to_owned), ..Page::default() };
        let reader = Reader {
            xml: &xml,
            keys: &keys,
            shared: &shared,
            page,
            drawing: Drawing::default(),
            by_id: FxHashMap::default(),
            allowance,
        };
        pages.push(reader.read(graph)?);
    }
    if pages.is_empty() { Err(xml.error(xml.root(), "the file has no <graph>")) } else { Ok(pages) }
}

struct Reader<'r, 'a> {
    xml: &'a Xml<'a>,
    keys: &'r Keys<'a>,
    shared: &'r Shared<'a>,
    page: Page,
    drawing: Drawing<'a>,
    by_id: FxHashMap<&'a str, usize>,
    allowance: &'r mut Allowance,
}

/// What a graph hands down to its nodes and edges.
#[derive(Clone, Copy)]
struct Scope<'a> {
    parent: Option<&'a str>,
    is_hidden: bool,
    is_directed: bool,
}

impl<'a> Reader<'_, 'a> {
    fn read(mut self, graph: Node<'a, 'a>) -> Result<Page, ReadError> {
        let mut edges: Vec<(Node<'a, 'a>, Scope<'a>)> = Vec::new();
        let mut pending = vec![(graph, Scope { parent: None, is_hidden: false, is_directed: true })];
        while let Some((element, mut scope)) = pending.pop() {
            self.allowance.step()?;
            match xml::name(element) {
                "graph" => {
                    scope.is_directed =
                        xml::attribute(element, "edgedefault").map_or(scope.is_directed, |it| it != "undirected")
                }
                "node" => scope = self.add_node(element, scope)?,
                "edge" => edges.push((element, scope)),
                "hyperedge" => self.page.warn(|| format!("{}", self.xml.error(element, "a hyperedge is left out"))),
                _ => continue,
            }
            pending.extend(element.children().rev().map(|child| (child, scope)));
        }
        edges.into_iter().try_for_each(|(edge, scope)| self.add_edge(edge, scope))?;
        self.drawing.into_picture(&mut self.page, self.allowance)?;
        Ok(self.page)
    }

    /// Gives the scope of the graph that may be nested in the node.
    fn add_node(&mut self, node: Node<'a, 'a>, scope: Scope<'a>) -> Result<Scope<'a>, ReadError> {
        let id = xml::attribute(node, "id").ok_or_else(|| self.xml.error(node, "this node needs an `id`"))?;
        if self.by_id.insert(id, self.drawing.figures.len()).is_some() {
            return Err(self.xml.error(node, format!("two nodes have the id {:?}", excerpt(id))));
        }
        self.allowance.spend(4 * ITEM_BYTES + scope.parent.map_or(0, str::len), "nodes")?;
        let (graphics, props) = (Graphics::of(node), self.keys.props(node, self.allowance)?);
        let is_group = xml::children(node, "graph").next().is_some();
        let look: Look = self.look(node, &graphics)?;
        let kind = first_of(&props, &["kind"]).or(look.kind).or_else(|| first_of(&props, &["shape"]));
        let kind = kind.unwrap_or_else(|| if is_group { "group" } else { "node" }.to_owned());
        let bounds = graphics.bounds(self.xml)?;
        let text = graphics.labels().next().map(|label| label.0).or_else(|| first_of(&props, &["label", "name"]));
        let outline = Outline { form: yed::form(&kind), bounds: bounds.unwrap_or_default(), rotation: 0.0 };
        let role = match &text {
            _ if is_group && !graphics.is_closed() => Role::Container,
            Some(text) if kind == "text" => Role::Text(lettering(text, FONT_SIZE, outline.area(), [0.5; 2])),
            _ => Role::Shape,
        };
        let mut object = NewObject::new(kind).with_id(id).at(self.xml.offset(node));
        // A drawn shape may be blank, but a node of a plain graph is known by its id.
        object.text = text.map(Into::into).or(bounds.is_none().then(|| id.into()));
        (object.bounds, object.props) = (bounds, Some(props));
        let inherited = [
            ("parent", scope.parent),
            ("hidden", scope.is_hidden.then_some("1")),
            ("underlined", graphics.is_underlined().then_some("1")),
        ];
        let inherited = inherited.into_iter().filter_map(|(name, value)| Some((name, value?)));
        let styled = look.props.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        styled.chain(inherited).for_each(|(name, value)| object.derive(name, value));
        if let members @ [_, ..] = &graphics.members()[..] {
            object.derive("members", members);
        }
        self.drawing.figures.push(Figure { object, outline, role, is_hidden: scope.is_hidden });
        Ok(Scope { parent: Some(id), is_hidden: scope.is_hidden || graphics.is_closed(), ..scope })
    }

    fn add_edge(&mut self, edge: Node<'a, 'a>, scope: Scope<'a>) -> Result<(), ReadError> {
        let [from, to] = ["source", "target"].map(|key| {
            let id =
                xml::attribute(edge, key).ok_or_else(|| self.xml.error(edge, format!("this edge needs a `{key}`")))?;
            self.by_id
                .get(id)
                .copied()
                .ok_or_else(|| self.xml.error(edge, format!("no node of this graph has the id {:?}", excerpt(id))))
        });
        let (ends, graphics) = ([from?, to?], Graphics::of(edge));
        self.allowance.spend(4 * ITEM_BYTES, "edges")?;
        let mut props = self.keys.props(edge, self.allowance)?;
        let look: Look = self.look(edge, &graphics)?;
        look.props.into_iter().for_each(|(name, value)| _ = props.entry(name).or_insert(value.into()));
        let labels: Vec<(String, Option<usize>)> = graphics.labels().collect();
        let joined = |wanted: &dyn Fn(Option<usize>) -> bool| {
            labels.iter().filter(|label| wanted(label.1)).map(|label| label.0.as_str()).collect::<Vec<_>>().join("\n")
        };
        let is_directed =
            xml::attribute(edge, "directed").map_or(scope.is_directed, |it| matches!(it.trim(), "true" | "1"));
        let mut tips: [Tip; 2] = look.markers.map(|markers| markers.map(Tip::from)).unwrap_or_default();
        for (side, tip) in tips.iter_mut().enumerate() {
            tip.label = Some(joined(&|end| end == Some(side)));
            tip.port = xml::attribute(edge, ["sourceport", "targetport"][side]).map(str::to_owned);
        }
        let connector = Connector {
            id: xml::attribute(edge, "id").map(str::to_owned),
            label: if labels.is_empty() { first_of(&props, &["label"]).unwrap_or_default() } else { joined(&|_| true) },
            is_directed: tips[0].marker.is_none() && is_directed,
            tips,
            stroke: look.stroke,
            props,
            route: self.route(ends, graphics.path(self.xml)?),
            offset: self.xml.offset(edge),
        };
        let is_hidden = ends.iter().all(|&end| self.drawing.figures[end].is_hidden);
        self.drawing.lines.push(Line { connector, ends: ends.map(|end| End::Figure(end, None)), is_hidden });
        Ok(())
    }

    fn look(&mut self, element: Node<'a, 'a>, graphics: &Graphics<'a>) -> Result<Look, ReadError> {
        let Some(mut look) = live::look(element, self.keys.default_style(element), self.shared)? else {
            return Ok(graphics.look());
        };
        // yEd Live draws a group with any style, and the desktop with one of its own.
        look.kind = look.kind.filter(|kind| kind == "table" || xml::children(element, "graph").next().is_none());
        let bytes: usize = look.props.iter().map(|(_, value)| ITEM_BYTES + value.len()).sum();
        self.allowance.spend(bytes + look.kind.as_ref().map_or(0, String::len), "styles")?;
        Ok(look)
    }

    /// An edge runs between points near the centres of its nodes, and is drawn from border to border.
    fn route(&self, ends: [usize; 2], (offsets, bends): ([Point; 2], Vec<Point>)) -> Vec<Point> {
        let figures = ends.map(|end| &self.drawing.figures[end]);
        if figures.iter().any(|figure| figure.object.bounds.is_none()) {
            return Vec::new();
        }
        let ports = [0, 1].map(|side| [0, 1].map(|axis| figures[side].outline.centre()[axis] + offsets[side][axis]));
        let [first, last] = [0, 1].map(|side| {
            let (outline, next) =
                (figures[side].outline, *[bends.first(), bends.last()][side].unwrap_or(&ports[1 - side]));
            if outline.holds(ports[side]) && !outline.holds(next) {
                outline.crossing(ports[side], next)
            } else {
                ports[side]
            }
        });
        Some(simplified([first].into_iter().chain(bends).chain([last]))).filter(|it| it.len() > 1).unwrap_or_default()
    }
}

/// Gives the value of the first of these keys that the data has, in upper or lower case.
fn first_of(props: &Map<String, Value>, keys: &[&str]) -> Option<String> {
    let value = keys.iter().find_map(|key| props.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)));
    value?.1.as_str().map(str::to_owned)
}
