//! The primal-dual interior-point (barrier) method. It ends near the centre of the optimal face, or gives up and leaves
//! the proof of infeasibility or unboundedness to the simplex method.

mod analysis;
mod form;
mod newton;
mod predictor_corrector;

use self::analysis::Analysis;
use self::form::Form;
use self::newton::Newton;
use self::predictor_corrector::{Path, Quality};
use crate::control::{Budget, Interrupt, Measures};
use crate::tolerance::{INTERIOR_CONVERGED, INTERIOR_USABLE};
use crate::{LimitReason, Problem, Stage};

const MOST_ITERATIONS: usize = 300;
/// The iterations of a typical solve, with its crossover counted as some more.
const USUAL_ITERATIONS: f64 = 40.0;
/// Operations of the factorisation that take as long as a unit of the simplex method's work.
const OPERATIONS_PER_WORK: f64 = 40.0;
/// Below this many operations, starting threads costs more than they gain.
const THREADS_PAY_FROM: f64 = 3e7;
/// The orderings come from libraries that cannot be interrupted. From this many entries on, they may take long.
const LONG_SETUP_FROM: usize = 10_000;

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most || value.is_nan() { value.abs() } else { most })
}

/// Values and duals in the problem's own units.
#[derive(Clone)]
pub struct Interior {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
}

pub enum Ending {
    /// At or near an optimum.
    Near(Interior),
    Limit(LimitReason),
    /// There is no optimum, or the method cannot find it.
    Failed,
}

/// A problem with its linear system chosen and ordered.
pub struct Plan {
    form: Form,
    analysis: Analysis,
}

/// Notices when the iterations have stopped gaining anything.
struct StallDetector {
    /// The least primal, dual and gap error, and sum of products, that counted as a gain.
    records: [f64; 4],
    idle: usize,
}

impl StallDetector {
    fn is_stuck(&mut self, quality: &Quality) -> bool {
        self.idle += 1;
        for (record, error) in
            self.records.iter_mut().zip([quality.primal, quality.dual, quality.gap, quality.complementarity])
        {
            if error < 0.9 * *record && *record > INTERIOR_CONVERGED {
                (*record, self.idle) = (error, 0);
            }
        }
        let is_close = self.records[..3].iter().all(|record| *record < INTERIOR_USABLE);
        self.idle >= if is_close { 3 } else { 10 } || quality.error().is_infinite()
    }
}

impl Plan {
    /// Nothing if even the pattern of the system is too large, or if it is interrupted.
    pub fn new(problem: &Problem, interrupt: &Interrupt) -> Option<Self> {
        let (form, own) = (Form::new(problem), interrupt.clone());
        let is_long = form.matrix.size() >= LONG_SETUP_FROM;
        interrupt.wait_for(is_long, move || Some(Self { analysis: Analysis::choose(&form, &own)?, form }))?
    }

    /// Settles the order and lays out the factor. Also returns the work of an iteration and its number of correctors.
    fn set_up(self, threads: usize, interrupt: Interrupt) -> (Form, Newton, u64, usize) {
        let (form, analysis) = (self.form, self.analysis.refined());
        let (operations, work) = (analysis.order.operations, (analysis.cost / OPERATIONS_PER_WORK) as u64);
        // A further corrector costs a solve, and pays the more the dearer the factorisation is beside it.
        let correctors = 1 + (4.0 * operations / analysis.cost) as usize;
        log::debug!(
            "factor: {} nodes, {:.2e} entries, {operations:.2e} operations",
            analysis.graph.size(),
            analysis.order.entries
        );
        let newton = Newton::new(&form, analysis, if operations < THREADS_PAY_FROM { 1 } else { threads }, interrupt);
        (form, newton, work, correctors)
    }

    /// The memory of the factor.
    pub fn bytes(&self) -> u64 {
        self.analysis.bytes() as u64
    }

    /// The expected work of a whole solve.
    pub fn work(&self) -> u64 {
        (USUAL_ITERATIONS * self.analysis.cost / OPERATIONS_PER_WORK) as u64
    }

    /// Iterates until the point has converged and `is_enough` agrees, or no more is gained.
    pub fn follow(
        self,
        problem: &Problem,
        threads: usize,
        budget: &mut Budget,
        mut is_enough: impl FnMut(&Interior) -> bool,
    ) -> Ending {
        // Each step is counted before it is taken. Setting up costs about three iterations.
        budget.stage = Stage::InteriorPoint;
        budget.work += (3.0 * self.analysis.cost / OPERATIONS_PER_WORK) as u64;
        if let Some(reason) = budget.exhausted() {
            return Ending::Limit(reason);
        }
        let (is_long, interrupt) = (self.form.matrix.size() >= LONG_SETUP_FROM, budget.interrupt.clone());
        let set_up = budget.interrupt.wait_for(is_long, move || self.set_up(threads, interrupt));
        let Some((form, newton, work, correctors)) = set_up else {
            return budget.exhausted().map_or(Ending::Failed, Ending::Limit);
        };
        let (mut path, mut watch) =
            (Path::new(&form, newton, correctors), StallDetector { records: [f64::INFINITY; 4], idle: 0 });
        if let Some(reason) = budget.exhausted() {
            return Ending::Limit(reason);
        }
        let (mut best, mut least_error) = (None, INTERIOR_USABLE);
        for _ in 0..MOST_ITERATIONS {
            let quality = path.measure();
            log::trace!("iteration: primal {:.1e}, dual {:.1e}, gap {:.1e}", quality.primal, quality.dual, quality.gap);
            if quality.error() < least_error {
                let (values, duals) =
                    (form.column_values(problem, &path.point.values), form.row_duals(&path.point.duals));
                least_error = quality.error();
                let interior = best.insert(Interior { values, duals });
                if least_error <= INTERIOR_CONVERGED && is_enough(interior) {
                    break;
                }
            }
            budget.record(Measures { objective: Some(form.objective(quality.objective)), ..Measures::default() });
            budget.work += work;
            if let Some(reason) = budget.exhausted() {
                return Ending::Limit(reason);
            } else if watch.is_stuck(&quality) {
                break;
            }
            path.advance();
            budget.iterations += 1;
        }
        best.map_or(Ending::Failed, Ending::Near)
    }
}
