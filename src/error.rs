//! Why a model could not be built or solved.

use std::fmt::{self, Debug, Display, Formatter};

use lp_core::{Conflict, InvalidProblem, Limit, NumericalFailure, Options, SolveError};
use lp_engine::schema::ItemId;
use lp_engine::{Built, ConflictReport, Failure, Fault, Place, RayReport};

/// Why a model could not be built or solved. Its message names the cause in the modeller's words.
///
/// `Debug` gives the same text as `Display`, so that it reads well when `main` returns it.
#[derive(Clone)]
#[non_exhaustive]
pub enum Error {
    /// The data does not fit the model, or a file cannot be read or written.
    Data(DataError),
    /// The model is past its size limit.
    TooLarge(DataError),
    /// No plan meets all constraints and bounds.
    Infeasible(Infeasible),
    /// The objective improves without end.
    Unbounded(Unbounded),
    /// A ratio objective has no optimum.
    NoBestRatio(NoBestRatio),
    /// A limit stopped the solver before it had a solution.
    Limit(Limit),
    /// The solver found no answer that passed its checks.
    Numerical(NumericalFailure),
    /// The solver cannot take the problem.
    Invalid(InvalidProblem),
    /// What was asked for does not exist for this kind of model.
    Unsupported(Unsupported),
}

/// All that is wrong with a model's data.
#[derive(Clone, Debug)]
pub struct DataError {
    messages: Vec<String>,
}

impl DataError {
    /// One message for each fault, with the declaration and the member that it is about.
    pub fn messages(&self) -> impl ExactSizeIterator<Item = &str> {
        self.messages.iter().map(String::as_str)
    }
}

/// The proof that no plan meets all constraints and bounds.
#[derive(Clone, Debug)]
pub struct Infeasible {
    message: String,
    proof: lp_core::Infeasible,
    conflict: Option<Box<Conflict>>,
}

impl Infeasible {
    pub(crate) fn new(proof: lp_core::Infeasible, built: &Built, protected: &[ItemId], options: &Options) -> Self {
        let report = ConflictReport::new(built, &proof, protected, options);
        Self { message: report.to_string(), conflict: report.into_conflict().map(Box::new), proof }
    }

    /// A conflict would blame bounds that only stand for the choices, so none is sought.
    pub(crate) fn of_choices(proof: lp_core::Infeasible, built: &Built) -> Self {
        let message = format!(
            "`{}` has no solution with the integers and other choices of this plan\n\
             help: solve the model again after `update` or `fix`, and price that plan",
            built.store().schema().name
        );
        Self { message, conflict: None, proof }
    }

    /// The conflict that the message lists, over the rows and columns of the model's problem.
    pub fn conflict(&self) -> Option<&Conflict> {
        self.conflict.as_deref()
    }

    /// The solver's certificate, over the rows of the model's problem.
    pub fn certificate(&self) -> &lp_core::Infeasible {
        &self.proof
    }
}

impl Display for Infeasible {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

/// A question that has no answer for this kind of model.
#[derive(Clone, Debug)]
pub struct Unsupported {
    message: String,
}

/// The proof that the objective improves without end.
#[derive(Clone, Debug)]
pub struct Unbounded {
    message: String,
    proof: lp_core::Unbounded,
}

impl Unbounded {
    /// The solver's certificate, over the columns of the model's problem.
    pub fn certificate(&self) -> &lp_core::Unbounded {
        &self.proof
    }
}

/// The denominator of a ratio objective can reach zero, or the best ratio is approached and never attained.
#[derive(Clone, Debug)]
pub struct NoBestRatio {
    message: String,
}

/// An explanation may take this many times the work of the solve that it explains.
const EXPLANATION_SHARE: u64 = 10;

/// The work that any explanation may take, so that small models get a minimal one: some tenths of a second.
const LEAST_EXPLANATION_WORK: u64 = 50_000_000;

fn explanation_limits(options: &Options, solve_work: u64) -> Options {
    options.clone().work_limit(solve_work.saturating_mul(EXPLANATION_SHARE).max(LEAST_EXPLANATION_WORK))
}

impl Error {
    pub(crate) fn from_faults(faults: &[Fault]) -> Self {
        let error = DataError { messages: faults.iter().map(ToString::to_string).collect() };
        if faults.iter().any(|fault| fault.place == Place::Size) { Self::TooLarge(error) } else { Self::Data(error) }
    }

    pub(crate) fn from_messages(messages: Vec<String>) -> Self {
        Self::Data(DataError { messages })
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::Unsupported(Unsupported { message: message.into() })
    }

    pub(crate) fn from_failure(failure: Failure, built: &Built, options: &Options) -> Self {
        match failure {
            Failure::Ratio(message) => Self::NoBestRatio(NoBestRatio { message }),
            Failure::Unsupported(message) => Self::unsupported(message),
            Failure::Solver(SolveError::Infeasible(proof)) => {
                let limits = explanation_limits(options, proof.work());
                Self::Infeasible(Infeasible::new(proof, built, &[], &limits))
            }
            Failure::Solver(SolveError::Unbounded(proof)) => {
                let message = RayReport::new(built, &proof, &explanation_limits(options, proof.work())).to_string();
                Self::Unbounded(Unbounded { message, proof })
            }
            Failure::Solver(SolveError::Limit(limit)) => Self::Limit(limit),
            Failure::Solver(SolveError::Numerical(failure)) => Self::Numerical(failure),
            Failure::Solver(SolveError::Invalid(invalid)) => Self::Invalid(invalid),
            Failure::Solver(other) => Self::unsupported(other.to_string()),
        }
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(error) | Self::TooLarge(error) => out.write_str(&error.messages.join("\n")),
            Self::Infeasible(Infeasible { message, .. })
            | Self::Unbounded(Unbounded { message, .. })
            | Self::Unsupported(Unsupported { message })
            | Self::NoBestRatio(NoBestRatio { message }) => out.write_str(message),
            Self::Limit(limit) => Display::fmt(&SolveError::Limit(limit.clone()), out),
            Self::Numerical(failure) => Display::fmt(&SolveError::Numerical(failure.clone()), out),
            Self::Invalid(invalid) => Display::fmt(invalid, out),
        }
    }
}

impl Debug for Error {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
