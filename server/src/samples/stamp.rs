//! Tells whether a sample's files have changed, without reading them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use vgram_analysis::Budget;
use vgram_analysis::grammar::{Sample, SampleSource};

use crate::files;

/// A digest of which files a sample names, and of their sizes and times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(u64);

impl Stamp {
    /// None if the sample names no files, or they cannot be listed within the budget.
    pub fn of(sample: &Sample, folder: Option<&Path>, budget: &Budget) -> Option<Stamp> {
        let SampleSource::Files(pattern) = &sample.source else { return None };
        let folder = folder.or_else(|| Path::new(pattern).is_absolute().then_some(Path::new("")))?;
        let mut hasher = DefaultHasher::new();
        for path in files::files_matching(folder, pattern, budget).ok()? {
            let state = path.metadata().ok().map(|file| {
                // It also moves when a file is made readable, or replaced by a copy that keeps the old time.
                #[cfg(unix)]
                {
                    use std::os::unix::fs::MetadataExt;
                    (file.ctime(), file.ctime_nsec()).hash(&mut hasher);
                }
                (file.len(), file.modified().ok())
            });
            (path, state).hash(&mut hasher);
        }
        Some(Stamp(hasher.finish()))
    }
}
