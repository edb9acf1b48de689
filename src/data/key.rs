//! Tuples of labels, and the conversions that let them be written naturally.

use std::hash::Hash;
use std::sync::Arc;

use lp_engine::{Labels, Member};

/// A value that can stand for a `T` in a model's data: `&str` for `String`, any integer for a member of a range or
/// for a real number, and a reference for its value.
pub trait IntoData<T> {
    /// The value as a `T`.
    fn into_data(self) -> T;
}

impl<T> IntoData<T> for T {
    #[inline]
    fn into_data(self) -> T {
        self
    }
}

impl<T: Clone> IntoData<T> for &T {
    #[inline]
    fn into_data(self) -> T {
        self.clone()
    }
}

macro_rules! conversions {
    ($to:ty, |$value:ident| $converted:expr, from $($from:ty),*) => {$(
        impl IntoData<$to> for $from {
            #[inline]
            #[allow(clippy::unnecessary_fallible_conversions, clippy::cast_lossless, reason = "one form for all types")]
            fn into_data(self) -> $to {
                let $value = self;
                $converted
            }
        }

        impl IntoData<$to> for &$from {
            #[inline]
            fn into_data(self) -> $to {
                (*self).into_data()
            }
        }
    )*};
}

conversions!(String, |text| text.to_owned(), from & str);
// No range reaches `i64::MAX`, so a number too large for one is reported as not a member.
conversions!(i64, |integer| i64::try_from(integer).unwrap_or(i64::MAX), from i8, i16, i32, isize, u8, u16, u32, u64, usize);
conversions!(f64, |number| number as f64, from f32, i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

/// The labels of one member: a tuple with the type of each index, such as `(String,)` or `(String, i64)`.
///
/// It is implemented for tuples of up to twelve `Clone + Eq + Hash + Display + Send + Sync` types.
pub trait Key: Clone + Eq + Hash + Send + Sync + 'static + sealed::Positions {
    /// The labels as iterators give them: a single label stands without its tuple.
    type Labels;

    #[doc(hidden)]
    fn into_labels(self) -> Self::Labels;
}

/// What can name a member with the labels `K`: one label, or a tuple of them, each as [`IntoData`] allows.
pub trait IntoKey<K> {
    /// The labels.
    fn into_key(self) -> K;
}

pub(crate) mod sealed {
    use super::{Arc, Labels};

    /// The cells of one entry in a file.
    #[cfg(feature = "files")]
    pub trait LabelSource {
        fn label<T: super::Member>(&mut self, column: usize) -> Option<T>;
    }

    /// The way between labels and their positions in root sets.
    pub trait Positions: Sized {
        const ARITY: usize;
        type Tuple: AsRef<[u32]> + IntoIterator<Item = u32>;

        fn locate(&self, roots: &[Arc<Labels>]) -> Self::Tuple;
        fn locate_all(keys: &[Self], roots: &[Arc<Labels>], positions: &mut Vec<u32>);
        fn at(roots: &[Arc<Labels>], tuple: &[u32]) -> Option<Self>;
        fn texts(&self) -> Vec<String>;
        #[cfg(feature = "files")]
        fn read(source: &mut impl LabelSource) -> Option<Self>;

        /// A root set of these members, which only single labels can form.
        fn root(name: &str, _members: &Arc<Vec<Self>>) -> Result<Labels, Vec<usize>> {
            Labels::new::<i64>(name, Arc::default())
        }
    }
}

macro_rules! positions {
    ($arity:literal: $($label:ident $at:tt)+; $($more:tt)*) => {
        impl<$($label: Member),+> sealed::Positions for ($($label,)+) {
            const ARITY: usize = $arity;
            type Tuple = [u32; $arity];

            #[inline]
            fn locate(&self, roots: &[Arc<Labels>]) -> [u32; $arity] {
                [$(roots[$at].find(&self.$at)),+]
            }

            fn locate_all(keys: &[Self], roots: &[Arc<Labels>], positions: &mut Vec<u32>) {
                let roots = &roots[..$arity];
                match (|| Some(($(roots[$at].finder_in_run::<$label>()?,)+)))() {
                    Some(finders) => positions.extend(keys.iter().flat_map(|key| [$(finders.$at(&key.$at)),+])),
                    None => positions.extend(keys.iter().flat_map(|key| key.locate(roots))),
                }
            }

            fn at(roots: &[Arc<Labels>], tuple: &[u32]) -> Option<Self> {
                Some(($(roots[$at].get(tuple[$at])?,)+))
            }

            fn texts(&self) -> Vec<String> {
                vec![$(self.$at.to_string()),+]
            }

            #[cfg(feature = "files")]
            fn read(source: &mut impl sealed::LabelSource) -> Option<Self> {
                // Each is read before any is given up on, so that all faults are reported.
                let labels = ($(source.label::<$label>($at),)+);
                Some(($(labels.$at?,)+))
            }

            $($more)*
        }
    };
}

positions!(1: A 0; fn root(name: &str, members: &Arc<Vec<Self>>) -> Result<Labels, Vec<usize>> {
    Labels::new(name, Arc::clone(members))
});

impl<A: Member> Key for (A,) {
    type Labels = A;

    fn into_labels(self) -> A {
        self.0
    }
}

impl<A, Q: IntoData<A>> IntoKey<(A,)> for Q {
    #[inline]
    fn into_key(self) -> (A,) {
        (self.into_data(),)
    }
}

macro_rules! tuples {
    ($($arity:literal: $($label:ident $given:ident $at:tt)+;)*) => {$(
        positions!($arity: $($label $at)+;);

        impl<$($label: Member),+> Key for ($($label,)+) {
            type Labels = Self;

            fn into_labels(self) -> Self {
                self
            }
        }

        impl<$($label, $given: IntoData<$label>),+> IntoKey<($($label,)+)> for ($($given,)+) {
            #[inline]
            fn into_key(self) -> ($($label,)+) {
                ($(self.$at.into_data(),)+)
            }
        }

        impl<$($label, $given: IntoData<$label> + Clone),+> IntoKey<($($label,)+)> for &($($given,)+) {
            #[inline]
            fn into_key(self) -> ($($label,)+) {
                self.clone().into_key()
            }
        }
    )*};
}

tuples! {
    2: A Qa 0 B Qb 1;
    3: A Qa 0 B Qb 1 C Qc 2;
    4: A Qa 0 B Qb 1 C Qc 2 D Qd 3;
    5: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4;
    6: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4 F Qf 5;
    7: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4 F Qf 5 G Qg 6;
    8: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4 F Qf 5 G Qg 6 H Qh 7;
    9: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4 F Qf 5 G Qg 6 H Qh 7 I Qi 8;
    10: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4 F Qf 5 G Qg 6 H Qh 7 I Qi 8 J Qj 9;
    11: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4 F Qf 5 G Qg 6 H Qh 7 I Qi 8 J Qj 9 K Qk 10;
    12: A Qa 0 B Qb 1 C Qc 2 D Qd 3 E Qe 4 F Qf 5 G Qg 6 H Qh 7 I Qi 8 J Qj 9 K Qk 10 L Ql 11;
}

/// A tuple of an indexed set that can be made from an `Index` and a `Member`, each one label or a tuple of them.
/// `PARTS` is the number of labels of a member.
#[diagnostic::on_unimplemented(message = "`{Index}` and `{Member}` do not make up the labels `{Self}`")]
pub trait Split<Index, Member, const PARTS: usize> {
    fn joined(index: Index, member: Member) -> Self;
}

macro_rules! splits {
    ($([$($first:ident $given:ident)+] $parts:literal [$($rest:ident $more:ident)+])*) => {$(
        #[allow(non_snake_case, unused_parens, reason = "one label stands without its tuple")]
        impl<$($first, $given: IntoData<$first>,)+ $($rest, $more: IntoData<$rest>),+> Split<($($given),+), ($($more),+), $parts>
            for ($($first,)+ $($rest),+)
        {
            fn joined(($($given),+): ($($given),+), ($($more),+): ($($more),+)) -> Self {
                ($($given.into_data(),)+ $($more.into_data()),+)
            }
        }
    )*};
}

splits! {
    [A Qa] 1 [B Qb]
    [A Qa B Qb] 1 [C Qc]
    [A Qa B Qb C Qc] 1 [D Qd]
    [A Qa] 2 [B Qb C Qc]
    [A Qa B Qb] 2 [C Qc D Qd]
    [A Qa] 3 [B Qb C Qc D Qd]
}
