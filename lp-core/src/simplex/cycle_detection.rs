//! Cycle detection: notices a method that keeps coming back to the same basis.
//!
//! In exact arithmetic perturbation prevents that. But a pivot that makes the basis singular is undone by the next
//! factorisation and then chosen again, and each lap costs a factorisation.

use std::collections::BTreeMap;

use crate::control::scrambled;

/// Going back to the last nonsingular basis halves the updates each time, so that alone cannot bring so many visits.
const MOST_VISITS: u32 = 20;

/// How often each basis was factorised in one phase, by its fingerprint.
#[derive(Default)]
pub struct CycleDetector(BTreeMap<u64, u32>);

impl CycleDetector {
    /// Counts a visit to the basis of these variables, in any order, and says whether it is one too many.
    pub fn is_cycling(&mut self, basic: &[u32]) -> bool {
        let fingerprint = basic.iter().fold(0_u64, |sum, &variable| sum.wrapping_add(scrambled(variable.into())));
        let visits = self.0.entry(fingerprint).or_default();
        *visits += 1;
        *visits > MOST_VISITS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lap_of_two_bases_is_noticed_and_progress_is_not() {
        let mut cycles = CycleDetector::default();
        assert!((0..1000).all(|step| !cycles.is_cycling(&[step, 2000 - step])));
        let lap = [[7, 8], [7, 9], [8, 7], [9, 7]].into_iter().cycle();
        assert_eq!(lap.take(99).position(|basis| cycles.is_cycling(&basis)), Some(2 * MOST_VISITS as usize));
    }
}
