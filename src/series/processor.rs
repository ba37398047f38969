//! Takes rows that run oldest first, and leaves bars that are ready for the estimators.
//!
//! ```text
//! label -> drop repeats -> keep the session -> watch rows -> resample -> link -> exclude -> watch bars
//! ```

use std::ops::Range;

use super::config::SeriesConfig;
use super::exclude::Excluder;
use super::history::Histories;
use super::labels::Labeler;
use super::latest_bars::LatestBars;
use super::midnight_watch::MidnightWatch;
use super::preview::Preview;
use super::quality::QualityWatch;
use super::realized::RealizedVariance;
use super::repeats::{RepeatFilter, RepeatRule};
use super::resample::{Resampler, UnfinishedRule};
use super::session_filter::SessionFilter;
use super::summary::SeriesSummary;
use super::unfinished::RowTiming;
use super::warnings;
use crate::data::{Batch, DAY, Run, Zone};
use crate::diagnostics::{InputError, IssueLog, SeriesWarning, SymbolList};
use crate::input::plan::ReadPlan;
use crate::time::{BarTime, Interval, TradingDays, WeekStart};

/// With fewer prices in a bar, its recorded range falls short of the true one by over a tenth.
const FEW_PRICES: u64 = 40;

/// The series stage of one input.
pub struct SeriesProcessor<'a> {
    config: &'a SeriesConfig,
    /// The symbol of rows that name none.
    file_symbol: &'a str,
    timing: RowTiming,
    /// The trading days of the bars that come out, whose times resampling has changed.
    pub bar_days: TradingDays,
    labeler: Labeler,
    repeats: RepeatFilter,
    session: Option<SessionFilter>,
    /// The times are in UTC, and no `--timezone` says that the market keeps it.
    is_on_utc_unasked: bool,
    midnights: Option<MidnightWatch>,
    quality: QualityWatch,
    realized: Option<RealizedVariance>,
    resampler: Option<Resampler>,
    histories: Histories,
    excluder: Option<Excluder<'a>>,
    latest: Option<LatestBars>,
    runs: Vec<Run>,
}

impl<'a> SeriesProcessor<'a> {
    /// For an input that is read by `plan`, and of which `preview` is known.
    pub fn new(
        config: &'a SeriesConfig,
        plan: &ReadPlan,
        file_symbol: &'a str,
        mut preview: Preview,
    ) -> Self {
        let has_end_times =
            config.bar_time == BarTime::End && preview.shape.clock && !plan.is_trades;
        let carries_friday_night = preview.weekends.carries_friday_night();
        if carries_friday_night {
            // They were counted with Saturday for a trading day.
            preview.weekdays.clear();
        }
        let days_by_start =
            TradingDays::new(config.session).with_friday_night(carries_friday_night);
        let mut days = days_by_start;
        if has_end_times {
            days = days.for_end_times(preview.bar_length);
        }
        let timing = RowTiming {
            days,
            bar_length: preview.bar_length,
            has_session: config.session.is_some(),
            is_trades: plan.is_trades,
        };
        let has_whole_dates = plan.schema.has_whole_dates();
        let watches_midnight =
            config.sensitivity.to_days && config.session.is_none() && has_whole_dates;
        let unfinished = if config.drops_unfinished {
            UnfinishedRule::Drop
        } else {
            UnfinishedRule::Warn(config.sensitivity.last_shown)
        };
        let bar_days = match config.resample {
            None => days,
            Some(Interval::Seconds(_)) => days_by_start,
            Some(_) => TradingDays::default(),
        };
        Self {
            config,
            file_symbol,
            timing,
            bar_days,
            repeats: RepeatFilter::new(repeat_rule(config, plan), config.is_live),
            session: config.session.map(|session| SessionFilter::new(session, timing)),
            is_on_utc_unasked: config.timezone.is_none() && preview.shape.zone == Zone::Utc,
            midnights: watches_midnight
                .then(|| MidnightWatch::new(config, &preview, has_end_times)),
            quality: QualityWatch::new(config, plan, timing, bar_days),
            realized: config
                .realized
                .map(|seconds| RealizedVariance::new(seconds, days, config.returns)),
            resampler: config.resample.map(|interval| {
                Resampler::new(
                    interval,
                    timing,
                    unfinished,
                    plan.aggregates.clone(),
                    preview.weekdays,
                )
            }),
            histories: Histories::new(bar_days, has_whole_dates, config.skips_gaps),
            excluder: config.exclusions.as_deref().map(Excluder::new),
            latest: LatestBars::new(config, days, bar_days),
            labeler: Labeler::new(config, plan, preview.symbols),
            runs: Vec::new(),
        }
    }

    /// Numbers the series of rows that have just been read, and sets their times.
    pub fn label(&mut self, batch: &mut Batch, issues: &mut IssueLog) -> Result<(), InputError> {
        self.labeler.label(batch, issues)
    }

    /// Replaces labelled rows with the bars that are final, which after an error are those before it.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        is_last: bool,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        let mut result = self.repeats.advance(batch, is_last, issues);
        if let Some(session) = &mut self.session {
            result = result.and(session.advance(batch, is_last));
        }
        batch.find_runs(&mut self.runs);
        if let Some(midnights) = &mut self.midnights {
            midnights.observe(batch, &self.runs);
        }
        // Bad rows are sought before merging, which would hide one inside a bar.
        self.quality.watch_rows(batch, &self.runs, is_last);
        if let Some(realized) = &mut self.realized {
            realized.fill(batch);
        }
        if let Some(resampler) = &mut self.resampler {
            resampler.advance(batch, &self.runs, is_last, issues);
            batch.find_runs(&mut self.runs);
        }
        self.histories.link(batch, &self.runs);
        self.exclude(batch);
        self.quality.watch_bars(batch, &self.runs, is_last);
        self.log_findings(issues);
        if let Some(latest) = &mut self.latest {
            latest.observe(batch, &self.runs);
        }
        result
    }

    fn exclude(&mut self, batch: &mut Batch) {
        let Some(mut excluder) = self.excluder.take() else { return };
        let mut kept = Vec::new();
        for row in 0..batch.len() {
            let series = batch.series_of(row);
            let days = self.days_of_bar(series, self.bar_days.day_of(batch.timestamps[row]));
            if excluder.leaves_out(series, self.symbol(series), days, &self.labeler.symbols) {
                self.histories.leave_out_bar(series);
            } else {
                kept.push(row);
            }
        }
        self.excluder = Some(excluder);
        if kept.len() < batch.len() {
            batch.select(&kept);
        }
        batch.find_runs(&mut self.runs);
    }

    /// A bar longer than a day is left out if it holds an excluded day.
    fn is_excluded(&self, series: usize, day: i64) -> bool {
        let Some(excluder) = &self.excluder else { return false };
        excluder.covers(series, self.symbol(series), &self.days_of_bar(series, day))
    }

    fn days_of_bar(&self, series: usize, day: i64) -> Range<i64> {
        let week_start =
            self.resampler.as_ref().map_or(WeekStart::Monday, |by| by.week_start(series));
        self.config.resample.unwrap_or(Interval::Days(1)).days_around(day, week_start)
    }

    fn symbol(&self, series: usize) -> &[u8] {
        self.labeler.symbols.name(series).unwrap_or(self.file_symbol.as_bytes())
    }

    /// A bad bar that is excluded has been dealt with, unless the next one counts from its close.
    fn log_findings(&mut self, issues: &mut IssueLog) {
        for finding in self.quality.take_findings() {
            let is_excluded =
                |time| self.is_excluded(finding.series, self.timing.days.day_of(time));
            let spills_into = finding.spills_into.filter(|_| self.config.sensitivity.to_gaps);
            if !finding.row.time.is_some_and(is_excluded) || !spills_into.is_none_or(is_excluded) {
                let symbol = self.symbol(finding.series);
                finding.log(symbol, !self.labeler.symbols.is_empty(), issues);
            }
        }
    }

    /// For a command that shows only each series' last row, the issues of the bars behind it.
    pub fn latest_issues(&mut self, issues: &IssueLog) -> Option<IssueLog> {
        Some(self.latest.as_ref()?.issues_among(issues, &mut self.labeler))
    }

    /// Each series so far, in the order of their numbers.
    pub fn summaries(&self) -> Vec<SeriesSummary> {
        (0..self.histories.len()).map(|series| self.summary(series)).collect()
    }

    /// The same at the input's end. The histories go as their summaries come, to spare memory.
    pub fn take_summaries(&mut self) -> Vec<SeriesSummary> {
        const AT_ONCE: usize = 4096;
        let mut summaries = Vec::with_capacity(self.histories.len());
        for series in (0..self.histories.len()).rev() {
            summaries.push(self.summary(series));
            if series % AT_ONCE == 0 {
                self.histories.truncate(series);
            }
        }
        summaries.reverse();
        summaries
    }

    fn summary(&self, series: usize) -> SeriesSummary {
        let symbol = String::from_utf8_lossy(self.symbol(series)).into_owned();
        let mut summary = self.histories.summary(series, symbol, self.config.annualization);
        if let Some(latest) = &self.latest {
            warnings::forget_older(&mut summary, |day| {
                latest.contains(Some(series), Some((day + 1) * DAY - 1), Default::default())
            });
        }
        summary
    }

    /// The warnings about how the bars were made, given their `summaries`.
    pub fn warnings(&self, summaries: &[SeriesSummary]) -> Vec<SeriesWarning> {
        let mut found = Vec::new();
        if let Some((flags, series)) = self.midnights.as_ref().and_then(MidnightWatch::flags) {
            let cut: Vec<_> = series.iter().filter_map(|&series| summaries.get(series)).collect();
            let watched = summaries.len().min(MidnightWatch::MOST_WATCHED);
            let symbols = SymbolList::new(cut.iter().map(|series| &*series.symbol), watched);
            found.push(SeriesWarning::MidnightCutsSession { symbols, flags });
        }
        if let Some(resampler) = &self.resampler
            && self.timing.is_trades
            && self.config.sensitivity.to_ranges
            && resampler.rows_merged < FEW_PRICES * resampler.bars_made
        {
            let prices = resampler.rows_merged as f64 / resampler.bars_made as f64;
            found.push(SeriesWarning::FewPrices { prices });
        }
        if let (Some(sampling), Some(bar_length)) = (self.config.realized, self.timing.bar_length)
            && bar_length > sampling
            && !self.timing.is_trades
        {
            found.push(SeriesWarning::RealizedTooFine(Interval::Seconds(sampling)));
        }
        if let Some(session) = &self.session {
            found.extend(session.hours_warning(self.is_on_utc_unasked));
            found.extend(session.weekend_warning());
        }
        found.extend(self.quality.night_warning(summaries));
        found.extend(warnings::uneven_spacing(summaries, self.config));
        found
    }
}

fn repeat_rule(config: &SeriesConfig, plan: &ReadPlan) -> RepeatRule {
    if plan.is_trades {
        RepeatRule::KeepAll
    } else if config.is_strict {
        RepeatRule::Refuse
    } else if config.is_live {
        RepeatRule::KeepFirst
    } else {
        RepeatRule::KeepLast
    }
}
