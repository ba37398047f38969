//! `rsvol simulate`: bars of a known volatility.

use anyhow::{Result, bail};

use crate::analysis::simulate::{Market, Schedule, Walk};
use crate::cli::args::{FormatArgs, Style, values};
use crate::cli::{Status, usage};
use crate::data::{Batch, DateShape, Location, Price};
use crate::diagnostics::{Message, RunError};
use crate::output::document::Document;
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::time::Interval;

const BATCH_ROWS: usize = 4096;
/// A table is held whole, to find its widths.
const MOST_TABLE_ROWS: u64 = 10_000_000;
const SIGNIFICANT_DIGITS: usize = 12;

/// The flags of `rsvol simulate`.
#[derive(clap::Args)]
#[group(id = "simulate")]
#[command(mut_arg("format", |arg| arg.help("The format [default: by the -o file's extension, else csv]")))]
pub struct Args {
    /// Bars for each symbol
    #[arg(long, value_name = "N", default_value_t = 252, value_parser = clap::value_parser!(u64).range(1..))]
    bars: u64,

    /// The true volatility, in percent a year
    #[arg(long, value_name = "PCT", default_value_t = 20.0, value_parser = values::volatility, allow_negative_numbers = true)]
    vol: f64,

    /// The log drift, in percent a year
    #[arg(long, value_name = "PCT", default_value_t = 0.0, value_parser = values::percent, allow_negative_numbers = true)]
    drift: f64,

    /// The share of variance and drift that falls between one session's close and the next open
    #[arg(long, value_name = "PCT", default_value_t = 0.0, value_parser = values::share)]
    overnight_share: f64,

    /// The length of a bar; bars fall on weekdays, and intraday from 09:30 to 16:00
    #[arg(long, value_name = "INTERVAL", default_value = "1d")]
    interval: Interval,

    /// Bars in a year [default: as the interval's dates have it]
    #[arg(short, long, value_name = "N", value_parser = values::positive)]
    trading_periods: Option<f64>,

    /// Independent symbols, interleaved; more than one adds a symbol column
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    symbols: u32,

    /// The same seed gives the same file
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    format: FormatArgs,
}

/// Prints simulated bars.
pub fn run(args: &Args) -> Result<Status> {
    let schedule = Schedule(args.interval);
    if schedule.stamp(args.bars - 1).is_none() {
        return usage(format!(
            "{} bars of {} run past the year 9998; use fewer --bars or a shorter --interval, such as 1m",
            args.bars, args.interval
        ));
    }
    let market = Market {
        volatility: args.vol,
        drift: args.drift,
        overnight_share: args.overnight_share,
        bars_a_year: args.trading_periods.unwrap_or(schedule.bars_a_year()),
        schedule,
    };
    let width = args.symbols.to_string().len();
    let names = (1..=args.symbols).map(|number| format!("SIM{number:0width$}"));
    let mut walks: Vec<(String, Walk)> = names.zip(Walk::independent(market, args.seed)).collect();
    let style = args.format.style(false)?;
    let out = args.format.output.open()?;
    let mut batch = Batch::default();
    let Style::Rows(format) = style else {
        if args.bars.saturating_mul(args.symbols.into()) > MOST_TABLE_ROWS {
            return usage("a table holds at most 10,000,000 simulated bars; choose --format csv");
        }
        for bar in 0..args.bars {
            add_bars(&mut walks, schedule, bar, &mut batch)?;
        }
        return Status::Done.once_written(style.print(&sheet(args, &batch), out));
    };
    let mut document = Document::new(format, out);
    let mut text = Vec::new();
    for bar in 0..args.bars {
        add_bars(&mut walks, schedule, bar, &mut batch)?;
        if batch.len() >= BATCH_ROWS || bar + 1 == args.bars {
            let sheet = sheet(args, &batch);
            text.clear();
            format.render(&sheet, &mut text);
            document.write(&sheet.headings(), &text)?;
            batch.clear();
        }
    }
    document.finish()?.commit()?;
    Ok(Status::Done)
}

/// Adds each symbol's bar with this index.
fn add_bars(
    walks: &mut [(String, Walk)],
    schedule: Schedule,
    bar: u64,
    batch: &mut Batch,
) -> Result<()> {
    for (name, walk) in walks {
        let prices = walk.next_bar();
        if !prices.iter().all(|price| price.is_normal()) {
            bail!(Message::error(RunError::SimulationOverflows { bar: bar + 1 }));
        }
        for (price, value) in Price::OHLC.into_iter().zip(prices) {
            batch[price].push(value);
        }
        batch.symbols.push(name.as_bytes());
        batch.timestamps.extend(schedule.stamp(bar));
        batch.locations.push(Location::of_row(bar));
    }
    Ok(())
}

fn sheet<'a>(args: &Args, batch: &'a Batch) -> Sheet<'a> {
    let mut sheet = Sheet::new(batch.len());
    if args.symbols > 1 {
        sheet.push("symbol", Cells::Text(std::borrow::Cow::Borrowed(&batch.symbols)));
    }
    sheet.push(
        "date",
        Cells::Dates(
            &batch.timestamps,
            DateShape { clock: args.interval.is_intraday(), ..DateShape::default() },
        ),
    );
    for price in Price::OHLC {
        sheet.push(
            price.name(),
            Cells::Numbers(batch[price].as_slice().into(), Digits::Significant(SIGNIFICANT_DIGITS)),
        );
    }
    sheet
}
