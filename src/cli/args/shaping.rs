//! Which bars are used and shown.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::values;
use crate::cli::usage;
use crate::data::{Timestamp, quoted};
use crate::series::{Exclusion, Exclusions};
use crate::time::Interval;

/// The flags that choose and merge bars.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Shaping the series")]
pub struct ShapingArgs {
    /// Show rows from this date on; earlier bars still warm the window
    #[arg(long, value_name = "DATE", value_parser = values::date)]
    pub from: Option<Timestamp>,

    /// Show rows up to and including this date
    #[arg(long, value_name = "DATE", value_parser = values::last_second)]
    pub to: Option<Timestamp>,

    /// Merge bars into longer ones: 5m, 1h, 1d, 1w, 1mo
    #[arg(long, value_name = "INTERVAL")]
    pub resample: Option<Interval>,

    /// Leave these days, such as earnings days, out of every window
    #[arg(long, value_name = "DATES", value_delimiter = ',', value_parser = values::day)]
    exclude: Vec<Timestamp>,

    /// The same from a file: a date, or a symbol and a date, on each line
    #[arg(long, value_name = "FILE")]
    pub exclude_file: Option<PathBuf>,
}

impl ShapingArgs {
    /// Refuses flags that contradict one another.
    pub fn validate(&self) -> Result<()> {
        if let (Some(from), Some(to)) = (self.from, self.to)
            && from.seconds_after(to) > 0
        {
            return usage("--from is later than --to");
        }
        Ok(())
    }

    /// The days of `--exclude` and `--exclude-file`, if there are any.
    pub fn exclusions(&self) -> Result<Option<Exclusions>> {
        let mut exclusions: Vec<_> =
            self.exclude.iter().map(|&day| Exclusion { symbol: None, day }).collect();
        if let Some(path) = &self.exclude_file {
            exclusions.extend(read_exclusions(path)?);
        }
        if exclusions.is_empty() {
            return Ok(None);
        }
        Ok(Some(Exclusions::new(&exclusions, self.resample)))
    }
}

fn read_exclusions(path: &Path) -> Result<Vec<Exclusion>> {
    let bytes =
        std::fs::read(path).with_context(|| format!("{}: cannot read it", path.display()))?;
    // This also takes off a byte order mark, and follows one to UTF-16.
    let text = encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n");
    let mut exclusions = Vec::new();
    for (index, line) in text.split(['\n', '\r']).enumerate() {
        let line = line.split(" #").next().unwrap_or(line).trim();
        let is_header = index == 0 && !line.contains(|c: char| c.is_ascii_digit());
        if line.is_empty() || line.starts_with('#') || is_header {
            continue;
        }
        let bare = |text: &str| text.trim_matches(['"', ' ', ',', ';', '\t']).to_owned();
        let with_symbol = |(symbol, day): (&str, &str)| {
            Some(Exclusion {
                symbol: Some(bare(symbol)).filter(|symbol| !symbol.is_empty()),
                day: values::day(&bare(day)).ok()?,
            })
        };
        let alone = values::day(&bare(line)).ok().map(|day| Exclusion { symbol: None, day });
        // A ticker may be all digits, but is never a written date.
        let is_date =
            |text: &str| text.contains(['-', '/', '.']) && values::day(&bare(text)).is_ok();
        let halves = line.split_once([',', ';', '\t']).or_else(|| line.rsplit_once(' '));
        let halves = halves.filter(|(symbol, _)| !is_date(symbol));
        match halves.and_then(with_symbol).or(alone) {
            Some(exclusion) => exclusions.push(exclusion),
            None => bail!(
                "{}, line {}: {} is not a date, or a symbol and a date, as in AAPL,2024-01-31",
                path.display(),
                index + 1,
                quoted(line)
            ),
        }
    }
    Ok(exclusions)
}
