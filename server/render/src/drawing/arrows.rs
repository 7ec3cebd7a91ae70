//! The arrows of a drawing: the picture's edges and the derivation's links. A link along an edge is one arrow.

use std::collections::HashMap;

use vgram_analysis::ir::RelationKind;

use super::derivation::Derivation;
use super::{Finding, GREY, INK, LINK, RED, Standing, View};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    Object(usize),
    /// A node of the tree.
    Group(usize),
}

pub struct Arrow<'a> {
    pub ends: [End; 2],
    pub label: &'a str,
    pub is_directed: bool,
    /// Its place among the picture's edges, if it is one.
    pub edge: Option<usize>,
    /// If it is a link: the node whose rule has it, and its relation.
    pub link: Option<(usize, &'a str)>,
    pub standing: Standing,
}

impl Arrow<'_> {
    pub fn class(&self) -> String {
        let roles = [self.edge.map(|_| "edge"), self.link.map(|_| "link")];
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
        arrows.push(Arrow { ends, label, is_directed: !edge.undirected, edge: Some(index), link: None, standing });
    }
    if let Finding::Rejection(_, rejection) = view.finding {
        rejection.edges.iter().for_each(|edge| arrows[edge.index()].standing = Standing::Faulty);
    }
    for (index, node) in derivation.nodes.iter().enumerate() {
        for link in &node.links {
            let ends = link.ends.map(|end| derivation.nodes[end].object.map_or(End::Group(end), End::Object));
            let fits = |arrow: &Arrow<'_>| {
                let is_free = arrow.link.is_none() && arrow.standing == Standing::Plain;
                is_free && matches!(&link.relation.kind, RelationKind::Edge(pattern) if pattern.fits(arrow.label))
            };
            let label = link.relation.name.as_str();
            let link = Some((index, label));
            match joining.get(&ends).into_iter().flatten().find(|&&edge| fits(&arrows[edge])) {
                Some(&edge) => arrows[edge].link = link,
                None => {
                    arrows.push(Arrow { ends, label, is_directed: true, edge: None, link, standing: Standing::Plain })
                }
            }
        }
    }
    arrows
}
