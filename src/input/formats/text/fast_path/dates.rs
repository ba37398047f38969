//! Reads a column of dates by the quickest way that each cell allows.

use super::cuts::Lines;
use super::days::LastDay;
use super::epoch;
use super::iso::IsoDates;
use crate::data::Timestamp;
use crate::input::cells::date::DateStyle;
use crate::input::schema::DateColumn;

/// Writes each line's time, and lists in `unsure` the lines that have none.
pub fn read(date: &DateColumn, lines: Lines<'_>, times: &mut [Timestamp], unsure: &mut Vec<usize>) {
    let mut pass = QuickPass { lines, column: date.column, times, left: Vec::new() };
    match date.style {
        _ if date.time.is_some() || !date.has_whole_cells() => pass.left.extend(0..lines.len()),
        DateStyle::Calendar(_) => {
            let mut iso = IsoDates::default();
            pass.run(
                #[inline(always)]
                |cell| iso.read(cell, &date.style),
            );
        }
        DateStyle::Epoch(0) => pass.run(epoch::read::<1>),
        DateStyle::Epoch(3) => pass.run(epoch::read::<1_000>),
        DateStyle::Epoch(6) => pass.run(epoch::read::<1_000_000>),
        DateStyle::Epoch(9) => pass.run(epoch::read::<1_000_000_000>),
        _ => pass.left.extend(0..lines.len()),
    }
    let goes_by_day = matches!(date.style, DateStyle::Calendar(_)) && date.has_whole_cells();
    let mut last_day = LastDay::default();
    for index in pass.left {
        let line = lines.get(index);
        let time = if goes_by_day {
            last_day.read(date, line.cell(date.column), date.time.map(|column| line.cell(column)))
        } else {
            date.read_row(&line)
        };
        match time {
            Some(time) => pass.times[index] = time,
            None => unsure.push(index),
        }
    }
}

/// One pass over a column with a parser that knows a single spelling.
struct QuickPass<'a> {
    lines: Lines<'a>,
    column: usize,
    times: &'a mut [Timestamp],
    /// The lines that it has left to a more general parser.
    left: Vec<usize>,
}

impl QuickPass<'_> {
    #[inline(never)]
    fn run(&mut self, mut parse: impl FnMut(&[u8]) -> Option<Timestamp>) {
        let Self { lines, column, times, left } = self;
        let text = lines.text;
        lines.zip_spans(
            &[*column],
            times.iter_mut().enumerate(),
            #[inline(always)]
            |(index, slot), start, end| match parse(&text[start..end]) {
                Some(time) => *slot = time,
                None => left.push(index),
            },
        );
    }
}
