//! One version of a grammar, analysed at most once.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use ropey::Rope;
use vgram_analysis::{Analysis, Budget, Stop};

pub struct Snapshot {
    rope: Rope,
    folder: Option<PathBuf>,
    budget: Budget,
    text: OnceLock<String>,
    analysis: OnceLock<Result<Analysis, Stop>>,
}

impl Snapshot {
    /// Costs nothing until something is asked of it. `budget` limits the analysis.
    pub fn new(rope: Rope, folder: Option<PathBuf>, budget: Budget) -> Snapshot {
        Snapshot { rope, folder, budget, text: OnceLock::new(), analysis: OnceLock::new() }
    }

    pub fn text(&self) -> &str {
        self.text.get_or_init(|| self.rope.to_string())
    }

    /// What the paths of samples are relative to. An untitled buffer has no folder.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The first caller computes it, and others wait for that.
    pub fn analysis(&self) -> Result<&Analysis, Stop> {
        let analysis = self.analysis.get_or_init(|| vgram_analysis::analyse_within(self.text(), &self.budget));
        analysis.as_ref().map_err(|stop| *stop)
    }

    /// The line of a byte, counted from 1.
    pub fn line_number(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.rope.len_bytes())) + 1
    }
}
