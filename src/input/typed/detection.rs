//! Shows rows of typed cells to the detector, and rates what it finds, to choose among the sheets
//! of a workbook or the lists of a JSON document.

use super::{Grid, GridRow, header};
use crate::data::Price;
use crate::diagnostics::InputError;
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::qualifiers::prices_named;
use crate::input::cells::row::CellKind;
use crate::input::detect;
use crate::input::overrides::{Overrides, Role};
use crate::input::schema::{Basis, Schema};
use crate::input::table::{self, HeadRows, SampleRow, Table};

/// The most rows that are searched for a table.
pub const SAMPLE_ROWS: usize = 1024;
/// The rows looked at first.
const FIRST_SAMPLE_ROWS: usize = 64;
/// So many named prices are meant as bars.
const PRICES_OF_BAR: usize = 3;

/// The first rows of a table.
#[derive(Clone, Copy)]
pub struct TypedHead<'a> {
    /// One for each column; `None` if the names stand among the rows, as in a sheet.
    pub names: Option<&'a [String]>,
    pub rows: &'a Grid,
    /// Gives the head's later rows a stretch at a time, if the grid is only its start.
    pub later: Option<&'a dyn Fn(usize) -> Option<Grid>>,
    /// Whether the head is the whole input.
    pub is_whole: bool,
}

impl<'a> TypedHead<'a> {
    pub fn whole(names: Option<&'a [String]>, rows: &'a Grid) -> Self {
        Self { names, rows, later: None, is_whole: true }
    }

    /// The table among the first `count` rows.
    fn table(&self, count: usize, overrides: &Overrides) -> Option<Table> {
        let delimiter = Delimiter::NONE;
        let rows = self.rows.rows().filter(|row| row.number > overrides.skip_lines);
        let rows = rows.map(GridRow::to_sample);
        let rows: Vec<SampleRow> = rows.filter(|row| !row.cells.is_empty()).take(count).collect();
        let Some(names) = self.names else { return table::find(rows, delimiter) };
        let above = header::rows_of(names);
        let widest = rows.iter().map(|row| row.cells.len()).max()?;
        let width = above.first().map_or(widest, |names| names.cells.len());
        let prices_named = above.first().map_or(0, |names| prices_named(&names.cells));
        let (header, has_two_levels) = ((!above.is_empty()).then_some(0), above.len() == 2);
        Some(Table { delimiter, above, header, has_two_levels, rows, prices_named, width })
    }
}

/// What the detector made of a table.
pub struct Detection {
    pub schema: Result<Schema, InputError>,
    pub likeness: Likeness,
    /// How many of the sampled rows are the table's.
    pub rows: usize,
}

/// Detects the schema of a table; `None` if there are no rows of data.
pub fn detect(head: TypedHead<'_>, overrides: &Overrides) -> Option<Detection> {
    let examine = |table: &Table| {
        let schema = detect::detect(table, &head, overrides);
        let likeness = Likeness::of(table, schema.as_ref().ok(), overrides);
        Detection { schema, likeness, rows: table.rows.len() }
    };
    let first = head.table(FIRST_SAMPLE_ROWS, overrides).filter(Table::is_beyond_doubt);
    let found = first.as_ref().map(examine).filter(|found| found.likeness == Likeness::History);
    found.or_else(|| head.table(SAMPLE_ROWS, overrides).as_ref().map(examine))
}

impl HeadRows for TypedHead<'_> {
    fn rows_from(&self, number: u64, _: usize) -> Box<dyn Iterator<Item = SampleRow> + '_> {
        let first = self.rows.rows().filter(move |row| row.number >= number);
        let grids = (1..).map_while(|stretch| self.later?(stretch));
        let later = grids.flat_map(|grid| Vec::from_iter(grid.rows().map(GridRow::to_sample)));
        Box::new(first.map(GridRow::to_sample).chain(later))
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn is_typed(&self, first_row: u64, column: usize, kind: CellKind) -> bool {
        let mut rows = self.rows.rows().filter(|row| row.number >= first_row);
        rows.all(|row| row.kind(column) == kind || !row.cell(column).iter().any(u8::is_ascii_digit))
    }
}

/// How much a table looks like a history of prices, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Nothing,
    /// Numbers with no dates and no price's name.
    Numbers,
    /// A single row of prices, or a price with no dates.
    Quotes,
    /// Dated numbers under no price's name, such as dividends.
    Series,
    /// Bars with no dates.
    Bars,
    History,
}

impl Likeness {
    /// Rates a table, given its schema unless detection failed.
    fn of(table: &Table, schema: Option<&Schema>, overrides: &Overrides) -> Self {
        let Some(schema) = schema else {
            // Its error says more than another table's figures would.
            let is_meant = table.prices_named >= PRICES_OF_BAR && overrides.columns.is_empty();
            return if is_meant { Self::Bars } else { Self::Nothing };
        };
        let prices = schema.groups[0].columns.iter().flatten().count();
        let has_prices = match schema.basis(Role::Price(Price::Close)) {
            Some(Basis::Given | Basis::Named) => true,
            Some(Basis::Verified) if schema.groups.len() > 1 => true,
            _ => prices > 1,
        };
        let has_history = table.rows.len() > 1;
        match (has_history && schema.is_dated(), has_prices) {
            (true, true) => Self::History,
            (true, false) => Self::Series,
            (false, true) if has_history && prices >= PRICES_OF_BAR => Self::Bars,
            (false, true) => Self::Quotes,
            (false, false) => Self::Numbers,
        }
    }
}
