//! What a file says about how to draw its picture. No grammar reads this.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Picture;

/// The way that the arrows of a picture without boxes are meant to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    #[default]
    Down,
    Up,
    Right,
    Left,
}

impl Flow {
    /// Reads the names that Mermaid and Graphviz share, such as `LR`.
    pub fn from_name(name: &str) -> Option<Flow> {
        match name.to_ascii_uppercase().as_str() {
            "TB" | "TD" => Some(Flow::Down),
            "BT" => Some(Flow::Up),
            "LR" => Some(Flow::Right),
            "RL" => Some(Flow::Left),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Flow::Down => "TB",
            Flow::Up => "BT",
            Flow::Right => "LR",
            Flow::Left => "RL",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Presentation {
    pub flow: Flow,
    /// The heading of each DOT cluster that has one, by the cluster's name.
    pub cluster_titles: FxHashMap<String, String>,
    /// For each label that keeps its markup, the plain text of each of its compartments.
    pub compartments: FxHashMap<String, Vec<String>>,
}

#[doc(hidden)]
impl Picture {
    /// An emitted picture is drawn as the one that its layer read.
    pub fn presentation(&self) -> &Presentation {
        self.lineage().map_or(&self.presentation, |lineage| lineage.read.presentation())
    }

    pub(crate) fn presentation_mut(&mut self) -> &mut Presentation {
        Arc::make_mut(&mut self.presentation)
    }
}
