//! `lp-dsl trace`: a classical method, step by step.

mod flags;
mod steps;

use std::path::{self, PathBuf};
use std::time::Instant;

use anyhow::{Context, bail};
use clap::Args;
use lp_core::textbook::{Path, Simplex};
use lp_core::{Cancel, Problem, Solution, SolveError, format};

use self::flags::MethodFlags;
use self::steps::{Log, Shown, Style};
use crate::exit::Exit;
use crate::report::{Explanation, Report, Table};
use crate::{input, interrupt, terminal};

#[derive(Args)]
pub struct Arguments {
    /// An MPS or LP file, plain or gzipped; - is standard input
    file: PathBuf,
    /// Let integer columns take fractional values; otherwise the tableau goes on with Gomory's cuts
    #[arg(long)]
    relax: bool,
    /// For two columns, draw the path over the feasible region as an SVG file
    #[arg(long, value_name = "PATH")]
    draw: Option<PathBuf>,
    /// Print the result and the steps as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    method: MethodFlags,
}

type Outcome = Result<Solution, SolveError>;

pub fn run(arguments: &Arguments) -> anyhow::Result<Exit> {
    let style = arguments.method.style(arguments.json);
    interrupt::watch(arguments.json);
    let problem = load(arguments)?;
    let (start, mut log) = (Instant::now(), Log::new(&problem, style));
    let outcome = interrupt::cancellable(|cancel| trace(&problem, &arguments.method, &mut log, &cancel))?;
    let report = match &outcome {
        Some(outcome) => Report::new(&problem, outcome.as_ref(), start.elapsed())?,
        None => Report {
            iterations: log.steps,
            solve_time: start.elapsed(),
            columns: Table::named(problem.num_columns(), |column| problem.column_name(column)),
            rows: Table::named(problem.num_rows(), |row| problem.row_name(row)),
            ..Report::stopped("interrupted before the method had ended")
        },
    };
    if let Some(path) = &arguments.draw {
        draw(&problem, &log, path)?;
    }
    if style == Style::Json {
        return report.print_explained(&Explanation { steps: Some(log.entries), ..Explanation::default() }, true);
    }
    terminal::print(|output| log.write(output))?;
    if style == Style::Latex { Ok(report.status.exit()) } else { report.print(false) }
}

fn load(arguments: &Arguments) -> anyhow::Result<Problem> {
    let problem = input::read(&arguments.file)?.problem;
    if arguments.draw.is_some() && problem.num_columns() != 2 {
        bail!("--draw needs a problem with two columns, and this one has {}", problem.num_columns());
    }
    match (0..problem.num_columns()).find(|&column| problem.is_integer(column)) {
        _ if arguments.relax => Ok(problem.relaxation()),
        Some(column) if arguments.method.polynomial().is_some() => bail!(
            "column `{}` is integer: use --method tableau for Gomory's cuts, or add --relax for the linear relaxation",
            problem.column_name(column)
        ),
        _ => Ok(problem),
    }
}

/// Runs the method into the log. There is no outcome if it was cancelled.
fn trace(problem: &Problem, flags: &MethodFlags, log: &mut Log, cancel: &Cancel) -> anyhow::Result<Option<Outcome>> {
    Ok(match flags.polynomial() {
        None => follow(Simplex::new(problem, flags.variant())?, log, cancel).map(Simplex::finish),
        Some(method) => follow(Path::new(problem, method)?, log, cancel).map(Path::finish),
    })
}

fn follow<Method: Iterator<Item: Shown>>(mut method: Method, log: &mut Log, cancel: &Cancel) -> Option<Method> {
    log.record(method.by_ref().take_while(|_| !cancel.is_cancelled()));
    (!cancel.is_cancelled()).then_some(method)
}

fn draw(problem: &Problem, log: &Log, path: &path::Path) -> anyhow::Result<()> {
    let picture =
        lp_dsl::draw_region_with(problem, &log.path, &log.outlines).context("the path is too large to draw")?;
    format::write_whole(path, |output| output.write_all(picture.as_bytes()))
        .with_context(|| format!("cannot write {}", lp_core::harmless(path.display())))
}
