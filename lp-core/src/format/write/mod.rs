//! Writing a problem as a model file.

mod lp;
mod mps;
mod names;

use std::fmt;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::kind::has_extension;
use super::number::as_bound;
use super::{Format, write_whole};
use crate::Problem;

impl Problem {
    /// Saves the problem as a model file, whole or not at all, with its names made legal and unique.
    ///
    /// The path ends in `.mps` or `.lp`, and then in `.gz` for a gzipped file. [`Writer`] has more choices.
    ///
    /// # Errors
    /// If the path shows no format, and as for [`Writer::write_path`].
    pub fn write(&self, path: impl AsRef<Path>) -> io::Result<()> {
        Writer::for_path(&path)?.write_path(self, path)
    }
}

/// Writes problems in a chosen format.
///
/// ```
/// use lp_core::format::{Format, Writer};
/// use lp_core::{Problem, Sense};
///
/// let mut problem = Problem::empty(Sense::Maximize);
/// problem.add_column(3.0, 0.0, 4.0, &[])?;
/// let mut text = Vec::new();
/// Writer::new(Format::Lp).name("shop").write(&problem, &mut text)?;
/// assert!(String::from_utf8(text)?.contains("0 <= x0 <= 4"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Writer {
    format: Format,
    gzip: bool,
    name: String,
}

impl Writer {
    /// A writer of plain text in `format`.
    pub fn new(format: Format) -> Self {
        Self { format, gzip: false, name: String::new() }
    }

    /// The writer that a file's name asks for.
    ///
    /// # Errors
    /// Unless the name ends in `.mps`, `.lp`, `.mps.gz` or `.lp.gz`.
    pub fn for_path(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let format = Format::from_path(path).ok_or_else(|| {
            let cause = "the name shows no format: end it in .mps, .lp, .mps.gz or .lp.gz";
            in_file(path, &io::Error::new(ErrorKind::InvalidInput, cause))
        })?;
        Ok(Self::new(format).gzip(has_extension(path, "gz")))
    }

    /// Whether to compress the text. By default it is not.
    pub fn gzip(self, gzip: bool) -> Self {
        Self { gzip, ..self }
    }

    /// The name that the file gives the problem. By default it is `problem`.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Writes to a stream, which needs no buffering.
    ///
    /// # Errors
    /// If the stream fails. With [`ErrorKind::InvalidData`], before anything is written, if the problem has a number
    /// that the format cannot hold, such as NaN.
    pub fn write(&self, problem: &Problem, mut sink: impl Write) -> io::Result<()> {
        check(problem, self.format)?;
        if self.gzip {
            let mut encoder = GzEncoder::new(&mut sink, Compression::default());
            self.write_text(problem, &mut encoder)?;
            encoder.finish()?.flush()
        } else {
            self.write_text(problem, &mut sink)
        }
    }

    /// Writes the file at `path` whole or not at all, whatever it is called.
    ///
    /// # Errors
    /// As for [`Self::write`]. Errors name the file.
    pub fn write_path(&self, problem: &Problem, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        write_whole(path, |file| self.write(problem, file)).map_err(|error| in_file(path, &error))
    }

    fn write_text(&self, problem: &Problem, sink: &mut dyn Write) -> io::Result<()> {
        let mut output = BufWriter::with_capacity(64 << 10, sink);
        let title = names::title(&self.name);
        match self.format {
            Format::Mps => mps::write(problem, &title, &mut output)?,
            Format::Lp => lp::write(problem, &title, &mut output)?,
        }
        output.flush()
    }
}

fn in_file(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", crate::harmless(path.display())))
}

/// Refuses a problem that would read back as another one, or not at all.
fn check(problem: &Problem, format: Format) -> io::Result<()> {
    let refuse = |message: String| Err(io::Error::new(ErrorKind::InvalidData, message));
    // Bounds that cross make a problem infeasible, which is no reason not to save it.
    if let Err(fault) = problem.validate_numbers().and_then(|()| problem.validate_indicators()) {
        return refuse(fault.to_string());
    }
    let is_unreachable = |(lower, upper)| lower == f64::INFINITY || upper == f64::NEG_INFINITY;
    let too_large = "has a bound so large that a model file would make it infinite";
    if let Some(column) = (0..problem.num_columns()).find(|&column| is_unreachable(column_bounds(problem, column))) {
        return refuse(format!("column `{}` {too_large}", problem.column_name(column)));
    }
    for row in 0..problem.num_rows() {
        let (lower, upper) = row_bounds(problem, row);
        let fault = match format {
            _ if is_unreachable((lower, upper)) => too_large,
            Format::Mps if lower > upper => "has bounds that cross, which MPS cannot hold: use the LP format",
            Format::Mps if as_bound(upper - lower) != upper - lower => {
                "has too wide a range for MPS: use the LP format"
            }
            _ => continue,
        };
        return refuse(format!("row `{}` {fault}", problem.row_name(row)));
    }
    Ok(())
}

fn row_bounds(problem: &Problem, row: usize) -> (f64, f64) {
    (as_bound(problem.row_lower()[row]), as_bound(problem.row_upper()[row]))
}

/// A semi-continuous column that [needs no mark](is_semicontinuous) gets the bounds that say the same.
fn column_bounds(problem: &Problem, column: usize) -> (f64, f64) {
    let (lower, upper) = (as_bound(problem.column_lower()[column]), as_bound(problem.column_upper()[column]));
    if lower > upper && problem.is_semicontinuous(column) { (0.0, 0.0) } else { (lower, upper) }
}

/// Readers differ on a semi-continuous column whose bounds cross or take in zero, so it is written as a plain one.
fn is_semicontinuous(problem: &Problem, column: usize) -> bool {
    let (lower, upper) = column_bounds(problem, column);
    problem.is_semicontinuous(column) && (lower > 0.0 || upper < 0.0)
}

/// Shows a number with the fewest digits that read back as the same number.
struct Exact(f64);

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => formatter.write_str("0"),
            1e-4..1e12 => write!(formatter, "{}", self.0),
            _ => write!(formatter, "{:e}", self.0),
        }
    }
}
