//! Decides over the file whether days or months come first, and the century of short years.

use crate::data::{Timestamp, date_of_day, quoted};
use crate::diagnostics::InputError;
use crate::input::date::{DateStyle, Order, this_year};
use crate::input::schema::DateColumn;

/// The date cell and time cell of each row.
pub type DateCells = Vec<(Vec<u8>, Option<Vec<u8>>)>;

struct Reading {
    date: DateColumn,
    order: Order,
    stamps: Vec<Option<Timestamp>>,
}

impl Reading {
    fn new(date: &DateColumn, order: Order, latest_year: i16, cells: &DateCells) -> Self {
        let date = DateColumn { style: DateStyle::Calendar { order, latest_year }, ..date.clone() };
        let stamps = cells.iter().map(|(day, time)| date.read(day, time.as_deref())).collect();
        Self { date, order, stamps }
    }

    fn seconds(&self) -> impl Iterator<Item = i64> {
        self.stamps.iter().flatten().map(|stamp| stamp.seconds)
    }

    fn span(&self) -> i64 {
        self.seconds().max().unwrap_or(0) - self.seconds().min().unwrap_or(0)
    }

    /// The steps that run against the file's main direction.
    fn reversals(&self) -> usize {
        let steps = || self.seconds().zip(self.seconds().skip(1));
        steps().filter(|(a, b)| a < b).count().min(steps().filter(|(a, b)| a > b).count())
    }

    fn sorts_like(&self, other: &Self) -> bool {
        let mut pairs: Vec<_> = self.seconds().zip(other.seconds()).collect();
        pairs.sort_unstable();
        pairs.is_sorted_by_key(|pair| pair.1)
    }

    fn has_short_years(&self, cells: &DateCells) -> bool {
        let Some(row) = self.stamps.iter().position(Option::is_some) else { return false };
        let shifted = DateStyle::Calendar { order: self.order, latest_year: 1900 };
        shifted.parse(&cells[row].0, None) != self.date.style.parse(&cells[row].0, None)
    }

    /// Moves the hundred years that short years stand for, so that no break falls in the series.
    fn made_continuous(self, cells: &DateCells) -> Option<Self> {
        let mut years: Vec<i16> =
            self.stamps.iter().flatten().map(|stamp| date_of_day(stamp.day()).year()).collect();
        years.dedup();
        years.sort_unstable();
        years.dedup();
        if years.len() < 2 || !self.has_short_years(cells) {
            return Some(self);
        }
        let around = years[0] + 100 - years[years.len() - 1];
        let widest = years.windows(2).max_by_key(|pair| pair[1] - pair[0])?;
        match widest[1] - widest[0] {
            _ if years.len() == 100 => None,
            gap if gap > around => Some(Self::new(&self.date, self.order, widest[1] - 1, cells)),
            _ => Some(self),
        }
    }
}

/// The readings under which the most cells are dates, without repeats.
fn readings(date: &DateColumn, orders: &[Order], cells: &DateCells) -> Vec<Reading> {
    let year = this_year();
    let mut readings: Vec<_> =
        orders.iter().map(|&order| Reading::new(date, order, year, cells)).collect();
    let most = readings.iter().map(|reading| reading.seconds().count()).max();
    readings.retain(|reading| Some(reading.seconds().count()) == most);
    readings
}

/// Settles a calendar column among `orders`. `whole_head` is read only if `sample` leaves doubt.
pub fn settle(
    date: &DateColumn,
    orders: &[Order],
    sample: &DateCells,
    whole_head: impl FnOnce() -> DateCells,
) -> Result<DateColumn, InputError> {
    let mut held = readings(date, orders, sample);
    let agree = held.iter().all(|reading| reading.stamps == held[0].stamps);
    // `01/01/2024` reads the same both ways, but settles nothing.
    let settled = held.len() == 1 || (agree && held.len() == Order::ALL.len());
    if settled && !held[0].has_short_years(sample) {
        return Ok(held.swap_remove(0).date);
    }
    let cells = whole_head();
    let orders: Vec<Order> = held.iter().map(|reading| reading.order).collect();
    let held =
        readings(date, &orders, &cells).into_iter().map(|reading| reading.made_continuous(&cells));
    let mut held: Vec<Reading> = held.flatten().collect();
    held.dedup_by(|a, b| a.stamps == b.stamps);
    held.sort_by_key(|reading| (reading.span(), reading.order != Order::Ymd));
    // Taking the day for the year scatters a month over three decades.
    if let Some(tightest) = held.first().map(|reading| (reading.order, reading.span())) {
        let year_first = |order| order == Order::Ymd;
        held.retain(|reading| {
            year_first(reading.order) == year_first(tightest.0) || reading.span() <= 2 * tightest.1
        });
    }
    let fewest = held.iter().map(Reading::reversals).min().unwrap_or(0);
    held.retain(|reading| reading.reversals() <= 2 * fewest);
    let example = cells.first().map_or(String::new(), |(day, _)| quoted(day));
    match &held[..] {
        [] => Err(InputError::new(format!(
            "two-digit years such as {example} cover a century or more; export them with four digits"
        ))),
        [only] => Ok(only.date.clone()),
        [first, rest @ ..] if rest.iter().all(|other| other.sorts_like(first)) => {
            Ok(DateColumn { undecided: true, ..first.date.clone() })
        }
        [first, second, ..] => Err(InputError::new(format!(
            "dates such as {example} can be read two ways, which put the rows in different orders; \
             pass --date-format {} or --date-format {}",
            first.order.name(),
            second.order.name()
        ))),
    }
}
