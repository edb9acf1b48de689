//! The innermost loops of solves and products. Each checks its greatest index once, in place of every index.

use std::ops::{Add, Mul, Range};

use super::Lists;

/// Entries of a [`Lists`], none of whose indices is above `greatest`.
#[derive(Clone, Copy)]
pub struct Entries<'a> {
    indices: &'a [u32],
    values: &'a [f64],
    greatest: usize,
}

impl Entries<'_> {
    /// Adds `factor` times the entries to `dense`. With `MARK`, also sets the bit of each index in `marks`.
    #[inline(always)]
    pub fn add_to<T, const MARK: bool>(self, factor: T, dense: &mut [T], marks: &mut [u64])
    where
        T: Copy + Add<Output = T> + Mul<f64, Output = T>,
    {
        assert!(self.greatest < dense.len() && (!MARK || self.greatest / 64 < marks.len()));
        for (&index, &value) in self.indices.iter().zip(self.values) {
            // SAFETY: `index <= greatest`, which is in range.
            let sum = unsafe { dense.get_unchecked_mut(index as usize) };
            *sum = *sum + factor * value;
            if MARK {
                // SAFETY: as above.
                *unsafe { marks.get_unchecked_mut(index as usize / 64) } |= 1 << (index % 64);
            }
        }
    }

    /// The product with a dense vector.
    #[inline(always)]
    pub fn dot<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>>(self, dense: &[T]) -> T {
        assert!(self.greatest < dense.len());
        // SAFETY: it is given only elements of `indices`, which are at most `greatest`.
        let at = |index: u32| unsafe { *dense.get_unchecked(index as usize) };
        let ((indices, last_index), (values, last_value)) =
            (self.indices.as_chunks::<2>(), self.values.as_chunks::<2>());
        // Two sums, so that one addition need not wait for the last.
        let (mut even, mut odd) = (T::default(), T::default());
        for (indices, values) in indices.iter().zip(values) {
            even = even + at(indices[0]) * values[0];
            odd = odd + at(indices[1]) * values[1];
        }
        last_index.iter().zip(last_value).fold(even + odd, |sum, (&index, &value)| sum + at(index) * value)
    }
}

impl Lists {
    #[inline(always)]
    pub fn entries(&self, list: usize) -> Entries<'_> {
        self.entries_at(self.range(list))
    }

    /// The entries at the given places of the buffer.
    #[inline(always)]
    pub fn entries_at(&self, places: Range<usize>) -> Entries<'_> {
        Entries {
            indices: &self.indices[places.clone()],
            values: &self.values[places],
            greatest: self.greatest as usize,
        }
    }

    /// For every entry of the labelled lists in turn, adds its value times `dense[list]` to `dense[index]`.
    /// It has no branch to mispredict.
    #[inline(always)]
    pub fn stream<T, const BACKWARDS: bool>(&self, dense: &mut [T])
    where
        T: Copy + Add<Output = T> + Mul<f64, Output = T>,
    {
        assert!((self.greatest as usize) < dense.len() && self.count() <= dense.len());
        let (owners, indices, values) =
            (&self.owners[..self.used], &self.indices[..self.used], &self.values[..self.used]);
        for step in 0..self.used {
            let at = if BACKWARDS { self.used - 1 - step } else { step };
            // SAFETY: `at < used`, an owner is the number of a list, and an index is at most `greatest`.
            unsafe {
                let term = *dense.get_unchecked(*owners.get_unchecked(at) as usize) * *values.get_unchecked(at);
                let sum = dense.get_unchecked_mut(*indices.get_unchecked(at) as usize);
                *sum = *sum + term;
            }
        }
    }
}
