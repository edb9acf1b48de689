//! The little dense linear algebra that the methods need.

use crate::tolerance::textbook::{DEPENDENT, NO_GAIN};

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub fn unit(length: usize, axis: usize) -> Vec<f64> {
    (0..length).map(|at| f64::from(at == axis)).collect()
}

pub fn scaled(factor: f64, vector: &[f64]) -> Vec<f64> {
    vector.iter().map(|entry| factor * entry).collect()
}

/// `target += factor * source`.
pub fn add(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(entry, it)| *entry += factor * it);
    }
}

/// `point + length * direction`.
pub fn moved(point: &[f64], length: f64, direction: &[f64]) -> Vec<f64> {
    point.iter().zip(direction).map(|(from, change)| from + length * change).collect()
}

/// The product of a matrix, given by its rows, and a vector.
pub fn times(rows: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    rows.iter().map(|row| dot(row, vector)).collect()
}

/// The weighted sum of `vectors`, which have so many entries.
pub fn combination(length: usize, weights: &[f64], vectors: &[Vec<f64>]) -> Vec<f64> {
    let mut sum = vec![0.0; length];
    weights.iter().zip(vectors).for_each(|(weight, vector)| add(&mut sum, *weight, vector));
    sum
}

/// How far positive `values` can move along `direction` before one is zero.
pub fn room(values: &[f64], direction: &[f64]) -> f64 {
    let falling = values.iter().zip(direction).filter(|(_, change)| **change < 0.0);
    falling.map(|(value, change)| -value / change).fold(f64::INFINITY, f64::min)
}

/// The position of the greatest of some numbered values.
pub fn greatest(values: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    values.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// Solves `Ax = b` by Cholesky's factorisation `A = LL'`, unless `A` is not positive definite.
pub fn solve_definite(matrix: &[Vec<f64>], rhs: &[f64]) -> Option<Vec<f64>> {
    let mut lower: Vec<Vec<f64>> = Vec::new();
    for (i, entries) in matrix.iter().enumerate() {
        let mut row = forward(&lower, &entries[..i]);
        row.push(Some(entries[i] - dot(&row, &row)).filter(|pivot| *pivot > 0.0)?.sqrt());
        lower.push(row);
    }
    Some(backward(&lower, forward(&lower, rhs)))
}

/// Solves `Lx = b` for a triangle given by its rows. An unknown whose diagonal entry is zero is left at zero.
fn forward(lower: &[Vec<f64>], rhs: &[f64]) -> Vec<f64> {
    let mut x = Vec::new();
    for (i, row) in lower.iter().enumerate() {
        x.push(if row[i] == 0.0 { 0.0 } else { (rhs[i] - dot(row, &x)) / row[i] });
    }
    x
}

/// Solves `L'x = b` likewise.
fn backward(lower: &[Vec<f64>], mut x: Vec<f64>) -> Vec<f64> {
    for (i, row) in lower.iter().enumerate().rev() {
        let value = if row[i] == 0.0 { 0.0 } else { x[i] / row[i] };
        add(&mut x[..i], -value, row);
        x[i] = value;
    }
    x
}

/// The span of some vectors, as the factorisation `V = QR` that Gram and Schmidt's process gives.
pub struct Span {
    length: usize,
    /// The columns of `Q`: orthonormal, but zero for a vector that depends on those before it.
    pub basis: Vec<Vec<f64>>,
    /// The columns of `R`.
    triangle: Vec<Vec<f64>>,
}

impl Span {
    pub fn of(length: usize, vectors: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Self {
        let mut span = Self { length, basis: Vec::new(), triangle: Vec::new() };
        vectors.into_iter().for_each(|vector| span.push(vector.as_ref()));
        span
    }

    pub fn push(&mut self, vector: &[f64]) {
        let (mut shares, rest) = self.split(vector);
        let height = Some(norm(&rest)).filter(|height| *height > DEPENDENT * norm(vector));
        shares.push(height.unwrap_or(0.0));
        self.basis.push(scaled(height.map_or(0.0, f64::recip), &rest));
        self.triangle.push(shares);
    }

    /// The coordinates of a vector in the basis, and its part at right angles to the span.
    pub fn split(&self, vector: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut shares, mut rest) = (vec![0.0; self.basis.len()], vector.to_vec());
        // The second pass takes out the rounding errors of the first.
        for _ in 0..2 {
            for (share, axis) in shares.iter_mut().zip(&self.basis) {
                let along = dot(axis, &rest);
                add(&mut rest, -along, axis);
                *share += along;
            }
        }
        (shares, rest)
    }

    /// The weights with which the vectors sum most nearly to `target`.
    pub fn least_squares(&self, target: &[f64]) -> Vec<f64> {
        backward(&self.triangle, self.split(target).0)
    }

    /// The shortest vector that has these dot products with the vectors.
    pub fn shortest_with(&self, products: &[f64]) -> Vec<f64> {
        combination(self.length, &forward(&self.triangle, products), &self.basis)
    }
}

/// The nonnegative weights with which `vectors` sum most nearly to `target`, by Lawson and Hanson's method.
pub fn nonnegative_least_squares(vectors: &[Vec<f64>], target: &[f64]) -> Vec<f64> {
    let (mut weights, mut used) = (vec![0.0; vectors.len()], Vec::new());
    let mut span = Span::of(target.len(), &vectors[..0]);
    for _ in 0..3 * vectors.len() {
        let gains = times(vectors, &span.split(target).1).into_iter().enumerate();
        let best = greatest(gains.filter(|(at, gain)| !used.contains(at) && *gain > NO_GAIN));
        let Some((best, _)) = best else { break };
        used.push(best);
        span.push(&vectors[best]);
        // Move towards the unconstrained weights, and drop each vector whose weight reaches zero on the way.
        loop {
            let wanted = span.least_squares(target);
            let negative = used.iter().zip(&wanted).filter(|(_, wanted)| **wanted < 0.0);
            let blocking = negative.map(|(&at, wanted)| (at, weights[at] / (weights[at] - wanted)));
            let blocking = blocking.min_by(|a, b| a.1.total_cmp(&b.1));
            let share = blocking.map_or(1.0, |(_, share)| share);
            used.iter().zip(&wanted).for_each(|(&at, wanted)| weights[at] += share * (wanted - weights[at]));
            let Some((dropped, _)) = blocking else { break };
            weights[dropped] = 0.0;
            used.retain(|at| *at != dropped);
            span = Span::of(target.len(), used.iter().map(|at| &vectors[*at]));
        }
    }
    weights
}
