//! Indices of rows and of columns as types of their own, for code in which both run through the same expressions.

use typed_index_collections::TiVec;

macro_rules! index {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The first `count` of them.
            #[inline]
            pub fn all(count: usize) -> impl Iterator<Item = Self> + Clone {
                (0..count as u32).map(Self)
            }

            /// Its place in a plain array.
            #[inline(always)]
            pub fn get(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            #[inline(always)]
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }

        impl From<$name> for usize {
            #[inline(always)]
            fn from(index: $name) -> Self {
                index.get()
            }
        }
    };
}

index! {
    /// The number of a row.
    RowIndex
}

index! {
    /// The number of a column.
    ColIndex
}

/// An array that only a row can index.
pub type ByRow<T> = TiVec<RowIndex, T>;
/// An array that only a column can index.
pub type ByColumn<T> = TiVec<ColIndex, T>;
