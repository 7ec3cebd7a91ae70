//! The statements of one Mermaid diagram, and how to write new ones.

use std::sync::LazyLock;

use regex::Regex;
use vgram_analysis::Span;
use vgram_pictures::{EdgeId, Picture};

use super::draft::Splice;
use super::statement::{Dialect, Group, MARGIN, Member, Statement};

/// A kind and the brackets that give it. Those that begin like others come first.
const SHAPES: [(&str, &str, &str); 12] = [
    ("double_circle", "(((", ")))"),
    ("circle", "((", "))"),
    ("stadium", "([", "])"),
    ("rounded", "(", ")"),
    ("subroutine", "[[", "]]"),
    ("cylinder", "[(", ")]"),
    ("parallelogram", "[/", "/]"),
    ("trapezoid", "[/", "\\]"),
    ("rectangle", "[", "]"),
    ("hexagon", "{{", "}}"),
    ("diamond", "{", "}"),
    ("flag", ">", "]"),
];
const PSEUDO_STATE: &str = "[*]";
const NAME: &str = r#"\[\*\]|"[^"]+"|`[^`]+`|\w+(?:[-.]\w+)*"#;

static NODE: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\w+(?:[-.]\w+)*"));
/// A link of a flowchart: an arrow and perhaps `|label|`, or else an arrow with its label in the middle.
static LINK: LazyLock<Regex> = LazyLock::new(|| {
    let arrow =
        r"(?<arrow>[xo<]?(?:-{2,}[-xo>]|={2,}[=xo>]|-\.+-[xo>]?|~{3,}))(?<piped>[ \t]*\|(?:\x22[^\x22]*\x22|[^|])*\|)?";
    let spoken =
        r"[xo<]?(?:--|==|-\.)\s*(?<inner>(?:\x22[^\x22]*\x22|[^\x22])*?)\s*(?:-{2,}[-xo>]|={2,}[=xo>]|-?\.+-[xo>]?)";
    pattern(&format!(r"^\s*(?:\w+@)?(?:{arrow}|{spoken})\s*"))
});
/// The other diagrams have one relation or declaration on a line.
static RELATION: LazyLock<Regex> =
    LazyLock::new(|| pattern(&format!(r"^({NAME})[^:]*?(?:--|\.\.)[^:]*?({NAME})\s*(?::.*)?$")));
static DECLARATION: LazyLock<Regex> =
    LazyLock::new(|| pattern(&format!(r#"^(?:class |state (?:"[^"]*" as )?)?({NAME})\s*(?:[:{{<~\[].*)?$"#)));

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is sound")
}

pub struct Mermaid<'a> {
    text: &'a str,
    picture: &'a Picture,
    /// `flowchart`, `state`, `class` or `er`.
    diagram: &'a str,
    statements: Vec<Statement>,
}

impl<'a> Mermaid<'a> {
    pub fn new(text: &'a str, picture: &'a Picture) -> Option<Mermaid<'a>> {
        let diagram = picture.objects().next()?.prop("diagram")?.as_str()?;
        let of_edges = (0..picture.edges().len()).map(|edge| picture.edge_details(EdgeId::new(edge)).position());
        let first =
            picture.objects().map(|object| object.position()).chain(of_edges).flatten().map(|at| at.offset).min()?;
        let mut mermaid = Mermaid { text, picture, diagram, statements: Vec::new() };
        let mut offset = text[..first].rfind(['\n', '\r']).map_or(0, |at| at + 1);
        loop {
            let rest =
                text[offset..].trim_start_matches(|it: char| it.is_whitespace() || it == ';' || MARGIN.contains(&it));
            let start = text.len() - rest.len();
            let line = rest.split(['\n', '\r']).next()?;
            if rest.is_empty() || rest.starts_with("```") || rest.starts_with("~~~") {
                return Some(mermaid);
            }
            offset = start + line.len();
            if !line.starts_with("%%") {
                let other = Statement { span: Span::new(start, start + line.trim_end().len()), groups: Vec::new() };
                let statement = if diagram == "flowchart" { mermaid.chain(start) } else { mermaid.line(other.span) };
                let statement = statement.unwrap_or_else(|| mermaid.up_to_semicolon(other));
                offset = statement.span.end;
                mermaid.statements.push(statement);
            }
        }
    }

    fn up_to_semicolon(&self, Statement { span, groups }: Statement) -> Statement {
        let end = self.text[span.range()]
            .find(';')
            .filter(|_| self.diagram == "flowchart")
            .map_or(span.end, |at| span.start + at);
        Statement { span: Span::new(span.start, end), groups }
    }

    fn chain(&self, start: usize) -> Option<Statement> {
        let mut groups = vec![self.group(start)?];
        loop {
            let end = groups.last()?.span.end;
            let Some(link) = LINK.find(&self.text[end..]) else {
                let rest = self.text[end..].trim_start_matches([' ', '\t']);
                let is_whole = rest.is_empty() || rest.starts_with(['\n', '\r', ';', '%']);
                return is_whole.then_some(Statement { span: Span::new(start, end), groups });
            };
            groups.push(self.group(end + link.end())?);
        }
    }

    fn group(&self, start: usize) -> Option<Group> {
        let mut group = Group::of(self.member(start)?);
        while let Some(rest) = self.text[group.span.end..].trim_start_matches([' ', '\t']).strip_prefix('&') {
            let member = self.member(self.text.len() - rest.trim_start().len())?;
            group.span.end = member.span.end;
            group.members.push(member);
        }
        Some(group)
    }

    fn member(&self, start: usize) -> Option<Member> {
        let name = NODE.find(&self.text[start..])?;
        let name_end = start + name.end();
        let mut end = name_end + shape_length(&self.text[name_end..])?;
        if let Some(class) = self.text[end..].strip_prefix(":::") {
            end += ":::".len() + NODE.find(class)?.end();
        }
        Some(Member { id: name.as_str().to_owned(), span: Span::new(start, end), name_end })
    }

    fn line(&self, mut span: Span) -> Option<Statement> {
        let line = &self.text[span.range()];
        let names = RELATION.captures(line).or_else(|| DECLARATION.captures(line))?;
        let groups = Vec::from_iter(names.iter().skip(1).flatten().map(|name| {
            let start = span.start + name.start();
            let end = span.start + name.end();
            Group::of(Member {
                id: name.as_str().trim_matches(['"', '`']).to_owned(),
                span: Span::new(start, end),
                name_end: end,
            })
        }));
        // The block of a class or an entity holds no statements.
        if groups.len() == 1 && self.diagram != "state" && line.contains('{') && !line.ends_with('}') {
            span.end += self.text[span.end..].find('}')? + 1;
        }
        Some(Statement { span, groups })
    }

    fn shape(&self, kind: &str, words: &str) -> String {
        match SHAPES.iter().find(|shape| shape.0 == kind) {
            Some((_, open, close)) => [open, words, close].concat(),
            None => format!("@{{ shape: {kind}, label: \"{}\" }}", words.trim_matches('"')),
        }
    }
}

/// The length of the brackets that a text begins with, or 0. It fails if they never close.
fn shape_length(text: &str) -> Option<usize> {
    if !text.starts_with(['[', '(', '{', '>']) && !text.starts_with("@{") {
        return Some(0);
    }
    let mut depth = usize::from(text.starts_with('>'));
    let mut is_quoted = false;
    let closes = |character: char| {
        match character {
            '"' => is_quoted = !is_quoted,
            '[' | '(' | '{' if !is_quoted => depth += 1,
            ']' | ')' | '}' if !is_quoted => {
                depth = depth.saturating_sub(1);
                return depth == 0;
            }
            _ => {}
        }
        false
    };
    text.find(closes).map(|at| at + 1)
}

fn quoted(words: &str) -> String {
    match words.chars().all(|it| it.is_alphanumeric() || " ?!,.".contains(it)) {
        true => words.to_owned(),
        false => format!("\"{}\"", words.replace('"', "#quot;").replace('\n', "<br>")),
    }
}

impl Dialect for Mermaid<'_> {
    fn statements(&self) -> &[Statement] {
        &self.statements
    }

    fn member_id<'i>(&self, object: &'i str) -> &'i str {
        let kind = self.picture.find(object).map(|found| self.picture.object(found).kind());
        if self.diagram == "state" && matches!(kind, Some("initial" | "final")) { PSEUDO_STATE } else { object }
    }

    fn name(&self, object: &str) -> String {
        match (self.member_id(object), self.diagram) {
            (id, "er") if id.contains(' ') => format!("\"{id}\""),
            (id, "class") if id.contains(' ') => format!("`{id}`"),
            (id, _) => id.to_owned(),
        }
    }

    fn declaration(&self, written: &str) -> String {
        if self.diagram == "class" { format!("class {written}") } else { written.to_owned() }
    }

    fn new_end(&self, object: &str, kind: &str) -> Option<String> {
        match (self.diagram, kind) {
            ("flowchart", _) => Some(format!("{object}{}", self.shape(kind, object))),
            ("state", "initial" | "final") => Some(PSEUDO_STATE.to_owned()),
            _ => Some(object.to_owned()),
        }
    }

    /// A multiplicity goes with its class.
    fn turned(&self, link: Span) -> Option<Splice> {
        let words = Vec::from_iter(self.text[link.range()].split_whitespace());
        let arrow =
            words.iter().position(|word| !word.contains('"') && (word.contains("--") || word.contains("..")))?;
        let turned = [&words[arrow + 1..], &words[arrow..=arrow], &words[..arrow]].concat();
        (self.diagram == "class" && words.len() > 1).then(|| (link, format!(" {} ", turned.join(" "))))
    }

    fn new_edges(&self, [from, to]: [String; 2], label: &str, undirected: bool) -> Vec<String> {
        let tail = if label.is_empty() { String::new() } else { format!(" : {label}") };
        match self.diagram {
            "flowchart" => {
                let piped = if label.is_empty() { String::new() } else { format!("|{}|", quoted(label)) };
                vec![format!("{from} {}{piped} {to}", if undirected { "---" } else { "-->" })]
            }
            "er" => vec![format!("{from} ||--o{{ {to} : \"{label}\"")],
            _ => vec![format!("{from} {} {to}{tail}", if undirected { "--" } else { "-->" })],
        }
    }

    fn new_objects(&self, object: &str, kind: &str) -> Vec<String> {
        match self.diagram {
            "flowchart" => vec![format!("{object}{}", self.shape(kind, object))],
            _ => vec![self.declaration(object), format!("state {object} <<{kind}>>")],
        }
    }

    fn relabelled(&self, statement: &Statement, link: usize, label: &str) -> Option<Splice> {
        if self.diagram != "flowchart" {
            let written = if self.diagram == "er" { format!("\"{label}\"") } else { label.to_owned() };
            return Some((statement.tail(), if written.is_empty() { written } else { format!(" : {written}") }));
        }
        let span = statement.link(link);
        let parts = LINK.captures(&self.text[span.range()])?;
        let place = |start: usize, end: usize| Span::new(span.start + start, span.start + end);
        if let Some(inner) = parts.name("inner") {
            return Some((place(inner.start(), inner.end()), quoted(label)));
        }
        let arrow = parts.name("arrow")?;
        let piped = if label.is_empty() { String::new() } else { format!("|{}|", quoted(label)) };
        Some((place(arrow.end(), parts.name("piped").unwrap_or(arrow).end()), piped))
    }

    fn rekinded(&self, object: &str, kind: &str) -> Vec<Splice> {
        let shown = self.picture.find(object).map_or(object, |found| self.picture.object(found).text());
        let members = self.statements.iter().flat_map(Statement::members).filter(|member| member.id == object);
        let shaped = members.filter_map(|member| {
            let span = Span::new(member.name_end, member.name_end + shape_length(&self.text[member.name_end..])?);
            let written = &self.text[span.range()];
            let words = SHAPES.iter().find_map(|(_, open, close)| written.strip_prefix(open)?.strip_suffix(close));
            Some((span, self.shape(kind, words.unwrap_or(&quoted(shown)))))
        });
        // The last mention that has a shape decides it.
        let (with_shape, bare): (Vec<Splice>, Vec<Splice>) = shaped.partition(|(span, _)| span.start < span.end);
        with_shape.into_iter().rev().chain(bare.into_iter().take(1)).collect()
    }

    fn is_about(&self, statement: &Statement, object: &str) -> bool {
        let mut words = self.text[statement.span.range()].split_whitespace();
        matches!(words.next(), Some("style" | "click" | "class")) && words.next() == Some(object)
    }
}
