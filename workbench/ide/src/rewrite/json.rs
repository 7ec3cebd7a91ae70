//! Makes edits to a json picture, in the layout that its lists already have.

use std::collections::HashMap;

use serde_json::value::RawValue;
use serde_json::{Value, json};
use vgram_analysis::{Budget, Span};
use vgram_parsers::reading::Reading;
use vgram_pictures::{Format, Picture};
use vgram_render::schema::lint::Edit;

use super::draft::{Draft, Splice, insert};

pub fn rewrite(mut draft: Draft, page: usize, picture: &Picture, mut edits: &[Edit], budget: &Budget) -> Option<Draft> {
    // An object with no `id` is known by its place in the list, which an edit can change.
    let mut ids = Vec::from_iter(picture.objects().map(|object| object.id().into_owned()));
    while let [edit, rest @ ..] = edits {
        let current = Reading::within(budget).text(&draft.text, Format::Json).ok()?.into_iter().nth(page)?.picture;
        let root = serde_json::Deserializer::from_str(&draft.text).into_iter::<&RawValue>().nth(page)?.ok()?;
        let file = File { text: &draft.text, root, picture: &current, ids: &ids };
        let replacement =
            rest.first().filter(|next| matches!((edit, next), (Edit::RemoveEdge { .. }, Edit::AddEdge { .. })));
        draft = draft.with(file.splices(edit, replacement)?)?;
        match edit {
            Edit::AddObject { object, .. } => ids.push(object.clone()),
            Edit::RemoveObject { object } => ids.retain(|id| id != object),
            _ => {}
        }
        edits = &rest[usize::from(replacement.is_some())..];
    }
    Some(draft)
}

struct File<'a> {
    text: &'a str,
    root: &'a RawValue,
    picture: &'a Picture,
    /// The id that the edits have for each object.
    ids: &'a [String],
}

fn member<'a>(map: &'a RawValue, key: &str) -> Option<&'a RawValue> {
    serde_json::from_str::<HashMap<String, &RawValue>>(map.get()).ok()?.remove(key)
}

impl<'a> File<'a> {
    fn splices(&self, edit: &Edit, replacement: Option<&Edit>) -> Option<Vec<Splice>> {
        let index = |id: &str| self.ids.iter().position(|each| each == id);
        let objects = self.items("objects");
        let edges = self.items("edges");
        let has_numbers = edges.iter().filter_map(|edge| member(edge, "from")).any(|end| !end.get().starts_with('"'));
        let written = |id: &str| {
            let id = self.picture.objects().nth(index(id)?)?.id();
            Some(
                id.parse::<u32>()
                    .ok()
                    .filter(|it| has_numbers && it.to_string() == id)
                    .map_or_else(|| json!(id), Value::from),
            )
        };
        Some(match edit {
            Edit::AddEdge { from, to, label, undirected } => {
                let label = (!label.is_empty()).then(|| ("label", json!(label)));
                let members = [("from", written(from)?), ("to", written(to)?)].into_iter().chain(label);
                vec![self.appended("edges", members.chain(undirected.then(|| ("undirected", json!(true)))))]
            }
            Edit::RemoveEdge { from, to, label } => {
                let ends = [index(from)?, index(to)?];
                let all = self.picture.edges();
                let edge = all.iter().rposition(|it| {
                    [it.from.index(), it.to.index()] == ends && self.picture.label(it.label) == label
                })?;
                let Some(Edit::AddEdge { from: source, to: target, label: words, .. }) = replacement else {
                    return Some(self.removed(&edges, |index| index == edge));
                };
                let changes = [
                    ("from", from != source, written(source)?),
                    ("to", to != target, written(target)?),
                    ("label", label != words, json!(words)),
                ];
                changes
                    .iter()
                    .filter(|change| change.1)
                    .map(|(key, _, value)| self.set(edges[edge], key, value))
                    .collect()
            }
            Edit::ChangeKind { object, kind } => vec![self.set(objects[index(object)?], "kind", &json!(kind))],
            Edit::AddObject { object, kind, bounds } => {
                let number = |it: f64| if it.fract() == 0.0 && it.abs() < 1e15 { json!(it as i64) } else { json!(it) };
                let sides = bounds.iter().flat_map(|it| [("x", it.x), ("y", it.y), ("w", it.w), ("h", it.h)]);
                let members = [("id", json!(object)), ("kind", json!(kind))].into_iter();
                vec![self.appended("objects", members.chain(sides.map(|(key, side)| (key, number(side)))))]
            }
            Edit::RemoveObject { object } => {
                let gone = index(object)?;
                let all = self.picture.edges();
                let is_gone = |edge: usize| all[edge].from.index() == gone || all[edge].to.index() == gone;
                let mut splices =
                    [self.removed(&objects, |index| index == gone), self.removed(&edges, is_gone)].concat();
                for (edge, found) in all.iter().enumerate().filter(|(edge, _)| !is_gone(*edge)) {
                    let moved = [("from", found.from.index()), ("to", found.to.index())].into_iter();
                    let moved = moved.filter(|&(_, end)| end > gone && member(objects[end], "id").is_none());
                    splices.extend(moved.map(|(key, end)| self.set(edges[edge], key, &json!(end))));
                }
                splices
            }
        })
    }

    fn span(&self, value: &RawValue) -> Span {
        let start = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        Span::new(start, start + value.get().len())
    }

    fn items(&self, key: &str) -> Vec<&'a RawValue> {
        member(self.root, key).and_then(|list| serde_json::from_str(list.get()).ok()).unwrap_or_default()
    }

    /// The blank after a `:` or a `,`, which a compact file does without.
    fn gap(&self) -> &'static str {
        if self.root.get().contains("\": ") { " " } else { "" }
    }

    fn set(&self, map: &RawValue, key: &str, value: &impl std::fmt::Display) -> Splice {
        let inside = map.get()[..map.get().len() - 1].trim_end();
        let added = || insert(self.span(map).start + inside.len(), format!(",{0}\"{key}\":{0}{value}", self.gap()));
        member(map, key).map_or_else(added, |old| (self.span(old), value.to_string()))
    }

    fn appended(&self, key: &str, members: impl Iterator<Item = (&'static str, Value)>) -> Splice {
        let members = Vec::from_iter(members.map(|(key, value)| format!("\"{key}\":{}{value}", self.gap())));
        let item = format!("{{{}}}", members.join(&format!(",{}", self.gap())));
        let Some(last) = self.items(key).last().map(|last| self.span(last)) else {
            return self.set(self.root, key, &format!("[{item}]"));
        };
        let blanks = &self.text[self.text[..last.start].trim_end().len()..last.start];
        insert(last.end, format!(",{}{item}", if blanks.is_empty() { self.gap() } else { blanks }))
    }

    /// An item goes with the comma after it, unless none stays after it.
    fn removed(&self, items: &[&RawValue], is_gone: impl Fn(usize) -> bool) -> Vec<Splice> {
        let last_kept = (0..items.len()).rfind(|&index| !is_gone(index));
        let spans = (0..items.len()).filter(|&index| is_gone(index)).map(|index| match self.span(items[index]) {
            own if last_kept.is_some_and(|kept| kept > index) => {
                Span::new(own.start, self.span(items[index + 1]).start)
            }
            own => Span::new(index.checked_sub(1).map_or(own.start, |before| self.span(items[before]).end), own.end),
        });
        spans.map(|span| (span, String::new())).collect()
    }
}
