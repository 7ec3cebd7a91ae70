//! One version of a grammar, analysed at most once.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use ropey::Rope;
use vgram_analysis::sources::{Loader, Located, SourceMap};
use vgram_analysis::{Analysis, Budget, Stop, Wanted};
use vgram_syntax::lexer::{self, Keyword, TokenKind};

use crate::host::{Host, Metadata};
use crate::pipeline::CompiledGrammar;
use crate::samples::Folder;

pub struct Snapshot {
    host: &'static dyn Host,
    rope: Rope,
    /// The document's file, unless it has never been saved.
    file: Option<Located>,
    budget: Budget,
    text: OnceLock<String>,
    compiled: OnceLock<Result<CompiledGrammar, Stop>>,
    /// Each file that the analysis has looked for, as it was just before.
    imports: Mutex<Vec<(PathBuf, Option<Metadata>)>>,
    names_picture_files: OnceLock<bool>,
    importers: OnceLock<Vec<Importer>>,
}

/// A grammar that imports a snapshot's file, as it was when the snapshot was first asked for its importers.
pub struct Importer {
    pub path: PathBuf,
    pub snapshot: Arc<Snapshot>,
    metadata: Option<Metadata>,
}

impl Snapshot {
    /// Makes a snapshot that costs nothing until something is asked of it. `budget` limits the analysis.
    pub fn new(host: &'static dyn Host, rope: Rope, file: Option<Located>, budget: Budget) -> Snapshot {
        Snapshot {
            host,
            rope,
            file,
            budget,
            text: OnceLock::new(),
            compiled: OnceLock::new(),
            imports: Mutex::default(),
            names_picture_files: OnceLock::new(),
            importers: OnceLock::new(),
        }
    }

    pub fn host(&self) -> &'static dyn Host {
        self.host
    }

    pub fn text(&self) -> &str {
        self.text.get_or_init(|| self.rope.to_string())
    }

    pub fn folder(&self) -> Folder<'_> {
        Folder { host: self.host, path: self.file.as_ref().and_then(|file| Path::new(&file.name).parent()) }
    }

    /// The first caller compiles the grammar, and others wait for that.
    pub fn compiled(&self) -> Result<&CompiledGrammar, Stop> {
        let compile = || {
            let root = self.file.clone().unwrap_or_default();
            CompiledGrammar::compile(
                SourceMap::of_file(root, self.text().to_owned()),
                Wanted::All,
                &self.budget,
                self,
                self.host,
            )
        };
        self.compiled.get_or_init(compile).as_ref().map_err(|stop| *stop)
    }

    pub fn analysis(&self) -> Result<&Analysis, Stop> {
        Ok(self.compiled()?.analysis())
    }

    /// What every path to its file has in common. A text that has never been saved has an empty one.
    pub fn identity(&self) -> &str {
        self.file.as_ref().map_or("", |file| &file.identity)
    }

    /// The grammars that import its file. Each is analysed when it is first asked for something.
    pub fn importing_grammars(&self) -> &[Importer] {
        let read = |file: Located| {
            let path = PathBuf::from(&file.name);
            let metadata: Option<Metadata> = self.host.metadata(&path);
            let text: Rope = Rope::from_str(&self.host.read(&file.name).ok()?);
            Some(Importer {
                path,
                snapshot: Arc::new(Snapshot::new(self.host, text, Some(file), self.budget.clone())),
                metadata,
            })
        };
        self.importers.get_or_init(|| self.importer_files().into_iter().filter_map(read).collect())
    }

    /// Whether other grammars import its file now than did then, or one of them has changed.
    pub fn have_importers_changed(&self) -> bool {
        let Some(then) = self.importers.get() else { return false };
        let now = self
            .importer_files()
            .into_iter()
            .map(|file| (self.host.metadata(Path::new(&file.name)), PathBuf::from(file.name)));
        !now.eq(then.iter().map(|importer| (importer.metadata, importer.path.clone())))
    }

    fn importer_files(&self) -> Vec<Located> {
        self.file.as_ref().map(|file| self.host.importers(&file.name)).unwrap_or_default()
    }

    /// Whether a file that the analysis has imported, or failed to, has changed since. It does not wait for the analysis.
    pub fn is_outdated(&self) -> bool {
        self.imports().iter().any(|(path, then)| self.host.metadata(path) != *then)
    }

    /// Whether an `accepts` sample has a path. This is far cheaper to tell than an analysis.
    pub fn names_picture_files(&self) -> bool {
        *self.names_picture_files.get_or_init(|| {
            let mut after_accepts = false;
            lexer::tokens(self.text()).filter(|token| token.kind != TokenKind::Comment).any(|token| {
                let is_accepts = token.kind == TokenKind::Keyword(Keyword::Accepts);
                std::mem::replace(&mut after_accepts, is_accepts) && token.kind == TokenKind::String
            })
        })
    }

    fn imports(&self) -> MutexGuard<'_, Vec<(PathBuf, Option<Metadata>)>> {
        self.imports.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The line of a byte, counted from 1.
    pub fn line_number(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.rope.len_bytes())) + 1
    }
}

/// A snapshot loads its imports through its host, and notes which they are.
impl Loader for Snapshot {
    fn find(&self, path: &str, importer: &str) -> Result<Located, String> {
        if let Some(file) = Path::new(importer).parent().map(|folder| folder.join(path)) {
            let metadata = self.host.metadata(&file);
            self.imports().push((file, metadata));
        }
        self.host.find(path, importer)
    }

    fn read(&self, name: &str) -> Result<String, String> {
        self.host.read(name)
    }

    fn is_library(&self, name: &str) -> bool {
        self.host.is_library(name)
    }

    fn importers(&self, name: &str) -> Vec<Located> {
        self.host.importers(name)
    }
}
