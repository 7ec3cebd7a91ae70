//! Finds the start symbol.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Declared, Modifier, Name, StatementKind};

use super::Resolver;
use crate::grammar::SymbolKind;
use crate::ir::SymbolId;
use crate::modules::ModuleId;
use crate::{Code, Diagnostic, standard};

impl<'a> Resolver<'a> {
    /// The grammar's is that of its root module or, if that has none, of the first import that has one.
    pub(super) fn start(&mut self, is_imported: &dyn Fn() -> bool) {
        let modules = self.modules;
        let starts: IndexVec<ModuleId, Option<SymbolId>> = modules.iter().map(|(id, _)| self.start_of(id)).collect();
        let start: Option<SymbolId> = self.first_start(&starts);
        let is_broken = modules.statements().any(|(_, it)| matches!(it.kind, StatementKind::Broken { .. }));
        let has_through = modules.statements().any(|(_, it)| matches!(it.kind, StatementKind::Through(_)));
        let may_lack_start = || {
            self.grammar.has_work_without_tree()
                || has_through
                || is_broken
                || modules.is_layer
                || self.visibility.has_gaps(ModuleId::ROOT)
                || modules[ModuleId::ROOT].name.starts_with(standard::PREFIX)
                || is_imported()
        };
        if start.is_none() && !may_lack_start() {
            let error = Diagnostic::new(
                Code::UndefinedName,
                Span::default(),
                "this grammar has no rules, so it has no start symbol",
            );
            self.diagnostics.push(error.with_note("a rule looks like this: S -> \"a\" S | \"b\";"));
        }
        let start = start.filter(|&id| !self.grammar.symbols[id].is_terminal());
        self.grammar.start = start.unwrap_or_else(|| self.add_symbol("", Span::default(), SymbolKind::Unknown));
        self.facts.starts = starts.into_iter().flatten().collect();
    }

    /// Searches the imports depth first. A module with an `emit` takes no start symbol from its own imports.
    fn first_start(&self, starts: &IndexVec<ModuleId, Option<SymbolId>>) -> Option<SymbolId> {
        let mut entered: FxHashSet<ModuleId> = FxHashSet::default();
        let mut pending: Vec<ModuleId> = vec![ModuleId::ROOT];
        while let Some(module) = pending.pop() {
            if starts[module].is_some() {
                return starts[module];
            }
            if entered.insert(module) && !self.modules[module].has_emit() {
                pending.extend(self.modules[module].imported().rev());
            }
        }
        None
    }

    pub(super) fn start_symbol(&mut self, name: &'a Name) -> SymbolId {
        let id = self.named_symbol(name);
        if self.grammar.symbols[id].is_terminal() {
            self.mismatch(name.span, format!("the start symbol needs rules, but `{}` is a terminal", name.text));
        }
        id
    }

    /// Gives the symbol of a file's `start`, or else of the first rule that neither overrides nor extends. The rules of a
    /// file with an `emit` are patterns, so it has only the former.
    fn start_of(&mut self, id: ModuleId) -> Option<SymbolId> {
        let file = &self.modules[id];
        self.module = id;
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
        if file.has_emit() {
            return None;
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
