//! The functions of data that a model has without any Rust. A function of the user's own hides the one of its name.

macro_rules! of_one_number {
    ($($name:ident)*) => {$(
        #[inline]
        pub fn $name(number: f64) -> f64 {
            number.$name()
        }
    )*};
}
of_one_number!(ceil floor round sqrt exp ln);

#[inline]
pub fn pow(base: f64, exponent: f64) -> f64 {
    base.powf(exponent)
}
