//! Reads and parses a grammar's files, and shows the faults of each at the `import` that leads to it.

use indexmap::IndexMap;
use vgram_syntax::ast::{self, StatementKind};
use vgram_syntax::{Span, SyntaxError, lexer};

use crate::ir::quote;
use crate::sources::{FileId, Import, Loader, Question, SourceMap};
use crate::{Budget, Code, Diagnostic, Severity, Stop, Workers};

/// About what a token costs once it has been analysed.
const BYTES_PER_TOKEN: usize = 600;

/// Gives the syntax tree of each file. They are numbered depth first, in the order in which they are named.
pub(crate) fn parse_all(
    sources: &mut SourceMap,
    loader: &dyn Loader,
    budget: &Budget,
    workers: &dyn Workers,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<ast::File>, Stop> {
    let mut reader = Reader { sources, budget, workers, diagnostics, files: Vec::new(), tokens: 0, counted_bytes: 0 };
    reader.read_from(FileId::ROOT, loader)?;
    for index in 0..reader.sources.outer_layers().len() {
        let file: FileId = reader.sources.load_outer_layer(index);
        reader.read_from(file, loader)?;
    }
    Ok(reader.files)
}

/// Adds a question to the map, and gives its syntax tree unless it has an error.
pub(crate) fn parse_question(
    sources: &mut SourceMap,
    question: &Question,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<ast::Expr> {
    let span: Span = sources.add_question(question);
    let parsed: Result<ast::Expr, SyntaxError> = vgram_syntax::parse_expression(sources.text(), span);
    parsed.map_err(|error| diagnostics.push(syntax_diagnostic(error))).ok()
}

fn syntax_diagnostic(error: SyntaxError) -> Diagnostic {
    Diagnostic { notes: error.note.into_iter().collect(), ..Diagnostic::new(Code::Syntax, error.span, error.message) }
}

struct Reader<'a> {
    sources: &'a mut SourceMap,
    budget: &'a Budget,
    workers: &'a dyn Workers,
    diagnostics: &'a mut Vec<Diagnostic>,
    files: Vec<ast::File>,
    /// The tokens in as many bytes of the map's text as have been counted.
    tokens: usize,
    counted_bytes: usize,
}

impl Reader<'_> {
    /// Parses a file unless it has been parsed, and then all that it names.
    fn read_from(&mut self, first: FileId, loader: &dyn Loader) -> Result<(), Stop> {
        let mut pending: Vec<(FileId, Import)> = Vec::new();
        self.parse_if_new(first, &mut pending)?;
        while let Some((importer, import)) = pending.pop() {
            let Import { span, is_layer, .. } = import;
            let path: String = quote(&import.path);
            match self.sources.load(loader, import, importer) {
                Ok(file) => self.parse_if_new(file, &mut pending)?,
                Err(cause) => {
                    let message = format!("{path} cannot be {}: {cause}", if is_layer { "read" } else { "imported" });
                    self.diagnostics.push(Diagnostic::new(Code::UndefinedName, span, message));
                }
            }
        }
        Ok(())
    }

    /// Adds the paths of a new file to `pending`, the first last.
    fn parse_if_new(&mut self, id: FileId, pending: &mut Vec<(FileId, Import)>) -> Result<(), Stop> {
        if id.index() < self.files.len() {
            return Ok(());
        }
        let text: &str = self.sources.text();
        // Tokens are counted only where memory would be short if every byte were one.
        if self.budget.make_room(text.len().saturating_mul(BYTES_PER_TOKEN)).is_err() {
            self.tokens += lexer::tokens(&text[std::mem::replace(&mut self.counted_bytes, text.len())..]).count();
            self.budget.make_room(self.tokens.saturating_mul(BYTES_PER_TOKEN))?;
        }
        let span: Span = self.sources.files()[id.index()].span;
        let (file, errors) = vgram_syntax::parse_part(text, span, &|one, other| self.workers.join(one, other));
        self.diagnostics.extend(errors.into_iter().map(syntax_diagnostic));
        for statement in ast::with_inline_layers(&file.statements).into_iter().rev() {
            let Some(path) = statement.path() else { continue };
            let is_layer = matches!(statement.kind, StatementKind::Through(_));
            pending.push((id, Import { path: path.value.clone(), span: path.span, file: None, is_layer }));
        }
        self.files.push(file);
        self.budget.poll()
    }
}

/// Adds a diagnostic to each `import` of the root file that leads to errors or warnings. It quotes the first of the worst.
pub(crate) fn echo_faults(sources: &SourceMap, diagnostics: &mut Vec<Diagnostic>) {
    let mut by_import: IndexMap<Span, Vec<&Diagnostic>> = IndexMap::new();
    for fault in diagnostics.iter().filter(|it| !sources.is_in_root(it.span) && it.severity > Severity::Note) {
        by_import.entry(sources.in_root(fault.span)).or_default().push(fault);
    }
    // A layer that is put first from outside has no path in the file.
    by_import.shift_remove(&Span::default());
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
