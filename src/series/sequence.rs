//! Checks the order of a stream and keeps the last of each repeated timestamp.

use std::cmp::Ordering;

use super::order::{Seen, describe_step, disorder};
use super::symbols::state_of;
use crate::data::{Batch, Dirt, Fault, Findings};

/// Holds back the rows of the newest timestamp, since the next batch may repeat them.
#[derive(Default)]
pub struct Sequencer {
    held: Batch,
    spare: Batch,
    /// Each series' last row, and its place if it is in the batch at hand.
    last: Vec<Option<(Seen, usize)>>,
    strict: bool,
    /// Nothing is held back, so of a repeated timestamp the first stays.
    live: bool,
}

impl Sequencer {
    pub fn new(strict: bool, live: bool) -> Self {
        Self { strict, live, ..Self::default() }
    }

    /// Leaves in `batch` the rows that are final, which after a fault are those before it.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        is_last: bool,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let carried = self.held.len();
        if carried > 0 {
            self.spare.clear();
            self.spare.append(&self.held);
            self.spare.append(batch);
            std::mem::swap(&mut self.spare, batch);
            self.held.clear();
        }
        if batch.stamps.is_empty() {
            return Ok(());
        }
        let outcome = if self.plainly_ascends(batch, carried) {
            Ok(())
        } else {
            self.walk(batch, carried, findings)
        };
        if let Some(newest) = batch.stamps.last().filter(|_| !self.live && !is_last) {
            let same = batch
                .stamps
                .iter()
                .rev()
                .take_while(|stamp| stamp.instant() == newest.instant())
                .count();
            self.held.extend_from(batch, &(batch.len() - same..batch.len()));
            batch.truncate(batch.len() - same);
        }
        outcome
    }

    /// The common case, without a branch per row: one series, each row in a later second.
    fn plainly_ascends(&mut self, batch: &Batch, carried: usize) -> bool {
        let steps = batch.stamps.iter().zip(&batch.stamps[1..]);
        let plain = batch.series.is_empty()
            && carried == 1
            && steps.fold(true, |all, (a, b)| all & (a.instant().0 < b.instant().0));
        if plain {
            self.last[0] = Some((Seen::at(batch, batch.len() - 1), 0));
        }
        plain
    }

    fn walk(
        &mut self,
        batch: &mut Batch,
        carried: usize,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let (mut dropped, mut outcome) = (Vec::new(), Ok(()));
        // The newest timestamp so far, and the row that began its unbroken run.
        let mut run = (batch.stamps[0].instant(), 0);
        for row in 0..batch.len() {
            let seen = Seen::at(batch, row);
            let last = state_of(&mut self.last, batch.series_of(row));
            let before = last.filter(|_| row >= carried);
            let step = before.map_or(Ordering::Greater, |(before, _)| {
                seen.stamp.instant().cmp(&before.stamp.instant())
            });
            if let (Some((before, place)), Ordering::Equal | Ordering::Less) = (before, step) {
                let is_at_hand =
                    (run.1..row).contains(&place) && batch.series_of(place) == batch.series_of(row);
                let replaceable = is_at_hand && seen.stamp.instant() == run.0;
                let resolvable = step == Ordering::Equal
                    && (replaceable
                        || self.live
                        || before.bar == seen.bar
                        || seen.line < before.line);
                if resolvable {
                    before.note_repeat(&seen, findings);
                }
                if !resolvable || self.strict {
                    outcome = Err(match resolvable {
                        true => super::notes::strict_fault(Dirt::Repeated, findings),
                        false => disorder(
                            seen.line.max(before.line),
                            &in_file_order(&before, &seen),
                            self.live,
                        ),
                    });
                    batch.truncate(row);
                    break;
                }
                if self.live || !replaceable || seen.line < before.line {
                    dropped.push(row);
                    continue;
                }
                dropped.push(place);
            }
            if seen.stamp.instant() != run.0 {
                run = (seen.stamp.instant(), row);
            }
            *last = Some((seen, row));
        }
        dropped.sort_unstable();
        if !dropped.is_empty() {
            batch.retain(|_, row| dropped.binary_search(&row).is_err());
        }
        outcome
    }
}

/// A reversed input meets its rows in the opposite order to the one the user sees.
fn in_file_order(a: &Seen, b: &Seen) -> String {
    if a.line <= b.line { describe_step(a.stamp, b.stamp) } else { describe_step(b.stamp, a.stamp) }
}
