//! Links from the paths of samples to their pictures.

use std::path::PathBuf;
use std::time::Duration;

use vgram_analysis::grammar::SampleSource;
use vgram_analysis::{Analysis, Span};

use crate::samples::Folder;

/// Editors ask after every edit, so all the globs together get no more than this.
const SEARCH_TIME: Duration = Duration::from_millis(500);

/// Gives each path without its quotes, and the files that it names, of which there is at least one.
pub fn links(analysis: &Analysis, folder: Folder<'_>) -> Vec<(Span, Vec<PathBuf>)> {
    let budget = folder.host.budget().with_time_limit(SEARCH_TIME);
    let links = analysis.resolved().samples.iter().filter_map(|sample| {
        let SampleSource::Files(pattern) = &sample.source else { return None };
        let mut found = folder.files_matching(pattern, &budget)?.ok()?;
        found.retain(|path| folder.host.metadata(path).is_some_and(|metadata| metadata.is_file));
        (!found.is_empty()).then(|| (Span::new(sample.source_span.start + 1, sample.source_span.end - 1), found))
    });
    links.collect()
}
