//! The same bars give the same figures however they arrive. All the prices are simulated.

use std::process::Stdio;
use std::sync::LazyLock;

use jiff::ToSpan;
use jiff::civil::{DateTime, date};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

static PRICES: LazyLock<Vec<(String, [f64; 4])>> =
    LazyLock::new(|| dated_bars(&clean("simulate --bars 400", "")));

/// The weekdays of a market from Monday as 1, and the minutes after midnight of its bars.
#[derive(Clone, Copy, Debug)]
struct Market(&'static [i8], &'static [i64]);

const MARKETS: [Market; 6] = [
    Market(&[1, 2, 3, 4, 5], &[0]),
    Market(&[7, 1, 2, 3, 4], &[0]),
    Market(&[1, 2, 3, 4, 5, 6, 7], &[0]),
    Market(&[1, 2, 3, 4, 5], &[560, 580, 600, 620, 640, 660]),
    Market(&[1, 2, 3, 4, 5], &[480, 600, 720, 840, 960]),
    Market(&[1, 2, 3, 4, 5], &[600, 720, 840, 1320, 1440]),
];
const FLAGS: [&str; 6] = [
    "-t auto",
    "-t 52 --resample 1w --drop-unfinished",
    "-t 252 --resample 1d --drop-unfinished",
    "-t 252 --resample 1d --bar-time end --session 09:30-24:00",
    "-t 252 --resample 1d --session 21:00-15:00",
    "-t 1 --bar-time end --session 21:00-15:00 --from 2024-01-22",
];

#[derive(Clone)]
struct Row {
    symbol: &'static str,
    time: DateTime,
    bar: [f64; 4],
}

fn rows_of(symbol: &'static str, Market(weekdays, minutes): Market, count: usize) -> Vec<Row> {
    let days = date(2024, 1, 7).at(0, 0, 0, 0).series(1.day());
    let days = days.filter(|day| weekdays.contains(&day.weekday().to_monday_one_offset()));
    let times = days.flat_map(|day| minutes.iter().map(move |minute| day + minute.minutes()));
    times
        .zip(PRICES.iter())
        .take(count)
        .map(|(time, &(_, bar))| Row { symbol, time, bar })
        .collect()
}

/// A note of `padding` bytes in each row makes a few rows outlast the head of an input.
fn file_of(rows: &[Row], is_json: bool, padding: usize) -> String {
    let note = "x".repeat(padding);
    let mut text = if is_json { "" } else { "symbol,date,open,high,low,close,note\n" }.to_owned();
    for Row { symbol, time, bar: [open, high, low, close] } in rows {
        text += &if is_json {
            format!(
                "{{\"symbol\":\"{symbol}\",\"date\":\"{time}\",\"open\":{open},\"high\":{high},\
                 \"low\":{low},\"close\":{close},\"note\":\"{note}\"}}\n"
            )
        } else {
            format!("{symbol},{time},{open},{high},{low},{close},{note}\n")
        };
    }
    text
}

/// The figures of symbol B, each with its day.
fn figures(args: &str, files: &[String]) -> Vec<String> {
    let names: Vec<String> = (0..files.len()).map(|index| format!("in/{index}")).collect();
    let named: Vec<_> = names.iter().zip(files).map(|(name, text)| (&**name, &**text)).collect();
    let run = Folder::with(&named).rsvol(&format!("-q -m rs,ctc -p 3 --concat {args} in"));
    let output = stdout(run);
    let own = output.lines().filter_map(|line| line.strip_prefix("B,")?.split_once(','));
    own.map(|(date, values)| format!("{} {values}", &date[..10])).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn format_length_order_neighbours_threads_and_files_change_no_figure(
        [market, other] in prop::array::uniform2(prop::sample::select(&MARKETS[..])),
        (flags, count) in (prop::sample::select(&FLAGS[..]), 100..130usize),
        [is_json, is_long, is_interleaved, is_picked] in any::<[bool; 4]>(),
        (order, threads, files) in (0..3, 1..3, 1..4usize),
        shuffled in Just((0..400).collect::<Vec<usize>>()).prop_shuffle(),
    ) {
        let own = rows_of("B", market, count);
        let expected = figures(flags, &[file_of(&own, false, 0)]);
        prop_assume!(!expected.is_empty());

        let mut rows = [rows_of("A", other, 270), own].concat();
        if is_interleaved {
            rows.sort_by_key(|row| row.time);
        }
        let mut args = format!("{flags} --threads {threads}");
        if order == 1 {
            rows.reverse();
        } else if order == 2 {
            rows = shuffled.iter().filter_map(|&row| rows.get(row).cloned()).collect();
            args += " --sort-input";
        }
        if is_picked {
            args += " --symbol B";
        }
        let parts = rows.chunks(rows.len().div_ceil(files)).rev();
        let padding = if is_long { 16 << 10 } else { 0 };
        let files: Vec<String> = parts.map(|part| file_of(part, is_json, padding)).collect();
        prop_assert_eq!(figures(&args, &files), expected);
    }
}

#[test]
fn a_symbol_past_the_head_has_its_own_order_and_clock() {
    let mut own = rows_of("B", MARKETS[4], 20);
    let now = jiff::Timestamp::now().in_tz("UTC").unwrap().datetime();
    for (row, hours) in own.iter_mut().zip(3..) {
        row.time = now - hours.hours();
    }
    let text = file_of(&[rows_of("A", MARKETS[0], 270), own].concat(), false, 16 << 10);
    refused("screen -q --symbol B --max-age 2h", &text, &["stale"]);
    clean("screen -q --symbol B --max-age 4h", &text);
}

#[test]
fn a_live_input_learns_its_days_as_its_rows_come() {
    let text = file_of(&rows_of("B", MARKETS[5], 47), false, 0);
    let args = "-q -p 1 --resample 1d --session 21:00-15:00 --drop-unfinished";
    let mut run =
        Running::start(&format!("{args} --live"), Stdio::piped(), Stdio::piped(), Stdio::null());
    let (mut input, mut output) = (run.stdin(), run.stdout());
    // The first day is printed before the first weekend has been written.
    let (start, rest) = text.split_at(text.find("B,2024-01-10").unwrap());
    std::io::Write::write_all(&mut input, start.as_bytes()).unwrap();
    output.until("2024-01-08");
    std::io::Write::write_all(&mut input, rest.as_bytes()).unwrap();
    drop(input);
    let printed = output.rest();
    assert_eq!(printed, clean(args, &text));
    assert_eq!(cells(&printed, "date").last(), Some(&"2024-01-18"));
}
