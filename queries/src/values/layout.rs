//! Evaluates `text_of`, which writes objects out as they stand in their lines and columns.

use vgram_pictures::{ObjectId, Rect};

use super::{Store, Value};

/// An object that has a box.
struct Word {
    object: ObjectId,
    bounds: Rect,
}

/// Takes a list of objects, or a group. A later line is indented by its distance from the leftmost object.
pub(super) fn text_of(store: &mut Store, objects: Value) -> Option<Value> {
    let words: Vec<Word> = in_reading_order(store, objects)?;
    let margin: f64 = words.iter().map(|word| word.bounds.x).fold(f64::INFINITY, f64::min);
    // Only in a text picture are the coordinates lines and columns. Elsewhere any gap is one blank or one line break.
    let is_grid: bool = words.iter().all(|word| word.bounds.h == 1.0);
    let count = |distance: f64| if is_grid { distance.round() as usize } else { usize::from(distance > 0.0) };
    let mut text = String::new();
    let mut previous: Option<Rect> = None;
    for Word { object, bounds } in words {
        let mut line_breaks: usize = 0;
        let mut blanks: usize = 0;
        match previous.replace(bounds) {
            Some(before) if bounds.y < before.bottom() => blanks = count(bounds.x - before.right()),
            Some(before) => {
                line_breaks = count(bounds.y - before.y);
                blanks = if is_grid { count(bounds.x - margin) } else { 0 };
            }
            None => {}
        }
        store.meter.check_room(text.len().saturating_add(line_breaks).saturating_add(blanks)).ok()?;
        text.extend(std::iter::repeat_n('\n', line_breaks).chain(std::iter::repeat_n(' ', blanks)));
        text += store.scene.picture.object(object).text();
    }
    Some(store.new_text(&text))
}

/// Gives nothing if an item is no object, or has no box.
fn in_reading_order(store: &mut Store, objects: Value) -> Option<Vec<Word>> {
    let mut objects: Vec<ObjectId> = match objects.as_list() {
        Some(list) => store.copy_of_items(list).into_iter().map(Value::as_object).collect::<Option<_>>()?,
        None => store.footprint_of(objects).map(|footprint| store.objects_in(footprint.cover))?,
    };
    objects.sort_unstable();
    objects.dedup();
    let boxed = |object: ObjectId| Some(Word { object, bounds: store.scene.picture.object(object).bounds()? });
    let mut words: Vec<Word> = objects.into_iter().map(boxed).collect::<Option<_>>()?;
    words.sort_by(|one, other| one.bounds.y.total_cmp(&other.bounds.y).then(one.bounds.x.total_cmp(&other.bounds.x)));
    Some(words)
}
