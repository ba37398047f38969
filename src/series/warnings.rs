//! Decides which warnings the dates of an input's series call for.

use super::processor::SeriesConfig;
use super::summary::{Annualization, SeriesSummary};
use crate::data::{Timestamp, date_of_day};
use crate::diagnostics::{SeriesWarning, SymbolList};
use crate::time::TRADING_DAYS;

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
    let mut spaced: Vec<&SeriesSummary> =
        all.iter().filter(|series| series.spacing.is_some()).collect();
    spaced.sort_by(|a, b| a.trading_periods.total_cmp(&b.trading_periods));
    let mut notes = Vec::new();
    for same in spaced.chunk_by(|a, b| a.trading_periods == b.trading_periods) {
        if let Some(spacing) = same[0].spacing.clone() {
            notes.push(SeriesWarning::YearChosen { symbols: symbol_list(same, all), spacing });
        }
    }
    notes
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

/// The warnings that some bars do not keep the spacing of the rest.
pub fn uneven_spacing(all: &[SeriesSummary], config: &SeriesConfig) -> Vec<SeriesWarning> {
    let mut warnings = Vec::new();
    warnings.extend(once_for_all(all, day_comes_twice));
    if let Some(interval) = config.resample
        && interval.is_intraday()
    {
        warnings.extend(once_for_all(all, |series, symbols| {
            let spacing = series.spacing.as_ref().filter(|spacing| !spacing.is_intraday)?;
            let usual = spacing.description.clone();
            Some(SeriesWarning::ResampleTooFine { symbols, interval, usual })
        }));
    }
    if !matches!(config.annualization, Annualization::Given(_)) {
        let changed = once_for_all(all, spacing_changed);
        warnings.extend(changed.or_else(|| once_for_all(all, sparse_dates)));
    }
    warnings
}

fn day_comes_twice(series: &SeriesSummary, symbols: SymbolList) -> Option<SeriesWarning> {
    let spacing = series.spacing.as_ref().filter(|spacing| spacing.latest.is_none())?;
    let (count, day) = spacing.crowded_days?;
    let usual = spacing.description.clone();
    Some(SeriesWarning::DayComesTwice { symbols, usual, count, first: date_of_day(day) })
}

fn spacing_changed(series: &SeriesSummary, symbols: SymbolList) -> Option<SeriesWarning> {
    let spacing = series.spacing.as_ref()?;
    let latest = spacing.latest.clone()?;
    Some(SeriesWarning::SpacingChanged { symbols, usual: spacing.description.clone(), latest })
}

fn sparse_dates(series: &SeriesSummary, symbols: SymbolList) -> Option<SeriesWarning> {
    let expected = series.spacing.as_ref().map_or(TRADING_DAYS, |spacing| spacing.per_year);
    let density = series.density.filter(|&density| density < 0.7 * expected)?;
    Some(SeriesWarning::SparseDates { symbols, density, expected })
}

/// The warning that a last bar lies further ahead than any time zone explains.
pub fn future_dates(all: &[SeriesSummary]) -> Option<SeriesWarning> {
    let latest_day = Timestamp::now().day() + 2;
    once_for_all(all, |series, symbols| {
        let (_, last) = series.span.filter(|(_, last)| last.day() > latest_day)?;
        Some(SeriesWarning::FutureDate { symbols, date: date_of_day(last.day()) })
    })
}
