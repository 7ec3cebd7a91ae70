//! Formatting, as edits that touch no token, so that cursors and marks stay where they are.

use vgram_analysis::{Span, Stop};
use vgram_syntax::format;

use super::Snapshot;

/// Gives the edits that format a grammar, unless it has syntax errors.
pub fn formatting(snapshot: &Snapshot) -> Result<Option<Vec<(Span, String)>>, Stop> {
    let Some(formatted) = snapshot.compiled()?.formatted() else { return Ok(None) };
    let edits = format::differences(snapshot.text(), &formatted);
    Ok(Some(edits.into_iter().map(|(span, blanks)| (span, blanks.to_owned())).collect()))
}
