//! A type for each index into a picture.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at `index`, counted from 0.
            ///
            /// # Panics
            /// If `index` needs more than 32 bits. No picture grows that large.
            #[inline]
            pub const fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize, "a picture's indices fit 32 bits");
                Self(index as u32)
            }

            /// The place, counted from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type! {
    /// An object, by its place in the file.
    ObjectId
}
index_type! {
    /// An edge, by its place in the file.
    EdgeId
}
index_type! {
    /// One of a picture's distinct kinds, in order of first use.
    KindId
}
index_type! {
    /// One of a picture's distinct edge labels, in order of first use.
    LabelId
}
