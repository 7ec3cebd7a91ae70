//! Tells whether a sample's files have changed, without reading them.

use std::hash::{DefaultHasher, Hash, Hasher};

use vgram_analysis::Budget;
use vgram_analysis::grammar::{Sample, SampleSource};

use super::Folder;

/// A digest of which files a sample names, and of their sizes and times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(u64);

impl Stamp {
    /// Gives nothing if the sample names no files, or they cannot be listed within the budget.
    pub fn of(sample: &Sample, folder: Folder<'_>, budget: &Budget) -> Option<Stamp> {
        let SampleSource::Files(pattern) = &sample.source else { return None };
        let mut hasher = DefaultHasher::new();
        for path in folder.files_matching(pattern, budget)?.ok()? {
            (folder.host.metadata(&path), path).hash(&mut hasher);
        }
        Some(Stamp(hasher.finish()))
    }
}
