//! The stack automata of Nederhof and Satta, "An Extended Theory of Head-Driven Parsing".
//!
//! Positions are the paper's: an item's infix derives the objects after `k` up to `m`, and it may grow
//! as far as `i` and `j`. The paper lets an infix grow on either side at any time, which reaches one item
//! by many routes; here it grows to the right first, as it does in the paper's Figure 1.

mod agenda;
pub(super) mod corner;
mod dotted;
mod driver;
pub(super) mod generalised;
mod grammar;
mod infix;
mod input;
pub(super) mod inward;
pub(super) mod top_down;
mod tree_sets;
mod trees;

pub(super) use self::corner::Sharing;
pub(crate) use self::grammar::HeadGrammar;

/// The side on which an infix grows. Clauses for the right are the paper's "a", those for the left its "b".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Side {
    Left,
    Right,
}

impl Side {
    fn clause(self, right: &'static str, left: &'static str) -> &'static str {
        if self == Side::Right { right } else { left }
    }
}

/// The objects after position `start`, up to `end`. The imaginary object before the first ends at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Stretch {
    start: i32,
    end: i32,
}

impl Stretch {
    const IMAGINARY: Stretch = Stretch { start: -1, end: 0 };

    fn at(position: i32) -> Stretch {
        Stretch { start: position - 1, end: position }
    }

    /// What lies on one side of this stretch, inside `bounds`.
    fn beside(self, side: Side, bounds: Stretch) -> Option<Stretch> {
        let room = match side {
            Side::Left => Stretch { start: bounds.start, end: self.start },
            Side::Right => Stretch { start: self.end, end: bounds.end },
        };
        (room.start < room.end).then_some(room)
    }

    /// Each side on which there is room, the right first.
    fn rooms(self, bounds: Stretch) -> impl Iterator<Item = (Side, Stretch)> {
        [Side::Right, Side::Left].into_iter().filter_map(move |side| Some((side, self.beside(side, bounds)?)))
    }

    /// Of the room on one side of an infix, the position next to the infix.
    fn nearest(self, side: Side) -> i32 {
        if side == Side::Right { self.start + 1 } else { self.end }
    }

    /// Whether this stretch, inside the `room` on one side of an infix, touches the infix.
    fn adjoins(self, side: Side, room: Stretch) -> bool {
        self.nearest(side) == room.nearest(side)
    }

    fn len(self) -> i32 {
        self.end - self.start
    }

    fn holds(self, other: Stretch) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// Of the room on one side of an infix, only the position next to the infix. With no side, nothing is left.
    fn unfenced(self, side: Option<Side>) -> Stretch {
        side.map_or(Stretch::IMAGINARY, |side| Stretch::at(self.nearest(side)))
    }

    fn joined(self, other: Stretch) -> Stretch {
        Stretch { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    fn positions(self) -> std::ops::RangeInclusive<i32> {
        self.start + 1..=self.end
    }

    /// An item with all four positions.
    fn item_text(self, bounds: Stretch, label: &str) -> String {
        format!("[{}, {}, {label}, {}, {}]", bounds.start, self.start, self.end, bounds.end)
    }
}
