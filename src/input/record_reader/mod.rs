//! Reads any record of any format, cell by cell. It alone decides what is wrong with a row; the
//! faster readers hand it every row that is not plainly a bar.

mod late_rows;
mod other_rows;
mod typed_row;

use csv::ByteRecord;

use super::cells::number::{self, Cell, Decimal, is_number};
use super::cells::row::{CellKind, RowCells, as_typed, bare, text_of};
use super::detect::encloses;
use super::plan::{GroupPlan, ReadPlan};
use super::schema::{OpenDecimal, Schema};
use super::table::{MAX_COLUMNS, cells_of, too_many_columns};
use crate::data::{Batch, Location, Place, Price, Timestamp, quoted};
use crate::diagnostics::{
    DataIssue, Evidence, InputError, IssueLog, NumberFix, ReadingError, Sighting,
};
use typed_row::{PriceCell, PriceRow};

/// Reads records of any format, whose cells are text, into batches.
pub struct RecordReader<'a> {
    plan: &'a ReadPlan,
}

impl<'a> RecordReader<'a> {
    /// A reader of the columns that `plan` names.
    pub fn new(plan: &'a ReadPlan) -> Self {
        Self { plan }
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
        self.read_typed(record, &[], location, batch, issues)
    }

    /// The same for a record whose cells have `kinds` of their own.
    pub fn read_typed(
        &mut self,
        record: &ByteRecord,
        kinds: &[CellKind],
        location: Location,
        batch: &mut Batch,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        Row { plan: self.plan, record, kinds, location }.read(batch, issues)
    }
}

/// One record on its way into a batch.
struct Row<'a> {
    plan: &'a ReadPlan,
    record: &'a ByteRecord,
    /// Empty for text.
    kinds: &'a [CellKind],
    location: Location,
}

impl Row<'_> {
    fn read(&self, batch: &mut Batch, issues: &mut IssueLog) -> Result<(), InputError> {
        let schema = &self.plan.schema;
        if self.record.len() > MAX_COLUMNS {
            return Err(too_many_columns(self.location.row()));
        }
        if self.is_blank() || self.is_comment() {
            return Ok(());
        }
        self.refuse_late_changes()?;
        let time = match &schema.date {
            Some(date) if date.is_dated() => match date.read_row(self.record) {
                Some(time) => Some(time),
                None => return self.pass_over_undated(date, issues),
            },
            _ if self.repeats_header() => return Ok(()),
            _ => None,
        };
        if schema.symbol.is_some_and(|column| !self.plan.symbols.wants(bare(self.cell(column)))) {
            return Ok(());
        }
        for group in &self.plan.groups {
            let prices = self.price_row(group)?;
            if let Some((issue, column)) = self.issue_with(group, &prices)? {
                let symbol = self.symbol(group).unwrap_or_default();
                let sighting = Sighting { place: self.place(column), symbol, time };
                issues.record(issue, sighting, || self.evidence(column));
            } else {
                self.refuse_shifted(group)?;
                self.push(group, time, &prices, batch)?;
            }
        }
        Ok(())
    }

    fn cell(&self, column: usize) -> &[u8] {
        self.record.bytes(column)
    }

    fn text(&self) -> String {
        Vec::from_iter(&cells_of(self.record)).join(",")
    }

    fn kind(&self, column: usize) -> CellKind {
        self.kinds.get(column).copied().unwrap_or(CellKind::Text)
    }

    fn read_price(&self, column: usize) -> Option<Cell> {
        self.plan.schema.read_price(self.cell(column), self.kind(column))
    }

    fn place(&self, column: usize) -> Place {
        Place { location: self.location, column: Some(column) }
    }

    fn evidence(&self, column: usize) -> Evidence {
        Evidence::Cell { column: self.plan.schema.cite(column), text: quoted(self.cell(column)) }
    }

    fn symbol<'s>(&'s self, group: &'s GroupPlan) -> Option<&'s [u8]> {
        match self.plan.schema.symbol {
            Some(column) => Some(bare(self.cell(column))),
            None => group.group.symbol.as_deref().map(str::as_bytes),
        }
    }

    fn price_row(&self, group: &GroupPlan) -> Result<PriceRow, InputError> {
        let schema = &self.plan.schema;
        if let Some(&(_, column)) = group.prices.iter().find(|&&(_, at)| at >= self.record.len()) {
            let problem =
                ReadingError::RowEndsEarly { column: schema.cite(column), row: self.text() };
            return Err(InputError::at(self.location, problem));
        }
        PriceRow::from_cells(group, schema, |column| self.read_price(column)).map_err(|error| {
            InputError::at(self.location, ReadingError::Malformed(error.to_string()))
        })
    }

    /// The first reason to skip the bar, and its column. Text in any needed price is an error.
    fn issue_with(
        &self,
        group: &GroupPlan,
        prices: &PriceRow,
    ) -> Result<Option<(DataIssue, usize)>, InputError> {
        let mut first = None;
        for &(price, column) in &group.prices {
            let issue = match prices.get(price) {
                PriceCell::Price(_) => continue,
                PriceCell::NotPositive => match self.read_price(column) {
                    Some(Cell::Number(f64::MIN..0.0)) => DataIssue::Negative,
                    _ => DataIssue::NotPositive,
                },
                PriceCell::Missing => DataIssue::Missing,
                PriceCell::Text if self.read_price(column).is_none() => {
                    return Err(self.decimal_in_doubt(column));
                }
                PriceCell::Text => {
                    return Err(self.not_a_number(column, NumberFix::OtherPriceColumn(price)));
                }
            };
            first.get_or_insert((issue, column));
        }
        Ok(first)
    }

    /// `fix_for_text` is offered unless the other decimal mark would read the cell.
    fn not_a_number(&self, column: usize, fix_for_text: NumberFix) -> InputError {
        let schema = &self.plan.schema;
        let cell = self.cell(column);
        let fix = match schema.decimal {
            _ if !is_number(cell) => fix_for_text,
            Decimal::Point => NumberFix::DecimalComma,
            Decimal::Comma => NumberFix::DecimalPoint,
        };
        let problem =
            ReadingError::NotANumber { column: schema.cite(column), cell: text_of(cell), fix };
        InputError::at(self.place(column), problem)
    }

    /// A stray delimiter, or a hole in aligned columns, moves prices under the wrong names. Such a
    /// row is read only if its prices still make a bar.
    fn refuse_shifted(&self, group: &GroupPlan) -> Result<(), InputError> {
        let schema = &self.plan.schema;
        let cells = self.record.len();
        let columns = schema.names.len();
        let has_hole = schema.is_aligned && cells < schema.usual_width;
        let has_surplus = (columns..cells).any(|column| is_number(self.cell(column)));
        if !has_hole && !has_surplus {
            return Ok(());
        }
        let bar = Price::OHLC.map(|price| self.cell_or_empty(group.group.column(price)));
        if encloses(bar.map(|cell| number::value(cell, schema.decimal).unwrap_or(f64::NAN))) {
            return Ok(());
        }
        let problem = ReadingError::ShiftedPrices { cells, columns, row: self.text() };
        Err(InputError::at(self.location, problem))
    }

    fn cell_or_empty(&self, column: Option<usize>) -> &[u8] {
        column.map_or(b"", |column| self.cell(column))
    }

    fn push(
        &self,
        group: &GroupPlan,
        time: Option<Timestamp>,
        prices: &PriceRow,
        batch: &mut Batch,
    ) -> Result<(), InputError> {
        let schema = &self.plan.schema;
        if let Some(column) = schema.symbol
            && bare(self.cell(column)).is_empty()
        {
            let problem = ReadingError::EmptySymbol { column: schema.cite(column) };
            return Err(InputError::at(self.place(column), problem));
        }
        for (&column, numbers) in group.numbers.iter().zip(&mut batch.numbers) {
            numbers.push(self.kept_number(column)?);
        }
        for (&column, texts) in group.texts.iter().zip(&mut batch.texts) {
            texts.push(as_typed(self.cell_or_empty(column)));
        }
        if let Some(date) = &schema.date
            && date.prints_as_typed()
        {
            let parts: Vec<&[u8]> = date.columns().map(|at| self.cell(at).trim_ascii()).collect();
            batch.labels.push(&parts.join(&b' '));
        }
        if let Some(symbol) = self.symbol(group) {
            batch.symbols.push(symbol);
        }
        for &(price, _) in group.prices.iter().chain(&group.optional_prices) {
            batch[price].push(prices.get(price).or_nan());
        }
        batch.timestamps.extend(time);
        batch.locations.push(self.location);
        Ok(())
    }

    fn kept_number(&self, column: Option<usize>) -> Result<f64, InputError> {
        let Some(column) = column else { return Ok(f64::NAN) };
        if self.kind(column) == CellKind::Number {
            let number = number::value(self.cell(column), Decimal::Point);
            return Ok(number.filter(|number| number.is_finite()).unwrap_or(f64::NAN));
        }
        kept_number(self.cell(column), &self.plan.schema)
            .ok_or_else(|| self.not_a_number(column, NumberFix::OtherKeptColumn))
    }
}

/// A kept cell's number, which may end in `%`: NaN if it is missing, and `None` if it is text.
pub fn kept_number(cell: &[u8], schema: &Schema) -> Option<f64> {
    let cell = bare(cell);
    let cell = cell.strip_suffix(b"%").unwrap_or(cell);
    let mut value = number::parse(cell, schema.decimal);
    if value == Cell::Text && matches!(schema.open_decimal, Some(OpenDecimal::Unseen { .. })) {
        value = number::parse(cell, Decimal::Comma);
    }
    match value {
        Cell::Number(number) if number.is_finite() => Some(number),
        Cell::Text => None,
        _ => Some(f64::NAN),
    }
}
