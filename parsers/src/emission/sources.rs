//! The source of what is emitted: an object, an edge, a group, or a list of them.

use vgram_pictures::lineage::Selection;
use vgram_pictures::{ObjectId, Position, Rect};
use vgram_queries::values::{Extent, Store, Value};

pub(super) struct Source {
    pub selection: Selection,
    /// The box around it all.
    pub bounds: Option<Rect>,
    /// The place in the file of its first part that has one.
    pub place: Option<Position>,
}

impl Source {
    pub fn of(store: &mut Store, whole: Value) -> Source {
        let mut selection = Selection::default();
        let mut extent = Extent::NONE;
        let mut place: Option<Position> = None;
        let mut pending: Vec<Value> = vec![whole];
        while let Some(part) = pending.pop().filter(|_| store.meter.tick().is_ok()) {
            if let Some(list) = part.as_list() {
                pending.extend(store.copy_of_items(list).into_iter().rev());
            } else if let Some(edge) = part.as_edge() {
                selection.edges.push(edge);
                extent = extent.union(store.extent_of_edge(edge));
                place = place.or_else(|| store.scene.picture.edge_details(edge).position());
            } else if let Some(footprint) = store.footprint_of(part) {
                let objects: Vec<ObjectId> = store.objects_in(footprint.cover);
                store.meter.hold_bytes(size_of_val(&objects[..]));
                extent = objects.iter().map(|&object| store.extent_of(object)).fold(extent, Extent::union);
                place = place.or_else(|| objects.iter().find_map(|&it| store.scene.picture.object(it).position()));
                selection.objects.extend(objects);
            }
        }
        let bounds: Option<Rect> = match whole.as_object() {
            // Going through its sides would round the size of an object's own box.
            Some(object) => store.scene.picture.object(object).bounds(),
            None if extent.is_none() => None,
            None => Some(Rect {
                x: extent.left,
                y: extent.top,
                w: extent.right - extent.left,
                h: extent.bottom - extent.top,
            }),
        };
        Source { selection, bounds, place }
    }
}
