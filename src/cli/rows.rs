//! Lays a batch out as the columns that are printed.

use std::borrow::Cow;

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::args::{NumberArgs, Style};
use super::usage;
use crate::analysis::ColumnOptions;
use crate::data::{Batch, Price};
use crate::input::kept_columns::{Keep, Kept};
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::{Dates, OutputSchema};

/// The `--keep` flag.
#[derive(clap::Args)]
pub struct KeepArgs {
    /// Carry these input columns through, or all
    #[arg(long, value_name = "COLS|all", value_delimiter = ',', help_heading = "Output")]
    keep: Vec<String>,
}

impl KeepArgs {
    /// The columns that are asked for.
    pub fn columns(&self) -> Keep {
        match &self.keep[..] {
            [only] if only == "all" => Keep::All,
            names => Keep::Named(names.to_vec()),
        }
    }
}

/// The `--with` flag.
#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Output")]
pub struct WithArgs {
    /// Add the symbol, or prices as they were understood
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = ["symbol", "open", "high", "low", "close"], ignore_case = true)]
    with: Vec<String>,
}

impl WithArgs {
    /// Whether this column is asked for.
    pub fn has(&self, name: &str) -> bool {
        self.with.iter().any(|given| given.eq_ignore_ascii_case(name))
    }

    /// The prices that are asked for, in a bar's order.
    pub fn prices(&self) -> Vec<Price> {
        Price::OHLC.into_iter().filter(|price| self.has(price.name())).collect()
    }

    /// The same for a command that always shows the close.
    pub fn prices_and_close(&self) -> Vec<Price> {
        Price::OHLC
            .into_iter()
            .filter(|&price| price == Price::Close || self.has(price.name()))
            .collect()
    }

    /// These flags, for a command whose rows are no bars.
    pub fn symbol_alone(&self) -> Result<Self> {
        if self.prices().is_empty() {
            return Ok(self.clone());
        }
        usage("this command's rows are not bars, so --with takes only symbol")
    }
}

/// A column of numbers, as it is printed.
pub struct NumberColumn {
    pub name: String,
    pub digits: Digits,
    /// What the legend says of it.
    pub explanation: String,
}

/// The computed columns of `options`, as `style` prints them.
pub fn computed_columns(
    options: &ColumnOptions,
    numbers: NumberArgs,
    style: Style,
) -> Vec<NumberColumn> {
    let columns = options.columns().into_iter().map(|column| NumberColumn {
        digits: numbers.digits(column.unit, style.is_for_people()),
        explanation: numbers.explanation(&column.about, column.unit),
        name: column.name,
    });
    columns.collect()
}

/// The columns of the main command.
pub struct RowLayout {
    pub price_digits: Digits,
    pub has_legend: bool,
    pub computed: Vec<NumberColumn>,
    /// An input whose rows name no symbol gets a symbol column too.
    pub always_has_symbol: bool,
}

impl RowLayout {
    /// The rows of `batch`: symbol, date, prices, kept columns, computed columns.
    pub fn sheet<'a>(&'a self, schema: &'a OutputSchema, batch: &'a Batch) -> Sheet<'a> {
        let mut sheet = Sheet::new(batch.len());
        match &schema.symbol {
            None => sheet.push("symbol", Cells::Text(Cow::Borrowed(&batch.symbols))),
            Some(symbol) if self.always_has_symbol => sheet.push("symbol", Cells::Same(symbol)),
            Some(_) => {}
        }
        match schema.dates {
            Dates::Counted => {
                let numbers = batch.bar_numbers.iter().map(|&number| number as f64);
                sheet.push("row", Cells::of_numbers(numbers, Digits::Fixed(0)));
            }
            Dates::Typed => sheet.push("date", Cells::Text(Cow::Borrowed(&batch.labels))),
            Dates::Stamps(shape) => sheet.push("date", Cells::Dates(&batch.timestamps, shape)),
        }
        for &price in &schema.prices {
            sheet.push(price.name(), Cells::Numbers(Cow::from(&batch[price]), self.price_digits));
        }
        if !schema.kept.is_empty() {
            let names = kept_names(schema.kept.iter().map(Kept::name), &sheet, &self.computed);
            for (name, kept) in names.into_iter().zip(&schema.kept) {
                sheet.push(name, kept_cells(kept, schema, batch));
            }
        }
        for (index, column) in self.computed.iter().enumerate() {
            sheet
                .push(&column.name, Cells::Numbers(column_of(&batch.values, index), column.digits));
            if self.has_legend {
                sheet.explain(&column.explanation);
            }
        }
        sheet
    }
}

/// The names for kept columns that go between those of `sheet` and the `computed` ones. JSON could
/// not hold two of one name, so a kept one gives way: `x_in`, `x_in2`.
pub fn kept_names<'a>(
    wanted: impl Iterator<Item = &'a str>,
    sheet: &Sheet<'_>,
    computed: &[NumberColumn],
) -> Vec<String> {
    let mut taken: HashSet<String> =
        sheet.columns.iter().map(|(name, _)| name.to_string()).collect();
    taken.extend(computed.iter().map(|column| column.name.clone()));
    let mut clashes: HashMap<&str, usize> = HashMap::default();
    let mut names = Vec::new();
    for wanted in wanted {
        let mut name = wanted.to_owned();
        while !taken.insert(name.clone()) {
            let count = clashes.entry(wanted).or_default();
            *count += 1;
            name = if *count == 1 { format!("{wanted}_in") } else { format!("{wanted}_in{count}") };
        }
        names.push(name);
    }
    names
}

/// The cells of one kept column.
pub fn kept_cells<'a>(kept: &Kept, schema: &OutputSchema, batch: &'a Batch) -> Cells<'a> {
    match *kept {
        Kept::Text(_, index) => Cells::Kept {
            cells: batch.texts.get(index).map_or_else(Cow::default, Cow::Borrowed),
            is_numeric: schema.kept_texts.is_numeric(index),
        },
        Kept::Number(_, index) => Cells::Numbers(column_of(&batch.numbers, index), Digits::Natural),
    }
}

/// An empty batch may have no columns at all.
fn column_of(columns: &[Vec<f64>], index: usize) -> Cow<'_, [f64]> {
    columns.get(index).map_or_else(Cow::default, Cow::from)
}
