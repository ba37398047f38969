//! The fast way through lines without quotes: a column at a time, and only for clean rows.
//!
//! It never judges a row. One that is not plainly a bar is left to the general reader.

mod cuts;
mod decimals;
mod iso;

use super::date::DateStyle;
use super::framing::{Delimiter, MAX_COLUMNS, as_typed, bare};
use super::layout::DateColumn;
use super::number::{self, Cell};
use super::plan::Plan;
use crate::bar::is_price;
use crate::data::{Batch, Stamp};
use cuts::Cuts;
use decimals::Decimals;
use iso::IsoDates;

#[derive(Default)]
pub struct Shortcut {
    cuts: Cuts,
    decimals: Decimals,
    unsure: Vec<usize>,
}

impl Shortcut {
    pub fn applies(plan: &Plan) -> bool {
        let layout = &plan.layout;
        let split_label =
            layout.date.as_ref().is_some_and(|date| date.prints_as_typed() && date.time.is_some());
        matches!(&plan.groups[..], [only] if only.numbers.is_empty()) && !split_label
    }

    /// Appends one row to `batch` for each line of `text`; see [`Self::unsure`].
    pub fn read(&mut self, plan: &Plan, text: &[u8], first_line: u64, batch: &mut Batch) {
        let (layout, group) = (&plan.layout, &plan.groups[0]);
        self.unsure.clear();
        self.cuts.find(text, layout.delimiter.byte());
        let (first_row, rows) = (batch.len(), self.cuts.line_count());
        batch.lines.extend(first_line..first_line + rows as u64);
        self.check_shapes(plan, text);
        for &(price, column) in &group.prices {
            batch[price].resize(first_row + rows, 0.0);
            self.read_prices(plan, text, column, &mut batch[price][first_row..]);
        }
        if let Some(date) = &layout.date {
            if date.is_dated() {
                batch.stamps.resize(first_row + rows, Stamp::default());
                self.read_dates(date, text, &mut batch.stamps[first_row..]);
            }
            if date.prints_as_typed() {
                self.cuts
                    .lines()
                    .for_each(|line| batch.labels.push(line.cell(text, date.column).trim_ascii()));
            }
        }
        if let Some(column) = layout.symbol {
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
    fn check_shapes(&mut self, plan: &Plan, text: &[u8]) {
        let layout = &plan.layout;
        let most = layout.names.len().min(MAX_COLUMNS - 1);
        let least =
            if let Delimiter::Spaces(_) = layout.delimiter { layout.usual_width } else { 0 };
        for (row, line) in self.cuts.lines().enumerate() {
            let trailing_delimiter =
                || line.width() == most + 1 && line.cell(text, most).trim_ascii().is_empty();
            let fits = (least..=most).contains(&line.width()) || trailing_delimiter();
            let starts_oddly = text[line.start()] < b'0'
                && matches!(line.cell(text, 0).trim_ascii(), [b'#' | b'/', ..]);
            if !fits || starts_oddly {
                self.unsure.push(row);
            }
        }
    }

    fn read_prices(&mut self, plan: &Plan, text: &[u8], column: usize, prices: &mut [f64]) {
        let decimal = plan.layout.decimal;
        self.decimals.parse(text, &self.cuts, column, decimal.mark(), prices);
        for (block, prices) in prices.chunks_mut(64).enumerate() {
            if !prices.iter().fold(false, |any, price| any | price.is_nan()) {
                continue;
            }
            for (row, price) in (block * 64..).zip(prices).filter(|(_, price)| price.is_nan()) {
                match number::parse(self.cuts.line(row).cell(text, column).trim_ascii(), decimal) {
                    Cell::Number(number) if is_price(number) => *price = number,
                    _ => self.unsure.push(row),
                }
            }
        }
    }

    fn read_dates(&mut self, date: &DateColumn, text: &[u8], stamps: &mut [Stamp]) {
        let may_be_iso = date.time.is_none() && matches!(date.style, DateStyle::Calendar { .. });
        let mut iso = IsoDates::default();
        for (row, (line, slot)) in self.cuts.lines().zip(stamps).enumerate() {
            let cell = line.cell(text, date.column);
            if may_be_iso && let Some(stamp) = iso.read(cell, &date.style) {
                *slot = stamp;
            } else if let Some(stamp) = date.read(cell, date.time.map(|at| line.cell(text, at))) {
                *slot = stamp;
            } else {
                self.unsure.push(row);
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

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn decimals_equal_str_parse(cells in prop::collection::vec("[0-9]{0,4}\\.?[0-9]{0,3}|[0-9]{0,17}\\.?[0-9]{0,12}|[0-9.e+/:é -]{0,12}", 1..40)) {
            let text: String = cells.iter().map(|cell| format!("sixteen-bytes-ahead,{cell}\n")).collect();
            let (mut cuts, mut numbers) = (Cuts::default(), vec![0.0; cells.len()]);
            cuts.find(text.as_bytes(), b',');
            Decimals::default().parse(text.as_bytes(), &cuts, 1, b'.', &mut numbers);
            for (cell, number) in cells.iter().zip(numbers) {
                let expected = cell.parse::<f64>().ok();
                let plain = cell.len() <= 15 && cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
                let declined = number.is_nan() && !(plain && expected > Some(0.0));
                prop_assert!(declined || Some(number) == expected, "{cell}: {number}");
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
