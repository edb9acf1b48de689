//! Problems that take long enough for a solve to start its other threads.

use fastrand::Rng;
use lp_core::{Problem, Sense};

/// A knapsack whose values follow its weights closely, so that it has a large tree, and its optimum by enumeration.
pub fn hard_knapsack(seed: u64) -> (Problem, f64) {
    const ITEMS: usize = 22;
    let (mut random, mut problem) = (Rng::with_seed(seed), Problem::empty(Sense::Maximize));
    let weights: Vec<[f64; 3]> = (0..ITEMS).map(|_| [(); 3].map(|()| random.u32(100..1000).into())).collect();
    let values: Vec<f64> = weights.iter().map(|it| it.iter().sum::<f64>() + random.f64()).collect();
    let limits = [0, 1, 2].map(|row| weights.iter().map(|it| it[row]).sum::<f64>() / 2.0);
    for &value in &values {
        let column = problem.add_column(value, 0.0, 1.0, &[]).unwrap();
        problem.set_integer(column, true).unwrap();
    }
    let row = |row: usize| (-f64::INFINITY, limits[row], Vec::from_iter(weights.iter().map(|it| it[row]).enumerate()));
    problem.add_rows((0..3).map(row)).unwrap();
    fn best(items: &[([f64; 3], f64)], room: [f64; 3]) -> f64 {
        let [(weights, value), rest @ ..] = items else { return 0.0 };
        let left = [0, 1, 2].map(|row| room[row] - weights[row]);
        best(rest, room).max(if left.iter().all(|it| *it >= 0.0) { value + best(rest, left) } else { 0.0 })
    }
    (problem, best(&Vec::from_iter(weights.into_iter().zip(values)), limits))
}

/// Capacities to build and to run over some `hours`, with a lossy store in each zone: dense columns and long chains.
pub fn energy_system(seed: u64, zones: usize, hours: usize) -> Problem {
    let (mut random, mut problem, mut rows) = (Rng::with_seed(seed), Problem::empty(Sense::Minimize), Vec::new());
    let mut column = |cost: f64| problem.add_column(cost, 0.0, f64::INFINITY, &[]).unwrap();
    let mut series = |cost: f64| Vec::from_iter((0..hours).map(|_| column(cost)));
    let flows: Vec<_> = (0..zones).map(|_| series(0.01)).collect();
    let runs: Vec<[Vec<usize>; 5]> = (0..zones).map(|_| [0.0, 5.0, 0.0, 0.0, 0.0].map(&mut series)).collect();
    for (zone, [wind, gas, stored, put, taken]) in runs.iter().enumerate() {
        let sizes = [1.0, 1.5, 0.1].map(|cost| column(cost * hours as f64));
        for hour in 0..hours {
            let (breeze, load, before) = (random.f64().powi(2), 50.0 + 50.0 * random.f64(), (hour + hours - 1) % hours);
            for ((run, size), share) in [wind, gas, stored].into_iter().zip(sizes).zip([breeze, 1.0, 1.0]) {
                rows.push((-f64::INFINITY, 0.0, vec![(run[hour], 1.0), (size, -share)]));
            }
            rows.push((
                0.0,
                0.0,
                vec![(stored[hour], 1.0), (stored[before], -0.98), (put[hour], -0.9), (taken[hour], 1.0)],
            ));
            let terms = [
                (wind, 1.0),
                (gas, 1.0),
                (taken, 1.0),
                (put, -1.0),
                (&flows[zone], -1.0),
                (&flows[(zone + 1) % zones], 0.95),
            ];
            rows.push((load, load, terms.map(|(run, entry)| (run[hour], entry)).to_vec()));
        }
    }
    problem.add_rows(rows).unwrap();
    problem
}
