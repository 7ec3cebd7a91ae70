//! Positional LR parsing, after Costagliola and Chang, "Parsing 2-D Languages with Positional Grammars".
//!
//! It is LR parsing in which each state's *position* tells where to look for the next object. The parser has three
//! stacks, and always uses the fastest that can make the next move:
//!
//! - The graph-structured stack of `glr` can make any move, and several at once.
//! - [`PlainStack`] takes over whenever a single stack top is left, for as long as it has exactly one move.
//! - [`run_stack::RunStack`] takes over from that while the rules only concatenate their children.

mod dense_table;
mod plain_stack;
mod run_stack;

use smallvec::smallvec;
use vgram_analysis::Stop;
use vgram_analysis::lr::{Direction, StateId, Tables};
use vgram_pictures::ObjectId;

use self::dense_table::DenseTable;
use self::plain_stack::{PlainStack, PlainStackEnd};
use super::NO_STEP;
use super::glr::{Configuration, Cursor, Gss, GssEdge, GssNodeId, Level, TableReader};
use crate::outcome::ParseError;
use crate::session::Session;

pub(super) fn run(session: &mut Session, tables: Tables) -> Result<(), ParseError> {
    let mut reader = TableReader::new(session, tables, Direction::Forward)?;
    reader.first_objects = first_objects(session);
    let mut gss = Gss::default();
    let last_levels: Vec<Level> = search(session, &reader, &mut gss)?;
    accept_roots(session, &gss.accepted);
    // Where the first object is given, format version 1 promises a rejection that names only what the search reduced.
    if session.roots.is_empty() && session.options.first.is_none() {
        reader.reduces_by_default = true;
        reduce_dead_ends(session, &reader, &mut gss, &last_levels)?;
    }
    Ok(())
}

/// The object that the user has chosen to be first, or else all those that could be.
fn first_objects(session: &mut Session) -> Vec<ObjectId> {
    if let Some(first) = session.options.first {
        return vec![first];
    }
    let could_be_first: &[bool] = session.rules.possible_firsts(Direction::Forward);
    (0..could_be_first.len()).filter(|&index| could_be_first[index]).map(ObjectId::new).collect()
}

/// Parses until no stack can shift. Gives the levels of the last iteration, or none if a blocked rule ended the parse.
fn search(session: &mut Session, reader: &TableReader, gss: &mut Gss) -> Result<Vec<Level>, Stop> {
    let mut dense_table = DenseTable::new(session, reader.table);
    let bottom: GssNodeId = gss.add_bottom(Configuration { state: StateId::FIRST, cursor: Cursor::START }, NO_STEP);
    let mut levels: Vec<Level> = vec![smallvec![bottom]];
    loop {
        if let [only_level] = &mut levels[..]
            && let [only_top] = &mut only_level[..]
        {
            match PlainStack::new(gss, *only_top).run(session, reader, &mut dense_table, gss)? {
                PlainStackEnd::HandedBack { top } => *only_top = top,
                PlainStackEnd::Blocked => return Ok(Vec::new()),
            }
        }
        let next_levels: Vec<Level> = gss.advance(session, reader, &levels)?;
        if next_levels.is_empty() {
            return Ok(levels);
        }
        levels = next_levels;
    }
}

/// Offers the session each node on which the table accepted. A root has further conditions, such as `cover edges`.
fn accept_roots(session: &mut Session, accepted: &[GssEdge]) {
    for edge in accepted {
        if let Ok(node) = edge.part.node()
            && session.accept(node)
        {
            session.record("accept", &[edge.step], |session| session.describe_node(node));
        }
    }
}

/// Reduces the rules that were read to their end but had a bad lookahead, so that a rejection can name the largest part
/// that parses. This is no part of the search, so the trace, the counts and the clues are left as they were.
fn reduce_dead_ends(session: &mut Session, reader: &TableReader, gss: &mut Gss, levels: &[Level]) -> Result<(), Stop> {
    let trace = session.trace.take();
    let work = session.meter().work;
    let clues = std::mem::take(&mut session.rules.clues);
    gss.advance(session, reader, levels)?;
    session.trace = trace;
    session.meter().work = work;
    session.rules.clues = clues;
    Ok(())
}
