//! The folders that the editor has open.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::lsp_types::{InitializeParams, Url, WorkspaceFoldersChangeEvent};

#[derive(Default)]
pub struct Workspace(Mutex<Vec<PathBuf>>);

impl Workspace {
    pub fn initialize(&self, params: &InitializeParams) {
        *self.folders() = match &params.workspace_folders {
            Some(listed) => listed.iter().filter_map(|folder| path_of(&folder.uri)).collect(),
            None => params.root_uri.iter().filter_map(path_of).collect(),
        };
    }

    pub fn change(&self, change: &WorkspaceFoldersChangeEvent) {
        let mut folders = self.folders();
        folders.retain(|path| change.removed.iter().all(|removed| path_of(&removed.uri).as_ref() != Some(path)));
        folders.extend(change.added.iter().filter_map(|added| path_of(&added.uri)));
    }

    pub fn folders(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Gives the path of a URI that names a file.
pub fn path_of(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}
