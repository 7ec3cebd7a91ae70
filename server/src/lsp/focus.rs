//! Which picture each grammar has in focus, and which object of it is selected.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::lsp_types::Url;
use vgram_workbench::editor::live::SelectedObject;
use vgram_workbench::editor::views::SampleFocus;

#[derive(Clone, PartialEq)]
pub enum FocusedSource {
    Sample(SampleFocus),
    Diagram(DiagramFocus),
}

#[derive(Clone, PartialEq)]
pub struct DiagramFocus {
    pub uri: Url,
    pub page: usize,
    pub start: Option<String>,
}

#[derive(Clone)]
pub struct Focus {
    pub source: FocusedSource,
    pub selected: Option<SelectedObject>,
    /// What the other of the two views showed last. Both ask again after every edit, and that must not move the focus.
    in_other_view: Option<FocusedSource>,
}

/// The focus of each grammar that has been given one, by the key of that grammar.
#[derive(Default)]
pub struct Foci(Mutex<HashMap<String, Focus>>);

impl FocusedSource {
    fn is_in_same_view(&self, other: &FocusedSource) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

impl Foci {
    pub fn get(&self, grammar: &str) -> Option<Focus> {
        self.all().get(grammar).cloned()
    }

    /// Notes that a view shows a picture, which takes the focus if it is new there or `is_picked`. Tells whether the focus has moved.
    pub fn show(&self, grammar: String, source: FocusedSource, is_picked: bool) -> bool {
        let mut all = self.all();
        let known: Option<&Focus> = all.get(&grammar);
        if known.is_some_and(|it| it.source == source || !is_picked && it.in_other_view.as_ref() == Some(&source)) {
            return false;
        }
        let in_other_view: Option<FocusedSource> = known.and_then(|it| {
            if it.source.is_in_same_view(&source) { it.in_other_view.clone() } else { Some(it.source.clone()) }
        });
        all.insert(grammar, Focus { source, selected: None, in_other_view });
        true
    }

    pub fn select(&self, grammar: &str, selected: Option<SelectedObject>) {
        if let Some(focus) = self.all().get_mut(grammar) {
            focus.selected = selected;
        }
    }

    /// Whether some grammar has a page of this diagram in focus.
    pub fn has_diagram(&self, uri: &Url) -> bool {
        self.all().values().any(|focus| matches!(&focus.source, FocusedSource::Diagram(diagram) if diagram.uri == *uri))
    }

    fn all(&self) -> MutexGuard<'_, HashMap<String, Focus>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
