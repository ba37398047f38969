//! Gathers the warnings that a run leaves, or that a live run has to give as it goes.

use super::column_stage::ColumnTally;
use super::config::RunConfig;
use super::outcome::Outcome;
use crate::Method;
use crate::analysis::Implied;
use crate::analysis::gap_effect::missed_gaps;
use crate::data::Price;
use crate::diagnostics::{
    DataIssue, IssueContext, IssueLog, IssueWarning, Message, Origin, RunWarning, SeriesWarning,
    Shortfall, ShortfallCause,
};
use crate::input::plan::ReadPlan;
use crate::series::{Annualization, SeriesProcessor, SeriesSummary, warnings};

/// Adds the warnings about an input that has been read to its end.
pub fn add_to(
    outcome: &mut Outcome,
    config: &RunConfig,
    plan: &ReadPlan,
    series: &mut SeriesProcessor<'_>,
    of_bars: Vec<SeriesWarning>,
    columns: &ColumnTally,
) {
    outcome.gap_shortfalls.clone_from(&columns.gap_shortfalls);
    if !config.is_live() {
        let latest = series.latest_issues(&outcome.issues);
        let issues = latest.as_ref().unwrap_or(&outcome.issues);
        for warning in issue_warnings(config, plan, &outcome.origin, issues, &outcome.series) {
            outcome.warn(warning);
        }
    }
    if !columns.has_value {
        outcome.shortfall = shortfall(config, &outcome.series);
        if outcome.shortfall.is_some() {
            return;
        }
    }
    let computes = config.columns.volatilities().next().is_some();
    let mut of_dates = Vec::new();
    if config.series.annualization == Annualization::Auto {
        of_dates = warnings::chosen_years(&outcome.series);
    } else if config.series.annualization == Annualization::Unstated
        && computes
        && !config.is_live()
    {
        of_dates.extend(warnings::wrong_default_year(&outcome.series));
    }
    if config.max_age.is_some() {
        of_dates.extend(warnings::future_dates(&outcome.series));
    }
    if computes && config.columns.methods.contains(&Method::Forecast) {
        of_dates.extend(warnings::forecast_of_intraday(&outcome.series));
    }
    of_dates.extend(of_bars);
    if of_dates.iter().any(|warning| matches!(warning, SeriesWarning::MidnightCutsSession { .. })) {
        of_dates.retain(|warning| !warning.may_follow_from_cut_days());
    }
    for warning in of_dates {
        outcome.warn(warning);
    }
    for warning in side_table_warnings(config, outcome) {
        outcome.warn(warning);
    }
    if computes {
        for warning in column_warnings(config, &outcome.series, columns) {
            outcome.warn(warning);
        }
    }
}

fn issue_warnings(
    config: &RunConfig,
    plan: &ReadPlan,
    origin: &Origin,
    issues: &IssueLog,
    series: &[SeriesSummary],
) -> Vec<IssueWarning> {
    let has_daily_closes =
        plan.schema.has_one_price() && plan.schema.date.is_some() && !plan.schema.may_be_trades;
    let blanks =
        issues.tally(DataIssue::Missing).filter(|_| has_daily_closes && !series.is_empty());
    let mut groups = plan.schema.groups.iter();
    let context = IssueContext {
        is_live: config.is_live(),
        is_adjusted: config.required.adjust,
        has_adjusted_close: groups.any(|group| group.column(Price::AdjClose).is_some()),
        are_blanks_holidays: blanks.is_some_and(|blanks| warnings::are_holidays(blanks, series)),
        conflicts: issues.conflicts,
    };
    // A run of flat bars is no news where their number is told, and neither is without a range method.
    let is_flat_told = issues.notable().any(|(issue, _)| issue == DataIssue::Flat);
    let told = issues.notable().filter(|(issue, _)| match issue {
        DataIssue::Flat => config.series.sensitivity.to_ranges,
        DataIssue::Rangeless => !is_flat_told,
        _ => true,
    });
    let warnings = told.map(|(issue, tally)| IssueWarning {
        issue,
        count: tally.count,
        place: origin.name_place(tally.places[0]),
        time: tally.time,
        evidence: tally.evidence.clone(),
        symbols: tally.symbols(),
        context,
    });
    warnings.collect()
}

fn column_warnings(
    config: &RunConfig,
    series: &[SeriesSummary],
    columns: &ColumnTally,
) -> Vec<RunWarning> {
    let mut warnings = Vec::new();
    if !config.periods_may_not_fit {
        warnings.extend(column_stays_empty(config, series));
    }
    if !columns.shows_value {
        warnings.push(RunWarning::NoRowShown);
    }
    // A number below 1 has had its warning before the input was read.
    let is_told = matches!(config.columns.implied, Some(Implied::Percent(percent)) if config.series.mistakes_fraction(percent));
    if columns.implied_seems_in_fractions && !is_told {
        warnings.push(RunWarning::ImpliedIsPercent);
    }
    let flags = config.columns.flags_misled_by_gaps();
    if !flags.is_empty() {
        let shortfalls = series.iter().zip(&columns.gap_shortfalls);
        let affected = shortfalls.filter_map(|(series, gaps)| Some((&*series.symbol, (*gaps)?)));
        if let Some(gaps) = missed_gaps(&affected.collect::<Vec<_>>(), series.len()) {
            warnings.push(RunWarning::RiskMissesGaps { gaps, flags });
        }
    }
    warnings
}

/// The series that the calendar or the quotes of implied volatility have nothing for.
fn side_table_warnings(config: &RunConfig, outcome: &Outcome) -> Vec<RunWarning> {
    let (mut no_events, mut no_quotes, mut no_latest) = (Vec::new(), Vec::new(), Vec::new());
    for (index, series) in outcome.series.iter().enumerate() {
        let symbol = series.symbol.as_bytes();
        if config.columns.events.as_ref().is_some_and(|all| all.of_symbol(symbol).is_empty()) {
            no_events.push(series.symbol.clone());
        }
        let (Some(quotes), Some((_, last))) = (&config.columns.quotes, series.span) else {
            continue;
        };
        let day = outcome.schema.days.of(index).day_of(last);
        let is_intraday = outcome.schema.all_intraday || series.is_intraday;
        match quotes.of_symbol(symbol).map(|own| own.at(last, day, is_intraday)) {
            None => no_quotes.push(series.symbol.clone()),
            Some(quote) if quote.is_nan() && config.filter.to.is_none() => {
                no_latest.push(series.symbol.clone())
            }
            Some(_) => {}
        }
    }
    let warnings = [
        (!no_events.is_empty()).then_some(RunWarning::NoEvents(no_events)),
        (!no_quotes.is_empty()).then_some(RunWarning::NoQuotes(no_quotes)),
        (!no_latest.is_empty()).then_some(RunWarning::NoLatestQuote(no_latest)),
    ];
    warnings.into_iter().flatten().collect()
}

/// Why no series has any value; `None` if no column was asked for.
pub fn shortfall(config: &RunConfig, series: &[SeriesSummary]) -> Option<Shortfall> {
    let first = config.columns.warm_ups().into_iter().next()?;
    let most = series.iter().map(|series| series.bars).max().unwrap_or(0);
    let cause = match most {
        0 if config.required.symbols.is_set() => ShortfallCause::SymbolFilter,
        0 if config.required.prices.len() > 1 => ShortfallCause::NoWholeBar,
        0 => ShortfallCause::NoUsableRow,
        1 if series.len() > 1 => ShortfallCause::OneDayEach,
        _ if config.columns.methods == [Method::Forecast] => ShortfallCause::ShortForForecast,
        _ => ShortfallCause::ShortHistory,
    };
    Some(Shortfall { column: first.column, needed: first.bars, most, symbols: series.len(), cause })
}

fn column_stays_empty(config: &RunConfig, series: &[SeriesSummary]) -> Option<RunWarning> {
    // Under --skip-gaps a series' first bar has a return too.
    let fewest =
        series.iter().map(|series| series.bars).min()? + u64::from(config.series.skips_gaps);
    let unmet = config.columns.warm_ups().into_iter().find(|warm_up| warm_up.bars > fewest)?;
    let short: Vec<&SeriesSummary> =
        series.iter().filter(|series| series.bars < unmet.bars).collect();
    Some(RunWarning::ColumnStaysEmpty {
        column: unmet.column,
        symbols: warnings::symbol_list(&short, series),
        needed: unmet.bars,
        found: short[0].bars,
    })
}

/// Gives each warning of a live run once, as soon as it is known.
pub struct LiveWarnings<'a> {
    plan: &'a ReadPlan,
    untold: Vec<Message>,
    told_issues: Vec<DataIssue>,
    has_told_year: bool,
}

impl<'a> LiveWarnings<'a> {
    /// `untold` are the warnings from opening the input.
    pub fn new(plan: &'a ReadPlan, untold: Vec<Message>) -> Self {
        Self { plan, untold, told_issues: Vec::new(), has_told_year: false }
    }

    /// The warnings since the last call. `series` is given once there is a value to annualize.
    pub fn take_new(
        &mut self,
        config: &RunConfig,
        origin: &Origin,
        issues: &IssueLog,
        series: Option<&SeriesProcessor<'_>>,
    ) -> Vec<Message> {
        let mut take_new = std::mem::take(&mut self.untold);
        for warning in issue_warnings(config, self.plan, origin, issues, &[]) {
            if !self.told_issues.contains(&warning.issue) {
                self.told_issues.push(warning.issue);
                take_new.push(Message::of_input(origin, warning));
            }
        }
        if !self.has_told_year
            && config.series.annualization == Annualization::Unstated
            && let Some(series) = series
            && let Some(warning) = warnings::wrong_default_year(&series.summaries())
        {
            self.has_told_year = true;
            take_new.push(Message::of_input(origin, warning));
        }
        take_new
    }
}
