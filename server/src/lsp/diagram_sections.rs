//! Divides an open diagram file into sections that are checked apart, and keeps what is known of each across edits.
//!
//! A section is a Mermaid fence, or else the whole file. Its results count offsets from its own start, so they stay true
//! wherever an edit moves it.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use vgram_workbench::Format;
use vgram_workbench::editor::diagrams::{PageReview, TextRepair};
use vgram_workbench::host::{Budget, Stop, mermaid_fences};
use vgram_workbench::language::Span;

/// The text of one section, and the results that have been computed for it.
#[derive(Default)]
pub struct Section {
    pub text: Arc<str>,
    pub findings: Reviews,
    pub with_repairs: Reviews,
    /// What mends each error alone, as far as that has been asked for.
    pub own_fixes: Mutex<HashMap<MarkPlace, Arc<[TextRepair]>>>,
}

impl Section {
    /// The fullest reviews that there are so far.
    pub fn known_reviews(&self) -> &[PageReview] {
        self.with_repairs.get().or(self.findings.get()).unwrap_or_default()
    }

    pub fn has_errors(&self) -> bool {
        self.known_reviews().iter().any(|review| review.error_count() > 0)
    }
}

/// The index of a review, and of a mark in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MarkPlace {
    pub review: usize,
    pub mark: usize,
}

/// Reviews that the first caller computes while the others wait. If it is stopped, the next one tries.
#[derive(Default)]
pub struct Reviews {
    done: OnceLock<Vec<PageReview>>,
    turn: Mutex<()>,
}

impl Reviews {
    pub fn get(&self) -> Option<&[PageReview]> {
        self.done.get().map(Vec::as_slice)
    }

    pub fn get_or_compute(
        &self,
        compute: impl FnOnce() -> Result<Vec<PageReview>, Stop>,
    ) -> Result<&[PageReview], Stop> {
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(reviews) = self.get() {
            return Ok(reviews);
        }
        let reviews: Vec<PageReview> = compute()?;
        Ok(self.done.get_or_init(|| reviews))
    }
}

/// A section at its place in one version of the file.
pub struct PlacedSection {
    pub span: Span,
    pub section: Arc<Section>,
}

/// The sections of a file's latest version, by their texts.
#[derive(Default)]
pub struct SectionCache {
    sections: Mutex<HashMap<Arc<str>, Arc<Section>>>,
}

impl SectionCache {
    /// Gives the sections of a new version, and forgets those that it no longer has.
    pub fn divide(&self, path: &Path, text: &str, budget: &Budget) -> Result<Vec<PlacedSection>, Stop> {
        let ranges: Vec<Range<usize>> = ranges(path, text);
        let mut earlier = self.sections.lock().unwrap_or_else(PoisonError::into_inner);
        // A version that has been replaced must not push out the sections of its successor.
        budget.poll()?;
        let mut current: HashMap<Arc<str>, Arc<Section>> = HashMap::new();
        let mut placed: Vec<PlacedSection> = Vec::new();
        for range in ranges {
            let span: Span = Span::new(range.start, range.end);
            let own_text: &str = &text[range];
            let section: Arc<Section> = match current.get(own_text).or(earlier.get(own_text)) {
                Some(known) => known.clone(),
                None => Arc::new(Section { text: own_text.into(), ..Section::default() }),
            };
            current.insert(section.text.clone(), section.clone());
            placed.push(PlacedSection { span, section });
        }
        *earlier = current;
        Ok(placed)
    }
}

fn ranges(path: &Path, text: &str) -> Vec<Range<usize>> {
    let is_mermaid: bool = Format::from_file(path, text.as_bytes()) == Some(Format::Mermaid);
    let mut ranges: Vec<Range<usize>> = if is_mermaid { mermaid_fences(text) } else { Vec::new() };
    if ranges.is_empty() {
        ranges.push(0..text.len());
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Counts the sections of a version that have to be reviewed.
    fn reviewed(cache: &SectionCache, text: &str) -> usize {
        let mut count = 0;
        for placed in cache.divide(Path::new("a.md"), text, &Budget::default()).unwrap() {
            let review = || {
                count += 1;
                Ok(Vec::new())
            };
            placed.section.findings.get_or_compute(review).unwrap();
        }
        count
    }

    #[test]
    fn an_edit_has_only_the_fences_that_it_changes_reviewed_again() {
        let text: String =
            (0..2000).map(|it| format!("Prose.\n```mermaid\nflowchart TD\na --> n{it}\n```\n")).collect();
        let cache = SectionCache::default();
        assert_eq!(reviewed(&cache, &text), 2000);
        assert_eq!(reviewed(&cache, &text.replace("Prose.", "Other\n\nprose.")), 0);
        assert_eq!(reviewed(&cache, &text.replace("n1999", "b")), 1);
    }

    #[test]
    fn a_review_that_was_cancelled_is_not_kept() {
        let reviews = Reviews::default();
        assert!(reviews.get_or_compute(|| Err(Stop::Cancelled)).is_err());
        assert!(reviews.get_or_compute(|| Ok(Vec::new())).is_ok());
    }
}
