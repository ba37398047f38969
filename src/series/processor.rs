//! Takes rows that run oldest first, and leaves bars that are ready for the estimators.
//!
//! ```text
//! label -> drop repeats -> keep the session -> watch rows -> resample -> link -> exclude -> watch bars
//! ```

use std::ops::Range;
use std::sync::Arc;

use super::config::SeriesConfig;
use super::day_study::DayStudy;
use super::exclude::Excluder;
use super::history::{self, History};
use super::labels::Labeler;
use super::latest_bars::LatestBars;
use super::preview::Preview;
use super::quality::QualityWatch;
use super::realized::RealizedVariance;
use super::repeats::RepeatFilter;
use super::resample::Resampler;
use super::session_filter::SessionFilter;
use super::summary::SeriesSummary;
use super::timetables::Timetables;
use super::warnings;
use crate::data::{Batch, Run, Timestamp};
use crate::diagnostics::{DataIssue, InputError, IssueLog, SeriesWarning};
use crate::input::plan::ReadPlan;
use crate::time::{Interval, SeriesDays, Timetable};

/// The series stage of one input.
pub struct SeriesProcessor<'a> {
    config: &'a SeriesConfig,
    /// The symbol of rows that name none.
    file_symbol: &'a str,
    pub plan: Arc<ReadPlan>,
    /// The trading days of the rows, and of the bars that come out.
    row_days: SeriesDays,
    pub bar_days: SeriesDays,
    /// A live input cannot be read ahead, so its days are learnt as its rows come.
    live_study: Option<DayStudy>,
    labeler: Labeler,
    repeats: RepeatFilter,
    session: Option<SessionFilter>,
    quality: QualityWatch,
    realized: Option<RealizedVariance>,
    resampler: Option<Resampler<'a>>,
    histories: Vec<History>,
    bar_times: Timetables,
    excluder: Option<Excluder<'a>>,
    /// The bars that were left out, if each series' latest close is shown: it may be among them.
    pub left_out: Batch,
    latest: Option<LatestBars>,
    runs: Vec<Run>,
}

impl<'a> SeriesProcessor<'a> {
    /// For an input of which `preview` is known.
    pub fn new(config: &'a SeriesConfig, file_symbol: &'a str, preview: Preview) -> Self {
        let Preview { plan, symbols, shape, days, .. } = preview;
        let watches_midnight =
            config.sensitivity.to_days && config.session.is_none() && plan.schema.has_whole_dates();
        let row_times = || Timetables::new(watches_midnight);
        Self {
            config,
            file_symbol,
            bar_days: days.once_merged(config.resample),
            row_days: days,
            live_study: DayStudy::new(config, &plan).filter(|_| config.is_live),
            repeats: RepeatFilter::new(config, plan.is_trades),
            session: SessionFilter::new(config, plan.is_trades, shape.zone),
            quality: QualityWatch::new(config, &plan, shape.clock),
            realized: config.realized.map(|seconds| RealizedVariance::new(seconds, config.returns)),
            resampler: config
                .resample
                .map(|interval| Resampler::new(config, interval, &plan, row_times())),
            histories: Vec::new(),
            bar_times: if config.resample.is_none() { row_times() } else { Timetables::new(false) },
            excluder: config.exclusions.as_deref().map(Excluder::new),
            left_out: Batch::default(),
            latest: LatestBars::new(config),
            labeler: Labeler::new(config, &plan, symbols),
            plan,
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
        self.learn_live_days(batch);
        if let Some(session) = &mut self.session {
            result = result.and(session.advance(batch, &self.row_days, is_last));
        }
        batch.find_runs(&mut self.runs);
        // Bad rows are sought before merging, which would hide one inside a bar.
        self.quality.watch_rows(batch, &self.runs, &self.row_days, is_last);
        if let Some(realized) = &mut self.realized {
            realized.fill(batch, &self.row_days);
        }
        if let Some(resampler) = &mut self.resampler {
            resampler.advance(batch, &self.runs, &self.row_days, is_last, issues);
            batch.find_runs(&mut self.runs);
        }
        self.bar_times.observe(batch, &self.runs, &self.bar_days);
        history::link(&mut self.histories, batch, &self.runs);
        if self.config.skips_gaps {
            history::skip_gaps(&mut self.histories, batch, &self.bar_days);
        }
        self.exclude(batch);
        self.end_runs_at_limit(batch);
        self.quality.watch_bars(batch, &self.runs, &self.bar_days, is_last);
        self.log_findings(issues);
        if let Some(latest) = &mut self.latest {
            latest.observe(batch, &self.runs, &self.row_days);
        }
        result
    }

    /// The bars after `--to` are not shown, so they are not watched.
    fn end_runs_at_limit(&mut self, batch: &Batch) {
        let Some(limit) = self.config.sensitivity.last_shown else { return };
        for Run { series, rows } in &mut self.runs {
            let is_shown =
                |&time: &Timestamp| limit.compare(time, self.bar_days.of(*series)).is_le();
            rows.end = rows.start + batch.timestamps[rows.clone()].partition_point(is_shown);
        }
    }

    fn learn_live_days(&mut self, batch: &Batch) {
        let Some(study) = &mut self.live_study else { return };
        study.observe(batch);
        for series in (0..batch.len()).map(|row| batch.series_of(row)) {
            let days = study.days_of(series);
            self.row_days.set(series, days);
            self.bar_days.set(series, days.once_merged(self.config.resample));
        }
    }

    fn exclude(&mut self, batch: &mut Batch) {
        let Some(mut excluder) = self.excluder.take() else { return };
        let (mut kept, mut left_out) = (Vec::new(), Vec::new());
        for row in 0..batch.len() {
            let series = batch.series_of(row);
            let days =
                self.days_of_bar(series, self.bar_days.of(series).day_of(batch.timestamps[row]));
            if excluder.leaves_out(series, self.symbol(series), days, &self.labeler.symbols) {
                self.histories[series].bars -= 1;
                left_out.push(row);
            } else {
                kept.push(row);
            }
        }
        self.excluder = Some(excluder);
        if !left_out.is_empty() {
            if self.config.sensitivity.to_latest_close {
                self.left_out.extend_from(batch, &left_out[..]);
            }
            batch.select(&kept);
        }
        batch.find_runs(&mut self.runs);
    }

    /// A bar longer than a day is left out if it holds an excluded day.
    fn is_row_excluded(&self, series: usize, time: Timestamp) -> bool {
        let day = self.row_days.of(series).day_of(time);
        let Some(excluder) = &self.excluder else { return false };
        excluder.covers(series, self.symbol(series), &self.days_of_bar(series, day))
    }

    fn days_of_bar(&self, series: usize, day: i64) -> Range<i64> {
        let week_start = self.row_days.of(series).week_start;
        self.config.resample.unwrap_or(Interval::Days(1)).days_around(day, week_start)
    }

    fn symbol(&self, series: usize) -> &[u8] {
        self.labeler.symbols.name(series).unwrap_or(self.file_symbol.as_bytes())
    }

    /// A bad bar that is excluded has been dealt with, unless the next one counts from its close.
    fn log_findings(&mut self, issues: &mut IssueLog) {
        let sensitivity = self.config.sensitivity;
        for mut finding in self.quality.take_findings() {
            let is_excluded = |time| self.is_row_excluded(finding.series, time);
            let spills_into = finding.spills_into.filter(|_| sensitivity.to_gaps);
            if finding.row.time.is_some_and(is_excluded) && spills_into.is_none_or(is_excluded) {
                match finding.issue {
                    DataIssue::Jump if sensitivity.to_past_prices => {
                        finding.issue = DataIssue::ExcludedJump
                    }
                    DataIssue::CurrencyChanges if sensitivity.to_past_prices => {}
                    _ => continue,
                }
            }
            let symbol = self.symbol(finding.series);
            finding.log(symbol, !self.labeler.symbols.is_empty(), issues);
        }
    }

    /// For a command that shows only each series' last row, the issues of the bars behind it.
    pub fn latest_issues(&mut self, issues: &IssueLog) -> Option<IssueLog> {
        Some(self.latest.as_ref()?.issues_among(issues, &mut self.labeler, &self.row_days))
    }

    /// Each series so far, in the order of their numbers.
    pub fn summaries(&self) -> Vec<SeriesSummary> {
        (0..self.histories.len()).map(|series| self.summary(series)).collect()
    }

    /// The same at the input's end, with the warnings about how the bars were made. The timetables
    /// go as their summaries come, to spare memory.
    pub fn finish(&mut self) -> (Vec<SeriesSummary>, Vec<SeriesWarning>) {
        const AT_ONCE: usize = 4096;
        let row_times = self.row_times();
        let midnights = warnings::flags_for_midnights(row_times, &self.row_days, self.config);
        let bar_length = row_times.series.iter().filter_map(Timetable::bar_length).min();
        let mut found = Vec::new();
        found.extend(self.resampler.as_ref().and_then(Resampler::warning));
        found.extend(self.session.as_ref().and_then(|session| session.hours_warning(bar_length)));
        let mut summaries = Vec::with_capacity(self.histories.len());
        for series in (0..self.histories.len()).rev() {
            summaries.push(self.summary(series));
            if series % AT_ONCE == 0 {
                self.bar_times.series.truncate(series);
                self.bar_times.series.shrink_to_fit();
            }
        }
        summaries.reverse();
        found.extend(warnings::midnight_cuts_days(&summaries, &midnights));
        found.extend(self.quality.night_warning(&summaries));
        found.extend(warnings::uneven_spacing(&summaries, self.config));
        (summaries, found)
    }

    fn row_times(&self) -> &Timetables {
        self.resampler.as_ref().map_or(&self.bar_times, |resampler| &resampler.times)
    }

    fn summary(&self, series: usize) -> SeriesSummary {
        let mut summary = SeriesSummary {
            symbol: String::from_utf8_lossy(self.symbol(series)).into_owned(),
            bars: self.histories[series].bars,
            longest_pause: self.row_times().series.get(series).map_or(0, Timetable::longest_pause),
            currency: self.quality.currency_of(series),
            ..SeriesSummary::default()
        };
        let undated = Timetable::default();
        let times = self.bar_times.series.get(series).unwrap_or(&undated);
        summary.add_times(times, self.plan.schema.has_whole_dates(), self.config.annualization);
        if let Some(latest) = &self.latest {
            latest.forget_older(series, &mut summary);
        }
        summary
    }
}
