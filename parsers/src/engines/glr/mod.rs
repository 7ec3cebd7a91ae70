//! Generalised LR parsing of pictures, which the engines `lr` and `rendezvous` share.
//!
//! `reader` tells what an LR table allows at some point of a picture. `gss` makes all those moves at once, on Tomita's
//! graph-structured stack.

mod gss;
mod reader;

pub(super) use self::gss::{Gss, GssEdge, GssNodeId, Level, WaitingReduction};
pub(super) use self::reader::{Configuration, Cursor, EndOfInput, LookaheadCache, Shift, TableReader};
