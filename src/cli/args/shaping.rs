//! Which bars are used and shown, and on whose clock.

use std::path::PathBuf;

use anyhow::Result;
use jiff::tz::TimeZone;

use super::values;
use crate::cli::usage;
use crate::data::quoted;
use crate::input::side::{EventCalendar, MarketHours, parse_entry, read_calendar};
use crate::time::{BarTime, Interval, Session, TimeLimit, TradingDays};

/// The flags that choose and merge bars.
#[derive(clap::Args)]
#[command(next_help_heading = "Shaping the series")]
pub struct ShapingArgs {
    /// Show rows from this date on; earlier bars still warm the window
    #[arg(long, value_name = "DATE", value_parser = values::first_shown)]
    pub from: Option<TimeLimit>,

    /// Show rows up to and including this date
    #[arg(long, value_name = "DATE", value_parser = values::last_shown)]
    pub to: Option<TimeLimit>,

    /// Merge bars, or trades, into longer bars: 5m, 1h, 1d, 1w, 1mo
    #[arg(long, value_name = "INTERVAL")]
    pub resample: Option<Interval>,

    /// Leave out a last merged bar that the data does not fill
    #[arg(long, requires = "resample", hide_short_help = true)]
    pub drop_unfinished: bool,

    /// With --resample 1d, add realized_N from returns of this length, such as 5m
    #[arg(long, value_name = "INTERVAL", hide_short_help = true)]
    pub realized: Option<Interval>,

    /// The market's clock, such as America/New_York
    ///
    /// Times with an offset, Z or an epoch are converted to it. Other times are taken to be on it
    /// already, and dates alone are left as they are.
    #[arg(long, value_name = "ZONE", value_parser = values::zone)]
    pub timezone: Option<TimeZone>,

    /// The clock of the input's times that have no offset, such as UTC
    #[arg(long, value_name = "ZONE", value_parser = values::zone, hide_short_help = true)]
    pub input_timezone: Option<TimeZone>,

    /// Keep the bars that start in these hours, as in 09:30-16:00 or 18:00-17:00
    ///
    /// A session that passes midnight belongs to the day on which it ends. Intraday bars are
    /// merged from its opening.
    #[arg(long, value_name = "OPEN-CLOSE")]
    pub session: Option<Session>,

    /// What a bar's time marks [default: start]
    #[arg(long, value_name = "WHICH", hide_short_help = true)]
    pub bar_time: Option<BarTime>,

    /// Take each session's first open as its previous close, so that no night counts
    #[arg(long, hide_short_help = true)]
    pub skip_gaps: bool,

    /// Leave these days, such as earnings days, out of every window
    ///
    /// With `after`, or a time from the close on, the next trading day is left out instead:
    /// 2024-01-31,after or 2024-01-31T16:05.
    #[arg(long, value_name = "DATES", value_delimiter = ',', hide_short_help = true)]
    exclude: Vec<String>,

    /// The same from a table in any format, whose rows are `[symbol,]date[,when]`
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub exclude_file: Option<PathBuf>,
}

impl ShapingArgs {
    /// Refuses flags that contradict one another.
    pub fn validate(&self) -> Result<()> {
        if let (Some(from), Some(to)) = (self.from, self.to)
            && to.compare(from.into(), TradingDays::default()).is_gt()
        {
            return usage("--from is later than --to");
        }
        if let Some(interval) = self.realized {
            if self.resample != Some(Interval::Days(1)) {
                return usage("--realized sums each day's returns, so it needs --resample 1d");
            }
            if !interval.is_intraday() {
                return usage("--realized takes less than a day, such as 5m");
            }
        }
        Ok(())
    }

    /// The first of these flags that cannot do without true dates.
    pub fn flag_needing_dates(&self) -> Option<&'static str> {
        let flags = [
            ("--from", self.from.is_some()),
            ("--to", self.to.is_some()),
            ("--resample", self.resample.is_some()),
            ("--timezone", self.timezone.is_some()),
            ("--input-timezone", self.input_timezone.is_some()),
            ("--session", self.session.is_some()),
            ("--skip-gaps", self.skip_gaps),
        ];
        flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }

    /// Whether some flag depends on where one day ends and the next begins.
    pub fn depends_on_days(&self) -> bool {
        let mut limits = self.from.into_iter().chain(self.to);
        self.resample.is_some_and(|interval| !interval.is_intraday())
            || self.skip_gaps
            || self.has_exclusions()
            || limits.any(|limit| matches!(limit, TimeLimit::Day(_)))
    }

    fn has_exclusions(&self) -> bool {
        !self.exclude.is_empty() || self.exclude_file.is_some()
    }

    /// The clock by which a calendar's time of day is before the close or after it.
    pub fn market_hours(&self) -> MarketHours {
        MarketHours { zone: self.timezone.clone(), session: self.session }
    }

    /// The days of `--exclude` and `--exclude-file`, if there are any.
    pub fn exclusions(&self) -> Result<Option<EventCalendar>> {
        let clock = self.market_hours();
        let mut calendar = match &self.exclude_file {
            Some(path) => read_calendar(path, &clock)?,
            None => EventCalendar::default(),
        };
        let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        // A word after a date is its `when`.
        for parts in self.exclude.chunk_by(|_, next| !has_digit(next)) {
            let text = parts.join(",");
            let Some(entry) = parse_entry(&text, &clock) else {
                return usage(format!(
                    "--exclude: {} is not a date such as 2024-01-31, 2024-01-31,after or \
                     2024-01-31T16:05",
                    quoted(text)
                ));
            };
            calendar.push(entry);
        }
        Ok(if calendar.is_empty() { None } else { Some(calendar) })
    }
}
