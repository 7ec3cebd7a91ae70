//! The numbers to fit, and how they are written.

use vgram_analysis::{Analysis, Span};

/// A number gets at least this many decimals when it is changed.
const LEAST_DECIMALS: usize = 2;
const MOST_DECIMALS: usize = 15;

/// The `tuned` numbers of a grammar's own file or, if that has none, those of its imports.
pub struct Numbers {
    /// They are in the order of the text.
    pub all: Vec<Number>,
    /// The place in `all` of each number of the grammar that is there.
    places: Vec<Option<usize>>,
    pub are_imported: bool,
}

pub struct Number {
    pub span: Span,
    pub value: f64,
    /// The decimals that its author gave it.
    decimals: usize,
}

impl Numbers {
    pub fn of(analysis: &Analysis) -> Numbers {
        let (sources, tuned) = (analysis.sources(), &analysis.resolved().tuned);
        let are_imported = !tuned.keys().any(|&span| sources.is_in_root(span));
        let chosen = tuned.iter().filter(|&(&span, _)| are_imported || sources.is_in_root(span));
        let mut all = Vec::from_iter(chosen.map(|(&span, &value)| Number {
            span,
            value,
            decimals: decimals(&sources.text()[span.range()]),
        }));
        all.sort_by_key(|number| number.span);
        let places = tuned.keys().map(|span| all.binary_search_by_key(span, |number| number.span).ok()).collect();
        Numbers { all, places, are_imported }
    }

    pub(crate) fn values(&self) -> Vec<f64> {
        self.all.iter().map(|number| number.value).collect()
    }

    /// Gives the place of one of the grammar's numbers, unless that stays as it is.
    pub(crate) fn place(&self, index: usize) -> Option<usize> {
        self.places[index]
    }

    /// Gives the values as they would be read back.
    pub(crate) fn rounded(&self, values: &[f64]) -> Vec<f64> {
        self.all.iter().zip(values).map(|(number, &value)| number.rounded(value)).collect()
    }

    /// Gives the new text of each number that changes.
    pub fn edits(&self, values: &[f64]) -> Vec<(Span, String)> {
        let changed = self.all.iter().zip(values).filter(|&(number, &value)| number.value != value);
        changed.map(|(number, &value)| (number.span, number.spell(value))).collect()
    }

    /// Gives the text of the grammar's own file with these values in it.
    pub fn rewrite(&self, analysis: &Analysis, values: &[f64]) -> String {
        let sources = analysis.sources();
        sources.text_with(&sources.files()[0], &self.edits(values))
    }
}

impl Number {
    /// The size of a large change. Near zero, the author's decimals are all that tells it.
    pub(crate) fn scale(&self, value: f64) -> f64 {
        value.abs().max((30.0 * 0.1_f64.powi(self.decimals as i32)).min(1.0))
    }

    pub(crate) fn rounded(&self, value: f64) -> f64 {
        let read = self.spell(value).parse::<f64>().ok();
        read.filter(|read| read.is_finite() && value != self.value).unwrap_or(self.value)
    }

    fn spell(&self, value: f64) -> String {
        let text = format!("{value:.*}", self.decimals.max(LEAST_DECIMALS));
        if text.parse() == Ok(0.0) { text.replace('-', "") } else { text }
    }
}

fn decimals(literal: &str) -> usize {
    let literal = literal.trim_end_matches(|character: char| !character.is_ascii_digit());
    let (digits, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
    let written = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    (written as i64).saturating_sub(exponent.parse().unwrap_or(0)).clamp(0, MOST_DECIMALS as i64) as usize
}
