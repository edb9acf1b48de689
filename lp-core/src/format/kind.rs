//! The formats, and how to tell them apart.

use std::path::Path;

use super::input::Lines;
use super::{ReadError, lp, mps};

/// A format of model files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// MPS, fixed or free.
    Mps,
    /// The LP format of CPLEX.
    Lp,
}

impl Format {
    /// The format that a file's name shows: `.mps` or `.lp` in any letter case, perhaps followed by `.gz`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        let path = if has_extension(path, "gz") { Path::new(path.file_stem()?) } else { path };
        let formats = [("mps", Self::Mps), ("lp", Self::Lp)];
        formats.into_iter().find(|(extension, _)| has_extension(path, extension)).map(|(_, format)| format)
    }

    /// The format that the first line with any text shows. That line is still to be read afterwards.
    pub(super) fn from_content(lines: &mut Lines<'_>) -> Result<Option<Self>, ReadError> {
        while let Some((_, line)) = lines.next()? {
            let format = match line.trim_ascii() {
                "" => continue,
                line if lp::opens_with(line) => Some(Self::Lp),
                line => mps::opens_with(line).then_some(Self::Mps),
            };
            lines.put_back();
            return Ok(format);
        }
        Err(ReadError::malformed("the file holds no model"))
    }
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
