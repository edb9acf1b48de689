//! `lp-dsl gallery`: lists, shows and runs the ready models.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use lp_core::{Problem, SolveError};
use lp_dsl::{Answer, Column, Error, Row};
use lp_models::{Entry, gallery};

use crate::exit::Exit;
use crate::report::{Report, Status, Table};
use crate::solver_flags::SolverFlags;
use crate::{interrupt, terminal};

#[derive(Subcommand)]
pub enum Command {
    /// List the models
    List,
    /// Print a model's source
    Show(Choice),
    /// Save a model's sample data, to be edited and given to `run --data`
    Template {
        #[command(flatten)]
        choice: Choice,
        /// A folder for CSV files, or a name that ends in .xlsx or .json
        path: PathBuf,
    },
    /// Solve a model
    #[command(after_help = crate::exit::HELP)]
    Run(Run),
}

#[derive(Args)]
pub struct Choice {
    /// The model
    #[arg(value_name = "NAME", value_parser = PossibleValuesParser::new(gallery().iter().map(Entry::name)).try_map(named))]
    entry: &'static Entry,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    choice: Choice,
    /// Read the data from a folder of CSV files, an .xlsx workbook or a .json file, in place of the sample
    #[arg(long, value_name = "PATH")]
    data: Option<PathBuf>,
    /// Save the solution to a folder of CSV files, an .xlsx workbook or a .json file
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverFlags,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

fn named(name: String) -> Result<&'static Entry, &'static str> {
    gallery().iter().find(|entry| entry.name() == name).ok_or("no such model")
}

pub fn run(command: &Command) -> anyhow::Result<Exit> {
    let width = gallery().iter().map(|entry| entry.name().len()).max().unwrap_or(0);
    match command {
        Command::List => terminal::print(|output| {
            gallery().iter().try_for_each(|entry| writeln!(output, "{:width$}  {}", entry.name(), entry.summary()))
        })?,
        Command::Show(choice) => terminal::print(|output| writeln!(output, "{}", choice.entry.source()))?,
        Command::Template { choice, path } => {
            // A template is there to be filled in, so whatever is at the path may be somebody's work.
            let is_taken = path.read_dir().map_or(path.exists(), |mut files| files.next().is_some());
            anyhow::ensure!(!is_taken, "{} exists already: remove it, or choose another path", path.display());
            choice.entry.write_sample(path)?;
        }
        Command::Run(arguments) => return solve(arguments),
    }
    Ok(Exit::Success)
}

fn solve(arguments: &Run) -> anyhow::Result<Exit> {
    interrupt::watch(arguments.json);
    let entry = arguments.choice.entry;
    if let (Some(data), Some(out)) = (&arguments.data, &arguments.out) {
        let is_same = data.is_file() && data.canonicalize().ok() == out.canonicalize().ok();
        anyhow::ensure!(!is_same, "the solution would replace the data in {}: choose another --out", out.display());
    }
    let model = arguments.data.as_ref().map_or_else(|| entry.build(), |path| entry.build_from(path))?;
    let start = Instant::now();
    match arguments.solver.run(|options| model.solve_with(options)) {
        Ok(answer) => {
            let exit = print_answer(&answer, start.elapsed(), arguments.json)?;
            arguments.out.as_ref().map_or(Ok(()), |path| answer.write(path))?;
            Ok(exit)
        }
        Err(error) => print_failure(model.problem(), error, start.elapsed(), arguments.json),
    }
}

fn print_answer(answer: &Answer, solve_time: Duration, as_json: bool) -> anyhow::Result<Exit> {
    let status = if answer.status() == lp_core::Status::Optimal { Status::Optimal } else { Status::Feasible };
    if !as_json {
        terminal::print(|output| writeln!(output, "{answer}"))?;
        return Ok(status.exit());
    }
    let (columns, rows): (Vec<Column>, Vec<Row>) = (answer.columns().collect(), answer.rows().collect());
    let [values, reduced_costs] =
        [Column::value, Column::reduced_cost].map(|of| columns.iter().map(of).collect::<Vec<_>>());
    let [activities, duals] = [Row::activity, Row::dual].map(|of| rows.iter().map(of).collect::<Vec<_>>());
    let report = Report {
        status,
        message: None,
        progress: None,
        objective: Some(answer.objective()),
        search: None,
        iterations: answer.iterations(),
        solve_time,
        columns: Table {
            values: Some(&values),
            prices: Some(&reduced_costs),
            ..Table::named(columns.len(), |at| columns[at].name())
        },
        rows: Table {
            values: Some(&activities),
            prices: Some(&duals),
            ..Table::named(rows.len(), |at| rows[at].name())
        },
    };
    report.print(true)
}

fn print_failure(problem: &Problem, error: Error, solve_time: Duration, as_json: bool) -> anyhow::Result<Exit> {
    let cause = match &error {
        Error::Infeasible(proof) => SolveError::Infeasible(proof.certificate().clone()),
        Error::Unbounded(proof) => SolveError::Unbounded(proof.certificate().clone()),
        Error::Limit(limit) => SolveError::Limit(limit.clone()),
        Error::Numerical(failure) => SolveError::Numerical(failure.clone()),
        _ => return Err(error.into()),
    };
    Report { message: Some(error.to_string()), ..Report::new(problem, Err(&cause), solve_time)? }.print(as_json)
}
