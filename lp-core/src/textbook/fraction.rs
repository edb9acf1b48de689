//! Exact numbers, and the way from floating point to them.

use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::tolerance::textbook::SAME_FRACTION;

/// An exact fraction of any size, from the crate `num-rational`.
pub type Fraction = num_rational::BigRational;

/// A decimal of up to this many digits was typed, not computed.
const TYPED_DIGITS: usize = 12;

pub fn whole(number: i32) -> Fraction {
    Fraction::from_integer(number.into())
}

/// The fraction that was meant by `value`: 3/5 for 0.6, and 1/3 for `1.0 / 3.0`. An infinity has none.
pub fn meant(value: f64) -> Option<Fraction> {
    let binary = Fraction::from_float(value)?;
    let text = format!("{value:e}").replace('.', "");
    let (digits, exponent) = text.split_once('e')?;
    let length = digits.trim_start_matches('-').len();
    if length <= TYPED_DIGITS {
        let exponent = exponent.parse::<i32>().ok()? + 1 - length as i32;
        return Some(Fraction::from_integer(digits.parse().ok()?) * whole(10).pow(exponent));
    }
    // The first convergent of the continued fraction that differs from the value by rounding error alone.
    let allowed = binary.abs() * Fraction::from_float(SAME_FRACTION)?;
    let (mut before, mut last) = ([Fraction::zero(), Fraction::one()], [Fraction::one(), Fraction::zero()]);
    let mut rest = binary.clone();
    loop {
        let next = [0, 1].map(|part| rest.floor() * &last[part] + &before[part]);
        let convergent = &next[0] / &next[1];
        if (&convergent - &binary).abs() <= allowed {
            return Some(convergent);
        }
        (before, last, rest) = (last, next, fractional_part(&rest).recip());
    }
}

/// The same for numbers that are known to be finite.
pub fn all_meant(values: &[f64]) -> Vec<Fraction> {
    values.iter().map(|value| meant(*value).unwrap_or_default()).collect()
}

pub fn rounded(fractions: &[Fraction]) -> Vec<f64> {
    fractions.iter().map(|fraction| fraction.to_f64().unwrap_or(f64::NAN)).collect()
}

/// What is left above the next whole number below, so never negative.
pub fn fractional_part(value: &Fraction) -> Fraction {
    value - value.floor()
}

pub fn dot(left: &[Fraction], right: &[Fraction]) -> Fraction {
    left.iter().zip(right).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}

/// `target -= factor * source`.
pub fn subtract(target: &mut [Fraction], factor: &Fraction, source: &[Fraction]) {
    if !factor.is_zero() {
        target.iter_mut().zip(source).filter(|(_, it)| !it.is_zero()).for_each(|(entry, it)| *entry -= factor * it);
    }
}

/// The least positive whole number whose product with each of `values` is whole.
pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Fraction>) -> Fraction {
    values.into_iter().fold(Fraction::one(), |factor, value| &factor * (value * &factor).denom())
}

#[cfg(test)]
mod tests {
    #[test]
    fn floats_become_the_fractions_that_were_meant() {
        let values = [0.6, 0.02, -1.0 / 3.0, 0.1 + 0.2, 2.5 * 1.2, 0.0, -1200.0, 1.234_567_891e-3, 22.0 / 7.0];
        let meant = values.map(|value| super::meant(value).unwrap().to_string());
        assert_eq!(meant, ["3/5", "1/50", "-1/3", "3/10", "3", "0", "-1200", "1234567891/1000000000000", "22/7"]);
        assert_eq!(super::meant(f64::INFINITY), None);
    }
}
