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

/// The grid of these `sides`, and some `hubs` that are joined to every third of its nodes.
fn grid(sides: [usize; 3], hubs: usize) -> Graph {
    let (size, strides) = (sides.iter().product(), [1, sides[0], sides[0] * sides[1]]);
    let mut lists = vec![Vec::new(); size + hubs];
    for node in 0..size {
        let inner = (0..3).filter(|&axis| node / strides[axis] % sides[axis] > 0).map(|axis| node - strides[axis]);
        for other in inner.chain((size..size + hubs).filter(|hub| (node + hub) % 3 == 0)) {
            lists[node].push(other as i32);
            lists[other].push(node as i32);
        }
    }
    let ends = lists.iter().scan(0, |end, list| {
        *end += list.len() as i32;
        Some(*end)
    });
    Graph { starts: std::iter::once(0).chain(ends).collect(), neighbours: lists.concat() }
}

/// Minus one for each edge, and one more than the degree on the diagonal. So each row sums to one.
struct Laplacian<'l>(&'l Graph, &'l Order);

impl Assembly for Laplacian<'_> {
    fn assemble(&self, column: usize, front: &mut Front) -> f64 {
        let rows = || self.0.of(self.1.nodes[column] as usize).map(|node| self.1.places[node] as usize);
        front.add(column, 1.0 + rows().count() as f64);
        rows().filter(|&row| row > column).for_each(|row| front.add(row, -1.0));
        1.0
    }
}

#[test]
fn systems_of_many_tasks_are_solved_alike_on_any_number_of_threads() {
    let never = Interrupt::default();
    for graph in [grid([20_000, 2, 1], 9), grid([120, 120, 1], 0), grid([22, 22, 22], 3)] {
        for order in [Order::minimum_degree(&graph, &never), Order::nested_dissection(&graph, Pool::ALONE, &never)] {
            let (order, random) = (order.unwrap(), &mut Rng::with_seed(1));
            let expected: Vec<f64> = (0..graph.size()).map(|_| random.f64()).collect();
            let product = |&node: &u32| {
                let own = expected[order.places[node as usize] as usize];
                own + graph.of(node as usize).map(|other| own - expected[order.places[other] as usize]).sum::<f64>()
            };
            let solutions = [1, 2, 8].map(|threads| {
                let (mut factors, mut vector) =
                    (Cholesky::new(&graph, &order), Vec::from_iter(order.nodes.iter().map(product)));
                assert!(
                    factors.layout.tasks.len() > 20 && factors.layout.tasks.iter().any(|it| it.accumulator.is_some())
                );
                Pool::with(threads, |pool| {
                    assert!(factors.factorize(&Laplacian(&graph, &order), pool, &never));
                    factors.solve(&mut vector, pool);
                });
                vector
            });
            assert!(solutions[0].iter().zip(&expected).all(|(found, expected)| (found - expected).abs() < 1e-9));
            assert!(solutions.iter().all(|solution| *solution == solutions[0]));
        }
    }
}

#[test]
fn the_orderings_fill_no_more_than_theory_says_and_can_be_interrupted() {
    let (never, past) = (Interrupt::default(), Interrupt { deadline: Some(std::time::Instant::now()), cancel: None });
    // A path has an order without fill.
    assert_eq!(Order::minimum_degree(&grid([500, 1, 1], 0), &never).unwrap().entries, 999.0);
    // George's dissection of a square grid has 31/4 n² log n entries.
    let square = grid([128, 128, 1], 0);
    assert!(Order::nested_dissection(&square, Pool::ALONE, &never).unwrap().entries < 7.75 * 128.0 * 128.0 * 7.0);
    let cube = grid([24, 24, 24], 0);
    let [alone, shared] =
        [1, 3].map(|it| Pool::with(it, |pool| Order::nested_dissection(&cube, pool, &never).unwrap()));
    assert!(alone.nodes == shared.nodes && alone.operations < Order::minimum_degree(&cube, &never).unwrap().operations);
    assert!(
        Order::minimum_degree(&cube, &past).is_none() && Order::nested_dissection(&cube, Pool::ALONE, &past).is_none()
    );
}
