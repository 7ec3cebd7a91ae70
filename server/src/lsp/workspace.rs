//! The folders that the editor has open, and how its URIs name files.

use std::path::{Component, Path, PathBuf};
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

/// Gives the URI of a file. An editor would take one with `..` for another file.
pub fn uri_of(path: &Path) -> Option<Url> {
    let has_detour = path.components().any(|part| part == Component::ParentDir);
    Url::from_file_path(if has_detour { crate::files::canonical(path) } else { std::path::absolute(path).ok()? }).ok()
}

/// Gives one key for every spelling of a URI: clients differ in what they escape and in the case of a drive letter.
pub fn identity(uri: &Url) -> String {
    let mut bytes: Vec<u8> = percent_encoding::percent_decode_str(uri.as_str()).collect();
    if let [b'f', b'i', b'l', b'e', b':', b'/', b'/', b'/', drive, b':', ..] = bytes.as_mut_slice() {
        drive.make_ascii_lowercase();
    }
    bytes.escape_ascii().to_string()
}
