//! Passes a model's data to Rust functions, in whichever types they take and return.

use lp_engine::{Labels, Member};

#[diagnostic::on_unimplemented(
    message = "a model needs a number here, not `{Self}`",
    note = "use `f64`, an integer type or `bool`"
)]
pub trait Number: Copy {
    fn number(self) -> f64;
}

#[diagnostic::on_unimplemented(message = "the model passes a whole number here, which is no `{Self}`")]
pub trait FromWhole: Sized {
    fn from_whole(value: f64) -> Option<Self>;
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Number for $number {
            #[inline]
            fn number(self) -> f64 {
                self as f64
            }
        }

        impl FromWhole for $number {
            #[inline]
            fn from_whole(value: f64) -> Option<Self> {
                Some(value as Self).filter(|whole| *whole as f64 == value)
            }
        }
    )*};
}
numbers!(f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Number for bool {
    fn number(self) -> f64 {
        self.into()
    }
}

impl FromWhole for bool {
    fn from_whole(value: f64) -> Option<Self> {
        Some(value != 0.0)
    }
}

#[diagnostic::on_unimplemented(
    message = "the model passes a label of type `{T}` here, which is no `{Self}`",
    note = "a set has text unless it is given a type, as in `set Weeks: i64`"
)]
pub trait FromLabel<'a, T> {
    fn from_label(label: &'a T) -> Self;
}

impl<'a, T> FromLabel<'a, T> for &'a T {
    fn from_label(label: &'a T) -> Self {
        label
    }
}

impl<T: Clone> FromLabel<'_, T> for T {
    fn from_label(label: &T) -> Self {
        label.clone()
    }
}

impl<'a> FromLabel<'a, String> for &'a str {
    fn from_label(label: &'a String) -> Self {
        label
    }
}

#[inline]
pub fn pass<'a, T: Member, A: FromLabel<'a, T>>(labels: &'a Labels, position: u32) -> A {
    match labels.borrow(position) {
        Some(label) => A::from_label(label),
        None => {
            panic!("`{}` is of an integer type under another name; declare it with the primitive type", labels.name())
        }
    }
}
