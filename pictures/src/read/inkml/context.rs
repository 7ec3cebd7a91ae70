//! The context of each trace: which of its values are X and Y, and where they lie on the canvas.
//!
//! See the W3C's "Ink Markup Language (InkML)", on trace formats, contexts and mappings.

use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;

use super::strokes::id;
use super::trace::Point;
use crate::error::excerpt;
use crate::read::xml::{self, MAX_COORDINATE, Xml};
use crate::{Page, ReadError};

/// A context is sought through no more references than this, so a circle of them ends.
const MAX_REFERENCES: usize = 32;
const IDENTITY: [[f64; 3]; 2] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// How to read the points of a trace.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// The places of X and Y among a point's values.
    pub columns: [usize; 2],
    signs: [f64; 2],
    affine: [[f64; 3]; 2],
}

impl Reading {
    pub fn on_canvas(&self, point: Point) -> Point {
        let [x, y] = [0, 1].map(|axis| self.signs[axis] * point[axis]);
        self.affine
            .map(|[across, down, shift]| (across * x + down * y + shift).clamp(-MAX_COORDINATE, MAX_COORDINATE) + 0.0)
    }
}

#[derive(Clone, Copy, Default)]
struct Context<'a> {
    format: Option<Node<'a, 'a>>,
    transform: Option<Node<'a, 'a>>,
}

/// Gives the reading of each trace. `ink` is every element that is not part of an annotation, in the order of the file.
pub(super) fn readings<'a>(
    xml: &Xml<'_>,
    ink: &[Node<'a, 'a>],
    page: &mut Page,
) -> Result<FxHashMap<NodeId, Reading>, ReadError> {
    let is_definition =
        |node: &&Node<'_, '_>| matches!(xml::name(**node), "context" | "traceFormat" | "inkSource" | "canvasTransform");
    let definitions =
        Definitions(ink.iter().filter(is_definition).filter_map(|&node| Some((id(node)?, node))).collect());
    // Many files define one format and never refer to it. But a context that follows a trace is not meant for that.
    let before_traces = ink.iter().copied().take_while(|node| xml::name(*node) != "trace");
    let is_loose = |node: &Node<'_, '_>| node.parent().is_none_or(|parent| xml::name(parent) != "context");
    let format =
        before_traces.chain(ink.iter().copied().filter(is_loose)).find(|node| xml::name(*node) == "traceFormat");
    let default = Context { format, transform: None };
    let mut current = default;
    let mut of_group: FxHashMap<NodeId, Context<'a>> = FxHashMap::default();
    let (mut known, mut readings) = (FxHashMap::default(), FxHashMap::default());
    for &node in ink {
        xml.step()?;
        let is_top = node.parent() == ink.first().copied();
        match xml::name(node) {
            "context" if is_top => current = definitions.resolve(node, current, default),
            "traceFormat" if is_top => current.format = Some(node),
            "trace" | "traceGroup" => {
                let named =
                    definitions.referred(node, "contextRef").map(|it| definitions.resolve(it, default, default));
                let context = named.or_else(|| of_group.get(&node.parent()?.id()).copied()).unwrap_or(current);
                of_group.insert(node.id(), context);
                let key = [context.format, context.transform].map(|node| node.map(|node| node.id()));
                readings.insert(node.id(), *known.entry(key).or_insert_with(|| context.reading(page)));
            }
            _ => {}
        }
    }
    Ok(readings)
}

struct Definitions<'a>(FxHashMap<&'a str, Node<'a, 'a>>);

impl<'a> Definitions<'a> {
    fn referred(&self, node: Node<'_, '_>, key: &str) -> Option<Node<'a, 'a>> {
        self.0.get(xml::attribute(node, key)?.trim().trim_start_matches('#')).copied()
    }

    /// What a context leaves open comes from the one that it names, or else from the one in force.
    fn resolve(&self, context: Node<'a, 'a>, in_force: Context<'a>, default: Context<'a>) -> Context<'a> {
        let chain = || std::iter::successors(Some(context), |it| self.referred(*it, "contextRef")).take(MAX_REFERENCES);
        let part = |node: Node<'a, 'a>, name: &'static str| {
            xml::children(node, name).next().or_else(|| self.referred(node, &format!("{name}Ref")))
        };
        let base = if xml::attribute(context, "contextRef").is_some() { default } else { in_force };
        let format =
            chain().find_map(|it| part(it, "traceFormat").or_else(|| part(part(it, "inkSource")?, "traceFormat")));
        Context {
            format: format.or(base.format),
            transform: chain().find_map(|it| part(it, "canvasTransform")).or(base.transform),
        }
    }
}

impl Context<'_> {
    fn reading(self, page: &mut Page) -> Reading {
        let channels: Vec<Node<'_, '_>> = self.format.into_iter().flat_map(|it| xml::children(it, "channel")).collect();
        let column = |axis: &str| channels.iter().position(|channel| xml::attribute(*channel, "name") == Some(axis));
        let columns: [usize; 2] = column("X").zip(column("Y")).map_or([0, 1], Into::into);
        let is_reversed =
            |column: usize| channels.get(column).and_then(|it| xml::attribute(*it, "orientation")) == Some("-ve");
        let mapping = self.transform.and_then(|transform| xml::children(transform, "mapping").next());
        let affine = mapping.map_or(Some(IDENTITY), |mapping| affine(mapping, columns)).unwrap_or_else(|| {
            let name = excerpt(self.transform.and_then(id).unwrap_or_default());
            page.warn(|| format!("the canvas transform {name:?} is not applied: it is no affine map of X and Y"));
            IDENTITY
        });
        Reading { columns, signs: columns.map(|column| if is_reversed(column) { -1.0 } else { 1.0 }), affine }
    }
}

/// Each row has a factor for each channel, or for X and Y alone, and then a constant.
fn affine(mapping: Node<'_, '_>, columns: [usize; 2]) -> Option<[[f64; 3]; 2]> {
    let Some(matrix) = xml::children(mapping, "affine").chain(xml::children(mapping, "matrix")).next() else {
        return (xml::attribute(mapping, "type") == Some("identity")).then_some(IDENTITY);
    };
    let text = xml::content(matrix);
    let rows = text.split(',').filter(|row| !row.trim().is_empty());
    let rows: Vec<Vec<f64>> =
        rows.map(|row| row.split_whitespace().map(xml::coordinate).collect()).collect::<Option<_>>()?;
    let columns = if rows.first()?.len() == 3 { [0, 1] } else { columns };
    let [x, y] = if rows.len() == 2 { [0, 1] } else { columns }.map(|row| {
        let (shift, factors) = rows.get(row)?.split_last()?;
        let is_planar = factors.iter().enumerate().all(|(column, &factor)| factor == 0.0 || columns.contains(&column));
        is_planar.then_some([*factors.get(columns[0])?, *factors.get(columns[1])?, *shift])
    });
    Some([x?, y?])
}
