//! What must hold of any input. Nothing here knows libFuzzer, so the test suite calls it too.

mod engines;
mod formatter;
mod grammar;
mod reader;

use vgram_pictures::Format;

/// Panics if the input shows a fault.
pub type Property = fn(&[u8]);

/// Each name is also that of a folder in `tests/fuzz/inputs`.
pub const TARGETS: [(&str, Property); 12] = [
    ("grammar", |input| grammar::check(&String::from_utf8_lossy(input))),
    ("format", |input| formatter::check(&String::from_utf8_lossy(input))),
    ("engines", |input| engines::check(&String::from_utf8_lossy(input))),
    ("text", |input| reader::check(input, Format::Text)),
    ("json", |input| reader::check(input, Format::Json)),
    ("dot", |input| reader::check(input, Format::Dot)),
    ("drawio", |input| reader::check(input, Format::Drawio)),
    ("bpmn", |input| reader::check(input, Format::Bpmn)),
    ("inkml", |input| reader::check(input, Format::Inkml)),
    ("mermaid", |input| reader::check(input, Format::Mermaid)),
    ("graphml", |input| reader::check(input, Format::Graphml)),
    ("excalidraw", |input| reader::check(input, Format::Excalidraw)),
];
