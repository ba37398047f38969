//! The general reader: any record, through csv and serde. It alone decides what dirt is.

use csv::ByteRecord;
use serde::Deserialize;

use super::date::{DateStyle, Order};
use super::detect::names;
use super::detect::sample::{cells_of, too_many_columns};
use super::framing::{Delimiter, MAX_COLUMNS, as_typed, bare};
use super::layout::{DateColumn, behaves_as_bar};
use super::number::{self, Cell, Decimal};
use super::plan::{GroupPlan, Plan};
use crate::bar::is_price;
use crate::data::{Batch, Dirt, Fault, Findings, Price, Stamp, quoted};

/// A bar's cells, whatever their order in the file; empty for a price that is not needed.
#[derive(Deserialize)]
struct BarCells<'a> {
    open: &'a [u8],
    high: &'a [u8],
    low: &'a [u8],
    close: &'a [u8],
    adj_close: &'a [u8],
}

/// One record on its way into a batch.
pub struct Row<'a> {
    pub plan: &'a Plan,
    pub record: &'a ByteRecord,
    pub line: u64,
}

impl Row<'_> {
    /// Appends the record's bars to `batch`, or notes why it has none.
    pub fn read(
        &self,
        scratch: &mut ByteRecord,
        batch: &mut Batch,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let layout = &self.plan.layout;
        if self.record.len() > MAX_COLUMNS {
            return Err(too_many_columns(self.line));
        }
        if self.is_blank_or_comment() {
            return Ok(());
        }
        let stamp = match layout.date.as_ref().filter(|date| date.is_dated()) {
            None => None,
            Some(date) => {
                match date.read(self.cell(date.column), date.time.map(|at| self.cell(at))) {
                    None => return self.pass_over_undated(date, findings),
                    stamp => stamp,
                }
            }
        };
        if stamp.is_none() && self.repeats_header() {
            return Ok(());
        }
        if layout.symbol.is_some_and(|at| !self.plan.symbols.wants(bare(self.cell(at)))) {
            return Ok(());
        }
        for group in &self.plan.groups {
            if let Some(prices) = self.prices(group, scratch, findings)? {
                self.push(group, stamp, prices, batch)?;
            }
        }
        Ok(())
    }

    fn cell(&self, column: usize) -> &[u8] {
        self.record.get(column).unwrap_or_default()
    }

    fn cite(&self, column: usize) -> String {
        format!("{}: {}", self.plan.layout.cite(column), quoted(self.cell(column)))
    }

    fn is_blank_or_comment(&self) -> bool {
        let first = self.cell(0).trim_ascii();
        // `#AAPL` is a symbol and `#N/A` a missing value.
        let is_data = || {
            (self.plan.layout.symbol == Some(0) && !first.contains(&b' '))
                || (first.len() > 1 && number::parse(first, Decimal::Point) == Cell::Missing)
        };
        let comment = first.starts_with(b"//") || (first.starts_with(b"#") && !is_data());
        let is_rule = |text: &[u8]| {
            text.windows(3).any(|run| run == b"---" || run == b"===")
                && text.iter().all(|byte| b"-=:+ \r".contains(byte))
        };
        let text = self.record.as_slice().trim_ascii();
        comment
            || matches!(text, b"" | b"\x1a" | b"```")
            || (is_rule(text) && self.record.iter().all(|cell| cell.trim_ascii().len() != 1))
    }

    fn repeats_header(&self) -> bool {
        let above = &self.plan.layout.lines_above;
        let first = bare(self.cell(0));
        above.iter().any(|line| line[0].as_bytes() == first && *line == cells_of(self.record))
    }

    fn pass_over_undated(&self, date: &DateColumn, findings: &mut Findings) -> Result<(), Fault> {
        if self.repeats_header() {
            return Ok(());
        }
        if let DateStyle::Calendar { order, latest_year } = date.style {
            let other = if order == Order::Dmy { Order::Mdy } else { Order::Dmy };
            let reads = |order| {
                DateStyle::Calendar { order, latest_year }
                    .parse(self.cell(date.column), None)
                    .is_some()
            };
            if order != Order::Ymd && reads(other) && !reads(order) {
                return Err(Fault::at(
                    self.line,
                    format!(
                        "{} is a {other} date, but the rows before it were read as {}; if all are {other}, pass --date-format {other}",
                        self.cite(date.column),
                        order.name(),
                        other = other.name()
                    ),
                ));
            }
        }
        if self.record.iter().any(number::is_number)
            || self.cell(date.column).first().is_some_and(u8::is_ascii_digit)
        {
            let bad_time = date.time.filter(|_| date.read(self.cell(date.column), None).is_some());
            findings.note(Dirt::NoDate, self.line, || self.cite(bad_time.unwrap_or(date.column)));
            return Ok(());
        }
        let cells = cells_of(self.record);
        let prices_in_header = self.plan.layout.groups[0].columns[..4].iter().flatten().count();
        if cells.len() < 2 || names::prices_named(&cells) < prices_in_header.min(2) {
            findings.note(Dirt::Prose, self.line, || quoted(cells.join(" ")));
            return Ok(());
        }
        let stays = |&(price, column): &(Price, usize)| {
            cells.get(column).and_then(|name| names::meaning(name)?.price()) == Some(price)
        };
        if self.plan.groups.iter().flat_map(|group| &group.prices).all(stays) {
            return Ok(());
        }
        Err(Fault::at(
            self.line,
            format!(
                "a different header starts here ({}); keep each table in a file of its own, and join them with --concat",
                quoted(cells.join(","))
            ),
        ))
    }

    /// The needed prices, or `None` if the bar is skipped.
    fn prices(
        &self,
        plan: &GroupPlan,
        scratch: &mut ByteRecord,
        findings: &mut Findings,
    ) -> Result<Option<[f64; 5]>, Fault> {
        let layout = &self.plan.layout;
        let mut cells = [&b""[..]; 5];
        for &(price, column) in &plan.prices {
            cells[price as usize] = self.record.get(column).ok_or_else(|| {
                let text = quoted(cells_of(self.record).join(","));
                Fault::at(self.line, format!(
                    "the row ends before {}: {text}; is the file cut short? Mend or remove the line",
                    layout.cite(column)
                ))
            })?;
        }
        scratch.clear();
        scratch.extend(cells);
        let BarCells { open, high, low, close, adj_close } =
            scratch.deserialize(None).map_err(|error| Fault::at(self.line, error.to_string()))?;
        let cells = [open, high, low, close, adj_close];

        let (mut prices, mut dirt) = ([0.0; 5], None);
        for &(price, column) in &plan.prices {
            match number::parse(cells[price as usize], layout.decimal) {
                Cell::Number(number) if is_price(number) => prices[price as usize] = number,
                Cell::Number(_) => dirt = dirt.or(Some((Dirt::NotPositive, column))),
                Cell::Missing => dirt = dirt.or(Some((Dirt::Missing, column))),
                Cell::Text => {
                    return Err(
                        self.not_a_number(column, &format!("--columns {}=NAME", price.name()))
                    );
                }
            }
        }
        match dirt {
            Some((dirt, column)) => findings.note(dirt, self.line, || self.cite(column)),
            None => self.refuse_shifted(plan)?,
        }
        Ok(dirt.is_none().then_some(prices))
    }

    fn not_a_number(&self, column: usize, flag: &str) -> Fault {
        let fix = match (number::is_number(self.cell(column)), self.plan.layout.decimal) {
            (true, Decimal::Point) => {
                "the decimal mark was taken to be a point; mend the cell, or pass --decimal ,"
                    .into()
            }
            (true, Decimal::Comma) => {
                "the decimal mark was taken to be a comma; mend the cell, or pass --decimal ."
                    .into()
            }
            (false, _) => format!("mend or empty the cell, or choose another column with {flag}"),
        };
        Fault::at(self.line, format!("{} is not a number; {fix}", self.cite(column)))
    }

    /// A stray delimiter, or a hole in aligned columns, moves prices under the wrong names. Such a
    /// row is read only if its prices still make a bar.
    fn refuse_shifted(&self, plan: &GroupPlan) -> Result<(), Fault> {
        let layout = &self.plan.layout;
        let mut surplus = (layout.names.len()..self.record.len()).map(|at| self.cell(at));
        let holed = matches!(layout.delimiter, Delimiter::Spaces(_))
            && self.record.len() < layout.usual_width;
        if !holed && !surplus.any(number::is_number) {
            return Ok(());
        }
        let cells =
            Price::OHLC.map(|price| plan.group.column(price).map_or(&b""[..], |at| self.cell(at)));
        if behaves_as_bar(cells, layout.decimal) == Some(true) {
            return Ok(());
        }
        Err(Fault::at(
            self.line,
            format!(
                "the row has {} cells for {} columns, so its prices may have shifted: {}; quote numbers that hold the delimiter, or set --delimiter",
                self.record.len(),
                layout.names.len(),
                quoted(cells_of(self.record).join(","))
            ),
        ))
    }

    fn push(
        &self,
        plan: &GroupPlan,
        stamp: Option<Stamp>,
        prices: [f64; 5],
        batch: &mut Batch,
    ) -> Result<(), Fault> {
        let layout = &self.plan.layout;
        let symbol = layout.symbol.map(|at| bare(self.cell(at))).or(plan
            .group
            .symbol
            .as_deref()
            .map(str::as_bytes));
        if let (Some([]), Some(column)) = (symbol, layout.symbol) {
            return Err(Fault::at(
                self.line,
                format!(
                    "{} is empty, so the row belongs to no symbol; fill it in, or choose another column with --columns symbol=NAME",
                    layout.cite(column)
                ),
            ));
        }
        for (column, numbers) in plan.numbers.iter().zip(&mut batch.numbers) {
            let cell = column.map_or(&b""[..], |at| bare(self.cell(at)));
            numbers.push(
                match number::parse(cell.strip_suffix(b"%").unwrap_or(cell), layout.decimal) {
                    Cell::Number(number) if number.is_finite() => number,
                    Cell::Text => {
                        return Err(self.not_a_number(column.unwrap_or(0), "--implied or --keep"));
                    }
                    _ => f64::NAN,
                },
            );
        }
        for (column, texts) in plan.texts.iter().zip(&mut batch.texts) {
            texts.push(column.map_or(&b""[..], |at| as_typed(self.cell(at))));
        }
        if let Some(date) = layout.date.as_ref().filter(|date| date.prints_as_typed()) {
            let parts = [Some(date.column), date.time].into_iter().flatten();
            batch
                .labels
                .push(&parts.map(|at| self.cell(at).trim_ascii()).collect::<Vec<_>>().join(&b' '));
        }
        symbol.into_iter().for_each(|symbol| batch.symbols.push(symbol));
        plan.prices.iter().for_each(|&(price, _)| batch[price].push(prices[price as usize]));
        batch.stamps.extend(stamp);
        batch.lines.push(self.line);
        Ok(())
    }
}
