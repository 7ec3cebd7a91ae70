//! The box of an object.

/// A box with its corner at the top left; y grows downward.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    /// The left side.
    pub x: f64,
    /// The top side.
    pub y: f64,
    /// The width.
    pub w: f64,
    /// The height.
    pub h: f64,
}

impl Rect {
    /// The right side.
    #[inline]
    pub fn right(&self) -> f64 {
        self.x + self.w
    }

    /// The bottom side.
    #[inline]
    pub fn bottom(&self) -> f64 {
        self.y + self.h
    }

    /// The x of the centre.
    #[inline]
    pub fn cx(&self) -> f64 {
        self.x + self.w / 2.0
    }

    /// The y of the centre.
    #[inline]
    pub fn cy(&self) -> f64 {
        self.y + self.h / 2.0
    }
}
