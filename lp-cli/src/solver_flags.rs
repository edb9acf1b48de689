//! The flags that steer the solver, for every subcommand that solves.

use std::time::Duration;

use clap::{Args, ValueEnum};
use lp_core::{Method, Options};

use crate::{interrupt, progress};

#[derive(Args)]
pub struct SolverFlags {
    /// The algorithm
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// Make the problem smaller before solving it
    #[arg(long, value_parser = ["on", "off"], default_value = "on")]
    presolve: String,
    /// With the interior-point method, go on to a vertex
    #[arg(long, value_parser = ["on", "off"], default_value = "on")]
    crossover: String,
    /// Use at most this many threads; 0 is one for each core, up to eight
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// Stop solving after this much wall time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop solving after this many iterations
    #[arg(long, value_name = "N")]
    iteration_limit: Option<u64>,
    /// Take an integer solution as optimal once it is within this share of the bound [default: 0.0001]
    #[arg(long, value_name = "FRACTION", value_parser = fraction, allow_negative_numbers = true)]
    mip_gap: Option<f64>,
    /// Stop solving an integer problem after this many nodes
    #[arg(long, value_name = "N")]
    node_limit: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// Let the solver choose
    Auto,
    /// The dual simplex method
    Dual,
    /// The primal simplex method
    Primal,
    /// The interior-point method
    Ipm,
    /// The network simplex method, which `auto` takes whenever it applies
    Network,
    /// Benders decomposition, for a gallery model whose blocks share variables
    Benders,
    /// Dantzig-Wolfe decomposition, for a gallery model whose blocks share constraints
    DantzigWolfe,
}

impl SolverFlags {
    /// Runs `solve` with the options that the flags ask for, showing its progress and letting Ctrl-C stop it.
    pub fn run<T>(&self, solve: impl FnOnce(&Options) -> T) -> T {
        let result = interrupt::cancellable(|cancel| solve(&progress::shown(self.options().cancel_with(cancel))));
        progress::clear();
        result
    }

    fn options(&self) -> Options {
        let method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Dual => Method::Dual,
            MethodName::Primal => Method::Primal,
            MethodName::Ipm => Method::InteriorPoint,
            MethodName::Network => Method::Network,
            MethodName::Benders => Method::Benders,
            MethodName::DantzigWolfe => Method::DantzigWolfe,
        };
        let options = Options::new().method(method).presolve(self.presolve == "on").threads(self.threads);
        let options =
            options.crossover(self.crossover == "on").iteration_limit(self.iteration_limit.unwrap_or(u64::MAX));
        let options = options.node_limit(self.node_limit.unwrap_or(u64::MAX));
        let options = self.mip_gap.into_iter().fold(options, Options::mip_gap);
        match self.time_limit {
            Some(limit) => options.time_limit(limit),
            None => options,
        }
    }
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|fraction| *fraction >= 0.0)
        .ok_or("expected a fraction, zero or more, such as 0.01 for 1%")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds, zero or more"),
    }
}
