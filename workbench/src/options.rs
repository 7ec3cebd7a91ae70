//! The choices that some of [`Grammar`](crate::Grammar)'s methods take.

use vgram_analysis::Engine;

/// How to parse a picture. Begin with the default, and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ParseOptions {
    /// The engine; by default the fastest that applies.
    pub engine: Option<Engine>,
    /// A nonterminal to parse in place of the start symbol. The findings that are statements are then left out.
    pub start: Option<String>,
    /// How many trees to return, the best first; 1 by default.
    pub max_trees: usize,
    /// Whether to search for the smallest changes that make a rejected picture accepted.
    pub repair: bool,
}

impl Default for ParseOptions {
    fn default() -> ParseOptions {
        ParseOptions { engine: None, start: None, max_trees: 1, repair: false }
    }
}

/// Which random pictures to generate. Begin with the default, and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RandomOptions {
    /// How many pictures to make; 1 by default.
    pub count: usize,
    /// The objects that each should have, from 1 to 10,000; 10 by default.
    pub size: usize,
    /// The same seed gives the same pictures.
    pub seed: u64,
}

impl Default for RandomOptions {
    fn default() -> RandomOptions {
        RandomOptions { count: 1, size: 10, seed: 0 }
    }
}

/// The language in which a drawing is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DrawingFormat {
    /// A complete SVG document.
    Svg,
    /// A graph for Graphviz.
    Dot,
}
