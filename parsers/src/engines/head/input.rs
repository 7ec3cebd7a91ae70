//! Reads a picture as a string: its objects from left to right, each linked to the next by `right`.

use smallvec::SmallVec;
use vgram_analysis::ir::{Link, RelationId, SymbolId};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use super::substring::{Constituent, InputPosition, Side, Substring};
use crate::clues::Want;
use crate::forest::Part;
use crate::session::Session;

/// The paper's `a₁ … aₙ`.
pub(super) struct InputString {
    objects: Vec<ObjectId>,
}

impl InputString {
    /// Gives nothing if the picture is not one row, and leaves a clue to where the row breaks.
    pub fn read(session: &mut Session) -> Option<InputString> {
        // `right` always leads to an object whose left side is further right, so no other order can be that of a tree.
        let mut objects: Vec<ObjectId> = session.objects().to_vec();
        objects.sort_by(|&one, &other| left_side(session, one).total_cmp(&left_side(session, other)));
        // Objects are numbered as they are first put into a cover. Doing that in this order makes each substring one
        // run.
        for object in &objects {
            session.covers().single(object.index());
        }
        for neighbours in objects.windows(2) {
            let left: ObjectId = neighbours[0];
            let right: ObjectId = neighbours[1];
            if !session.related(link_towards(Side::Right), left).contains(&right) {
                session.rules.clues.note_broken_row(left, right);
                return None;
            }
        }
        Some(InputString { objects })
    }

    /// The bounds of the initial item: the whole string, with the imaginary object.
    pub fn bounds(&self) -> Substring {
        Substring { start: Substring::IMAGINARY.start, end: self.objects.len() as InputPosition }
    }

    pub fn object(&self, position: InputPosition) -> ObjectId {
        self.objects[position as usize - 1]
    }

    /// The object at a position, as a terminal that it matches.
    pub fn leaf(&self, position: InputPosition, terminal: SymbolId) -> Constituent {
        Constituent { symbol: terminal, part: Part::leaf(self.object(position)), substring: Substring::at(position) }
    }

    /// The terminals that the object at a position matches. Unlike in the paper, there can be several.
    pub fn terminals(&self, session: &Session, position: InputPosition) -> SmallVec<[SymbolId; 2]> {
        session.scene().terminals(self.object(position)).into()
    }

    /// The real objects of a substring.
    pub fn cover(&self, substring: Substring) -> Cover {
        if substring.end <= 0 {
            Cover::EMPTY
        } else {
            Cover::Run { start: substring.start.max(0) as u32, end: substring.end as u32 }
        }
    }

    /// Keeps the symbols that an infix needs next on one side, to explain a rejection.
    pub fn note_wanted(
        &self,
        session: &mut Session,
        infix: Substring,
        side: Side,
        symbols: impl Iterator<Item = SymbolId>,
    ) {
        // The user's grammar has no extra rule, so what follows the imaginary object would explain nothing.
        if infix.start < 0 || infix.end == 0 {
            return;
        }
        let outermost: InputPosition = match side {
            Side::Left => infix.start + 1,
            Side::Right => infix.end,
        };
        let cover: Cover = self.cover(infix);
        let from: Option<ObjectId> = Some(self.object(outermost));
        let link: Option<Link> = Some(link_towards(side));
        for symbol in symbols {
            session.rules.clues.note_wanted(Want { cover, from, link, symbol });
        }
    }
}

/// The link from an object to its neighbour on one side.
fn link_towards(side: Side) -> Link {
    Link { relation: RelationId::RIGHT, inverted: side == Side::Left }
}

/// The x coordinate at which an object begins. Objects with no box come last.
fn left_side(session: &Session, object: ObjectId) -> f64 {
    session.scene().picture.object(object).bounds().map_or(f64::INFINITY, |rect| rect.x)
}
