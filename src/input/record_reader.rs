//! The general reader: any record, through csv and serde. It alone decides what dirt is.

use csv::ByteRecord;
use serde::Deserialize;

use super::cell::{as_typed, bare};
use super::date::{DateStyle, Order};
use super::detect::names;
use super::detect::sample::{MAX_COLUMNS, cells_of, too_many_columns};
use super::number::{self, Cell, Decimal};
use super::plan::{GroupPlan, ReadPlan};
use super::schema::{DateColumn, behaves_as_bar};
use crate::bar::is_price;
use crate::data::{Batch, Location, Place, Price, Timestamp, quoted};
use crate::diagnostics::{DataIssue, Evidence, InputError, IssueLog, Sighting};

/// A bar's cells, whatever their order in the file; empty for a price that is not needed.
#[derive(Deserialize)]
struct BarCells<'a> {
    open: &'a [u8],
    high: &'a [u8],
    low: &'a [u8],
    close: &'a [u8],
    adj_close: &'a [u8],
}

/// Reads records of any format, whose cells are text, into batches.
pub struct RecordReader<'a> {
    plan: &'a ReadPlan,
    scratch: ByteRecord,
}

impl<'a> RecordReader<'a> {
    /// A reader of the columns that `plan` names.
    pub fn new(plan: &'a ReadPlan) -> Self {
        Self { plan, scratch: ByteRecord::new() }
    }

    /// Appends the record's bars to a batch that [`ReadPlan::prepare`] has set up, or logs why
    /// it has none.
    pub fn read(
        &mut self,
        record: &ByteRecord,
        location: Location,
        batch: &mut Batch,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        Row { plan: self.plan, record, line: location }.read(&mut self.scratch, batch, issues)
    }
}

/// One record on its way into a batch.
struct Row<'a> {
    pub plan: &'a ReadPlan,
    pub record: &'a ByteRecord,
    pub line: Location,
}

impl Row<'_> {
    /// Appends the record's bars to `batch`, or notes why it has none.
    pub fn read(
        &self,
        scratch: &mut ByteRecord,
        batch: &mut Batch,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        let schema = &self.plan.schema;
        if self.record.len() > MAX_COLUMNS {
            return Err(too_many_columns(self.line.row()));
        }
        if self.is_blank_or_comment() {
            return Ok(());
        }
        let stamp = match schema.date.as_ref().filter(|date| date.is_dated()) {
            None => None,
            Some(date) => {
                match date.read(self.cell(date.column), date.time.map(|at| self.cell(at))) {
                    None => return self.pass_over_undated(date, issues),
                    stamp => stamp,
                }
            }
        };
        if stamp.is_none() && self.repeats_header() {
            return Ok(());
        }
        if schema.symbol.is_some_and(|at| !self.plan.symbols.wants(bare(self.cell(at)))) {
            return Ok(());
        }
        for group in &self.plan.groups {
            if let Some(prices) = self.prices(group, stamp, scratch, issues)? {
                self.push(group, stamp, prices, batch)?;
            }
        }
        Ok(())
    }

    fn cell(&self, column: usize) -> &[u8] {
        self.record.get(column).unwrap_or_default()
    }

    fn cite(&self, column: usize) -> String {
        format!("{}: {}", self.plan.schema.cite(column), quoted(self.cell(column)))
    }

    fn evidence(&self, column: usize) -> Evidence {
        Evidence::Cell { column: self.plan.schema.cite(column), text: quoted(self.cell(column)) }
    }

    fn undated_sighting(&self, column: Option<usize>) -> Sighting<'_> {
        Sighting { place: Place { location: self.line, column }, symbol: b"", time: None }
    }

    fn symbol<'s>(&'s self, plan: &'s GroupPlan) -> Option<&'s [u8]> {
        match self.plan.schema.symbol {
            Some(column) => Some(bare(self.cell(column))),
            None => plan.group.symbol.as_deref().map(str::as_bytes),
        }
    }

    fn is_blank_or_comment(&self) -> bool {
        let first = self.cell(0).trim_ascii();
        // `#AAPL` is a symbol and `#N/A` a missing value.
        let is_data = || {
            (self.plan.schema.symbol == Some(0) && !first.contains(&b' '))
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
        let above = &self.plan.schema.lines_above;
        let first = bare(self.cell(0));
        above.iter().any(|line| line[0].as_bytes() == first && *line == cells_of(self.record))
    }

    fn pass_over_undated(
        &self,
        date: &DateColumn,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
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
                return Err(InputError::at(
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
            let column = bad_time.unwrap_or(date.column);
            issues.record(DataIssue::NoDate, self.undated_sighting(Some(column)), || {
                self.evidence(column)
            });
            return Ok(());
        }
        let cells = cells_of(self.record);
        let prices_in_header = self.plan.schema.groups[0].columns[..4].iter().flatten().count();
        if cells.len() < 2 || names::prices_named(&cells) < prices_in_header.min(2) {
            issues.record(DataIssue::Prose, self.undated_sighting(None), || {
                Evidence::Row(quoted(cells.join(" ")))
            });
            return Ok(());
        }
        let stays = |&(price, column): &(Price, usize)| {
            cells.get(column).and_then(|name| names::meaning(name)?.price()) == Some(price)
        };
        if self.plan.groups.iter().flat_map(|group| &group.prices).all(stays) {
            return Ok(());
        }
        Err(InputError::at(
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
        time: Option<Timestamp>,
        scratch: &mut ByteRecord,
        issues: &mut IssueLog,
    ) -> Result<Option<[f64; 5]>, InputError> {
        let schema = &self.plan.schema;
        let mut cells = [&b""[..]; 5];
        for &(price, column) in &plan.prices {
            cells[price as usize] = self.record.get(column).ok_or_else(|| {
                let text = quoted(cells_of(self.record).join(","));
                InputError::at(self.line, format!(
                    "the row ends before {}: {text}; is the file cut short? Mend or remove the line",
                    schema.cite(column)
                ))
            })?;
        }
        scratch.clear();
        scratch.extend(cells);
        let BarCells { open, high, low, close, adj_close } = scratch
            .deserialize(None)
            .map_err(|error| InputError::at(self.line, error.to_string()))?;
        let cells = [open, high, low, close, adj_close];

        let (mut prices, mut issue) = ([0.0; 5], None);
        for &(price, column) in &plan.prices {
            match number::parse(cells[price as usize], schema.decimal) {
                Cell::Number(number) if is_price(number) => prices[price as usize] = number,
                Cell::Number(_) => issue = issue.or(Some((DataIssue::NotPositive, column))),
                Cell::Missing => issue = issue.or(Some((DataIssue::Missing, column))),
                Cell::Text => {
                    return Err(
                        self.not_a_number(column, &format!("--columns {}=NAME", price.name()))
                    );
                }
            }
        }
        match issue {
            Some((issue, column)) => {
                let place = Place { location: self.line, column: Some(column) };
                let sighting =
                    Sighting { place, symbol: self.symbol(plan).unwrap_or_default(), time };
                issues.record(issue, sighting, || self.evidence(column));
            }
            None => self.refuse_shifted(plan)?,
        }
        Ok(issue.is_none().then_some(prices))
    }

    fn not_a_number(&self, column: usize, flag: &str) -> InputError {
        let fix = match (number::is_number(self.cell(column)), self.plan.schema.decimal) {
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
        InputError::at(self.line, format!("{} is not a number; {fix}", self.cite(column)))
    }

    /// A stray delimiter, or a hole in aligned columns, moves prices under the wrong names. Such a
    /// row is read only if its prices still make a bar.
    fn refuse_shifted(&self, plan: &GroupPlan) -> Result<(), InputError> {
        let schema = &self.plan.schema;
        let mut surplus = (schema.names.len()..self.record.len()).map(|at| self.cell(at));
        let holed = schema.is_aligned && self.record.len() < schema.usual_width;
        if !holed && !surplus.any(number::is_number) {
            return Ok(());
        }
        let cells =
            Price::OHLC.map(|price| plan.group.column(price).map_or(&b""[..], |at| self.cell(at)));
        if behaves_as_bar(cells, schema.decimal) == Some(true) {
            return Ok(());
        }
        Err(InputError::at(
            self.line,
            format!(
                "the row has {} cells for {} columns, so its prices may have shifted: {}; quote numbers that hold the delimiter, or set --delimiter",
                self.record.len(),
                schema.names.len(),
                quoted(cells_of(self.record).join(","))
            ),
        ))
    }

    fn push(
        &self,
        plan: &GroupPlan,
        stamp: Option<Timestamp>,
        prices: [f64; 5],
        batch: &mut Batch,
    ) -> Result<(), InputError> {
        let schema = &self.plan.schema;
        let symbol = self.symbol(plan);
        if let (Some([]), Some(column)) = (symbol, schema.symbol) {
            return Err(InputError::at(
                self.line,
                format!(
                    "{} is empty, so the row belongs to no symbol; fill it in, or choose another column with --columns symbol=NAME",
                    schema.cite(column)
                ),
            ));
        }
        for (column, numbers) in plan.numbers.iter().zip(&mut batch.numbers) {
            let cell = column.map_or(&b""[..], |at| bare(self.cell(at)));
            numbers.push(
                match number::parse(cell.strip_suffix(b"%").unwrap_or(cell), schema.decimal) {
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
        if let Some(date) = schema.date.as_ref().filter(|date| date.prints_as_typed()) {
            let parts = [Some(date.column), date.time].into_iter().flatten();
            batch
                .labels
                .push(&parts.map(|at| self.cell(at).trim_ascii()).collect::<Vec<_>>().join(&b' '));
        }
        symbol.into_iter().for_each(|symbol| batch.symbols.push(symbol));
        plan.prices.iter().for_each(|&(price, _)| batch[price].push(prices[price as usize]));
        for &(price, column) in &plan.optional_prices {
            let number = number::value(self.cell(column), schema.decimal);
            batch[price].push(number.filter(|&number| is_price(number)).unwrap_or(f64::NAN));
        }
        batch.timestamps.extend(stamp);
        batch.locations.push(self.line);
        Ok(())
    }
}
