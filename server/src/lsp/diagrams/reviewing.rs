//! Computes what the grammars say of the sections of an open diagram, each result at most once.

use std::sync::{Arc, PoisonError};

use vgram_workbench::editor::diagrams::{DiagramFile, PageReview, Repairs, TextRepair, mend_one_error, review};
use vgram_workbench::host::Stop;

use super::reading;
use crate::lsp::diagram_sections::{MarkPlace, PlacedSection, Reviews, Section};
use crate::lsp::diagram_state::Check;
use crate::lsp::open_files::marked_bytes;

pub fn sections(check: &Check) -> Result<&[PlacedSection], Stop> {
    let divide = || check.cache.divide(&check.assignment.path, &check.text.rope.to_string(), &check.budget);
    check.sections.get_or_init(divide).as_deref().map_err(|stop| *stop)
}

/// Reviews the shortest sections first, so that a huge one holds up no other.
pub fn review_all(check: &Check, repairs: Repairs) -> Result<(), Stop> {
    let mut due: Vec<&Section> = sections(check)?.iter().map(|placed| &*placed.section).collect();
    due.retain(|section| repairs == Repairs::None || section.has_errors());
    due.sort_by_key(|section| section.text.len());
    due.into_iter().try_for_each(|section| reviews(check, section, repairs).map(drop))
}

pub fn reviews<'s>(check: &Check, section: &'s Section, repairs: Repairs) -> Result<&'s [PageReview], Stop> {
    if repairs != Repairs::None && is_unreadable(section) {
        return reviews(check, section, Repairs::None);
    }
    let wanted: &Reviews = if repairs == Repairs::None { &section.findings } else { &section.with_repairs };
    wanted.get_or_compute(|| {
        check.budget.poll()?;
        let linters = check.assignment.linters.iter().map(|(_, linter)| linter);
        let found: Vec<PageReview> =
            review(&read(check, section), linters, repairs, &check.preferences, &check.budget)?;
        // A cancellation may have cut the repairs short, and later versions of the file would inherit that.
        check.budget.poll()?;
        Ok(found)
    })
}

/// Gives what mends one error of a picture that has several.
pub fn own_fixes(
    check: &Check,
    section: &Section,
    review: &PageReview,
    place: MarkPlace,
) -> Result<Arc<[TextRepair]>, Stop> {
    let mut known = section.own_fixes.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(fixes) = known.get(&place) {
        return Ok(fixes.clone());
    }
    let file: DiagramFile = read(check, section);
    let found: Vec<TextRepair> = mend_one_error(&file, review, place.mark, &check.preferences, &check.budget)?;
    check.budget.poll()?;
    Ok(known.entry(place).or_insert(found.into()).clone())
}

/// Such a section has no repairs, and a second reading might take the whole time limit again.
fn is_unreadable(section: &Section) -> bool {
    section.findings.get().is_some_and(|reviews| reviews.iter().all(|review| review.subject.is_none()))
}

fn read(check: &Check, section: &Section) -> DiagramFile {
    let bytes: Vec<u8> = marked_bytes(&section.text);
    reading::read(&check.assignment.path, &bytes, &check.preferences.reading(&check.budget))
}
