//! One version of a grammar, analysed at most once.

use std::path::Path;
use std::sync::OnceLock;

use ropey::Rope;
use vgram_analysis::sources::{Located, SourceMap};
use vgram_analysis::{Analysis, Budget, Stop, Wanted, analyse_sources};

use crate::host::Host;
use crate::samples::Folder;

pub struct Snapshot {
    host: &'static dyn Host,
    rope: Rope,
    /// The document's file, unless it has never been saved.
    file: Option<Located>,
    budget: Budget,
    text: OnceLock<String>,
    analysis: OnceLock<Result<Analysis, Stop>>,
}

impl Snapshot {
    /// Makes a snapshot that costs nothing until something is asked of it. `budget` limits the analysis.
    pub fn new(host: &'static dyn Host, rope: Rope, file: Option<Located>, budget: Budget) -> Snapshot {
        Snapshot { host, rope, file, budget, text: OnceLock::new(), analysis: OnceLock::new() }
    }

    pub fn host(&self) -> &'static dyn Host {
        self.host
    }

    pub fn text(&self) -> &str {
        self.text.get_or_init(|| self.rope.to_string())
    }

    pub fn folder(&self) -> Folder<'_> {
        Folder { host: self.host, path: self.file.as_ref().and_then(|file| Path::new(&file.name).parent()) }
    }

    /// The first caller computes the analysis, and others wait for that.
    pub fn analysis(&self) -> Result<&Analysis, Stop> {
        let sources = || SourceMap::of_file(self.file.clone().unwrap_or_default(), self.text().to_owned());
        let analyse = || analyse_sources(sources(), self.host, Wanted::All, &self.budget, self.host);
        self.analysis.get_or_init(analyse).as_ref().map_err(|stop| *stop)
    }

    /// The line of a byte, counted from 1.
    pub fn line_number(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.rope.len_bytes())) + 1
    }
}
