//! The columns that programs ask for, and figures that would mislead without a word or a blank.

use crate::support::*;

fn simulated(flags: &str) -> String {
    clean(&format!("simulate --bars 300 {flags}"), "")
}

/// 300 weekdays with these closes.
fn closes(close: impl Fn(usize, f64) -> f64) -> String {
    let bars = dated_bars(&simulated("")).into_iter().enumerate();
    let rows = bars.map(|(row, (date, bar))| format!("{date},{}\n", close(row, bar[3])));
    format!("date,close\n{}", rows.collect::<String>())
}

#[test]
fn with_gives_the_symbol_and_the_prices_after_adjusting_and_merging() {
    let input = "Date,Open,High,Low,Close,Adj Close
2024-01-15,$100,$102,$98,$100,$50
2024-01-16,$102,$106,$101,$104,$52
";
    let output =
        clean("-p 1 -t 52 --adjust --resample 1w -q --with close,low,symbol,open,high", input);
    let (header, row) = output.split_once('\n').unwrap();
    assert_eq!(header, "symbol,date,open,high,low,close,rs_1");
    assert!(row.starts_with("stdin,") && row.contains(",50,53,49,52,"), "{row}");

    let bars = simulated("");
    assert_eq!(last(&clean("--tail 1 --with high", &bars), "high"), last(&bars, "high"));
    assert_eq!(last(&clean("forecast --with low", &bars), "low"), last(&bars, "low"));
    let header = |args| clean(args, simulated("")).lines().next().unwrap().to_owned();
    assert_eq!(header("--with close --keep close"), "date,close,close_in,rs_20");
    assert_eq!(
        header("screen --with low,symbol --where 'close>=low'"),
        "symbol,date,low,close,rs_20"
    );
    assert!(header("forecast --with symbol,high").starts_with("symbol,date,high,close,period"));
    assert!(header("cone --with symbol").starts_with("symbol,method"));
    rsvol("cone --with close", "").code(2);
    refused("-m ctc --with open", closes(|_, close| close), &["no open column", "--with"]);
}

#[test]
fn change_is_the_volatility_less_its_earlier_value_of_the_same_symbol() {
    let output = clean("--change 3 --precision 9 --units fraction", simulated("--symbols 2"));
    let (values, changes) = (numbers(&output, "rs_20"), numbers(&output, "rs_20_change"));
    assert_eq!(changes.len(), values.len() - 6);
    for (row, change) in changes.into_iter().enumerate() {
        assert_near(change, values[row + 6] - values[row], 2e-9);
    }
}

#[test]
fn a_test_takes_a_factor() {
    let input = simulated("");
    let latest = clean("screen -p 5,60", &input);
    let ratio = last(&latest, "rs_5") / last(&latest, "rs_60");
    for (factor, status) in [(0.99 * ratio, 3), (1.01 * ratio, 0)] {
        for right in [format!("{factor}*rs_60"), format!("rs_60 * {factor}")] {
            rsvol(&format!("screen -p 5,60 --alert 'rs_5 > {right}'"), &input).code(status);
        }
    }
    for right in ["rs_5*rs_60", "2*", "2*rs_7"] {
        rsvol(&format!("screen -p 5,60 --where 'rs_5 > {right}'"), &input).code(2);
    }
}

#[test]
fn risk_from_a_method_that_misses_gaps_warns_only_where_there_are_gaps() {
    let (gappy, smooth) = (simulated("--overnight-share 50"), simulated(""));
    for flags in
        ["--target-vol 10", "screen --stop 2 --units fraction", "-m parkinson --implied 25"]
    {
        warned(flags, &gappy, &["overnight gaps", "-m forecast", "[gaps]"]);
        clean(flags, &smooth);
    }
    for flags in ["", "--var 1", "-m yz --target-vol 10"] {
        clean(flags, &gappy);
    }
}

#[test]
fn a_price_that_stands_still_or_accrues_has_no_rank_and_no_size() {
    let accruing = |row, _| (1e6 * 1.0002f64.powi(row as i32)).round() / 1e4;
    for input in [closes(|_, _| 1.0), closes(accruing)] {
        let output = clean("screen -q -m ctc --rank 252 --target-vol 10", &input);
        assert!(output.ends_with(",,\n"), "{output}");
    }
    // A fund of Treasury bills does move, if only by 0.2% a year.
    let bills = clean("screen -m ctc --rank 252 --target-vol 10", simulated("--vol 0.2"));
    assert_near(last(&bills, "ctc_20_size"), 10.0 / last(&bills, "ctc_20"), 0.1);
    assert!(last(&bills, "ctc_20_rank") > 0.0);
}

#[test]
fn a_price_filled_backwards_stays_out_of_the_cone_and_the_rank() {
    let listed = closes(|row, close| if row < 200 { 0.0 } else { close });
    let first = numbers(&listed, "close")[200];
    let input = closes(|row, close| if row < 200 { first } else { close });
    let cone = clean("cone -q -m ctc -p 20", &input);
    assert_eq!(cells(&cone, "count"), ["99"]);
    let own_rows: Vec<&str> = listed.lines().filter(|row| !row.ends_with(",0")).collect();
    let since_listing = clean("cone -m ctc -p 20", own_rows.join("\n"));
    assert_near(last(&cone, "median"), last(&since_listing, "median"), 1.0);
    assert_eq!(cells(&clean("screen -q -m ctc --rank 252", &input), "ctc_20_rank"), [""]);
    assert_ne!(cells(&clean("screen -q -m ctc --rank 60", &input), "ctc_20_rank"), [""]);
}

#[test]
fn implied_volatility_in_fractions_is_told_from_the_computed_one() {
    let with_column = |vol: u32, implied: &str| {
        let bars = simulated(&format!("--vol {vol}")).replace('\n', &format!(",{implied}\n"));
        bars.replacen(&format!("close,{implied}"), "close,iv", 1)
    };
    for (vol, implied) in [(20, "0.25"), (110, "1.2")] {
        warned("--implied iv", with_column(vol, implied), &["multiply fractions", "[units]"]);
    }
    warned("--implied 1.2", simulated("--vol 110"), &["multiply fractions"]);
    clean("--implied iv --units fraction", with_column(1, "0.9"));
}

#[test]
fn a_table_keeps_the_digits_of_a_currency_s_stop() {
    let input = closes(|_, close| close / 75.0);
    let stop = last(&clean("screen -m ctc --stop 0.25", &input), "ctc_20_stop");
    let table = clean("screen -m ctc --stop 0.25 -f table", &input);
    assert!(stop > 1.0 && table.contains(&format!(" {stop:.4} │")), "{stop} in {table}");
}
