//! The markers at the ends of an edge, in the words that every format shares.

/// What is drawn at one end of an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is what its name says")]
pub enum Marker {
    #[default]
    None,
    Arrow,
    /// A hollow triangle. A filled one is an arrow.
    Triangle,
    Diamond,
    HollowDiamond,
    Circle,
    Cross,
    One,
    ZeroOrOne,
    Many,
    OneOrMany,
    ZeroOrMany,
    Other,
}

const NAMES: [(Marker, &str); 13] = [
    (Marker::None, "none"),
    (Marker::Arrow, "arrow"),
    (Marker::Triangle, "triangle"),
    (Marker::Diamond, "diamond"),
    (Marker::HollowDiamond, "hollow_diamond"),
    (Marker::Circle, "circle"),
    (Marker::Cross, "cross"),
    (Marker::One, "one"),
    (Marker::ZeroOrOne, "zero_or_one"),
    (Marker::Many, "many"),
    (Marker::OneOrMany, "one_or_many"),
    (Marker::ZeroOrMany, "zero_or_many"),
    (Marker::Other, "other"),
];

impl Marker {
    /// The value of the prop `head` or `tail` that stands for it.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// The marker with this name.
    pub fn from_name(name: &str) -> Option<Marker> {
        NAMES.iter().find(|(_, known)| *known == name).map(|(marker, _)| *marker)
    }

    pub(crate) fn is_arrowhead(self) -> bool {
        matches!(self, Marker::Arrow | Marker::Triangle)
    }

    /// Gives the end at which a line with these markers points: the only one with an arrowhead, or else the only one
    /// with any marker.
    pub(crate) fn pointing_end(ends: [Marker; 2]) -> Option<usize> {
        let only = |[first, second]: [bool; 2]| (first != second).then_some(usize::from(second));
        only(ends.map(Marker::is_arrowhead)).or_else(|| only(ends.map(|marker| marker != Marker::None)))
    }
}
