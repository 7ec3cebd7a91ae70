//! Which file's declaration a name stands for, in a grammar of several files. It goes by spelling alone, so it can run
//! before anything is declared.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use vgram_syntax::Span;
use vgram_syntax::ast::{Declared, Modifier, Name, StatementKind};

use super::Namespace;
use crate::modules::{ModuleId, Modules};
use crate::sources::SourceMap;
use crate::{Code, Diagnostic, spelling};

type Key<'a> = (ModuleId, Namespace, &'a str);
type Files = SmallVec<[ModuleId; 2]>;

pub(super) struct Visibility<'a> {
    modules: &'a Modules<'a>,
    /// Where each file first declares each name. A grammar of one file needs no entries.
    declared: FxHashMap<Key<'a>, Span>,
    /// The declarations that say `private`.
    private: FxHashSet<Key<'a>>,
    /// For each declaration that is overridden, the file whose own takes its place.
    replaced: FxHashMap<Key<'a>, ModuleId>,
    /// The files with an `import` that has a syntax error.
    with_broken_import: Vec<ModuleId>,
}

impl Namespace {
    pub(super) fn of(declared: Declared) -> Namespace {
        if matches!(declared, Declared::Terminal | Declared::Nonterminal) {
            Namespace::Symbols
        } else {
            Namespace::Values
        }
    }
}

impl<'a> Visibility<'a> {
    pub fn new(sources: &SourceMap, modules: &'a Modules<'a>, diagnostics: &mut Vec<Diagnostic>) -> Visibility<'a> {
        let mut visibility = Visibility {
            modules,
            declared: FxHashMap::default(),
            private: FxHashSet::default(),
            replaced: FxHashMap::default(),
            with_broken_import: Vec::new(),
        };
        let mut overrides: Vec<(Key, &Name)> = Vec::new();
        for (id, file) in modules.iter() {
            let declaring = file
                .statements
                .iter()
                .filter(|it| it.modifier != Some(Modifier::Extend) && (modules.has_imports() || it.modifier.is_some()));
            for (statement, (declared, name)) in
                declaring.flat_map(|it| it.kind.declared().into_iter().map(move |name| (it, name)))
            {
                let key = (id, Namespace::of(declared), name.text.as_str());
                visibility.declared.entry(key).or_insert(name.span);
                let is_broken = matches!(statement.kind, StatementKind::Broken { .. });
                match statement.modifier {
                    Some(Modifier::Override) if !is_broken => overrides.push((key, name)),
                    Some(Modifier::Private) => _ = visibility.private.insert(key),
                    _ => {}
                }
            }
        }
        for (id, file) in modules.iter() {
            let broken = file.statements.iter().filter(|it| matches!(it.kind, StatementKind::Broken { .. }));
            if broken
                .map(|it| &sources.text()[it.span.range()])
                .any(|text| text.starts_with("import") || text.starts_with("\"std:"))
            {
                visibility.with_broken_import.push(id);
            }
        }
        visibility.replace(&overrides, diagnostics);
        visibility
    }

    /// Gives the files whose declarations a name can stand for in a file. More than one makes it ambiguous.
    pub fn homes(&self, file: ModuleId, namespace: Namespace, name: &str) -> Files {
        let nearest = if self.declared.contains_key(&(file, namespace, name)) {
            Files::from_slice(&[file])
        } else {
            self.imported(file, namespace, name)
        };
        let mut homes: Files =
            nearest.into_iter().map(|home| self.replacement(home, namespace, name).unwrap_or(home)).collect();
        homes.sort_unstable();
        homes.dedup();
        homes
    }

    /// Gives the file whose declaration takes the place of this file's, if one does.
    pub fn replacement(&self, file: ModuleId, namespace: Namespace, name: &str) -> Option<ModuleId> {
        self.replaced.get(&(file, namespace, name)).copied()
    }

    /// Whether a file's `extend` was written for rules that an importer of that file has replaced.
    pub fn is_extension_replaced(&self, file: ModuleId, name: &str) -> bool {
        let mut replacements = self
            .imported(file, Namespace::Symbols, name)
            .into_iter()
            .chain([file])
            .filter_map(|home| self.replacement(home, Namespace::Symbols, name));
        replacements.any(|winner| winner != file && self.reach(winner, |_| false).contains(&file))
    }

    /// Whether an import that a file depends on has failed, so that any name may have been in it.
    pub fn has_gaps(&self, file: ModuleId) -> bool {
        self.reach(file, |_| false).into_iter().chain([file]).any(|it| {
            self.with_broken_import.contains(&it) || self.modules[it].imports.iter().any(|(_, module)| module.is_none())
        })
    }

    pub fn ambiguity(&self, name: &Name, namespace: Namespace, homes: &[ModuleId]) -> Diagnostic {
        let files: Vec<&str> = homes.iter().map(|&home| self.modules[home].name).collect();
        let error = Diagnostic::new(
            Code::AmbiguousName,
            name.span,
            format!("`{}` is declared in {}", name.text, files.join(" and in ")),
        );
        let places = homes.iter().map(|&home| self.declared[&(home, namespace, name.text.as_str())]);
        places
            .fold(error, |error, place| error.with_label(place, "it could be this one"))
            .with_note("declare it in this file to hide both, or `override` it to replace both")
    }

    /// Gives the error for a name that a file does not see only because an import keeps it private.
    pub fn privacy(&self, file: ModuleId, namespace: Namespace, name: &Name) -> Option<Diagnostic> {
        if self.private.is_empty() || !self.imported(file, namespace, &name.text).is_empty() {
            return None;
        }
        let mut keys = self.reach(file, |_| false).into_iter().map(|other| (other, namespace, name.text.as_str()));
        let key: Key = keys.find(|key| self.private.contains(key))?;
        let declaration: Span = self.declared[&key];
        let message = format!("`{}` is private to {}", name.text, self.modules[key.0].name);
        Some(Diagnostic::new(Code::UndefinedName, name.span, message).with_label(declaration, "it is declared here"))
    }

    /// Whether a file keeps its declaration of a name from its importers.
    pub fn is_private(&self, file: ModuleId, namespace: Namespace, name: &str) -> bool {
        self.private.contains(&(file, namespace, name))
    }

    /// Gives the nearest files that declare a name, along each way through a file's imports.
    fn imported(&self, file: ModuleId, namespace: Namespace, name: &str) -> Files {
        let declares = |other: ModuleId| {
            let key: Key = (other, namespace, name);
            self.declared.contains_key(&key) && !self.private.contains(&key)
        };
        self.reach(file, declares).into_iter().filter(|&other| declares(other)).collect()
    }

    /// Gives the other files that imports lead to from a file, without passing through any that `stops` them.
    fn reach(&self, file: ModuleId, stops: impl Fn(ModuleId) -> bool) -> Vec<ModuleId> {
        let (mut reached, mut pending, mut seen) = (Vec::new(), vec![file], FxHashSet::from_iter([file]));
        while let Some(importer) = pending.pop() {
            let imports = self.modules[importer].imported();
            for imported in imports.filter(|&imported| seen.insert(imported)) {
                reached.push(imported);
                pending.extend((!stops(imported)).then_some(imported));
            }
        }
        reached
    }

    /// A declaration never replaces its own winner, so files that import each other make no ring of overrides.
    fn replace(&mut self, overrides: &[(Key<'a>, &'a Name)], diagnostics: &mut Vec<Diagnostic>) {
        let mut rivals: Vec<(Key, ModuleId, &Name)> = Vec::new();
        for &(key @ (file, namespace, text), name) in overrides {
            let mut targets = self.imported(file, namespace, text);
            if targets.is_empty() && !self.has_gaps(file) {
                let message = format!("no import declares `{text}`, so there is nothing to override");
                let public = self.declared.keys().filter(|other| !self.private.contains(other));
                let imported = public.filter(|other| other.0 != file && other.1 == namespace);
                let near = spelling::nearest(text, BTreeSet::from_iter(imported.map(|other| other.2)));
                let undefined = Diagnostic::new(Code::UndefinedName, name.span, message).with_suggestion(near);
                diagnostics.push(self.privacy(file, namespace, name).unwrap_or(undefined));
            }
            targets.retain(|target| self.winner(key) != *target);
            for target in targets {
                match self.replaced.get(&(target, namespace, text)) {
                    Some(&other) => rivals.push((key, other, name)),
                    None => _ = self.replaced.insert((target, namespace, text), file),
                }
            }
        }
        for (key @ (_, namespace, text), other, name) in rivals {
            let (own, other) = (self.winner(key), self.winner((other, namespace, text)));
            if own != other {
                let error = Diagnostic::new(Code::DuplicateName, name.span, format!("two files override `{text}`"));
                let error = error.with_label(self.declared[&(other, namespace, text)], "the other is here");
                diagnostics.push(error.with_note("override it once more, in a file that imports both"));
            }
        }
        self.replaced = self.replaced.keys().map(|&key| (key, self.winner(key))).collect();
    }

    fn winner(&self, (file, namespace, name): Key) -> ModuleId {
        std::iter::successors(Some(file), |&loser| self.replacement(loser, namespace, name)).last().unwrap_or(file)
    }
}
