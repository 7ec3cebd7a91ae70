//! The system as the editor's user sees it, in which an open file has its unsaved text.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ropey::Rope;
use tower_lsp::lsp_types::Url;
use vgram_workbench::host::{
    Budget, Host, Loader, Located, Metadata, Page, ReadFailure, Reading, SearchError, Workers,
};

use super::workspace::{identity, path_of, uri_of};
use crate::files;
use crate::system::System;

#[derive(Default)]
pub struct OpenFiles {
    by_uri: Mutex<HashMap<String, OpenFile>>,
    edits: AtomicU64,
    /// The importers of each grammar that has been asked about, by its name. Finding them is too slow for every keystroke.
    importers: Mutex<HashMap<String, Vec<Located>>>,
}

#[derive(Clone)]
pub struct OpenFile {
    pub uri: Url,
    pub version: i32,
    path: PathBuf,
    rope: Rope,
    /// The number of its last edit among all.
    edit: u64,
}

impl OpenFiles {
    pub fn set(&self, uri: &Url, version: i32, rope: &Rope) {
        let Some(path) = path_of(uri).map(|path| files::canonical(&path)) else { return };
        let edit = self.edits.fetch_add(1, Ordering::Relaxed);
        self.all().insert(identity(uri), OpenFile { uri: uri.clone(), version, path, rope: rope.clone(), edit });
    }

    pub fn close(&self, uri: &Url) {
        self.all().remove(&identity(uri));
    }

    /// Finds the open file that a path leads to, by any links.
    pub fn at(&self, path: &Path) -> Option<OpenFile> {
        let path = files::canonical(path);
        self.all().values().filter(|file| file.path == path).max_by_key(|file| file.edit).cloned()
    }

    /// The URI of a file. An open one has the URI that the client gave it.
    pub fn uri_at(&self, path: &Path) -> Option<Url> {
        self.at(path).map(|open| open.uri).or_else(|| uri_of(path))
    }

    /// Looks again for the importers of a grammar, among the open grammars and those of the workspace too.
    pub fn find_importers(&self, name: &str, in_workspace: &[PathBuf]) -> Vec<Located> {
        let open: Vec<PathBuf> = self.all().values().map(|file| file.path.clone()).collect();
        let found: Vec<Located> = files::imports::importers(self, name, &[in_workspace, &open].concat());
        self.importers.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned(), found.clone());
        found
    }

    fn all(&self) -> MutexGuard<'_, HashMap<String, OpenFile>> {
        self.by_uri.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Encodes a text so that it is read as it is, whatever encoding it declares.
pub fn marked_bytes(text: &impl Display) -> Vec<u8> {
    format!("\u{feff}{text}").into_bytes()
}

impl Loader for OpenFiles {
    fn find(&self, path: &str, importer: &str) -> Result<Located, String> {
        System.find(path, importer)
    }

    fn read(&self, name: &str) -> Result<String, String> {
        self.at(Path::new(name)).map_or_else(|| System.read(name), |file| Ok(file.rope.to_string()))
    }

    fn is_library(&self, name: &str) -> bool {
        !self.importers(name).is_empty() || files::imports::is_imported(self, name)
    }

    fn importers(&self, name: &str) -> Vec<Located> {
        let known = self.importers.lock().unwrap_or_else(PoisonError::into_inner).get(name).cloned();
        known.unwrap_or_else(|| self.find_importers(name, &[]))
    }
}

impl Workers for OpenFiles {
    fn join(&self, one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
        System.join(one, other);
    }
}

impl Host for OpenFiles {
    fn files_matching(&self, folder: &Path, pattern: &str, budget: &Budget) -> Result<Vec<PathBuf>, SearchError> {
        System.files_matching(folder, pattern, budget)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        System.list(folder)
    }

    fn metadata(&self, path: &Path) -> Option<Metadata> {
        let on_disk = System.metadata(path)?;
        let unsaved = |file: OpenFile| Metadata { len: file.rope.len_bytes() as u64, version: file.edit, ..on_disk };
        Some(self.at(path).map_or(on_disk, unsaved))
    }

    fn read_pictures(&self, path: &Path, reading: &Reading) -> Result<Vec<Page>, ReadFailure> {
        match self.at(path) {
            Some(file) => Ok(files::pictures(path, &marked_bytes(&file.rope), None, reading)?),
            None => System.read_pictures(path, reading),
        }
    }

    fn item_bytes(&self) -> usize {
        System.item_bytes()
    }

    fn budget(&self) -> Budget {
        System.budget()
    }
}
