//! Tables with several rows for each symbol, as `cone`, `forecast` and `compare` print them.

use std::borrow::Cow;

use crate::cli::context::CommandContext;
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::Outcome;

/// One symbol's rows.
pub struct SymbolRows<R> {
    pub symbol: String,
    /// The input named the symbol.
    is_named: bool,
    pub rows: Vec<R>,
}

impl<R> SymbolRows<R> {
    /// The rows of a symbol of this input.
    pub fn new(outcome: &Outcome, symbol: &str, rows: Vec<R>) -> Self {
        Self { symbol: symbol.to_owned(), is_named: outcome.schema.symbol.is_none(), rows }
    }
}

/// Builds a sheet a column at a time.
pub struct SymbolSheet<'a, R> {
    rows: Vec<&'a R>,
    pub sheet: Sheet<'a>,
}

impl<'a, R> SymbolSheet<'a, R> {
    /// Starts with the symbol column, unless one file holds one series and names none.
    pub fn new(context: &CommandContext, symbols: &'a [SymbolRows<R>]) -> Self {
        let rows: Vec<&R> = symbols.iter().flat_map(|symbol| &symbol.rows).collect();
        let mut sheet = Sheet::new(rows.len());
        if context.always_shows_symbol() || symbols.iter().any(|symbol| symbol.is_named) {
            let names =
                symbols.iter().flat_map(|one| std::iter::repeat_n(&one.symbol, one.rows.len()));
            sheet.push("symbol", Cells::of_text(names));
        }
        Self { rows, sheet }
    }

    /// Adds a column of text.
    pub fn text(&mut self, name: &'a str, cell: impl Fn(&'a R) -> &'a str) {
        self.sheet.push(name, Cells::of_text(self.rows.iter().map(|&row| cell(row))));
    }

    /// Adds a column of numbers, with NaN for an empty cell.
    pub fn numbers(
        &mut self,
        name: impl Into<Cow<'a, str>>,
        digits: Digits,
        cell: impl Fn(&R) -> f64,
    ) {
        self.sheet.push(name, Cells::of_numbers(self.rows.iter().map(|&row| cell(row)), digits));
    }

    /// Adds a column of whole numbers.
    pub fn counts(&mut self, name: &'a str, cell: impl Fn(&R) -> usize) {
        self.numbers(name, Digits::Fixed(0), |row| cell(row) as f64);
    }
}
