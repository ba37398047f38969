//! Lays a batch out as the columns that are printed.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::args::{NumberArgs, Style};
use crate::analysis::ColumnOptions;
use crate::data::Batch;
use crate::input::kept_columns::{Keep, Kept};
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::{Dates, OutputSchema};

#[derive(clap::Args)]
pub struct KeepArgs {
    /// Carry these input columns through, or all
    #[arg(long, value_name = "COLS|all", value_delimiter = ',', help_heading = "Output")]
    keep: Vec<String>,
}

impl KeepArgs {
    pub fn required(&self) -> Keep {
        match &self.keep[..] {
            [only] if only == "all" => Keep::All,
            names => Keep::Named(names.to_vec()),
        }
    }
}

/// The computed columns' names and digits, and whether a lone series gets a symbol column too.
pub struct RowLayout {
    pub values: Vec<(String, Digits)>,
    pub always_symbol: bool,
}

impl RowLayout {
    pub fn new(
        options: &ColumnOptions,
        numbers: NumberArgs,
        style: Style,
        always_symbol: bool,
    ) -> Self {
        let columns = options.columns().into_iter();
        Self {
            values: columns
                .map(|column| (column.name, numbers.digits(column.unit, style.is_for_people())))
                .collect(),
            always_symbol,
        }
    }

    pub fn sheet<'a>(&'a self, schema: &'a OutputSchema, batch: &'a Batch) -> Sheet<'a> {
        let mut sheet = Sheet::new(batch.len());
        match &schema.symbol {
            None => sheet.push("symbol", Cells::Text(Cow::Borrowed(&batch.symbols))),
            Some(symbol) if self.always_symbol => sheet.push("symbol", Cells::Same(symbol)),
            Some(_) => {}
        }
        match schema.dates {
            Dates::Counted => sheet.push(
                "row",
                Cells::of_numbers(
                    batch.bar_numbers.iter().map(|&number| number as f64),
                    Digits::Fixed(0),
                ),
            ),
            Dates::Typed => sheet.push("date", Cells::Text(Cow::Borrowed(&batch.labels))),
            Dates::Stamps(shape) => sheet.push("date", Cells::Dates(&batch.timestamps, shape)),
        }
        let own = sheet.columns.iter().map(|(name, _)| &**name);
        let taken = own.chain(self.values.iter().map(|(name, _)| name.as_str()));
        let names = distinct_names(schema.kept.iter().map(Kept::name), taken);
        for (name, kept) in names.into_iter().zip(&schema.kept) {
            sheet.push(name, kept_cells(kept, batch));
        }
        for (index, (name, digits)) in self.values.iter().enumerate() {
            sheet.push(name, Cells::Numbers(column_of(&batch.values, index), *digits));
        }
        sheet
    }
}

/// JSON could not hold two columns of one name, so a kept one gives way: `x_in`, `x_in2`.
pub fn distinct_names<'a>(
    kept: impl Iterator<Item = &'a str>,
    taken: impl Iterator<Item = &'a str>,
) -> Vec<String> {
    let (mut taken, mut clashes) =
        (HashSet::from_iter(taken.map(str::to_owned)), HashMap::default());
    let free_name = |wanted: &'a str| {
        let mut name = String::from(wanted);
        while !taken.insert(name.clone()) {
            name = match clashes.entry(wanted).and_modify(|count| *count += 1).or_insert(1) {
                1 => format!("{wanted}_in"),
                count => format!("{wanted}_in{count}"),
            };
        }
        name
    };
    kept.map(free_name).collect()
}

/// An empty batch may have no columns at all.
fn column_of(columns: &[Vec<f64>], index: usize) -> Cow<'_, [f64]> {
    columns.get(index).map_or_else(Cow::default, Cow::from)
}

pub fn kept_cells<'a>(kept: &Kept, batch: &'a Batch) -> Cells<'a> {
    match *kept {
        Kept::Text(_, index) => {
            Cells::Typed(batch.texts.get(index).map_or_else(Cow::default, Cow::Borrowed))
        }
        Kept::Number(_, index) => Cells::Numbers(column_of(&batch.numbers, index), Digits::Natural),
    }
}
