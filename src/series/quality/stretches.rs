//! Finds runs of bars that show no trading: a halt, a locked limit, or prices that were filled in.

use super::{Finding, RowMark};
use crate::data::{Batch, Price, Run};
use crate::diagnostics::{DataIssue, Evidence};
use crate::series::config::Sensitivity;

/// A run is told only if the series' own share of such bars makes it rarer than this.
const RAREST_BY_CHANCE: f64 = 1e-5;
/// A price that has never moved cannot have stopped.
const FEWEST_MOVES: u64 = 3;
/// So many bars are passed at once if they all move.
const BLOCK_BARS: usize = 32;

/// Which runs are worth a warning.
#[derive(Clone, Copy)]
pub struct StretchRule {
    fewest_bars: u64,
    minds_ranges: bool,
    /// A live run has no end to wait for.
    tells_at_once: bool,
}

impl StretchRule {
    /// A run must fill a quarter of the shortest window.
    pub fn new(sensitivity: Sensitivity, is_live: bool) -> Self {
        let fewest_bars = (sensitivity.shortest_period as u64 / 4).max(5);
        Self { fewest_bars, minds_ranges: sensitivity.to_ranges, tells_at_once: is_live }
    }
}

/// Bars of one kind, with never more than one other bar between two of them.
#[derive(Clone, Copy)]
struct Stretch {
    first: RowMark,
    last: RowMark,
    /// The number of its last bar in the series.
    last_bar: u64,
    count: u64,
    /// How many of them left the close where it was.
    unchanged: u64,
    /// The share of such bars in the series before it.
    usual_share: f64,
    is_told: bool,
}

/// The bars of one kind in a series.
#[derive(Default)]
struct KindTally {
    count: u64,
    stretch: Option<Box<Stretch>>,
}

/// One series' runs.
#[derive(Default)]
pub struct StretchWatch {
    bars: u64,
    /// The last bar's high, low and close, with 0 for those not read.
    last: [f64; 3],
    moves: u64,
    /// Bars with no range, or with the very prices of the bar before.
    idle: KindTally,
    /// Bars with a range, whose open is their close.
    opens_at_close: KindTally,
}

impl StretchWatch {
    /// Takes the series' next bars.
    #[inline]
    pub fn observe(
        &mut self,
        batch: &Batch,
        run: &Run,
        rule: StretchRule,
        findings: &mut Vec<Finding>,
    ) {
        let mut start = run.rows.start;
        while start < run.rows.end {
            let rows = start..run.rows.end.min(start + BLOCK_BARS);
            start = rows.end;
            if rows.len() == BLOCK_BARS
                && rows.start > run.rows.start
                && all_move(batch, rows.start)
            {
                let [_, high, low, close] = batch.bar(rows.end - 1);
                self.last = [high, low, close];
                self.bars += BLOCK_BARS as u64;
                self.moves += BLOCK_BARS as u64;
            } else {
                self.observe_each(batch, &Run { series: run.series, rows }, rule, findings);
            }
        }
    }

    #[inline]
    fn observe_each(
        &mut self,
        batch: &Batch,
        run: &Run,
        rule: StretchRule,
        findings: &mut Vec<Finding>,
    ) {
        let has_range = !batch[Price::High].is_empty();
        for row in run.rows.clone() {
            let [open, high, low, close] = batch.bar(row);
            let [last_high, last_low, last_close] =
                std::mem::replace(&mut self.last, [high, low, close]);
            self.bars += 1;
            let is_repeat = close == last_close && high == last_high && low == last_low;
            let is_rangeless = has_range && high == low;
            self.moves += u64::from(!is_repeat);
            let is_stale = is_repeat || (is_rangeless && close == last_close && close > 0.0);
            if is_stale && !is_rangeless && self.moves <= FEWEST_MOVES {
                self.idle.count += 1;
            } else if (is_stale && self.moves > FEWEST_MOVES) || (is_rangeless && rule.minds_ranges)
            {
                let ended = self.idle.add(
                    RowMark::at(batch, row),
                    self.bars,
                    is_stale,
                    rule,
                    Stretch::is_idle,
                );
                findings.extend(ended.map(|stretch| stretch.idle_finding(run.series)));
            } else if open == close && open > 0.0 && !is_rangeless && !is_repeat {
                let mark = RowMark::at(batch, row);
                let ended =
                    self.opens_at_close.add(mark, self.bars, false, rule, Stretch::is_copied);
                findings.extend(
                    ended.map(|stretch| stretch.finding(run.series, DataIssue::CopiedOpens)),
                );
            }
        }
    }

    /// Tells of the runs that last to the series' end.
    pub fn finish(&mut self, series: usize, rule: StretchRule, findings: &mut Vec<Finding>) {
        if let Some(stretch) = self.idle.stretch.take()
            && stretch.is_idle(rule)
        {
            findings.push(stretch.idle_finding(series));
        }
        if let Some(stretch) = self.opens_at_close.stretch.take()
            && stretch.is_copied(rule)
        {
            findings.push(stretch.finding(series, DataIssue::CopiedOpens));
        }
    }
}

/// Whether no bar in the block from row `start` on can belong to a run. Written without branches.
fn all_move(batch: &Batch, start: usize) -> bool {
    let telling = if batch[Price::Close].is_empty() { Price::High } else { Price::Close };
    let mut any_equal = batch[telling].is_empty();
    for (one, other, lag) in
        [(Price::High, Price::Low, 0), (Price::Open, Price::Close, 0), (telling, telling, 1)]
    {
        if let Some(ones) = batch[one].get(start..start + BLOCK_BARS)
            && let Some(others) = batch[other].get(start - lag..start - lag + BLOCK_BARS)
        {
            for index in 0..BLOCK_BARS {
                any_equal |= ones[index] == others[index];
            }
        }
    }
    !any_equal
}

impl KindTally {
    /// Adds the series' bar with this number. Returns a stretch that is now to be told of.
    fn add(
        &mut self,
        mark: RowMark,
        bar: u64,
        is_unchanged: bool,
        rule: StretchRule,
        is_notable: fn(&Stretch, StretchRule) -> bool,
    ) -> Option<Stretch> {
        let ended = self.stretch.as_deref().copied().filter(|stretch| bar > stretch.last_bar + 2);
        let fresh = Stretch::new(mark, self.count as f64 / bar as f64);
        let stretch = self.stretch.get_or_insert_with(|| Box::new(fresh));
        if ended.is_some() {
            **stretch = fresh;
        }
        self.count += 1;
        stretch.last = mark;
        stretch.last_bar = bar;
        stretch.count += 1;
        stretch.unchanged += u64::from(is_unchanged);
        if rule.tells_at_once && is_notable(stretch, rule) {
            stretch.is_told = true;
            return Some(**stretch);
        }
        ended.filter(|ended| is_notable(ended, rule))
    }
}

impl Stretch {
    fn new(first: RowMark, usual_share: f64) -> Self {
        Self {
            first,
            last: first,
            last_bar: 0,
            count: 0,
            unchanged: 0,
            usual_share,
            is_told: false,
        }
    }

    /// Whether it is too long to be chance. Either of the next two bars may continue a stretch.
    fn is_unlikely(&self) -> bool {
        let goes_on = 1.0 - (1.0 - self.usual_share).powi(2);
        !self.is_told && goes_on.powf(self.count as f64) < RAREST_BY_CHANCE
    }

    fn is_idle(&self, rule: StretchRule) -> bool {
        self.count >= rule.fewest_bars && self.is_unlikely()
    }

    /// Bars on a coarse tick often close where they opened, so this takes a longer run.
    fn is_copied(&self, rule: StretchRule) -> bool {
        self.count >= rule.fewest_bars.max(15) && self.is_unlikely()
    }

    fn idle_finding(&self, series: usize) -> Finding {
        let is_stale = 2 * self.unchanged > self.count;
        self.finding(series, if is_stale { DataIssue::Stale } else { DataIssue::Rangeless })
    }

    fn finding(&self, series: usize, issue: DataIssue) -> Finding {
        let row = RowMark { location: self.first.location, time: self.last.time };
        let evidence = Evidence::Stretch { bars: self.count, from: self.first.time };
        Finding { series, row, spills_into: None, issue, evidence }
    }
}
