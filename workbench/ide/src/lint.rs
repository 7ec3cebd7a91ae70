//! What a grammar has to say to whoever drew a picture: findings, and repairs.

use std::time::Duration;

use vgram_analysis::Severity;
use vgram_parsers::repair::{Names, Repair, RepairOptions};
use vgram_parsers::{Outcome, ParseError, Parser, Refusal};
use vgram_pictures::{ObjectId, Page, Picture};
use vgram_render::findings;
use vgram_render::schema::lint::Lint;

use crate::host::Lane;
use crate::samples::Settings;

/// Gives nothing for a picture of which the grammar ignores everything.
pub fn lint(
    parser: &Parser,
    page: &mut Page,
    settings: &Settings,
    repair_time: Duration,
    lane: &dyn Lane,
) -> Result<Option<Lint>, Refusal> {
    let budget = settings.options().budget;
    parser.tokenise(&mut page.picture, &budget)?;
    let (picture, visible) = (&page.picture, parser.visible_objects(&page.picture, &budget));
    budget.poll()?;
    let Some(&first) = visible.first() else { return Ok(None) };
    let mut outcome = settings.parse(parser, picture, lane, |options| options.max_trees = 0)?;
    let repairs = repairs(parser, picture, &mut outcome, settings, repair_time, None)?;

    let (names, mut found) = (Names::new(picture, picture), outcome.findings);
    let has_error = found.iter().any(|finding| finding.severity == Severity::Error);
    found.extend(outcome.verdict.as_ref().err().filter(|_| !has_error).map(|why| names.rejected(why)));
    let loose = page.loose_lines.iter().filter(|held| parser.reads_edges() && visible.binary_search(held).is_ok());
    found.extend(loose.map(|&held| names.loose_line(held)));

    let mut findings = Vec::from_iter(found.iter().map(|finding| findings::to_json(picture, finding)));
    // A finding about the whole picture stands where that begins, since a file may hold many.
    let start = picture.object(first).position();
    for finding in findings.iter_mut().filter(|finding| finding.line.is_none()) {
        (finding.line, finding.column) = (start.map(|at| at.line), start.map(|at| at.column));
    }
    Ok(Some(Lint { accepted: outcome.verdict.is_ok(), findings, repairs: findings::repairs_to_json(&repairs) }))
}

/// Searches for the repairs of a rejected picture, whose rejection then marks what the best one touches.
pub fn repairs(
    parser: &Parser,
    picture: &Picture,
    outcome: &mut Outcome,
    settings: &Settings,
    time: Duration,
    first: Option<ObjectId>,
) -> Result<Vec<Repair>, ParseError> {
    if time.is_zero() {
        return Ok(Vec::new());
    }
    Ok(parser.repair(picture, outcome, &RepairOptions { first, time, budget: settings.options().budget })?)
}
