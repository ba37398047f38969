//! Decides which warnings the dates of an input's series call for.

use std::collections::BTreeMap;
use std::mem::discriminant;

use super::config::{Annualization, SeriesConfig};
use super::summary::SeriesSummary;
use super::timetables::{MOST_WITH_BREAKS, Timetables};
use crate::data::{Timestamp, date_of_day};
use crate::diagnostics::{SeriesWarning, SymbolList, Tally};
use crate::time::{DayFlags, Irregularity, SeriesDays, TRADING_DAYS, flags_for_days};

/// The symbols of `some`, which are among `all`.
pub fn symbol_list(some: &[&SeriesSummary], all: &[SeriesSummary]) -> SymbolList {
    SymbolList::new(some.iter().map(|series| series.symbol.as_str()), all.len())
}

/// One warning for all the series that `check` has one for, with the first one's figures.
fn once_for_all(
    all: &[SeriesSummary],
    check: impl Fn(&SeriesSummary, SymbolList) -> Option<SeriesWarning>,
) -> Option<SeriesWarning> {
    let affected: Vec<&SeriesSummary> =
        all.iter().filter(|series| check(series, SymbolList::default()).is_some()).collect();
    check(affected.first()?, symbol_list(&affected, all))
}

/// What `--trading-periods auto` chose, once for each value.
pub fn chosen_years(all: &[SeriesSummary]) -> Vec<SeriesWarning> {
    // Positive numbers are ordered as their bits are.
    let mut by_year: BTreeMap<u64, Vec<&SeriesSummary>> = BTreeMap::new();
    for series in all.iter().filter(|series| series.spacing.is_some()) {
        by_year.entry(series.trading_periods.to_bits()).or_default().push(series);
    }
    let notes = by_year.values().filter_map(|same| {
        Some(SeriesWarning::YearChosen {
            symbols: symbol_list(same, all),
            spacing: same[0].spacing.clone()?,
        })
    });
    notes.collect()
}

/// The warning that the dates contradict a year of 252 bars.
pub fn wrong_default_year(all: &[SeriesSummary]) -> Option<SeriesWarning> {
    let spacings = all.iter().filter_map(|series| series.spacing.as_ref());
    let contradicting = spacings.filter(|spacing| spacing.contradicts_default());
    let longest = contradicting.map(|spacing| spacing.per_year).fold(0.0, f64::max);
    once_for_all(all, |series, symbols| {
        let spacing = series.spacing.as_ref()?;
        if !spacing.contradicts_default() || spacing.per_year != longest {
            return None;
        }
        Some(SeriesWarning::DefaultYearIsWrong { symbols, spacing: spacing.clone() })
    })
}

/// For each of the first series, the flags that fit if midnight cuts its trading days in two.
pub(super) fn flags_for_midnights(
    times: &Timetables,
    days: &SeriesDays,
    config: &SeriesConfig,
) -> Vec<Option<DayFlags>> {
    let first = times.series.iter().take(MOST_WITH_BREAKS).enumerate();
    first
        .map(|(series, times)| flags_for_days(times, days.of(series), config.timezone.is_some()))
        .collect()
}

/// The warning with the first of `each` series' flags, for all the series that they fit.
pub(super) fn midnight_cuts_days(
    all: &[SeriesSummary],
    each: &[Option<DayFlags>],
) -> Option<SeriesWarning> {
    let flags = each.iter().flatten().next()?.clone();
    let fitting = all.iter().zip(each).filter(|(_, own)| own.as_ref() == Some(&flags));
    let symbols: Vec<&str> = fitting.map(|(series, _)| &*series.symbol).collect();
    let symbols = SymbolList::new(symbols.into_iter(), each.len());
    Some(SeriesWarning::MidnightCutsSession { symbols, flags })
}

/// The warnings that some bars do not keep the spacing of the rest, one of each kind.
pub fn uneven_spacing(all: &[SeriesSummary], config: &SeriesConfig) -> Vec<SeriesWarning> {
    let mut warnings = Vec::new();
    if let Some(interval) = config.resample
        && interval.is_intraday()
    {
        warnings.extend(once_for_all(all, |series, symbols| {
            let spacing = series.spacing.as_ref().filter(|spacing| !spacing.is_intraday)?;
            let usual = spacing.description.clone();
            Some(SeriesWarning::ResampleTooFine { symbols, interval, usual })
        }));
    }
    let mut kinds = Vec::new();
    for irregularity in all.iter().flat_map(|series| &series.irregularities) {
        let kind = discriminant(irregularity);
        if matters(irregularity, config) && !kinds.contains(&kind) {
            kinds.push(kind);
            warnings.extend(once_for_all(all, |series, symbols| {
                let own = series.irregularities.iter().find(|own| discriminant(*own) == kind)?;
                Some(irregularity_warning(own, series, symbols))
            }));
        }
    }
    warnings
}

/// A year that the user has given is not questioned.
fn matters(irregularity: &Irregularity, config: &SeriesConfig) -> bool {
    match irregularity {
        Irregularity::SharedDays(_) => true,
        Irregularity::PartialLastRow { .. } => config.resample.is_none(),
        _ => !matches!(config.annualization, Annualization::Given(_)),
    }
}

fn irregularity_warning(
    irregularity: &Irregularity,
    series: &SeriesSummary,
    symbols: SymbolList,
) -> SeriesWarning {
    let spacing = series.spacing.as_ref();
    let usual = spacing.map_or(String::new(), |spacing| spacing.description.clone());
    match *irregularity {
        Irregularity::LatestDiffer(ref latest) => {
            SeriesWarning::SpacingChanged { symbols, usual, latest: latest.clone() }
        }
        Irregularity::SharedDays(shared) => {
            let first = date_of_day(shared.first_day);
            SeriesWarning::DayComesTwice { symbols, usual, count: shared.count, first }
        }
        Irregularity::PartialLastRow { day, interval } => {
            SeriesWarning::PartialLastRow { symbols, usual, date: date_of_day(day), interval }
        }
        Irregularity::SessionChanged { before, after } => {
            SeriesWarning::SessionChanged { symbols, before, after }
        }
        Irregularity::Sparse(density) => {
            let expected = spacing.map_or(TRADING_DAYS, |spacing| spacing.per_year);
            SeriesWarning::SparseDates { symbols, density, expected }
        }
        Irregularity::NoRhythm(per_year) => SeriesWarning::IrregularTimes { symbols, per_year },
    }
}

/// Whether the `blanks` of a table of daily closes can all be weekends, holidays, or the time
/// before a series begins.
pub fn are_holidays(blanks: &Tally, all: &[SeriesSummary]) -> bool {
    /// No market closes for this many days, even at the lunar new year.
    const LONGER_THAN_HOLIDAYS: i64 = 13;
    let Some(last_blank) = blanks.last_day else { return false };
    all.iter().filter(|series| blanks.concerns(&series.symbol)).all(|series| {
        let since_last_bar = series.span.map_or(0, |(_, last)| last_blank - last.day());
        series.longest_pause.max(since_last_bar) < LONGER_THAN_HOLIDAYS
    })
}

/// The warning that a last bar lies further ahead than any time zone explains.
pub fn future_dates(all: &[SeriesSummary]) -> Option<SeriesWarning> {
    let latest_day = Timestamp::now().day() + 2;
    once_for_all(all, |series, symbols| {
        let (_, last) = series.span.filter(|(_, last)| last.day() > latest_day)?;
        Some(SeriesWarning::FutureDate { symbols, date: date_of_day(last.day()) })
    })
}

/// The warning that the forecast is made for daily bars or longer ones.
pub fn forecast_of_intraday(all: &[SeriesSummary]) -> Option<SeriesWarning> {
    once_for_all(all, |series, symbols| {
        series.is_intraday.then_some(SeriesWarning::ForecastOfIntraday { symbols })
    })
}
