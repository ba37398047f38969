//! Readings that the values verify, leave open or contradict, on series long enough to show it.

use std::sync::LazyLock;

use predicates::str::contains;

use crate::support::*;

static BARS: LazyLock<String> =
    LazyLock::new(|| clean("simulate --bars 200 --overnight-share 25", ""));

/// The bars under `header`, in rows where `D`, `O`, `H`, `L` and `C` stand for their cells, `V`
/// for a volume and `W` for the mean of high, low and close.
fn table(header: &str, row: &str) -> String {
    let mut text = format!("{header}\n");
    for (date, [open, high, low, close]) in dated_bars(&BARS) {
        let cells = row.split(',').map(|cell| match cell {
            "D" => date.clone(),
            "O" => open.to_string(),
            "H" => high.to_string(),
            "L" => low.to_string(),
            "C" => close.to_string(),
            "W" => ((high + low + close) / 3.0).to_string(),
            "V" => (1e6 + (1e10 * close) % 3e6).round().to_string(),
            other => other.to_owned(),
        });
        text += &(cells.collect::<Vec<_>>().join(",") + "\n");
    }
    text
}

fn first_lines(text: &str, count: usize) -> String {
    text.lines().take(count).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn prices_with_no_known_names_are_read_in_any_order_and_direction() {
    let expected = clean("-m yz", &*BARS);
    for (header, row, columns) in [
        ("", "D,L,H,O,C", "date=1,open=4,high=3,low=2,close=5"),
        ("", "D,C,H,L,O,V", "open=5,high=3,low=4,close=2"),
        ("", "D,V,9000000000,O,H,L,C", "open=4,high=5,low=6,close=7"),
        ("", "O,C,H,L,V,D", "date=6,open=1,high=3,low=4,close=2"),
        ("", "D,O,H,L,W,C", "open=2,high=3,low=4,close=6"),
        ("Nap,Záró ár,Nyitó ár,Minimum ár,Maximum ár", "D,C,O,L,H", "open=3,high=5,low=4,close=2"),
        ("Datum,Otevření,Nejvyšší,Nejnižší,Závěr", "D,O,H,L,C", "open=2,high=3,low=4,close=5"),
        ("Dátum,Záró,Forgalom,Nyitó,Max,Min", "D,C,V,O,H,L", "open=4,high=5,low=6,close=2"),
    ] {
        let text = table(header, row);
        for text in [newest_first(&text), text] {
            assert_eq!(warned("-m yz --strict", text, &["note", columns]), expected, "{row}");
        }
    }
    assert_eq!(clean("-m yz", table("", "D,O,H,L,C,V")), expected);
}

#[test]
fn the_advice_keeps_the_symbol_and_the_time() {
    let columns = "--columns date=2,time=3,symbol=1,open=7,high=5,low=6,close=4 ";
    warned("", table("", "AAA,D,160000,C,H,L,O"), &[columns]);
    let output = clean("--tail 1", table("", "D,AAA,O,H,L,C"));
    assert_eq!(cells(&output, "symbol"), ["AAA"]);
}

#[test]
fn too_few_rows_leave_the_usual_order_assumed_and_any_other_refused() {
    let swapped =
        "2024-01-15,101,102,99,100\n2024-01-16,103,104,100,101\n2024-01-17,99,104,98,103\n";
    warned("-m yz -p 2", swapped, &["warning", "--columns date=1,open=5,high=3,low=4,close=2"]);
    refused("-p 2", first_lines(&table("", "D,L,H,O,C"), 6), &["--columns date=1,open="]);
    refused("-m ctc", table("Datum,aa,bb,cc", "D,H,L,C"), &["tell the open from the close"]);
}

#[test]
fn an_average_is_not_taken_for_a_missing_open() {
    let text = table("date,typical,high,low,close", "D,W,H,L,C");
    refused("-m rs", text, &["there is no open column"]);
}

#[test]
fn a_named_price_is_not_passed_over_for_the_whole_bar_of_another() {
    let expected = clean("-m ctc", table("date,close", "D,W"));
    for (header, row) in [
        ("date,close,SPY Open,SPY High,SPY Low,SPY Close", "D,W,O,H,L,C"),
        ("date,BidLow,BidClose,AskOpen,AskHigh,AskLow,AskClose", "D,L,W,O,H,L,C"),
        ("date,VWAP,Shares Held", "D,W,V"),
    ] {
        assert_eq!(stdout(rsvol("-m ctc", table(header, row)).success()), expected, "{header}");
    }
}

#[test]
fn values_that_contradict_their_names_are_warned_of_and_fail_strict() {
    let swapped = table("date,open,high,low,close", "D,C,H,L,O");
    let columns = "--columns date=1,open=5,high=3,low=4,close=2";
    warned("-m yz", &swapped, &["warning", columns]);
    refused("-m yz --strict", &swapped, &[columns]);
    assert_eq!(clean(&format!("-m yz {columns}"), swapped), clean("-m yz", &*BARS));
    let shuffled = table("date,open,high,low,close", "D,O,C,H,L");
    warned("-m ctc", shuffled, &["--columns date=1,open=2,high=4,low=5,close=3"]);
}

#[test]
fn a_column_that_does_not_move_like_a_price_is_warned_of() {
    for (header, row) in
        [("date,qqq", "D,V"), ("date,close,volume", "D,V,C"), ("date,a,b", "D,V,C")]
    {
        let text = table(header, row);
        warned("-m ctc", &text, &["does not move like a price", "--columns close=2"]);
        refused("-m ctc --strict", text, &["[not-prices]"]);
    }
    clean("-m ctc --strict", table("date,qqq,volume", "D,C,V"));
}

#[test]
fn check_shows_what_speaks_for_each_role() {
    let check = |args: &str, text: String| rsvol(&format!("check {args}"), text);
    check("--columns open=2", table("date,x,high,low,close", "D,O,H,L,C"))
        .stdout(contains("column 2 (x), given"))
        .stdout(contains("column 3 (high), named"));
    check("", table("", "D,O,H,L,C")).stdout(contains("column 5, verified"));
    check("", "2024-01-15,100,102,99,101\n".into())
        .stdout(contains("column 3, verified"))
        .stdout(contains("column 5, assumed"));
}

#[test]
fn no_series_is_left_out_for_a_word_in_its_name_in_silence() {
    let names = ["D05", "5E2", "UST 4.25% 2034", "World Large Cap"];
    let mut text = format!("Date,{},Volume,SMA 20\n", names.join(","));
    for (date, [.., close]) in dated_bars(&BARS) {
        let closes = [1.0, 3.0, 9.0, 27.0, 81.0, 243.0].map(|scale| (scale * close).to_string());
        text += &format!("{date},{}\n", closes.join(","));
    }
    let output = warned("-m ctc --tail 1", text, &["left out", "\"Volume\", \"SMA 20\""]);
    assert_eq!(cells(&output, "symbol"), names);
}

#[test]
fn a_yield_points_to_differences() {
    for name in ["10Y Yield", "Interest rate", "SOFR"] {
        let text = table(&format!("date,{name}"), "D,C");
        warned("-m ctc", &text, &["--returns diff"]);
        clean("-m ctc --returns diff", text);
    }
    for name in ["High Yield Bonds", "Dividend Yield Index", "Exchange rate"] {
        clean("-m ctc", table(&format!("date,{name}"), "D,C"));
    }
}

#[test]
fn prices_below_zero_are_verified_as_well() {
    let lowered =
        csv_of(dated_bars(&BARS).into_iter().map(|(day, bar)| (day, bar.map(|it| it - 100.0))));
    let expected = clean("-q -m yz --returns diff", &lowered);
    let unnamed = lowered.replace(HEADER, "");
    assert_eq!(clean("-q -m yz --returns diff", &unnamed), expected);
    for args in ["check", "check --returns diff"] {
        rsvol(args, &unnamed).stdout(contains("column 5, verified"));
    }
}

#[test]
fn a_row_of_footnotes_is_no_second_header() {
    for notes in [
        "Notes:,,,*Close price adjusted for splits.,**High and low are intraday.",
        "Notes,High is intraday,Low is intraday,Close price,",
        "Highest: 120.5,Lowest: 80.2,Difference: 40,Average: 100,Change: 3",
    ] {
        assert_eq!(clean("-q", format!("{}{notes}\n", *BARS)), clean("", &*BARS));
    }
    for header in [",Gold,Oil\nNotes,(a),(b)", "Date,Gold,Oil\nUnit,USD/oz,USD/bbl"] {
        let output = clean("-m ctc --tail 1", table(header, "D,C,O"));
        assert_eq!(cells(&output, "symbol"), ["Gold", "Oil"]);
    }
}

#[test]
fn a_header_is_known_over_closes_that_start_late() {
    let text = table("date,close", "D,C");
    let mut lines: Vec<&str> = text.lines().collect();
    lines[1..150].iter_mut().for_each(|line| *line = &line[..11]);
    let args = "-q -m ctc --tail 1";
    assert_eq!(clean(args, lines.join("\n")), clean(args, &text));
}
