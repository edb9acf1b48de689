//! `lp-dsl gallery`: lists, shows and runs the ready models.

mod check;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use lp_core::{SolveError, harmless};
use lp_dsl::{Answer, Column, Error, Integer, Row};
use lp_models::{Entry, Instance, gallery};

use crate::exit::Exit;
use crate::report::{ExplainFlags, Explanation, Listing, Report, Search, Status, Table};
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
    /// Show what a model reads from data files, and what it leaves unused, without solving it
    Check(check::Arguments),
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
    /// Save the solution to a folder of CSV files, an .xlsx workbook, a .json file or an .html report
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    explain: ExplainFlags,
    /// Let integer variables take fractional values
    #[arg(long)]
    relax: bool,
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
            anyhow::ensure!(
                !is_taken,
                "{} exists already: remove it, or choose another path",
                harmless(path.display())
            );
            choice.entry.write_sample(path)?;
        }
        Command::Check(arguments) => check::run(arguments)?,
        Command::Run(arguments) => return solve(arguments),
    }
    Ok(Exit::Success)
}

fn solve(arguments: &Run) -> anyhow::Result<Exit> {
    interrupt::watch(arguments.json);
    let entry = arguments.choice.entry;
    let model = arguments.data.as_ref().map_or_else(|| entry.build(), |path| entry.build_from(path))?;
    if let Some(account) = model.account() {
        arguments.out.iter().try_for_each(|out| account.check_output(out))?;
        // Under MPI all ranks have the same warnings.
        if lp_dsl::rank().number == 0 {
            check::warn(account);
        }
    }
    let lacks_ranges = arguments.explain.ranging && !arguments.relax && model.problem().is_discrete();
    anyhow::ensure!(!lacks_ranges, "an integer model has no ranges: add --relax for those of its relaxation");
    let start = Instant::now();
    let outcome = arguments.solver.run(|options| match arguments.relax {
        true => model.solve_relaxation_with(options),
        false => model.solve_with(options),
    });
    let solve_time = start.elapsed();
    match outcome {
        // Under MPI all ranks have the same answer.
        Ok(_) if lp_dsl::rank().number > 0 => Ok(Exit::Success),
        Ok(answer) => {
            let exit = print_answer(&answer, solve_time, arguments)?;
            arguments.out.as_ref().map_or(Ok(()), |path| answer.write(path))?;
            Ok(exit)
        }
        Err(error) => print_failure(&model, error, solve_time, arguments),
    }
}

fn print_answer(answer: &Answer<Integer>, solve_time: Duration, arguments: &Run) -> anyhow::Result<Exit> {
    let status = if answer.status() == lp_core::Status::Optimal { Status::Optimal } else { Status::Feasible };
    let priced = answer.as_linear().filter(|_| status == Status::Optimal);
    let sensitivity = priced.as_ref().filter(|_| arguments.explain.ranging).map(Answer::sensitivity).transpose()?;
    if !arguments.json {
        terminal::print(|output| {
            writeln!(output, "{answer}")?;
            sensitivity.iter().try_for_each(|ranges| writeln!(output, "\n{ranges}"))
        })?;
        return Ok(status.exit());
    }
    let (columns, rows): (Vec<_>, Vec<_>) = (answer.columns().collect(), answer.rows().collect());
    let (values, activities): (Vec<_>, Vec<_>) =
        (columns.iter().map(Column::value).collect(), rows.iter().map(Row::activity).collect());
    let reduced_costs: Option<Vec<_>> =
        priced.as_ref().map(|it| it.columns().map(|column| column.reduced_cost()).collect());
    let duals: Option<Vec<_>> = priced.as_ref().map(|it| it.rows().map(|row| row.dual()).collect());
    let report = Report {
        status,
        message: None,
        progress: None,
        objective: Some(answer.objective()),
        search: priced.is_none().then(|| Search { bound: answer.bound(), gap: answer.gap(), nodes: answer.nodes() }),
        iterations: answer.iterations(),
        solve_time,
        columns: Table {
            values: Some(&values),
            prices: reduced_costs.as_deref(),
            ..Table::named(columns.len(), |at| columns[at].name())
        },
        rows: Table {
            values: Some(&activities),
            prices: duals.as_deref(),
            ..Table::named(rows.len(), |at| rows[at].name())
        },
    };
    let sensitivity = sensitivity.map(|ranges| ranges.by_position());
    report.print_explained(&Explanation { sensitivity, ..Explanation::default() }, true)
}

fn print_failure(model: &Instance, error: Error, solve_time: Duration, arguments: &Run) -> anyhow::Result<Exit> {
    let (problem, mut explanation) = (model.problem(), Explanation::default());
    let cause = match &error {
        Error::Infeasible(proof) => {
            // In plain text the message lists the conflict anyway.
            explanation.conflict = proof
                .conflict()
                .filter(|_| arguments.explain.iis && arguments.json)
                .map(|it| Listing::new(problem, it));
            SolveError::Infeasible(proof.certificate().clone())
        }
        Error::Unbounded(proof) => SolveError::Unbounded(proof.certificate().clone()),
        Error::Limit(limit) => SolveError::Limit(limit.clone()),
        Error::Numerical(failure) => SolveError::Numerical(failure.clone()),
        _ => return Err(error.into()),
    };
    let mut report = Report { message: Some(error.to_string()), ..Report::new(problem, Err(&cause), solve_time)? };
    (report.rows.count, report.columns.count) = model.declared_size();
    report.print_explained(&explanation, arguments.json)
}
