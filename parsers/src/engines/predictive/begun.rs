//! Remembers which variants have taken which first element, since several goals can predict one variant.

use smallvec::SmallVec;
use vgram_analysis::core::CoreRuleId;

use crate::engines::active::Active;
use crate::forest::Part;

/// A rule, and its first element doubled, plus one if the variant was begun for the start object.
type Variant = (CoreRuleId, u32);

/// Each node and each object has a sorted list. They are used while they are new, so lists beat one hash table.
#[derive(Default)]
pub(super) struct Begun {
    by_node: Vec<SmallVec<[Variant; 2]>>,
    by_object: Vec<SmallVec<[Variant; 2]>>,
}

impl Begun {
    /// Tells whether the state's variant is taking this part for the first time.
    pub fn insert(&mut self, active: &Active, part: Part) -> bool {
        let (lists, index) = match part.node() {
            Ok(node) => (&mut self.by_node, node.index()),
            Err(object) => (&mut self.by_object, object.index()),
        };
        if index >= lists.len() {
            lists.resize_with(index + 1, SmallVec::new);
        }
        let variant = (active.ordering.rule, 2 * active.next_element() as u32 + u32::from(active.is_from_start));
        lists[index].binary_search(&variant).map_err(|place| lists[index].insert(place, variant)).is_err()
    }
}
