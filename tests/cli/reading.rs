//! Files as they are saved, read with no flags; and the flags for when that fails.

use crate::support::*;

#[test]
fn every_quirk_reads_as_the_plain_file_does_from_disk_and_from_a_pipe() {
    let bars = [[1254.25, 1256.0, 1231.75, 1236.0], [1240.0, 1249.5, 1233.5, 1247.25]];
    let args = "-m rs,yz -p 2 --stop 1";
    let plain = clean(&format!("{args} testdata/quirks/plain.csv"), "");
    assert_near(numbers(&plain, "rs_2")[2], rogers_satchell(&bars), 5e-5);
    for entry in std::fs::read_dir("testdata/quirks").unwrap() {
        let path = entry.unwrap().path();
        command(args).arg(&path).assert().success().stderr("").stdout(plain.clone());
        assert_eq!(clean(args, std::fs::read(&path).unwrap()), plain, "{}", path.display());
    }
}

#[test]
fn a_byte_order_mark_where_files_were_joined_is_no_part_of_a_symbol() {
    let rows = FOUR_BARS.lines().skip(1).zip(["", "", "\u{feff}", ""]);
    let text: String = rows.map(|(row, mark)| format!("{mark}A,{row}\n")).collect();
    assert_eq!(clean("-p 3 --tail 1", text), "symbol,date,rs_3\nA,2024-01-18,37.1192\n");
}

#[test]
fn a_price_chosen_from_tables_side_by_side_takes_its_own_dates() {
    let text = "Date,PX_LAST,,Date,PX_LAST\n\
        2024-01-15,5,,2024-02-13,101\n2024-01-16,6,,2024-02-14,103\n\
        2024-01-17,7,,2024-02-15,99\n2024-01-18,8,,2024-02-16,104\n";
    let latest = |column| clean(&format!("-m ctc -p 3 --tail 1 --columns close={column}"), text);
    assert_eq!(latest(5), "date,ctc_3\n2024-02-16,71.8348\n");
    assert_eq!(cells(&latest(2), "date"), ["2024-01-18"]);
}

#[test]
fn months_with_two_digit_years_are_dates_once_they_pass_a_new_year() {
    for joint in [" ", "-", " '"] {
        let months = [("Feb", 69), ("Jan", 69), ("Dec", 68), ("Nov", 68)];
        let bars = bars_on(months.map(|(month, year)| format!("{month}{joint}{year}")));
        let output = warned("-p 1", bars, &["monthly"]);
        assert_eq!(
            cells(&output, "date"),
            ["1968-11-01", "1968-12-01", "1969-01-01", "1969-02-01"]
        );
    }
}

#[test]
fn a_bar_is_dated_by_its_start_rather_than_its_last_trade() {
    let text = "candle_time_utc,close,timestamp\n\
        2024-01-15T09:00:00,100,1705309257123\n2024-01-15T09:01:00,101,1705309311456\n";
    let output = clean("-m tulip -p 1 -t 1", text);
    assert_eq!(cells(&output, "date"), ["2024-01-15T09:00:00", "2024-01-15T09:01:00"]);
}

#[test]
fn dates_come_out_in_one_iso_shape() {
    for (typed, printed) in [
        (["1705276800", "1705311000"], ["2024-01-15T00:00:00Z", "2024-01-15T09:30:00Z"]),
        (
            ["1705276800000", "1705276800250"],
            ["2024-01-15T00:00:00.000Z", "2024-01-15T00:00:00.250Z"],
        ),
        (["2024-01-15", "2024-01-15 9:30"], ["2024-01-15T00:00:00", "2024-01-15T09:30:00"]),
        (
            ["2024-03-08 00:00:00-05:00", "2024-03-11 00:00:00-04:00"],
            ["2024-03-08T00:00:00-05:00", "2024-03-11T00:00:00-04:00"],
        ),
        (["12/31/99", "1/3/00"], ["1999-12-31", "2000-01-03"]),
        (["12/31/68", "1/2/69"], ["1968-12-31", "1969-01-02"]),
        (["Apr 15", "Apr 14"], ["Apr 15", "Apr 14"]),
    ] {
        assert_eq!(cells(&clean("-p 1", bars_on(typed)), "date"), printed);
    }
}

#[test]
fn dates_are_known_by_their_values_in_any_column() {
    for dates in [[20240117, 20240116, 20240115], [1705449600, 1705363200, 1705276800]] {
        let rows = dates.map(|date| format!("100,{date},{}\n", date % 7)).concat();
        let output = clean("-m ctc -p 2", format!("close,stamp_no,other\n{rows}"));
        assert!(cells(&output, "date")[0].starts_with("2024-01-15"), "{output}");
    }
}

#[test]
fn prices_are_known_through_sides_and_decoration() {
    for names in [
        "mid.o,mid.h,mid.l,mid.c",
        "bidopen,bidhigh,bidlow,bidclose",
        "opening_price,high_price,low_price,trade_price",
        "24h Open (USD),24h High (USD),24h Low (USD),Closing Price (USD)",
        "ACILIS FIYATI,EN YUKSEK FIYAT,EN DUSUK FIYAT,KAPANIS FIYATI",
        "Open,High,Low,Close The last price of the day.",
    ] {
        let renamed = FOUR_BARS.replace("open,high,low,close", names);
        assert_eq!(clean("-p 3", renamed), clean("-p 3", FOUR_BARS), "{names}");
    }
}

#[test]
fn dates_that_are_not_understood_bring_a_warning() {
    warned("-p 1", bars_on(["2024 week 3", "2024 week 2"]), &["taken to run oldest first"]);
}

#[test]
fn bare_times_are_decided_over_the_file() {
    for (typed, printed) in
        [(["9", "23"], "09:00"), (["9", "930"], "00:09"), (["900", "93000"], "00:09")]
    {
        let bars =
            bars_on([format!("2024-01-15,{}", typed[0]), format!("2024-01-16,{}", typed[1])]);
        let output = clean("-p 1", bars.replace("date", "date,time"));
        assert_eq!(cells(&output, "date")[0], format!("2024-01-15T{printed}:00"));
    }
}

#[test]
fn a_headerless_file_may_have_a_symbol_and_a_time() {
    let output = warned("-p 1", "EURUSD,2024.01.15,09:30,100,102,99,101,7\n", &["was assumed"]);
    let value = rogers_satchell(&[[100.0, 102.0, 99.0, 101.0]]);
    assert_eq!(output, format!("symbol,date,rs_1\nEURUSD,2024-01-15T09:30:00,{value:.4}\n"));
}

#[test]
fn a_headerless_file_that_is_not_bars_needs_columns() {
    let low_first =
        "2024-01-15,99,102,100,101\n2024-01-16,101,104,102,103\n2024-01-17,98,103,102,99\n";
    refused("-p 3", low_first, &["--columns"]);
    let told = clean("-p 3 --columns date=1,low=2,high=3,open=4,close=5", low_first);
    assert_eq!(last(&told, "rs_3"), numbers(&clean("-p 3", FOUR_BARS), "rs_3")[0]);
}

#[test]
fn closes_alone_serve_ctc_and_say_so_to_rs() {
    let closes = "DATE,SP500\n2024-01-15,101\n2024-01-16,103\n2024-01-17,99\n2024-01-18,104\n";
    refused("-m rs -p 3", closes, &["--method ctc"]);
    assert_eq!(last(&clean("-m ctc -p 3", closes), "ctc_3"), 71.8348);
}

#[test]
fn dates_that_hold_both_ways_are_never_guessed() {
    let same_order = bars_on(["01/02/2024", "02/02/2024", "05/02/2024"]);
    let output = warned("-p 1", &same_order, &["--date-format dmy or mdy"]);
    assert_eq!(cells(&output, "date")[2], "05/02/2024");
    assert_eq!(cells(&clean("-p 1 --date-format dmy", &same_order), "date")[2], "2024-02-05");
    refused("-p 1 --from 2024-02-02", &same_order, &["--date-format"]);
    refused("-p 1", bars_on(["01/02/2024", "02/01/2024"]), &["--date-format"]);
    let hours = bars_on((10..16).map(|hour| format!("01/02/2024 {hour}:00")));
    warned("-p 1", hours, &["printed as typed", "1h apart"]);
}

#[test]
fn a_lone_comma_is_decided_by_the_whole_file() {
    let closes = |last: &str| {
        format!("date\tclose\n2024-01-15\t1,234\n2024-01-16\t{last}\n2024-01-17\t1,240\n")
    };
    let screen = "screen -m ctc -p 2";
    assert_eq!(last(&clean(screen, closes("998")), "close"), 1240.0);
    assert_eq!(last(&clean(screen, closes("1,25")), "close"), 1.24);
    refused(screen, closes("1,250"), &["--decimal"]);
    assert_eq!(last(&clean(&format!("{screen} --decimal ,"), closes("1,250")), "close"), 1.24);
}

#[test]
fn overrides_read_what_detection_cannot() {
    let text = b"1~2\n\xe4~b~c~when\n102~104~101~2024|016\n";
    let args = "-m parkinson -p 1 --skip-lines 1 --delimiter ~ --encoding latin1 --keep ä \
        --columns date=when,high=b,low=3 --date-format %Y|%j";
    let expected = 100.0 * (252.0 / 16f64.ln()).sqrt() * (104.0f64 / 101.0).ln();
    assert_eq!(clean(args, text), format!("date,ä,parkinson_1\n2024-01-16,102,{expected:.4}\n"));
}

#[test]
fn a_short_file_is_sorted_whatever_its_order() {
    let in_order = clean("-m yz -p 3", FOUR_BARS);
    assert_eq!(clean("-m yz -p 3", newest_first(FOUR_BARS)), in_order);
    let lines: Vec<&str> = FOUR_BARS.lines().collect();
    let shuffled = [0, 3, 1, 4, 2].map(|line| lines[line]).join("\n");
    assert_eq!(warned("-m yz -p 3", shuffled, &["out of date order"]), in_order);
}

#[test]
fn check_describes_the_reading_and_fails_as_strict_would() {
    let report = clean("check testdata/quirks/german-sep-line.csv", "");
    for phrase in [
        "windows-1252",
        "semicolon",
        "column 2 (Eröffnung)",
        "day first",
        "2024-03-19, 5 bars",
        "periods 252",
    ] {
        assert!(report.contains(phrase), "{phrase} in {report}");
    }
    let dirty = format!("{FOUR_BARS}2024-01-19,null,1,1,1\n2024-01-22,1,1,-,1\n");
    assert!(
        stdout(rsvol("check", dirty).code(1)).contains("2 bars with a missing price: lines 6, 7")
    );
}
