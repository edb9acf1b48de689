//! Cuts a problem into its linking part and this rank's blocks, all with objectives to minimise.

use super::{Context, LINKING};
use crate::control::Budget;
use crate::{Incremental, InvalidProblem, Method, Parts, Problem, SolveError};

/// What ties the blocks together.
#[derive(Clone, Copy, PartialEq)]
pub enum Coupling {
    ByColumns,
    ByRows,
}

/// Some rows and columns of the problem, as a problem of their own.
pub struct Part {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub solver: Incremental,
    /// Its entries in linking columns, or in linking rows.
    pub ties: Vec<Tie>,
}

#[derive(Clone, Copy)]
pub struct Tie {
    /// The block's row, or its column.
    pub own: u32,
    /// The linking part's column, or its row.
    pub linking: u32,
    pub value: f64,
}

pub struct Split {
    pub linking: Part,
    pub blocks: Vec<Part>,
}

/// Adds `factor` times a part's vector to that of the whole problem.
pub fn scatter(places: &[u32], part: &[f64], factor: f64, whole: &mut [f64]) {
    places.iter().zip(part).for_each(|(place, value)| whole[*place as usize] += factor * value);
}

impl Context<'_> {
    /// The entries that this rank answers for, as `(row, column, value)`. Each has exactly one rank.
    pub fn own_entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let entries = |column: usize| self.problem.entries(column).map(move |(row, value)| (row, column, value));
        let own = self.team.rank.blocks(self.blocks.count);
        (0..self.problem.num_columns()).flat_map(entries).filter(move |&(row, column, value)| {
            let block = if self.blocks.columns[column] == LINKING {
                self.blocks.rows[row]
            } else {
                self.blocks.columns[column]
            };
            value != 0.0 && if block == LINKING { self.team.is_first() } else { own.contains(&(block as usize)) }
        })
    }
}

impl Coupling {
    /// What the chosen method needs, if the problem has that structure.
    pub fn choose(context: &Context, budget: &Budget) -> Result<Self, SolveError> {
        let Context { problem, blocks, team, .. } = context;
        let in_linking_row =
            |&(row, column, _): &(usize, usize, f64)| blocks.rows[row] == LINKING && blocks.columns[column] != LINKING;
        let coupling = match context.options.method {
            Method::Benders => Self::ByColumns,
            Method::DantzigWolfe => Self::ByRows,
            Method::Auto => {
                let has_rows =
                    team.exchange(Ok(vec![f64::from(context.own_entries().any(|it| in_linking_row(&it)))]), budget)?;
                if has_rows.contains(&1.0) { Self::ByRows } else { Self::ByColumns }
            }
            _ => {
                return Err(
                    InvalidProblem::new("a problem is solved in blocks by Benders or by Dantzig-Wolfe only").into()
                );
            }
        };
        let misfit = |(row, column, _): (usize, usize, f64)| {
            let (row_kind, column_kind, method) = match (blocks.rows[row], blocks.columns[column], coupling) {
                (a, b, _) if a == b => return None,
                (LINKING, _, Self::ByRows) | (_, LINKING, Self::ByColumns) => return None,
                (LINKING, ..) => {
                    ("the linking row", "a block's column", "Benders takes only linking columns: try Dantzig-Wolfe")
                }
                (_, LINKING, _) => {
                    ("a block's row", "the linking column", "Dantzig-Wolfe takes only linking rows: try Benders")
                }
                _ => ("a block's row", "another block's column", "blocks meet only through linking rows or columns"),
            };
            Some(format!(
                "{row_kind} `{}` holds {column_kind} `{}`, but {method}",
                problem.row_name(row),
                problem.column_name(column)
            ))
        };
        let misplaced_integer = (0..problem.num_columns())
            .find(|column| {
                problem.is_integer(*column) && (coupling == Self::ByRows || blocks.columns[*column] != LINKING)
            })
            .map(|column| {
                format!(
                    "column `{}` is integer, and only the linking columns of Benders may be",
                    problem.column_name(column)
                )
            });
        let fault = context.own_entries().find_map(misfit).or(misplaced_integer);
        team.agree(fault.map_or(Ok(coupling), |fault| Err(InvalidProblem::new(fault).into())), budget)
    }
}

/// The members of each own block and then the linking ones, and each member's place in its list.
fn sort(context: &Context, block_of: &[u32]) -> (Vec<Vec<u32>>, Vec<u32>) {
    let own = context.team.rank.blocks(context.blocks.count);
    let mut lists = vec![Vec::new(); own.len() + 1];
    let place = |(member, &block): (usize, &u32)| {
        let list = match block {
            LINKING => &mut lists[own.len()],
            _ if own.contains(&(block as usize)) => &mut lists[block as usize - own.start],
            _ => return 0,
        };
        list.push(member as u32);
        list.len() as u32 - 1
    };
    let places = block_of.iter().enumerate().map(place).collect();
    (lists, places)
}

impl Split {
    /// The costs are multiplied by `cost_weight`, so that zero asks only for a feasible point.
    pub fn new(context: &Context, coupling: Coupling, cost_weight: f64) -> Result<Self, InvalidProblem> {
        let Context { problem, blocks, .. } = context;
        let ((rows, row_places), (columns, column_places)) =
            (sort(context, &blocks.rows), sort(context, &blocks.columns));
        let factor = cost_weight * problem.sense().sign();
        let part = |(rows, columns): (Vec<u32>, Vec<u32>)| {
            let pick = |all: &[f64], wanted: &[u32]| wanted.iter().map(|at| all[*at as usize]).collect();
            let mut parts = Parts {
                costs: columns.iter().map(|at| factor * problem.costs()[*at as usize]).collect(),
                column_lower: pick(problem.column_lower(), &columns),
                column_upper: pick(problem.column_upper(), &columns),
                row_lower: pick(problem.row_lower(), &rows),
                row_upper: pick(problem.row_upper(), &rows),
                column_starts: vec![0],
                ..Parts::default()
            };
            for column in columns.iter().map(|at| *at as usize) {
                for (row, value) in
                    problem.entries(column).filter(|(row, _)| blocks.rows[*row] == blocks.columns[column])
                {
                    parts.row_indices.push(row_places[row]);
                    parts.values.push(value);
                }
                parts.column_starts.push(parts.values.len() as u32);
            }
            Ok(Part { rows, columns, solver: Incremental::new(Problem::from_parts(parts)?), ties: Vec::new() })
        };
        let mut parts: Vec<Part> =
            context.map(rows.into_iter().zip(columns), part).into_iter().collect::<Result<_, InvalidProblem>>()?;
        let first = context.team.rank.blocks(blocks.count).start;
        for (row, column, value) in
            context.own_entries().filter(|(row, column, _)| blocks.rows[*row] != blocks.columns[*column])
        {
            let (block, own, linking) = match coupling {
                Coupling::ByColumns => (blocks.rows[row], row_places[row], column_places[column]),
                Coupling::ByRows => (blocks.columns[column], column_places[column], row_places[row]),
            };
            parts[block as usize - first].ties.push(Tie { own, linking, value });
        }
        let mut linking = parts.swap_remove(parts.len() - 1);
        let mut master = linking.solver.into_problem();
        master.set_offset(factor * problem.offset());
        linking.solver = Incremental::new(master);
        Ok(Self { linking, blocks: parts })
    }
}
