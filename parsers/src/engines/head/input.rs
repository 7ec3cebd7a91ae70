//! A picture as a string.

use vgram_analysis::ir::{Link, RelationId, SymbolId};
use vgram_pictures::ObjectId;

use super::{Side, Stretch};
use crate::clues::Want;
use crate::cover::Cover;
use crate::forest::Part;
use crate::session::Session;

pub(super) struct Input {
    objects: Vec<ObjectId>,
}

impl Input {
    /// Left edges grow along `right`, so only one order of the objects can be a tree's leaf order.
    pub fn read(session: &mut Session) -> Option<Input> {
        let mut objects = session.objects().to_vec();
        let left =
            |object: ObjectId| session.scene().picture.object(object).bounds().map_or(f64::INFINITY, |rect| rect.x);
        objects.sort_by(|&one, &other| left(one).total_cmp(&left(other)));
        // Nothing has been numbered yet, so each object's rank is its position and every cover is one run.
        for object in &objects {
            session.covers().single(object.index());
        }
        let right = Link { relation: RelationId::RIGHT, inverted: false };
        if let Some(pair) = objects.windows(2).find(|pair| !session.related(right, pair[0]).contains(&pair[1])) {
            session.rules.clues.note_broken_row(pair[0], pair[1]);
            return None;
        }
        Some(Input { objects })
    }

    /// The bounds of the first item, the imaginary object included.
    pub fn bounds(&self) -> Stretch {
        Stretch { start: Stretch::IMAGINARY.start, end: self.objects.len() as i32 }
    }

    pub fn object(&self, position: i32) -> ObjectId {
        self.objects[position as usize - 1]
    }

    pub fn leaf(&self, position: i32) -> Part {
        Part::leaf(self.object(position))
    }

    pub fn terminals(&self, session: &Session, position: i32) -> smallvec::SmallVec<[SymbolId; 2]> {
        session.scene().terminals(self.object(position)).into()
    }

    /// Keeps what an infix needs next on one side, to explain a rejection.
    pub fn note_wanted(
        &self,
        session: &mut Session,
        infix: Stretch,
        side: Side,
        symbols: impl Iterator<Item = SymbolId>,
    ) {
        if infix.start < 0 || infix.end == 0 {
            return;
        }
        let from = Some(self.object(if side == Side::Right { infix.end } else { infix.start + 1 }));
        let link = Some(Link { relation: RelationId::RIGHT, inverted: side == Side::Left });
        for symbol in symbols {
            session.rules.clues.note_wanted(Want { cover: self.cover(infix), from, link, symbol });
        }
    }

    pub fn cover(&self, stretch: Stretch) -> Cover {
        if stretch.end <= 0 {
            Cover::EMPTY
        } else {
            Cover::Run { start: stretch.start.max(0) as u32, end: stretch.end as u32 }
        }
    }
}
