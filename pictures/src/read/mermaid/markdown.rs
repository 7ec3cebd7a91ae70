//! The `mermaid` fences of a Markdown file.
//!
//! A fence counts however it is indented or quoted, since MDX nests them in markup that CommonMark would take for code
//! or HTML. One that is in a comment, or in a longer fence as an example, does not.

use std::ops::Range;

use crate::read::lines::lines;

/// The text of one diagram, and where each of its lines stands in the file.
pub(super) struct Source {
    pub text: String,
    /// The offset of each line in `text`, and in the file.
    lines: Vec<(usize, usize)>,
    /// The offset of its opening fence.
    pub start: usize,
    /// Its whole lines in the file, with those of the fence.
    pub extent: Range<usize>,
}

impl Source {
    fn at(start: usize, first_line: Range<usize>) -> Source {
        Source { text: String::new(), lines: Vec::new(), start, extent: first_line }
    }

    /// An inline sample begins with a line break and is indented, which would hide its front matter.
    pub fn whole(file: &str) -> Source {
        let mut source = Source::at(0, 0..file.len());
        let mut lines = lines(file).skip_while(|(_, line)| line.trim().is_empty()).peekable();
        let indent = lines.peek().map_or(0, |(_, first)| indent_of(first));
        lines.for_each(|(offset, line)| source.push(offset, line, indent));
        source
    }

    /// Gives the offset in the file of an offset in the text.
    pub fn in_file(&self, offset: usize) -> usize {
        let offset = offset.min(self.text.trim_end().len());
        let line = self.lines[..self.lines.partition_point(|line| line.0 <= offset)].last();
        line.map_or(self.start, |&(own, in_file)| in_file + offset - own)
    }

    /// Adds the line at `offset` of the file, less up to `indent` of its indentation.
    fn push(&mut self, offset: usize, line: &str, indent: usize) {
        let skipped = indent_of(line).min(indent);
        self.lines.push((self.text.len(), offset + skipped));
        self.text.extend([&line[skipped..], "\n"]);
    }
}

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

struct Fence {
    mark: char,
    length: usize,
    /// How many block quotes it is in, and how far it is indented in the innermost.
    quotes: usize,
    indent: usize,
    source: Option<Source>,
}

pub(super) fn fences(text: &str) -> Vec<Source> {
    let (mut found, mut open, mut is_in_comment): (Vec<Source>, Option<Fence>, bool) = Default::default();
    for (offset, line) in lines(text) {
        // A fence ends with the block quote that it is in.
        if let Some(fence) = &mut open
            && let Some(inner) = unquoted(line, fence.quotes)
        {
            if let Some(source) = &mut fence.source {
                source.extent.end = offset + line.len();
            }
            let marks = inner.trim();
            if marks.len() >= fence.length && marks.chars().all(|mark| mark == fence.mark) {
                found.extend(open.take().and_then(|fence| fence.source));
            } else if let Some(source) = &mut fence.source {
                source.push(offset + line.len() - inner.len(), inner, fence.indent);
            }
            continue;
        }
        found.extend(open.take().and_then(|fence| fence.source));
        if is_in_comment || line.trim_start().starts_with("<!--") {
            is_in_comment = !line.contains("-->");
        } else {
            open = opening(offset, line);
        }
    }
    found.extend(open.and_then(|fence| fence.source));
    // An edit to the last line may copy or remove its line break, so that belongs to the fence.
    for source in &mut found {
        let line_break: Option<&str> =
            ["\r\n", "\n", "\r"].into_iter().find(|it| text[source.extent.end..].starts_with(it));
        source.extent.end += line_break.map_or(0, str::len);
    }
    found
}

fn unquoted(line: &str, quotes: usize) -> Option<&str> {
    (0..quotes).try_fold(line, |rest, _| rest.trim_start().strip_prefix('>'))
}

fn opening(offset: usize, line: &str) -> Option<Fence> {
    // Quotes, and the marker of a list's item, may stand before a fence.
    let rest = line.trim_start_matches(|c: char| " \t>-+*.)".contains(c) || c.is_ascii_digit());
    let prefix: &str = &line[..line.len() - rest.len()];
    let mark: char = rest.chars().next().filter(|mark| "`~".contains(*mark))?;
    let info = rest.trim_start_matches(mark);
    let length = rest.len() - info.len();
    if length < 3 || mark == '`' && info.contains('`') || prefix.ends_with(|c: char| !" \t>".contains(c)) {
        return None;
    }
    let language =
        info.trim_start_matches([' ', '\t', '{', '.']).split(|c: char| !c.is_alphanumeric() && c != '-').next()?;
    let source = language
        .eq_ignore_ascii_case("mermaid")
        .then(|| Source::at(offset + prefix.len(), offset..offset + line.len()));
    Some(Fence { mark, length, quotes: prefix.matches('>').count(), indent: prefix.rsplit('>').next()?.len(), source })
}
