//! All that the report says of one series, gathered as its rows go by.

mod latest_summary;
mod upcoming;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

pub use latest_summary::LatestSummary;
pub use upcoming::UpcomingEvent;

use super::cone::{DEFAULT_PERIODS, Slice};
use super::outlook::{LastRow, Losses, Outlook, OutlookLevels, bars_a_year};
use super::track::{Reach, Track, Tracked};
use super::{
    Accumulator, ColumnOptions, ColumnRole, IntervalColumns, Supporting, Volatility,
    VolatilityColumn, history,
};
use crate::Method;
use crate::data::{Batch, DAY, Price};
use crate::estimator::moves::Returns;
use crate::input::side::EventCalendar;
use crate::series::{Annualization, SeriesSummary};
use crate::time::{TimeLimit, TradingDays};

/// Charts show a year, or this many bars if that is more.
const LEAST_BARS_CHARTED: usize = 120;
/// A year of bars may take a little longer than a year.
const SECONDS_CHARTED: i64 = 400 * DAY;
const MOST_STRIPS: usize = 1024;

/// Where an overview's figures are among a batch's `values`.
pub struct OverviewColumns {
    /// The volatilities that were asked for, the headline first.
    pub shown: Vec<ShownColumn>,
    cone: Vec<VolatilityColumn>,
    /// Of all the columns, in their order.
    roles: Vec<ColumnRole>,
    levels: OutlookLevels,
    pub returns: Returns,
    pub implied: Option<usize>,
    /// The column that marks past events.
    pub events: Option<usize>,
    calendar: Option<Arc<EventCalendar>>,
}

/// A volatility that the user asked for.
#[derive(Clone, Copy, Debug)]
pub struct ShownColumn {
    pub column: VolatilityColumn,
    pub interval: Option<IntervalColumns>,
}

impl OverviewColumns {
    /// What must be computed besides, for the cone of `headline` and the outlook.
    pub fn supporting(
        headline: Method,
        annualization: Annualization,
        levels: OutlookLevels,
    ) -> Vec<Supporting> {
        let mut supporting = vec![Supporting::Events];
        for period in DEFAULT_PERIODS {
            supporting.push(Supporting::Volatility { method: headline, period, confidence: None });
        }
        supporting.extend(levels.supporting(annualization));
        supporting
    }

    /// Finds the columns of `options`, which include those.
    pub fn find(options: &ColumnOptions, levels: OutlookLevels) -> Self {
        let columns = options.columns();
        let mut shown = Vec::new();
        for column in VolatilityColumn::all(&options.shown_columns()) {
            let interval = options
                .confidence
                .and_then(|percent| IntervalColumns::find(&columns, column.volatility, percent));
            shown.push(ShownColumn { column, interval });
        }
        let cone = DEFAULT_PERIODS.into_iter().filter_map(|period| {
            VolatilityColumn::find(&columns, Volatility::of(*options.methods.first()?, period))
        });
        Self {
            shown,
            cone: cone.collect(),
            roles: columns.iter().map(|column| column.role).collect(),
            levels,
            returns: options.returns,
            implied: ColumnRole::Implied.find(&columns),
            events: ColumnRole::Event.find(&columns),
            calendar: options.events.clone(),
        }
    }

    /// The columns that are drawn. Only the headline has a band, since more would hide the lines.
    fn tracked(&self) -> Vec<Tracked> {
        let mut tracked = vec![Tracked::Close];
        tracked.extend(self.shown.iter().map(|shown| Tracked::Column(shown.column.index)));
        if let Some(interval) = self.shown[0].interval {
            tracked.extend([Tracked::Column(interval.low), Tracked::Column(interval.high)]);
        }
        tracked.extend(self.implied.into_iter().chain(self.events).map(Tracked::Column));
        tracked
    }
}

/// One series, summed up.
pub struct Overview {
    pub close: f64,
    /// The last bar's trading day, if it has a date.
    pub last_day: Option<i64>,
    /// One for each shown volatility that has a value.
    pub summaries: Vec<LatestSummary>,
    pub outlook: Option<Outlook>,
    pub losses: Losses,
    /// The latest quote of `--implied-file`, or NaN.
    pub implied: f64,
    pub upcoming: Vec<UpcomingEvent>,
    pub cone: Vec<Slice>,
    /// The bars to chart.
    pub track: Track,
}

/// Builds an [`Overview`].
#[derive(Clone)]
pub struct OverviewBuilder<'a> {
    columns: &'a OverviewColumns,
    /// Where the charts start, if not a year before the end.
    from: Option<TimeLimit>,
    /// Every value of the columns that are ranked or in the cone, by their places.
    histories: BTreeMap<usize, Vec<f32>>,
    track: Track,
    last_values: Vec<f64>,
    last_day: Option<i64>,
    close: f64,
}

impl<'a> OverviewBuilder<'a> {
    /// `undated_year` is the bars in a year of a series whose dates do not tell.
    pub fn new(columns: &'a OverviewColumns, from: Option<TimeLimit>, undated_year: f64) -> Self {
        let bars = match from {
            Some(_) => usize::MAX,
            None => LEAST_BARS_CHARTED.max(undated_year.ceil() as usize),
        };
        let reach = Reach { bars, seconds: SECONDS_CHARTED };
        let kept = columns.shown.iter().map(|shown| &shown.column).chain(&columns.cone);
        Self {
            columns,
            from,
            histories: kept.map(|column| (column.index, Vec::new())).collect(),
            track: Track::new(&columns.tracked(), MOST_STRIPS, reach),
            last_values: Vec::new(),
            last_day: None,
            close: f64::NAN,
        }
    }

    fn upcoming(&self, series: &SeriesSummary) -> Vec<UpcomingEvent> {
        let (Some(calendar), Some(last_day)) = (&self.columns.calendar, self.last_day) else {
            return Vec::new();
        };
        let entries = calendar.of_symbol(series.symbol.as_bytes());
        upcoming::upcoming(&entries, last_day, series.usual_days)
    }

    fn first_charted(
        &self,
        batch: &Batch,
        mut rows: Range<usize>,
        days: TradingDays,
    ) -> Option<usize> {
        let Some(from) = self.from else { return Some(rows.start) };
        rows.find(|&row| from.compare(batch.timestamps[row], days).is_ge())
    }
}

impl Accumulator for OverviewBuilder<'_> {
    /// `None` if no bar is late enough to be charted.
    type Summary = Option<Overview>;

    fn add(&mut self, batch: &Batch, rows: Range<usize>, days: TradingDays) {
        for (&index, values) in &mut self.histories {
            history::extend(values, &batch.values[index][rows.clone()]);
        }
        if let Some(first) = self.first_charted(batch, rows.clone(), days) {
            self.track.add(batch, first..rows.end, days);
        }
        let last = rows.end - 1;
        self.last_values.clear();
        self.last_values.extend(batch.values.iter().map(|values| values[last]));
        self.last_day = batch.timestamps.get(last).map(|&time| days.day_of(time));
        self.close = batch[Price::Close][last];
    }

    fn finish(mut self, series: &SeriesSummary) -> Option<Overview> {
        if self.track.bars == 0 {
            return None;
        }
        let year = bars_a_year(series).round().max(1.0) as usize;
        if self.from.is_none() {
            self.track.keep_last(year.max(LEAST_BARS_CHARTED));
        }
        let mut summaries = Vec::new();
        for &shown in &self.columns.shown {
            let history = &self.histories[&shown.column.index];
            summaries.extend(LatestSummary::of(shown, &self.last_values, history, year));
        }
        let OverviewColumns { ref roles, levels, returns, .. } = *self.columns;
        let last = LastRow { roles, values: &self.last_values, close: self.close, returns };
        let implied = last.value(ColumnRole::Implied);
        // The cone comes last, since it takes the histories out of order.
        let mut cone = Vec::new();
        for column in &self.columns.cone {
            if let Some(history) = self.histories.get_mut(&column.index) {
                cone.extend(Slice::of(column.volatility, history, implied));
            }
        }
        Some(Overview {
            close: self.close,
            summaries,
            outlook: last.outlook(levels, series),
            losses: last.losses(levels),
            implied,
            upcoming: self.upcoming(series),
            last_day: self.last_day,
            cone,
            track: self.track,
        })
    }
}
