//! `piecewise`, in the incremental form of Markowitz and Manne (1957), whose relaxation is the convex hull of the line.
//!
//! A column for each segment says how much of it the argument covers. Where the line bends so that the solver fills
//! them in order anyway, that is all. At any other kink a binary opens what follows only when what precedes is full.

use super::appendix::Appendix;
use super::pressure::Pressure;
use crate::data::fault::{Fault, Place, Step};
use crate::data::forms::Line;
use crate::data::store::{Family, Store};
use crate::schema::{Item, Points};

/// The points may be off by this share of their numbers, and a kink that this explains is none.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

pub(super) fn rewrite(family: &Family, points: Points, pressure: &Pressure, appendix: &mut Appendix) -> Step {
    let (store, mut first) = (appendix.store, 0);
    for ((member, column), row) in family.positions.clone().enumerate().zip(store.positions(points.argument)) {
        let count = store.numbers(points.counts)[member] as usize;
        let checked = checked_points(store, points, column, first..first + count)?;
        first += count;
        let is_pressed = [-1.0, 1.0].map(|direction| pressure.pushes(family.item, column, direction).next().is_some());
        let line = add_line(column, row, checked, is_pressed, appendix);
        appendix.added.forms.lines.insert(column, line);
    }
    Ok(())
}

/// The points at some positions of their tables. One that repeats the last, as tables are padded, is left out.
fn checked_points(
    store: &Store,
    of: Points,
    column: usize,
    positions: std::ops::Range<usize>,
) -> Result<Vec<[f64; 2]>, Box<Fault>> {
    let point = |at: usize| [of.xs, of.ys].map(|table| store.numbers(table)[at]);
    let text = |at: usize| {
        let labels = store.domain(of.xs).member_name(&Item { name: "", path_indices: &[], ..*store.item(of.xs) }, at);
        format!("({}, {}) at {labels}", point(at)[0], point(at)[1])
    };
    let fault = |what: String, help| {
        let member = if store.item(of.counts).roots.is_empty() {
            String::new()
        } else {
            format!(" in `{}`", store.served(column))
        };
        Fault::new(Place::Whole, format!("`piecewise`{member} {what}"), help)
    };
    let mut points: Vec<[f64; 2]> = Vec::new();
    for at in positions {
        match (points.last(), point(at)) {
            (_, [x, y]) if !(x.is_finite() && y.is_finite()) => {
                return Err(fault(
                    format!("has the point {}, which is not finite", text(at)),
                    "end it at the most that its argument can be",
                ));
            }
            (Some(last), next) if *last == next => {}
            (Some(last), next) if next[0] < last[0] => {
                let what = format!("has its points out of order: {} comes before {}", text(at - 1), text(at));
                return Err(fault(what, "the first number of each point must be greater than that of the one before"));
            }
            (Some(last), next) if next[0] == last[0] => {
                let what = format!("has two values for one argument: {} and {}", text(at - 1), text(at));
                return Err(fault(what, "a line cannot jump: write a fixed charge with a binary variable"));
            }
            (_, next) => points.push(next),
        }
    }
    if points.is_empty() {
        Err(fault("has no points".to_owned(), "give it some, or leave it out with a filter"))
    } else {
        Ok(points)
    }
}

/// `is_pressed` says whether something gains from a value below the line, and from one above it.
fn add_line(column: usize, row: usize, points: Vec<[f64; 2]>, is_pressed: [bool; 2], appendix: &mut Appendix) -> Line {
    let lengths: Vec<f64> = points.windows(2).map(|ends| ends[1][0] - ends[0][0]).collect();
    let slopes: Vec<f64> =
        points.windows(2).zip(&lengths).map(|(ends, length)| (ends[1][1] - ends[0][1]) / length).collect();
    let (first, [x, y]) = (appendix.next_column(), points[0]);
    for (at, &length) in lengths.iter().enumerate() {
        appendix.real((column, "segment", at + 1), length, (row, -1.0));
    }
    appendix.added.limits.push((row, [appendix.problem.row_lower()[row] + x; 2]));
    let rises = (first..).zip(&slopes).filter(|(_, slope)| **slope != 0.0).map(|(segment, slope)| (segment, -slope));
    appendix.row((column, "value", 1), [y; 2], [(column, 1.0)].into_iter().chain(rises).collect(), None);
    let range = points.iter().fold([y; 2], |[least, most], point| [least.min(point[1]), most.max(point[1])]);
    appendix.added.bounds.push((column, range));

    let noise = |at: usize| {
        let size = |end: &[f64; 2]| end[1].abs() + (slopes[at] * end[0]).abs();
        ROUNDING * (size(&points[at]) + size(&points[at + 1])) / lengths[at]
    };
    let tempts = |&at: &usize| {
        let bend = slopes[at] - slopes[at - 1];
        bend.abs() > noise(at - 1) + noise(at) && is_pressed[usize::from(bend > 0.0)]
    };
    let starts: Vec<usize> = [0].into_iter().chain((1..slopes.len()).filter(tempts)).chain([slopes.len()]).collect();
    let mut gates = Vec::new();
    for runs in starts.windows(3) {
        let gate = appendix.binary((column, "past", runs[1]));
        for (at, length) in lengths.iter().enumerate().take(runs[2]).skip(runs[0]) {
            let (job, limits) =
                if at < runs[1] { ("full", [0.0, f64::INFINITY]) } else { ("open", [f64::NEG_INFINITY, 0.0]) };
            appendix.row((column, job, at + 1), limits, vec![(first + at, 1.0), (gate, -length)], None);
        }
        gates.push((gate, runs[1]));
    }
    Line { row, segments: first..first + lengths.len(), gates, points }
}

impl Line {
    /// Fills the segments in order, up to so far past the first point, and returns the value there.
    pub(super) fn fill_segments(&self, reach: f64, values: &mut [f64]) -> f64 {
        let [start, mut value] = self.points[0];
        for (segment, ends) in self.segments.clone().zip(self.points.windows(2)) {
            let length = ends[1][0] - ends[0][0];
            values[segment] = (reach - (ends[0][0] - start)).clamp(0.0, length);
            if values[segment] == length {
                value = ends[1][1];
            } else if values[segment] > 0.0 {
                value = ends[0][1] + (ends[1][1] - ends[0][1]) * values[segment] / length;
            }
        }
        for &(gate, segment) in &self.gates {
            values[gate] = f64::from(values[self.segments.start + segment] > 0.0);
        }
        value
    }
}
