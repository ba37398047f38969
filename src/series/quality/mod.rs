//! Finds bars that are well formed and yet move the figures, by each series' own recent movement.
//!
//! These are suspicions, so they only warn.

mod jumps;
mod nights;
mod spikes;
mod stretches;

use super::config::SeriesConfig;
use super::summary::SeriesSummary;
use super::symbols::state_of;
use crate::data::{Batch, DAY, Location, Run, Timestamp};
use crate::diagnostics::{DataIssue, Evidence, IssueLog, SeriesWarning, Sighting};
use crate::input::plan::ReadPlan;
use crate::time::SeriesDays;
use jumps::JumpWatch;
use nights::NightWatch;
use spikes::SpikeWatch;
use stretches::{StretchRule, StretchWatch};

/// A row, as it is remembered after its batch has gone.
#[derive(Clone, Copy)]
pub struct RowMark {
    location: Location,
    pub time: Option<Timestamp>,
}

impl RowMark {
    fn at(batch: &Batch, row: usize) -> Self {
        Self { location: batch.locations[row], time: batch.timestamps.get(row).copied() }
    }
}

/// A suspect bar, or a run of them.
pub struct Finding {
    pub series: usize,
    /// Its first line, and its last time.
    pub row: RowMark,
    /// The time of the next bar, if that takes a bad close from this one.
    pub spills_into: Option<Timestamp>,
    issue: DataIssue,
    evidence: Evidence,
}

impl Finding {
    /// Logs it against the symbol of its series. The message names that if `is_one_of_several`,
    /// and always for a run, which is news of the symbol more than of the file.
    pub fn log(self, symbol: &[u8], is_one_of_several: bool, issues: &mut IssueLog) {
        let sighting = Sighting { place: self.row.location.into(), symbol, time: self.row.time };
        issues.record(self.issue, sighting, || {
            if !is_one_of_several && !matches!(self.evidence, Evidence::Stretch { .. }) {
                return self.evidence;
            }
            let symbol = String::from_utf8_lossy(symbol).into_owned();
            Evidence::OfSymbol { symbol, evidence: Box::new(self.evidence) }
        });
    }
}

/// All the watches of one input, each with a state for every series.
pub struct QualityWatch {
    /// Moves of under a few percent matter, since they are not merged into days.
    sees_small_spikes: bool,
    watches_jumps: bool,
    has_whole_dates: bool,
    stretch_rule: Option<StretchRule>,
    spikes: Vec<SpikeWatch>,
    jumps: Vec<JumpWatch>,
    stretches: Vec<StretchWatch>,
    nights: Option<NightWatch>,
    findings: Vec<Finding>,
}

impl QualityWatch {
    /// The watches that the figures of `config` call for.
    pub fn new(config: &SeriesConfig, plan: &ReadPlan, has_clock: bool) -> Self {
        let sensitivity = config.sensitivity;
        let merged_seconds = config.resample.map_or(0, |interval| interval.seconds());
        let counts_nights = sensitivity.to_gaps && !config.skips_gaps;
        let has_short_bars = has_clock && merged_seconds < DAY;
        let stretch_rule = StretchRule::new(sensitivity, config.is_live);
        Self {
            sees_small_spikes: merged_seconds < DAY,
            watches_jumps: counts_nights || merged_seconds > DAY,
            has_whole_dates: plan.schema.has_whole_dates(),
            // Bars made from trades get a warning of their own when they hold too few.
            stretch_rule: (!plan.is_trades).then_some(stretch_rule),
            spikes: Vec::new(),
            jumps: Vec::new(),
            stretches: Vec::new(),
            nights: (counts_nights && has_short_bars)
                .then(|| NightWatch::new(sensitivity.shortest_period)),
            findings: Vec::new(),
        }
    }

    /// Takes the rows as they are in the input.
    pub fn watch_rows(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays, is_last: bool) {
        let findings = &mut self.findings;
        for run in runs {
            state_of(&mut self.spikes, run.series).observe(
                batch,
                run,
                self.sees_small_spikes,
                findings,
            );
            if self.watches_jumps {
                state_of(&mut self.jumps, run.series).observe(
                    batch,
                    run,
                    self.has_whole_dates.then(|| days.of(run.series)),
                    findings,
                );
            }
        }
        if is_last {
            for (series, mut watch) in std::mem::take(&mut self.spikes).into_iter().enumerate() {
                watch.finish(series, findings);
            }
        }
    }

    /// Takes the bars that enter the windows, which have their previous closes.
    pub fn watch_bars(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays, is_last: bool) {
        if let Some(nights) = &mut self.nights {
            nights.observe(batch, runs, days);
        }
        let Some(rule) = self.stretch_rule else { return };
        for run in runs {
            state_of(&mut self.stretches, run.series).observe(batch, run, rule, &mut self.findings);
        }
        if is_last {
            for (series, mut watch) in std::mem::take(&mut self.stretches).into_iter().enumerate() {
                watch.finish(series, rule, &mut self.findings);
            }
        }
    }

    /// What has been found since the last call.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.findings)
    }

    /// The warning that nights swamp short windows of intraday bars.
    pub fn night_warning(&self, summaries: &[SeriesSummary]) -> Option<SeriesWarning> {
        self.nights.as_ref()?.warning(summaries)
    }
}
