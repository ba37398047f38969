//! The two tables of `rsvol portfolio`: the latest risk, and its history.

use std::io;

use anyhow::Result;

use crate::analysis::Unit;
use crate::analysis::portfolio::{Portfolio, Record, RiskFigures, RiskRow};
use crate::analysis::screen::Condition;
use crate::cli::args::{NumberArgs, Style};
use crate::cli::{console, usage};
use crate::data::{DateShape, Timestamp, counted};
use crate::output::destination::Destination;
use crate::output::number::{Digits, money_text};
use crate::output::sheet::{Cells, Emphasis, Sheet};
use crate::series::count_before;
use crate::time::TimeLimit;

/// What a column's numbers are, which decides how they are printed.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Days,
    Weight,
    /// A percentage that `--units fraction` divides by 100.
    Risk,
    Share,
    Money,
}

struct FigureColumn {
    name: String,
    quantity: Quantity,
    about: String,
    values: Vec<f64>,
}

/// The figures to print.
pub struct RiskTable {
    numbers: NumberArgs,
    /// Empty in a history.
    symbols: Vec<String>,
    dates: Vec<Timestamp>,
    columns: Vec<FigureColumn>,
    /// The rows that give the whole book on its last day.
    totals: Vec<usize>,
    /// What a terminal is told last.
    remarks: Vec<String>,
}

impl RiskTable {
    fn new(numbers: NumberArgs, days: &[i64]) -> Self {
        let (symbols, columns, totals, remarks) = Default::default();
        Self { numbers, symbols, dates: Timestamp::of_days(days), columns, totals, remarks }
    }

    /// For each horizon, a row for each position and one for the book.
    pub fn latest(portfolio: &Portfolio, numbers: NumberArgs) -> Self {
        let (mut rows, mut horizons, mut totals) = (Vec::new(), Vec::new(), Vec::new());
        for &horizon in &portfolio.forecasts.horizons {
            rows.extend(portfolio.latest(horizon));
            horizons.resize(rows.len(), horizon as f64);
            totals.push(rows.len() - 1);
        }
        let each = |value: &dyn Fn(&RiskRow) -> f64| rows.iter().map(value).collect();
        let symbols = rows.iter().map(|row| row.symbol.clone());
        let days = vec![portfolio.aligned.last_day(); rows.len()];
        let mut table = Self { symbols: symbols.collect(), totals, ..Self::new(numbers, &days) };
        let [var, es] = losses_in_words(portfolio);
        table.push(
            "horizon",
            Quantity::Days,
            "the bars ahead that var and es cover; a position's are as if it were held alone",
            horizons,
        );
        table.push(
            "weight",
            Quantity::Weight,
            "a fraction of the capital",
            each(&|row| row.weight),
        );
        let volatilities = each(&|row| row.figures.volatility);
        table.push("volatility", Quantity::Risk, "the annualized forecast", volatilities);
        table.push(
            "share",
            Quantity::Share,
            "its part of the book's variance",
            each(&|row| row.share),
        );
        table.push("var", Quantity::Risk, &var, each(&|row| row.figures.value_at_risk));
        table.push("es", Quantity::Risk, &es, each(&|row| row.figures.shortfall));
        if let Some(capital) = portfolio.book.capital {
            let about = format!("in money; the capital is {}", money_text(capital, capital));
            let mut push = |name, value: &dyn Fn(&RiskRow) -> f64| {
                table.push(name, Quantity::Money, &about, each(&|row| capital * value(row)));
            };
            push("value", &|row| row.weight);
            push("var_amount", &|row| row.figures.value_at_risk / 100.0);
            push("es_amount", &|row| row.figures.shortfall / 100.0);
        }
        table
    }

    /// A row for each past day, `from` a given one on.
    pub fn history(portfolio: &Portfolio, numbers: NumberArgs, from: Option<TimeLimit>) -> Self {
        let days = portfolio.aligned.days();
        let mut table = Self::new(numbers, &days[count_before(days, from)..]);
        table.totals.extend(table.dates.len().checked_sub(1));
        let returns = portfolio.returns();
        table.push("return", Quantity::Risk, "what today's weights gained that day", returns);
        let [var, es] = losses_in_words(portfolio);
        for &horizon in &portfolio.forecasts.horizons {
            let record = portfolio.record(horizon, table.dates.len());
            let mut push = |name, about, value: fn(&RiskFigures) -> f64| {
                let values = record.told.iter().map(value).collect();
                table.push(&format!("{name}_{horizon}"), Quantity::Risk, about, values);
            };
            push("volatility", "the annualized forecast", |told| told.volatility);
            push("var", &var, |told| told.value_at_risk);
            push("es", &es, |told| told.shortfall);
            table.remarks.extend(verdict(&record, horizon, portfolio.levels.value_at_risk));
        }
        table
    }

    /// Adds a column whose last value is that of the last row. The first rows may stay empty.
    fn push(&mut self, name: &str, quantity: Quantity, about: &str, last_values: Vec<f64>) {
        let whole =
            if quantity == Quantity::Risk && self.numbers.in_fractions() { 100.0 } else { 1.0 };
        let mut values = vec![f64::NAN; self.dates.len()];
        for (cell, value) in values.iter_mut().rev().zip(last_values.into_iter().rev()) {
            *cell = value / whole;
        }
        let (name, about) = (name.to_owned(), about.to_owned());
        self.columns.push(FigureColumn { name, quantity, about, values });
    }

    /// Whether any of the tests holds for the whole book on its last day.
    pub fn fires(&self, alerts: &[Condition]) -> Result<bool> {
        let names: Vec<String> = self.columns.iter().map(|column| column.name.clone()).collect();
        let mut fires = false;
        for alert in alerts {
            let test =
                alert.bind(&names).or_else(|problem| usage(format!("--alert: {problem}")))?;
            for &row in &self.totals {
                let figures: Vec<f64> =
                    self.columns.iter().map(|column| column.values[row]).collect();
                fires |= test.holds(&figures);
            }
        }
        Ok(fires)
    }

    /// The same columns with no row.
    pub fn emptied(mut self) -> Self {
        self.dates.clear();
        for column in &mut self.columns {
            column.values.clear();
        }
        self
    }

    /// The table with its legend.
    pub fn sheet(&self, style: Style) -> Sheet<'_> {
        let mut sheet = Sheet::new(self.dates.len());
        if !self.symbols.is_empty() {
            sheet.push("symbol", Cells::of_text(&self.symbols[..sheet.rows]));
            sheet.emphasis = Emphasis::TotalEvery(self.totals[0] + 1);
        }
        sheet.push("date", Cells::Dates(&self.dates, DateShape::default()));
        for column in &self.columns {
            let unit = match column.quantity {
                Quantity::Risk => Unit::Volatility,
                Quantity::Share => Unit::Share,
                _ => Unit::Number,
            };
            sheet.push(&column.name, self.cells(column, style.is_for_people()));
            sheet.explain(&self.numbers.explanation(&column.about, unit));
        }
        sheet
    }

    /// Prints the table, and on a terminal its remarks.
    pub fn print(&self, style: Style, out: Destination) -> io::Result<()> {
        style.print(&self.sheet(style), out)?;
        if style.is_table_on_terminal() && !console::is_quiet() {
            for remark in &self.remarks {
                console::say(remark);
            }
        }
        Ok(())
    }

    fn cells<'a>(&self, column: &'a FigureColumn, is_for_people: bool) -> Cells<'a> {
        let numbers = match column.quantity {
            Quantity::Days => return Cells::Numbers(column.values[..].into(), Digits::Fixed(0)),
            Quantity::Money if is_for_people => {
                let largest = column.values.iter().fold(0.0, |most, value| value.abs().max(most));
                let cells = column.values.iter().map(|&value| money_text(value, largest)).collect();
                return Cells::Kept { cells: std::borrow::Cow::Owned(cells), is_numeric: true };
            }
            Quantity::Weight => self.numbers.or_precision(if is_for_people { 4 } else { 6 }),
            _ => self.numbers,
        };
        Cells::Numbers(column.values[..].into(), numbers.digits(Unit::Number, is_for_people))
    }
}

fn losses_in_words(portfolio: &Portfolio) -> [String; 2] {
    let levels = portfolio.levels;
    [
        format!("the loss of capital that is exceeded {}% of the time", levels.value_at_risk),
        format!("the mean loss of capital in the worst {}% of outcomes", levels.shortfall),
    ]
}

/// How often the value at risk was exceeded, against how often it should be.
fn verdict(record: &Record, horizon: usize, level: f64) -> Option<String> {
    let (count, days) = (record.exceedances().len(), record.outcomes.len());
    let percent = 100.0 * count as f64 / days as f64;
    (days > 0).then(|| {
        format!(
            "var_{horizon} was exceeded after {count} of {}: {percent:.1}%, where it should be {level}%",
            counted(days as u64, "day")
        )
    })
}
