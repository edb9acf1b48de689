//! The feasible region of a problem in two variables.

use lp_core::Problem;
use lp_engine::number;
use maud::{Markup, html};

use super::charts::{BLUE, GREY, ORANGE, canvas, pixels, shortened};

type Point = [f64; 2];

const SIZE: Point = [520.0, 380.0];
const MARGIN: Point = [70.0, 14.0];
const MOST_LINES: usize = 16;
const MOST_LATTICE_POINTS: f64 = 2500.0;

/// The corners are looked for in a square this many times wider than the problem's numbers.
const HORIZON: f64 = 1e5;

/// The share of a window by which a point may lie outside a half-plane, so that an equation leaves a segment.
const THICKNESS: f64 = 1e-12;

/// The points with `normal . point <= limit`. The normal has length one.
struct HalfPlane {
    normal: Point,
    limit: f64,
    row: Option<usize>,
}

impl HalfPlane {
    fn new(normal: Point, limit: f64, row: Option<usize>) -> Option<Self> {
        let length = normal[0].hypot(normal[1]);
        (limit / length).is_finite().then(|| Self { normal: normal.map(|it| it / length), limit: limit / length, row })
    }

    fn excess(&self, point: Point) -> f64 {
        self.normal[0] * point[0] + self.normal[1] * point[1] - self.limit
    }

    /// Where the two edges meet, unless they are parallel.
    fn crossing(&self, other: &Self) -> Option<Point> {
        let ([a, b], [c, d]) = (self.normal, other.normal);
        let point = [self.limit * d - b * other.limit, a * other.limit - self.limit * c].map(|it| it / (a * d - b * c));
        point.iter().all(|it| it.is_finite()).then_some(point)
    }

    /// The part of a polygon within `slack` of it, and the points at which its edge cuts the polygon.
    fn clip(&self, polygon: &[Point], slack: f64) -> (Vec<Point>, Vec<Point>) {
        let (mut kept, mut cuts) = (Vec::new(), Vec::new());
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let (here, there) = (self.excess(*from) - slack, self.excess(*to) - slack);
            kept.extend((here <= 0.0).then_some(*from));
            if (here <= 0.0) != (there <= 0.0) {
                cuts.push([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * here / (here - there)));
                kept.extend(cuts.last());
            }
        }
        (kept, cuts)
    }
}

fn half_planes(problem: &Problem) -> Vec<HalfPlane> {
    let mut normals = vec![[0.0; 2]; problem.num_rows()];
    problem.matrix().iter().for_each(|(value, (row, column))| normals[row as usize][column as usize] = *value);
    let rows = normals
        .into_iter()
        .enumerate()
        .map(|(row, normal)| (normal, problem.row_lower()[row], problem.row_upper()[row], Some(row)));
    let bounds = [[1.0, 0.0], [0.0, 1.0]]
        .into_iter()
        .enumerate()
        .map(|(at, normal)| (normal, problem.column_lower()[at], problem.column_upper()[at], None));
    let sides = |(normal, lower, upper, row): (Point, f64, f64, _)| {
        [HalfPlane::new(normal, upper, row), HalfPlane::new(normal.map(|it| -it), -lower, row)]
    };
    rows.chain(bounds).flat_map(sides).flatten().collect()
}

/// A rectangle of the plane.
struct Window {
    low: Point,
    high: Point,
}

impl Window {
    fn corners(&self) -> Vec<Point> {
        vec![self.low, [self.high[0], self.low[1]], self.high, [self.low[0], self.high[1]]]
    }

    fn feasible_part(&self, planes: &[HalfPlane]) -> Vec<Point> {
        let slack = THICKNESS * self.low.iter().chain(&self.high).fold(0.0, |most, it| it.abs().max(most));
        planes.iter().fold(self.corners(), |polygon, plane| plane.clip(&polygon, slack).0)
    }

    /// Shows the region's vertices and the path, with more room where the region has no end.
    fn around(planes: &[HalfPlane], path: &[Point]) -> Self {
        let mut limits: Vec<f64> = planes.iter().map(|plane| plane.limit.abs()).filter(|it| *it > 0.0).collect();
        limits.sort_by(f64::total_cmp);
        let far = HORIZON * limits.get(limits.len().saturating_sub(1) / 2).unwrap_or(&1.0);
        let whole = Self { low: [-far; 2], high: [far; 2] }.feasible_part(planes);
        let (mut points, distant): (Vec<Point>, Vec<Point>) =
            whole.iter().partition(|it| it[0].abs().max(it[1].abs()) < 0.99 * far);
        if whole.is_empty() {
            // With no region, the corners at which the constraints miss each other are what there is to see.
            let few = &planes[..planes.len().min(MOST_LINES)];
            let crossings = few.iter().flat_map(|one| few.iter().filter_map(|other| one.crossing(other)));
            points.extend(crossings.filter(|it| it[0].abs().max(it[1].abs()) < far));
        }
        if points.is_empty() {
            points.extend(planes.iter().take(MOST_LINES).map(|plane| plane.normal.map(|it| it * plane.limit)));
        }
        // A method that strays very far away would shrink the region to a dot. A lone point is always shown.
        points.extend(path.first().filter(|_| path.len() == 1));
        let reach = 1.5 * points.iter().flatten().fold(0.0, |most, it| it.abs().max(most));
        points.extend(path.iter().filter(|point| point.iter().all(|it| it.abs() <= reach)));
        let ends = [0, 1].map(|axis| {
            let along = || points.iter().map(|point| point[axis]);
            let (low, high) = (along().reduce(f64::min).unwrap_or(0.0), along().reduce(f64::max).unwrap_or(0.0));
            let span = if high - low > 1e-6 * (reach + high.abs()) {
                high - low
            } else {
                high.abs().max(reach / 1.5).max(1.0)
            };
            let room =
                |side: f64| span * if distant.iter().any(|it| side * it[axis] > reach.max(1.0)) { 0.6 } else { 0.15 };
            [low - room(-1.0), high + room(1.0)]
        });
        Self { low: ends.map(|it| it[0]), high: ends.map(|it| it[1]) }
    }

    fn place(&self, point: Point) -> Point {
        let share = |axis: usize| (point[axis] - self.low[axis]) / (self.high[axis] - self.low[axis]);
        [pixels(SIZE[0] * share(0)), pixels(SIZE[1] * (1.0 - share(1)))]
    }

    fn points(&self, points: &[Point]) -> String {
        points.iter().map(|point| self.place(*point)).map(|[x, y]| format!("{x},{y} ")).collect()
    }

    /// The multiples of `step` along an axis.
    fn multiples(&self, axis: usize, step: f64) -> impl Iterator<Item = f64> + Clone {
        ((self.low[axis] / step).ceil() as i64..=(self.high[axis] / step).floor() as i64)
            .map(move |at| at as f64 * step)
    }

    fn ticks(&self, axis: usize) -> impl Iterator<Item = f64> {
        let least = (self.high[axis] - self.low[axis]) / 8.0;
        let power = 10_f64.powf(least.log10().floor());
        self.multiples(
            axis,
            [1.0, 2.0, 5.0].map(|it| it * power).into_iter().find(|it| *it >= least).unwrap_or(10.0 * power),
        )
        .take(12)
    }

    /// Where a line crosses the window.
    fn segment(&self, plane: &HalfPlane) -> Option<[Point; 2]> {
        plane.clip(&self.corners(), 0.0).1.try_into().ok()
    }
}

fn constraint_lines(problem: &Problem, window: &Window, planes: &[HalfPlane], region: &[Point]) -> Markup {
    let distance = |plane: &HalfPlane| region.iter().map(|it| plane.excess(*it).abs()).fold(f64::INFINITY, f64::min);
    let mut lines: Vec<_> =
        planes.iter().filter_map(|plane| Some((plane.row?, window.segment(plane)?, distance(plane)))).collect();
    lines.dedup_by_key(|line| (line.0, window.points(&line.1)));
    lines.sort_by(|a, b| a.2.total_cmp(&b.2));
    html! {
        @for (row, ends, _) in lines.into_iter().take(MOST_LINES) {
            @let [from, to] = { let [a, b] = ends.map(|end| window.place(end)); if a[0] <= b[0] { [a, b] } else { [b, a] } };
            @let turn = (to[1] - from[1]).atan2(to[0] - from[0]).to_degrees();
            polyline points=(window.points(&ends)) stroke=(GREY) {}
            text transform={ "translate(" (to[0]) " " (to[1]) ") rotate(" (pixels(turn)) ")" } x="-14" y="-4"
                text-anchor="end" fill=(GREY) { (shortened(&problem.row_name(row))) }
        }
    }
}

/// The feasible points, if both variables are whole and there are few.
fn lattice(problem: &Problem, window: &Window, planes: &[HalfPlane]) -> Vec<Point> {
    let area = (0..2).map(|axis| window.high[axis] - window.low[axis] + 1.0).product::<f64>();
    if !(problem.is_integer(0) && problem.is_integer(1) && area <= MOST_LATTICE_POINTS) {
        return Vec::new();
    }
    let points = window.multiples(0, 1.0).flat_map(|x| window.multiples(1, 1.0).map(move |y| [x, y]));
    points.filter(|point| planes.iter().all(|plane| plane.excess(*point) <= 1e-9)).collect()
}

/// `slopes` is the normal of the objective's level line through the end of the path.
pub(super) fn draw(problem: &Problem, slopes: Point, path: &[Point], outlines: &[Vec<Point>]) -> Option<Markup> {
    (problem.num_columns() == 2 && path.iter().chain(outlines.iter().flatten()).flatten().all(|it| it.is_finite()))
        .then_some(())?;
    let planes = half_planes(problem);
    let window = Window::around(&planes, path);
    let region = window.feasible_part(&planes);
    let level = path
        .last()
        .filter(|_| !region.is_empty())
        .and_then(|end| window.segment(&HalfPlane::new(slopes, slopes[0] * end[0] + slopes[1] * end[1], None)?));
    let content = html! {
        rect width="100%" height="100%" fill="white" {}
        g transform={ "translate(" (MARGIN[0]) " " (MARGIN[1]) ")" } {
            @for tick in window.ticks(0) {
                @let x = window.place([tick, 0.0])[0];
                line x1=(x) x2=(x) y2=(SIZE[1]) stroke="#e6eaf0" {}
                text x=(x) y=(SIZE[1] + 16.0) text-anchor="middle" { (number(tick)) }
            }
            @for tick in window.ticks(1) {
                @let y = window.place([0.0, tick])[1];
                line y1=(y) y2=(y) x2=(SIZE[0]) stroke="#e6eaf0" {}
                text x="-6" y=(y + 4.0) text-anchor="end" { (number(tick)) }
            }
            text x=(SIZE[0] / 2.0) y=(SIZE[1] + 36.0) text-anchor="middle" { (shortened(&problem.column_name(0))) }
            text transform={ "translate(-54 " (SIZE[1] / 2.0) ") rotate(-90)" } text-anchor="middle" { (shortened(&problem.column_name(1))) }
            svg width=(SIZE[0]) height=(SIZE[1]) {
                polygon points=(window.points(&region)) fill=(BLUE) fill-opacity="0.18" stroke=(BLUE) stroke-width="2" {}
                @for plane in planes.iter().take(MOST_LINES).filter(|_| region.is_empty()) {
                    @let outside = HalfPlane { normal: plane.normal.map(|it| -it), limit: -plane.limit, row: None };
                    polygon points=(window.points(&outside.clip(&window.corners(), 0.0).0)) fill=(GREY) fill-opacity="0.12" {}
                }
                @for outline in outlines {
                    polygon points=(window.points(outline)) fill="none" stroke=(ORANGE) stroke-opacity="0.3" {}
                }
                (constraint_lines(problem, &window, &planes, &region))
                @for [x, y] in lattice(problem, &window, &planes).into_iter().map(|it| window.place(it)) {
                    circle cx=(x) cy=(y) r="2.5" fill=(BLUE) {}
                }
                @if let Some(ends) = level {
                    polyline points=(window.points(&ends)) stroke=(ORANGE) stroke-width="1.5" stroke-dasharray="7 4" {}
                }
                // Among outlines, lines between the points would only hide them.
                @if outlines.is_empty() {
                    polyline points=(window.points(path)) fill="none" stroke=(ORANGE) stroke-width="2" {}
                }
                @for (step, [x, y]) in (1..).zip(path.iter().map(|it| window.place(*it))) {
                    circle cx=(x) cy=(y) r=(if step == path.len() { 5 } else { 3 }) fill=(ORANGE) {}
                }
            }
            rect width=(SIZE[0]) height=(SIZE[1]) fill="none" stroke="#b8c2cf" {}
            @if region.is_empty() {
                text y=(SIZE[1] + 58.0) fill=(GREY) { "No point is feasible. Each constraint shades the side that it excludes." }
            } @else if let Some([x, y]) = path.last() {
                text y=(SIZE[1] + 58.0) fill=(ORANGE) {
                    "● (" (number(*x + 0.0)) ", " (number(*y + 0.0)) ")"
                    @if level.is_some() { ", with the objective's level line dashed" }
                }
            }
        }
    };
    Some(canvas(SIZE[0] + MARGIN[0] + 24.0, SIZE[1] + MARGIN[1] + 66.0, "feasible region", &content))
}

/// An SVG picture of a problem's feasible region, with a path over it and the objective's level line at its end.
///
/// It is `None` unless the problem has two columns and the path is finite.
pub fn draw_region(problem: &Problem, path: &[[f64; 2]]) -> Option<String> {
    draw_region_with(problem, path, &[])
}

/// Like [`draw_region`], with faint closed `outlines`, such as the ellipses of the ellipsoid method, given by their
/// corners. The points of the path are then not joined.
pub fn draw_region_with(problem: &Problem, path: &[[f64; 2]], outlines: &[Vec<[f64; 2]>]) -> Option<String> {
    draw(problem, problem.costs().try_into().ok()?, path, outlines).map(Markup::into_string)
}
