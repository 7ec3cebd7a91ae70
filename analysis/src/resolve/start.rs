//! Finds the start symbol.

use rustc_hash::FxHashSet;
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Declared, Modifier, Name, StatementKind};

use super::Resolver;
use crate::grammar::SymbolKind;
use crate::ir::SymbolId;
use crate::sources::{FileId, Loader};
use crate::{Code, Diagnostic, standard};

impl<'a> Resolver<'a> {
    /// The grammar's is that of its root file or, if that has none, of the first import that has one.
    pub(super) fn start(&mut self, files: &'a [ast::File], loader: &dyn Loader) {
        let starts: Vec<SymbolId> =
            files.iter().enumerate().filter_map(|(index, file)| self.start_of(FileId::new(index), file)).collect();
        let is_broken =
            super::statements(files).any(|(_, statement)| matches!(statement.kind, StatementKind::Broken { .. }));
        let name = &self.sources.files()[0].name;
        if starts.is_empty()
            && !is_broken
            && !self.visibility.has_gaps(FileId::ROOT)
            && !name.starts_with(standard::PREFIX)
            && !loader.is_library(name)
        {
            let error = Diagnostic::new(
                Code::UndefinedName,
                Span::default(),
                "this grammar has no rules, so it has no start symbol",
            );
            self.diagnostics.push(error.with_note("a rule looks like this: S -> \"a\" S | \"b\";"));
        }
        let start = starts.first().copied().filter(|&id| !self.grammar.symbols[id].is_terminal());
        self.grammar.start = start.unwrap_or_else(|| self.add_symbol("", Span::default(), SymbolKind::Unknown));
        self.facts.starts = FxHashSet::from_iter(starts);
    }

    pub(super) fn start_symbol(&mut self, name: &'a Name) -> SymbolId {
        let id = self.named_symbol(name);
        if self.grammar.symbols[id].is_terminal() {
            self.mismatch(name.span, format!("the start symbol needs rules, but `{}` is a terminal", name.text));
        }
        id
    }

    /// Gives the symbol of a file's `start`, or else of the first rule that neither overrides nor extends.
    fn start_of(&mut self, id: FileId, file: &'a ast::File) -> Option<SymbolId> {
        self.file = id;
        let mut declared = file.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Start(name) => Some(name),
            _ => None,
        });
        if let Some(name) = declared.next() {
            for again in declared {
                self.duplicate(again.span, name.span, "the start symbol is chosen twice".into());
                self.doubt([again]);
            }
            return Some(self.start_symbol(name));
        }
        let has_arrow = |name: &Name| self.sources.text()[name.span.end..].trim_start().starts_with("->");
        let declares_anew = |statement: &&ast::Statement| matches!(statement.modifier, None | Some(Modifier::Private));
        let first = file.statements.iter().filter(declares_anew).find_map(|statement| match &statement.kind {
            StatementKind::Rules { name, .. } => Some(name),
            StatementKind::Broken { declares, .. } => match declares.first() {
                Some((Declared::Nonterminal, name)) if has_arrow(name) => Some(name),
                _ => None,
            },
            _ => None,
        });
        self.find_symbol(&first?.text)
    }
}
