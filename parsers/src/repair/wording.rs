//! Names for shapes, arrows and changes, in the terms of whoever drew them.
//!
//! That reader knows the diagram but not the grammar. So a shape is named by its text or else by its kind, and gets a
//! position or an id only if another shape has the same name.

use vgram_analysis::Severity;
use vgram_pictures::{Change, Edge, EdgeId, Format, Object, ObjectId, Picture, Rect, Stroke};

use crate::rejection::wording::list;
use crate::{Finding, Rejection};

/// A longer text is cut short.
const MAX_NAME_CHARACTERS: usize = 40;
/// Editors generate longer ids than this, which mean nothing to the reader.
const MAX_SHOWN_ID: usize = 12;
/// A rejection that blames more objects than this says nothing by naming them.
const MAX_BLAMED: usize = 6;

/// Puts the parts of one picture into words.
pub struct Names<'a> {
    picture: &'a Picture,
    /// The picture as it was read, before any changes. Only that has positions in the file.
    original: &'a Picture,
}

/// Whether an edge is "an arrow" that a repair adds, or "the arrow" that is there.
#[derive(Clone, Copy)]
enum Article {
    Indefinite,
    Definite,
}

impl<'a> Names<'a> {
    /// `picture` is `original` itself, or what some changes have made of it.
    pub fn new(picture: &'a Picture, original: &'a Picture) -> Names<'a> {
        Names { picture, original }
    }

    /// The finding for a picture that has no tree, and no error of the grammar's own.
    pub fn rejected(&self, rejection: &Rejection) -> Finding {
        let Rejection { objects, edges, .. } = rejection;
        let message: String = if rejection.is_worded {
            rejection.message.clone()
        } else if let [edge] = edges[..] {
            format!("{} does not fit the notation", self.edge(edge))
        } else if (1..=MAX_BLAMED).contains(&objects.len()) {
            let names: String = list(objects.iter().map(|&object| self.object(object)), "and");
            format!("the diagram does not fit the notation at {names}")
        } else {
            "the diagram does not fit the notation".to_owned()
        };
        Finding { edges: edges.clone(), ..Finding::built_in("rejected", Severity::Error, message, objects.clone()) }
    }

    /// The finding for a line that is no edge of the picture, since only one of its ends is on an object.
    pub fn loose_line(&self, held: ObjectId) -> Finding {
        let message = format!("a line at {} has its other end on nothing", self.object(held));
        Finding::built_in("loose_line", Severity::Warning, message, vec![held])
    }

    /// Words a change as an instruction.
    pub(super) fn change(&self, change: Change<'_>) -> String {
        match change {
            Change::AddEdge(new) => format!("add {}", self.stroke(new, Article::Indefinite)),
            Change::RemoveEdge(old) => format!("remove {}", self.edge(old)),
            Change::ReplaceEdge(old, new) => self.edge_replacement(old, new),
            Change::SetKind(object, kind) if self.is_symbol(object) => {
                format!("change {} to {}", self.object(object), quoted(kind))
            }
            Change::SetKind(object, kind) => format!("make {} {}", self.object(object), kind_with_article(kind)),
            Change::AddObject { kind, edge: Some(edge), .. } => self.addition_on_edge(kind, edge),
            Change::AddObject { kind, bounds, edge: None } => self.addition_in_space(kind, bounds),
            Change::RemoveObject(object) => format!("remove {}", self.object(object)),
        }
    }

    fn edge_replacement(&self, id: EdgeId, new: Stroke<'_>) -> String {
        let old: Edge = self.picture.edges()[id.index()];
        let name: String = self.edge(id);
        let keeps_source = old.from == new.from;
        let keeps_target = old.to == new.to;
        match (keeps_source, keeps_target) {
            (true, true) if new.label.is_empty() => format!("remove the label of {name}"),
            (true, true) => format!("label {name} {}", quoted(new.label)),
            (true, false) => format!("make {name} end at {}", self.object(new.to)),
            (false, true) => format!("make {name} start at {}", self.object(new.from)),
            (false, false) => format!("reverse {name}"),
        }
    }

    fn addition_on_edge(&self, kind: &str, edge: Stroke<'_>) -> String {
        let added: String = kind_with_article(kind);
        let leads_into_picture = edge.to.index() < self.picture.object_count();
        if edge.undirected {
            format!("add {added} to {}", self.object(edge.from))
        } else if leads_into_picture {
            format!("add {added} before {}", self.object(edge.to))
        } else {
            format!("add {added} after {}", self.object(edge.from))
        }
    }

    fn addition_in_space(&self, kind: &str, bounds: Option<Rect>) -> String {
        if let Some(bounds) = bounds
            && let Some(neighbour) = self.nearest_object(bounds)
            && let Some(neighbour_bounds) = self.picture.object(neighbour).bounds()
        {
            let added: String = if self.is_symbol(neighbour) { quoted(kind) } else { kind_with_article(kind) };
            return format!("add {added} {} {}", preposition(bounds, neighbour_bounds), self.object(neighbour));
        }
        format!("add {}", kind_with_article(kind))
    }

    /// The object whose box is nearest; of equals, the first.
    pub(super) fn nearest_object(&self, bounds: Rect) -> Option<ObjectId> {
        let gaps = self.picture.objects().filter_map(|object| Some((object.index(), gap(bounds, object.bounds()?))));
        let (nearest, _) = gaps.min_by(|(_, one), (_, other)| one.total_cmp(other))?;
        Some(nearest)
    }

    /// Whether an object is a word or a sign, and not a shape.
    fn is_symbol(&self, id: ObjectId) -> bool {
        let object: Object = self.picture.object(id);
        object.text() == object.kind() && self.original.edges().is_empty()
    }

    /// Names an object so that the reader can tell it from all others.
    fn object(&self, id: ObjectId) -> String {
        let object: Object = self.picture.object(id);
        let name: String = self.short_name(id);
        if !self.has_namesake(id) {
            return name;
        }
        // Whoever writes Mermaid knows its ids, and an id stays right when the fence moves in its file.
        if self.is_symbol(id)
            && self.original.format() != Format::Mermaid
            && let Some(in_original) = self.original.find(&object.id())
            && let Some(position) = self.original.object(in_original).position()
        {
            return format!("{name} at {}:{}", position.line, position.column);
        }
        if object.id().len() <= MAX_SHOWN_ID {
            return format!("{name} ({})", object.id());
        }
        // A generated id would not help the reader, so the shape is named by the step before it.
        match self.text_of_predecessor(id) {
            Some(text) => format!("{name} after {}", quoted(text)),
            None => name,
        }
    }

    /// Names an object by its text, its caption or its kind, which others may have too.
    fn short_name(&self, id: ObjectId) -> String {
        let object: Object = self.picture.object(id);
        if self.is_symbol(id) {
            return quoted(object.kind());
        }
        // An object that was given no text has its kind in its place.
        let text: Option<&str> = if object.text() == object.kind() {
            object.prop("caption").and_then(|caption| caption.as_str())
        } else {
            Some(object.text())
        };
        match text {
            Some(text) if is_one_word(text) => text.to_owned(),
            Some(text) => quoted(text),
            None => format!("the {}", plain_kind(object.kind())),
        }
    }

    fn has_namesake(&self, id: ObjectId) -> bool {
        let object: Object = self.picture.object(id);
        self.picture.objects().any(|other| {
            other.index() != id && other.text() == object.text() && other.prop("caption") == object.prop("caption")
        })
    }

    /// The text of the first object that has a text of its own and an edge to this one.
    fn text_of_predecessor(&self, id: ObjectId) -> Option<&str> {
        let incoming = self.picture.edges().iter().filter(|edge| edge.to == id);
        let mut predecessors = incoming.map(|edge| self.picture.object(edge.from));
        let named: Object = predecessors.find(|predecessor| predecessor.text() != predecessor.kind())?;
        Some(named.text())
    }

    fn edge(&self, id: EdgeId) -> String {
        let edge: Edge = self.picture.edges()[id.index()];
        let label: &str = self.picture.label(edge.label);
        self.stroke(Stroke { from: edge.from, to: edge.to, label, undirected: edge.undirected }, Article::Definite)
    }

    fn stroke(&self, stroke: Stroke<'_>, article: Article) -> String {
        let label: String =
            if self.is_worth_showing(stroke.label) { format!(" {}", quoted(stroke.label)) } else { String::new() };
        let from: String = self.object(stroke.from);
        let to: String = self.object(stroke.to);
        match article {
            Article::Indefinite if stroke.undirected => format!("a line{label} between {from} and {to}"),
            Article::Definite if stroke.undirected => format!("the line{label} between {from} and {to}"),
            Article::Indefinite => format!("an arrow{label} from {from} to {to}"),
            Article::Definite => format!("the arrow{label} from {from} to {to}"),
        }
    }

    /// A label that over two thirds of the edges have, such as BPMN's `sequenceFlow`, is not one that somebody wrote.
    fn is_worth_showing(&self, label: &str) -> bool {
        let edges: &[Edge] = self.picture.edges();
        let use_count: usize = edges.iter().filter(|edge| self.picture.label(edge.label) == label).count();
        let is_default = use_count > 1 && 3 * use_count > 2 * edges.len();
        !label.is_empty() && !is_default
    }
}

/// Whether a text can stand in a sentence without quotes.
fn is_one_word(text: &str) -> bool {
    (1..=MAX_NAME_CHARACTERS).contains(&text.len()) && text.chars().all(char::is_alphanumeric)
}

/// Quotes the start of a text, on one line.
fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(MAX_NAME_CHARACTERS).collect();
    let ellipsis: &str = if shown.len() < text.len() { "…" } else { "" };
    format!("\"{}{ellipsis}\"", shown.replace('\n', " "))
}

/// Spells `mxgraph.flowchart.manual_input` as `manual input`, and `exclusiveGateway` as `exclusive gateway`. A kind that
/// does not end in a word is quoted.
fn plain_kind(kind: &str) -> String {
    let last_segment: &str = kind.rsplit('.').next().unwrap_or(kind);
    let is_word = last_segment.len() > 1 && last_segment.starts_with(char::is_alphabetic);
    if !is_word {
        return quoted(kind);
    }
    let mut plain = String::new();
    for character in last_segment.chars() {
        if character.is_uppercase() && plain.ends_with(char::is_lowercase) {
            plain.push(' ');
        }
        if character == '_' {
            plain.push(' ');
        } else {
            plain.extend(character.to_lowercase());
        }
    }
    plain
}

/// Gives `a task`, `an end event` or `a user task`.
fn kind_with_article(kind: &str) -> String {
    let plain: String = plain_kind(kind);
    let begins_with_vowel_sound = plain.starts_with(['a', 'e', 'i', 'o', 'u']) && !plain.starts_with("use");
    let article: &str = if begins_with_vowel_sound { "an" } else { "a" };
    format!("{article} {plain}")
}

/// How far apart two boxes seem to a reader.
fn gap(one: Rect, other: Rect) -> f64 {
    let horizontal: f64 = (other.x - one.right()).max(one.x - other.right()).max(0.0);
    let vertical: f64 = (other.y - one.bottom()).max(one.y - other.bottom()).max(0.0);
    // In a text the lines above and below touch a word, but the words beside it are the better landmarks.
    let change_of_line: f64 = (other.cy() - one.cy()).abs() * 2.0;
    horizontal + vertical + change_of_line
}

/// Says where a new box lies from its neighbour.
fn preposition(new: Rect, neighbour: Rect) -> &'static str {
    if new.y >= neighbour.bottom() {
        "below"
    } else if new.bottom() <= neighbour.y {
        "above"
    } else if new.cx() > neighbour.cx() {
        "to the right of"
    } else {
        "to the left of"
    }
}
