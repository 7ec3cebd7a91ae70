//! Works out which grammars check which files, whenever a grammar or a setting may have changed.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tower_lsp::lsp_types::{MessageType, Url};
use vgram_workbench::Format;
use vgram_workbench::editor::Snapshot;
use vgram_workbench::editor::diagrams::{Linter, named_pictures};
use vgram_workbench::host::Host;
use vgram_workbench::language::standard;
use vgram_workbench::output::text::escape;

use super::{listing, sweep, typing};
use crate::files;
use crate::limits;
use crate::lsp::diagram_state::Assignment;
use crate::lsp::session::Session;
use crate::lsp::watching::{PAUSE_FACTOR, SHORTEST_PAUSE};
use crate::lsp::workspace::{path_of, uri_of};
use crate::lsp::{library, work};

/// What one survey leaves to the next.
#[derive(Default)]
struct Memory {
    /// A grammar that is being typed has errors most of the time. Its last sound version serves meanwhile.
    sound: HashMap<Url, Arc<Snapshot>>,
    complaints: HashSet<String>,
}

struct Survey<'s> {
    session: &'s Session,
    before: Memory,
    memory: Memory,
    assignments: HashMap<PathBuf, Assignment>,
}

pub async fn run(session: Arc<Session>) {
    let mut memory = Memory::default();
    let mut last_cost = Duration::ZERO;
    loop {
        let began = Instant::now();
        let shared = session.clone();
        let survey = work::compute(move || {
            let mut survey =
                Survey { session: &shared, before: memory, memory: Memory::default(), assignments: HashMap::new() };
            survey.follow_mappings();
            survey.follow_samples();
            Ok((survey.memory, survey.assignments))
        });
        memory = match survey.await {
            Ok((memory, assignments)) => {
                adopt(&session, assignments);
                memory
            }
            Err(_) => Memory::default(),
        };
        // A survey that had to analyse a grammar says nothing of the cost of the next.
        let cost = std::mem::replace(&mut last_cost, began.elapsed()).min(began.elapsed());
        _ = tokio::time::timeout(SHORTEST_PAUSE.max(cost * PAUSE_FACTOR), session.diagrams.survey_wanted.notified())
            .await;
    }
}

fn adopt(session: &Arc<Session>, assignments: HashMap<PathBuf, Assignment>) {
    let state = &mut *session.diagrams.state();
    if state.is_shut_down {
        return;
    }
    let old = std::mem::replace(&mut state.assignments, assignments);
    let changed =
        old.keys().chain(state.assignments.keys()).filter(|path| old.get(*path) != state.assignments.get(*path));
    for path in Vec::from_iter(changed.cloned()) {
        sweep::make_due(session, state, path);
    }
    for open in state.open.values_mut() {
        let assignment = open.path.as_ref().and_then(|path| state.assignments.get(path));
        let wanted = assignment.map(|it| (&it.linters, session.preferences()));
        if wanted != open.check.as_ref().map(|(check, _)| (&check.assignment.linters, check.preferences)) {
            typing::check(session, open, assignment);
        }
    }
}

impl Survey<'_> {
    fn follow_mappings(&mut self) {
        let (mappings, paths) = {
            let state = self.session.diagrams.state();
            let open = state.open.values().filter_map(|open| path_of(&open.uri));
            let paths = open.chain(state.listing.iter().cloned()).filter(|path| Format::from_path(path).is_some());
            (state.mappings.clone(), Vec::from_iter(paths))
        };
        let mut folders = self.session.workspace.folders().clone();
        folders.extend(std::env::current_dir().ok().filter(|_| folders.is_empty()));
        for (folder, mapping) in folders.iter().flat_map(|folder| mappings.iter().map(move |mapping| (folder, mapping)))
        {
            // With no workspace, a glob that begins with `**` is for any file.
            let root = if self.session.workspace.folders().is_empty() { Path::new("") } else { folder };
            let fitting = Vec::from_iter(
                paths.iter().filter(|path| [folder.as_path(), root].iter().any(|it| listing::fits(mapping, it, path))),
            );
            let is_built_in = mapping.grammar.starts_with(standard::PREFIX);
            let uri =
                if is_built_in { Url::parse(&mapping.grammar).ok() } else { uri_of(&folder.join(&mapping.grammar)) };
            let Some(uri) = uri.filter(|_| !fitting.is_empty()) else { continue };
            match self.sound_grammar(&uri) {
                Ok(grammar) => fitting
                    .into_iter()
                    .for_each(|path| self.assign(path, &uri, Linter { grammar: grammar.clone(), start: None })),
                Err(cause) => self.complain(format!("the setting vgram.lint cannot use {}: {cause}", mapping.grammar)),
            }
        }
    }

    fn follow_samples(&mut self) {
        let session = self.session;
        let preferences = self.session.preferences();
        let mut grammars = Vec::from_iter(session.documents().iter_mut().map(|open| open.revision.uri.clone()));
        grammars.sort();
        let listed =
            Vec::from_iter(session.diagrams.state().listing.iter().filter(|path| files::is_grammar(path)).cloned());
        grammars.extend(listed.iter().filter(|path| session.files.at(path).is_none()).filter_map(|path| uri_of(path)));
        for uri in grammars {
            let may_name_files = library::revision(session, &uri).is_ok_and(|it| it.snapshot.names_picture_files());
            let is_wanted = may_name_files || self.before.sound.get(&uri).is_some_and(|it| it.names_picture_files());
            let Some(grammar) = is_wanted.then(|| self.sound_grammar(&uri).ok()).flatten() else { continue };
            for (path, linter) in named_pictures(&grammar, &limits::budget().with_time_limit(preferences.time_limit)) {
                // Whoever has turned off the unasked runs of samples wants no work on files that are not in sight.
                if preferences.run_on_save || session.files.at(&path).is_some() {
                    self.assign(&path, &uri, linter);
                }
            }
        }
    }

    fn sound_grammar(&mut self, uri: &Url) -> Result<Arc<Snapshot>, String> {
        // Only the snapshot is held, so that an edit still cancels its analysis.
        let snapshot = library::revision(self.session, uri)?.snapshot.clone();
        let is_sound = snapshot.analysis().map(|analysis| analysis.grammar().is_some());
        let earlier = self.before.sound.get(uri);
        let sound = if is_sound == Ok(true) { &snapshot } else { earlier.ok_or("it has errors, or no rules")? };
        self.memory.sound.insert(uri.clone(), sound.clone());
        Ok(sound.clone())
    }

    fn assign(&mut self, path: &Path, grammar: &Url, linter: Linter) {
        let new =
            || Assignment { path: path.to_owned(), linters: Vec::new(), metadata: self.session.files.metadata(path) };
        let linters = &mut self.assignments.entry(files::canonical(path)).or_insert_with(new).linters;
        if linters.iter().all(|(_, known)| *known != linter) {
            linters.push((grammar.clone(), linter));
        }
    }

    fn complain(&mut self, message: String) {
        if self.memory.complaints.insert(message.clone()) && !self.before.complaints.contains(&message) {
            self.session.show(MessageType::WARNING, escape(&message).into_owned());
        }
    }
}
