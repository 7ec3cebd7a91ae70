//! Where a grammar's imports and its samples' pictures come from.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

/// The files that a grammar may name. Each path is the one in the grammar, joined to the folder of the grammar's name.
///
/// Any function from a path to bytes will do, so `&|path: &Path| std::fs::read(path)` reads the disk. A grammar may name any
/// path, so give one that you do not trust [`MemoryFiles`] or [`NoFiles`].
pub trait Files: Sync {
    /// Gives a file's bytes.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Gives the files at any depth under a folder, each by its path from there. The current folder is the empty path.
    ///
    /// Only a sample whose path has wildcards needs this. By default it fails.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        _ = folder;
        Err(io::Error::new(ErrorKind::Unsupported, "these files cannot be listed"))
    }

    /// Gives one path for all that lead to the same file, so that a file which is imported twice is read once.
    ///
    /// By default it resolves each `.` and `..`, and follows no link.
    fn canonical(&self, path: &Path) -> PathBuf {
        normalised(path)
    }
}

impl<Read: Fn(&Path) -> io::Result<Vec<u8>> + Sync> Files for Read {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

/// No files at all. A grammar can still import those that are built in, such as `std:flowchart`.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _path: &Path) -> io::Result<Vec<u8>> {
        Err(no_such_file())
    }

    fn list(&self, _folder: &Path) -> io::Result<Vec<PathBuf>> {
        Ok(Vec::new())
    }
}

/// Files that are held in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    by_path: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryFiles {
    /// Adds a file, or replaces the one at that path.
    pub fn insert(&mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) {
        self.by_path.insert(normalised(path.as_ref()), content.into());
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.by_path.get(&normalised(path)).cloned().ok_or_else(no_such_file)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let folder: PathBuf = normalised(folder);
        let relative_paths = self.by_path.keys().filter_map(|path| path.strip_prefix(&folder).ok());
        // The empty folder is a prefix of every path, also of one that leads out of it.
        let inside = relative_paths.filter(|path| matches!(path.components().next(), Some(Component::Normal(_))));
        Ok(inside.map(Path::to_owned).collect())
    }
}

fn no_such_file() -> io::Error {
    io::Error::new(ErrorKind::NotFound, "there is no such file")
}

/// Drops each `.` from a path, and each `..` together with the folder before it.
fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        let ends_in_a_name = matches!(result.components().next_back(), Some(Component::Normal(_)));
        match component {
            Component::CurDir => {}
            Component::ParentDir if ends_in_a_name => _ = result.pop(),
            other => result.push(other),
        }
    }
    result
}
