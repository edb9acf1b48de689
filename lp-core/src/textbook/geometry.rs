//! Vertices and extreme rays, by the double description method of Motzkin, Raiffa, Thompson and Thrall (1953).
//!
//! The region `Gx <= h` is the slice `t = 1` of the cone `ht - Gx >= 0`, `t >= 0`. Starting from all of space, the
//! cone is cut by one half-space at a time. In the end its edges with `t > 0` are vertices, and the others are rays.

use num_traits::{Signed, Zero};

use super::fraction::{Fraction, all_meant, dot, subtract};
use super::{dense, half_spaces, require_small};
use crate::{InvalidProblem, Problem};

const MOST_COLUMNS: usize = 20;
const MOST_EDGES: usize = 2000;

/// A feasible region: a weighted mean of vertices, plus nonnegative multiples of rays, plus multiples of lines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Polyhedron {
    /// The vertices, in ascending order; none if the region is empty. If there are `lines`, the region has no true
    /// vertex, and these are one point of each smallest face.
    pub vertices: Vec<Vec<Fraction>>,
    /// The extreme rays, in ascending order, each scaled to a largest magnitude of one.
    pub rays: Vec<Vec<Fraction>>,
    /// A basis of the directions in which the region is endless both ways.
    pub lines: Vec<Vec<Fraction>>,
}

#[derive(Clone)]
struct Edge {
    direction: Vec<Fraction>,
    /// For each half-space so far, whether the edge lies in its boundary.
    is_tight: Vec<bool>,
}

impl Polyhedron {
    /// Describes the feasible region of `problem`, in exact fractions. Integer columns are taken as continuous.
    ///
    /// Fails if the problem's numbers are invalid, if it has more than 100 rows or 20 columns, or if more than 2000
    /// vertices and rays turn up on the way.
    pub fn of(problem: &Problem) -> Result<Self, InvalidProblem> {
        require_small(problem, "listing its vertices", MOST_COLUMNS)?;
        let size = problem.num_columns();
        let mut lines: Vec<_> = (0..=size).map(|axis| all_meant(&dense::unit(size + 1, axis))).collect();
        let mut normals = vec![lines[size].clone()];
        let homogeneous = |normal: &[f64], limit| all_meant(&[dense::scaled(-1.0, normal), vec![limit]].concat());
        normals.extend(half_spaces(problem).iter().map(|side| homogeneous(&side.normal, side.limit)));

        let mut edges = Vec::new();
        for (earlier, normal) in normals.iter().enumerate() {
            match lines.iter().position(|line| !dot(normal, line).is_zero()) {
                Some(crossing) => halve_line(lines.remove(crossing), normal, earlier, &mut lines, &mut edges),
                None => edges = cut(&edges, normal)?,
            }
        }

        let mut region = Self::default();
        for Edge { mut direction, .. } in edges {
            match direction.pop().filter(|height| !height.is_zero()) {
                Some(height) => region.vertices.push(divided(&direction, &height)),
                None => region.rays.push(normalized(&direction)),
            }
        }
        region.lines = lines.iter().map(|line| normalized(&line[..size])).collect();
        region.vertices.sort();
        region.rays.sort();
        Ok(if region.vertices.is_empty() { Self::default() } else { region })
    }
}

/// A line that crosses the boundary leaves an edge, and everything else slides along it into the boundary.
fn halve_line(
    line: Vec<Fraction>,
    normal: &[Fraction],
    earlier: usize,
    lines: &mut [Vec<Fraction>],
    edges: &mut Vec<Edge>,
) {
    let direction = divided(&line, &dot(normal, &line));
    for other in lines.iter_mut().chain(edges.iter_mut().map(|edge| &mut edge.direction)) {
        let height = dot(normal, other);
        subtract(other, &height, &direction);
    }
    edges.iter_mut().for_each(|edge| edge.is_tight.push(true));
    edges.push(Edge { direction, is_tight: [vec![true; earlier], vec![false]].concat() });
}

/// Keeps the edges inside the half-space, and adds one wherever its boundary passes between two neighbours.
fn cut(edges: &[Edge], normal: &[Fraction]) -> Result<Vec<Edge>, InvalidProblem> {
    let heights: Vec<Fraction> = edges.iter().map(|edge| dot(normal, &edge.direction)).collect();
    let mut kept = Vec::new();
    for (inside, height) in edges.iter().zip(&heights).filter(|(_, height)| !height.is_negative()) {
        kept.push(Edge { is_tight: [&inside.is_tight[..], &[height.is_zero()]].concat(), ..inside.clone() });
        for (outside, depth) in edges.iter().zip(&heights).filter(|it| height.is_positive() && it.1.is_negative()) {
            let shared: Vec<bool> = inside.is_tight.iter().zip(&outside.is_tight).map(|(a, b)| a & b).collect();
            // Two edges are neighbours if no third lies in every boundary that both lie in.
            let shares_all = |edge: &&Edge| shared.iter().zip(&edge.is_tight).all(|(needed, is)| needed <= is);
            if edges.iter().filter(shares_all).nth(2).is_none() {
                let mut direction = outside.direction.clone();
                subtract(&mut direction, &(depth / height), &inside.direction);
                kept.push(Edge { direction: normalized(&direction), is_tight: [shared, vec![true]].concat() });
            }
        }
        if kept.len() > MOST_EDGES {
            return Err(InvalidProblem::new(format!(
                "the problem is too large for listing its vertices: more than {MOST_EDGES} turned up"
            )));
        }
    }
    Ok(kept)
}

fn divided(vector: &[Fraction], divisor: &Fraction) -> Vec<Fraction> {
    vector.iter().map(|entry| entry / divisor).collect()
}

fn normalized(direction: &[Fraction]) -> Vec<Fraction> {
    divided(direction, &direction.iter().map(Signed::abs).max().unwrap_or_default())
}
