//! Where the paths of a grammar's samples lead.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use vgram_analysis::Budget;

use crate::host::{Host, SearchError};

/// The folder that holds a grammar's file.
#[derive(Clone, Copy)]
pub struct Folder<'a> {
    pub host: &'a dyn Host,
    /// A grammar that has not been saved has none.
    pub path: Option<&'a Path>,
}

impl Folder<'_> {
    /// Finds the files of a sample's path or glob. Gives nothing for a relative one in a grammar that has no folder.
    pub fn files_matching(self, pattern: &str, budget: &Budget) -> Option<Result<Vec<PathBuf>, SearchError>> {
        let folder = self.path.or(Path::new(pattern).is_absolute().then_some(Path::new("")))?;
        Some(self.host.files_matching(folder, pattern, budget))
    }

    /// Names a file as a sample would.
    pub fn relative(self, file: &Path) -> Cow<'_, str> {
        self.path.and_then(|folder| file.strip_prefix(folder).ok()).unwrap_or(file).to_string_lossy()
    }
}
