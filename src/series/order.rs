//! Finds which way an input runs, and sorts one that is held whole.

use std::cmp::Ordering;

use super::symbols::state_of;
use crate::data::{Batch, DAY, DateShape, Dirt, Fault, Findings, Stamp};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Direction {
    #[default]
    OldestFirst,
    NewestFirst,
    Mixed,
}

/// A row as later rows of its symbol are compared with it.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    pub stamp: Stamp,
    pub line: u64,
    pub bar: [f64; 4],
}

impl Seen {
    pub fn at(batch: &Batch, row: usize) -> Self {
        Self { stamp: batch.stamps[row], line: batch.lines[row], bar: batch.bar(row) }
    }

    /// Notes that `other` has the same timestamp, against whichever stands later in the file.
    pub fn note_repeat(&self, other: &Self, findings: &mut Findings) {
        findings.conflicts += u64::from(self.bar != other.bar);
        findings.note(Dirt::Repeated, self.line.max(other.line), || {
            DateShape::default().text(self.stamp)
        });
    }
}

pub(super) fn describe_step(before: Stamp, after: Stamp) -> String {
    format!("{} follows {}", DateShape::default().text(after), DateShape::default().text(before))
}

pub(super) fn disorder(line: u64, step: &str, live: bool) -> Fault {
    let fix = match live {
        true => "--live needs them oldest first",
        false => "pass --sort-input to sort the whole input in memory",
    };
    Fault::at(line, format!("the rows are out of order: {step}; {fix}"))
}

/// The steps between each symbol's rows, in file order.
#[derive(Default)]
pub struct Survey {
    last: Vec<Option<Seen>>,
    /// Forward and backward steps: how many, and the first one's line and description.
    steps: [(u64, Option<(u64, String)>); 2],
    /// Repeats of the row just before.
    pub repeats: Findings,
    pub shape: DateShape,
}

impl Survey {
    pub fn observe(&mut self, batch: &Batch) {
        for (row, &stamp) in batch.stamps.iter().enumerate() {
            if row == 2 && self.pass_over_plain_rows(batch) {
                return;
            }
            self.shape = self.shape.fitting(stamp);
            let seen = Seen::at(batch, row);
            let Some(before) = state_of(&mut self.last, batch.series_of(row)).replace(seen) else {
                continue;
            };
            match stamp.instant().cmp(&before.stamp.instant()) {
                Ordering::Equal => before.note_repeat(&seen, &mut self.repeats),
                step => {
                    let (count, first) = &mut self.steps[usize::from(step == Ordering::Less)];
                    *count += 1;
                    first.get_or_insert_with(|| (seen.line, describe_step(before.stamp, stamp)));
                }
            }
        }
    }

    /// The common case, without a branch per row: one series that goes on ascending after its
    /// second row, in stamps that need no other shape.
    fn pass_over_plain_rows(&mut self, batch: &Batch) -> bool {
        let (stamps, first) = (&batch.stamps, batch.stamps[0]);
        let follows = |all, (a, b): (&Stamp, &Stamp)| {
            all & (a.seconds < b.seconds) & (b.offset == first.offset) & (b.nanos == 0)
        };
        let plain = batch.series.is_empty() && stamps.iter().zip(&stamps[1..]).fold(true, follows);
        if plain {
            self.shape.clock =
                self.shape.clock || stamps.iter().any(|stamp| stamp.seconds % DAY != 0);
            self.steps[0].0 += stamps.len() as u64 - 2;
            self.last[0] = Some(Seen::at(batch, stamps.len() - 1));
        }
        plain
    }

    pub fn direction(&self) -> Direction {
        match self.steps {
            [_, (0, _)] => Direction::OldestFirst,
            [(0, _), _] => Direction::NewestFirst,
            _ => Direction::Mixed,
        }
    }

    /// The steps against the main direction: their count, and the first.
    fn strays(&self) -> Option<(u64, u64, &str)> {
        let (count, first) = &self.steps[usize::from(self.steps[1].0 <= self.steps[0].0)];
        first.as_ref().map(|(line, step)| (*count, *line, step.as_str()))
    }

    pub fn refuse_disorder(&self) -> Result<(), Fault> {
        self.strays().map_or(Ok(()), |(_, line, step)| Err(disorder(line, step, false)))
    }

    pub fn note_disorder(&self, findings: &mut Findings) {
        if let Some((count, line, step)) = self.strays() {
            (0..count).for_each(|_| findings.note(Dirt::Disorder, line, || step.to_owned()));
        }
    }

    /// Puts each symbol's rows oldest first and keeps the last of each timestamp. Rows that ran
    /// oldest first keep their places; others come out symbol by symbol.
    pub fn sort(&self, batch: &mut Batch, findings: &mut Findings) {
        let in_order = self.direction() == Direction::OldestFirst;
        if in_order && self.repeats.tally(Dirt::Repeated).count == 0 {
            return;
        }
        let key = |&row: &usize| (batch.series_of(row), batch.stamps[row].instant());
        let mut rows: Vec<usize> = (0..batch.len()).collect();
        rows.sort_by_key(key);
        let mut kept = Vec::with_capacity(rows.len());
        for same in rows.chunk_by(|a, b| key(a) == key(b)) {
            for pair in same.windows(2) {
                Seen::at(batch, pair[0]).note_repeat(&Seen::at(batch, pair[1]), findings);
            }
            kept.extend(same.last());
        }
        if in_order {
            kept.sort_unstable();
        }
        *batch = batch.selection(&kept);
    }
}
