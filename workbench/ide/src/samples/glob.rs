//! What the wildcards in a sample's path mean. A host walks its own files, and asks this which of them are meant.

use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};

use crate::host::SearchError;

const WILDCARDS: [char; 4] = ['*', '?', '[', '{'];

/// A sample's path that has wildcards.
pub struct SampleGlob<'a> {
    /// The folders before the first wildcard, with their final `/`. The rest is matched against the paths under these.
    pub fixed_folders: &'a str,
    /// How many levels under the fixed folders a match can lie.
    pub max_depth: usize,
    matcher: GlobMatcher,
    wants_hidden: bool,
}

impl<'a> SampleGlob<'a> {
    /// Gives nothing for a plain path. `exists` tells whether a start of the pattern names a file or folder, which is then
    /// meant as it is spelled, though its name holds a bracket or a brace.
    pub fn new(pattern: &'a str, exists: impl Fn(&str) -> bool) -> Result<Option<SampleGlob<'a>>, SearchError> {
        let is_in_existing_name = |offset: usize| {
            let name_end = pattern[offset..].find('/').map_or(pattern.len(), |length| offset + length);
            exists(&pattern[..name_end])
        };
        let mut wildcards = pattern.match_indices(WILDCARDS).map(|(offset, _)| offset);
        let Some(first_wildcard) = wildcards.find(|&offset| !is_in_existing_name(offset)) else { return Ok(None) };
        let fixed_length = pattern[..first_wildcard].rfind('/').map_or(0, |slash| slash + 1);
        let (fixed_folders, glob) = pattern.split_at(fixed_length);
        let built = GlobBuilder::new(glob).literal_separator(true).build();
        Ok(Some(SampleGlob {
            fixed_folders,
            max_depth: if glob.contains("**") { usize::MAX } else { glob.split('/').count() },
            matcher: built.map_err(|error| SearchError::Glob(error.kind().to_string()))?.compile_matcher(),
            wants_hidden: glob.split('/').any(|name| name.starts_with('.')),
        }))
    }

    /// Whether a file or folder of this name is looked at. Hidden ones are only if the glob spells a hidden name.
    pub fn admits(&self, name: &str) -> bool {
        self.wants_hidden || !name.starts_with('.')
    }

    /// Whether the glob names a file, by its path under the fixed folders. Its extension may be in capitals.
    pub fn matches(&self, relative: &Path) -> bool {
        let lowered = relative.with_extension(relative.extension().unwrap_or_default().to_ascii_lowercase());
        self.matcher.is_match(relative) || self.matcher.is_match(lowered)
    }
}
