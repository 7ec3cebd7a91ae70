//! The built-in `right` and `down` on pictures laid out in rows or columns, such as text: one sort
//! answers every query.

use vgram_analysis::grammar::RelationId;
use vgram_pictures::ObjectId;

use crate::eval::Evaluator;

/// An object's box, along the direction of search and across it.
struct Placed {
    across: (f64, f64),
    along: (f64, f64),
    object: ObjectId,
}

impl Evaluator<'_> {
    /// Finds every pair of a built-in relation, unless two boxes overlap across it without being level.
    pub(super) fn sweep_bands(&mut self, relation: RelationId) -> bool {
        if relation != RelationId::RIGHT && relation != RelationId::DOWN {
            return false;
        }
        let mut boxes: Vec<Placed> = Vec::with_capacity(self.scene.objects.len());
        for &object in &self.scene.objects {
            let Some(rect) = self.scene.picture.object(object).bounds() else { continue };
            // Adding zero turns -0 into 0, which the sort would otherwise tell apart.
            let (horizontal, vertical) = ((rect.x + 0.0, rect.right()), (rect.y + 0.0, rect.bottom()));
            let (along, across) =
                if relation == RelationId::RIGHT { (horizontal, vertical) } else { (vertical, horizontal) };
            boxes.push(Placed { across, along, object });
        }
        boxes.sort_unstable_by(|a, b| {
            a.across.0.total_cmp(&b.across.0).then(a.along.0.total_cmp(&b.along.0)).then(a.object.cmp(&b.object))
        });
        let is_banded = boxes.iter().all(|placed| placed.across.0 < placed.across.1)
            && boxes.windows(2).all(|pair| pair[0].across == pair[1].across || pair[0].across.1 <= pair[1].across.0);
        if !is_banded {
            return false;
        }
        let known = &mut self.relations.known[relation][0];
        known.ranges.resize(self.scene.picture.object_count(), None);
        for band in boxes.chunk_by(|a, b| a.across == b.across) {
            for (index, placed) in band.iter().enumerate() {
                let is_too_near = |other: &Placed| other.along.0 < placed.along.1 || other.along.0 <= placed.along.0;
                let mut beyond = &band[index + 1..];
                if beyond.first().is_some_and(is_too_near) {
                    beyond = &beyond[beyond.partition_point(is_too_near)..];
                }
                let stored = known.objects.len();
                known.set(
                    placed.object,
                    beyond.iter().take_while(|other| other.along.0 == beyond[0].along.0).map(|other| other.object),
                );
                self.meter.hold((known.objects.len() - stored) / 8);
                if self.meter.tick().is_err() {
                    break;
                }
            }
        }
        known.is_complete = true;
        true
    }
}
