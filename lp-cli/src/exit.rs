//! The exit statuses. Wrong usage, 2, comes from the argument parser.

pub const HELP: &str = "Exit status: 0 optimal, 1 bad input, 2 wrong usage, 3 infeasible, 4 unbounded, \
                        5 stopped by a limit or by Ctrl-C, 6 numerical failure.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    BadInput = 1,
    Infeasible = 3,
    Unbounded = 4,
    Stopped = 5,
    NumericalFailure = 6,
}
