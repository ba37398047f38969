//! What the columns must know of an input's series, besides their bars.

use crate::data::Batch;
use crate::time::SeriesDays;

/// What only a look at all of an input's dates can tell, by series. A list that is not needed is empty.
#[derive(Default)]
pub struct FromDates {
    /// The bars in a year, under `--trading-periods auto`.
    pub years: Vec<f64>,
    /// The trading days from the last bar to the date of `--until`.
    pub horizons: Vec<usize>,
    /// Whether most days have several bars, under `--implied-file`.
    pub are_intraday: Vec<bool>,
}

/// The facts of one input.
pub struct SeriesFacts<'a> {
    /// The symbol of all its rows, unless they name their own.
    pub symbol: Option<&'a str>,
    pub days: &'a SeriesDays,
    /// All the series are taken to have several bars a day, whatever their dates show.
    pub all_intraday: bool,
    /// The bars in a year, where the dates were not asked.
    pub usual_year: f64,
    pub from_dates: &'a FromDates,
}

impl<'a> SeriesFacts<'a> {
    /// A row's symbol.
    pub fn symbol(&self, batch: &'a Batch, row: usize) -> &'a [u8] {
        self.symbol.map_or_else(|| batch.symbol_of(row), str::as_bytes)
    }

    /// The trading day of a row that has a date.
    pub fn day(&self, batch: &Batch, row: usize) -> i64 {
        self.days.of(batch.series_of(row)).day_of(batch.timestamps[row])
    }

    /// Whether a series has several bars a day.
    pub fn is_intraday(&self, series: usize) -> bool {
        self.all_intraday || self.from_dates.are_intraday.get(series) == Some(&true)
    }

    /// A series' bars a year.
    pub fn year(&self, series: usize) -> f64 {
        self.from_dates.years.get(series).copied().unwrap_or(self.usual_year)
    }

    /// The bars that a series looks ahead: `bars`, unless `--until` gives it a horizon of its own.
    pub fn horizon(&self, series: usize, bars: usize) -> usize {
        self.from_dates.horizons.get(series).map_or(bars, |&own| own.max(1))
    }
}
