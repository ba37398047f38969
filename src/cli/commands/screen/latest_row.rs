//! Each symbol's last row, taken out of its input's batch and put into one sheet with the others.

use std::borrow::Cow;

use anyhow::Result;

use crate::cli::context::CommandContext;
use crate::cli::rows::{NumberColumn, kept_cells, kept_names};
use crate::cli::stale::refuse_stale;
use crate::data::{Price, Timestamp};
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::{Dates, KeptRows, Outcome};

/// One symbol's last row.
pub struct LatestRow {
    pub symbol: String,
    pub date: String,
    /// Where the date stands among others: its instant, or the bar's number.
    pub moment: Option<(i64, u32)>,
    /// The date is a bar's number.
    is_counted: bool,
    /// The prices, then the computed columns.
    pub figures: Vec<f64>,
    kept: Vec<KeptCell>,
}

struct KeptCell {
    column: String,
    text: String,
    /// The input's whole column holds numbers.
    is_numeric: bool,
}

/// A row for each symbol of one input, or the error that it is stale.
pub fn latest_rows(
    context: &CommandContext,
    outcome: &Outcome,
    kept: &KeptRows,
    prices: &[Price],
) -> Vec<Result<LatestRow>> {
    let (schema, batch) = (&outcome.schema, &kept.rows);
    let mut results = Vec::new();
    for (series, rows) in kept.by_series(outcome) {
        let row = rows[0];
        let last_time = batch.timestamps.get(row).copied();
        if let Err(stale) = refuse_stale(context.config(), outcome, series, last_time) {
            results.push(Err(stale));
            continue;
        }
        let mut figures: Vec<f64> = prices.iter().map(|&price| batch[price][row]).collect();
        figures.extend(batch.values.iter().map(|column| column[row]));
        let mut kept = Vec::new();
        for column in &schema.kept {
            let cells = kept_cells(column, schema, batch);
            let is_numeric = !matches!(cells, Cells::Kept { is_numeric: false, .. });
            kept.push(KeptCell {
                column: column.name().to_owned(),
                text: cells.text(row),
                is_numeric,
            });
        }
        let moment = match schema.dates {
            Dates::Counted => Some((batch.bar_numbers[row] as i64, 0)),
            _ => last_time.map(Timestamp::instant),
        };
        results.push(Ok(LatestRow {
            moment,
            symbol: series.symbol.clone(),
            date: schema.date_text(batch, row),
            is_counted: schema.dates == Dates::Counted,
            figures,
            kept,
        }));
    }
    results
}

/// Symbol, date, the first `price_count` of `columns`, the kept columns and the rest.
pub fn sheet<'a>(
    rows: &'a [LatestRow],
    columns: &'a [NumberColumn],
    price_count: usize,
) -> Sheet<'a> {
    let mut sheet = Sheet::new(rows.len());
    sheet.push("symbol", Cells::of_text(rows.iter().map(|row| &row.symbol)));
    let dates = Cow::Owned(rows.iter().map(|row| &row.date).collect());
    if !rows.is_empty() && rows.iter().all(|row| row.is_counted) {
        sheet.push("row", Cells::Kept { cells: dates, is_numeric: true });
    } else {
        sheet.push("date", Cells::Text(dates));
    }
    for (index, column) in columns.iter().enumerate() {
        let figures = rows.iter().map(|row| row.figures[index]);
        sheet.push(&column.name, Cells::of_numbers(figures, column.digits));
        sheet.explain(&column.explanation);
        if index + 1 == price_count {
            add_kept(&mut sheet, rows, columns);
        }
    }
    sheet
}

fn add_kept(sheet: &mut Sheet<'_>, rows: &[LatestRow], columns: &[NumberColumn]) {
    let Some(first) = rows.first() else { return };
    // The close has a column of its own here.
    let mut shown: Vec<usize> = (0..first.kept.len()).collect();
    shown.retain(|&index| first.kept[index].column != "close");
    let own_names = shown.iter().map(|&index| first.kept[index].column.as_str());
    for (name, index) in kept_names(own_names, sheet, columns).into_iter().zip(shown) {
        let cells = Cow::Owned(rows.iter().map(|row| &row.kept[index].text).collect());
        let is_numeric = rows.iter().all(|row| row.kept[index].is_numeric);
        sheet.push(name, Cells::Kept { cells, is_numeric });
    }
}
