//! The Markdown note in which the Excalidraw plugin of Obsidian keeps a scene.

use rustc_hash::FxHashMap;

use crate::ReadError;

const MARK: &str = "excalidraw-plugin:";
const FENCE: &str = "```";

pub(super) struct Note<'a> {
    /// The inside of the fence under the heading "Drawing": a slice of the file.
    pub scene: &'a str,
    pub offset: usize,
    pub is_compressed: bool,
    /// The note repeats each text for its owner to edit, and that copy counts. They are listed by their elements' ids.
    pub texts: FxHashMap<&'a str, &'a str>,
}

/// Whether the front matter has the plugin's key, which is what makes Obsidian draw a note, whatever its name.
pub(crate) fn is_a_note(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, line)| line);
    lines.next() == Some("---") && lines.take_while(|line| *line != "---").any(|line| line.starts_with(MARK))
}

/// Gives each line without the blanks at its end, and with its offset.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    crate::read::lines::lines(text).map(|(offset, line)| (offset, line.trim_end()))
}

fn is_heading(line: &str, title: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').trim() == title
}

impl<'a> Note<'a> {
    pub fn read(text: &'a str) -> Result<Note<'a>, ReadError> {
        // The owner's own words come first, and may have any heading.
        let heading = lines(text).filter(|(_, line)| is_heading(line, "Drawing")).last();
        let (heading, _) =
            heading.ok_or_else(|| ReadError::new("this note has no heading \"Drawing\", and so no scene"))?;
        let mut fences = lines(text).filter(|&(offset, line)| offset > heading && line.starts_with(FENCE));
        let (opening, info) =
            fences.next().ok_or_else(|| ReadError::at(text, heading, "no fence follows this heading"))?;
        let offset: usize = opening + info.len();
        let end: usize = fences.next().map_or(text.len(), |(closing, _)| closing);
        let is_compressed: bool = info.ends_with("compressed-json");
        Ok(Note { scene: &text[offset..end], offset, is_compressed, texts: texts(&text[..heading]) })
    }
}

/// Each text of any number of lines ends with ` ^` and its id.
fn texts(head: &str) -> FxHashMap<&str, &str> {
    let mut texts: FxHashMap<&str, &str> = FxHashMap::default();
    let mut start: Option<usize> = None;
    for (offset, line) in lines(head) {
        let entry = line.rsplit_once(" ^").filter(|(_, id)| !id.contains(char::is_whitespace));
        if is_heading(line, "Text Elements") {
            start = Some(offset + line.len());
        } else if let Some((from, (last_line, id))) = start.zip(entry) {
            texts.insert(id, head[from..offset + last_line.len()].trim());
            start = Some(offset + line.len());
        }
    }
    texts
}
