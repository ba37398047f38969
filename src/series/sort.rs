//! Sorts rows that are held in memory.

use super::survey::{Direction, Survey};
use crate::data::Batch;
use crate::diagnostics::DataIssue;

/// Puts each symbol's rows oldest first, with those that share a time next to each other.
///
/// Rows that already run oldest first keep their places. Others come out symbol by symbol.
pub fn sort(batch: &mut Batch, survey: &Survey) {
    let direction = survey.direction();
    if direction == Direction::OldestFirst && survey.repeats.count(DataIssue::Repeated) == 0 {
        return;
    }
    let mut rows: Vec<usize> = (0..batch.len()).collect();
    if direction == Direction::NewestFirst {
        rows.reverse();
    }
    let key = |&row: &usize| (batch.series_of(row), batch.timestamps[row].instant());
    rows.sort_by_key(key);
    if direction == Direction::OldestFirst {
        let mut last_of_time = vec![0; rows.len()];
        for same in rows.chunk_by(|a, b| key(a) == key(b)) {
            for &row in same {
                last_of_time[row] = same[same.len() - 1];
            }
        }
        rows.sort_unstable_by_key(|&row| (last_of_time[row], row));
    }
    batch.select(&rows);
}
