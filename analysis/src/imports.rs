//! Reads and parses a grammar's files, and shows the faults of each at the `import` that leads to it.

use indexmap::IndexMap;
use vgram_syntax::ast::{self, StatementKind};
use vgram_syntax::{Span, lexer};

use crate::ir::quote;
use crate::sources::{FileId, Loader, SourceMap};
use crate::{Budget, Code, Diagnostic, Severity, Stop, Workers};

/// About what a token costs once it has been analysed.
const BYTES_PER_TOKEN: usize = 600;

/// Gives the syntax tree of each file. They are numbered depth first, in the order of the imports.
pub(crate) fn parse_all(
    sources: &mut SourceMap,
    loader: &dyn Loader,
    budget: &Budget,
    workers: &dyn Workers,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<ast::File>, Stop> {
    let mut files: Vec<ast::File> = Vec::new();
    // Each entry is a file and the index of its next statement.
    let mut pending: Vec<(FileId, usize)> = vec![(FileId::ROOT, 0)];
    let (mut tokens, mut counted): (usize, usize) = (0, 0);
    while let Some((id, next)) = pending.pop() {
        if id.index() == files.len() {
            // Tokens are counted only where memory would be short if every byte were one.
            if budget.make_room(sources.text().len().saturating_mul(BYTES_PER_TOKEN)).is_err() {
                tokens +=
                    lexer::tokens(&sources.text()[std::mem::replace(&mut counted, sources.text().len())..]).count();
                budget.make_room(tokens.saturating_mul(BYTES_PER_TOKEN))?;
            }
            let (file, errors) =
                vgram_syntax::parse_part(sources.text(), sources.files()[id.index()].span, &|one, other| {
                    workers.join(one, other)
                });
            diagnostics.extend(errors.into_iter().map(|error| Diagnostic {
                notes: error.note.into_iter().collect(),
                ..Diagnostic::new(Code::Syntax, error.span, error.message)
            }));
            files.push(file);
            budget.poll()?;
        }
        let mut imports = files[id.index()].statements.iter().enumerate().skip(next).filter_map(
            |(index, statement)| match &statement.kind {
                StatementKind::Import(path) => Some((index, path)),
                _ => None,
            },
        );
        let Some((index, path)) = imports.next() else { continue };
        pending.push((id, index + 1));
        match sources.load(loader, (&path.value, path.span), id) {
            Ok(imported) => pending.extend((imported.index() == files.len()).then_some((imported, 0))),
            Err(cause) => {
                let message = format!("{} cannot be imported: {cause}", quote(&path.value));
                diagnostics.push(Diagnostic::new(Code::UndefinedName, path.span, message));
            }
        }
    }
    Ok(files)
}

/// Adds a diagnostic to each `import` of the root file that leads to errors or warnings. It quotes the first of the worst.
pub(crate) fn echo_faults(sources: &SourceMap, diagnostics: &mut Vec<Diagnostic>) {
    let mut by_import: IndexMap<Span, Vec<&Diagnostic>> = IndexMap::new();
    for fault in diagnostics.iter().filter(|it| !sources.is_in_root(it.span) && it.severity > Severity::Note) {
        by_import.entry(sources.in_root(fault.span)).or_default().push(fault);
    }
    let echoes = by_import.into_iter().filter_map(|(import, faults)| {
        let worst = faults.iter().min_by_key(|fault| (std::cmp::Reverse(fault.severity), fault.span))?;
        let more = if faults.len() > 1 { format!(" (and {} more)", faults.len() - 1) } else { String::new() };
        let message = format!("in {}: {}{more}", sources.file_at(worst.span.start).name, worst.message);
        Some(Diagnostic {
            severity: worst.severity,
            ..Diagnostic::new(worst.code, import, message).with_label(worst.span, "the fault is here")
        })
    });
    diagnostics.extend(Vec::from_iter(echoes));
}
