//! `rsvol screen`: each symbol's latest row.

use std::borrow::Cow;

use anyhow::Result;

use super::args::{Decisions, Estimation, Figures, Printing, Reading, Shaping};
use super::rows::{Keeping, RowLayout, distinct_names, kept_cells};
use super::session::{Session, refuse_stale};
use super::{Status, usage};
use crate::analysis::Recipe;
use crate::analysis::screen::{Condition, Test, compare, find_column};
use crate::data::Price;
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::{Dates, Outcome};
use crate::series::Interval;

/// As a fraction this would be a volatility of 500%.
const LEAST_LIKE_PERCENT: f64 = 5.0;

#[derive(clap::Args)]
#[group(id = "screen")]
#[command(next_help_heading = "Screening")]
pub struct Args {
    /// Sort by this column, highest first (symbols from A)
    #[arg(long, value_name = "COL")]
    sort: Option<String>,

    /// Turn the order round
    #[arg(long)]
    reverse: bool,

    /// Print only the first N rows
    #[arg(long, value_name = "N")]
    top: Option<usize>,

    /// Keep rows for which this holds, as in 'ratio_20>1.5'; repeat it and all must hold
    #[arg(long = "where", value_name = "TEST")]
    filters: Vec<Condition>,

    /// Print only rows for which this holds and exit 3, else nothing; repeat it and any may hold
    #[arg(long = "alert", value_name = "TEST")]
    alerts: Vec<Condition>,

    /// Fail for a symbol whose last bar is older than this, as in 4d or 2h
    #[arg(long, value_name = "AGE")]
    max_age: Option<Interval>,

    #[command(flatten)]
    estimation: Estimation,
    #[command(flatten)]
    decisions: Decisions,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    figures: Figures,
    #[command(flatten)]
    keeping: Keeping,
    #[command(flatten)]
    shaping: Shaping,
    #[command(flatten)]
    reading: Reading,
}

struct Latest {
    symbol: String,
    date: String,
    is_counted: bool,
    /// The close, then the computed columns.
    figures: Vec<f64>,
    kept: Vec<(String, String)>,
}

enum SortKey {
    Symbol,
    Date,
    Figure(usize),
}

pub fn run(args: &Args) -> Result<Status> {
    let recipe =
        args.decisions.add_to(args.estimation.recipe(Estimation::METHODS, Estimation::PERIODS)?)?;
    let recipe = Recipe { in_fractions: args.figures.in_fractions(), ..recipe };
    let style = args.printing.style(true)?;
    let mut columns = RowLayout::new(&recipe, args.figures, style, true).values;
    columns.insert(
        0,
        ("close".to_owned(), if style.is_for_people() { Digits::Brief } else { Digits::Natural }),
    );
    let names: Vec<String> = columns.iter().map(|(name, _)| name.clone()).collect();
    let bind = |flag: &str, conditions: &[Condition]| -> Result<Vec<Test>> {
        conditions
            .iter()
            .map(|condition| {
                condition.bind(&names).or_else(|problem| usage(format!("{flag}: {problem}")))
            })
            .collect()
    };
    let (filters, alerts) = (bind("--where", &args.filters)?, bind("--alert", &args.alerts)?);
    let key = match args.sort.as_deref() {
        None => None,
        Some("symbol") => Some(SortKey::Symbol),
        Some("date") => Some(SortKey::Date),
        Some(name) => Some(SortKey::Figure(
            find_column(&names, name).or_else(|problem| usage(format!("--sort: {problem}")))?,
        )),
    };

    let mut session = Session::new(&args.reading, &args.shaping, &args.estimation, recipe)?;
    if args.figures.in_fractions() {
        warn_of_percentages(&session, &names, filters.iter().chain(&alerts));
    }
    session.show_close("screen");
    session.job.request.keep = args.keeping.request();
    session.judge_age(args.max_age);
    let out = session.open_output(&args.printing.writing)?;
    let gathered = session.gather(1, |outcome| latest_rows(outcome, args.max_age))?;
    let (mut rows, nothing_read) =
        (gathered.results, gathered.failures.len() >= session.groups_count());
    let nothing_read = nothing_read && rows.is_empty();
    rows.retain(|row| filters.iter().all(|test| test.holds(&row.figures)));
    rows.retain(|row| alerts.is_empty() || alerts.iter().any(|test| test.holds(&row.figures)));
    let fired = !alerts.is_empty() && !rows.is_empty();
    sort(&mut rows, key, args.reverse);
    rows.truncate(args.top.unwrap_or(usize::MAX));

    match (nothing_read, alerts.is_empty() || fired) {
        (true, _) => {}
        (false, true) => style.print(&sheet(&rows, &columns), out)?,
        // An old file of alerts must not outlive them.
        (false, false) => out.commit()?,
    }
    Ok(match (gathered.failures.is_empty(), fired) {
        (false, _) => Status::Failed,
        (true, true) => Status::Alert,
        (true, false) => Status::Done,
    })
}

fn warn_of_percentages<'a>(
    session: &Session<'_>,
    names: &[String],
    tests: impl Iterator<Item = &'a Test>,
) {
    let computed = session.job.recipe.columns();
    for (column, number) in tests.filter_map(Test::threshold) {
        let name = &names[column];
        let is_fraction =
            computed.iter().any(|known| known.name == *name && known.measure.is_volatility());
        if is_fraction && number >= LEAST_LIKE_PERCENT {
            let text = format!("the test of {name} takes {number} for {}%", 100.0 * number);
            session.warn("--units fraction", text);
        }
    }
}

fn latest_rows(outcome: &Outcome, max_age: Option<Interval>) -> Vec<Result<Latest>> {
    let (about, batch) = (&outcome.about, &outcome.rows);
    let latest = |symbol: &str, row: usize| {
        refuse_stale(outcome, row, symbol, max_age)?;
        Ok(Latest {
            symbol: symbol.to_owned(),
            date: about.date_text(batch, row),
            is_counted: about.dates == Dates::Counted,
            figures: [&batch[Price::Close]]
                .into_iter()
                .chain(&batch.values)
                .map(|column| column[row])
                .collect(),
            kept: about
                .kept
                .iter()
                .map(|kept| (kept.name().to_owned(), kept_cells(kept, batch).text(row)))
                .collect(),
        })
    };
    outcome.by_series().map(|(series, rows)| latest(&series.symbol, rows[0])).collect()
}

fn sort(rows: &mut [Latest], key: Option<SortKey>, reverse: bool) {
    match key {
        Some(SortKey::Figure(at)) => {
            return rows.sort_by(|a, b| compare(a.figures[at], b.figures[at], reverse));
        }
        Some(SortKey::Symbol) => rows.sort_by(|a, b| a.symbol.cmp(&b.symbol)),
        Some(SortKey::Date) => {
            rows.sort_by(|a, b| (b.date.len(), &b.date).cmp(&(a.date.len(), &a.date)))
        }
        None => {}
    }
    if reverse {
        rows.reverse();
    }
}

fn sheet<'a>(rows: &'a [Latest], columns: &'a [(String, Digits)]) -> Sheet<'a> {
    let mut sheet = Sheet::new(rows.len());
    sheet.push("symbol", Cells::of_text(rows.iter().map(|row| &row.symbol)));
    let dates = Cow::Owned(rows.iter().map(|row| &row.date).collect());
    match !rows.is_empty() && rows.iter().all(|row| row.is_counted) {
        true => sheet.push("row", Cells::Typed(dates)),
        false => sheet.push("date", Cells::Text(dates)),
    }
    for (index, (name, digits)) in columns.iter().enumerate() {
        sheet.push(name, Cells::of_numbers(rows.iter().map(|row| row.figures[index]), *digits));
    }
    let kept = rows.first().into_iter().flat_map(|row| row.kept.iter().enumerate());
    let kept: Vec<_> = kept.filter(|(_, (name, _))| name != "close").collect();
    let taken = sheet.columns.iter().map(|(name, _)| &**name);
    let names = distinct_names(kept.iter().map(|(_, (name, _))| name.as_str()), taken);
    let cells = |index: usize| rows.iter().map(|row| &row.kept[index].1).collect();
    let kept = names.into_iter().zip(&kept);
    let after_close = sheet.columns.len() + 1 - columns.len();
    sheet.columns.splice(
        after_close..after_close,
        kept.map(|(name, &(index, _))| (name.into(), Cells::Typed(Cow::Owned(cells(index))))),
    );
    sheet
}
