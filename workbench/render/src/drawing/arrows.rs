//! The arrows of a drawing: the picture's edges and the derivation's links. A link along an edge is one arrow.

use std::collections::HashMap;

use vgram_analysis::ir::RelationKind;
use vgram_pictures::{EdgeId, Marker, Value};

use super::derivation::Derivation;
use super::figure::Figure;
use super::geometry::Area;
use super::{Finding, GREY, INK, LINK, RED, Standing, View};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    Object(usize),
    /// A node of the tree.
    Group(usize),
}

impl End {
    pub fn area(self, figures: &[Figure], node_areas: &[Area]) -> Area {
        match self {
            End::Object(object) => figures[object].area,
            End::Group(node) => node_areas[node],
        }
    }
}

pub struct Arrow<'a> {
    pub ends: [End; 2],
    pub label: &'a str,
    /// Whether its file says that it is not drawn.
    pub is_hidden: bool,
    /// The markers and the labels at its tail and at its head.
    pub markers: [Marker; 2],
    pub end_labels: [&'a str; 2],
    /// The prop `line` of an edge.
    pub line: &'a str,
    /// Its place among the picture's edges, if it is one.
    pub edge: Option<usize>,
    /// If it is a link: the node whose rule has it, and its relation.
    pub link: Option<(usize, &'a str)>,
    pub standing: Standing,
}

impl<'a> Arrow<'a> {
    fn plain(ends: [End; 2], label: &'a str, is_directed: bool) -> Arrow<'a> {
        let markers = [Marker::None, if is_directed { Marker::Arrow } else { Marker::None }];
        Arrow {
            ends,
            label,
            is_hidden: false,
            markers,
            end_labels: [""; 2],
            line: "",
            edge: None,
            link: None,
            standing: Standing::Plain,
        }
    }

    /// Gives the label without the lines that are drawn at the ends.
    pub fn middle_label(&self) -> String {
        let is_at_end = |line: &&str| self.end_labels.iter().any(|label| label.lines().any(|own| own == *line));
        self.label.split('\n').filter(|line| !is_at_end(line)).collect::<Vec<_>>().join("\n")
    }

    /// A hidden edge is drawn only to show that it is at fault, or that a rule followed it.
    pub fn is_unseen(&self) -> bool {
        self.is_hidden && self.standing != Standing::Faulty && self.link.is_none()
    }

    pub fn class(&self) -> String {
        let roles = [self.edge.map(|_| "edge"), self.link.map(|_| "link"), self.is_hidden.then_some("hidden")];
        roles.into_iter().flatten().collect::<Vec<_>>().join(" ") + self.standing.class()
    }

    pub fn colour(&self) -> &'static str {
        match self.standing {
            Standing::Faulty => RED,
            Standing::Ignored => GREY,
            _ if self.link.is_some() => LINK,
            _ => INK,
        }
    }
}

pub fn arrows<'a>(view: &View<'a>, derivation: &Derivation<'a>, standings: &[Standing]) -> Vec<Arrow<'a>> {
    let mut arrows: Vec<Arrow<'a>> = Vec::new();
    let mut joining: HashMap<[End; 2], Vec<usize>> = HashMap::new();
    for (index, edge) in view.picture.edges().iter().enumerate() {
        let (objects, label) = ([edge.from.index(), edge.to.index()], view.picture.label(edge.label));
        let is_ignored = objects.iter().any(|&object| standings[object] == Standing::Ignored)
            || view.grammar().is_some_and(|grammar| grammar.ignored_labels.fits(label));
        let standing = if is_ignored { Standing::Ignored } else { Standing::Plain };
        let ends = objects.map(End::Object);
        joining.entry(ends).or_default().push(index);
        if edge.undirected {
            joining.entry([ends[1], ends[0]]).or_default().push(index);
        }
        let details = view.picture.edge_details(EdgeId::new(index));
        let text = |name: &str| details.prop(name).and_then(Value::as_str).unwrap_or_default();
        let plain = Arrow::plain(ends, label, !edge.undirected);
        let markers = [0, 1].map(|end| Marker::from_name(text(["tail", "head"][end])).unwrap_or(plain.markers[end]));
        let end_labels = [text("from_label"), text("to_label")];
        let is_hidden: bool = text("hidden") == "1";
        arrows.push(Arrow { is_hidden, markers, end_labels, line: text("line"), edge: Some(index), standing, ..plain });
    }
    if let Finding::Rejection(_, rejection) = view.finding {
        rejection.edges.iter().for_each(|edge| arrows[edge.index()].standing = Standing::Faulty);
    }
    for (index, node) in derivation.nodes.iter().enumerate() {
        for link in &node.links {
            let ends = link.ends.map(|end| derivation.nodes[end].object.map_or(End::Group(end), End::Object));
            let fits = |arrow: &Arrow<'_>| {
                let is_free = arrow.link.is_none() && arrow.standing == Standing::Plain;
                // A condition may hold along any edge, while a join follows none.
                is_free
                    && link.relation.is_some_and(|relation| match &relation.kind {
                        RelationKind::Edge(pattern) => {
                            pattern.fits(arrow.label) || pattern.literals.is_empty() && pattern.regexes.is_empty()
                        }
                        _ => relation.nearest().is_none(),
                    })
            };
            let label = link.name;
            let link = Some((index, label));
            match joining.get(&ends).into_iter().flatten().find(|&&edge| fits(&arrows[edge])) {
                Some(&edge) => arrows[edge].link = link,
                None => arrows.push(Arrow { link, ..Arrow::plain(ends, label, true) }),
            }
        }
    }
    arrows
}
