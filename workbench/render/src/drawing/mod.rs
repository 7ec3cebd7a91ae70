//! Drawings of a picture, with a derivation or a rejection on it, as SVG and as DOT; and diagrams of rules.

mod arrows;
mod containers;
mod content;
mod crowding;
mod derivation;
pub mod dot;
mod figure;
mod geometry;
mod labels;
mod layers;
mod nesting;
mod placement;
mod routes;
mod rule;
mod shape;
mod spelling;
mod spread;
mod svg;
mod warp;
mod wrap;

use vgram_analysis::Grammar;
use vgram_parsers::{Rejection, Tree};
use vgram_pictures::{ObjectId, Picture};

use super::outcome::Subject;
use derivation::Derivation;
pub use svg::{Escaped, Svg, rule_svg, svg};

const INK: &str = "#1f2328";
const GREY: &str = "#6e7781";
const LINK: &str = "#8250df";
/// Outlines take these by turns as they nest.
const OUTLINES: [&str; 4] = ["#0969da", "#1b7c83", "#9a6700", "#bf3989"];
/// The colour of faults and conflicts.
pub const RED: &str = "#cf222e";
/// The fill that goes with [`RED`].
pub const PALE_RED: &str = "#ffebe9";

/// What one drawing shows.
#[derive(Clone, Copy)]
pub struct View<'a> {
    /// The heading of the drawing, which may be empty.
    pub title: &'a str,
    pub picture: &'a Picture,
    pub finding: Finding<'a>,
}

/// What is drawn on the picture.
#[derive(Clone, Copy)]
pub enum Finding<'a> {
    None,
    Tree(&'a Grammar, &'a Tree),
    Rejection(Subject<'a>, &'a Rejection),
    /// Objects that are at fault, with no word of why.
    Faults(&'a [ObjectId]),
}

/// How an object fared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Plain,
    /// The object lies in the largest part of a rejected picture that did parse.
    Parsed,
    Faulty,
    /// Dropped by the grammar before parsing.
    Ignored,
}

impl Standing {
    fn class(self) -> &'static str {
        match self {
            Standing::Plain => "",
            Standing::Parsed => " parsed",
            Standing::Faulty => " faulty",
            Standing::Ignored => " ignored",
        }
    }

    /// The stroke and the fill.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Standing::Plain => (INK, "#ffffff"),
            Standing::Parsed => ("#1a7f37", "#dafbe1"),
            Standing::Faulty => (RED, PALE_RED),
            Standing::Ignored => ("#afb8c1", "none"),
        }
    }
}

impl<'a> View<'a> {
    fn grammar(&self) -> Option<&'a Grammar> {
        match self.finding {
            Finding::None | Finding::Faults(_) => None,
            Finding::Tree(grammar, _) => Some(grammar),
            Finding::Rejection(subject, _) => Some(subject.grammar),
        }
    }

    fn derivation(&self) -> Derivation<'a> {
        match self.finding {
            Finding::Tree(grammar, tree) => Derivation::new(grammar, tree),
            Finding::Rejection(_, rejection) if !rejection.groups.is_empty() => {
                Derivation::of_leftovers(&rejection.groups, self.picture.object_count())
            }
            _ => Derivation::default(),
        }
    }

    fn standings(&self) -> Vec<Standing> {
        let is_ignored = |kind: &str| self.grammar().is_some_and(|grammar| grammar.ignored_kinds.fits(kind));
        let unmarked = |kind: &str| if is_ignored(kind) { Standing::Ignored } else { Standing::Plain };
        let mut standings: Vec<Standing> = self.picture.objects().map(|object| unmarked(object.kind())).collect();
        if let Finding::Faults(objects) = self.finding {
            objects.iter().for_each(|object| standings[object.index()] = Standing::Faulty);
        }
        if let Finding::Rejection(_, rejection) = self.finding {
            rejection.parsed.iter().for_each(|object| standings[object.index()] = Standing::Parsed);
            rejection.objects.iter().for_each(|object| standings[object.index()] = Standing::Faulty);
        }
        standings
    }

    /// The lines under the heading. Not yet escaped.
    fn remarks(&self, derivation: &Derivation<'_>) -> Vec<String> {
        match self.finding {
            Finding::Rejection(subject, rejection) => subject.reasons(rejection),
            _ if derivation.is_abridged => vec!["The tree is too deep to outline every node.".to_owned()],
            _ => Vec::new(),
        }
    }
}
