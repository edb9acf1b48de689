//! `lp-dsl gallery check`: the account of a model's data files.

use std::path::PathBuf;

use anyhow::Context;
use clap::Args;
use lp_dsl::{Account, Input, Unused};
use serde_json::json;

use super::Choice;
use crate::terminal;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// A folder of CSV files, an .xlsx workbook or a .json file
    #[arg(long, value_name = "PATH")]
    data: PathBuf,
    /// Print the account as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn warn(account: &Account) {
    account.warnings().iter().for_each(|warning| terminal::note("warning", warning));
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let model = arguments.choice.entry.build_from(&arguments.data)?;
    let account = model.account().context("the model has read no files")?;
    terminal::print(|output| match arguments.json {
        true => writeln!(output, "{:#}", as_json(account)),
        false => writeln!(output, "{account:#}"),
    })?;
    warn(account);
    Ok(())
}

fn as_json(account: &Account) -> serde_json::Value {
    let input = |it: &Input| json!({ "name": it.name(), "source": it.source(), "entries": it.entries(), "defaults": it.defaults() });
    let unused = |it: &Unused| json!({ "kind": format!("{:?}", it.kind()).to_lowercase(), "place": it.place(), "message": it.to_string() });
    json!({
        "inputs": account.inputs().iter().map(input).collect::<Vec<_>>(),
        "unused": account.unused().iter().map(unused).collect::<Vec<_>>(),
        "warnings": account.warnings().iter().map(ToString::to_string).collect::<Vec<_>>(),
    })
}
