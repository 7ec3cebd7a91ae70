//! The manual is true: its grammars check, its commands print what it shows, and its links lead somewhere.
//!
//! `docs/architecture.md` lists what each kind of code block must satisfy.

mod grammars;
mod links;
mod page;
#[cfg(unix)]
mod transcripts;

/// Fails with every fault at once, so that one run shows all that a change made stale.
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n\n"));
}
