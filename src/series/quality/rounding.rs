//! Finds prices on a tick so coarse that their rounding passes for movement.
//!
//! Rounding adds tick²/6 to the variance of a return. So where the moves' root mean square is
//! under one tick, volatility reads at least a tenth too high. Over a third of the closes are then
//! unchanged, so only the bars after an unchanged close need to be looked at.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, Price, Run};
use crate::diagnostics::{DataIssue, Evidence};
use crate::series::symbols::state_of;

/// After this many moves in a row, the tick is no longer coarse.
const MOST_MOVES_IN_A_ROW: u64 = 10;
/// The bars and the moves that show a tick.
const FEWEST_BARS: u64 = 20;
const FEWEST_MOVES: u64 = 4;
/// Any long series has quiet spells, so a run that is over must be this long, and this share of
/// the series.
const FEWEST_PAST_BARS: u64 = 50;
const LEAST_PAST_SHARE: f64 = 0.05;
/// Moves that differ by less than this factor are one tick. Adjusted prices drift a little.
const SAME_TICK: f64 = 1.5;
/// Adjusting leaves an unchanged close within this fraction of the last.
const ARITHMETIC_NOISE: f64 = 1e-12;

/// Bars among which unchanged closes keep coming.
#[derive(Default)]
struct CoarseRun {
    first: RowMark,
    last: RowMark,
    bars: u64,
    moves: u64,
    moves_in_a_row: u64,
    squares: f64,
    /// The least move, and how many have been that small.
    tick: f64,
    single_ticks: u64,
}

#[derive(Default)]
struct Closes {
    bars: u64,
    run: Option<Box<CoarseRun>>,
}

/// Follows every series' closes.
pub struct RoundingWatch {
    noise: f64,
    series: Vec<Closes>,
}

impl RoundingWatch {
    /// For prices that `--adjust` has scaled, if `is_adjusted`.
    pub fn new(is_adjusted: bool) -> Self {
        Self { noise: if is_adjusted { ARITHMETIC_NOISE } else { 0.0 }, series: Vec::new() }
    }

    /// Takes the next bars, which have their previous closes.
    pub fn observe(
        &mut self,
        batch: &Batch,
        runs: &[Run],
        is_last: bool,
        findings: &mut Vec<Finding>,
    ) {
        let (closes, previous, noise) =
            (&batch[Price::Close][..], &batch.previous_close[..], self.noise);
        let is_unchanged =
            move |(close, before): (&f64, &f64)| (close - before).abs() <= noise * close;
        // A search that cannot stop early is vectorized.
        let has_unchanged =
            closes.iter().zip(previous).fold(false, |any, bar| any | is_unchanged(bar));
        for Run { series, rows } in runs.iter().filter(|_| !closes.is_empty()) {
            let state = state_of(&mut self.series, *series);
            let mut row = rows.start;
            while row < rows.end {
                if state.run.is_none() {
                    let mut later = closes[row..rows.end].iter().zip(&previous[row..]);
                    let Some(passed) =
                        has_unchanged.then(|| later.position(is_unchanged)).flatten()
                    else {
                        break;
                    };
                    row += passed;
                }
                let mark = RowMark::at(batch, row);
                let run = state.run.get_or_insert_with(|| {
                    Box::new(CoarseRun { first: mark, tick: f64::INFINITY, ..CoarseRun::default() })
                });
                let is_move = !is_unchanged((&closes[row], &previous[row]));
                run.add(mark, is_move.then(|| (closes[row] - previous[row]).abs()));
                if run.moves_in_a_row == MOST_MOVES_IN_A_ROW {
                    let series_bars = state.bars + (row - rows.start) as u64;
                    let fewest =
                        FEWEST_PAST_BARS.max((LEAST_PAST_SHARE * series_bars as f64) as u64);
                    findings.extend(run.finding(*series, fewest));
                    state.run = None;
                }
                row += 1;
            }
            state.bars += rows.len() as u64;
        }
        if is_last {
            let all = std::mem::take(&mut self.series).into_iter().enumerate();
            findings
                .extend(all.filter_map(|(series, state)| state.run?.finding(series, FEWEST_BARS)));
        }
    }
}

impl CoarseRun {
    /// Takes a bar, with the size of its move if its close has changed.
    fn add(&mut self, mark: RowMark, size: Option<f64>) {
        self.bars += 1;
        let Some(size) = size else {
            (self.last, self.moves_in_a_row) = (mark, 0);
            return;
        };
        self.moves += 1;
        self.moves_in_a_row += 1;
        self.squares += size * size;
        if SAME_TICK * size < self.tick {
            (self.tick, self.single_ticks) = (size, 0);
        }
        self.single_ticks += u64::from(size < SAME_TICK * self.tick);
    }

    /// A halt has unchanged closes too, but the moves around it are of all sizes.
    fn finding(&self, series: usize, fewest_bars: u64) -> Option<Finding> {
        let is_coarse = self.bars >= fewest_bars
            && self.moves >= FEWEST_MOVES
            && 2 * self.single_ticks > self.moves
            && self.squares < self.bars as f64 * self.tick * self.tick;
        let evidence = Evidence::Ticks { bars: self.bars, from: self.first.time, tick: self.tick };
        is_coarse.then(|| {
            Finding::new(series, self.first.through(self.last), DataIssue::Rounded, evidence)
        })
    }
}
