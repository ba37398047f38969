//! The commands, and the choice among them.

mod check;
mod compare;
mod cone;
mod correlation;
mod forecast;
mod manual;
mod per_series;
mod plot;
mod portfolio;
mod report;
mod screen;
mod simulate;
mod symbol_rows;
mod volatility;

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use super::console::{self, LogFormat};
use super::{Status, memory, suggestions, usage};
use crate::output::destination::Destination;

const EXAMPLES: &str = "\
Examples:
  rsvol --period 20 prices.csv                Rogers-Satchell over 20 bars
  rsvol -m rs,yz -p 20,60 --tail 5 a.csv      several methods, the latest rows
  rsvol forecast prices.csv                   the next day, week, month, quarter
  rsvol -t auto btc.csv.gz -o btc.json        a year's bars from the dates
  rsvol screen --rank 252 --sort rs_20 *.csv  one row per symbol
  rsvol --resample 5m -t auto trades.parquet  make bars from trades
  rsvol portfolio --holdings book.csv prices  the risk of a book, from a folder
  rsvol report *.xlsx -o report.html          one page of figures and charts
  rsvol check prices.csv                      how it is read, and what is wrong

Exit status: 0 done, 1 bad input or I/O error, 2 bad usage, 3 an alert fired.";

/// Rolling annualized volatility, and its forecast, from price files
///
/// Reads bars or trades as vendors write them, in CSV, a spreadsheet, JSON or Parquet, finds the
/// dates and prices by itself, and prints one row per bar, oldest first: a table on a terminal, CSV
/// in a pipe.
#[derive(Parser)]
#[command(
    name = "rsvol",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true
)]
#[command(max_term_width = 80, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    volatility: volatility::Args,

    /// Write messages as text, or as one JSON object a line
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        help_heading = "Running",
        hide_short_help = true
    )]
    log_format: Option<LogFormat>,
}

#[derive(Subcommand)]
enum Command {
    /// Show how each file is read and what is wrong with it
    Check(check::Args),
    /// Print each symbol's latest figures; sort, filter and alert on them
    Screen(screen::Args),
    /// Print the volatility and the move in price to expect of the next bars
    #[command(after_help = forecast::LEGEND)]
    Forecast(forecast::Args),
    /// Print the risk of a book of holdings, and each position's share of it
    #[command(after_help = portfolio::LEGEND)]
    Portfolio(portfolio::Args),
    /// Print the symbols' correlations, covariances or betas
    Correlation(correlation::Args),
    /// Show which method has best predicted a series' next bars
    #[command(after_help = compare::help_on_columns())]
    Compare(compare::Args),
    /// Show how volatility has been spread for each window length
    Cone(cone::Args),
    /// Chart volatility over time, in the terminal or as SVG
    Plot(plot::Args),
    /// Write a self-contained HTML page of figures and charts
    Report(report::Args),
    /// Make simulated OHLC bars of a known volatility
    Simulate(simulate::Args),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

impl Cli {
    /// Runs the chosen command.
    pub fn run(&self) -> Result<Status> {
        console::set_format(self.log_format.unwrap_or_default());
        memory::guard();
        match &self.command {
            None => self.run_main_command(),
            Some(Command::Check(args)) => check::run(args),
            Some(Command::Screen(args)) => screen::run(args),
            Some(Command::Forecast(args)) => forecast::run(args),
            Some(Command::Portfolio(args)) => portfolio::run(args),
            Some(Command::Correlation(args)) => correlation::run(args),
            Some(Command::Compare(args)) => compare::run(args),
            Some(Command::Cone(args)) => cone::run(args),
            Some(Command::Plot(args)) => plot::run(args),
            Some(Command::Report(args)) => report::run(args),
            Some(Command::Simulate(args)) => simulate::run(args),
            Some(Command::Completions { shell }) => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Self::command(), "rsvol", &mut script);
                print(&script)
            }
            Some(Command::Man) => print(&manual::page(&Self::command())?),
        }
    }

    fn run_main_command(&self) -> Result<Status> {
        let files = self.volatility.files();
        if files.is_empty() && io::stdin().is_terminal() {
            short_help().lines().for_each(console::say);
            return usage("name a FILE, or pipe one in");
        }
        if let Some(name) = files.iter().find(|file| is_misplaced_command(file)) {
            return usage(format!("put the command first: rsvol {} [OPTIONS]", name.display()));
        }
        if let Some(file) = files.first()
            && let Some(name) = suggestions::misspelled_command(file, Self::command)
        {
            console::say(&format!("rsvol: tip: did you mean `rsvol {name}`?"));
        }
        volatility::run(&self.volatility)
    }
}

fn print(text: &[u8]) -> Result<Status> {
    Status::Done.once_written(Destination::open(None)?.write_whole(text))
}

/// After a flag, clap takes a command's name for a file's.
fn is_misplaced_command(file: &Path) -> bool {
    file.to_str().is_some_and(Command::has_subcommand) && !file.exists()
}

fn short_help() -> String {
    let mut command = Cli::command();
    let about = command.get_about().map(ToString::to_string).unwrap_or_default();
    format!(
        "{about}\n\n{}\n\n{EXAMPLES}\n`rsvol --help` lists every command, method and flag.\n\n",
        command.render_usage()
    )
}
