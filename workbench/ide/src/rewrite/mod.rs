//! Spells a repair as edits to the text of a diagram, which leave the rest of it as its author wrote it.
//!
//! `graph` does so for DOT and Mermaid, which `dot` and `mermaid` cut into statements. `json` and `text` need no statements.

mod dot;
mod draft;
mod gist;
mod graph;
mod json;
mod link_styles;
mod mermaid;
mod statement;
#[cfg(test)]
mod tests;
mod text;

use vgram_analysis::Budget;
use vgram_pictures::{Format, Picture};
use vgram_render::schema::lint::Edit;

pub use draft::Draft;

/// The picture that is to be changed, and the file that has it.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub text: &'a str,
    pub format: Format,
    pub page: usize,
    pub picture: &'a Picture,
    pub budget: &'a Budget,
}

/// Gives ways to make the edits, the best first. The caller must still prove one by a parse.
pub fn drafts(target: Target<'_>, edits: &[Edit]) -> Vec<Draft> {
    let (draft, Target { format, page, budget, .. }) = (Draft::new(target.text), target);
    let graph = |draft: Draft| graph::Rewriter { format, page, budget }.rewrite(draft, edits);
    match format {
        Format::Dot => graph(draft).into_iter().collect(),
        Format::Mermaid => link_styles::kept(target, graph).into_iter().collect(),
        Format::Json => json::rewrite(draft, page, target.picture, edits, budget).into_iter().collect(),
        Format::Text => text::rewrite(target.text, target.picture, edits),
        _ => Vec::new(),
    }
}
