//! What was read from a picture's file: as tables, and in the `json` picture format.

use std::io::{self, Write};

use serde_json::{Map, Value};
use unicode_width::UnicodeWidthStr;
use vgram_pictures::{Edge, Object, Picture, Rect};

use super::json;
use super::schema::{Streamed, picture as schema};
use super::text::{count, escape, number, quote};

/// A longer cell pushes its own row along, instead of widening every row.
const MAX_COLUMN_WIDTH: usize = 32;

/// A file's name, with the page's name or number if the file has several.
pub fn page_title(file: &str, name: Option<&str>, index: usize, page_count: usize) -> String {
    match name {
        _ if page_count == 1 => escape(file).into_owned(),
        Some(name) => format!("{}, page {} {}", escape(file), index + 1, quote(name)),
        None => format!("{}, page {}", escape(file), index + 1),
    }
}

/// Writes a line of counts, a table of the objects and one of the edges.
pub fn write_text(out: &mut impl Write, picture: &Picture) -> io::Result<()> {
    writeln!(out, "{}, {}", count(picture.object_count(), "object"), count(picture.edges().len(), "edge"))?;
    let objects = picture.objects().map(|object| {
        let props = props_of(object).map(|props| json::to_text(&props)).transpose()?;
        let bounds = object.bounds().map(|Rect { x, y, w, h }| [x, y, w, h].map(number).join(" "));
        let text = (object.text() != object.kind()).then(|| quote(object.text()));
        let id = escape(&object.id()).into_owned();
        Ok([id, quote(object.kind()), text.unwrap_or_default(), bounds.unwrap_or_default(), props.unwrap_or_default()])
    });
    write_table(out, ["id", "kind", "text", "x y w h", "props"], &objects.collect::<io::Result<Vec<_>>>()?)?;
    let edges = picture.edges().iter().map(|edge| {
        let [from, to] = [edge.from, edge.to].map(|end| escape(&picture.object(end).id()).into_owned());
        [from, if edge.undirected { "--" } else { "->" }.to_owned(), to, quote(picture.label(edge.label))]
    });
    write_table(out, ["from", "", "to", "label"], &edges.collect::<Vec<_>>())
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
pub fn write_json_members(out: &mut impl Write, picture: &Picture) -> io::Result<()> {
    let objects = || {
        picture.objects().map(|object| schema::Object {
            id: object.id(),
            kind: object.kind(),
            text: object.text(),
            bounds: object.bounds().map(|Rect { x, y, w, h }| schema::Bounds { x, y, w, h }),
            props: props_of(object).unwrap_or_default(),
        })
    };
    let edges = || {
        picture
            .edges()
            .iter()
            .map(|edge| schema::Edge { undirected: Some(edge.undirected), ..named_edge(picture, edge) })
    };
    json::write_members(out, &schema::Contents { objects: Streamed(objects), edges: Streamed(edges) })
}

/// Gives as much of an edge as names it.
pub(crate) fn named_edge<'a>(picture: &'a Picture, edge: &Edge) -> schema::Edge<'a> {
    let [from, to] = [edge.from, edge.to].map(|end| picture.object(end).id());
    schema::Edge { from, to, label: picture.label(edge.label), undirected: None }
}

fn props_of(object: Object<'_>) -> Option<Map<String, Value>> {
    let props: Map<String, Value> = object.props().map(|(name, value)| (name.to_owned(), value.clone())).collect();
    (!props.is_empty()).then_some(props)
}
