//! Tiny seeded problems against enumeration: the whole solve, and each kind of reduction and cut on its own.

mod cuts;
mod structures;
mod symmetry;
mod teams;

use std::ops::ControlFlow;
use std::sync::Arc;

use fastrand::Rng;

use super::cuts::{Structures, separate};
use super::model::{Model, Row};
use super::probing::Implications;
use super::propagation::Domain;
use super::relaxation::{LpResult, Relaxation};
use super::side::{Bound, Side};
use crate::answer::verify;
use crate::control::Budget;
use crate::presolve::{Reduced, presolve_integer};
use crate::{Options, Problem, Sense, SolveError, Status};

const INFINITY: f64 = f64::INFINITY;
/// The most points with whole values that a problem's box has.
const MOST_POINTS: f64 = 600.0;

/// A problem, and a range for each integer column that holds all its solutions.
struct Case {
    problem: Problem,
    ranges: Vec<(usize, i64, i64)>,
}

fn case(seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let mut problem = Problem::empty(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    problem.set_offset(random.i32(-3..4).into());
    let (continuous, binary_share, unit) =
        (random.usize(0..8).saturating_sub(3), random.f64() * 1.5, [1.0, 1.0, 0.25, 0.1][random.usize(0..4)]);
    let (mut ranges, mut anchor, mut points, mut fences) = (Vec::new(), Vec::new(), 1.0, Vec::new());
    let most_points = if continuous == 0 { MOST_POINTS } else { MOST_POINTS / 15.0 };
    while points * 2.0 <= most_points {
        let low = if random.f64() < binary_share { 0 } else { random.i64(-4..3) };
        let high = low + if low == 0 && random.f64() < binary_share { 1 } else { random.i64(1..5) };
        let blur = |random: &mut Rng| if random.u8(0..6) == 0 { 0.9 * random.f64() } else { 0.0 };
        let (mut lower, mut upper) = (low as f64 - blur(random), high as f64 + blur(random));
        if random.u8(0..10) == 0 {
            fences.push((anchor.len(), lower, upper));
            (lower, upper) = (-INFINITY, INFINITY);
        }
        let column = problem.add_column(unit * f64::from(random.i32(-9..10)), lower, upper, &[]).unwrap();
        problem.set_integer(column, true).unwrap();
        ranges.push((column, low, high));
        anchor.push(random.i64(low..=high) as f64);
        points *= (high - low + 1) as f64;
    }
    // An integer column without bounds is held by two rows that say so only together.
    for (column, lower, upper) in fences {
        let other = problem.add_column(0.0, -INFINITY, INFINITY, &[]).unwrap();
        anchor.push(0.0);
        problem.add_row(lower, upper, &[(column, 1.0), (other, 1.0)]).unwrap();
        problem.add_row(lower, upper, &[(column, 1.0), (other, -1.0)]).unwrap();
    }
    for _ in 0..continuous {
        let (top, switch) = (unit * f64::from(random.i32(1..30)), ranges[random.usize(..ranges.len())]);
        let column = problem.add_column(unit * f64::from(random.i32(-5..6)), 0.0, top, &[]).unwrap();
        anchor.push(top * f64::from(random.u8(0..3)) / 2.0);
        if switch.1 == 0 && random.bool() {
            let big = [top, top / 2.0, 1e3, 1e6][random.usize(0..4)];
            problem.add_row(-INFINITY, 0.0, &[(column, 1.0), (switch.0, -big)]).unwrap();
            anchor[column] = anchor[column].min(big * anchor[switch.0]);
        }
    }
    let mut last = Vec::new();
    for _ in 0..random.usize(1..7) {
        let (density, kind) = (0.2 + 0.7 * random.f64(), random.u8(0..5));
        let columns: Vec<usize> = (0..anchor.len()).filter(|_| random.f64() < density).collect();
        let entry = |random: &mut Rng| match kind {
            0 => 1.0,
            1 => f64::from(random.i32(-1..2)),
            2 => f64::from(random.i32(1..30)),
            _ => unit * f64::from(random.i32(-12..13)),
        };
        if last.is_empty() || random.u8(0..12) > 0 {
            last = columns.into_iter().map(|column| (column, entry(random))).collect();
        }
        let miss = if random.u8(0..15) == 0 { unit * f64::from(random.i32(-3..4)) } else { 0.0 };
        let activity = miss + last.iter().map(|&(column, value)| value * anchor[column]).sum::<f64>();
        let mut room = || if kind < 2 { f64::from(random.u8(0..2)) } else { unit * f64::from(random.u8(0..20)) / 2.0 };
        let (below, above) = (activity - room(), activity + room());
        let limits = [(activity, activity), (below, above), (below, INFINITY), (below, INFINITY)];
        let (lower, upper) = limits.get(random.usize(0..7)).copied().unwrap_or((-INFINITY, above));
        problem.add_row(lower, upper, &last).unwrap();
    }
    // A twin of a column, with its cost or another.
    if random.u8(0..5) == 0 && problem.column_lower()[0].is_finite() {
        let entries: Vec<_> = problem.entries(0).collect();
        let twin = problem.add_column(problem.costs()[0] + f64::from(random.i32(-1..2)), 0.0, 1.0, &entries).unwrap();
        problem.set_integer(twin, true).unwrap();
        ranges.push((twin, 0, 1));
    }
    Case { problem, ranges }
}

impl Case {
    /// The integer columns must have finite bounds.
    fn of(problem: Problem) -> Self {
        let range = |at: usize| (at, problem.column_lower()[at] as i64, problem.column_upper()[at] as i64);
        Self { ranges: (0..problem.num_columns()).filter(|&at| problem.is_integer(at)).map(range).collect(), problem }
    }

    /// Solves it with and without cuts, and returns the nodes.
    fn assert_solved(&self, seed: u64) -> u64 {
        let optimum = self.optimum(&self.solutions());
        let solve = |cuts: bool| match (self.problem.solve_with(&Options::new().mip_gap(0.0).cuts(cuts)), optimum) {
            (Ok(found), Some(optimum)) if found.status() == Status::Optimal && is_near(found.objective(), optimum) => {
                found.nodes()
            }
            (Err(error @ SolveError::Infeasible(_)), None) => error.nodes(),
            (outcome, _) => panic!("seed {seed}, cuts {cuts}: {outcome:?} for {optimum:?}"),
        };
        solve(true) + solve(false)
    }

    /// For each choice of whole values that has a solution, the best.
    fn solutions(&self) -> Vec<Vec<f64>> {
        let (mut fixed, mut found) = (self.problem.relaxation(), Vec::new());
        let count: i64 = self.ranges.iter().map(|(_, low, high)| high - low + 1).product();
        for mut number in 0..count {
            for &(column, low, high) in &self.ranges {
                let value = (low + number % (high - low + 1)) as f64;
                fixed.set_column_bounds(column, value, value).unwrap();
                number /= high - low + 1;
            }
            if !may_be_feasible(&fixed) {
            } else if self.ranges.len() == fixed.num_columns() {
                found.push(fixed.column_lower().to_vec());
            } else {
                match fixed.solve_with(&Options::new().presolve(false).method(crate::Method::Dual)) {
                    Ok(solution) => found.push(solution.into_values()),
                    Err(error) => assert!(matches!(error, SolveError::Infeasible(_)), "{error}"),
                }
            }
        }
        found
    }

    /// The optimum as one to minimise.
    fn optimum(&self, solutions: &[Vec<f64>]) -> Option<f64> {
        let model = Model::new(&self.problem);
        solutions.iter().map(|values| model.cost_of(values)).reduce(f64::min)
    }
}

/// Whether each row on its own can be met.
fn may_be_feasible(problem: &Problem) -> bool {
    let mut ranges = vec![(0.0, 0.0); problem.num_rows()];
    for column in 0..problem.num_columns() {
        for (row, value) in problem.entries(column).filter(|entry| entry.1 != 0.0) {
            let ends = [problem.column_lower()[column] * value, problem.column_upper()[column] * value];
            ranges[row] = (ranges[row].0 + ends[0].min(ends[1]), ranges[row].1 + ends[0].max(ends[1]));
        }
    }
    ranges
        .iter()
        .enumerate()
        .all(|(row, range)| range.0 <= problem.row_upper()[row] + 1e-9 && range.1 >= problem.row_lower()[row] - 1e-9)
}

fn add_integer(problem: &mut Problem, cost: f64, upper: f64) -> usize {
    let column = problem.add_column(cost, 0.0, upper, &[]).unwrap();
    problem.set_integer(column, true).unwrap();
    column
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("LP_DSL_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn is_near(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 2e-6 * (1.0 + expected.abs())
}

#[test]
fn every_way_of_solving_agrees_with_enumeration() {
    let mut infeasible = 0;
    for seed in seeds(6000) {
        let case = case(seed);
        let (problem, optimum) = (&case.problem, case.optimum(&case.solutions()));
        for (presolve, cuts) in [(true, true), (true, false), (false, true), (false, false)] {
            let way = format!("seed {seed}, presolve {presolve}, cuts {cuts}");
            match (problem.solve_with(&Options::new().mip_gap(0.0).presolve(presolve).cuts(cuts)), optimum) {
                (Ok(solution), Some(optimum)) => {
                    assert_eq!(solution.status(), Status::Optimal, "{way}");
                    assert!(
                        is_near(problem.sense().sign() * solution.objective(), optimum),
                        "{way}: {} for {optimum}",
                        solution.objective()
                    );
                    assert!(case.ranges.iter().all(|range| solution.values()[range.0].fract() == 0.0), "{way}");
                    assert!(verify::feasible(problem, solution.values()).is_ok() && solution.gap() < 1e-6, "{way}");
                }
                (Err(SolveError::Infeasible(_)), None) => infeasible += 1,
                (outcome, _) => panic!("{way}: {outcome:?} for {optimum:?}"),
            }
        }
    }
    assert!(infeasible > 500, "{infeasible}");
}

/// Those above are mostly settled at the root. Dense rows with narrow limits make a tree, with conflicts and restarts.
#[test]
fn trees_agree_with_enumeration() {
    let mut branched = 0;
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let (mut problem, mut ranges, mut points) = (Problem::empty(Sense::Minimize), Vec::new(), 1);
        while points < 8000 {
            let (low, width) = if random.u8(0..4) == 0 { (random.i64(-3..2), random.i64(2..5)) } else { (0, 1) };
            let column = problem.add_column(random.i32(-40..41).into(), low as f64, (low + width) as f64, &[]).unwrap();
            problem.set_integer(column, true).unwrap();
            ranges.push((column, low, low + width));
            points *= width + 1;
        }
        for _ in 0..random.usize(2..5) {
            let terms: Vec<_> = ranges.iter().map(|range| (range.0, f64::from(random.i32(-10..40)))).collect();
            let middle: f64 =
                terms.iter().zip(&ranges).map(|(term, range)| term.1 * (range.1 + range.2) as f64 / 2.0).sum();
            problem.add_row(middle - f64::from(random.u8(1..12)), middle + 1.0, &terms).unwrap();
        }
        let case = Case { problem, ranges };
        let optimum = case.optimum(&case.solutions());
        for way in 0..4 {
            let outcome =
                case.problem.solve_with(&Options::new().threads(1).mip_gap(0.0).presolve(way < 2).cuts(way % 2 == 0));
            assert!(matches!(outcome, Ok(_) | Err(SolveError::Infeasible(_))), "seed {seed}, way {way}");
            assert_eq!(outcome.as_ref().ok().map(|it| it.objective()), optimum, "seed {seed}, way {way}");
            branched += usize::from(outcome.map_or_else(|error| error.nodes(), |it| it.nodes()) > 5);
        }
    }
    assert!(branched > 300, "{branched}");
}

#[test]
fn presolve_keeps_an_optimum_and_carries_it_back() {
    let mut removed = 0;
    for seed in seeds(4000) {
        let case = if seed % 4 == 0 { structures::set_problem(seed) } else { case(seed + (1 << 32)) };
        let optimum = case.optimum(&case.solutions());
        match presolve_integer(&case.problem, &|| false).0 {
            Reduced::To(reduction) => {
                let (reduced, postsolve) = *reduction;
                removed += case.problem.num_columns() - reduced.num_columns();
                let solution = reduced.solve_with(&Options::new().mip_gap(0.0).presolve(false).cuts(false)).ok();
                assert_eq!(solution.is_some(), optimum.is_some(), "seed {seed}");
                let Some((solution, optimum)) = solution.zip(optimum) else { continue };
                let values = postsolve.undo_values(solution.values());
                let form: Vec<_> = (0..values.len()).step_by(2).map(|at| (at, 1.0 + at as f64)).collect();
                if let Some((carried, limit)) = postsolve.carrier()(&form, 0.0) {
                    let at = |terms: &[(usize, f64)], x: &[f64]| terms.iter().map(|it| it.1 * x[it.0]).sum::<f64>();
                    assert!(is_near(at(&carried, solution.values()) - limit, at(&form, &values)), "seed {seed}");
                }
                let (_, objective) =
                    verify::feasible(&case.problem, &values).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
                assert!(
                    is_near(case.problem.sense().sign() * objective, optimum)
                        && is_near(solution.objective(), objective),
                    "seed {seed}"
                );
                assert!(
                    case.ranges.iter().all(|range| is_near(values[range.0], values[range.0].round())),
                    "seed {seed}"
                );
            }
            Reduced::Infeasible | Reduced::Unchanged => assert_eq!(optimum, None, "seed {seed}"),
        }
    }
    assert!(removed > 3000, "{removed}");
}

#[test]
fn no_cut_or_deduction_loses_a_solution() {
    let (mut cuts, mut node_cuts) = (0, 0);
    for seed in seeds(4000) {
        let case = case(seed + (2 << 32));
        let (solutions, model, mut budget) =
            (case.solutions(), Model::new(&case.problem), Budget::new(&Options::new()));
        let assert_valid = |row: &Row| {
            let holds = |values: &Vec<f64>| {
                (row.lower - row.activity(values)).max(row.activity(values) - row.upper) <= 1e-6 * row.norm()
            };
            assert!(solutions.iter().all(holds), "seed {seed}: {row:?}");
        };
        let mut domain = Domain::new(&model);
        let is_possible = domain.propagate();
        let mut implications = Implications::new(&model, &domain);
        if !is_possible || (seed % 2 == 0 && !implications.probe(&model, &mut domain, &mut budget)) {
            assert!(solutions.is_empty(), "seed {seed}");
            continue;
        }
        for (column, (lower, upper)) in domain.all_bounds().enumerate() {
            assert_valid(&Row::new(vec![(column, 1.0)], lower, upper, &model.integer));
        }
        implications.equations.iter().chain(&implications.cliques.merge(&model, &domain).0).for_each(assert_valid);
        let mut structures = Structures::new(&model, &domain, &implications);
        let mut relaxation = Relaxation::new(&model, &case.problem, false, &budget);
        for _ in 0..4 {
            if !matches!(
                relaxation.solve(&domain, INFINITY, None, &mut budget),
                ControlFlow::Continue(LpResult::Optimal(_))
            ) {
                assert!(solutions.is_empty(), "seed {seed}");
                break;
            }
            let point = relaxation.point();
            let (found, _) =
                separate(&model, &mut domain, &mut implications, &mut structures, &mut relaxation, &point, 1 << 30);
            found.iter().for_each(assert_valid);
            cuts += found.len();
            relaxation.exchange_cuts(found.into_iter().step_by(2).map(Arc::new).collect(), 0);
        }

        // A cut that is found at a node must hold outside it too.
        let Some(&column) = model.integers.iter().find(|&&column| !domain.is_fixed(column)) else { continue };
        let side = Side::of(column, if seed % 4 < 2 { 1.0 } else { -1.0 });
        domain.open_level();
        domain.assume(Bound { side, lower: domain.lower(side) + 1.0 });
        if domain.propagate()
            && let ControlFlow::Continue(LpResult::Optimal(_)) = relaxation.solve(&domain, INFINITY, None, &mut budget)
        {
            let point = relaxation.point();
            let (found, _) =
                separate(&model, &mut domain, &mut implications, &mut structures, &mut relaxation, &point, 1 << 30);
            found.iter().for_each(assert_valid);
            node_cuts += found.len();
        }
    }
    assert!(cuts > 10_000 && node_cuts > 100, "{cuts}, {node_cuts}");
}
