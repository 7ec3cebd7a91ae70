//! What an object or an edge shows: its text without markup, and the members of a class or a table.

use vgram_pictures::{Object, Picture, Value};

use super::shape::{Shape, wording};

/// The text of an object, from the top down.
#[derive(Default)]
pub struct Content {
    pub heading: String,
    /// The compartments under the heading, each of one or more lines.
    pub compartments: Vec<String>,
}

impl Content {
    pub fn of(picture: &Picture, object: Object<'_>, shape: Shape) -> Content {
        if let Some(parts) = picture.presentation().compartments.get(object.text()) {
            let heading: String = parts.first().cloned().unwrap_or_default();
            return Content { heading, compartments: parts.iter().skip(1).cloned().collect() };
        }
        let mut heading: Vec<String> = items(object, "annotations").map(|it| format!("«{}»", text(it))).collect();
        heading.push(wording(object, shape).to_owned());
        let tells_methods: bool = object.prop("methods").is_some();
        let lists: &[&str] = if tells_methods { &["attributes", "methods"] } else { &["members", "descriptions"] };
        let members = lists.iter().map(|name| lines(items(object, name).map(|it| text(it).to_owned())));
        let columns: String = lines(items(object, "columns").map(column));
        let compartments: Vec<String> = members.chain([columns]).filter(|part| !part.is_empty()).collect();
        Content { heading: heading.join("\n"), compartments }
    }
}

/// Whether its file says that it is not drawn.
pub fn is_hidden(object: Object<'_>) -> bool {
    let style: &str = object.prop("style").map_or("", text);
    object.prop("hidden").is_some_and(|it| it == "1") || style.split(',').any(|it| it.trim().starts_with("invis"))
}

/// An edge's label, without any markup.
pub fn plain_label(picture: &Picture, label: &str) -> String {
    picture.presentation().compartments.get(label).map_or_else(|| label.to_owned(), |parts| parts.join("\n"))
}

fn items<'a>(object: Object<'a>, name: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    object.prop(name).and_then(Value::as_array).into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn lines(lines: impl Iterator<Item = String>) -> String {
    lines.filter(|line| !line.is_empty()).collect::<Vec<String>>().join("\n")
}

/// A column as Mermaid has it: `int id PK`.
fn column(column: &Value) -> String {
    let keys = column["keys"].as_array().into_iter().flatten();
    let words: Vec<&str> = [&column["type"], &column["name"]].into_iter().chain(keys).map(text).collect();
    words.join(" ").trim().to_owned()
}
