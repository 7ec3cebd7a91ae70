//! A notation's manual, as one HTML page that needs no other file and runs no script.

use std::fmt::{self, Display, Formatter};

use crate::drawing::{Escaped, Svg};
use crate::schema::picture::PictureFinding;

const STYLE: &str = include_str!("page.css");
const KEY: &str = "A box with round corners is one object, and a box with square corners a group of them. A pile is a set, and what is \
    dashed may be absent. An arrow is a relation that must hold; a dotted one is only checked. ↑ marks what the whole takes from a part.";

#[derive(Default)]
pub struct Manual {
    pub title: String,
    pub introduction: Option<String>,
    pub findings: Vec<Finding>,
    pub terminals: Vec<Entry>,
    pub relations: Vec<Entry>,
    pub definitions: Vec<Entry>,
    pub symbols: Vec<Symbol>,
    pub samples: Vec<Sample>,
}

#[derive(PartialEq)]
pub struct Finding {
    pub code: String,
    pub severity: &'static str,
    /// The message has `…` for whatever depends on the picture.
    pub message: String,
    pub doc: Option<String>,
}

pub struct Entry {
    pub name: String,
    pub doc: Option<String>,
    /// How the grammar defines it.
    pub source: String,
}

pub struct Symbol {
    pub name: String,
    pub doc: Option<String>,
    /// Each rule as text, and drawn.
    pub rules: Vec<(String, Svg)>,
}

pub struct Sample {
    pub name: String,
    pub doc: Option<String>,
    pub pictures: Vec<Drawn>,
    /// What is left out on purpose.
    pub remarks: Vec<String>,
    /// Why the rest cannot be shown.
    pub failure: Option<String>,
}

pub struct Drawn {
    pub is_accepted: bool,
    pub svg: Svg,
    pub findings: Vec<PictureFinding>,
}

/// A comment, in which a blank line parts paragraphs and backticks set off code.
struct Prose<'a>(&'a Option<String>);

impl Display for Prose<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for paragraph in self.0.iter().flat_map(|text| text.split("\n\n")) {
            let paragraph = paragraph.replace('\n', " ");
            let pieces = Vec::from_iter(paragraph.split('`'));
            out.write_str("<p>")?;
            for (index, piece) in pieces.iter().enumerate() {
                match index % 2 {
                    0 => write!(out, "{}", Escaped(piece))?,
                    _ if index + 1 == pieces.len() => write!(out, "`{}", Escaped(piece))?,
                    _ => write!(out, "<code>{}</code>", Escaped(piece))?,
                }
            }
            out.write_str("</p>")?;
        }
        Ok(())
    }
}

type Section<'a> = (&'static str, bool, &'a dyn Fn(&mut Formatter<'_>) -> fmt::Result);

impl Display for Manual {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let all: [Section<'_>; 6] = [
            ("Samples", self.samples.is_empty(), &|out| samples(out, &self.samples)),
            ("Findings", self.findings.is_empty(), &|out| findings(out, &self.findings)),
            ("Rules", self.symbols.is_empty(), &|out| symbols(out, &self.symbols)),
            ("Shapes", self.terminals.is_empty(), &|out| entries(out, &self.terminals)),
            ("Relations", self.relations.is_empty(), &|out| entries(out, &self.relations)),
            ("Definitions", self.definitions.is_empty(), &|out| entries(out, &self.definitions)),
        ];
        let (mut sections, title) = (all.iter().filter(|(_, is_empty, _)| !is_empty), Escaped(&self.title));
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(
            out,
            r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"#
        )?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
        writeln!(out, "<title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>")?;
        write!(out, "{}\n<nav>", Prose(&self.introduction))?;
        sections
            .clone()
            .try_for_each(|(name, ..)| write!(out, r##"<a href="#{0}">{name}</a>"##, name.to_lowercase()))?;
        writeln!(out, "</nav>")?;
        sections.try_for_each(|(name, _, write)| {
            writeln!(out, r#"<h2 id="{}">{name}</h2>"#, name.to_lowercase())?;
            write(out)
        })?;
        writeln!(out, "</body>\n</html>")
    }
}

fn samples(out: &mut Formatter<'_>, samples: &[Sample]) -> fmt::Result {
    writeln!(out, r#"<div class="gallery">"#)?;
    samples.iter().try_for_each(|each| sample(out, each).and_then(|()| writeln!(out, "</section>")))?;
    writeln!(out, "</div>")
}

fn sample(out: &mut Formatter<'_>, sample: &Sample) -> fmt::Result {
    writeln!(out, "<section><h3>{}</h3>{}", Escaped(&sample.name), Prose(&sample.doc))?;
    for Drawn { is_accepted, svg, findings } in &sample.pictures {
        let (mark, verdict) = if *is_accepted { ('✓', "accepted") } else { ('✗', "rejected") };
        write!(out, r#"<figure><figcaption><p class="{verdict}">{mark} {verdict}</p>"#)?;
        for PictureFinding { severity, code, message, .. } in findings {
            write!(out, r#"<p><code class="{severity}">{}</code> {}</p>"#, Escaped(code), Escaped(message))?;
        }
        writeln!(out, "</figcaption>\n{svg}</figure>")?;
    }
    let failure = sample.failure.as_ref().map(|cause| format!("Not shown: {cause}."));
    sample
        .remarks
        .iter()
        .chain(&failure)
        .try_for_each(|remark| writeln!(out, r#"<p class="muted">{}</p>"#, Escaped(remark)))
}

fn findings(out: &mut Formatter<'_>, findings: &[Finding]) -> fmt::Result {
    writeln!(out, "<table>\n<tr><th>Code</th><th>Level</th><th>Message</th></tr>")?;
    for Finding { code, severity, message, doc } in findings {
        write!(out, r#"<tr><td><code>{}</code></td><td class="{severity}">{severity}</td>"#, Escaped(code))?;
        writeln!(out, r#"<td><p>{}</p><div class="muted">{}</div></td></tr>"#, Escaped(message), Prose(doc))?;
    }
    writeln!(out, "</table>")
}

fn symbols(out: &mut Formatter<'_>, symbols: &[Symbol]) -> fmt::Result {
    writeln!(out, r#"<p class="muted">{KEY}</p>"#)?;
    for Symbol { name, doc, rules } in symbols {
        writeln!(out, r#"<h3>{}</h3>{}<div class="gallery">"#, Escaped(name), Prose(doc))?;
        for (text, svg) in rules {
            writeln!(out, "<figure>{svg}<figcaption><pre>{}</pre></figcaption></figure>", Escaped(text))?;
        }
        writeln!(out, "</div>")?;
    }
    Ok(())
}

fn entries(out: &mut Formatter<'_>, entries: &[Entry]) -> fmt::Result {
    writeln!(out, "<table>")?;
    for Entry { name, doc, source } in entries {
        writeln!(
            out,
            "<tr><td><code>{}</code></td><td>{}<pre>{}</pre></td></tr>",
            Escaped(name),
            Prose(doc),
            Escaped(source)
        )?;
    }
    writeln!(out, "</table>")
}
