//! Running the binary and reading what it prints.

pub mod market;
mod running;

use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use jiff::civil::Date;
use predicates::str::contains;
use tempfile::TempDir;

pub use running::{Arriving, Running};

/// How long a run may take before its test fails, even on a slow machine.
pub const PATIENCE: Duration = Duration::from_secs(300);
pub const BINARY: &str = env!("CARGO_BIN_EXE_rsvol");
pub const HEADER: &str = "date,open,high,low,close\n";
pub const FOUR_BARS: &str = "date,open,high,low,close
2024-01-15,100,102,99,101
2024-01-16,102,104,101,103
2024-01-17,102,103,98,99
2024-01-18,100,105,100,104
";

/// `args` are split as a shell would.
pub fn command(args: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(shlex::split(args).unwrap()).env_remove("COLUMNS").timeout(PATIENCE);
    command
}

pub fn rsvol(args: &str, stdin: impl AsRef<[u8]>) -> Assert {
    command(args).write_stdin(stdin.as_ref()).assert()
}

pub fn stdout(run: Assert) -> String {
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

/// The output of a run that succeeds without a word on stderr.
#[track_caller]
pub fn clean(args: &str, stdin: impl AsRef<[u8]>) -> String {
    stdout(rsvol(args, stdin).success().stderr(""))
}

#[track_caller]
pub fn saying(run: Assert, phrases: &[&str]) -> Assert {
    phrases.iter().fold(run, |run, phrase| run.stderr(contains(*phrase)))
}

/// The output of a run that succeeds with these phrases on stderr.
#[track_caller]
pub fn warned(args: &str, stdin: impl AsRef<[u8]>, phrases: &[&str]) -> String {
    stdout(saying(rsvol(args, stdin).success(), phrases))
}

/// Expects exit 1, no output, and these phrases on stderr.
#[track_caller]
pub fn refused(args: &str, stdin: impl AsRef<[u8]>, phrases: &[&str]) {
    saying(rsvol(args, stdin).code(1).stdout(""), phrases);
}

/// The cells of a column of CSV without quotes.
#[track_caller]
pub fn cells<'a>(csv: &'a str, name: &str) -> Vec<&'a str> {
    let mut lines = csv.lines();
    let index = lines.next().unwrap().split(',').position(|heading| heading == name).unwrap();
    lines.map(|line| line.split(',').nth(index).unwrap()).collect()
}

/// A column's numbers, without its empty cells.
#[track_caller]
pub fn numbers(csv: &str, name: &str) -> Vec<f64> {
    cells(csv, name)
        .iter()
        .filter(|cell| !cell.is_empty())
        .map(|cell| cell.parse().unwrap())
        .collect()
}

/// A column with NaN for its empty cells, so that a bar's index is its own.
#[track_caller]
pub fn column(csv: &str, name: &str) -> Vec<f64> {
    cells(csv, name).iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()
}

#[track_caller]
pub fn last(csv: &str, name: &str) -> f64 {
    cells(csv, name).last().unwrap().parse().unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}

/// Rogers-Satchell in percent at 252 bars a year, from its definition.
pub fn rogers_satchell(bars: &[[f64; 4]]) -> f64 {
    let term = |&[o, h, l, c]: &[f64; 4]| (h / c).ln() * (h / o).ln() + (l / c).ln() * (l / o).ln();
    100.0 * (252.0 * bars.iter().map(term).sum::<f64>() / bars.len() as f64).sqrt()
}

/// A file of the same bar on each of these dates.
pub fn bars_on(dates: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let rows = dates.into_iter().map(|date| format!("{date},100,102,99,101\n"));
    HEADER.to_owned() + &rows.collect::<String>()
}

/// The rows with a last column so wide that 5,000 of them outlast the 4 MiB head.
pub fn padded(csv: &str) -> String {
    let (header, rows) = csv.split_once('\n').unwrap();
    let padding = "x".repeat(850);
    let rows = rows.lines().map(|row| format!("{row},{padding}\n"));
    format!("{header},note\n{}", rows.collect::<String>())
}

/// Each day from Monday to Friday, from `first` on.
pub fn weekdays(first: Date) -> impl Iterator<Item = Date> + Clone {
    first.series(jiff::Span::new().days(1)).filter(|day| day.weekday().to_monday_one_offset() < 6)
}

pub fn newest_first(csv: &str) -> String {
    let (header, rows) = csv.split_once('\n').unwrap();
    [header].into_iter().chain(rows.lines().rev()).flat_map(|line| [line, "\n"]).collect()
}

/// A scratch folder that commands run in.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn rsvol(&self, args: &str) -> Assert {
        command(args).current_dir(self.path()).assert()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }
}

/// Each row of `date,open,high,low,close`.
pub fn dated_bars(csv: &str) -> Vec<(String, [f64; 4])> {
    let mut bars = Vec::new();
    for line in csv.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        bars.push((cells[0].to_owned(), [1, 2, 3, 4].map(|index| cells[index].parse().unwrap())));
    }
    bars
}

/// The inverse of [`dated_bars`].
pub fn csv_of(bars: impl IntoIterator<Item = (impl std::fmt::Display, [f64; 4])>) -> String {
    let mut text = HEADER.to_owned();
    for (date, [open, high, low, close]) in bars {
        text += &format!("{date},{open},{high},{low},{close}\n");
    }
    text
}

/// One bar with the first open, the highest high, the lowest low and the last close.
pub fn merged(bars: &[[f64; 4]]) -> [f64; 4] {
    let high = bars.iter().map(|bar| bar[1]).fold(f64::MIN, f64::max);
    let low = bars.iter().map(|bar| bar[2]).fold(f64::MAX, f64::min);
    [bars[0][0], high, low, bars[bars.len() - 1][3]]
}
