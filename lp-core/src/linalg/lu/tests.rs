//! The factors against dense Gaussian elimination.

use fastrand::Rng;

use super::{Density, Lu};
use crate::control::Interrupt;
use crate::linalg::sparse::{Lists, Packed};

type Columns = Vec<Vec<f64>>;

/// Between them they choose every way of walking the factors.
const DENSITIES: [Density; 4] = [Density(0.0), Density(0.19), Density(0.21), Density::FULL];

/// Solves `sum of x[j] * columns[j] = b` with partial pivoting.
fn dense_solve(columns: &Columns, b: &[f64]) -> Vec<f64> {
    let size = b.len();
    let mut rows: Columns = (0..size).map(|i| columns.iter().map(|column| column[i]).chain([b[i]]).collect()).collect();
    for k in 0..size {
        let best = (k..size).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs())).unwrap();
        rows.swap(k, best);
        let pivot_row = rows[k].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, row)| *i != k && row[k] != 0.0) {
            let factor = row[k] / pivot_row[k];
            row.iter_mut().zip(&pivot_row).for_each(|(value, by)| *value -= factor * by);
        }
    }
    (0..size).map(|k| rows[k][size] / rows[k][k]).collect()
}

fn nonzeros(vector: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    vector.iter().copied().enumerate().filter(|entry| entry.1 != 0.0)
}

fn random_vector(random: &mut Rng, size: usize, entries: usize) -> Vec<f64> {
    let mut vector = vec![0.0; size];
    (0..entries).for_each(|_| vector[random.usize(..size)] = 2.0 * random.f64() - 1.0);
    vector
}

/// A regular matrix with unit columns, singletons and a kernel.
fn random_basis(random: &mut Rng, size: usize) -> Columns {
    let most = random.usize(2..9);
    let mut columns: Columns = (0..size)
        .map(|diagonal| {
            let entries = random.usize(..most);
            let mut column = random_vector(random, size, entries);
            column[diagonal] = if entries == 0 { 1.0 } else { 1.5 + random.f64() };
            column
        })
        .collect();
    random.shuffle(&mut columns);
    columns
}

/// Factorises `columns`, makes in them the replacements that the factorisation asks for, and counts these.
fn factorize(lu: &mut Lu, columns: &mut Columns, interrupt: &Interrupt) -> usize {
    let mut matrix = Lists::default();
    columns.iter().for_each(|column| matrix.add(nonzeros(column)));
    let replacements = lu.factorize(&matrix, &(0..columns.len() as u32).collect::<Vec<_>>(), interrupt);
    for replacement in &replacements {
        columns[replacement.position].fill(0.0);
        columns[replacement.position][replacement.row] = 1.0;
    }
    replacements.len()
}

fn assert_solves(lu: &mut Lu, columns: &Columns, random: &mut Rng) {
    let size = columns.len();
    let transposed: Columns = (0..size).map(|row| columns.iter().map(|column| column[row]).collect()).collect();
    let b = random_vector(random, size, 3);
    let (x, y) = (dense_solve(columns, &b), dense_solve(&transposed, &b));
    let assert_equal = |found: &Packed, expected: &[f64]| {
        let scale = expected.iter().fold(1.0, |scale: f64, value| scale.max(value.abs()));
        for (index, value) in expected.iter().enumerate() {
            assert!((found.find(index) - value).abs() < 1e-8 * scale, "{} against {value}", found.find(index));
        }
    };
    let mut found = Packed::new(size);
    let mut paired = Packed::new(size);
    for density in DENSITIES {
        lu.ftran_entering_with(nonzeros(&b), nonzeros(&b).map(|(row, value)| (row, -2.0 * value)), &mut paired, &mut {
            density
        });
        lu.ftran(nonzeros(&b), &mut found, &mut { density });
        for (position, value) in found.iter() {
            let [first, second] = paired.find(position).0;
            assert!((first - value).abs().max((second + 2.0 * value).abs()) < 1e-9 * (1.0 + value.abs()));
        }
        assert_equal(&found, &x);
        lu.btran(nonzeros(&b), &mut found, &mut { density });
        assert_equal(&found, &y);
    }
}

#[test]
fn solves_agree_with_dense_elimination_through_updates() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let size = if seed == 0 { 700 } else { random.usize(1..140) };
        let (mut lu, mut columns) = (Lu::new(size), random_basis(&mut random, size));
        assert_eq!(factorize(&mut lu, &mut columns, &Interrupt::default()), 0);
        assert_solves(&mut lu, &columns, &mut random);
        let mut solved = Packed::new(size);
        while !lu.is_full() {
            let density = DENSITIES[random.usize(..DENSITIES.len())];
            let entering = random_vector(&mut random, size, 4);
            lu.ftran_entering(nonzeros(&entering), &mut solved, &mut { density });
            let (position, pivot) = solved.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap();
            lu.btran_leaving(position, &mut solved, &mut { density });
            lu.update(position, pivot);
            columns[position] = entering;
            if lu.updates() % 50 == 1 || lu.is_full() {
                assert_solves(&mut lu, &columns, &mut random);
            }
        }
    }
}

#[test]
fn dependent_columns_give_way_to_unit_columns() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let size = random.usize(6..70);
        let (mut lu, mut columns) = (Lu::new(size), random_basis(&mut random, size));
        columns[0] = vec![0.0; size];
        columns[1] = columns[3].clone();
        columns[2] = columns[4].iter().zip(&columns[5]).map(|(a, b)| a - 2.0 * b).collect();
        random.shuffle(&mut columns);
        assert_eq!(factorize(&mut lu, &mut columns, &Interrupt::default()), 3, "seed {seed}");
        assert_solves(&mut lu, &columns, &mut random);
    }
}

#[test]
fn an_interrupt_stops_only_a_long_elimination_and_leaves_sound_factors() {
    let past = Interrupt { deadline: Some(std::time::Instant::now()), cancel: None };
    for (size, entries, is_long) in [(100, 400, false), (800, 3200, true), (1000, 30, true)] {
        let mut random = Rng::with_seed(1);
        let mut columns: Columns = (0..size).map(|_| random_vector(&mut random, size, entries)).collect();
        let mut lu = Lu::new(size);
        assert_eq!(factorize(&mut lu, &mut columns, &past) > 0, is_long, "{size}");
        assert_solves(&mut lu, &columns, &mut random);
    }
}
