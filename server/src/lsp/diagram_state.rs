//! What is known of the diagram files: which are open, which grammars check each, and which are due for that.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use globset::GlobMatcher;
use tokio::sync::Notify;
use tower_lsp::lsp_types::Url;
use vgram_workbench::editor::Preferences;
use vgram_workbench::editor::diagrams::Linter;
use vgram_workbench::host::{Budget, Metadata, Stop};

use super::diagram_sections::{PlacedSection, SectionCache};
use super::positions::Text;
use super::work::CancelOnDrop;
use super::workspace::identity;

#[derive(Default)]
pub struct Diagrams {
    state: Mutex<State>,
    pub listing_wanted: Notify,
    pub survey_wanted: Notify,
    pub sweep_wanted: Notify,
}

/// Files are known by their canonical paths.
#[derive(Default)]
pub struct State {
    pub open: HashMap<String, OpenDiagram>,
    /// The entries of the setting `vgram.lint`.
    pub mappings: Vec<Mapping>,
    /// The workspace's grammars, and its files that a mapping fits.
    pub listing: Vec<PathBuf>,
    pub assignments: HashMap<PathBuf, Assignment>,
    /// The files that are not open, and whose diagnostics may be out of date.
    pub due: BTreeSet<PathBuf>,
    /// The one of those that is being checked.
    pub swept: Option<(PathBuf, CancelOnDrop)>,
    /// The files that are not open and have diagnostics, with the URI that those were sent for.
    pub marked: HashMap<PathBuf, Url>,
    pub is_shut_down: bool,
}

#[derive(Clone)]
pub struct Mapping {
    pub glob: GlobMatcher,
    /// A path, or `std:NAME`.
    pub grammar: String,
}

#[derive(Clone, PartialEq)]
pub struct Assignment {
    /// The file's path as it was found.
    pub path: PathBuf,
    pub linters: Vec<(Url, Linter)>,
    pub metadata: Option<Metadata>,
}

pub struct OpenDiagram {
    pub uri: Url,
    pub version: i32,
    pub text: Text,
    pub path: Option<PathBuf>,
    /// Only a file that some grammar checks has a check.
    pub check: Option<(Arc<Check>, CancelOnDrop)>,
}

/// One version of a file under one choice of grammars and preferences.
pub struct Check {
    pub uri: Url,
    pub version: i32,
    pub text: Text,
    pub assignment: Assignment,
    pub preferences: Preferences,
    pub budget: Budget,
    /// All versions share this while the grammars and the preferences stay the same.
    pub cache: Arc<SectionCache>,
    /// The first caller divides the text, and others wait for that.
    pub sections: OnceLock<Result<Vec<PlacedSection>, Stop>>,
}

impl Diagrams {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_open(&self, uri: &Url) -> bool {
        self.state().open.contains_key(&identity(uri))
    }

    /// Gives an open diagram's version and text.
    pub fn text(&self, uri: &Url) -> Option<(i32, Text)> {
        self.state().open.get(&identity(uri)).map(|open| (open.version, open.text.clone()))
    }

    pub fn list_soon(&self) {
        self.listing_wanted.notify_one();
        self.survey_soon();
    }

    pub fn survey_soon(&self) {
        self.survey_wanted.notify_one();
    }

    pub fn shut_down(&self) {
        *self.state() = State { is_shut_down: true, ..State::default() };
    }
}
