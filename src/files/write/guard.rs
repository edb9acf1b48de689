//! Keeps results from replacing the files that the data came from.

use std::path::Path;

use lp_engine::schema::Schema;

use super::formats::{self, Form};
use crate::Error;
use crate::data::account::Account;
use crate::files::failure;

/// Whether a file is a table of results, to judge by its header.
fn holds_results(file: &Path) -> bool {
    use std::io::{BufRead, BufReader, Read};
    let Ok(file) = std::fs::File::open(file) else { return false };
    let mut lines = BufReader::new(file.take(1 << 16)).lines().map_while(Result::ok).map(|line| line.replace('"', ""));
    let header = lines.next().unwrap_or_default();
    match header.as_str() {
        "name,value" => lines.next().is_some_and(|line| line.starts_with("status,")),
        _ => ["value", "reduced_cost", "slack", "dual"].iter().any(|last| header.ends_with(&format!(",{last}"))),
    }
}

/// Whether a file is one of a model's results, which may lie in the folder of its data.
pub fn is_result(file: &Path, schema: &Schema) -> bool {
    let names = formats::file_names(super::result_names(schema));
    names.iter().any(|name| file.ends_with(name))
        && holds_results(file)
        && holds_results(&file.with_file_name(&names[0]))
}

/// Refuses a path where the results would replace a file that the data was read from. In a folder, nothing but an
/// earlier result is replaced, since the data may have been read by another program.
pub fn check(path: &Path, schema: &Schema, accounts: &[Account]) -> Result<(), Error> {
    let is_input =
        |file: &Path| file.canonicalize().is_ok_and(|file| accounts.iter().any(|it| it.files().contains(&file)));
    let refusal = |file: &Path, what: &str| {
        Err(failure(
            file,
            format!(
                "the results would replace this file, {what}\nhelp: write them to another path; nothing was written"
            ),
        ))
    };
    let files = match Form::of(path) {
        Some(Form::Folder) => {
            formats::file_names(super::result_names(schema)).iter().map(|name| path.join(name)).collect()
        }
        _ if is_input(path) => vec![path.to_owned()],
        _ => Vec::new(),
    };
    let has_summary = files.first().is_some_and(|summary| holds_results(summary));
    match files.iter().find(|file| is_input(file)) {
        Some(file) => refusal(file, "which the data was read from"),
        None => match files.iter().find(|file| file.is_file() && !(has_summary && holds_results(file))) {
            Some(file) => refusal(file, "which is not an earlier result"),
            None => Ok(()),
        },
    }
}

impl Account {
    /// Refuses a path that a solution's `write` would refuse, so that a program can do so before it solves.
    #[doc(hidden)]
    pub fn check_output(&self, path: &Path) -> Result<(), Error> {
        check(path, self.schema(), std::slice::from_ref(self))
    }
}
