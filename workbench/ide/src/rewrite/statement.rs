//! A statement of DOT or Mermaid: groups of nodes with links between them, and where it stands on its line.

use vgram_analysis::Span;
use vgram_syntax::format::line_ending;

use super::draft::{Splice, insert};

const BREAKS: [char; 2] = ['\n', '\r'];
/// Markdown may quote a fence.
pub const MARGIN: [char; 3] = [' ', '\t', '>'];

#[derive(Clone)]
pub struct Member {
    pub id: String,
    /// Its name, with any shape or port.
    pub span: Span,
    pub name_end: usize,
}

#[derive(Clone)]
pub struct Group {
    pub span: Span,
    pub members: Vec<Member>,
}

/// One that is about no node has no groups. What follows the last group, such as DOT's attributes, is its tail.
#[derive(Clone)]
pub struct Statement {
    pub span: Span,
    pub groups: Vec<Group>,
}

/// What differs between the languages. Where there is a list, its entries are tried in turn.
pub trait Dialect {
    fn statements(&self) -> &[Statement];

    /// The id that a [`Member`] has for this object.
    fn member_id<'i>(&self, object: &'i str) -> &'i str {
        object
    }

    fn name(&self, object: &str) -> String;

    /// Makes a statement that only mentions what is written as a member or a group.
    fn declaration(&self, written: &str) -> String {
        written.to_owned()
    }

    /// Spells a new object so that it can be declared at the end of an edge.
    fn new_end(&self, _object: &str, _kind: &str) -> Option<String> {
        None
    }

    /// Changes what a link says of each of its ends, now that those have changed places.
    fn turned(&self, _link: Span) -> Option<Splice> {
        None
    }

    /// The ends are as they are to be written.
    fn new_edges(&self, ends: [String; 2], label: &str, undirected: bool) -> Vec<String>;

    fn new_objects(&self, object: &str, kind: &str) -> Vec<String>;

    fn relabelled(&self, statement: &Statement, link: usize, label: &str) -> Option<Splice>;

    fn rekinded(&self, object: &str, kind: &str) -> Vec<Splice>;

    /// The statements, such as Mermaid's `style`, that are about an object though it is no member of them.
    fn is_about(&self, _statement: &Statement, _object: &str) -> bool {
        false
    }
}

impl Group {
    pub fn of(member: Member) -> Group {
        Group { span: member.span, members: vec![member] }
    }

    /// Takes out one of several members, with its separator.
    pub fn without(&self, index: usize) -> Splice {
        let own = self.members[index].span;
        let next = self.members.get(index + 1);
        let span = next.map_or_else(
            || Span::new(self.members[index - 1].span.end, own.end),
            |next| Span::new(own.start, next.span.start),
        );
        (span, String::new())
    }
}

impl Statement {
    /// The link after a group, with the blanks round it.
    pub fn link(&self, index: usize) -> Span {
        Span::new(self.groups[index].span.end, self.groups[index + 1].span.start)
    }

    pub fn tail(&self) -> Span {
        Span::new(self.groups.last().map_or(self.span.end, |group| group.span.end), self.span.end)
    }

    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.groups.iter().flat_map(|group| &group.members)
    }

    /// What goes between this statement and a new one: a line break if it ends its line.
    pub fn separator(&self, text: &str) -> String {
        let semicolon = if self.rest(text).trim_start().starts_with(';') { ";" } else { "" };
        let margin = self.before(text).len() - self.before(text).trim_start_matches(MARGIN).len();
        if self.ends_line(text) {
            [semicolon, line_ending(text), &self.before(text)[..margin]].concat()
        } else {
            "; ".to_owned()
        }
    }

    /// Adds a statement after this one. A comment beside this one stays with it.
    pub fn followed_by(&self, text: &str, new: &str) -> Splice {
        let separator = self.separator(text);
        match separator.strip_prefix(';') {
            _ if !self.ends_line(text) => insert(self.span.end, separator + new),
            Some(line_break) => insert(self.span.end + self.rest(text).len(), [line_break, new, ";"].concat()),
            None => insert(self.span.end + self.rest(text).len(), separator + new),
        }
    }

    /// Deletes it with its `;`, and with its line if it has that to itself.
    pub fn deleted(&self, text: &str) -> Splice {
        let before = self.before(text);
        let rest = self.rest(text);
        let kept = rest.trim_start().strip_prefix(';').unwrap_or(rest).trim_start();
        let end = self.span.end + rest.len() - kept.len();
        let span = match kept.is_empty() {
            true if before.trim_start_matches(MARGIN).is_empty() => {
                let line_break =
                    ["\r\n", "\n", "\r"].into_iter().find(|it| text[end..].starts_with(it)).map_or(0, str::len);
                Span::new(self.span.start - before.len(), end + line_break)
            }
            true => Span::new(self.span.start - (before.len() - before.trim_end().len()), end),
            false => Span::new(self.span.start, end),
        };
        (span, String::new())
    }

    fn ends_line(&self, text: &str) -> bool {
        let rest = self.rest(text).trim_start_matches([' ', '\t', ';']);
        rest.is_empty() || ["//", "#", "%%"].iter().any(|comment| rest.starts_with(comment))
    }

    fn before<'t>(&self, text: &'t str) -> &'t str {
        text[..self.span.start].rsplit(BREAKS).next().unwrap_or_default()
    }

    fn rest<'t>(&self, text: &'t str) -> &'t str {
        text[self.span.end..].split(BREAKS).next().unwrap_or_default()
    }
}
