//! Cuts the words of a text picture into smaller objects.

use unicode_width::UnicodeWidthStr;

use crate::{KindId, Picture, Position, Rect};

/// A piece has a kind, a box and a place.
const BYTES_PER_PIECE: usize = 64;

#[doc(hidden)]
impl Picture {
    /// Gives the picture with each word replaced by the pieces that `cut` makes of it. Gives nothing if that would
    /// change nothing, or if the picture is not just as the reader of `text` made it.
    /// `make_room` is asked for the bytes that the new picture will take.
    pub fn cut_words<E>(
        &self,
        mut cut: impl FnMut(&str) -> Result<Vec<&str>, E>,
        make_room: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Option<Picture>, E> {
        if !self.places.is_text(self.object_count()) || !self.edges().is_empty() {
            return Ok(None);
        }
        let kinds = (0..self.kind_count()).map(|kind| cut(self.kind(KindId::new(kind))));
        let pieces: Vec<Vec<&str>> = kinds.collect::<Result<_, E>>()?;
        if pieces.iter().all(|pieces| pieces.len() == 1) {
            return Ok(None);
        }
        let count: usize = self.objects().map(|word| pieces[word.kind_id().index()].len()).sum();
        make_room(count * BYTES_PER_PIECE)?;
        let (mut picture, mut previous) = (Picture::default(), Rect { x: 0.0, y: 0.0, w: 0.0, h: 0.0 });
        picture.format = self.format;
        picture.reserve_plain(count);
        for word in self.objects() {
            let (Some(mut bounds), Some(mut position)) = (word.bounds(), word.position()) else { continue };
            for piece in &pieces[word.kind_id().index()] {
                // A lone accent takes a column as a piece, which it did not as a part of its word.
                bounds.x = if previous.y == bounds.y { bounds.x.max(previous.right()) } else { bounds.x };
                previous = Rect { w: piece.width().max(1) as f64, ..bounds };
                let kind = picture.intern_kind(piece);
                picture.push_plain(kind, previous);
                picture.places.push_located(position);
                let (offset, column) = (position.offset + piece.len(), position.column + piece.chars().count());
                position = Position { offset, column, ..position };
            }
        }
        Ok(Some(picture))
    }
}
