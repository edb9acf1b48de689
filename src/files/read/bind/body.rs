//! A matrix with no name, in a table whose named columns and rows are its margins.

use super::known::Known;
use super::reading::{Axis, Reading};
use crate::files::read::layout::{Column, Table};
use crate::files::read::wanted::Vocabulary;

/// The figures that `readings` leave in their table, if they suit just one of the `lacking` parameters.
pub fn unnamed_matrix<'g>(
    table: &Table<'g>,
    readings: &[&Reading<'g>],
    lacking: &[usize],
    vocabulary: &Vocabulary,
    known: &Known,
) -> Option<Reading<'g>> {
    if readings.iter().any(|reading| reading.axes.len() > 1) {
        return None;
    }
    let root = |reading: &Reading| vocabulary.wanted[reading.wanted].indices[0].root;
    let edge = |is_across: bool| readings.iter().find(|it| it.axes.len() == 1 && it.is_matrix() == is_across);
    let (down, margin) = (edge(false)?, edge(true));
    let is_free = |column: &&Column| {
        !table.is_row_number(column, &table.body)
            && !readings.iter().any(|it| !it.is_matrix() && it.used_columns().any(|used| used == column.at))
    };
    let fit = |at: &usize| {
        let wanted = Some(&vocabulary.wanted[*at]).filter(|it| it.holds_numbers() && it.indices.len() == 2)?;
        let down_index = wanted.indices.iter().position(|index| index.root == root(down))?;
        let across = wanted.indices[1 - down_index].root;
        let is_labelled = |column: &&Column| {
            margin.is_some_and(|it| root(it) == across && it.columns.binary_search(&column.at).is_ok())
                || known.has(across, table.number, table.heading(column))
        };
        let (inner, others): (Vec<&Column>, Vec<_>) = table.columns.iter().filter(is_free).partition(is_labelled);
        // A column with a slip in its heading must not be left out.
        if inner.len() < 2 || others.iter().any(|column| column.figures > 0) {
            return None;
        }
        let spots = inner.iter().map(|column| *column.headings.last()?).collect::<Option<_>>()?;
        let mut axes = vec![Axis::Across(spots)];
        axes.insert(down_index, down.axes[0].clone());
        let columns = inner.iter().map(|column| column.at).collect();
        Some(Reading {
            wanted: *at,
            columns,
            axes,
            captions: Vec::new(),
            unit_column: None,
            doubts: Vec::new(),
            ..(*down).clone()
        })
    };
    let mut fits = lacking.iter().filter_map(fit);
    fits.next().filter(|_| fits.next().is_none())
}
