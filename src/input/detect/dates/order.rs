//! Decides over the file whether days or months come first, and the century of short years.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use jiff::civil::Date;

use super::eras;
use crate::data::{Timestamp, date_of_day};
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::{Calendar, DateStyle, Order, ShortYears};
use crate::input::cells::row::text_of;
use crate::input::detect::sample::Sample;
use crate::input::schema::DateColumn;

/// An order stays in the running with up to this many times the fewest steps against the file's
/// direction, and likewise with this many times the shortest span.
const TOLERANCE: usize = 2;

/// One row's date cell and time cell.
pub struct DateCells {
    pub day: Vec<u8>,
    pub time: Option<Vec<u8>>,
}

impl DateCells {
    /// The cell that a zone would be in.
    pub fn last(&self) -> &[u8] {
        self.time.as_deref().unwrap_or(&self.day)
    }

    pub fn read(&self, date: &DateColumn) -> Option<Timestamp> {
        date.read(&self.day, self.time.as_deref())
    }
}

/// The date cells of the sample, and those of the whole head if they are asked for.
pub struct SampledDates<'a> {
    pub sample: &'a Sample<'a>,
    pub first: Vec<DateCells>,
    pub head: LazyCell<Vec<DateCells>, &'a dyn Fn() -> Vec<DateCells>>,
}

/// One way to read the dates, and what it makes of each row.
struct Candidate {
    date: DateColumn,
    calendar: Calendar,
    times: Vec<Option<Timestamp>>,
}

impl Candidate {
    fn new(date: &DateColumn, calendar: Calendar, rows: &[DateCells]) -> Self {
        let date = DateColumn { style: DateStyle::Calendar(calendar), ..date.clone() };
        let times = rows.iter().map(|row| row.read(&date)).collect();
        Self { date, calendar, times }
    }

    fn seconds(&self) -> impl Iterator<Item = i64> {
        self.times.iter().flatten().map(|time| time.seconds)
    }

    /// The different dates, in order.
    fn dates(&self) -> Vec<Date> {
        let days: BTreeSet<i64> = self.times.iter().flatten().map(|time| time.day()).collect();
        days.into_iter().map(date_of_day).collect()
    }

    fn span(&self) -> i64 {
        self.seconds().max().unwrap_or(0) - self.seconds().min().unwrap_or(0)
    }

    fn is_year_first(&self) -> bool {
        self.calendar.order == Order::Ymd
    }

    /// The steps that run against the file's main direction.
    fn reversals(&self) -> usize {
        let mut rises = 0;
        let mut falls = 0;
        for (earlier, later) in self.seconds().zip(self.seconds().skip(1)) {
            rises += usize::from(later > earlier);
            falls += usize::from(later < earlier);
        }
        rises.min(falls)
    }

    fn sorts_like(&self, other: &Self) -> bool {
        let mut pairs: Vec<(i64, i64)> = self.seconds().zip(other.seconds()).collect();
        pairs.sort_unstable();
        pairs.is_sorted_by_key(|&(_, others_time)| others_time)
    }

    fn with_years(&self, short_years: ShortYears, rows: &[DateCells]) -> Self {
        Self::new(&self.date, Calendar { short_years, ..self.calendar }, rows)
    }

    /// A year is short if moving the century changes it.
    fn has_short_years(&self, rows: &[DateCells]) -> bool {
        let Some(first) = self.times.iter().position(Option::is_some) else { return false };
        let last = self.times.iter().rposition(Option::is_some).unwrap_or(first);
        let century_earlier = self.with_years(ShortYears::UpTo(1900), &[]).date.style;
        // Taiwanese years grew a third digit in 2011, so the two ends can differ.
        [&rows[first].day, &rows[last].day]
            .into_iter()
            .any(|day| century_earlier.parse(day, None) != self.date.style.parse(day, None))
    }

    /// Gives short years their era, or else moves the hundred years that they stand for so that no
    /// break falls in the series. `None` if the series fills them all.
    fn with_full_years(self, rows: &[DateCells], sample: &Sample<'_>) -> Option<Self> {
        if !self.has_short_years(rows) {
            return Some(self);
        }
        let digits = |row: &DateCells| row.day.iter().take_while(|it| it.is_ascii_digit()).count();
        if self.is_year_first() && rows.iter().any(|row| digits(row) == 3) {
            return Some(self.with_years(ShortYears::Taiwanese, rows));
        }
        let (dates, dates_in) = (self.dates(), |era| self.with_years(era, rows).dates());
        if let Some(era) = eras::infer(self.calendar.order, &dates, dates_in, sample) {
            return Some(self.with_years(era, rows));
        }
        let mut years: Vec<i16> = dates.iter().map(|date| date.year()).collect();
        years.dedup();
        if years.len() == 100 {
            return None;
        }
        let [first, .., last] = years[..] else { return Some(self) };
        let widest_gap = years.windows(2).max_by_key(|pair| pair[1] - pair[0])?;
        if widest_gap[1] - widest_gap[0] > first + 100 - last {
            return Some(self.with_years(ShortYears::UpTo(widest_gap[1] - 1), rows));
        }
        Some(self)
    }
}

/// Keeps the candidates under which the most rows have a date.
fn fullest(candidates: impl Iterator<Item = Candidate>) -> Vec<Candidate> {
    let mut candidates: Vec<Candidate> = candidates.collect();
    let most = candidates.iter().map(|candidate| candidate.seconds().count()).max();
    candidates.retain(|candidate| Some(candidate.seconds().count()) == most);
    candidates
}

/// Chooses an order by the sampled rows if they prove one, and else by all those of the head.
pub fn settle(date: &DateColumn, dates: &SampledDates<'_>) -> Result<DateColumn, InputError> {
    let SampledDates { first, sample, .. } = dates;
    // Every order reads `2024-01-02` alike, so one will do.
    let starts_with_year = |row: &DateCells| {
        matches!(row.day[..], [b'1' | b'2', _, b'0'..=b'9', b'0'..=b'9', b'-', ..])
    };
    let orders = match sample.date_format(date.column) {
        Some(DateStyle::Calendar(given)) => &[given.order][..],
        _ if first.iter().all(starts_with_year) => &[Order::Ymd],
        _ => &Order::ALL,
    };
    let years = ShortYears::ending_on(sample.overrides.today);
    let calendars = orders.iter().map(|&order| Calendar::new(order, years));
    let mut open = fullest(calendars.map(|calendar| Candidate::new(date, calendar, first)));
    // `01/01/2024` is the same in two orders, but proves nothing.
    let order_is_moot =
        open.len() == Order::ALL.len() && open.iter().all(|other| other.times == open[0].times);
    if (open.len() == 1 || order_is_moot) && !open[0].has_short_years(first) {
        return Ok(open.swap_remove(0).date);
    }
    let rows = &dates.head[..];
    let open = fullest(open.iter().map(|candidate| candidate.with_years(years, rows)));
    let mut candidates: Vec<Candidate> =
        open.into_iter().filter_map(|candidate| candidate.with_full_years(rows, sample)).collect();
    // Orders that read every row alike are one, unless later rows could still tell them apart.
    if sample.head.is_whole() || rows.first().is_some_and(|row| has_month_name(&row.day)) {
        candidates.dedup_by(|a, b| a.times == b.times);
    }
    drop_scattered(&mut candidates);
    let fewest_reversals = candidates.iter().map(Candidate::reversals).min().unwrap_or(0);
    candidates.retain(|candidate| candidate.reversals() <= TOLERANCE * fewest_reversals);

    let example = rows.first().map_or(String::new(), |row| text_of(&row.day));
    match &candidates[..] {
        [] => Err(InputError::new(ReadingError::YearsCoverCentury { example })),
        [only] => Ok(only.date.clone()),
        [first, rest @ ..] if rest.iter().all(|other| other.sorts_like(first)) => {
            Ok(DateColumn { undecided: true, ..first.date.clone() })
        }
        [first, second, ..] => Err(InputError::new(ReadingError::DateOrdersDisagree {
            example,
            first: first.calendar.order.name(),
            second: second.calendar.order.name(),
        })),
    }
}

/// Puts the candidate with the shortest span first, and drops those that look for the year at the
/// wrong end: taking the day for the year scatters a month over three decades.
fn drop_scattered(candidates: &mut Vec<Candidate>) {
    candidates.sort_by_key(|candidate| (candidate.span(), !candidate.is_year_first()));
    let Some(tightest) = candidates.first() else { return };
    let is_year_first = tightest.is_year_first();
    let span = tightest.span();
    candidates.retain(|other| {
        other.is_year_first() == is_year_first || other.span() <= TOLERANCE as i64 * span
    });
}

/// Whether a date has a word of three letters or more before its clock.
fn has_month_name(cell: &[u8]) -> bool {
    let date = cell.split(|&byte| byte == b':').next().unwrap_or(cell);
    date.windows(3)
        .any(|letters| letters.iter().all(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()))
}
