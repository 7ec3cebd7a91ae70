//! Tells whether a sample's files have changed, without reading them.

use std::hash::{DefaultHasher, Hash, Hasher};

use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_analysis::{Analysis, Budget};

use super::Folder;

/// A digest of which files a sample names, and of their sizes and times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp(u64);

impl Stamp {
    /// A digest of all that each sample's outcome rests on: the grammar, its imports, and the sample's own files.
    pub fn of_outcomes(analysis: &Analysis, folder: Folder<'_>, budget: &Budget) -> Vec<String> {
        let mut of_grammar = DefaultHasher::new();
        analysis.sources().text().hash(&mut of_grammar);
        let digest = |sample: &Sample| {
            let mut hasher: DefaultHasher = of_grammar.clone();
            Stamp::of(sample, folder, budget).hash(&mut hasher);
            format!("{:016x}", hasher.finish())
        };
        analysis.resolved().samples.iter().map(digest).collect()
    }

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
