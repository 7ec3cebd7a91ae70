//! What the LR engines share: reading a table at a place in the picture, and a graph-structured stack.

mod gss;
mod reader;

pub(super) use self::gss::{Gss, GssEdge, GssNodeId, Level, WaitingReduction};
pub(super) use self::reader::{Configuration, Ending, LookaheadCache, Place, Reader};
