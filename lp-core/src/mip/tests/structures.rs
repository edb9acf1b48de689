//! Problems with the structure that one technique looks for, against enumeration.

use std::ops::ControlFlow::Break;

use fastrand::Rng;

use super::{Case, INFINITY, add_integer, case, is_near, seeds};
use crate::control::Budget;
use crate::mip::model::Model;
use crate::mip::probing::Implications;
use crate::mip::propagation::Domain;
use crate::mip::settings::{Settings, Termination};
use crate::mip::shared::{History, Incumbent, Shared};
use crate::mip::worker::Worker;
use crate::presolve::{Reduced, presolve_integer};
use crate::{LimitReason, Options, Problem, Sense, SolveError, Status};

/// Covering, packing, partitioning, implications and parity: rows with dominated columns, and ones that overlap.
pub fn set_problem(seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let (mut problem, columns) = (Problem::empty(Sense::Minimize), random.usize(5..10));
    for _ in 0..columns {
        add_integer(&mut problem, random.i32(-3..6).into(), if random.u8(0..8) == 0 { 3.0 } else { 1.0 });
    }
    let mut slacks = 0;
    for _ in 0..random.usize(2..7) {
        let density = 0.25 + 0.6 * random.f64();
        let mut terms: Vec<_> = (0..columns).filter(|_| random.f64() < density).map(|column| (column, 1.0)).collect();
        let (lower, upper) = match random.u8(0..7) {
            0 | 1 => (1.0, INFINITY),
            2 => (-INFINITY, random.u8(1..3).into()),
            3 => (1.0, 1.0),
            4 if slacks < 2 => {
                slacks += 1;
                terms.push((add_integer(&mut problem, 0.0, 1.0), -2.0));
                [(0.0, 0.0), (1.0, 1.0)][random.usize(0..2)]
            }
            _ => {
                terms.truncate(random.usize(2..8));
                terms.first_mut().into_iter().for_each(|term| term.1 = -1.0);
                (0.0, INFINITY)
            }
        };
        problem.add_row(lower, upper, &terms).unwrap();
    }
    Case::of(problem)
}

#[test]
fn set_problems_agree_with_enumeration() {
    seeds(1500).for_each(|seed| _ = set_problem(seed + (3 << 32)).assert_solved(seed));
}

/// Lights Out: each press toggles a light and its neighbours. On a board of this size there is one way to any pattern.
#[test]
fn parity_solves_lights_out() {
    const SIDE: usize = 10;
    let (mut problem, random) = (Problem::empty(Sense::Minimize), &mut Rng::with_seed(1));
    let presses: Vec<f64> = (0..SIDE * SIDE).map(|_| f64::from(random.bool())).collect();
    presses.iter().for_each(|_| _ = add_integer(&mut problem, 1.0, 1.0));
    for light in 0..SIDE * SIDE {
        let is_near = |at: &usize| (at / SIDE).abs_diff(light / SIDE) + (at % SIDE).abs_diff(light % SIDE) <= 1;
        let mut terms: Vec<_> = (0..SIDE * SIDE).filter(is_near).map(|at| (at, 1.0)).collect();
        let state = terms.iter().map(|term| presses[term.0]).sum::<f64>() % 2.0;
        terms.push((add_integer(&mut problem, 0.0, INFINITY), -2.0));
        problem.add_row(state, state, &terms).unwrap();
    }
    let Reduced::To(reduction) = presolve_integer(&problem, &|| false).0 else { panic!("it has a solution") };
    assert_eq!(reduction.0.num_columns(), 0);
    assert_eq!(reduction.1.undo_values(&[])[..SIDE * SIDE], presses);
}

/// Given the work, it finds an optimum and proves it with no other help.
#[test]
fn the_search_by_conflicts_agrees_with_enumeration() {
    let mut proved = 0;
    for seed in seeds(2000) {
        let case = if seed % 2 == 0 { set_problem(seed) } else { case(seed + (4 << 32)) };
        let (problem, options) = (&case.problem, Options::new().mip_gap(0.0));
        let (model, settings, mut budget) = (Model::new(problem), Settings::of(&options), Budget::new(&options));
        let (mut incumbent, mut history) = (Incumbent::new(problem, INFINITY), History::new(problem.num_columns()));
        let mut domain = Domain::new(&model);
        if !domain.propagate() {
            continue;
        }
        let implications = Implications::new(&model, &domain);
        let mut shared = Shared::new(problem, &model, &settings, implications, &mut incumbent, &mut history);
        let (mut worker, mut kept) = (Worker::new(&shared, domain, &mut budget), None);
        if (0..100).try_for_each(|_| worker.search_by_conflicts(&mut shared, &mut kept, None, 100_000))
            == Break(Termination::Finished)
        {
            let optimum = case.optimum(&case.solutions()).unwrap_or(INFINITY);
            assert!(incumbent.cost == optimum || is_near(incumbent.cost, optimum), "seed {seed}");
            proved += 1;
        }
    }
    assert!(proved > 1200, "{proved}");
}

/// Adds the rows and columns of `part`, as ones to minimise.
fn append(whole: &mut Problem, part: &Problem) {
    let first = whole.num_rows();
    whole.add_rows(part.row_lower().iter().zip(part.row_upper()).map(|(&lower, &upper)| (lower, upper, []))).unwrap();
    whole.set_offset(whole.offset() + part.sense().sign() * part.offset());
    for column in 0..part.num_columns() {
        let entries: Vec<_> = part.entries(column).map(|(row, entry)| (first + row, entry)).collect();
        let (cost, lower) = (part.sense().sign() * part.costs()[column], part.column_lower()[column]);
        let new = whole.add_column(cost, lower, part.column_upper()[column], &entries).unwrap();
        whole.set_integer(new, part.is_integer(column)).unwrap();
    }
}

#[test]
fn components_add_up() {
    for seed in seeds(500) {
        let (mut whole, mut optimum) = (Problem::empty(Sense::Minimize), Some(0.0));
        for part in (0..4).map(|part| case(4 * seed + part + (5 << 32))) {
            append(&mut whole, &part.problem);
            optimum = optimum.zip(part.optimum(&part.solutions())).map(|(sum, own)| sum + own);
        }
        match (whole.solve_with(&Options::new().mip_gap(0.0)), optimum) {
            (Ok(found), Some(optimum)) => assert!(is_near(found.objective(), optimum), "seed {seed}"),
            (Err(SolveError::Infeasible(_)), None) => {}
            (outcome, _) => panic!("seed {seed}: {outcome:?} for {optimum:?}"),
        }
    }
}

/// Market split: the relaxation is no help, so each part takes a tree of its own, and one tree for all would not end.
#[test]
fn hard_components_take_turns_and_a_limit_finds_a_solution_of_each() {
    let (mut whole, mut optimum, random) = (Problem::empty(Sense::Minimize), 0.0, &mut Rng::with_seed(1));
    for _ in 0..5 {
        let weights: [Vec<i32>; 3] = [(); 3].map(|()| (0..17).map(|_| random.i32(1..100)).collect());
        let halves = weights.each_ref().map(|row| row.iter().sum::<i32>() / 2);
        let mut part = Problem::empty(Sense::Minimize);
        (0..17).for_each(|_| _ = add_integer(&mut part, 0.0, 1.0));
        for (row, half) in weights.iter().zip(halves) {
            let mut terms: Vec<_> = row.iter().map(|&weight| f64::from(weight)).enumerate().collect();
            terms.extend([1.0, -1.0].map(|sign| (part.add_column(1.0, 0.0, INFINITY, &[]).unwrap(), sign)));
            part.add_row(half.into(), half.into(), &terms).unwrap();
        }
        let sum = |row: &[i32], choice: i32| (0..17).map(|at| row[at] * (choice >> at & 1)).sum::<i32>();
        let miss = |choice| weights.iter().zip(halves).map(|(row, half)| (sum(row, choice) - half).abs()).sum::<i32>();
        optimum += f64::from((0..1 << 17).map(miss).min().unwrap());
        append(&mut whole, &part);
    }
    let solved = whole.solve_with(&Options::new().node_limit(200_000)).unwrap();
    assert!(solved.status() == Status::Optimal && is_near(solved.objective(), optimum));
    let stopped = whole.solve_with(&Options::new().node_limit(10)).unwrap();
    assert!(
        stopped.status() == Status::Feasible && stopped.bound() <= optimum && stopped.objective() >= optimum - 1e-6
    );
    let refused = whole.solve_with(&Options::new().node_limit(10).optimal_only());
    assert!(matches!(refused, Err(SolveError::Limit(limit)) if limit.reason() == LimitReason::Nodes));
}

/// Rows and continuous columns in units from 1e-3 to 1e6 leave the optimum as it was.
#[test]
fn other_units_change_no_answer() {
    for seed in seeds(1500) {
        let (case, random) = (case(seed + (6 << 32)), &mut Rng::with_seed(seed));
        let Some(optimum) = case.optimum(&case.solutions()) else { continue };
        let (old, mut new) = (&case.problem, Problem::empty(case.problem.sense()));
        let scales: Vec<f64> = (0..old.num_rows()).map(|_| 2_f64.powi(random.i32(-10..20))).collect();
        new.set_offset(old.offset());
        new.add_rows(
            scales.iter().enumerate().map(|(row, it)| (it * old.row_lower()[row], it * old.row_upper()[row], [])),
        )
        .unwrap();
        for column in 0..old.num_columns() {
            let unit = if old.is_integer(column) { 1.0 } else { 2_f64.powi(random.i32(-10..10)) };
            let entries: Vec<_> = old.entries(column).map(|(row, entry)| (row, entry * scales[row] * unit)).collect();
            let (lower, upper) = (old.column_lower()[column] / unit, old.column_upper()[column] / unit);
            new.add_column(old.costs()[column] * unit, lower, upper, &entries).unwrap();
            new.set_integer(column, old.is_integer(column)).unwrap();
        }
        let found = new.solve_with(&Options::new().mip_gap(0.0)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let excess = new.sense().sign() * found.objective() - optimum;
        assert!(excess.abs() <= 1e-3 * (1.0 + optimum.abs()), "seed {seed}: {excess} off");
    }
}

/// Most of the many rows are slack at any one node, so they are shelved, and others must come back as the search moves.
#[test]
fn shelved_rows_are_not_forgotten() {
    let mut branched = 0;
    for seed in seeds(24) {
        let (mut problem, random) = (Problem::empty(Sense::Minimize), &mut Rng::with_seed(seed));
        (0..15).for_each(|_| _ = add_integer(&mut problem, random.i32(-50..-40).into(), 1.0));
        for _ in 0..150 {
            let terms: Vec<_> = (0..15).map(|column| (column, f64::from(random.i32(-10..40)))).collect();
            let limit = terms.iter().map(|term| term.1.max(0.0)).sum::<f64>() * (0.55 + 0.2 * random.f64());
            problem.add_row(-INFINITY, limit.floor(), &terms).unwrap();
        }
        branched += usize::from(Case::of(problem).assert_solved(seed) > 40);
    }
    assert!(branched > 12, "{branched}");
}

/// Solving the parts one after the other would leave most without a solution when the limit comes.
#[test]
fn a_limit_finds_a_solution_and_a_bound_of_many_components() {
    let (mut whole, random) = (Problem::empty(Sense::Minimize), &mut Rng::with_seed(2));
    for _ in 0..30 {
        let mut part = Problem::empty(Sense::Minimize);
        (0..20).for_each(|_| _ = add_integer(&mut part, random.i32(-90..-60).into(), 1.0));
        for _ in 0..3 {
            let terms: Vec<_> = (0..20).map(|column| (column, f64::from(random.u8(20..90)))).collect();
            part.add_row(-INFINITY, 500.0, &terms).unwrap();
        }
        append(&mut whole, &part);
    }
    let within = |power: u32| whole.solve_with(&Options::new().mip_gap(0.0).work_limit(1 << power));
    let is_solved = |solution: &crate::Solution| solution.status() == Status::Optimal;
    let (power, solved) = (22..).find_map(|power| Some((power, within(power).ok().filter(is_solved)?))).unwrap();
    let stopped = within(power - 2).unwrap();
    assert_eq!(stopped.status(), Status::Feasible);
    assert!(stopped.bound() <= solved.objective() && solved.objective() <= stopped.objective() && stopped.gap() < 0.2);
}
