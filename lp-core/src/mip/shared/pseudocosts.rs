//! Pseudocosts (Bénichou and others, 1971): what branching on each column has brought so far. The score mixes in
//! conflicts, cutoffs and inferences, as in Achterberg and Berthold, "Hybrid branching" (2009).

use crate::mip::side::Side;
use crate::problem::retain_marked;

/// What came of one branch.
#[derive(Clone, Copy)]
pub struct Observation {
    pub side: Side,
    pub inferences: usize,
    /// The rise of the cost for each unit that the column moved, if that is known. It is infinite at a cutoff.
    pub gain: Option<f64>,
}

/// A branch's record. Index zero of a column is the branch up, as among the sides of the domain.
#[derive(Clone, Copy, Default)]
pub struct Record {
    /// The rise of the cost for each unit that the column moved.
    gains: Mean,
    /// The bounds that propagation found.
    inferences: Mean,
    /// One if the branch was cut off.
    cutoffs: Mean,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }

    fn or(self, unknown: f64) -> f64 {
        if self.count > 0.0 { self.sum / self.count } else { unknown }
    }
}

/// What other evidence counts for beside the gains. It decides where those are all zero.
const CONFLICT_WEIGHT: f64 = 1e-2;
const CUTOFF_WEIGHT: f64 = 1e-2;
const INFERENCE_WEIGHT: f64 = 1e-4;
/// A gain counts as at least this share of the mean, so that the other branch of a product still matters.
const LEAST_SHARE: f64 = 1e-4;

#[derive(Clone)]
pub struct Pseudocosts {
    columns: Vec<[Record; 2]>,
    all: Record,
}

impl Pseudocosts {
    pub fn new(columns: usize) -> Self {
        Self { columns: vec![Default::default(); columns], all: Record::default() }
    }

    /// Keeps the records of the columns that presolve has kept.
    pub fn retain(&mut self, is_kept: &[bool]) {
        retain_marked(&mut self.columns, is_kept);
    }

    fn of(&self, side: Side) -> &Record {
        &self.columns[side.column()][usize::from(side.is_down())]
    }

    pub fn note(&mut self, &Observation { side, inferences, gain }: &Observation) {
        for record in [&mut self.columns[side.column()][usize::from(side.is_down())], &mut self.all] {
            record.inferences.add(inferences as f64);
            if let Some(gain) = gain {
                record.cutoffs.add(f64::from(gain == f64::INFINITY));
                if gain.is_finite() {
                    record.gains.add(gain);
                }
            }
        }
    }

    pub fn gain(&self, side: Side) -> f64 {
        self.of(side).gains.or(self.all.gains.or(1.0))
    }

    pub fn inferences(&self, side: Side) -> f64 {
        self.of(side).inferences.or(0.0)
    }

    /// How often the less known branch of `column` has been tried.
    pub fn experience(&self, column: usize) -> f64 {
        self.columns[column][0].cutoffs.count.min(self.columns[column][1].cutoffs.count)
    }

    /// The merit of branching on `column`, given for both its branches the gains and the conflict scores.
    pub fn score(&self, column: usize, gains: [f64; 2], conflict_scores: [f64; 2]) -> f64 {
        let merit = |pair: [f64; 2], mean: f64| {
            let [up, down] = pair.map(|it| (it / mean.max(f64::MIN_POSITIVE)).clamp(LEAST_SHARE, LEAST_SHARE.powi(-2)));
            let product = (up * down).sqrt();
            product / (1.0 + product)
        };
        let record = self.columns[column];
        merit(gains, self.all.gains.or(1.0))
            + CONFLICT_WEIGHT * merit(conflict_scores, 1.0)
            + CUTOFF_WEIGHT * merit(record.map(|it| it.cutoffs.or(0.0)), self.all.cutoffs.or(1.0))
            + INFERENCE_WEIGHT * merit(record.map(|it| it.inferences.or(0.0)), self.all.inferences.or(1.0))
    }
}
