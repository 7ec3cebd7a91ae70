//! Finds the name that was probably meant.

/// Each search reads every name, so a file full of mistakes gets suggestions for its first ones only.
pub(crate) const MAX_SUGGESTIONS: usize = 32;

/// Whether one letter that is added, left out, changed or swapped with the next turns one word into the other.
pub fn is_one_slip(written: &str, meant: &str) -> bool {
    strsim::osa_distance(written, meant) == 1
}

/// The candidate closest to `name`, if it is close enough to be a slip.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    let allowed = ((length + 1) / 3).min(3);
    let comparable =
        |candidate: &&str| *candidate != name && length <= 100 && candidate.chars().count().abs_diff(length) <= allowed;
    let scored = candidates
        .into_iter()
        .filter(comparable)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, candidate)| candidate)
}
