//! Options, limits, progress and cancellation: what steers a solve from outside.

mod budget;
mod interrupt;
mod options;
mod progress;
mod random;

pub use self::budget::Budget;
#[cfg(feature = "ipm")]
pub use self::budget::Referee;
pub use self::interrupt::Interrupt;
pub use self::options::{Method, Options};
pub use self::progress::{Cancel, Progress, Stage};
pub(crate) use self::progress::{Measures, Observer};
pub use self::random::Random;
