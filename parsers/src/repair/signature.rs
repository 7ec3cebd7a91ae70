//! An object as the picture's habits see it: its kind, and the edges that enter and leave it.

use smallvec::{SmallVec, smallvec};

use super::frequencies::Observation;

/// Degrees from this one up are not told apart.
pub(super) const MAX_DEGREE: usize = 3;
/// How likely an object is to have each number of edges in, or out, if nothing is known of its kind.
const PRIOR_OF_DEGREE: [f64; MAX_DEGREE + 1] = [0.04, 0.7, 0.2, 0.06];

/// The kind of an object, with its edges but not their other ends.
#[derive(Clone)]
pub(super) struct Signature<'a> {
    pub kind: &'a str,
    pub in_degree: usize,
    /// The labels of the edges that leave it.
    pub out_labels: SmallVec<[&'a str; 4]>,
}

/// The numbers of an object's edges, each at most [`MAX_DEGREE`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Degrees {
    incoming: usize,
    outgoing: usize,
    /// Whether the first two edges that leave have the same label.
    repeats_label: bool,
}

impl Degrees {
    /// How likely these are if nothing is known of the object's kind.
    pub fn prior(self) -> f64 {
        PRIOR_OF_DEGREE[self.incoming] * PRIOR_OF_DEGREE[self.outgoing]
    }
}

impl<'a> Signature<'a> {
    pub fn without_edges(kind: &'a str) -> Signature<'a> {
        Signature { kind, in_degree: 0, out_labels: SmallVec::new() }
    }

    /// A copy that is short however many edges the object has. Its degree is still the greatest after an edge is removed.
    pub fn abridged(&self) -> Signature<'a> {
        let out_labels = self.out_labels.iter().copied().take(MAX_DEGREE + 1).collect();
        Signature { kind: self.kind, in_degree: self.in_degree, out_labels }
    }

    pub fn has_incoming(&self) -> bool {
        self.in_degree > 0
    }

    pub fn has_outgoing(&self) -> bool {
        !self.out_labels.is_empty()
    }

    pub fn add_incoming(&mut self) {
        self.in_degree += 1;
    }

    pub fn remove_incoming(&mut self) {
        self.in_degree = self.in_degree.saturating_sub(1);
    }

    pub fn add_outgoing(&mut self, label: &'a str) {
        self.out_labels.push(label);
    }

    /// Does nothing if the label was cut from an abridged signature.
    pub fn remove_outgoing(&mut self, label: &str) {
        if let Some(index) = self.out_labels.iter().position(|&own| own == label) {
            self.out_labels.remove(index);
        }
    }

    /// Its degrees, given its kind.
    pub fn degrees(&self) -> Observation<&'a str, Degrees> {
        let degrees = Degrees {
            incoming: self.in_degree.min(MAX_DEGREE),
            outgoing: self.out_labels.len().min(MAX_DEGREE),
            repeats_label: matches!(self.out_labels[..], [first, second, ..] if first == second),
        };
        Observation { given: self.kind, value: degrees }
    }

    /// The label of each edge that leaves, given the object's kind.
    pub fn labels(&self) -> impl Iterator<Item = Observation<&'a str, &'a str>> {
        self.out_labels.iter().map(|&label| Observation { given: self.kind, value: label })
    }

    /// If exactly two edges leave, the label of each given that of the other.
    pub fn label_pairs(&self) -> SmallVec<[Observation<&'a str, &'a str>; 2]> {
        match self.out_labels[..] {
            [first, second] => {
                smallvec![Observation { given: first, value: second }, Observation { given: second, value: first }]
            }
            _ => SmallVec::new(),
        }
    }
}
