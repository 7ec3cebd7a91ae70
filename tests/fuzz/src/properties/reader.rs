//! A file gives sound pictures, or an error of one line.

use vgram_pictures::{EdgeId, Format, Limits, Picture, read_bytes_within, read_str};

/// Well under the fuzzer's cap on memory, so that only an expansion that the reader fails to count reaches the cap.
const EXPANDED_BYTES: usize = 16 << 20;

pub fn check(bytes: &[u8], format: Format) {
    // A file with no telling extension goes through this first.
    Format::from_content(bytes);
    let mut limits = Limits::default();
    limits.expanded_bytes = EXPANDED_BYTES;
    match read_bytes_within(bytes, format, limits) {
        Ok(pages) => {
            assert!(!pages.is_empty(), "neither a picture nor an error");
            for page in &pages {
                check_picture(&page.picture);
                page.warnings
                    .iter()
                    .chain(&page.notes)
                    .chain(page.error.iter().map(|error| &error.cause))
                    .for_each(|line| check_line(line));
            }
        }
        Err(error) => {
            check_line(&error.cause);
            if !error.is_limit() {
                check_place(bytes, format);
            }
        }
    }
}

/// An inline sample's fault is marked in the grammar's text, by its offset.
fn check_place(bytes: &[u8], format: Format) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    if let Some(position) = read_str(text, format).err().and_then(|error| error.position) {
        assert!(text.is_char_boundary(position.offset), "{position:?} is outside the text or inside a character");
    }
}

fn check_line(message: &str) {
    assert!(!message.is_empty() && !message.contains(['\n', '\r']), "not one line: {message:?}");
}

fn check_picture(picture: &Picture) {
    for object in picture.objects() {
        assert_eq!(picture.find(&object.id()), Some(object.index()), "the id {:?} finds another object", object.id());
        assert!(object.position().is_some_and(|place| place.line > 0), "{object:?} has no place");
        assert!(object.kind_id().index() < picture.kind_count());
        if let Some(bounds) = object.bounds() {
            let sides = [bounds.x, bounds.y, bounds.right(), bounds.bottom(), bounds.cx(), bounds.cy()];
            assert!(sides.into_iter().all(f64::is_finite) && bounds.w >= 0.0 && bounds.h >= 0.0, "{bounds:?}");
        }
    }
    for (index, edge) in picture.edges().iter().enumerate() {
        let details = picture.edge_details(EdgeId::new(index));
        assert!(details.position().is_some_and(|place| place.line > 0), "{edge:?} has no place");
        assert!(details.points().as_flattened().iter().all(|value| value.is_finite()), "{edge:?} has a wild route");
        assert!(edge.from.index().max(edge.to.index()) < picture.object_count(), "{edge:?} has a loose end");
        assert!(edge.label.index() < picture.label_count());
    }
}
