//! Remembers which ordering variants have taken which part as their first element.
//!
//! Several predictions can lead to one variant, for example if its first element binds both `in` and `out`. Without
//! this record, each would build the same active state and everything that follows from it.

use smallvec::SmallVec;
use vgram_analysis::core::CoreRuleId;

use crate::engines::states::ActiveState;
use crate::forest::Part;

/// Tells one variant from another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct VariantKey {
    rule: CoreRuleId,
    /// The index of its first element, above one bit for [`ActiveState::is_from_start`]. They share a word so that two
    /// keys fit into a list without an allocation.
    first_element_and_origin: u32,
}

impl VariantKey {
    /// The key of a state whose dot is before its first element.
    fn of(unstarted: &ActiveState) -> VariantKey {
        let first_element = unstarted.next_element() as u32;
        VariantKey {
            rule: unstarted.ordering.rule,
            first_element_and_origin: first_element << 1 | u32::from(unstarted.is_from_start),
        }
    }
}

type SortedVariants = SmallVec<[VariantKey; 2]>;

/// The variants that have started with each part.
///
/// A part is mostly taken soon after it is made, while its list is still in the processor's cache. So a list for each
/// is faster than one hash table.
#[derive(Default)]
pub(super) struct StartedVariants {
    by_node: Vec<SortedVariants>,
    by_object: Vec<SortedVariants>,
}

impl StartedVariants {
    /// Records that a state's variant starts with `part`, and tells whether it does so for the first time.
    pub fn insert(&mut self, unstarted: &ActiveState, part: Part) -> bool {
        let variants: &mut SortedVariants = match part.node() {
            Ok(node) => list_at(&mut self.by_node, node.index()),
            Err(object) => list_at(&mut self.by_object, object.index()),
        };
        let key = VariantKey::of(unstarted);
        match variants.binary_search(&key) {
            Ok(_) => false,
            Err(index) => {
                variants.insert(index, key);
                true
            }
        }
    }
}

/// Gives the list with this index, and first adds empty lists if there are too few.
#[inline]
fn list_at(lists: &mut Vec<SortedVariants>, index: usize) -> &mut SortedVariants {
    if index >= lists.len() {
        lists.resize_with(index + 1, SmallVec::new);
    }
    &mut lists[index]
}
