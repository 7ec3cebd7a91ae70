//! Walks the workspace for its grammars, and for the files that the setting `vgram.lint` maps to one.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::files;
use crate::lsp::diagram_state::Mapping;
use crate::lsp::session::Session;
use crate::lsp::watching::PAUSE_FACTOR;
use crate::lsp::work;

const SHORTEST_PAUSE: Duration = Duration::from_secs(1);

pub async fn run(session: Arc<Session>) {
    loop {
        let began = Instant::now();
        let folders = session.workspace.folders().clone();
        let mappings = session.diagrams.state().mappings.clone();
        let walk = move || {
            let is_wanted = |folder: &Path, path: &Path| {
                files::is_grammar(path) || mappings.iter().any(|it| fits(it, folder, path))
            };
            let paths = folders.iter().flat_map(|folder| files::tracked_under(folder, |path| is_wanted(folder, path)));
            Ok(paths.collect::<Vec<PathBuf>>())
        };
        let listing = work::compute(walk).await.unwrap_or_default();
        if std::mem::replace(&mut session.diagrams.state().listing, listing.clone()) != listing {
            session.diagrams.survey_soon();
        }
        let pause = SHORTEST_PAUSE.max(began.elapsed() * PAUSE_FACTOR);
        _ = tokio::time::timeout(pause, session.diagrams.listing_wanted.notified()).await;
    }
}

/// A glob is relative to the workspace's folder, and one with no `/` is for a file's name.
pub fn fits(mapping: &Mapping, folder: &Path, path: &Path) -> bool {
    let glob = &mapping.glob;
    let pattern = mapping.glob.glob().glob();
    match path.strip_prefix(folder) {
        _ if Path::new(pattern).is_absolute() => glob.is_match(path),
        Ok(relative) if pattern.contains('/') => glob.is_match(relative),
        Ok(relative) => relative.file_name().is_some_and(|name| glob.is_match(name)),
        Err(_) => false,
    }
}
