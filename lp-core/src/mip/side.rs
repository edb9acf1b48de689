//! Each column `x` has two *sides*, `x` and `-x`. Every bound is then the lower bound of a side, and every inequality
//! has positive coefficients, so no code has a case for each direction. The sides of a binary column are its literals.

use typed_index_collections::TiVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side(usize);

/// An array that only a side can index. The two sides of a column are neighbours.
pub type BySide<T> = TiVec<Side, T>;

impl Side {
    /// The column itself, whose bound rises on the branch up.
    #[inline(always)]
    pub fn up(column: usize) -> Self {
        Self(2 * column)
    }

    /// Minus the column.
    #[inline(always)]
    pub fn down(column: usize) -> Self {
        Self(2 * column + 1)
    }

    #[inline(always)]
    pub fn both(column: usize) -> [Self; 2] {
        [Self::up(column), Self::down(column)]
    }

    /// The side that has a positive coefficient if the column's is `coefficient`.
    #[inline(always)]
    pub fn of(column: usize, coefficient: f64) -> Self {
        Self(2 * column + usize::from(coefficient < 0.0))
    }

    #[inline(always)]
    pub fn column(self) -> usize {
        self.0 / 2
    }

    #[inline(always)]
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline(always)]
    pub fn is_down(self) -> bool {
        self.0 & 1 == 1
    }

    /// The factor that turns the column into this side.
    #[inline(always)]
    pub fn sign(self) -> f64 {
        if self.is_down() { -1.0 } else { 1.0 }
    }
}

impl From<usize> for Side {
    #[inline(always)]
    fn from(index: usize) -> Self {
        Self(index)
    }
}

impl From<Side> for usize {
    #[inline(always)]
    fn from(side: Side) -> Self {
        side.0
    }
}

/// The claim that a side is at least `lower`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub side: Side,
    pub lower: f64,
}

impl Bound {
    pub fn at_least(column: usize, value: f64) -> Self {
        Self { side: Side::up(column), lower: value }
    }

    pub fn at_most(column: usize, value: f64) -> Self {
        Self { side: Side::down(column), lower: -value }
    }

    /// What holds if this does not, for an integer column.
    pub fn opposite(self) -> Self {
        Self { side: self.side.opposite(), lower: 1.0 - self.lower }
    }
}
