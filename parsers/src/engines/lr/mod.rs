//! Positional LR parsing, after Costagliola and Chang, "Parsing 2-D Languages with Positional Grammars".
//!
//! Each state's position tells where to look for the next object. While that leaves one move the
//! parser runs on a plain stack; at a fork it moves to a graph-structured one, and comes back once a
//! single stack top is left.

mod plain;
mod quick;
mod stride;

use smallvec::smallvec;
use vgram_analysis::Stop;
use vgram_analysis::lr::{Direction, StateId, Tables};
use vgram_pictures::ObjectId;

use self::plain::PlainStack;
use self::quick::QuickTable;
use super::glr::{Configuration, Gss, GssEdge, Level, Place, Reader};
use crate::outcome::ParseError;
use crate::session::Session;

pub(super) fn run(session: &mut Session, tables: Tables) -> Result<(), ParseError> {
    let mut reader = Reader::new(session, tables, Direction::Forward)?;
    reader.firsts = match session.options.first {
        Some(first) => vec![first],
        None => {
            let marks = session.rules.possible_firsts(Direction::Forward).iter().enumerate();
            marks.filter(|(_, is_possible)| **is_possible).map(|(index, _)| ObjectId::new(index)).collect()
        }
    };
    let (mut gss, mut quick) = (Gss::default(), QuickTable::new(session, reader.table));
    let mut levels: Vec<Level> =
        vec![smallvec![gss.add_bottom(Configuration { state: StateId::FIRST, place: Place::START }, 0)]];
    let mut furthest: Vec<Level> = Vec::new();
    while !levels.is_empty() {
        if let [level] = &mut levels[..]
            && let [top] = &mut level[..]
        {
            match PlainStack::new(&gss, *top).run(session, &reader, &mut quick, &mut gss)? {
                Some(fork) => *top = fork,
                None => {
                    furthest.clear();
                    break;
                }
            }
        }
        let next = gss.advance(session, &reader, &levels)?;
        furthest = std::mem::replace(&mut levels, next);
    }
    for GssEdge { part, step, .. } in std::mem::take(&mut gss.accepted) {
        if let Ok(node) = part.node()
            && session.accept(node)
        {
            session.record("accept", &[step], |session| session.describe_node(node));
        }
    }
    // With a chosen first object, format version 1 fixes the rejection at what the search itself reduced.
    if session.roots.is_empty() && session.options.first.is_none() {
        reader.reduces_by_default = true;
        reduce_dead_ends(session, &reader, &mut gss, &furthest)?;
    }
    Ok(())
}

/// A bad lookahead keeps the parser from ending the rules that it has read to their end. This ends them, so that a
/// rejection can name the largest part that parses. It is no part of the search, and leaves no step, count or clue.
fn reduce_dead_ends(session: &mut Session, reader: &Reader, gss: &mut Gss, levels: &[Level]) -> Result<(), Stop> {
    let searched = (session.trace.take(), session.meter().work, std::mem::take(&mut session.rules.clues));
    gss.advance(session, reader, levels)?;
    (session.trace, session.meter().work, session.rules.clues) = searched;
    Ok(())
}
