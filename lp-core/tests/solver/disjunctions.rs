//! Special ordered sets, semi-continuous columns and indicator rows, against trying every alternative.

use fastrand::Rng;
use lp_core::{Condition, Indicator, Options, Problem, Sense, SolveError, SosKind};

use crate::{INFINITY, assert_near, dense};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Infeasible,
    Optimal(f64),
    Unbounded,
}

fn outcome(problem: &Problem, options: &Options) -> Outcome {
    match problem.solve_with(options) {
        Ok(solution) => Outcome::Optimal(solution.objective()),
        Err(SolveError::Infeasible(_)) => Outcome::Infeasible,
        Err(SolveError::Unbounded(_)) => Outcome::Unbounded,
        Err(error) => panic!("{error}: {problem:?}"),
    }
}

/// A problem to minimise with a few disjunctions of each kind. Half of them leave columns with no bounds.
fn seeded(seed: u64) -> Problem {
    let (mut random, mut problem) = (Rng::with_seed(seed), Problem::empty(Sense::Minimize));
    let (columns, is_open) = (random.usize(3..7), random.bool());
    for _ in 0..columns {
        let lower = [0.0, 0.0, 0.0, -3.0, if is_open { -INFINITY } else { -7.0 }][random.usize(0..5)];
        let upper = if is_open && random.bool() { INFINITY } else { random.i32(1..9).into() };
        problem.add_column(random.i32(-5..6).into(), lower, upper, &[]).unwrap();
    }
    let add_row = |problem: &mut Problem, random: &mut Rng| {
        let terms: Vec<_> = (0..columns).map(|column| (column, f64::from(random.i32(-2..4)))).collect();
        let (low, width) = (f64::from(random.i32(-4..9)), f64::from(random.i32(0..6)));
        let (lower, upper) = [(low, INFINITY), (-INFINITY, low + width), (low, low + width)][random.usize(0..3)];
        problem.add_row(lower, upper, &terms).unwrap()
    };
    (0..random.usize(1..4)).for_each(|_| _ = add_row(&mut problem, &mut random));
    for set in 0..random.usize(0..3) {
        let mut members: Vec<_> = (0..columns).collect();
        random.shuffle(&mut members);
        members.truncate(random.usize(2..=columns));
        problem.add_sos(format!("set{set}"), [SosKind::One, SosKind::Two][random.usize(0..2)], &members).unwrap();
    }
    for _ in 0..random.usize(0..3) {
        let (column, lower) = (random.usize(0..columns), f64::from(random.i32(-4..4)));
        let upper = if is_open && random.bool() { INFINITY } else { lower + f64::from(random.i32(0..5)) };
        problem.set_column_bounds(column, lower, upper).unwrap();
        problem.set_semicontinuous(column, true).unwrap();
        problem.set_integer(column, upper < INFINITY && random.bool()).unwrap();
    }
    for _ in 0..random.usize(0..3) {
        let column = problem.add_column(random.i32(-4..5).into(), 0.0, 1.0, &[]).unwrap();
        problem.set_integer(column, true).unwrap();
        for _ in 0..random.usize(1..3) {
            let row = add_row(&mut problem, &mut random);
            problem.set_indicator(row, Some(Indicator { column, value: random.bool() })).unwrap();
        }
    }
    problem
}

/// One linear problem for each way to make the choices.
fn alternatives(problem: &Problem) -> Vec<Problem> {
    let mut all = vec![problem.relaxation()];
    let mut split = |ways: usize, choose: &dyn Fn(&mut Problem, usize) -> bool| {
        let chosen = |(linear, way): (&Problem, usize)| {
            let mut linear = linear.clone();
            choose(&mut linear, way).then_some(linear)
        };
        all = all.iter().flat_map(|linear| (0..ways).map(move |way| (linear, way))).filter_map(chosen).collect();
    };
    let narrow = |linear: &mut Problem, column: usize, lower: f64, upper: f64| {
        let (lower, upper) = (lower.max(linear.column_lower()[column]), upper.min(linear.column_upper()[column]));
        lower <= upper && linear.set_column_bounds(column, lower, upper).is_ok()
    };
    for column in 0..problem.num_columns() {
        let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
        if problem.is_semicontinuous(column) {
            split(2, &|linear, way| {
                if way == 0 { narrow(linear, column, 0.0, 0.0) } else { narrow(linear, column, lower, upper) }
            });
        }
        if problem.is_integer(column) {
            split(13, &|linear, way| narrow(linear, column, way as f64 - 4.0, way as f64 - 4.0));
        }
    }
    for set in problem.sos_sets() {
        let width = set.kind.width();
        split(set.columns.len() + 1 - width, &|linear, first| {
            let mut others = set.columns.iter().enumerate().filter(|(at, _)| !(first..first + width).contains(at));
            others.all(|(_, &column)| narrow(linear, column, 0.0, 0.0))
        });
    }
    for (row, it) in (0..problem.num_rows()).filter_map(|row| Some((row, problem.indicator(row)?))) {
        for linear in all.iter_mut().filter(|linear| linear.column_lower()[it.column] == f64::from(it.value)) {
            linear.set_row_bounds(row, problem.row_lower()[row], problem.row_upper()[row]).unwrap();
        }
    }
    all
}

fn by_enumeration(problem: &Problem) -> Outcome {
    let cost = |linear: &Problem| match outcome(linear, &Options::new()) {
        Outcome::Infeasible => INFINITY,
        Outcome::Optimal(cost) => cost,
        Outcome::Unbounded => -INFINITY,
    };
    match alternatives(problem).iter().map(cost).fold(INFINITY, f64::min) {
        INFINITY => Outcome::Infeasible,
        f64::NEG_INFINITY => Outcome::Unbounded,
        best => Outcome::Optimal(best),
    }
}

#[test]
fn seeded_problems_agree_with_enumeration() {
    let seeds = std::env::var("LP_DSL_SEEDS").map_or(1, |seeds| seeds.parse().unwrap()) * 600;
    let mut seen = [0; 3];
    // The last few have optima that the margins of derived bounds would blur.
    for seed in (0..seeds).chain([8936, 42997, 55188, 73694, 84073]) {
        let problem = seeded(seed);
        let expected = by_enumeration(&problem);
        for presolve in [true, false] {
            let found = outcome(&problem, &Options::new().mip_gap(0.0).presolve(presolve));
            let agree = match (found, expected) {
                (Outcome::Optimal(found), Outcome::Optimal(best)) => (found - best).abs() <= 1e-8 * (1.0 + best.abs()),
                _ => found == expected,
            };
            assert!(agree, "seed {seed}: {found:?} is not {expected:?}");
        }
        seen[match expected {
            Outcome::Infeasible => 0,
            Outcome::Optimal(_) => 1,
            Outcome::Unbounded => 2,
        }] += 1;
    }
    assert!(seen.iter().all(|&count| count >= 10), "{seen:?}");
}

#[cfg(feature = "files")]
#[test]
fn seeded_problems_keep_their_outcome_through_both_formats() {
    use lp_core::format::{Format, Writer, read};
    for (seed, format) in (0..300).flat_map(|seed| [(seed, Format::Mps), (seed, Format::Lp)]) {
        let (problem, mut text) = (seeded(seed), Vec::new());
        Writer::new(format).write(&problem, &mut text).unwrap();
        let read = read(&text[..]).unwrap().problem;
        let options = Options::new().mip_gap(0.0);
        match (outcome(&read, &options), outcome(&problem, &options)) {
            (Outcome::Optimal(found), Outcome::Optimal(best)) => assert_near(found, best, 1e-6),
            (found, expected) => assert_eq!(found, expected, "seed {seed}, {format:?}"),
        }
    }
}

#[test]
fn a_set_bounds_a_problem_whose_relaxation_is_unbounded() {
    let mut problem = dense(Sense::Maximize, &[1.0, 2.0], &[(-3.0, &[1.0, -1.0], 5.0)]);
    problem.add_sos("one", SosKind::One, &[0, 1]).unwrap();
    let solution = problem.solve().unwrap();
    assert_eq!(solution.values(), [0.0, 3.0]);
    let prices = problem.fixed_at(solution.values()).unwrap().solve().unwrap();
    assert_near(prices.duals()[0], -2.0, 1e-9);
}

#[test]
fn a_conflict_names_the_set() {
    let rows: [(f64, &[f64], f64); 3] =
        [(1.0, &[1.0, 0.0, 0.0], INFINITY), (0.0, &[0.0, 1.0, 0.0], 4.0), (2.0, &[0.0, 0.0, 1.0], INFINITY)];
    let mut problem = dense(Sense::Minimize, &[1.0; 3], &rows);
    problem.add_sos("harmless", SosKind::One, &[0, 1]).unwrap();
    problem.add_sos("neighbours", SosKind::Two, &[0, 1, 2]).unwrap();
    let Err(SolveError::Infeasible(proof)) = problem.solve() else { panic!("it has a solution") };
    let conflict = problem.find_conflict(&proof, |_| false, &Options::new()).unwrap();
    assert_eq!(conflict.members(), [Condition::Row(0), Condition::Row(2), Condition::Sos(1)]);
}

#[test]
fn misuse_is_refused_by_name() {
    let mut problem = dense(Sense::Minimize, &[1.0, 1.0], &[(1.0, &[1.0, 1.0], INFINITY)]);
    let twice = problem.add_sos("pair", SosKind::One, &[1, 1]).unwrap_err().to_string();
    assert!(twice.contains("comes twice in the set `pair`"), "{twice}");
    assert!(problem.add_sos("pair", SosKind::One, &[2]).is_err() && problem.set_semicontinuous(2, true).is_err());
    problem.set_indicator(0, Some(Indicator { column: 1, value: true })).unwrap();
    let message = problem.solve().unwrap_err().to_string();
    assert!(message.contains("is not binary"), "{message}");
}
