//! Finds the columns that make a basis nearly singular.

use super::Lu;

impl Lu {
    /// The positions whose pivots, in fresh factors, are smaller than `least`.
    pub fn weak_positions(&self, least: f64) -> Vec<usize> {
        let pivots = self.inverse_pivots.iter().zip(&self.position_of_slot);
        pivots.filter(|(inverse, _)| inverse.abs() * least > 1.0).map(|(_, position)| *position as usize).collect()
    }
}
