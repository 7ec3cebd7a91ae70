//! How vgram's own hosts spell a result: the types of its JSON, and its text.

pub use vgram_render::{json, lint, picture, profile, schema, text};
