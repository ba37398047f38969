//! The roles of an input's columns, and how their cells are read.

use super::cell::{Cells, bare};
use super::date::{DateStyle, Order};
use super::detect::names;
use super::number::Decimal;
use super::overrides::Role;
use crate::data::{Location, Price, Timestamp};
use crate::diagnostics::{InputError, NewestFirstSign, ReadingError, RowNames};

/// All that detection has found out about an input. Columns are counted from 0.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    /// The columns are aligned with spaces, so an empty cell shifts those after it.
    pub is_aligned: bool,
    /// The number of the row that names the columns.
    pub header_line: Option<u64>,
    /// The titles and header rows, which may come again where files were joined.
    pub lines_above: Vec<Vec<String>>,
    /// The number of the first row of data.
    pub first_row: u64,
    /// The number of cells in most rows.
    pub usual_width: usize,
    /// Empty for a column with no name.
    pub names: Vec<String>,
    /// Each column's symbol, where a row of tickers gives one.
    pub owners: Vec<String>,
    pub date: Option<DateColumn>,
    pub symbol: Option<usize>,
    /// At least one.
    pub groups: Vec<PriceColumns>,
    pub decimal: Decimal,
    /// Either mark reads every price, the two a thousandfold apart.
    pub decimal_guessed: bool,
    /// Why rows that are taken in file order, for want of dates, seem to run the other way.
    pub sign_of_newest_first: Option<NewestFirstSign>,
}

/// The columns that make a row into bars.
pub(super) struct Roles {
    pub date: Option<DateColumn>,
    pub symbol: Option<usize>,
    pub groups: Vec<PriceColumns>,
}

/// One symbol's price columns; a wide file has several.
#[derive(Clone, Debug, Default)]
pub struct PriceColumns {
    pub symbol: Option<String>,
    /// Indexed by [`Price`].
    pub columns: [Option<usize>; 5],
    /// Columns with other values and an equal claim to the role.
    pub rivals: [Option<usize>; 5],
}

impl PriceColumns {
    /// A close and no other price.
    pub fn of_close(symbol: Option<String>, column: usize) -> Self {
        Self { symbol, columns: [None, None, None, Some(column), None], ..Self::default() }
    }

    /// The column that holds a price.
    pub fn column(&self, price: Price) -> Option<usize> {
        self.columns[price as usize]
    }

    /// Another column that could as well hold a price.
    pub fn rival(&self, price: Price) -> Option<usize> {
        self.rivals[price as usize]
    }

    /// Gives a price to a column, beyond doubt.
    pub fn set(&mut self, price: Price, column: usize) {
        self.columns[price as usize] = Some(column);
        self.rivals[price as usize] = None;
    }

    /// The columns of those of open, high, low and close that it has.
    pub fn bar_columns(&self) -> impl Iterator<Item = usize> {
        Price::OHLC.into_iter().filter_map(|price| self.column(price))
    }
}

/// Where a row's date is, and how it is read.
#[derive(Clone, Debug)]
pub struct DateColumn {
    pub column: usize,
    /// The time of day, where it has a column of its own.
    pub time: Option<usize>,
    pub style: DateStyle,
    /// Where times are bare numbers that do not end in minutes: how many digits of `hhmmss` they
    /// fill, once their leading zeros are put back.
    pub time_digits: Option<usize>,
    /// The cells spell out a time of day, if only midnight.
    pub shows_clock: bool,
    /// Some of the first rows have a time of day and share their day.
    pub is_intraday: bool,
    /// Day first and month first both hold, in the same order; `style` is one of them.
    pub undecided: bool,
    /// The cells have digits enough to be dates, or their year is in another column.
    pub looks_dated: bool,
}

impl DateColumn {
    /// Dates in one column, of which nothing more is known yet.
    pub fn new(column: usize, style: DateStyle) -> Self {
        Self {
            column,
            time: None,
            style,
            time_digits: None,
            shows_clock: false,
            is_intraday: false,
            undecided: false,
            looks_dated: false,
        }
    }

    /// Whether the cells put the rows in order.
    pub fn is_dated(&self) -> bool {
        self.style != DateStyle::Label
    }

    /// Whether the output repeats the cells, and does not spell the dates anew.
    pub fn prints_as_typed(&self) -> bool {
        self.undecided || !self.is_dated()
    }

    /// Every column that has a part of the date or time.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.column).chain(self.time)
    }

    /// Whether a part of the date or time is in this column.
    pub fn uses(&self, column: usize) -> bool {
        self.columns().any(|own| own == column)
    }

    /// A row's date and time.
    pub fn read_row(&self, row: &(impl Cells + ?Sized)) -> Option<Timestamp> {
        self.read(row.bytes(self.column), self.time.map(|column| row.bytes(column)))
    }

    /// The time that a date cell and a time cell give.
    pub fn read(&self, date: &[u8], time: Option<&[u8]>) -> Option<Timestamp> {
        if let Some(time) = time.map(bare)
            && let Some(digits) = self.time_digits
            && (1..=digits).contains(&time.len())
        {
            let mut padded = *b"000000";
            padded[digits - time.len()..digits].copy_from_slice(time);
            return self.style.parse(date, Some(&padded));
        }
        self.style.parse(date, time)
    }

    /// How `check` describes the dates.
    fn describe(&self) -> String {
        if self.undecided {
            return "day first and month first both hold; --date-format dmy or mdy settles it"
                .into();
        }
        let meaning = match self.style {
            DateStyle::Calendar { order: Order::Ymd, .. } => "year first, or the month by name",
            DateStyle::Calendar { order: Order::Dmy, .. } => "day first",
            DateStyle::Calendar { order: Order::Mdy, .. } => "month first",
            DateStyle::Epoch(_) => "time since 1970, UTC",
            DateStyle::Serial => "spreadsheet day numbers",
            DateStyle::Pattern(_) => "by pattern",
            DateStyle::Label => "no dates; passed through",
        };
        format!("{meaning} ({})", self.style.name())
    }
}

impl Schema {
    /// Whether the rows have true dates.
    pub fn is_dated(&self) -> bool {
        self.date.as_ref().is_some_and(DateColumn::is_dated)
    }

    /// Whether a column or the header gives the symbols, and not the file's name.
    pub fn names_symbols(&self) -> bool {
        self.symbol.is_some() || self.groups.iter().any(|group| group.symbol.is_some())
    }

    /// Each role that has a column, with the first symbol's prices.
    pub fn roles(&self) -> impl Iterator<Item = (Role, usize)> {
        Role::all().filter_map(|role| Some((role, self.column_of(role)?)))
    }

    fn column_of(&self, role: Role) -> Option<usize> {
        match role {
            Role::Date => Some(self.date.as_ref()?.column),
            Role::Time => self.date.as_ref()?.time,
            Role::Symbol => self.symbol,
            Role::Price(price) => self.groups[0].column(price),
        }
    }

    /// What `check` shows of the columns: each line's name and text.
    pub fn facts(&self, rows: &RowNames) -> Vec<(&'static str, String)> {
        let mut decimal = self.decimal.name().to_owned();
        if self.decimal_guessed {
            decimal += " (either reads; the volatility is the same)";
        }
        let header = match self.header_line {
            Some(row) => rows.name(Location::of_row(row).into()),
            None => "none".to_owned(),
        };
        let first_row = rows.name(Location::of_row(self.first_row).into());
        let mut facts =
            vec![("decimal", decimal), ("header", format!("{header}; rows from {first_row}"))];
        if self.date.is_none() {
            facts.push(("date", "none".to_owned()));
        }
        for (role, column) in self.roles() {
            let mut text = self.cite(column);
            match (role, &self.date) {
                (Role::Date, Some(date)) => text += &format!(": {}", date.describe()),
                (Role::Price(_), _) if self.groups.len() > 1 => {
                    text += ", and likewise for each symbol";
                }
                _ => {}
            }
            facts.push((role.name(), text));
        }
        facts
    }

    /// Whether this column holds the symbol, or a part of the date or time.
    pub fn identifies_row(&self, column: usize) -> bool {
        self.symbol == Some(column) || self.date.as_ref().is_some_and(|date| date.uses(column))
    }

    /// A column as a message cites it: `column 5 (Close)`.
    pub fn cite(&self, column: usize) -> String {
        let position = column + 1;
        let name = self.names.get(column).filter(|name| !name.is_empty());
        let owner = self.owners.get(column).filter(|owner| !owner.is_empty());
        match (owner, name) {
            (Some(owner), Some(name)) => format!("column {position} ({owner} {name})"),
            (None, Some(name)) => format!("column {position} ({name})"),
            (_, None) => format!("column {position}"),
        }
    }
}

/// The column that `flag` refers to: by its exact name, its position from 1, or a like name.
pub fn find_column(
    names: &[String],
    wanted: &str,
    flag: &'static str,
) -> Result<usize, InputError> {
    if let Some(column) = names.iter().position(|name| name == wanted) {
        return Ok(column);
    }
    if let Ok(position) = wanted.parse::<usize>()
        && (1..=names.len()).contains(&position)
    {
        return Ok(position - 1);
    }
    let key = names::key(wanted);
    if !key.is_empty()
        && let Some(column) = names.iter().position(|name| names::key(name) == key)
    {
        return Ok(column);
    }
    let problem =
        ReadingError::UnknownColumn { flag, wanted: wanted.to_owned(), names: names.to_vec() };
    Err(InputError::new(problem))
}
