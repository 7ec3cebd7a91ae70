//! What was read from a picture's file: as tables, and in the `json` picture format.

use std::io::{self, Write};

use serde_json::{Map, Value};
use unicode_width::UnicodeWidthStr;
use vgram_pictures::{Edge, EdgeDetails, EdgeId, Picture, Position, Rect};

use super::json;
use super::schema::{Streamed, picture as schema};
use super::text::{count, escape, number, quote};

/// A longer cell pushes its own row along, instead of widening every row.
const MAX_COLUMN_WIDTH: usize = 32;
const MAX_NOTES: usize = 20;

/// A file's name, with the page's name or number if the file has several.
pub fn page_title(file: &str, name: Option<&str>, index: usize, page_count: usize) -> String {
    match name {
        _ if page_count == 1 => escape(file).into_owned(),
        Some(name) => format!("{}, page {} {}", escape(file), index + 1, quote(name)),
        None => format!("{}, page {}", escape(file), index + 1),
    }
}

/// Gives as many of a reader's notes as would not bury a result, and then says how many more there are.
pub fn abridged(notes: &[String]) -> impl Iterator<Item = String> {
    let more = notes.len().checked_sub(MAX_NOTES).filter(|&more| more > 0);
    let rest = more.map(|more| format!("{}; `vgram picture --format json` lists all", count(more, "more note")));
    notes.iter().take(MAX_NOTES).cloned().chain(rest)
}

/// What is shown beyond the picture itself.
#[derive(Clone, Copy)]
pub struct Extras<'a> {
    pub with_places: bool,
    /// The names of each object's terminals, if a grammar has been named.
    pub terminals: Option<&'a [Vec<String>]>,
}

/// Writes a line of counts, a table of the objects and one of the edges.
pub fn write_text(
    out: &mut impl Write,
    picture: &Picture,
    Extras { with_places, terminals }: Extras,
) -> io::Result<()> {
    writeln!(out, "{}, {}", count(picture.object_count(), "object"), count(picture.edges().len(), "edge"))?;
    let place = |position: Option<Position>| {
        position.filter(|_| with_places).map(|it| format!("{}:{}", it.line, it.column)).unwrap_or_default()
    };
    let spell = |props: Map<String, Value>| if props.is_empty() { Ok(String::new()) } else { json::to_text(&props) };
    let objects = picture.objects().map(|object| {
        let props = spell(to_map(object.props()))?;
        let bounds = object.bounds().map(|Rect { x, y, w, h }| [x, y, w, h].map(number).join(" "));
        let text = (object.text() != object.kind()).then(|| quote(object.text()));
        let id = escape(&object.id()).into_owned();
        Ok([
            place(object.position()),
            id,
            quote(object.kind()),
            text.unwrap_or_default(),
            terminals.map(|all| spell_terminals(&all[object.index().index()])).unwrap_or_default(),
            bounds.unwrap_or_default(),
            props,
        ])
    });
    write_table(
        out,
        ["place", "id", "kind", "text", "terminals", "x y w h", "props"],
        &objects.collect::<io::Result<Vec<_>>>()?,
    )?;
    let edges = edges(picture).map(|(edge, details)| {
        let [from, to] = [edge.from, edge.to].map(|end| escape(&picture.object(end).id()).into_owned());
        let (arrow, label) = (if edge.undirected { "--" } else { "->" }.to_owned(), quote(picture.label(edge.label)));
        // A plain line, or a plain arrow, is all said by the sign between its ends.
        let usual = [("head", if edge.undirected { "none" } else { "arrow" }), ("tail", "none"), ("line", "solid")];
        let props =
            details.props().filter(|(name, value)| !usual.iter().any(|usual| usual.0 == *name && *value == usual.1));
        let route: Vec<String> = details.points().iter().map(|point| point.map(number).join(",")).collect();
        Ok([place(details.position()), from, arrow, to, label, route.join(" "), spell(to_map(props))?])
    });
    write_table(out, ["place", "from", "", "to", "label", "route", "props"], &edges.collect::<io::Result<Vec<_>>>()?)
}

fn spell_terminals(names: &[String]) -> String {
    if names.is_empty() { "(none)".to_owned() } else { escape(&names.join(", ")).into_owned() }
}

/// Leaves out the columns that no row fills.
fn write_table<const N: usize>(out: &mut impl Write, heads: [&str; N], rows: &[[String; N]]) -> io::Result<()> {
    let columns: Vec<(usize, usize)> = (0..N)
        .filter_map(|column| {
            let widest = rows.iter().map(|row| row[column].width()).max().filter(|&width| width > 0)?;
            Some((column, widest.clamp(heads[column].len(), MAX_COLUMN_WIDTH)))
        })
        .collect();
    if columns.is_empty() {
        return Ok(());
    }
    writeln!(out)?;
    for row in std::iter::once(&heads.map(str::to_owned)).chain(rows) {
        let mut line = String::new();
        for &(column, width) in &columns {
            line.extend(["  ", &row[column], &" ".repeat(width.saturating_sub(row[column].width()))]);
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// Adds `objects` and `edges` to a JSON object that is still open.
pub fn write_json_members(
    out: &mut impl Write,
    picture: &Picture,
    Extras { with_places, terminals }: Extras,
) -> io::Result<()> {
    let objects = || {
        picture.objects().map(|object| schema::Object {
            id: object.id(),
            kind: object.kind(),
            text: object.text(),
            bounds: object.bounds().map(|Rect { x, y, w, h }| schema::Bounds { x, y, w, h }),
            props: to_map(object.props()),
            terminals: terminals.map(|all| &all[object.index().index()][..]),
        })
    };
    let whole_edges = || {
        edges(picture).map(|(edge, details)| {
            let details = schema::EdgeDetails {
                undirected: edge.undirected,
                props: to_map(details.props()),
                points: details.points(),
            };
            schema::Edge { details: Some(details), ..named_edge(picture, edge) }
        })
    };
    let place = |position: Option<Position>| position.map(|it| [it.line, it.column]);
    let places = with_places.then(|| schema::Places {
        objects: picture.objects().map(|object| place(object.position())).collect(),
        edges: edges(picture).map(|(_, details)| place(details.position())).collect(),
    });
    json::write_members(out, &schema::Contents { objects: Streamed(objects), edges: Streamed(whole_edges), places })
}

fn edges(picture: &Picture) -> impl Iterator<Item = (&Edge, EdgeDetails<'_>)> {
    picture.edges().iter().enumerate().map(|(index, edge)| (edge, picture.edge_details(EdgeId::new(index))))
}

/// Gives as much of an edge as names it.
pub(crate) fn named_edge<'a>(picture: &'a Picture, edge: &Edge) -> schema::Edge<'a> {
    let [from, to] = [edge.from, edge.to].map(|end| picture.object(end).id());
    schema::Edge { from, to, label: picture.label(edge.label), details: None }
}

fn to_map<'a>(props: impl Iterator<Item = (&'a str, &'a Value)>) -> Map<String, Value> {
    props.map(|(name, value)| (name.to_owned(), value.clone())).collect()
}
