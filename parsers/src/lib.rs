//! Parsers for visual languages: a grammar and a picture in, ranked trees out.
//!
//! All engines share one relation evaluator, one way to apply a rule and one packed forest, so they all
//! return the same trees. This crate reads no file and knows no grammar text.
//!
//! It is the only dependency that an application needs: `analysis` makes a grammar from its text, and `pictures`
//! reads or builds a picture. Items hidden from these docs are shared with the other vgram crates only, and may change
//! in any release.
//!
//! ```
//! use vgram_parsers::pictures::{Format, read_str};
//! use vgram_parsers::{AttributeValue, Options, Parser, analysis};
//!
//! let analysis = analysis::analyse(
//!     r#"terminal number = re"[0-9]+";
//!        Sum -> Sum <down> number { self.value = Sum.value + num(number.text); }
//!             | number { self.value = num(number.text); };"#,
//! );
//! let parser = Parser::new(analysis.grammar().ok_or("the grammar has errors")?);
//! let pages = read_str("12\n30", Format::Text)?;
//!
//! let mut options = Options::default();
//! options.budget = options.budget.with_time_limit(std::time::Duration::from_secs(60));
//! let outcome = parser.parse(&pages[0].picture, &options)?;
//! let accepted = outcome.verdict.map_err(|rejection| rejection.message)?;
//! assert_eq!(accepted.attributes.get("value"), Some(&AttributeValue::Number(42.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod answer;
mod attributes;
mod clues;
mod cycles;
mod decorated_trees;
mod emission;
mod engines;
mod export;
mod findings;
mod forest;
mod incremental;
#[doc(hidden)]
pub mod inspector;
mod options;
mod outcome;
mod parser;
mod payers;
mod plan;
#[doc(hidden)]
pub mod profile;
mod profiler;
#[doc(hidden)]
pub mod reading;
mod rejection;
#[doc(hidden)]
pub mod repair;
mod rules;
mod search;
mod second_search;
mod session;
#[doc(hidden)]
pub mod symbolic;
mod trace;
mod tree;

pub use attributes::{Attribute, AttributeValue, Attributes};
pub use findings::Finding;
pub use incremental::{AddError, Attachment, IncrementalChart, Recognised};
pub use options::Options;
#[doc(hidden)]
pub use options::WantedAttributes;
#[doc(hidden)]
pub use outcome::Refusal;
pub use outcome::{Accepted, EmitFault, FailedClause, LeftGroup, Outcome, ParseError, Rejection, RelationCycle, Work};
pub use parser::Parser;
pub use trace::Step;
pub use tree::{Tree, TreeNode};
pub use vgram_analysis as analysis;
pub use vgram_pictures as pictures;
#[doc(hidden)]
pub use vgram_queries::trace::why::WhyStep;
#[doc(hidden)]
pub use vgram_queries::values::JsonSpelling;
