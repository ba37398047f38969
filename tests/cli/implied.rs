//! Implied volatility from another file.

use jiff::civil::date;

use crate::support::*;

/// Runs on `prices`, saved as A.csv, with `quotes` as the file of implied volatility.
fn joined(flags: &str, prices: &str, quotes: &str) -> assert_cmd::assert::Assert {
    Folder::with(&[("A.csv", prices), ("iv.csv", quotes)])
        .rsvol(&format!("{flags} --implied-file iv.csv A.csv"))
}

#[test]
fn a_bar_gets_the_latest_quote_that_is_at_most_a_week_old() {
    let prices = bars_on(["2024-01-12", "2024-01-15", "2024-01-16", "2024-01-23", "2024-01-24"]);
    let quotes = "DATE,OPEN,HIGH,LOW,CLOSE\n01/26/2024,9,99,1,50\n01/16/2024,9,99,1,12\n01/15/2024,9,99,1,30\n";
    let run = joined("-p 1 -t 252 --rank 2 --precision 1", &prices, quotes);
    let output = stdout(saying(run.success(), &["no quote in the week up to the last bar of A"]));
    assert_eq!(cells(&output, "implied"), ["", "30.0", "12.0", "12.0", ""]);
    assert_eq!(cells(&output, "implied_rank"), ["", "", "50.0", "100.0", ""]);
    assert_near(numbers(&output, "rs_1_spread")[0], 30.0 - last(&output, "rs_1"), 0.11);
}

#[test]
fn an_intraday_bar_gets_no_quote_from_its_future() {
    let times = ["15T10", "15T11", "15T12", "16T10", "16T11", "16T12"];
    let prices = bars_on(times.map(|time| format!("2024-01-{time}:00")));
    let daily = "date,iv\n2024-01-15,20\n2024-01-16,30\n";
    let hourly = "time,iv\n2024-01-15 11:00,20\n2024-01-15 11:30,25\n2024-01-16 12:01,30\n";
    for (flags, quotes, expected) in [
        ("", daily, &["", "", "", "20", "20", "20"][..]),
        ("", hourly, &["", "20", "25", "25", "25", "25"]),
        ("--resample 1d", daily, &["20", "30"]),
        ("--resample 1d", hourly, &["25", "30"]),
    ] {
        let output =
            stdout(joined(&format!("-p 1 --precision 0 {flags}"), &prices, quotes).success());
        assert_eq!(cells(&output, "implied"), expected);
    }
}

#[test]
fn quotes_with_symbols_are_joined_by_symbol_and_by_the_column_s_name() {
    let quotes = "ticker;date;close;Implied Vol (%)\nb;2024-01-18;7;40,5\na;2024-01-18;8;20,5\n";
    let run = saying(joined("screen -p 1", FOUR_BARS, quotes).success(), &["b (line 2)"]);
    assert_eq!(last(&stdout(run), "implied"), 20.5);
    let others = "symbol,date,iv\n^VIX,2024-01-18,15\n";
    saying(joined("screen -p 1", FOUR_BARS, others).success(), &["no quote for A", "serves all"]);
}

#[test]
fn a_file_that_leaves_the_quote_in_doubt_is_refused() {
    for (quotes, phrase) in [
        ("date,iv\n2024-01-18,15\n2024-01-18,16\n", "line 3"),
        ("date,close,call iv,put iv\n2024-01-18,104,15,16\n", "`iv`"),
        ("date,iv\n2024-01-18,15\n2024-01-19,high\n", "line 3"),
    ] {
        saying(joined("-p 1", FOUR_BARS, quotes).code(1).stdout(""), &["iv.csv", phrase]);
    }
    saying(joined("-p 1", FOUR_BARS, "date,iv\n2024-01-15,0.2\n").success(), &["fractions"]);
    joined("-p 1 -o iv.csv", FOUR_BARS, "date,iv\n2024-01-15,20\n").code(2);
}

#[test]
fn compare_scores_every_row_on_the_bars_that_have_a_quote() {
    let prices = clean("simulate --bars 900 --vol 30", "");
    let days: Vec<_> = weekdays(date(2000, 1, 3)).take(900).collect();
    let quoted = days[100..400].iter().chain(&days[600..800]);
    let quotes: String = quoted.map(|day| format!("{day},60\n")).collect();
    let flags = "-m ctc -p 20 --horizon 1 --precision 8";
    let scores = stdout(joined(&format!("compare {flags}"), &prices, &quotes).success());
    assert_eq!(cells(&scores, "method"), ["ctc", "implied"]);

    let rows = stdout(joined("-m ctc --with close --precision 8", &prices, &quotes).success());
    let [closes, ctc, implied] = ["close", "ctc_20", "implied"].map(|name| column(&rows, name));
    let scored: Vec<usize> = (0..899).filter(|&bar| !implied[bar].is_nan()).collect();
    let qlike = |volatility: f64, bar: usize| {
        let came = 252e4 * (closes[bar + 1] / closes[bar]).ln().powi(2);
        volatility.powi(2).ln() + came / volatility.powi(2)
    };
    let excess: f64 = scored.iter().map(|&bar| qlike(60.0, bar) - qlike(ctc[bar], bar)).sum();
    assert_near(last(&scores, "loss"), excess / scored.len() as f64, 1e-5);

    let unquoted = joined(&format!("compare {flags}"), &prices, "symbol,date,iv\nB,2000-03-01,9\n");
    let late = joined(&format!("compare {flags}"), &prices, &format!("{},9\n", days[899]));
    saying(late.success(), &["not scored"]);
    assert_eq!(cells(&stdout(unquoted.success()), "method"), ["ctc"]);
}

#[test]
fn each_symbol_is_daily_or_intraday_by_its_own_bars() {
    let days: Vec<_> = weekdays(date(2010, 1, 4)).take(2600).collect();
    let quotes: String =
        days.iter().enumerate().map(|(n, day)| format!("{day},{}\n", 10 + n % 50)).collect();
    let rows_of = |symbol: &str, hours: &[u8], count: usize| {
        let times = days[days.len() - count..]
            .iter()
            .flat_map(|day| hours.iter().map(move |hour| (day, hour)));
        times
            .map(|(day, hour)| format!("{symbol},{day} {hour}:00,100,102,99,101\n"))
            .collect::<Vec<_>>()
    };
    // The last day's quote is 59, and the one before it 58.
    for count in [30, 2600] {
        let daily = rows_of("A", &[16], count).into_iter().zip(rows_of("B", &[16], count));
        let daily: String = daily.map(|(a, b)| a + &b).collect();
        let hourly = rows_of("C", &[10, 11, 12], 30).concat();
        for rows in [daily.clone() + &hourly, hourly + &daily] {
            let prices = padded(&format!("symbol,{HEADER}{rows}"));
            let output = stdout(
                joined("screen -q -t 252 --precision 0 --sort symbol", &prices, &quotes).success(),
            );
            assert_eq!(cells(&output, "implied"), ["59", "59", "58"]);
        }
    }
}
