//! Which files are read, and how.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use encoding_rs::Encoding;

use super::{MessageArgs, values};
use crate::data::Timestamp;
use crate::estimator::moves::Returns;
use crate::input::cells::date::DateStyle;
use crate::input::cells::number::Decimal;
use crate::input::overrides::{Overrides, Role};
use crate::input::{Delimiter, JsonPath};

/// The files, and the flags for reading them.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading (detected unless given)")]
pub struct ReadingArgs {
    /// Price files: CSV, xlsx, xls, ods, JSON or Parquet. None, or -, reads stdin
    ///
    /// The format is known by the content, also inside gzip, zstd or zip. A folder stands for the
    /// files under it.
    #[arg(value_name = "FILE", help_heading = None)]
    pub files: Vec<PathBuf>,

    /// Columns by name or by position from 1, as in date=Day,close=5
    ///
    /// The roles are date, time, symbol, open, high, low, close and adj-close.
    #[arg(long, value_name = "ROLE=COL", value_delimiter = ',', value_parser = values::column)]
    columns: Vec<(Role, String)>,

    /// A workbook's sheet, by name or by position from 1 [default: the first with prices]
    #[arg(long, value_name = "NAME|N")]
    sheet: Option<String>,

    /// Where the table stands in JSON, as in data.candles
    ///
    /// Write result[0] for an element of a list, and put a key that holds a point in double
    /// quotes. A * reads every member, as in bars.* for one table per symbol. In JSON Lines the
    /// path leads to the row within each line.
    #[arg(long, value_name = "PATH")]
    json_path: Option<JsonPath>,

    /// The mark between cells, or tab, space or none
    #[arg(long, value_name = "CHAR", value_parser = values::delimiter, hide_short_help = true)]
    delimiter: Option<Delimiter>,

    /// The decimal mark: . or ,
    #[arg(long, value_name = "CHAR", value_parser = values::decimal, hide_short_help = true)]
    decimal: Option<Decimal>,

    /// The text encoding, such as utf-16le, windows-1252 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = values::encoding, hide_short_help = true)]
    encoding: Option<&'static Encoding>,

    /// dmy, mdy, ymd, epoch-s|ms|us|ns, serial, label, or a pattern such as %d/%m/%Y
    #[arg(long, value_name = "FORMAT", value_parser = values::date_format)]
    date_format: Option<DateStyle>,

    /// Pass over this many lines or rows at the top
    #[arg(long, value_name = "N", hide_short_help = true)]
    skip_lines: Option<u64>,

    /// Read only these symbols
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub symbol: Vec<String>,

    /// Scale open, high, low and close by adjusted close / close
    #[arg(long)]
    pub adjust: bool,

    /// Moves as logs of ratios, or as differences for spreads and yields [default: log]
    ///
    /// With diff, prices may have any sign, and figures are in price, not in percent.
    #[arg(long, value_name = "log|diff", value_parser = values::returns, help_heading = "Volatility")]
    returns: Option<Returns>,

    /// Join the files as one series, not one symbol each
    #[arg(long)]
    pub concat: bool,

    /// Sort an input of any length, in memory
    #[arg(long, hide_short_help = true)]
    pub sort_input: bool,

    /// Fail on a dirty bar instead of skipping or mending it
    #[arg(long)]
    pub strict: bool,

    /// Use at most this many threads [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Running", hide_short_help = true)]
    threads: Option<NonZeroUsize>,

    #[command(flatten)]
    pub messages: MessageArgs,
}

impl ReadingArgs {
    /// What the flags say about the input, which detection then does not question.
    pub fn overrides(&self) -> Overrides {
        Overrides {
            columns: self.columns.clone(),
            delimiter: self.delimiter,
            decimal: self.decimal,
            encoding: self.encoding,
            date_format: self.date_format.clone(),
            skip_lines: self.skip_lines.unwrap_or(0),
            symbols: self.symbol.clone(),
            sheet: self.sheet.clone(),
            json_path: self.json_path.clone(),
            today: Timestamp::now().day(),
            takes_any_sign: self.returns() == Returns::Diff,
        }
    }

    /// What `--returns` says.
    pub fn returns(&self) -> Returns {
        self.returns.unwrap_or_default()
    }

    /// How many threads may work.
    pub fn threads(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.map_or(cores, |most| most.get().min(cores))
    }
}
