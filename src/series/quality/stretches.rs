//! Finds runs of bars that show no trading: a halt, a locked limit, or prices that were filled in.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, Price, Run};
use crate::diagnostics::{DataIssue, Evidence};
use crate::series::config::Sensitivity;
use crate::series::symbols::state_of;

/// A run is told only if the series' own share of such bars makes it rarer than this.
const RAREST_BY_CHANCE: f64 = 1e-5;
/// Until a price has moved this often, its pauses only show how usual they are.
const FEWEST_MOVES: u64 = 3;
/// The shortest run of idle bars. A coarse tick leaves many a bar at the first price, and many a
/// close at its open, so those take longer runs.
const FEWEST_IDLE: u64 = 5;
const FEWEST_AT_FIRST_PRICE: u64 = 10;
const FEWEST_COPIED: u64 = 15;
/// So many bars are passed at once if they all move.
const BLOCK_BARS: usize = 32;

/// Which runs are worth a warning.
#[derive(Clone, Copy)]
struct StretchRule {
    fewest_bars: u64,
    minds_ranges: bool,
    /// A live run has no end to wait for.
    tells_at_once: bool,
}

/// Bars of one kind, with never more than one other bar between two of them.
#[derive(Clone, Copy, Default)]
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
    stretch: Option<Stretch>,
}

/// One series' runs.
#[derive(Default)]
struct Stretches {
    bars: u64,
    /// The last bar's high, low and close, with 0 for those not read.
    last: [f64; 3],
    /// The bars that are not like the one before, of which the first is one.
    moves: u64,
    /// Boxed, since most series do without.
    kinds: Option<Box<Kinds>>,
}

#[derive(Default)]
struct Kinds {
    /// Bars with the very prices of the first, before any other.
    at_first_price: KindTally,
    /// Later bars with no range, or with the very prices of the bar before.
    idle: KindTally,
    /// Bars with a range, whose open is their close.
    opens_at_close: KindTally,
}

/// Follows the runs of every series.
pub struct StretchWatch {
    rule: StretchRule,
    series: Vec<Stretches>,
}

impl StretchWatch {
    /// A run must fill a quarter of the shortest window.
    pub fn new(sensitivity: Sensitivity, is_live: bool) -> Self {
        let fewest_bars = (sensitivity.shortest_period as u64 / 4).max(FEWEST_IDLE);
        let rule = StretchRule {
            fewest_bars,
            minds_ranges: sensitivity.to_ranges,
            tells_at_once: is_live,
        };
        Self { rule, series: Vec::new() }
    }

    /// Takes the next bars.
    pub fn observe(
        &mut self,
        batch: &Batch,
        runs: &[Run],
        is_last: bool,
        findings: &mut Vec<Finding>,
    ) {
        let [opens, highs, lows, closes, _] = batch.prices.each_ref().map(Vec::as_slice);
        let bar = |row| {
            [opens, highs, lows, closes].map(|prices| prices.get(row).copied().unwrap_or(0.0))
        };
        for Run { series, rows } in runs {
            let state = state_of(&mut self.series, *series);
            let mut start = rows.start;
            while start < rows.end {
                let end = rows.end.min(start + BLOCK_BARS);
                if end - start == BLOCK_BARS && start > rows.start && all_move(batch, start) {
                    state.pass(BLOCK_BARS as u64, bar(end - 1));
                } else {
                    for row in start..end {
                        let prices @ [open, high, low, close] = bar(row);
                        if high != low && open != close && close != state.last[2] {
                            state.pass(1, prices);
                        } else {
                            findings.extend(state.examine(batch, row, self.rule));
                        }
                    }
                }
                start = end;
            }
        }
        if is_last {
            for (series, state) in std::mem::take(&mut self.series).into_iter().enumerate() {
                state.finish(series, self.rule, findings);
            }
        }
    }
}

impl Stretches {
    /// Takes bars that all move, the last of which has these prices.
    #[inline]
    fn pass(&mut self, bars: u64, [_, high, low, close]: [f64; 4]) {
        self.last = [high, low, close];
        self.bars += bars;
        self.moves += bars;
    }

    /// Takes any bar, and returns a run that is now to be told of.
    #[inline]
    fn examine(&mut self, batch: &Batch, row: usize, rule: StretchRule) -> Option<Finding> {
        let is_read = |price| !batch[price].is_empty();
        let [open, high, low, close] = batch.bar(row);
        let last = std::mem::replace(&mut self.last, [high, low, close]);
        self.bars += 1;
        let is_repeat = last == self.last && self.bars > 1;
        self.moves += u64::from(!is_repeat);
        let is_rangeless = is_read(Price::High) && high == low;
        let is_stale = is_repeat
            || (is_rangeless && is_read(Price::Close) && close == last[2] && self.bars > 1);
        let (series, mark) = (batch.series_of(row), || RowMark::at(batch, row));
        if is_repeat && self.moves == 1 {
            self.kinds.get_or_insert_default().at_first_price.add(
                mark(),
                self.bars,
                true,
                rule,
                |_, _| false,
            );
        } else if is_stale && !is_rangeless && self.moves <= FEWEST_MOVES {
            self.kinds.get_or_insert_default().idle.count += 1;
        } else if (is_stale && self.moves > FEWEST_MOVES) || (is_rangeless && rule.minds_ranges) {
            let ended = self.kinds.get_or_insert_default().idle.add(
                mark(),
                self.bars,
                is_stale,
                rule,
                Stretch::is_idle,
            )?;
            return Some(ended.idle_finding(series));
        } else if open == close && is_read(Price::Open) && !is_rangeless && !is_repeat {
            let ended = self.kinds.get_or_insert_default().opens_at_close.add(
                mark(),
                self.bars,
                false,
                rule,
                Stretch::is_copied,
            )?;
            return Some(ended.finding(series, DataIssue::CopiedOpens));
        }
        None
    }

    /// Tells of the run at the series' start, and of those that last to its end.
    fn finish(self, series: usize, rule: StretchRule, findings: &mut Vec<Finding>) {
        let (Some(kinds), [high, low, _]) = (self.kinds, self.last) else { return };
        if let Some(stretch) = kinds.at_first_price.stretch
            && stretch.count >= rule.fewest_bars.max(FEWEST_AT_FIRST_PRICE)
        {
            if self.moves > 1 {
                findings.push(stretch.finding(series, DataIssue::FilledBackwards));
            } else if high == low {
                findings.push(stretch.finding(series, DataIssue::Constant));
            }
        }
        if let Some(stretch) = kinds.idle.stretch.filter(|stretch| stretch.is_idle(rule)) {
            findings.push(stretch.idle_finding(series));
        }
        if let Some(stretch) =
            kinds.opens_at_close.stretch.filter(|stretch| stretch.is_copied(rule))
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
        let ended = self.stretch.filter(|stretch| bar > stretch.last_bar + 2);
        let fresh = Stretch {
            first: mark,
            usual_share: self.count as f64 / bar as f64,
            ..Stretch::default()
        };
        let stretch = self.stretch.get_or_insert(fresh);
        if ended.is_some() {
            *stretch = fresh;
        }
        self.count += 1;
        stretch.last = mark;
        stretch.last_bar = bar;
        stretch.count += 1;
        stretch.unchanged += u64::from(is_unchanged);
        if rule.tells_at_once && is_notable(stretch, rule) {
            stretch.is_told = true;
            return Some(*stretch);
        }
        ended.filter(|ended| is_notable(ended, rule))
    }
}

impl Stretch {
    /// Whether it is too long to be chance. Either of the next two bars may continue a stretch.
    fn is_unlikely(&self) -> bool {
        let goes_on = 1.0 - (1.0 - self.usual_share).powi(2);
        !self.is_told && goes_on.powf(self.count as f64) < RAREST_BY_CHANCE
    }

    fn is_idle(&self, rule: StretchRule) -> bool {
        self.count >= rule.fewest_bars && self.is_unlikely()
    }

    fn is_copied(&self, rule: StretchRule) -> bool {
        self.count >= rule.fewest_bars.max(FEWEST_COPIED) && self.is_unlikely()
    }

    fn idle_finding(&self, series: usize) -> Finding {
        let is_stale = 2 * self.unchanged > self.count;
        self.finding(series, if is_stale { DataIssue::Stale } else { DataIssue::Rangeless })
    }

    fn finding(&self, series: usize, issue: DataIssue) -> Finding {
        let evidence = Evidence::Stretch { bars: self.count, from: self.first.time };
        Finding::new(series, self.first.through(self.last), issue, evidence)
    }
}
