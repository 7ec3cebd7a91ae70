//! Joins the partial items of a binarised rule into intermediate nodes, and reads their parts back.

use smallvec::{SmallVec, smallvec};
use vgram_analysis::core::CoreRuleId;

use super::nodes::{Forest, Label};
use super::part::{NodeId, Part, Partial, Parts};
use super::shape::{Half, Route, Shape, ShapeId};

/// The label and the children of an intermediate node that joins two partial items.
pub(crate) struct Pairing {
    pub label: Label,
    pub children: [Part; 2],
}

/// A child of an intermediate node, with what it is in that node's shape.
#[derive(Clone, Copy)]
struct FilledHalf {
    half: Half,
    part: Part,
}

impl Forest {
    /// Prepares an intermediate node that joins two partial items of a binarised rule, and interns its shape.
    pub fn pair(&mut self, rule: CoreRuleId, route: Route, pieces: [Partial; 2]) -> Pairing {
        let first: FilledHalf = self.as_half(pieces[0]);
        let second: FilledHalf = self.as_half(pieces[1]);
        let (shape_index, _) = self.shapes.insert_full(Shape { rule, route, halves: [first.half, second.half] });
        Pairing { label: Label::intermediate(ShapeId::new(shape_index)), children: [first.part, second.part] }
    }

    /// Gives the parts of a partial item, in written order.
    ///
    /// Where the item packs several ways to fill its elements, this is the first that was found. The rest of the rule
    /// cannot tell them apart, so it represents them all.
    #[inline]
    pub fn parts(&self, partial: Partial, element_count: usize) -> Parts {
        if let Partial::Flat(parts) = partial {
            return Parts::from_buf_and_len(parts, element_count);
        }
        let mut parts: Parts = smallvec![Part::MISSING; element_count];
        self.fill(partial, &mut parts);
        parts
    }

    /// Writes the parts of a partial item of a binarised rule into `parts`, each at the index of its element.
    pub fn fill(&self, partial: Partial, parts: &mut [Part]) {
        let mut pending: SmallVec<[FilledHalf; 4]> = smallvec![self.as_half(partial)];
        while let Some(FilledHalf { half, part }) = pending.pop() {
            match half {
                Half::Element(element) => parts[element as usize] = part,
                Half::Intermediate(shape) => {
                    let node: NodeId = part.node().expect("an object has no shape");
                    let halves: [Half; 2] = self.shapes[shape.index()].halves;
                    for (half, &part) in halves.into_iter().zip(self.first_children(node)) {
                        pending.push(FilledHalf { half, part });
                    }
                }
            }
        }
    }

    /// Describes a partial item of a binarised rule as a child of a larger intermediate node.
    fn as_half(&self, partial: Partial) -> FilledHalf {
        match partial {
            Partial::Single { element, part } => FilledHalf { half: Half::Element(element), part },
            Partial::Packed(node) => {
                let shape = self.label(node).shape().expect("a packed item is an intermediate node");
                FilledHalf { half: Half::Intermediate(shape), part: Part::group(node) }
            }
            Partial::Flat(_) => unreachable!("a rule is either flat or binarised"),
        }
    }
}
