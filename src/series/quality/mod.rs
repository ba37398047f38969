//! Finds bars that are well formed and yet move the figures, by each series' own recent movement.
//!
//! These are suspicions, so they only warn. Each file has one finder, with a state for every series.

mod accrual;
mod currency;
mod finding;
mod holes;
mod jumps;
mod nights;
mod rounding;
mod spikes;
mod stretches;

use super::config::SeriesConfig;
use super::summary::SeriesSummary;
use crate::data::{Batch, DAY, Run};
use crate::diagnostics::SeriesWarning;
use crate::estimator::moves::Returns;
use crate::input::plan::ReadPlan;
use crate::time::SeriesDays;
use accrual::AccrualWatch;
use currency::CurrencyWatch;
use finding::Finding;
use holes::HoleWatch;
use jumps::JumpWatch;
use nights::NightWatch;
use rounding::RoundingWatch;
use spikes::SpikeWatch;
use stretches::StretchWatch;

/// The finders that one input's figures call for.
pub struct QualityWatch {
    spikes: SpikeWatch,
    holes: Option<HoleWatch>,
    jumps: Option<JumpWatch>,
    currency: Option<CurrencyWatch>,
    stretches: Option<StretchWatch>,
    rounding: Option<RoundingWatch>,
    accrual: Option<AccrualWatch>,
    nights: Option<NightWatch>,
    findings: Vec<Finding>,
}

impl QualityWatch {
    /// For rows that are read by `plan`, and whose times are more than dates if `has_clock`.
    pub fn new(config: &SeriesConfig, plan: &ReadPlan, has_clock: bool) -> Self {
        let (sensitivity, returns) = (config.sensitivity, config.returns);
        let merged_seconds = config.resample.map_or(0, |interval| interval.seconds());
        let counts_nights = sensitivity.to_gaps && !config.skips_gaps;
        let counts_steps = counts_nights || merged_seconds > DAY;
        let has_dates = plan.schema.has_whole_dates();
        let has_ratios = returns == Returns::Log;
        Self {
            spikes: SpikeWatch::new(returns, has_clock, merged_seconds >= DAY),
            holes: (counts_steps && has_dates).then(HoleWatch::default),
            jumps: (counts_steps && has_ratios).then(|| JumpWatch::new(has_dates)),
            currency: plan.currency.map(CurrencyWatch::new),
            // Bars made from trades get a warning of their own when they hold too few.
            stretches: (!plan.is_trades).then(|| StretchWatch::new(sensitivity, config.is_live)),
            // An adjusted close scales a whole bar, so its rounding shows only between bars.
            rounding: (!config.is_adjusted || sensitivity.to_gaps)
                .then(|| RoundingWatch::new(config.is_adjusted)),
            accrual: (sensitivity.to_gaps && has_ratios).then(AccrualWatch::default),
            nights: (counts_nights && has_clock && merged_seconds < DAY)
                .then(|| NightWatch::new(returns, sensitivity.shortest_period)),
            findings: Vec::new(),
        }
    }

    /// Takes the rows as they are in the input.
    pub fn watch_rows(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays, is_last: bool) {
        let findings = &mut self.findings;
        self.spikes.observe(batch, runs, findings);
        if is_last {
            self.spikes.finish(findings);
        }
        if let Some(holes) = &mut self.holes {
            holes.observe(batch, runs, days, findings);
        }
        if let Some(jumps) = &mut self.jumps {
            jumps.observe(batch, runs, findings);
        }
        if let Some(currency) = &mut self.currency {
            currency.observe(batch, findings);
        }
    }

    /// Takes the bars that enter the windows, which have their previous closes.
    pub fn watch_bars(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays, is_last: bool) {
        let findings = &mut self.findings;
        if let Some(nights) = &mut self.nights {
            nights.observe(batch, runs, days);
        }
        if let Some(stretches) = &mut self.stretches {
            stretches.observe(batch, runs, is_last, findings);
        }
        if let Some(rounding) = &mut self.rounding {
            rounding.observe(batch, runs, is_last, findings);
        }
        if let Some(accrual) = &mut self.accrual {
            accrual.observe(batch, runs, is_last, findings);
        }
    }

    /// What has been found since the last call.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.findings)
    }

    /// The currency of a series' latest price, if the input says.
    pub fn currency_of(&self, series: usize) -> Option<String> {
        self.currency.as_ref()?.latest(series)
    }

    /// The warning that nights swamp short windows of intraday bars.
    pub fn night_warning(&self, summaries: &[SeriesSummary]) -> Option<SeriesWarning> {
        self.nights.as_ref()?.warning(summaries)
    }
}
