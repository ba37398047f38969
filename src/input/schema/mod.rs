//! The roles of an input's columns, and how their cells are read.

mod date_column;
mod price_cells;

use super::cells::number::Decimal;
use super::overrides::Role;
use super::table::cite_column;
use crate::data::{Location, Price};
use crate::diagnostics::{ReadingWarning, RoleColumns, RowNames};
pub use date_column::DateColumn;
pub use price_cells::OpenDecimal;

/// All that detection has found out about an input. Columns are counted from 0.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    /// The columns are aligned with spaces, so an empty cell shifts those after it.
    pub is_aligned: bool,
    /// The number of the row that names the columns.
    pub header_line: Option<u64>,
    /// The titles and header rows, which may come again where files were joined.
    pub lines_above: Vec<csv::StringRecord>,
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
    pub currency: Option<Currency>,
    /// At least one.
    pub groups: Vec<PriceColumns>,
    /// What speaks for each role's column.
    pub bases: Vec<(Role, Basis)>,
    pub decimal: Decimal,
    /// Either mark reads every price, the two a thousandfold apart.
    pub decimal_guessed: bool,
    /// Each row has one price, and some symbol has several rows a day.
    pub may_be_trades: bool,
    /// Set if the head of a longer input has not proven the decimal mark.
    pub open_decimal: Option<OpenDecimal>,
    /// The head of a longer text is UTF-8, which the rest may turn out not to be.
    pub is_encoding_open: bool,
    /// A price with a minus sign is the midpoint of bid and ask, on a day with no trade.
    pub has_signed_midpoints: bool,
    /// Zero and negative numbers are prices too.
    pub takes_any_sign: bool,
    /// Those of `--symbol` that the head spells in just the same case.
    pub exact_symbols: Vec<String>,
    /// What detection has to say whatever the command.
    pub warnings: Vec<ReadingWarning>,
}

/// A column that names the currency of each row's prices.
#[derive(Clone, Debug)]
pub struct Currency {
    pub column: usize,
    /// Its first cell that is not empty.
    pub first: String,
}

/// What speaks for giving a role to a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Basis {
    /// `--columns` says so.
    Given,
    /// The header says so.
    Named,
    /// The values show it.
    Verified,
    /// Only its place suggests it.
    #[default]
    Assumed,
}

impl Basis {
    /// Its name in `check`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Given => "given",
            Self::Named => "named",
            Self::Verified => "verified",
            Self::Assumed => "assumed",
        }
    }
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

    /// An open, a high, a low and a close.
    pub fn of_bar([open, high, low, close]: [usize; 4]) -> Self {
        Self { columns: [Some(open), Some(high), Some(low), Some(close), None], ..Self::default() }
    }

    /// The same columns, with the open's as the close's and the reverse.
    pub fn with_open_and_close_exchanged(&self) -> Self {
        let mut exchanged = self.clone();
        exchanged.columns.swap(Price::Open as usize, Price::Close as usize);
        exchanged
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

    /// Whether it has a close and no range, as trades and quotes do.
    pub fn has_one_price(&self) -> bool {
        self.column(Price::Close).is_some() && self.column(Price::High).is_none()
    }

    /// The leftmost column of its bar.
    pub fn first_column(&self) -> usize {
        self.bar_columns().min().unwrap_or(0)
    }

    /// The columns of those of open, high, low and close that it has.
    pub fn bar_columns(&self) -> impl Iterator<Item = usize> {
        Price::OHLC.into_iter().filter_map(|price| self.column(price))
    }
}

impl Schema {
    /// Whether there are dates whose year, month and day are all certain.
    pub fn has_whole_dates(&self) -> bool {
        self.date.as_ref().is_some_and(|date| !date.prints_as_typed())
    }

    /// Whether the rows have true dates.
    pub fn is_dated(&self) -> bool {
        self.date.as_ref().is_some_and(DateColumn::is_dated)
    }

    /// Whether the dates spell out a time of day, if only midnight.
    pub fn shows_clock(&self) -> bool {
        self.date.as_ref().is_some_and(|date| date.shows_clock)
    }

    /// Whether every symbol has a close and no range.
    pub fn has_one_price(&self) -> bool {
        self.groups.iter().all(PriceColumns::has_one_price)
    }

    /// Whether a column or the header gives the symbols, and not the file's name.
    pub fn names_symbols(&self) -> bool {
        self.symbol.is_some() || self.groups.iter().any(|group| group.symbol.is_some())
    }

    /// Each role that has a column, with the first symbol's prices.
    pub fn roles(&self) -> impl Iterator<Item = (Role, usize)> {
        roles_of(self.date.as_ref(), self.symbol, &self.groups[0])
    }

    /// What speaks for a role's column, if it has one.
    pub fn basis(&self, role: Role) -> Option<Basis> {
        self.bases.iter().find(|&&(other, _)| other == role).map(|&(_, basis)| basis)
    }

    /// Whether neither names nor values speak for the closes.
    pub fn has_assumed_prices(&self) -> bool {
        self.basis(Role::Price(Price::Close)) == Some(Basis::Assumed)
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
            let basis = self.basis(role).unwrap_or(Basis::Named).name();
            let mut text = format!("{}, {basis}", self.cite(column));
            match (role, &self.date) {
                (Role::Date, Some(date)) => text += &format!(": {}", date.describe()),
                (Role::Price(_), _) if self.groups.len() > 1 => {
                    text += "; likewise for each symbol";
                }
                _ => {}
            }
            facts.push((role.name(), text));
        }
        if let Some(Currency { column, first }) = &self.currency {
            facts.push(("currency", format!("{}: {first}", self.cite(*column))));
        }
        facts
    }

    /// Whether this column holds the symbol, or a part of the date or time.
    pub fn identifies_row(&self, column: usize) -> bool {
        self.symbol == Some(column) || self.date.as_ref().is_some_and(|date| date.uses(column))
    }

    /// A column as a message cites it: `column 5 (Close)`.
    pub fn cite(&self, column: usize) -> String {
        let name = self.names.get(column).map_or("", String::as_str);
        match self.owners.get(column) {
            Some(owner) if !owner.is_empty() && !name.is_empty() => {
                cite_column(column, &format!("{owner} {name}"))
            }
            _ => cite_column(column, name),
        }
    }
}

fn roles_of(
    date: Option<&DateColumn>,
    symbol: Option<usize>,
    group: &PriceColumns,
) -> impl Iterator<Item = (Role, usize)> {
    Role::all().filter_map(move |role| {
        let column = match role {
            Role::Date => date?.column,
            Role::Time => date?.time?,
            Role::Symbol => symbol?,
            Role::Price(price) => group.column(price)?,
        };
        Some((role, column))
    })
}

/// The value of `--columns` that gives these columns their roles.
pub fn columns_flag(
    date: Option<&DateColumn>,
    symbol: Option<usize>,
    group: &PriceColumns,
) -> RoleColumns {
    RoleColumns(roles_of(date, symbol, group).map(|(role, column)| (role.name(), column)).collect())
}
