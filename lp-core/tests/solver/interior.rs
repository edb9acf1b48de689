//! What only the interior-point method does, and the automatic choice of it.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use lp_core::{Face, LimitReason, Method, Options, Problem, Sense, SolveError, Stage};

use crate::INFINITY;
use crate::certificate::{assert_feasible, check};

fn interior() -> Options {
    Options::new().method(Method::InteriorPoint)
}

/// The least and the greatest value of a linear form over all optimal solutions.
fn range_over_optima(problem: &Problem, optimum: f64, form: &[f64]) -> [f64; 2] {
    let mut face = problem.clone();
    let value = optimum - problem.offset();
    face.add_row(value, value, &problem.costs().iter().copied().enumerate().collect::<Vec<_>>()).unwrap();
    face.set_offset(0.0);
    form.iter().enumerate().for_each(|(column, cost)| face.set_cost(column, *cost).unwrap());
    [(Sense::Minimize, -INFINITY), (Sense::Maximize, INFINITY)].map(|(sense, unlimited)| {
        face.set_sense(sense);
        match face.solve() {
            Err(SolveError::Unbounded(_)) => unlimited,
            other => other.unwrap().objective(),
        }
    })
}

#[test]
fn the_partition_is_that_of_all_optima() {
    let (mut optima, mut centred) = (0, 0);
    for seed in 0..600 {
        let problem = crate::random::problem(&mut Rng::with_seed(seed), 6, 0.0);
        let found = problem.solve_with(&interior().crossover(false));
        let Ok(vertex) = problem.solve() else {
            assert!(check(&problem, &found).agrees_with(check(&problem, &problem.solve())), "seed {seed}");
            continue;
        };
        let found = found.unwrap();
        assert_feasible(&problem, found.values());
        assert!(
            (found.objective() - vertex.objective()).abs() < 1e-6 * (1.0 + vertex.objective().abs()),
            "seed {seed}"
        );
        optima += 1;
        let Some(partition) = found.partition() else { continue };
        centred += 1;
        let columns = problem.num_columns();
        let unit = |column: usize| (0..columns).map(|other| f64::from(other == column)).collect::<Vec<_>>();
        let row = |row: usize| (0..columns).map(|column| *problem.matrix().get(row, column).unwrap_or(&0.0)).collect();
        let forms = (0..columns).map(unit).chain((0..problem.num_rows()).map(row));
        let lower = problem.column_lower().iter().chain(problem.row_lower());
        let bounds = lower.zip(problem.column_upper().iter().chain(problem.row_upper()));
        for ((form, (lower, upper)), face) in forms.zip(bounds).zip(partition.columns().iter().chain(partition.rows()))
        {
            let expected = match range_over_optima(&problem, vertex.objective(), &form) {
                [_, greatest] if greatest < lower + 1e-6 => Face::AtLower,
                [least, _] if least > upper - 1e-6 => Face::AtUpper,
                _ => Face::Between,
            };
            assert_eq!(*face, expected, "seed {seed}");
        }
    }
    assert!(centred * 100 >= optima * 98 && optima > 200, "{centred} of {optima}");
}

/// The least absolute errors of a regression. Its few dense, free columns would fill the normal equations.
fn regression(points: usize, terms: usize) -> Problem {
    let (mut random, mut problem) = (Rng::with_seed(5), Problem::empty(Sense::Minimize));
    (0..terms).for_each(|_| drop(problem.add_column(0.0, -INFINITY, INFINITY, &[])));
    (0..2 * points).for_each(|_| drop(problem.add_column(1.0, 0.0, INFINITY, &[])));
    let row = |point: usize| {
        let (seen, errors) = (10.0 * random.f64(), [(terms + 2 * point, 1.0), (terms + 2 * point + 1, -1.0)]);
        (seen, seen, (0..terms).map(|term| (term, random.f64() - 0.3)).chain(errors).collect::<Vec<_>>())
    };
    problem.add_rows((0..points).map(row)).unwrap();
    problem
}

#[test]
fn dense_columns_do_not_fill_the_factor_and_a_large_one_is_refused() {
    let problem = regression(3000, 8);
    // The normal equations alone would take 36 MB.
    let proved = check(&problem, &problem.solve_with(&interior().memory_limit(2 << 20)));
    assert!(proved.agrees_with(check(&problem, &problem.solve_with(&Options::new().memory_limit(0)))));
    let refusal = problem.solve_with(&interior().memory_limit(1000)).unwrap_err();
    assert!(
        matches!(refusal, SolveError::Invalid(_)) && refusal.to_string().contains("MiB for its factor"),
        "{refusal}"
    );
}

#[test]
fn the_default_changes_method_where_that_pays_and_repeats_its_answer() {
    let problem = regression(4000, 20);
    let simplex = problem.solve_with(&Options::new().method(Method::Dual));
    for threads in [1, 2, 4] {
        let options = Options::new().threads(threads);
        let [first, second] = [0; 2].map(|_| problem.solve_with(&options));
        assert!(check(&problem, &first).agrees_with(check(&problem, &simplex)));
        let (first, second) = (first.unwrap(), second.unwrap());
        assert!(first.iterations() < simplex.as_ref().unwrap().iterations() / 2, "{} iterations", first.iterations());
        assert_eq!((first.values(), first.iterations()), (second.values(), second.iterations()));
        assert_eq!(problem.solve_from(first.basis().unwrap(), &options).unwrap().iterations(), 0);
    }
}

#[test]
fn it_reports_its_progress_and_stops_when_asked() {
    let (problem, stages) = (regression(300, 4), Arc::new(Mutex::new(Vec::new())));
    let seen = stages.clone();
    let options = interior().progress_interval(Duration::ZERO).on_progress(move |progress| {
        seen.lock().unwrap().push(progress.stage());
        if progress.iterations() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let Err(SolveError::Limit(limit)) = problem.solve_with(&options) else { panic!("it was asked to stop") };
    assert_eq!((limit.reason(), limit.progress().iterations()), (LimitReason::Cancelled, 3));
    assert_eq!(*stages.lock().unwrap(), [Stage::InteriorPoint; 4]);
}
