//! Links from the paths of samples to their pictures.

use std::path::{Path, PathBuf};
use std::time::Duration;

use vgram_analysis::grammar::SampleSource;
use vgram_analysis::{Analysis, Budget, Span};

use crate::files;

/// For all globs together: editors ask after every edit.
const SEARCH_TIME: Duration = Duration::from_millis(500);

/// Each path without its quotes, and the files that it names, of which there is at least one.
pub fn links(analysis: &Analysis, folder: Option<&Path>) -> Vec<(Span, Vec<PathBuf>)> {
    let budget = Budget::default().with_time_limit(SEARCH_TIME);
    let links = analysis.resolved().samples.iter().filter_map(|sample| {
        let SampleSource::Files(pattern) = &sample.source else { return None };
        let folder = folder.or(Path::new(pattern).is_absolute().then_some(Path::new("")))?;
        let mut found = files::files_matching(folder, pattern, &budget).ok()?;
        found.retain(|path| path.is_file());
        (!found.is_empty()).then(|| (Span::new(sample.source_span.start + 1, sample.source_span.end - 1), found))
    });
    links.collect()
}
