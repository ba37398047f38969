//! The fast way through lines without quotes: a column at a time, and only for clean rows.
//!
//! It never judges a row. One that is not plainly a bar is left to the general reader.

mod cuts;
mod days;
mod decimals;
mod iso;
mod unquote;

use fearless_simd::Level;

use crate::bar::is_price;
use crate::data::{Batch, Location, Timestamp};
use crate::input::cell::{as_typed, bare};
use crate::input::date::DateStyle;
use crate::input::detect::sample::MAX_COLUMNS;
use crate::input::number::{self, Cell};
use crate::input::plan::ReadPlan;
use crate::input::schema::DateColumn;
use cuts::{Cuts, Line};
use days::LastDay;
use decimals::{Column, Decimals};
use iso::IsoDates;
pub use unquote::unquote;

#[derive(Default)]
pub struct FastPath {
    cuts: Cuts,
    decimals: Decimals,
    unsure: Vec<usize>,
    /// The rows whose dates are left to the general date parser.
    undated: Vec<usize>,
}

impl FastPath {
    pub fn applies(plan: &ReadPlan) -> bool {
        let schema = &plan.schema;
        let split_label =
            schema.date.as_ref().is_some_and(|date| date.prints_as_typed() && date.time.is_some());
        matches!(&plan.groups[..], [only] if only.numbers.is_empty()) && !split_label
    }

    /// Appends one row to `batch` for each line of `text`; see [`Self::unsure`].
    pub fn read(
        &mut self,
        plan: &ReadPlan,
        delimiter: u8,
        text: &[u8],
        first_line: u64,
        batch: &mut Batch,
    ) {
        let (schema, group) = (&plan.schema, &plan.groups[0]);
        self.unsure.clear();
        self.cuts.find(Level::new(), text, delimiter);
        let (first_row, rows) = (batch.len(), self.cuts.line_count());
        batch.locations.extend((first_line..first_line + rows as u64).map(Location::of_row));
        self.check_shapes(plan, text);
        for &(price, column) in group.prices.iter().chain(&group.optional_prices) {
            batch[price].resize(first_row + rows, 0.0);
            self.read_prices(plan, text, column, &mut batch[price][first_row..]);
        }
        if let Some(date) = &schema.date {
            if date.is_dated() {
                batch.timestamps.resize(first_row + rows, Timestamp::default());
                self.read_dates(date, text, &mut batch.timestamps[first_row..]);
            }
            if date.prints_as_typed() {
                self.cuts
                    .lines()
                    .for_each(|line| batch.labels.push(line.cell(text, date.column).trim_ascii()));
            }
        }
        if let Some(column) = schema.symbol {
            for (row, line) in self.cuts.lines().enumerate() {
                let symbol = bare(line.cell(text, column));
                batch.symbols.push(symbol);
                if symbol.is_empty() || !plan.symbols.wants(symbol) {
                    self.unsure.push(row);
                }
            }
        } else if let Some(symbol) = &group.group.symbol {
            (0..rows).for_each(|_| batch.symbols.push(symbol.as_bytes()));
        }
        for (column, texts) in group.texts.iter().zip(&mut batch.texts) {
            self.cuts.lines().for_each(|line| {
                texts.push(column.map_or(&b""[..], |at| as_typed(line.cell(text, at))))
            });
        }
        self.unsure.sort_unstable();
        self.unsure.dedup();
    }

    /// The lines of the last text whose rows are mere placeholders, each with its byte offset.
    pub fn unsure(&self) -> impl Iterator<Item = (usize, usize)> {
        self.unsure.iter().map(|&row| (row, self.cuts.line(row).start()))
    }

    /// Sets aside comments, and lines with too many or too few cells.
    fn check_shapes(&mut self, plan: &ReadPlan, text: &[u8]) {
        let schema = &plan.schema;
        let most = schema.names.len().min(MAX_COLUMNS - 1);
        let least = if schema.is_aligned { schema.usual_width } else { 0 };
        let misfits = |line: Line<'_>| {
            let trailing_delimiter =
                || line.width() == most + 1 && line.cell(text, most).trim_ascii().is_empty();
            !(least..=most).contains(&line.width()) && !trailing_delimiter()
        };
        if self.cuts.even_width.is_none_or(|width| !(least..=most).contains(&width)) {
            let rows = self.cuts.lines().enumerate().filter(|(_, line)| misfits(*line));
            self.unsure.extend(rows.map(|(row, _)| row));
        }
        self.cuts.zip_spans(0, 0.., |row, start, end| {
            if text[start] < b'0' && matches!(text[start..end].trim_ascii(), [b'#' | b'/', ..]) {
                self.unsure.push(row);
            }
        });
    }

    fn read_prices(&mut self, plan: &ReadPlan, text: &[u8], index: usize, prices: &mut [f64]) {
        let (decimal, cells) = (plan.schema.decimal, Column { text, cuts: &self.cuts, index });
        if self.decimals.parse(Level::new(), cells, decimal.mark(), prices) {
            return;
        }
        for (row, price) in prices.iter_mut().enumerate().filter(|(_, price)| price.is_nan()) {
            match number::parse(self.cuts.line(row).cell(text, index), decimal) {
                Cell::Number(number) if is_price(number) => *price = number,
                _ => self.unsure.push(row),
            }
        }
    }

    fn read_dates(&mut self, date: &DateColumn, text: &[u8], stamps: &mut [Timestamp]) {
        let Self { cuts, unsure, undated, .. } = self;
        undated.clear();
        let is_calendar = matches!(date.style, DateStyle::Calendar { .. });
        if is_calendar && date.time.is_none() {
            let mut iso = IsoDates::default();
            cuts.zip_spans(
                date.column,
                stamps.iter_mut().enumerate(),
                #[inline(always)]
                |(row, slot), start, end| match iso.read(&text[start..end], &date.style) {
                    Some(stamp) => *slot = stamp,
                    None => undated.push(row),
                },
            );
        } else {
            undated.extend(0..stamps.len());
        }
        let mut last_day = LastDay::default();
        for &row in &*undated {
            let line = cuts.line(row);
            let (cell, time) =
                (line.cell(text, date.column), date.time.map(|at| line.cell(text, at)));
            match if is_calendar { last_day.read(date, cell, time) } else { date.read(cell, time) }
            {
                Some(stamp) => stamps[row] = stamp,
                None => unsure.push(row),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::date::Order;
    use crate::testing::seeded;

    const SHORT: &str = r"[0-9]{0,4}\.?[0-9]{0,3}";
    const LONG: &str = r"[0-9]{0,17}\.?[0-9]{0,17}";
    /// Half way between two floats, or very nearly.
    const TIES: &str =
        r"900719925474[1-9][0-9]{3}(\.0{0,5}1?)?|4503599627371[0-9]{3}\.(50{0,4}1?|49999)";
    const ODD: &str = "[0-9.e+/:é -]{0,12}|[0-9.]{8,26}";

    fn cells(pattern: &'static str) -> impl Strategy<Value = Vec<String>> {
        prop::collection::vec(pattern, 1..40)
    }

    proptest! {
        #![proptest_config(seeded(600))]

        #[test]
        fn decimals_equal_str_parse(cells in prop_oneof![cells(SHORT), cells(LONG), cells(TIES), cells(ODD)]) {
            let text: String = cells.iter().map(|cell| format!("twenty-four-bytes-go-ahead,{cell}\n")).collect();
            for level in [Level::new(), Level::baseline()] {
                let (mut cuts, mut numbers) = (Cuts::default(), vec![0.0; cells.len()]);
                cuts.find(level, text.as_bytes(), b',');
                let column = Column { text: text.as_bytes(), cuts: &cuts, index: 1 };
                let all = Decimals::default().parse(level, column, b'.', &mut numbers);
                prop_assert_eq!(all, !numbers.iter().any(|number| number.is_nan()));
                for (cell, number) in cells.iter().zip(numbers) {
                    let expected = cell.parse::<f64>().ok();
                    let plain = cell.len() <= 15 && cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
                    let declined = number.is_nan() && !(plain && expected > Some(0.0));
                    prop_assert!(declined || Some(number) == expected, "{cell}: {number}");
                }
            }
        }

        #[test]
        fn iso_dates_equal_the_general_parser(cells in prop::collection::vec("[0-29]0[0-9]{2}-[01][0-9]-[0-3][0-9]([T ][0-2][0-9]:[0-6][0-9:]:[0-6][0-9](|Z|\\.250|-04:00| PM|7))?", 1..40)) {
            let (style, mut iso) = (DateStyle::calendar(Order::Dmy), IsoDates::default());
            for cell in cells {
                if let Some(stamp) = iso.read(cell.as_bytes(), &style) {
                    prop_assert_eq!(Some(stamp), style.parse(cell.as_bytes(), None), "{}", cell);
                }
            }
        }
    }
}
