//! Paragraphs as Markdown or as plain text. Either way, users' text stays text.

use tower_lsp::lsp_types::{MarkupContent, MarkupKind};
use vgram_workbench::editor::authoring::Paragraph;
use vgram_workbench::output::text::{escape, escape_lines};

/// A list with a longer item gets a line for each.
const MAX_INLINE_BYTES: usize = 16;

pub fn content(parts: &[Paragraph], is_markdown: bool) -> MarkupContent {
    let paragraphs = parts.iter().map(|part| match part {
        Paragraph::Code(code) if is_markdown => {
            let fence = fence(code, 3);
            format!("{fence}vgram\n{}\n{fence}", visible(code))
        }
        Paragraph::Prose(text) if is_markdown => visible(text).lines().map(literal).collect::<Vec<_>>().join("\n"),
        Paragraph::Code(text) | Paragraph::Prose(text) => visible(text),
        Paragraph::List(caption, items, more) => {
            let is_long = items.iter().any(|item| item.len() > MAX_INLINE_BYTES || item.contains(' '));
            let items =
                items.iter().map(|item| if is_markdown { code_span(&escape(item)) } else { escape(item).into() });
            let items: Vec<String> = items.chain((*more > 0).then(|| format!("and {more} more"))).collect();
            if is_long {
                format!("{caption}:\n- {}", items.join("\n- "))
            } else {
                format!("{caption}: {}", items.join(", "))
            }
        }
    });
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: paragraphs.collect::<Vec<_>>().join("\n\n") }
}

pub fn visible(text: &str) -> String {
    escape_lines(&text.replace('\t', "    "))
}

/// More backticks than the code has in a row.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn code_span(code: &str) -> String {
    let fence = fence(code, 1);
    let gap = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{gap}{code}{gap}{fence}")
}

/// Escapes only what Markdown would act on, since some editors show the backslashes.
fn literal(line: &str) -> String {
    let line = line.trim();
    let marker = line.find(|character: char| !character.is_ascii_digit());
    let mut escaped = String::new();
    for (at, character) in line.char_indices() {
        let is_active = match character {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '&' | '~' | '|' | '$' => true,
            '_' => !(line[..at].ends_with(char::is_alphanumeric) && line[at + 1..].starts_with(char::is_alphanumeric)),
            '#' | '-' | '+' | '=' | ':' => at == 0,
            '.' | ')' => at > 0 && marker == Some(at),
            _ => false,
        };
        escaped.extend(is_active.then_some('\\').into_iter().chain([character]));
    }
    escaped
}
