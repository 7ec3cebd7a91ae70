//! The statements that make one grammar: those of a file or of a layer that is written in place, with all that they import.
//!
//! A layer has its own names, so it is a grammar by itself. One file may thus be a module of several grammars.

use std::collections::hash_map::Entry;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Statement, StatementKind};

use crate::sources::{FileId, SourceMap};

index_vec::define_index_type! {
    /// Modules are numbered depth first, in the order of their imports.
    pub(crate) struct ModuleId = u32;
}

impl ModuleId {
    pub const ROOT: ModuleId = ModuleId::from_raw_unchecked(0);
}

pub(crate) struct Module<'a> {
    /// The name of its file.
    pub name: &'a str,
    pub span: Span,
    pub statements: &'a [Statement],
    /// The module of each `import`, by the place of its path. A file that cannot be read has none.
    pub imports: Vec<(Span, Option<ModuleId>)>,
}

/// The text that a grammar begins with.
#[derive(Clone, Copy)]
pub(crate) struct Root<'a> {
    pub span: Span,
    pub statements: &'a [Statement],
}

pub(crate) struct Modules<'a> {
    all: IndexVec<ModuleId, Module<'a>>,
    /// Whether the grammar is a layer of another.
    pub is_layer: bool,
}

impl<'a> Root<'a> {
    pub fn of_file(sources: &SourceMap, files: &'a [ast::File], file: FileId) -> Root<'a> {
        Root { span: sources.files()[file.index()].span, statements: &files[file.index()].statements }
    }
}

impl<'a> Modules<'a> {
    pub fn new(sources: &'a SourceMap, files: &'a [ast::File], root: Root<'a>, is_layer: bool) -> Modules<'a> {
        let mut all: IndexVec<ModuleId, Module> = IndexVec::new();
        let mut by_span: FxHashMap<Span, ModuleId> = FxHashMap::default();
        let mut pending: Vec<Root> = vec![root];
        while let Some(Root { span, statements }) = pending.pop() {
            if let Entry::Vacant(unseen) = by_span.entry(span) {
                let name: &str = &sources.file_at(span.start).name;
                unseen.insert(all.push(Module { name, span, statements, imports: Vec::new() }));
                let imported = import_paths(statements).rev().filter_map(|path| sources.file_named_at(path));
                pending.extend(imported.map(|file| Root::of_file(sources, files, file)));
            }
        }
        for module in &mut all {
            let module_of = |path: Span| Some(by_span[&sources.files()[sources.file_named_at(path)?.index()].span]);
            module.imports = import_paths(module.statements).map(|path| (path, module_of(path))).collect();
        }
        Modules { all, is_layer }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (ModuleId, &Module<'a>)> {
        self.all.iter_enumerated()
    }

    pub fn has_imports(&self) -> bool {
        self.all.len() > 1
    }

    /// The statements of all modules, in the order in which rules are numbered.
    pub fn statements(&self) -> impl Iterator<Item = (ModuleId, &'a Statement)> {
        self.iter().flat_map(|(id, module)| module.statements.iter().map(move |statement| (id, statement)))
    }

    /// The same statements, with those of each import where its first `import` stands.
    pub fn statements_in_place(&self) -> Vec<(ModuleId, &'a Statement)> {
        let mut ordered: Vec<(ModuleId, &Statement)> = Vec::new();
        let mut entered: FxHashSet<ModuleId> = FxHashSet::from_iter([ModuleId::ROOT]);
        let mut pending = vec![(ModuleId::ROOT, self[ModuleId::ROOT].statements.iter())];
        while let Some((module, statements)) = pending.last_mut() {
            let module: ModuleId = *module;
            let Some(statement) = statements.next() else {
                pending.pop();
                continue;
            };
            ordered.push((module, statement));
            if let StatementKind::Import(path) = &statement.kind
                && let Some(&(_, Some(imported))) = self[module].imports.iter().find(|(span, _)| *span == path.span)
                && entered.insert(imported)
            {
                pending.push((imported, self[imported].statements.iter()));
            }
        }
        ordered
    }
}

impl<'a> std::ops::Index<ModuleId> for Modules<'a> {
    type Output = Module<'a>;

    fn index(&self, id: ModuleId) -> &Module<'a> {
        &self.all[id]
    }
}

impl Module<'_> {
    /// The modules that it imports, in written order.
    pub fn imported(&self) -> impl DoubleEndedIterator<Item = ModuleId> {
        self.imports.iter().filter_map(|&(_, module)| module)
    }

    pub fn has_emit(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.kind, StatementKind::Emit(_)))
    }
}

fn import_paths(statements: &[Statement]) -> impl DoubleEndedIterator<Item = Span> {
    statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Import(path) => Some(path.span),
        _ => None,
    })
}
