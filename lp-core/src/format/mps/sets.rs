//! The lines of the sections SOS, SETS and INDICATORS.

use super::fields::{Line, is_comment};
use super::model::Model;
use super::record::{expected, require_end, undeclared};
use crate::format::diagnostics::Quoted;
use crate::format::disjunctions::kind_of_set;
use crate::format::{ReadError, number};

impl Model {
    /// A set opens with `S1 name`, or as `S1 SOS name priority`. A member is `column weight`, `column:weight` or
    /// `column`, perhaps after the name of the set or `SOS`.
    pub(super) fn read_set_line(&mut self, line: &Line<'_>) -> Result<(), ReadError> {
        let count = 1 + line.words[1..].iter().take_while(|word| !is_comment(word)).count();
        let (words, is_column) = (&line.words[..count], |word: &str| self.column_names.find(word).is_some());
        // A column may be called `S1`. It stands further to the right than a type does.
        let is_member = line.text.starts_with("   ") || count == 2 && line.has_number_at(1);
        let is_type = !(is_column(words[0]) && is_member);
        if is_type && let Some(kind) = kind_of_set(words[0])? {
            let name = match words[1..] {
                [word, name, ..] if word.eq_ignore_ascii_case("SOS") => name,
                [name, ..] => name,
                [] => "",
            };
            self.disjunctions.open_set(name, kind, line.number);
            return Ok(());
        }
        let names_set = words[0].eq_ignore_ascii_case("SOS") || self.disjunctions.last_set_name() == Some(words[0]);
        let is_prefix = count > 1 && (count % 2 == 1 && is_column(words[1]) || names_set && !is_column(words[0]));
        for member in words[usize::from(is_prefix)..].chunks(2) {
            let (name, weight) = match *member {
                [name, weight] => (name, Some(weight)),
                [word]
                    if !is_column(word)
                        && let Some((name, weight)) = word.rsplit_once(':') =>
                {
                    (name, Some(weight))
                }
                _ => (member[0], None),
            };
            let column = self.column_names.find(name).ok_or_else(|| undeclared("column", name, "COLUMNS"))?;
            self.disjunctions.add_member(column, weight.map(number::parse).transpose()?)?;
        }
        Ok(())
    }

    /// `IF row column value`, after the fields have been told apart.
    pub(super) fn indicator(&self, fields: &[&str]) -> Result<(usize, usize, f64), ReadError> {
        let [keyword, row, column, value, ref rest @ ..] = *fields else {
            return Err(ReadError::malformed("expected `IF`, a row, a column, and 0 or 1"));
        };
        if !keyword.eq_ignore_ascii_case("IF") {
            return Err(expected("`IF`", keyword));
        }
        require_end(rest)?;
        let index = self.row_names.find(row).ok_or_else(|| undeclared("row", row, "ROWS"))?;
        let free = || ReadError::malformed(format!("free row {} cannot have an indicator", Quoted(row)));
        let column = self.column_names.find(column).ok_or_else(|| undeclared("column", column, "COLUMNS"))?;
        Ok((self.constraint(index).ok_or_else(free)?, column, number::parse(value)?))
    }
}
