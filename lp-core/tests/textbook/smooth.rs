//! Descent methods and the barrier method.

use lp_core::textbook::{Barrier, Descent, Function, StepSize};

use crate::are_near;

const SEARCHES: [StepSize; 3] = [StepSize::Exact, StepSize::Armijo, StepSize::WolfePowell];

fn valley() -> Function<'static> {
    Function::new(|x| (x[0] * x[0] + 100.0 * x[1] * x[1]) / 2.0, |x| vec![x[0], 100.0 * x[1]])
        .with_hessian(|_| vec![vec![1.0, 0.0], vec![0.0, 100.0]])
}

fn disc() -> Function<'static> {
    Function::new(|x| x[0] * x[0] + x[1] * x[1] - 4.0, |x| vec![2.0 * x[0], 2.0 * x[1]])
}

#[test]
fn newton_takes_one_step_on_a_quadratic() {
    for size in SEARCHES.into_iter().chain([StepSize::Fixed(1.0)]) {
        let points: Vec<_> = Descent::newton(valley(), &[100.0, 1.0], size).unwrap().map(|step| step.point).collect();
        assert_eq!(points, [[100.0, 1.0], [0.0, 0.0]]);
    }
}

#[test]
fn gradient_descent_shows_its_predicted_rate() {
    // With a condition number of 100, each step from the worst start leaves (99/101)^2 of the value.
    for size in [StepSize::Exact, StepSize::Fixed(2.0 / 101.0)] {
        let values: Vec<f64> = Descent::gradient(valley(), &[100.0, 1.0], size).unwrap().map(|it| it.value).collect();
        assert!(values.len() > 1000);
        assert!(values.windows(2).all(|pair| are_near(&[pair[1] / pair[0]], &[(99.0_f64 / 101.0).powi(2)], 1e-7)));
    }
    let too_long = Descent::gradient(valley(), &[100.0, 1.0], StepSize::Fixed(0.03)).unwrap();
    assert!(!too_long.last().unwrap().is_stationary());
}

#[test]
fn every_search_gets_round_rosenbrocks_bend() {
    let function = || {
        Function::new(
            |x| (1.0 - x[0]).powi(2) + 100.0 * (x[1] - x[0] * x[0]).powi(2),
            |x| vec![2.0 * (x[0] - 1.0) - 400.0 * x[0] * (x[1] - x[0] * x[0]), 200.0 * (x[1] - x[0] * x[0])],
        )
    };
    // The Hessian is indefinite at this start.
    for (size, method) in
        SEARCHES.into_iter().flat_map(|size| [Descent::gradient, Descent::newton].map(|it| (size, it)))
    {
        let last = method(function(), &[-1.2, 2.0], size).unwrap().last().unwrap();
        assert!(last.is_stationary() && are_near(&last.point, &[1.0, 1.0], 1e-6), "{size:?}: {last:?}");
    }
}

#[test]
fn wolfe_powell_lengthens_a_step_that_armijo_accepts() {
    let first = |size| {
        let flat = Function::new(|x| x[0] * x[0] / 200.0, |x| vec![x[0] / 100.0]);
        Descent::gradient(flat, &[1.0], size).unwrap().nth(1).unwrap().step_size
    };
    assert_eq!([StepSize::Armijo, StepSize::WolfePowell].map(first), [1.0, 16.0]);
}

#[test]
fn the_barrier_method_reaches_the_edge_of_a_disc() {
    let barrier = Barrier::new(Function::linear(vec![1.0, -3.0], 0.0), &[0.0, 0.0]).unwrap();
    let barrier = barrier.inequality(disc()).unwrap().inequality(Function::linear(vec![1.0, 1.0], -2.0)).unwrap();
    let (steps, least): (Vec<_>, _) = (barrier.collect(), -2.0 * 10_f64.sqrt());
    assert!(steps.iter().filter(|step| step.is_central).all(|step| (0.0..=step.gap).contains(&(step.value - least))));
    let last = steps.last().unwrap();
    assert!(last.is_central && are_near(&[last.value], &[least], 1e-8));
    assert!(are_near(&last.point, &[-1.0, 3.0].map(|it| it * 0.4_f64.sqrt()), 1e-7));
    assert!(are_near(&last.multipliers, &[10_f64.sqrt() / 4.0, 0.0], 1e-5), "{last:?}");
}

#[test]
fn the_barrier_method_keeps_its_equations() {
    // The nearest point to the origin with a + b = 2 and a <= 1/2.
    let barrier = Barrier::new(disc(), &[-1.0, 3.0]).unwrap().equation(&[1.0, 1.0], 2.0).unwrap();
    let last = barrier.inequality(Function::linear(vec![1.0, 0.0], -0.5)).unwrap().last().unwrap();
    let found = [last.point, last.multipliers, last.equation_multipliers].concat();
    assert!(are_near(&found, &[0.5, 1.5, 2.0, -3.0], 1e-5), "{found:?}");
}

#[test]
fn bad_input_is_named() {
    let barrier = || Barrier::new(valley(), &[3.0, 0.0]).unwrap();
    let faults = [
        barrier().inequality(disc()).err(),
        barrier().equation(&[1.0, 1.0], 2.0).err(),
        barrier().equation(&[1.0], 3.0).err(),
        Descent::newton(valley(), &[f64::NAN, 0.0], StepSize::Exact).err(),
        Descent::gradient(valley(), &[1.0, 0.0], StepSize::Fixed(-1.0)).err(),
    ];
    for (fault, part) in faults.into_iter().zip(["is 5", "3 is not 2", "has 1 entries", "not finite", "positive"]) {
        assert!(fault.unwrap().to_string().contains(part), "{part}");
    }
    let endless = Barrier::new(Function::linear(vec![1.0], 0.0), &[0.0]).unwrap();
    assert!(!endless.last().unwrap().is_central);
}
