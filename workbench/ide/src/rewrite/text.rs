//! Makes edits to a text picture.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};
use vgram_analysis::Span;
use vgram_pictures::Picture;
use vgram_render::schema::lint::Edit;
use vgram_syntax::format::line_ending;

use super::draft::{Draft, Splice, insert};

const TAB_STOP: usize = 8;
/// A new word is put no further than this beyond the text.
const MAX_PADDING: usize = 1000;

/// The words after a change may keep their columns, as a grid needs, or close up, as in a sentence. One line is a sentence.
pub fn rewrite(text: &str, picture: &Picture, edits: &[Edit]) -> Vec<Draft> {
    let is_grid = text.trim().contains(['\n', '\r']);
    let draft = |keeps_columns: bool| {
        let splices = edits.iter().map(|edit| Lines { text, keeps_columns }.splice(picture, edit));
        Draft::new(text).with(splices.collect::<Option<Vec<Splice>>>()?)
    };
    [is_grid, !is_grid].into_iter().filter_map(draft).collect()
}

struct Lines<'a> {
    text: &'a str,
    keeps_columns: bool,
}

impl Lines<'_> {
    fn splice(&self, picture: &Picture, edit: &Edit) -> Option<Splice> {
        let word = |id: &str| {
            let object = picture.object(picture.find(id)?);
            let start = object.position()?.offset;
            self.text[start..].starts_with(object.text()).then(|| Span::new(start, start + object.text().len()))
        };
        match edit {
            Edit::ChangeKind { object, kind } => Some(self.replaced(word(object)?, kind)),
            Edit::RemoveObject { object } => Some(self.replaced(word(object)?, "")),
            Edit::AddObject { kind, bounds: Some(at), .. } => self.added(kind, at.x, at.y),
            _ => None,
        }
    }

    fn replaced(&self, old: Span, new: &str) -> Splice {
        let rest = self.text[old.end..].trim_start_matches(' ');
        let blanks = self.text.len() - old.end - rest.len();
        let ends_line = rest.is_empty() || rest.starts_with(['\n', '\r']);
        let with_blanks = Span::new(old.start, old.end + blanks);
        let before = &self.text[..old.start];
        match new {
            "" if ends_line => (Span::new(before.trim_end_matches(' ').len(), old.end), String::new()),
            _ if self.keeps_columns && !ends_line => {
                let room = (self.text[old.range()].width() + blanks).saturating_sub(new.width()).max(blanks.min(1));
                (with_blanks, format!("{new}{}", " ".repeat(room)))
            }
            "" if before.ends_with(|it: char| !it.is_whitespace()) => (old, String::new()),
            "" => (with_blanks, String::new()),
            _ => (old, new.to_owned()),
        }
    }

    fn added(&self, word: &str, x: f64, y: f64) -> Option<Splice> {
        let column = Some(x.ceil().max(0.0) as usize).filter(|it| *it < self.text.len() + MAX_PADDING)?;
        let line_break = line_ending(self.text);
        let lines = Vec::from_iter(self.text.split_inclusive(if line_break == "\r" { '\r' } else { '\n' }));
        let alone = format!("{}{word}", " ".repeat(column));
        if y.round() < 0.0 {
            return Some(insert(0, alone + line_break));
        }
        let Some(line) = lines.get(y.round() as usize) else {
            let blank_lines = line_break.repeat(Some(y.round() as usize - lines.len()).filter(|it| *it < MAX_PADDING)?);
            let ends_line = self.text.ends_with(['\n', '\r']);
            let parts =
                if ends_line { ["", &blank_lines, &alone, line_break] } else { [line_break, &blank_lines, &alone, ""] };
            return Some(insert(self.text.len(), parts.concat()));
        };
        let start: usize = lines[..y.round() as usize].iter().map(|line| line.len()).sum();
        let line = line.trim_end_matches(['\n', '\r']);
        let mut reached = 0;
        let is_past = |character: char| {
            let here = reached;
            reached += if character == '\t' { TAB_STOP - here % TAB_STOP } else { character.width().unwrap_or(0) };
            here >= column
        };
        let Some(at) = line.find(is_past) else {
            let gap = (column.saturating_sub(reached)).max(usize::from(line.ends_with(|it: char| !it.is_whitespace())));
            return Some(insert(
                start + line.len(),
                " ".repeat(if self.keeps_columns { gap } else { gap.min(1) }) + word,
            ));
        };
        let (before, after) = line.split_at(at);
        let blanks = after.len() - after.trim_start_matches(' ').len();
        let lead = if before.ends_with(|it: char| !it.is_whitespace()) { " " } else { "" };
        let room = if self.keeps_columns { blanks.saturating_sub(lead.len() + word.width()).max(1) } else { 1 };
        Some((Span::new(start + at, start + at + blanks), [lead, word, &" ".repeat(room)].concat()))
    }
}
