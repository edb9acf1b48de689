//! Model files: MPS in fixed or free form, plain or gzipped.
//!
//! ```
//! let text = "\
//! NAME shop
//! ROWS
//!  N cost
//!  G demand
//! COLUMNS
//!  buy cost 3 demand 1
//! RHS
//!  rhs demand 5
//! ENDATA";
//! let file = lp_core::format::read(text.as_bytes())?;
//! assert_eq!(file.problem.column_name(0), "buy");
//! assert_eq!(file.problem.row_lower(), [5.0]);
//! assert!(file.warnings.is_empty());
//! # Ok::<(), lp_core::format::ReadError>(())
//! ```

mod diagnostics;
mod entries;
mod input;
mod mps;
mod name_table;
mod number;
mod whole_file;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use diagnostics::{ReadError, ReadErrorKind, Warning};
#[doc(hidden)]
pub use whole_file::write_whole;

use crate::Problem;

/// What a model file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelFile {
    /// The problem, with its names and integer columns, in file order.
    pub problem: Problem,
    /// The name that the file gives the problem. It may be empty.
    pub name: String,
    /// Where the file could be read in more than one way, and what was chosen, in line order.
    pub warnings: Vec<Warning>,
}

/// Reads a model from a stream, which needs no buffering. Compression and encoding are told from the content.
pub fn read(mut source: impl Read) -> Result<ModelFile, ReadError> {
    mps::read(input::open(&mut source)?)
}

/// Reads the model file at `path`, as [`read`] does. Errors name the file.
pub fn read_path(path: impl AsRef<Path>) -> Result<ModelFile, ReadError> {
    let path = path.as_ref();
    File::open(path).map_err(ReadError::from).and_then(read).map_err(|error| error.in_file(path))
}
