//! Chunk size, thread count and the fast path change nothing that a user can see.

use std::fmt::Write;
use std::path::Path;

use proptest::prelude::*;

use anyhow::Result;

use super::*;
use crate::Method;
use crate::analysis::ColumnOptions;
use crate::data::Batch;
use crate::diagnostics::Message;
use crate::input::kept_columns::Keep;
use crate::input::plan::RequiredColumns;
use crate::input::{HeadSize, ReadOptions};
use crate::series::{Sensitivity, SeriesConfig};
use crate::testing::seeded;
use crate::time::Interval;

#[derive(Debug, Default, PartialEq)]
struct Seen {
    rows: String,
    diagnostics: Vec<Message>,
    error: Option<String>,
}

impl Printer for Seen {
    fn print(&mut self, _: &OutputSchema, text: &[u8], _: bool) -> Result<()> {
        self.rows += &String::from_utf8_lossy(text);
        Ok(())
    }

    fn finish_input(&mut self, outcome: Outcome) -> Result<()> {
        self.diagnostics = outcome.diagnostics;
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
struct Flags {
    strict: bool,
    resample: bool,
    head_bytes: usize,
}

/// What may change the speed of a run and nothing else.
#[derive(Clone, Copy)]
struct Tuning {
    threads: usize,
    chunk_bytes: usize,
    use_fast_path: bool,
}

struct AllFields;

impl Renderer for AllFields {
    fn render(&self, schema: &OutputSchema, batch: &Batch, text: &mut Vec<u8>) {
        for row in 0..batch.len() {
            let kept: Vec<_> = batch.texts.iter().map(|column| column.text(row)).collect();
            let values: Vec<_> = batch.values.iter().map(|column| column[row]).collect();
            let (line, date) = (batch.locations[row].row(), schema.date_text(batch, row));
            text.extend(format!("{line} {date} {kept:?} {values:?}\n").bytes());
        }
    }
}

fn observe(path: &Path, flags: Flags, tuning: Tuning) -> Seen {
    let methods = vec![Method::RogersSatchell, Method::YangZhang];
    let columns = ColumnOptions { methods, periods: vec![3], ..ColumnOptions::default() };
    let Tuning { threads, chunk_bytes, use_fast_path } = tuning;
    let head = HeadSize::Bytes(flags.head_bytes);
    let config = RunConfig {
        read: ReadOptions { head, chunk_bytes, use_fast_path, ..ReadOptions::default() },
        required: RequiredColumns {
            prices: columns.prices(),
            keep: Keep::All,
            ..Default::default()
        },
        series: SeriesConfig {
            is_strict: flags.strict,
            resample: flags.resample.then_some(Interval::Seconds(300)),
            sensitivity: Sensitivity { to_gaps: true, to_ranges: true, ..Sensitivity::default() },
            ..SeriesConfig::default()
        },
        columns,
        threads,
        ..RunConfig::default()
    };
    let mut seen = Seen::default();
    let result = print(&config, &Input::list(&[path.to_owned()]).unwrap(), &AllFields, &mut seen);
    Seen { error: result.err().map(|error| error.to_string()), ..seen }
}

/// `{d}` is the date, `{o}` the open and `{r}` high, low and close.
const ODD_ROWS: [&str; 19] = [
    "{d},{o},{r},\"two\nlines, and a \"\"quote\"\"\"",
    "\"{d}\",\"{o}\",{r},quoted",
    "{d},null,{r},missing",
    "{d},0,{r},zero",
    "{d},{o},1,2,1.5,inverted",
    "{d},999,{r},outside",
    "{d}, {o} ,{r},padded",
    "{d},${o},{r},dressed",
    "{d},{o}0000000000000001,{r},long",
    "{d}, {o}0000000000000000000000000000000000000000000000000000000000000001,{r},long and padded",
    "{d},{o},{r}",
    "{d},{o},{r},note,",
    "{d},{o},{r},5\" disk",
    "Total,{o},{r},no date",
    "{d},{o},{r},first\n{s}{d},{o},{r},repeat",
    "{d},{o},{r},then a blank\n",
    "{d},{o},{r},then a remark\n# remark",
    "{d},{o},{r},then a header\n{h}",
    "{d},{o},{r},then a mark\n\u{feff}\"a title\",\"of two\nlines\"",
];
const FATAL_ROWS: [&str; 4] =
    ["{d},soon,{r},text", "{d},{o}", "2001-01-01 00:00:00,{o},{r},early", "{d},{o},{r},\"open"];

fn files() -> impl Strategy<Value = String> {
    let shape = prop_oneof![
        400 => Just("{d},{o},{r},plain"),
        80 => prop::sample::select(&ODD_ROWS[..]),
        1 => prop::sample::select(&FATAL_ROWS[..]),
    ];
    let rows = prop::collection::vec((shape, 100.0..104.0f64, 100.0..104.0f64), 60..160);
    let line_end = prop::sample::select(&["\n", "\n", "\r\n", "\r"][..]);
    (rows, 0..4usize, any::<bool>(), line_end).prop_map(|(rows, symbols, backwards, line_end)| {
        let header = format!("{}date,open,high,low,close,note", ["", "symbol,"][symbols.min(1)]);
        let mut text = format!("{header}\n");
        for (index, (shape, open, close)) in rows.iter().enumerate() {
            let minute = if backwards { rows.len() - index } else { index } / symbols.max(1);
            let symbol = if symbols > 0 { format!("S{},", index % symbols) } else { String::new() };
            let row = shape
                .replace("{d}", &format!("2024-01-02 {:02}:{:02}:00", minute / 60, minute % 60))
                .replace("{o}", &format!("{open:.2}"))
                .replace("{r}", &format!("{:.3},{:.1},{close:.4}", close + 4.0, open - 4.1))
                .replace("{s}", &symbol)
                .replace("{h}", &header);
            writeln!(text, "{symbol}{row}").unwrap();
        }
        text.replace('\n', line_end)
    })
}

fn saved(text: &str) -> tempfile::TempPath {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, text).unwrap();
    path
}

const PLAINEST: Tuning = Tuning { threads: 1, chunk_bytes: 1 << 20, use_fast_path: false };

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn tuning_changes_no_value_warning_or_error(
        text in files(),
        (strict, resample) in (prop::bool::weighted(0.1), prop::bool::weighted(0.2)),
        head_bytes in prop_oneof![Just(1 << 20), 1500..2500usize],
        (threads, use_fast_path) in (1..5usize, prop::bool::weighted(0.9)),
        chunk_bytes in prop_oneof![1..80usize, 80..4000usize],
    ) {
        let (path, flags) = (saved(&text), Flags { strict, resample, head_bytes });
        let tuned = observe(&path, flags, Tuning { threads, chunk_bytes, use_fast_path });
        prop_assert!(!tuned.rows.is_empty() || tuned.error.is_some());
        prop_assert_eq!(tuned, observe(&path, flags, PLAINEST));
    }

    #[test]
    fn a_streamed_input_gives_the_rows_of_one_held_whole(text in files(), resample: bool) {
        let path = saved(&text);
        let [streamed, held] = [2000, 1 << 20]
            .map(|head_bytes| observe(&path, Flags { strict: false, resample, head_bytes }, PLAINEST));
        // Only an input held whole can be sorted.
        if streamed.error.as_ref().is_none_or(|error| !error.contains("--sort-input")) {
            prop_assert_eq!(&streamed.error, &held.error);
            prop_assert_eq!(&streamed.diagnostics, &held.diagnostics);
            let sorted = |seen: &Seen| {
                let mut rows: Vec<String> = seen.rows.lines().map(str::to_owned).collect();
                rows.sort();
                rows
            };
            if held.error.is_none() {
prop_assert_eq!(sorted(&streamed), sorted(&held));
}
        }
    }
}
