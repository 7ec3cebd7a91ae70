//! Names for shapes, arrows and changes, in the terms of whoever drew them.

use vgram_analysis::Severity;
use vgram_pictures::{Change, EdgeId, ObjectId, Picture, Rect, Stroke};

use crate::rejection::wording::list;
use crate::{Finding, Rejection};

const MAX_NAME_CHARACTERS: usize = 40;
/// Longer ids are made by tools, and nobody knows an object by them.
const MAX_SHOWN_ID: usize = 12;
/// A rejection that blames more objects than this says nothing by naming them.
const MAX_BLAMED: usize = 6;

pub struct Names<'a> {
    picture: &'a Picture,
    /// The picture that was read from the file, and so has places.
    original: &'a Picture,
}

impl<'a> Names<'a> {
    pub fn new(picture: &'a Picture, original: &'a Picture) -> Names<'a> {
        Names { picture, original }
    }

    /// The finding for a picture that has no tree, and no error of the grammar's own.
    pub fn rejected(&self, rejection: &Rejection) -> Finding {
        let Rejection { objects, edges, .. } = rejection;
        let message = match (&edges[..], objects.len()) {
            _ if rejection.is_worded => rejection.message.clone(),
            ([edge], _) => format!("{} does not fit the notation", self.edge(*edge)),
            (_, 1..=MAX_BLAMED) => {
                format!(
                    "the diagram does not fit the notation at {}",
                    list(objects.iter().map(|&it| self.object(it)), "and")
                )
            }
            _ => "the diagram does not fit the notation".to_owned(),
        };
        Finding { edges: edges.clone(), ..Finding::built_in("rejected", Severity::Error, message, objects.clone()) }
    }

    /// The finding for a line that is in no picture, since only one of its ends is on an object.
    pub fn loose_line(&self, held: ObjectId) -> Finding {
        let message = format!("a line at {} has its other end on nothing", self.object(held));
        Finding::built_in("loose_line", Severity::Warning, message, vec![held])
    }

    pub(super) fn change(&self, change: Change<'_>) -> String {
        match change {
            Change::AddEdge(new) => format!("add {}", self.stroke(new, true)),
            Change::RemoveEdge(old) => format!("remove {}", self.edge(old)),
            Change::ReplaceEdge(id, new) => {
                let (old, named) = (self.picture.edges()[id.index()], self.edge(id));
                match (old.from == new.from, old.to == new.to) {
                    (true, true) if new.label.is_empty() => format!("remove the label of {named}"),
                    (true, true) => format!("label {named} {}", quoted(new.label)),
                    (true, false) => format!("make {named} end at {}", self.object(new.to)),
                    (false, true) => format!("make {named} start at {}", self.object(new.from)),
                    (false, false) => format!("reverse {named}"),
                }
            }
            Change::SetKind(object, kind) if self.is_symbol(object) => {
                format!("change {} to {}", self.object(object), quoted(kind))
            }
            Change::SetKind(object, kind) => format!("make {} {}", self.object(object), one(kind)),
            Change::AddObject { kind, edge: Some(edge), .. } => match edge.to.index() < self.picture.object_count() {
                _ if edge.undirected => format!("add {} to {}", one(kind), self.object(edge.from)),
                true => format!("add {} before {}", one(kind), self.object(edge.to)),
                false => format!("add {} after {}", one(kind), self.object(edge.from)),
            },
            Change::AddObject { kind, bounds, .. } => {
                match bounds.and_then(|bounds| Some((bounds, self.nearest_object(bounds)?))) {
                    Some((bounds, near)) => {
                        let added = if self.is_symbol(near) { quoted(kind) } else { one(kind) };
                        format!(
                            "add {added} {} {}",
                            side(bounds, self.picture.object(near).bounds().unwrap_or(bounds)),
                            self.object(near)
                        )
                    }
                    None => format!("add {}", one(kind)),
                }
            }
            Change::RemoveObject(object) => format!("remove {}", self.object(object)),
        }
    }

    /// The object whose box is nearest; of equals, the first.
    pub(super) fn nearest_object(&self, bounds: Rect) -> Option<ObjectId> {
        let gap = |other: Rect| {
            let apart = |low: f64, high: f64| low.max(high).max(0.0);
            let [across, down] = [
                apart(other.x - bounds.right(), bounds.x - other.right()),
                apart(other.y - bounds.bottom(), bounds.y - other.bottom()),
            ];
            // In a text, the lines above and below are nearer than the words beside.
            across + down + (other.cy() - bounds.cy()).abs() * 2.0
        };
        let gaps = self.picture.objects().filter_map(|object| Some((object.index(), gap(object.bounds()?))));
        gaps.min_by(|one, other| one.1.total_cmp(&other.1)).map(|(object, _)| object)
    }

    /// Whether an object is a word or a sign, and not a shape.
    fn is_symbol(&self, object: ObjectId) -> bool {
        let object = self.picture.object(object);
        object.text() == object.kind() && self.original.edges().is_empty()
    }

    fn object(&self, index: ObjectId) -> String {
        let object = self.picture.object(index);
        let words = Some(object.text())
            .filter(|&text| text != object.kind())
            .or(object.prop("caption").and_then(|it| it.as_str()));
        let name = match words {
            _ if self.is_symbol(index) => quoted(object.kind()),
            Some(word)
                if (1..=MAX_NAME_CHARACTERS).contains(&word.len()) && word.chars().all(char::is_alphanumeric) =>
            {
                word.to_owned()
            }
            Some(words) => quoted(words),
            None => format!("the {}", plain_kind(object.kind())),
        };
        let has_namesake = self.picture.objects().any(|other| {
            other.index() != index && other.text() == object.text() && other.prop("caption") == object.prop("caption")
        });
        let position = self.original.find(&object.id()).and_then(|found| self.original.object(found).position());
        match position {
            _ if !has_namesake => name,
            Some(at) if self.is_symbol(index) => format!("{name} at {}:{}", at.line, at.column),
            _ if object.id().len() <= MAX_SHOWN_ID => format!("{name} ({})", object.id()),
            _ => self.named_source(index).map_or(name.clone(), |source| format!("{name} after {}", quoted(source))),
        }
    }

    fn named_source(&self, object: ObjectId) -> Option<&str> {
        let mut sources =
            self.picture.edges().iter().filter(|edge| edge.to == object).map(|edge| self.picture.object(edge.from));
        sources.find(|source| source.text() != source.kind()).map(|source| source.text())
    }

    fn edge(&self, id: EdgeId) -> String {
        let edge = self.picture.edges()[id.index()];
        self.stroke(
            Stroke { from: edge.from, to: edge.to, label: self.picture.label(edge.label), undirected: edge.undirected },
            false,
        )
    }

    fn stroke(&self, Stroke { from, to, label, undirected }: Stroke<'_>, is_new: bool) -> String {
        // A label that most edges have, such as BPMN's `sequenceFlow`, is not one that somebody wrote.
        let sharers = self.picture.edges().iter().filter(|edge| self.picture.label(edge.label) == label).count();
        let is_plain = label.is_empty() || sharers > 1 && 3 * sharers > 2 * self.picture.edges().len();
        let label = if is_plain { String::new() } else { format!(" {}", quoted(label)) };
        let (from, to) = (self.object(from), self.object(to));
        match undirected {
            true => format!("{} line{label} between {from} and {to}", if is_new { "a" } else { "the" }),
            false => format!("{} arrow{label} from {from} to {to}", if is_new { "an" } else { "the" }),
        }
    }
}

fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(MAX_NAME_CHARACTERS).collect();
    format!("\"{}{}\"", shown.replace('\n', " "), if shown.len() < text.len() { "…" } else { "" })
}

/// Spells `mxgraph.flowchart.manual_input` as `manual input`, and `exclusiveGateway` as `exclusive gateway`.
fn plain_kind(kind: &str) -> String {
    let last = kind.rsplit('.').next().filter(|last| last.len() > 1 && last.starts_with(char::is_alphabetic));
    let Some(last) = last else { return quoted(kind) };
    let mut plain = String::new();
    for character in last.chars() {
        if character.is_uppercase() && plain.ends_with(char::is_lowercase) {
            plain.push(' ');
        }
        plain.extend(if character == '_' { ' ' } else { character }.to_lowercase());
    }
    plain
}

fn one(kind: &str) -> String {
    let plain = plain_kind(kind);
    let has_vowel = plain.starts_with(['a', 'e', 'i', 'o', 'u']) && !plain.starts_with("use");
    format!("{} {plain}", if has_vowel { "an" } else { "a" })
}

fn side(new: Rect, near: Rect) -> &'static str {
    match () {
        () if new.y >= near.bottom() => "below",
        () if new.bottom() <= near.y => "above",
        () if new.cx() > near.cx() => "to the right of",
        () => "to the left of",
    }
}
