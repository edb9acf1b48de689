//! Where the matrix has its nonzeros.

use std::fmt::Write;

use lp_engine::{Built, Family};
use maud::{Markup, html};

use super::charts::{BLUE, canvas, pixels, shortened, text_width};

/// Rows and columns are gathered into at most this many cells each way.
const MOST_CELLS: [usize; 2] = [160, 320];
const MOST_PIXELS: [f64; 2] = [400.0, 760.0];
const LARGEST_CELL: f64 = 18.0;

/// The row and the column of each coefficient of the modeller's own variables in their own constraints.
pub fn own_entries(built: &Built) -> impl Iterator<Item = (usize, usize)> {
    let (store, entries) = (built.store(), built.problem().matrix().into_iter().filter(|(value, _)| **value != 0.0));
    let (rows, columns) = (store.own_rows(), store.own_columns());
    let entries = entries.map(|(_, (row, column))| (store.declared_row(row as usize), column as usize));
    entries.filter(move |(row, column)| *row < rows && *column < columns)
}

pub fn draw(built: &Built) -> Markup {
    let store = built.store();
    let sizes = [store.own_rows().max(1), store.own_columns().max(1)];
    let cells = [0, 1].map(|axis| sizes[axis].min(MOST_CELLS[axis]));
    let mut filled = vec![false; cells[0] * cells[1]];
    for (row, column) in own_entries(built) {
        filled[row * cells[0] / sizes[0] * cells[1] + column * cells[1] / sizes[1]] = true;
    }
    let mut runs = String::new();
    for (row, line) in filled.chunks(cells[1]).enumerate() {
        let mut start = 0;
        for run in line.chunk_by(|a, b| a == b) {
            if run[0] {
                let _ = write!(runs, "M{start} {row}h{0}v1h-{0}z", run.len());
            }
            start += run.len();
        }
    }
    let scale = [0, 1].map(|axis| (MOST_PIXELS[axis] / cells[axis] as f64).min(LARGEST_CELL));
    let [height, width] = [0, 1].map(|axis| pixels(scale[axis] * cells[axis] as f64));
    // Each declaration's name and the stretch that it takes.
    let stretches = |families: &[Family], length: f64, size: usize| -> Vec<(String, f64, f64)> {
        let place = |position: usize| pixels(position as f64 * length / size as f64);
        families
            .iter()
            .filter(|it| !store.item(it.item).hidden)
            .map(|it| (store.item(it.item).name.to_owned(), place(it.positions.start), place(it.positions.end)))
            .collect()
    };
    let (down, across) = (stretches(store.rows(), height, sizes[0]), stretches(store.columns(), width, sizes[1]));
    let (left, top) =
        (text_width(down.iter().map(|it| &it.0)), 0.55 * text_width(across.iter().map(|it| &it.0)) + 14.0);
    let content = html! { g transform={ "translate(" (left) " " (top) ")" } {
        path d=(runs) fill=(BLUE) transform={ "scale(" (scale[1]) " " (scale[0]) ")" } {}
        @for (name, start, end) in &down {
            rect y=(start) width=(width) height=(pixels(end - start)) fill="none" stroke="#b8c2cf" {}
            @if end - start >= 10.0 { text x="-6" y=((start + end) / 2.0 + 4.0) text-anchor="end" { (shortened(name)) } }
        }
        @for (name, start, end) in &across {
            rect x=(start) width=(pixels(end - start)) height=(height) fill="none" stroke="#b8c2cf" {}
            @if end - start >= 14.0 {
                text transform={ "translate(" ((start + end) / 2.0) " -6) rotate(-30)" } { (shortened(name)) }
            }
        }
    } };
    html! { figure {
        (canvas(left + width + 2.0 * top, top + height + 2.0, "sparsity pattern", &content))
        figcaption { "Constraints down, variables across." @if cells != sizes { " A cell stands for several of each." } }
    } }
}
