//! One version of a grammar, analysed at most once.

use std::path::PathBuf;
use std::sync::OnceLock;

use ropey::Rope;
use vgram_analysis::sources::SourceMap;
use vgram_analysis::{Analysis, Budget, Stop, Wanted, analyse_sources};

use crate::host::Host;
use crate::samples::Folder;

pub struct Snapshot {
    host: &'static dyn Host,
    rope: Rope,
    folder: Option<PathBuf>,
    budget: Budget,
    text: OnceLock<String>,
    analysis: OnceLock<Result<Analysis, Stop>>,
}

impl Snapshot {
    /// Makes a snapshot that costs nothing until something is asked of it. `budget` limits the analysis.
    pub fn new(host: &'static dyn Host, rope: Rope, folder: Option<PathBuf>, budget: Budget) -> Snapshot {
        Snapshot { host, rope, folder, budget, text: OnceLock::new(), analysis: OnceLock::new() }
    }

    pub fn host(&self) -> &'static dyn Host {
        self.host
    }

    pub fn text(&self) -> &str {
        self.text.get_or_init(|| self.rope.to_string())
    }

    pub fn folder(&self) -> Folder<'_> {
        Folder { host: self.host, path: self.folder.as_deref() }
    }

    /// The first caller computes the analysis, and others wait for that.
    pub fn analysis(&self) -> Result<&Analysis, Stop> {
        let analyse =
            || analyse_sources(SourceMap::new("", self.text().to_owned()), Wanted::All, &self.budget, self.host);
        self.analysis.get_or_init(analyse).as_ref().map_err(|stop| *stop)
    }

    /// The line of a byte, counted from 1.
    pub fn line_number(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.rope.len_bytes())) + 1
    }
}
