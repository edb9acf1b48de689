//! The factors against the product that they undo, and the counts against elimination by hand.

use fastrand::Rng;

use super::{Assembly, Cholesky, Front, Graph, Order};
use crate::control::{Interrupt, Pool};

struct Dense<'d> {
    entries: &'d [Vec<f64>],
    order: &'d Order,
}

impl Assembly for Dense<'_> {
    fn assemble(&self, column: usize, front: &mut Front) -> f64 {
        let entries = &self.entries[self.order.nodes[column] as usize];
        let below = (column..entries.len()).map(|row| (row, entries[self.order.nodes[row] as usize]));
        below.filter(|(_, value)| *value != 0.0).for_each(|(row, value)| front.add(row, value));
        entries[self.order.nodes[column] as usize].signum()
    }
}

#[test]
fn quasi_definite_systems_are_solved_alike_on_any_number_of_threads() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let size = if seed % 15 == 0 { 330 } else { random.usize(..70) };
        let mut entries = vec![vec![0.0; size]; size];
        for _ in 0..size * random.usize(..8) {
            let (row, column, value) = (random.usize(..size), random.usize(..size), random.f64() - 0.5);
            (entries[row][column], entries[column][row]) = (value, value);
        }
        for (at, row) in entries.iter_mut().enumerate() {
            row[at] = (1.0 + row.iter().map(|value| value.abs()).sum::<f64>()) * if random.bool() { 1.0 } else { -1.0 };
        }
        let mut graph = Graph { starts: vec![0], neighbours: Vec::new() };
        for (at, row) in entries.iter().enumerate() {
            graph
                .neighbours
                .extend((0..size).filter(|other| *other != at && row[*other] != 0.0).map(|other| other as i32));
            graph.starts.push(graph.neighbours.len() as i32);
        }
        let order = match seed % 2 {
            0 => Order::minimum_degree(&graph, &Interrupt::default()).unwrap(),
            _ => Order::nested_dissection(&graph, Pool::ALONE, &Interrupt::default()).unwrap(),
        };
        let ordered = |row: usize, column: usize| entries[order.nodes[row] as usize][order.nodes[column] as usize];

        let mut filled: Vec<Vec<bool>> =
            (0..size).map(|row| (0..size).map(|column| ordered(row, column) != 0.0).collect()).collect();
        for column in 0..size {
            let below: Vec<usize> = (column..size).filter(|row| filled[*row][column]).collect();
            assert_eq!(order.counts[column] as usize, below.len(), "seed {seed}");
            below.iter().for_each(|row| below.iter().for_each(|other| filled[*row][*other] = true));
        }

        let expected: Vec<f64> = (0..size).map(|_| random.f64()).collect();
        let [alone, shared] = [1, 3].map(|threads| {
            Pool::with(threads, |pool| {
                let mut factors = Cholesky::new(&graph, &order);
                let matrix = Dense { entries: &entries, order: &order };
                let past = Interrupt { deadline: Some(std::time::Instant::now()), cancel: None };
                assert_eq!(factors.factorize(&matrix, pool, &past), size == 0);
                (0..2).for_each(|_| assert!(factors.factorize(&matrix, pool, &Interrupt::default())));
                let mut vector: Vec<f64> = (0..size)
                    .map(|row| (0..size).map(|column| ordered(row, column) * expected[column]).sum())
                    .collect();
                factors.solve(&mut vector, pool);
                vector
            })
        });
        assert!(alone.iter().zip(&expected).all(|(found, expected)| (found - expected).abs() < 1e-12), "seed {seed}");
        assert_eq!(alone, shared, "seed {seed}");
    }
}
