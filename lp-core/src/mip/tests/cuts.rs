//! Cuts on the kinds of problem that they are made for, against enumeration.

use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use fastrand::Rng;

use super::{Case, INFINITY, add_integer, seeds};
use crate::control::Budget;
use crate::mip::cuts::{Structures, separate};
use crate::mip::model::Model;
use crate::mip::probing::Implications;
use crate::mip::propagation::Domain;
use crate::mip::relaxation::{LpResult, Relaxation};
use crate::{Options, Problem, Sense};

/// Checks the optimum and some rounds of cuts. Returns the number of cuts, and of those that came from [`Structures`].
fn assert_cuts_hold(make: fn(&mut Rng) -> Problem, seed: u64) -> (usize, usize) {
    let random = &mut Rng::with_seed(seed);
    let case = Case::of(make(random));
    case.assert_solved(seed);
    // Other costs lead to other vertices, which the cuts must keep too.
    let mut other = Case::of(case.problem.clone());
    (0..other.problem.num_columns()).for_each(|at| other.problem.set_cost(at, random.f64() - 0.5).unwrap());
    let solutions = [case.solutions(), other.solutions()].concat();
    let (model, mut budget) = (Model::new(&case.problem), Budget::new(&Options::new()));
    let mut domain = Domain::new(&model);
    let is_possible = domain.propagate();
    let mut implications = Implications::new(&model, &domain);
    if !is_possible || !implications.probe(&model, &mut domain, &mut budget) {
        assert!(solutions.is_empty(), "seed {seed}");
        return (0, 0);
    }
    let mut structures = Structures::new(&model, &domain, &implications);
    let mut relaxation = Relaxation::new(&model, &case.problem, false, &budget);
    let (mut all, mut structural) = (0, 0);
    for _ in 0..3 {
        let Continue(LpResult::Optimal(_)) = relaxation.solve(&domain, INFINITY, None, &mut budget) else { break };
        let point = relaxation.point();
        let [without, with] = [&mut Structures::default(), &mut structures]
            .map(|it| separate(&model, &mut domain, &mut implications, it, &mut relaxation, &point, 1 << 30).0);
        for cut in without.iter().chain(&with) {
            let holds = |values: &Vec<f64>| cut.activity(values) - cut.upper <= 1e-6 * cut.norm();
            assert!(solutions.iter().all(holds), "seed {seed}: {cut:?}");
        }
        (all, structural) = (all + with.len(), structural + with.len().saturating_sub(without.len()));
        relaxation.exchange_cuts(with.into_iter().step_by(3).map(Arc::new).collect(), 0);
    }
    (all, structural)
}

/// A few nodes and arcs, with fixed charges on most, and rows of either sign and of any scale.
fn fixed_charge_network(random: &mut Rng) -> Problem {
    let (mut problem, nodes) = (Problem::empty(Sense::Minimize), random.usize(3..6));
    let mut balances = vec![Vec::new(); nodes];
    for arc in 0..7 {
        let head = 1 + arc % (nodes - 1);
        let tail = if arc < nodes - 1 { random.usize(..head) } else { (head + random.usize(1..nodes)) % nodes };
        let lower = [0.0, 0.0, 0.0, 0.0, 0.0, -2.0][random.usize(0..6)];
        let flow = problem.add_column(random.u8(0..4).into(), lower, 40.0, &[]).unwrap();
        if random.u8(0..8) > 0 {
            let switch = add_integer(&mut problem, random.u8(1..30).into(), 1.0);
            let capacity = [30.0, 30.0, 9.0, 5.0][random.usize(0..4)];
            problem.add_row(-INFINITY, 0.0, &[(flow, 1.0), (switch, -capacity)]).unwrap();
        }
        balances[head].push((flow, 1.0));
        balances[tail].push((flow, -1.0));
    }
    for (node, terms) in balances.into_iter().enumerate() {
        let (demand, scale) = (f64::from(random.i32(-1..5)), [1.0, -1.0, 0.5][random.usize(0..3)]);
        let ends =
            if node == 0 { [-30.0, 0.0] } else { [demand, if random.u8(0..5) == 0 { INFINITY } else { demand }] };
        let [first, second] = ends.map(|end| scale * end);
        let terms: Vec<_> = terms.into_iter().map(|(column, entry)| (column, scale * entry)).collect();
        problem.add_row(first.min(second), first.max(second), &terms).unwrap();
    }
    problem
}

#[test]
fn cut_sets_lose_no_flow() {
    let cut_sets: usize = seeds(150).map(|seed| assert_cuts_hold(fixed_charge_network, seed).1).sum();
    assert!(cut_sets > 200, "{cut_sets}");
}

/// Two bins, mostly of one size, for four kinds of item. Some columns count what is left out.
fn bins(random: &mut Rng) -> Problem {
    let (mut problem, capacity) = (Problem::empty(Sense::Minimize), f64::from(random.u8(40..60)));
    let weights = [(); 4].map(|()| f64::from(random.u8(20..60)) / 2.0);
    for _ in 0..2 {
        let (mut terms, mut limit) = (Vec::new(), capacity + f64::from(random.u8(0..5) == 0));
        for (kind, weight) in weights.into_iter().enumerate() {
            let (sign, most) = (if random.u8(0..4) == 0 { -1.0 } else { 1.0 }, if kind < 2 { 2.0 } else { 1.0 });
            terms.push((add_integer(&mut problem, -sign * (weight + 5.0 * random.f64()), most), sign * weight));
            limit -= if sign < 0.0 { weight * most } else { 0.0 };
        }
        problem.add_row(-INFINITY, limit, &terms).unwrap();
    }
    (0..4).for_each(|kind| _ = problem.add_row(-INFINITY, 2.0, &[(kind, 1.0), (kind + 4, 1.0)]).unwrap());
    problem
}

#[test]
fn facets_of_knapsacks_lose_no_packing() {
    let facets: usize = seeds(300).map(|seed| assert_cuts_hold(bins, seed).1).sum();
    assert!(facets > 200, "{facets}");
}

/// Two units over three periods, with least outputs and start-up costs. Their ramp limits leave out whether they are
/// on, which lifting adds. Output may be spilled, so presolve can bound it by the demand.
fn unit_commitment(random: &mut Rng) -> Problem {
    let (mut problem, mut supply) = (Problem::empty(Sense::Minimize), vec![Vec::new(); 3]);
    for _ in 0..2 {
        let [least, most, ramp] = [2..8, 10..30, 3..12].map(|range| f64::from(random.u8(range)));
        let mut before = None;
        for terms in &mut supply {
            let on = add_integer(&mut problem, random.u8(5..40).into(), 1.0);
            let output = problem.add_column(random.u8(1..4).into(), 0.0, INFINITY, &[]).unwrap();
            problem.add_row(-INFINITY, 0.0, &[(output, 1.0), (on, -most)]).unwrap();
            problem.add_row(0.0, INFINITY, &[(output, 1.0), (on, -least)]).unwrap();
            if let Some((was_on, last_output)) = before.replace((on, output)) {
                let start = problem.add_column(random.u8(0..20).into(), 0.0, 1.0, &[]).unwrap();
                problem.add_row(0.0, INFINITY, &[(start, 1.0), (on, -1.0), (was_on, 1.0)]).unwrap();
                problem.add_row(-ramp, ramp, &[(output, 1.0), (last_output, -1.0)]).unwrap();
            }
            terms.push((output, 1.0));
        }
    }
    for mut terms in supply {
        terms.push((problem.add_column(random.u8(5..15).into(), 0.0, 100.0, &[]).unwrap(), 1.0));
        problem.add_row(random.u8(1..30).into(), INFINITY, &terms).unwrap();
    }
    problem
}

#[test]
fn lifted_rows_lose_no_schedule() {
    let cuts: usize = seeds(150).map(|seed| assert_cuts_hold(unit_commitment, seed).0).sum();
    assert!(cuts > 1000, "{cuts}");
}
