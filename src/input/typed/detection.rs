//! Shows rows of typed cells to the detector.

use csv::ByteRecord;

use super::grid::GridRow;
use super::price_order::{self, BarColumns};
use super::{CellKind, Grid, HeaderPlace, Likeness, header};
use crate::data::Price;
use crate::diagnostics::{FormatNote, InputError};
use crate::input::cells::date::DateStyle;
use crate::input::cells::number;
use crate::input::cells::qualifiers::prices_named;
use crate::input::detect;
use crate::input::overrides::{Overrides, Role};
use crate::input::schema::Schema;
use crate::input::table::{self, CellHints, HeadRows, SampleRow, Table, cells_of};

/// The most rows that are searched for a table.
pub const SAMPLE_ROWS: usize = 1024;
/// The rows looked at first.
const FIRST_SAMPLE_ROWS: usize = 64;

/// The first rows of a table.
#[derive(Clone, Copy)]
pub struct TypedHead<'a> {
    pub header: &'a HeaderPlace,
    pub rows: &'a Grid,
    /// Gives the head's next rows after the one with this number, if the grid is only its start.
    pub rows_after: Option<&'a dyn Fn(u64) -> Option<Grid>>,
    /// Whether the head is the whole input.
    pub is_whole: bool,
}

impl<'a> TypedHead<'a> {
    /// A head that is all of a table.
    pub fn whole(header: &'a HeaderPlace, rows: &'a Grid) -> Self {
        Self { header, rows, rows_after: None, is_whole: true }
    }
}

/// What the detector made of a table.
pub struct Detection {
    pub schema: Result<Schema, InputError>,
    pub likeness: Likeness,
    pub notes: Vec<FormatNote>,
    /// More rows would not change it.
    is_sure: bool,
}

/// Detects the schema of a table; `None` if there are no rows of data.
pub fn detect(head: TypedHead<'_>, overrides: &Overrides) -> Option<Detection> {
    let mut view = View { head, sample_rows: FIRST_SAMPLE_ROWS, hide_points_of: None };
    let mut finding = view.detect(overrides);
    if head.rows.len() > FIRST_SAMPLE_ROWS && !finding.as_ref().is_some_and(|found| found.is_sure) {
        view.sample_rows = SAMPLE_ROWS;
        finding = view.detect(overrides);
    }
    let finding = finding?;
    view.detect_by_behaviour(&finding, overrides).or(Some(finding))
}

/// A head as the detector sees it.
#[derive(Clone, Copy)]
struct View<'a> {
    head: TypedHead<'a>,
    sample_rows: usize,
    /// Set while the decimal mark of text cells is weighed, on which typed numbers have no say.
    hide_points_of: Option<&'a Schema>,
}

impl View<'_> {
    fn detect(&self, overrides: &Overrides) -> Option<Detection> {
        let table = self.table(overrides)?;
        let schema = self.schema(&table, overrides);
        let likeness = Likeness::of(&table, schema.as_ref().ok(), overrides);
        let is_sure = likeness == Likeness::History && table.is_beyond_doubt();
        Some(Detection { schema, likeness, notes: Vec::new(), is_sure })
    }

    fn schema(&self, table: &Table, overrides: &Overrides) -> Result<Schema, InputError> {
        let mut overrides = overrides.clone();
        if self.has_typed_dates(table, &overrides) {
            overrides.date_format = None;
        }
        let schema = detect::detect(table, self, &overrides)?;
        if overrides.decimal.is_some() || !self.has_prices_as_text(&schema) {
            return Ok(schema);
        }
        let view = View { hide_points_of: Some(&schema), ..*self };
        match view.table(&overrides) {
            Some(table) => detect::detect(&table, &view, &overrides),
            None => Ok(schema),
        }
    }

    /// Whether `--date-format` describes text, and this table's dates are none.
    fn has_typed_dates(&self, table: &Table, overrides: &Overrides) -> bool {
        if matches!(overrides.date_format, None | Some(DateStyle::Label)) {
            return false;
        }
        let unformatted = Overrides { date_format: None, ..overrides.clone() };
        let Ok(Schema { date: Some(date), first_row, .. }) =
            detect::detect(table, self, &unformatted)
        else {
            return false;
        };
        self.head
            .rows
            .rows()
            .filter(|row| row.number >= first_row)
            .all(|row| row.kind(date.column) == CellKind::Date || row.cell(date.column).is_empty())
    }

    /// Whether some price is text, whose decimal mark the format does not settle.
    fn has_prices_as_text(&self, schema: &Schema) -> bool {
        let groups = schema.groups.iter();
        let columns: Vec<usize> = groups.flat_map(|group| group.columns).flatten().collect();
        self.head.rows.rows().any(|row| {
            columns.iter().any(|&column| {
                row.kind(column) == CellKind::Text && number::is_number(row.cell(column))
            })
        })
    }

    /// Another reading of rows with no names, if they do not behave as `first` has them.
    fn detect_by_behaviour(&self, first: &Detection, overrides: &Overrides) -> Option<Detection> {
        let is_unnamed = matches!(self.head.header, HeaderPlace::Names(names) if header::rows_of(names).is_empty());
        if !is_unnamed || !overrides.columns.is_empty() {
            return None;
        }
        let BarColumns { time, prices } = price_order::infer(self.head.rows)?;
        if let Ok(schema) = &first.schema
            && schema.is_dated()
            && schema.groups[0].bar_columns().eq(prices)
        {
            return None;
        }
        let mut columns = vec![(Role::Date, (time + 1).to_string())];
        for (price, column) in Price::OHLC.into_iter().zip(prices) {
            columns.push((Role::Price(price), (column + 1).to_string()));
        }
        let flag: Vec<String> =
            columns.iter().map(|(role, column)| format!("{}={column}", role.name())).collect();
        let finding = self.detect(&Overrides { columns, ..overrides.clone() })?;
        if !finding.schema.as_ref().is_ok_and(Schema::is_dated) {
            return None;
        }
        Some(Detection { notes: vec![FormatNote::PriceOrderInferred(flag.join(","))], ..finding })
    }

    fn table(&self, overrides: &Overrides) -> Option<Table> {
        let hints =
            CellHints { has_typed_numbers: self.hide_points_of.is_none(), ..CellHints::default() };
        let mut record = ByteRecord::new();
        let mut rows = Vec::new();
        for row in self.head.rows.rows().filter(|row| row.number > overrides.skip_lines) {
            self.spell(row, &mut record);
            let cells = cells_of(&record);
            if !cells.is_empty() {
                rows.push(SampleRow { number: row.number, next: row.number + 1, cells });
            }
            if rows.len() == self.sample_rows {
                break;
            }
        }
        match self.head.header {
            HeaderPlace::AmongRows => table::find(rows, hints),
            HeaderPlace::Names(_) if rows.is_empty() => None,
            HeaderPlace::Names(names) => Some(under_header(header::rows_of(names), rows, hints)),
        }
    }

    fn spell(&self, row: GridRow<'_>, record: &mut ByteRecord) {
        record.clear();
        for column in 0..row.width {
            if self.hide_points_of.is_some_and(|schema| !schema.identifies_row(column))
                && let Some((whole, fraction)) = row.split_at_point(column)
            {
                // 1234e-3 is the same number under either decimal mark.
                let exponent = format!("e-{}", fraction.len());
                record.push_field(&[whole, fraction, exponent.as_bytes()].concat());
            } else {
                record.push_field(row.cell(column));
            }
        }
    }
}

impl HeadRows for View<'_> {
    fn scan(&self, first_row: u64, visit: &mut dyn FnMut(&ByteRecord) -> bool) {
        let mut record = ByteRecord::new();
        let mut later;
        let mut grid = self.head.rows;
        while let Some(last) = grid.len().checked_sub(1) {
            for row in grid.rows().filter(|row| row.number >= first_row) {
                self.spell(row, &mut record);
                if !visit(&record) {
                    return;
                }
            }
            let last_row = grid.row(last).number;
            let Some(next) = self.head.rows_after.and_then(|read| read(last_row)) else { return };
            later = next;
            grid = &later;
        }
    }

    fn is_whole(&self) -> bool {
        self.head.is_whole
    }
}

fn under_header(above: Vec<SampleRow>, rows: Vec<SampleRow>, hints: CellHints) -> Table {
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let width = above.first().map_or(widest, |names| names.cells.len());
    let prices_named = above.first().map_or(0, |names| prices_named(&names.cells));
    let header = if above.is_empty() { None } else { Some(0) };
    Table { hints, above, header, rows, prices_named, width }
}
