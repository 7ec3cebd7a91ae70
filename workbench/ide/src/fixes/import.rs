//! Imports the built-in vocabulary of shapes, for a name that it declares.

use vgram_analysis::standard;
use vgram_syntax::ast::{Modifier, StatementKind};
use vgram_syntax::format::line_ending;

use super::{Fault, Fix, edits};

/// The other built-in grammars would bring their findings along.
const VOCABULARY: &str = "std:shapes";

pub fn offer(fault: &Fault) -> Option<Fix> {
    let (vocabulary, _) = vgram_syntax::parse(standard::read(VOCABULARY)?.ok()?);
    let mut declared = vocabulary
        .statements
        .iter()
        .filter(|it| it.modifier != Some(Modifier::Private))
        .flat_map(|statement| statement.kind.declared());
    declared.find(|(_, name)| name.text == fault.marked())?;
    let syntax = fault.analysis.syntax();
    let line = format!("import \"{VOCABULARY}\";");
    let edit = match fault
        .analysis
        .statements()
        .iter()
        .rfind(|statement| matches!(statement.kind, StatementKind::Import(_)))
    {
        Some(last) => edits::add_line_after(fault.text, last.span.end, &line),
        None => {
            let first = fault.analysis.statements().first()?.span.start;
            let start = edits::above_comments(fault.text, &syntax.comments, first, |it| it.starts_with("///"));
            edits::insert(start, line + &line_ending(fault.text).repeat(2))
        }
    };
    Some(Fix { title: format!("Import `{}` from {VOCABULARY}", fault.marked()), edits: vec![edit] })
}
