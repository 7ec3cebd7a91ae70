//! Finds the other grammars that a name of one may stand in.

use std::path::PathBuf;

use tower_lsp::jsonrpc::Result;
use vgram_workbench::editor::Snapshot;
use vgram_workbench::editor::authoring::{self as ide, Source};
use vgram_workbench::host::Budget;
use vgram_workbench::language::Analysis;

use super::session::Session;
use super::to_proto;
use super::workspace::path_of;
use crate::files;

/// Where to look: among the open grammars, those in the workspace, and those beside the file.
pub struct Search {
    open: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    budget: Budget,
}

impl Search {
    pub fn new(session: &Session, budget: &Budget) -> Search {
        let mut documents = session.documents();
        let open = documents
            .iter_mut()
            .filter(|open| !open.revision.is_built_in)
            .filter_map(|open| path_of(&open.revision.uri));
        Search { open: open.collect(), folders: session.workspace.folders().clone(), budget: budget.clone() }
    }

    /// Calls `answer` with the snapshot's own grammar, and then those that may have the name at `offset`.
    pub fn run<T>(
        self,
        snapshot: &Snapshot,
        offset: usize,
        new_name: Option<&str>,
        answer: impl FnOnce(&[Source<'_>]) -> Result<T>,
    ) -> Result<T> {
        let others = || {
            let beside = snapshot.folder().path.into_iter().flat_map(|folder| snapshot.host().list(folder));
            let under = self.folders.iter().flat_map(|folder| files::grammars_under(folder));
            let paths = self.open.iter().cloned().chain(under).chain(beside.filter(|path| files::is_grammar(path)));
            paths.map(|path| files::imports::locate(&path)).collect()
        };
        let analysis = snapshot.analysis().map_err(to_proto::stop)?;
        let own = Source::at(analysis, offset);
        let relatives =
            ide::relatives((&own, offset), new_name, others, snapshot.host(), &self.budget).map_err(to_proto::stop)?;
        // The file's other grammars may import the name from where this one does.
        let is_other = |other: &&Analysis| !std::ptr::eq(*other, analysis.innermost_at(offset));
        let in_same_file = analysis.with_inline_layers().into_iter().filter(is_other).map(Source::with_imports);
        let in_other_files = relatives.iter().flat_map(Source::with_inline_layers);
        answer(&Vec::from_iter([own].into_iter().chain(in_same_file).chain(in_other_files)))
    }
}
