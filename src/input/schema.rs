//! The roles of an input's columns, and how their cells are read.

use super::cell::bare;
use super::date::{DateStyle, Order};
use super::detect::names;
use super::number::{self, Cell, Decimal};
use super::overrides::Role;
use crate::data::{Location, Price, Timestamp, quoted};
use crate::diagnostics::{InputError, RowNames};

#[derive(Clone, Debug, Default)]
pub struct Schema {
    /// The columns are aligned with spaces, so an empty cell shifts those after it.
    pub is_aligned: bool,
    pub header_line: Option<u64>,
    /// The titles and header rows, which may come again where files were joined.
    pub lines_above: Vec<Vec<String>>,
    /// The number of the first row of data.
    pub first_row: u64,
    /// The number of cells in most rows.
    pub usual_width: usize,
    pub names: Vec<String>,
    /// Each column's symbol, where a row of tickers gives one.
    pub owners: Vec<String>,
    pub date: Option<DateColumn>,
    pub symbol: Option<usize>,
    pub groups: Vec<PriceColumns>,
    pub decimal: Decimal,
    /// Either mark reads every price, the two a thousandfold apart.
    pub decimal_guessed: bool,
    /// Why rows that are taken in file order, for want of dates, seem to run the other way.
    pub sign_of_newest_first: Option<&'static str>,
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
    pub fn of_close(symbol: Option<String>, column: usize) -> Self {
        Self { symbol, columns: [None, None, None, Some(column), None], ..Self::default() }
    }

    pub fn column(&self, price: Price) -> Option<usize> {
        self.columns[price as usize]
    }
}

#[derive(Clone, Debug)]
pub struct DateColumn {
    pub column: usize,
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

    pub fn prints_as_typed(&self) -> bool {
        self.undecided || !self.is_dated()
    }

    pub fn read(&self, date: &[u8], time: Option<&[u8]>) -> Option<Timestamp> {
        let mut padded = *b"000000";
        let time = match (time.map(bare), self.time_digits) {
            (Some(short), Some(digits)) if (1..=digits).contains(&short.len()) => {
                padded[digits - short.len()..digits].copy_from_slice(short);
                Some(&padded[..])
            }
            (time, _) => time,
        };
        self.style.parse(date, time)
    }
}

impl Schema {
    pub fn is_dated(&self) -> bool {
        self.date.as_ref().is_some_and(DateColumn::is_dated)
    }

    pub fn names_symbols(&self) -> bool {
        self.symbol.is_some() || self.groups.iter().any(|group| group.symbol.is_some())
    }

    /// Each role that has a column, with the first symbol's prices.
    pub fn roles(&self) -> impl Iterator<Item = (Role, usize)> {
        let column = |role| match role {
            Role::Date => self.date.as_ref().map(|date| date.column),
            Role::Time => self.date.as_ref()?.time,
            Role::Symbol => self.symbol,
            Role::Price(price) => self.groups[0].column(price),
        };
        Role::all().filter_map(move |role| Some((role, column(role)?)))
    }

    /// What `check` shows of the columns: each line's name and text.
    pub fn facts(&self, rows: &RowNames) -> Vec<(&'static str, String)> {
        let mark = if self.decimal == Decimal::Point { "point" } else { "comma" };
        let doubt =
            if self.decimal_guessed { " (either reads; the volatility is the same)" } else { "" };
        let name = |row| rows.name(Location::of_row(row).into());
        let header = self.header_line.map_or("none".into(), name);
        let mut facts = vec![
            ("decimal", format!("{mark}{doubt}")),
            ("header", format!("{header}; rows from {}", name(self.first_row))),
        ];
        if self.date.is_none() {
            facts.push(("date", "none".to_owned()));
        }
        for (role, column) in self.roles() {
            let detail = match (role, &self.date) {
                (Role::Date, Some(date)) => format!(": {}", date_format(date)),
                (Role::Price(_), _) if self.groups.len() > 1 => {
                    ", and likewise for each symbol".into()
                }
                _ => String::new(),
            };
            facts.push((role.name(), self.cite(column) + &detail));
        }
        facts
    }

    /// Whether this is the date, time or symbol column.
    pub fn identifies_row(&self, column: usize) -> bool {
        let date = self.date.as_ref();
        [date.map(|date| date.column), date.and_then(|date| date.time), self.symbol]
            .contains(&Some(column))
    }

    /// A column as a message cites it.
    pub fn cite(&self, column: usize) -> String {
        let owner = self.owners.get(column).map_or("", String::as_str);
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => {
                format!("column {} ({})", column + 1, format!("{owner} {name}").trim_start())
            }
            None => format!("column {}", column + 1),
        }
    }
}

/// The column that `flag` refers to by name or by position from 1.
pub fn find_column(names: &[String], wanted: &str, flag: &str) -> Result<usize, InputError> {
    let key = names::key(wanted);
    let position =
        wanted.parse::<usize>().ok().filter(|position| (1..=names.len()).contains(position));
    let found = (names.iter().position(|name| name == wanted))
        .or(position.map(|position| position - 1))
        .or_else(|| names.iter().position(|name| !key.is_empty() && names::key(name) == key));
    found.ok_or_else(|| {
        let known = match names.iter().all(String::is_empty) {
            true => format!("there is no header, so give a position from 1 to {}", names.len()),
            false => format!("the columns are {}", list_columns(names)),
        };
        InputError::new(format!("{flag}: there is no column {}; {known}", quoted(wanted)))
    })
}

pub fn list_columns(names: &[String]) -> String {
    const MOST: usize = 12;
    let shown: Vec<String> = names.iter().take(MOST).map(quoted).collect();
    shown.join(", ") + if names.len() > MOST { ", ..." } else { "" }
}

/// Whether open, high, low and close enclose one another as a bar's do; `None` unless all four
/// are numbers.
pub fn behaves_as_bar(cells: [&[u8]; 4], decimal: Decimal) -> Option<bool> {
    match cells.map(|cell| number::parse(cell, decimal)) {
        [Cell::Number(open), Cell::Number(high), Cell::Number(low), Cell::Number(close)] => {
            // Volume, turnover and two prices can enclose one another too, but not so narrowly.
            let is_narrow = low <= 0.0 || high <= 100.0 * low;
            Some(low <= open.min(close) && high >= open.max(close) && is_narrow)
        }
        _ => None,
    }
}

fn date_format(date: &DateColumn) -> String {
    let meaning = match date.style {
        _ if date.undecided => {
            return "day first and month first both hold; --date-format dmy or mdy settles it"
                .into();
        }
        DateStyle::Calendar { order: Order::Ymd, .. } => "year first, or the month by name",
        DateStyle::Calendar { order: Order::Dmy, .. } => "day first",
        DateStyle::Calendar { order: Order::Mdy, .. } => "month first",
        DateStyle::Epoch(_) => "time since 1970, UTC",
        DateStyle::Serial => "spreadsheet day numbers",
        DateStyle::Pattern(_) => "by pattern",
        DateStyle::Label => "no dates; passed through",
    };
    format!("{meaning} ({})", date.style.name())
}
