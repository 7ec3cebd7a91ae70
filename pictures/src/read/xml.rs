//! What the XML formats share: encodings, a guarded parse, and errors at their place.

use encoding_rs::{Encoding, UTF_8};
use roxmltree::{Document, Error, Node, ParsingOptions};

use super::allowance::Allowance;
use super::xml_limits::{MAX_NAMES, crowded_tag, entity_growth, parsed_size, surplus_entity};
use crate::error::excerpt;
use crate::{Format, ReadError, ReadErrorKind};

/// Larger numbers could overflow when they are summed.
pub(super) const MAX_COORDINATE: f64 = 1e100;

/// A parsed document. roxmltree keeps it flat and reads it without recursion, so any depth is safe.
pub(super) struct Xml<'t> {
    text: &'t str,
    /// The blanks before the XML declaration, which XML forbids but every inline sample has.
    skipped: usize,
    document: Document<'t>,
    /// Lets whatever walks the document count its steps.
    allowance: Allowance,
}

impl<'t> Xml<'t> {
    pub fn parse(text: &'t str, allowance: &mut Allowance) -> Result<Xml<'t>, ReadError> {
        let body = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
        let skipped = text.len() - body.len();
        if body.is_empty() {
            return Err(ReadError::new("the file is empty"));
        }
        if !body.starts_with('<') {
            return Err(ReadError::at(text, skipped, format!("this is not XML: it begins with {:?}", excerpt(body))));
        }
        allowance.spend(entity_growth(body), "XML entities")?;
        if let Some((offset, what)) = crowded_tag(body) {
            let cause = format!("there are more {what} here than the limit of {MAX_NAMES}");
            return Err(ReadError::at(text, skipped + offset, cause).of_kind(ReadErrorKind::CountLimit));
        }
        if let Some(offset) = surplus_entity(body) {
            let cause: String = format!("there are more XML entities here than the limit of {MAX_NAMES}");
            return Err(ReadError::at(text, skipped + offset, cause).of_kind(ReadErrorKind::CountLimit));
        }
        allowance.make_room(parsed_size(body))?;
        // With no resolver, nothing outside the text is ever read.
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        match Document::parse_with_options(body, options) {
            Ok(document) => Ok(Xml { text, skipped, document, allowance: allowance.clone() }),
            Err(error) => Err(syntax_error(text, skipped, &error)),
        }
    }

    /// Counts one step of a walk over the document, and tells whether the reading may go on.
    pub fn step(&self) -> Result<(), ReadError> {
        self.allowance.step()
    }

    pub fn root(&self) -> Node<'_, 't> {
        self.document.root_element()
    }

    pub fn error(&self, node: Node<'_, '_>, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.text, self.offset(node), cause)
    }

    pub fn offset(&self, node: Node<'_, '_>) -> usize {
        self.skipped + node.range().start
    }

    /// An error at an offset into a text node, in which the parser has turned each CRLF into one byte.
    pub fn error_in_text(&self, node: Node<'_, '_>, offset: usize, cause: String) -> ReadError {
        let (bytes, start) = (self.text.as_bytes(), self.skipped + node.range().start);
        let place = (start..bytes.len()).filter(|&at| !bytes[at..].starts_with(b"\r\n")).nth(offset);
        ReadError::at(self.text, place.unwrap_or(start), cause)
    }

    /// The refusal of a document that is not in `format`.
    pub fn wrong_root(&self, format: Format, expected: &str) -> ReadError {
        let found = name(self.root());
        let hint = format_of_root(found).map(|other| format!("; it looks like {}", other.name())).unwrap_or_default();
        let (format, found) = (format.name(), excerpt(found));
        self.error(self.root(), format!("this is not {format}: its root element is <{found}>, not {expected}{hint}"))
    }

    /// A coordinate or a size, which is 0 if it is absent.
    pub fn number(&self, node: Node<'_, '_>, key: &str) -> Result<f64, ReadError> {
        let Some(text) = attribute(node, key) else { return Ok(0.0) };
        coordinate(text).ok_or_else(|| self.error(node, format!("`{key}` must be a number, not {:?}", excerpt(text))))
    }
}

pub(super) fn coordinate(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.abs() < MAX_COORDINATE)
}

/// An element's name without its prefix.
pub(super) fn name<'t>(node: Node<'_, 't>) -> &'t str {
    node.tag_name().name()
}

/// The attribute that has no prefix, unless it is empty.
pub(super) fn attribute<'a>(node: Node<'a, '_>, key: &str) -> Option<&'a str> {
    let found = node.attributes().find(|attribute| attribute.name() == key && attribute.namespace().is_none());
    found.map(|attribute| attribute.value()).filter(|value| !value.is_empty())
}

pub(super) fn children<'a, 't>(node: Node<'a, 't>, wanted: &'static str) -> impl Iterator<Item = Node<'a, 't>> {
    node.children().filter(move |child| name(*child) == wanted)
}

/// The text directly in an element, trimmed, even if comments break it up.
pub(super) fn content(node: Node<'_, '_>) -> String {
    let text: String = node.children().filter(Node::is_text).filter_map(|child| child.text()).collect();
    text.trim().to_owned()
}

/// The format that the first element stands for. The rest need not be well-formed: its reader will say how it is not.
pub(crate) fn format_of_xml(text: &str) -> Option<Format> {
    let mut rest = text.trim_start().strip_prefix('<')?;
    while rest.starts_with(['?', '!']) {
        let end = if rest.starts_with("!--") { "-->" } else { "" };
        rest = rest.split_once(end)?.1.split_once('<')?.1;
    }
    let tag = rest.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()?;
    format_of_root(tag.rsplit(':').next()?)
}

fn format_of_root(name: &str) -> Option<Format> {
    match name {
        "mxfile" | "mxGraphModel" | "mxlibrary" | "svg" => Some(Format::Drawio),
        "definitions" => Some(Format::Bpmn),
        "ink" => Some(Format::Inkml),
        "graphml" => Some(Format::Graphml),
        _ => None,
    }
}

/// The encoding that the XML declaration names, unless the bytes show that the file was saved again in another.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let bytes = bytes.trim_ascii_start();
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let declaration = head.strip_prefix("<?xml")?.split_once("?>")?.0;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    let encoding = Encoding::for_label(label.as_bytes())?;
    let is_stale = encoding.is_single_byte() && str::from_utf8(bytes).is_ok();
    let is_readable = encoding.is_ascii_compatible() || encoding == encoding_rs::ISO_2022_JP;
    (encoding != UTF_8 && is_readable && !is_stale).then_some(encoding)
}

fn syntax_error(text: &str, skipped: usize, error: &Error) -> ReadError {
    let place = error.pos();
    let lines = || text[skipped..].split_inclusive('\n');
    let line_start: usize = lines().take(place.row as usize - 1).map(str::len).sum();
    let line = &text[skipped + line_start..];
    let offset = skipped + line_start + line.chars().take(place.col as usize - 1).map(char::len_utf8).sum::<usize>();
    match error {
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode | Error::NoRootNode => {
            ReadError::at(text, text.trim_end().len(), "the XML ends too early: the file may be cut short")
        }
        Error::EntityReferenceLoop(_) => {
            let cause =
                "XML entities refer to each other past the limit of 10 levels or 255 references; write them out";
            ReadError::at(text, offset, cause).of_kind(ReadErrorKind::NestingLimit)
        }
        Error::UnknownEntityReference(entity, _) => {
            let cause =
                format!("the entity `&{};` has no value in this file; external ones are never read", excerpt(entity));
            ReadError::at(text, offset, cause)
        }
        _ => {
            let cause: String = error.to_string().replace(&format!(" at {place}"), "").chars().take(200).collect();
            ReadError::at(text, offset, format!("the XML is not well-formed: {cause}"))
        }
    }
}
