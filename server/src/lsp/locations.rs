//! From a place in any of a grammar's files to the protocol's location.

use std::collections::HashMap;
use std::path::Path;

use tower_lsp::lsp_types::{Location, Url};
use vgram_workbench::language::{SourceFile, SourceMap, Span};

use super::cache;
use super::documents::Revision;
use super::positions::Text;

/// Measures each file once.
pub struct Locator<'a> {
    revision: &'a Revision,
    texts: HashMap<String, Option<(Url, Text)>>,
}

impl<'a> Locator<'a> {
    pub fn new(revision: &'a Revision) -> Locator<'a> {
        let root = revision.snapshot.analysis().ok().map(|analysis| analysis.sources().files()[0].identity.clone());
        // `std:NAME` is no URI that an editor can open.
        let root = root.filter(|_| !revision.is_built_in);
        let own = root.map(|identity| (identity, Some((revision.uri.clone(), revision.text.clone()))));
        Locator { revision, texts: own.into_iter().collect() }
    }

    /// `sources` may be those of another grammar. A built-in file has no location if the cache cannot be written.
    pub fn locate(&mut self, sources: &SourceMap, span: Span) -> Option<Location> {
        let file = sources.file_at(span.start);
        let revision = self.revision;
        let measure = || Some((uri(revision, file)?, revision.text.with_content(&sources.text()[file.span.range()])));
        let (uri, text) = self.texts.entry(file.identity.clone()).or_insert_with(measure).as_ref()?;
        Some(Location::new(
            uri.clone(),
            text.range(Span::new(span.start - file.span.start, span.end - file.span.start)),
        ))
    }
}

pub fn uri(revision: &Revision, file: &SourceFile) -> Option<Url> {
    if file.is_built_in() {
        return cache::built_in(&file.name);
    }
    revision.files.uri_at(Path::new(&file.name))
}
