//! Showing every table that applies to the grammar.

use vgram_analysis::{Budget, Stop};

use super::{Snapshot, report};
use vgram_render as render;
use vgram_render::schema::editor::Report;

pub fn tables(snapshot: &Snapshot, budget: &Budget) -> Result<Report, Stop> {
    let analysis = snapshot.analysis()?;
    let Some(grammar) = analysis.grammar() else { return Ok(report::refusal("no tables", snapshot, analysis)) };
    let summary = format!("the tables of a grammar of class {}", grammar.class().name());
    Ok(Report { ok: true, summary, text: render::tables::all_text(grammar, budget)? })
}
