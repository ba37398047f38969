//! Tells the rows that hold something from totals, headings and cash.

use crate::data::Place;
use crate::diagnostics::{InputError, PortfolioError};
use crate::input::cells::names::{key, word_keys};
use crate::input::cells::number::{is_currency, is_missing_cell};
use crate::input::side::SideTable;

/// A total of rounded figures is this close to their sum, as a share of it.
const TOTAL_TOLERANCE: f64 = 0.002;
const TOTAL_NAMES: [&str; 6] =
    ["total", "totals", "subtotal", "grandtotal", "accounttotal", "portfoliototal"];
const CASH_NAMES: [&str; 5] = ["cash", "moneymarket", "pendingactivity", "bargeld", "现金"];

/// One row of holdings.
#[derive(Default)]
pub struct Lot {
    pub symbol: String,
    /// Negative for a short. A weight is a fraction, and a quantity has its multiplier in it.
    pub size: f64,
    /// The rate that gives one unit of its currency in the book's.
    pub fx: Option<String>,
    pub currency: Option<String>,
    /// It has no risk of its own, unless there are prices of just this name.
    pub may_be_cash: bool,
    pub place: Option<Place>,
}

/// A table whose columns have been found.
pub struct LotReader<'a> {
    pub table: &'a SideTable,
    pub symbol: usize,
    pub size: usize,
    pub sizes: Vec<Option<f64>>,
    pub multipliers: Option<Vec<Option<f64>>>,
    pub side: Option<usize>,
    pub fx: Option<usize>,
    pub currency: Option<usize>,
}

impl LotReader<'_> {
    /// Every row that is neither a total nor a heading.
    pub fn lots(&self) -> Result<Vec<Lot>, InputError> {
        let mut lots = Vec::new();
        let (mut above, mut since_total) = (Vec::new(), 0);
        for (row, &size) in self.sizes.iter().enumerate() {
            if self.is_total(row, [&above[since_total..], &above]) {
                since_total = above.len();
            } else if !self.is_heading(row) {
                lots.push(self.lot(row)?);
                above.extend(size);
            }
        }
        self.refuse_mixed_percent()?;
        Ok(lots)
    }

    fn mentions(&self, row: usize, word: &str) -> bool {
        let mut cells = (0..self.table.width()).map(|column| self.table.text(row, column));
        cells.any(|cell| word_keys(cell).iter().any(|own| own == word))
    }

    /// A row that is called a total, or has no symbol of its own and sums one of the `runs`.
    fn is_total(&self, row: usize, runs: [&[f64]; 2]) -> bool {
        let symbol = self.table.text(row, self.symbol);
        if TOTAL_NAMES.contains(&key(symbol).as_str()) {
            return true;
        }
        if !symbol.is_empty() && !word_keys(symbol).iter().any(|word| word == "total") {
            return false;
        }
        let Some(size) = self.sizes[row] else { return self.mentions(row, "total") };
        let fewest = if self.mentions(row, "total") { 1 } else { 2 };
        let is_sum = |run: &[f64]| (run.iter().sum::<f64>() / size - 1.0).abs() < TOTAL_TOLERANCE;
        runs.into_iter().any(|run| run.len() >= fewest && is_sum(run))
    }

    /// A row with no size that is blank, or a lone title such as "Equities" in a wide table.
    fn is_heading(&self, row: usize) -> bool {
        let symbol = self.table.text(row, self.symbol);
        let width = self.table.width();
        let filled = (0..width).filter(|&column| !self.table.text(row, column).is_empty()).count();
        let is_word =
            symbol.starts_with(char::is_uppercase) && symbol.ends_with(char::is_lowercase);
        let is_title = symbol.is_empty() || (width > 3 && is_word);
        self.sizes[row].is_none() && filled <= 1 && is_title
    }

    fn lot(&self, row: usize) -> Result<Lot, InputError> {
        let text = |column: Option<usize>| {
            let cell = column.map(|column| self.table.text(row, column));
            cell.filter(|&cell| !is_missing_cell(cell)).map(str::to_owned)
        };
        let empty = |column, what| {
            InputError::at(self.table.place(row, column), PortfolioError::EmptyCell(what))
        };
        if self.has_split_number(row) {
            return Err(InputError::at(
                self.table.place(row, self.size),
                PortfolioError::ExtraCell,
            ));
        }
        let mut symbol = self.table.text(row, self.symbol).to_owned();
        let is_nameless = key(&symbol).is_empty();
        if (is_nameless || is_currency(&symbol.to_lowercase())) && self.is_cash_row(row) {
            symbol = format!("{symbol} cash").trim().to_owned();
        } else if is_nameless {
            return Err(empty(self.symbol, "symbol"));
        }
        // Fidelity marks its sweep funds with two stars.
        let may_be_cash =
            names_cash(&symbol) || (symbol.ends_with("**") && !symbol.starts_with('*'));
        let Some(size) = self.sizes[row].or(may_be_cash.then_some(0.0)) else {
            return Err(empty(self.size, "size"));
        };
        let multiplier = self.multipliers.as_ref().and_then(|multipliers| multipliers[row]);
        let size = self.signed(row, size)? * multiplier.unwrap_or(1.0);
        if !size.is_finite() || multiplier.is_some_and(|multiplier| multiplier <= 0.0) {
            return Err(self.bad_cell(row, self.size, "a finite size with a multiplier above 0"));
        }
        Ok(Lot {
            symbol,
            size,
            fx: text(self.fx).filter(|fx| fx.parse() != Ok(1.0)),
            currency: text(self.currency).or(currency_in(self.table.text(row, self.size))),
            may_be_cash,
            place: Some(self.table.place(row, self.symbol)),
        })
    }

    /// Whether the row outruns the header, and what follows its size could be the rest of it.
    fn has_split_number(&self, row: usize) -> bool {
        let table = self.table;
        let last_named = (0..table.width()).rfind(|&column| !table.name(column).is_empty());
        last_named.is_some_and(|last| !table.text(row, last + 1).is_empty())
            && table.text(row, self.size + 1).starts_with(|c: char| c.is_ascii_digit())
    }

    /// NOK is a currency and a stock, so a currency's code is cash only if its row says so.
    fn is_cash_row(&self, row: usize) -> bool {
        (0..self.table.width()).any(|column| names_cash(self.table.text(row, column)))
    }

    fn signed(&self, row: usize, size: f64) -> Result<f64, InputError> {
        let Some(column) = self.side else { return Ok(size) };
        match key(self.table.text(row, column)).as_str() {
            "short" | "s" | "sell" | "sold" => Ok(-size.abs()),
            "long" | "l" | "buy" | "b" | "bought" | "" => Ok(size),
            _ => Err(self.bad_cell(row, column, "long or short")),
        }
    }

    /// Beside `60%`, `0.4` could be 40% or 0.4%.
    fn refuse_mixed_percent(&self) -> Result<(), InputError> {
        let has_sign = |row| self.table.text(row, self.size).contains('%');
        let is_fraction = |row: usize| self.sizes[row].is_some_and(|size| size.abs() <= 1.0);
        let mut rows = (0..self.table.len()).filter(|&row| self.sizes[row] != Some(0.0));
        match rows.clone().find(|&row| !has_sign(row) && is_fraction(row)) {
            Some(row) if rows.any(has_sign) => {
                Err(self.bad_cell(row, self.size, "a percentage, as other sizes are"))
            }
            _ => Ok(()),
        }
    }

    fn bad_cell(&self, row: usize, column: usize, expected: &'static str) -> InputError {
        let cell = self.table.text(row, column).to_owned();
        InputError::at(self.table.place(row, column), PortfolioError::BadCell { cell, expected })
    }
}

fn names_cash(text: &str) -> bool {
    word_keys(text).into_iter().chain([key(text)]).any(|word| CASH_NAMES.contains(&word.as_str()))
}

/// The currency that an amount is written with.
pub fn currency_in(cell: &str) -> Option<String> {
    let sign = cell
        .trim_matches(|c: char| c.is_ascii_digit() || c.is_whitespace() || "+-(),.'".contains(c));
    is_currency(&sign.to_lowercase()).then(|| sign.to_owned())
}
