//! The open grammars, and what is known of each one's current text.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};
use vgram_workbench::editor::counterexamples::{Example, Examples};
use vgram_workbench::editor::{ImportedFault, SampleResults, Snapshot};
use vgram_workbench::host::Located;

use super::cache;
use super::open_files::OpenFiles;
use super::positions::Text;
use super::work::CancelOnDrop;
use super::workspace::{identity, path_of};
use crate::limits;

/// One version of a document. Its analysis is cancelled once neither the document nor any request holds it, so a
/// request is answered for the text that it was asked about, and typing leaves no work behind.
pub struct Revision {
    /// The URI is kept as the client spelt it, since a client may not recognise another spelling.
    pub uri: Url,
    pub version: i32,
    pub text: Text,
    pub snapshot: Arc<Snapshot>,
    pub files: &'static OpenFiles,
    /// A built-in grammar cannot be edited.
    pub is_built_in: bool,
    _analysis: CancelOnDrop,
}

pub struct Document {
    pub revision: Arc<Revision>,
    pub results: SampleResults,
    /// The runs of samples on this revision that may still be going, by number.
    pub runs: BTreeMap<u64, CancelOnDrop>,
    /// The run that opening or the last save began.
    pub automatic_run: Option<u64>,
    /// Whether there are results that the client has not been told of.
    pub has_news: bool,
    pub examples: Examples,
    /// The examples of the conflicts that each importer has, by the index of that importer.
    pub importers_examples: BTreeMap<usize, Examples>,
    /// The search for examples, once it has begun.
    pub search: Option<CancelOnDrop>,
    pub has_new_examples: bool,
    /// Whether an import has been edited, and its samples wait for that to be saved.
    pub awaits_save: bool,
}

impl Revision {
    /// What the grammar is known by, whether it is open or read as an importer: its file, or else its URI.
    pub fn key(&self) -> String {
        if self.snapshot.identity().is_empty() { identity(&self.uri) } else { self.snapshot.identity().to_owned() }
    }
}

impl Document {
    pub fn new(files: &'static OpenFiles, uri: Url, version: i32, text: Text) -> Document {
        let budget = limits::budget();
        let built_in = cache::built_in_at(&uri).map(|name| Located { identity: name.clone(), name });
        let is_built_in = built_in.is_some();
        let file = built_in.or_else(|| path_of(&uri).map(|path| crate::files::imports::locate(&path)));
        let snapshot = Arc::new(Snapshot::new(files, text.rope.clone(), file, budget.clone()));
        Document {
            revision: Arc::new(Revision {
                uri,
                version,
                text,
                snapshot,
                files,
                is_built_in,
                _analysis: CancelOnDrop(budget),
            }),
            results: SampleResults::default(),
            runs: BTreeMap::new(),
            automatic_run: None,
            has_news: false,
            examples: Examples::new(),
            importers_examples: BTreeMap::new(),
            search: None,
            has_new_examples: false,
            awaits_save: false,
        }
    }

    pub fn example_of(&self, fault: &ImportedFault) -> Option<&Example> {
        self.importers_examples.get(&fault.importer_index)?.get(&fault.index)
    }

    /// Moves to the next revision, which drops the results and cancels the runs of this one.
    pub fn edit(&mut self, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        let mut text = self.revision.text.clone();
        for change in changes {
            text.edit(change.range, &change.text);
        }
        self.revision.files.set(&self.revision.uri, version, &text.rope);
        *self = Document::new(self.revision.files, self.revision.uri.clone(), version, text);
    }

    /// Does the same for a text that has not changed, since a file that it imports has.
    pub fn renew(&mut self) {
        let Revision { files, uri, version, text, .. } = &*self.revision;
        *self = Document::new(files, uri.clone(), *version, text.clone());
    }
}

#[derive(Default)]
pub struct Documents(HashMap<String, Document>);

impl Documents {
    pub fn open(&mut self, document: Document) -> Option<Document> {
        self.0.insert(identity(&document.revision.uri), document)
    }

    pub fn close(&mut self, uri: &Url) -> Option<Document> {
        self.0.remove(&identity(uri))
    }

    pub fn get(&mut self, uri: &Url) -> Result<&mut Document> {
        self.0.get_mut(&identity(uri)).ok_or_else(|| Error::invalid_params(format!("{uri} is not open")))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Document> {
        self.0.values_mut()
    }

    /// The document, unless it has been edited or closed since `snapshot` was taken.
    pub fn unchanged(&mut self, uri: &Url, snapshot: &Arc<Snapshot>) -> Option<&mut Document> {
        self.get(uri).ok().filter(|document| Arc::ptr_eq(&document.revision.snapshot, snapshot))
    }
}
