//! What happens to dirty bars, by default and under `--strict`.

use crate::support::*;

/// [`FOUR_BARS`] with `row` as line 4.
fn with_row(row: &str) -> String {
    FOUR_BARS.replace("2024-01-17", &format!("{row}\n2024-01-17"))
}

#[test]
fn a_bad_bar_is_skipped_and_the_next_return_spans_the_hole() {
    let without = clean("-m yz -p 3", FOUR_BARS);
    let missing =
        ["null", "NaN", "-", ".", "#N/A", "#DIV/0!", ""].map(|cell| (cell, "missing price"));
    let impossible =
        [("0", "zero or infinite"), ("inf", "zero or infinite"), ("-5", "--returns diff")];
    let rows = missing.into_iter().chain(impossible);
    let rows = rows.map(|(cell, kind)| (format!("2024-01-19,102,104,101,{cell}"), kind));
    for (row, kind) in rows.chain([
        ("2024-01-19,102,101,104,103".into(), "high below the low"),
        ("16:00,102,104,101,103".into(), "no valid date"),
        ("Total,102,104,101,103".into(), "no valid date"),
        ("2024-01-17,90,99,80,95".into(), "repeated timestamp"),
    ]) {
        let line = if kind.starts_with("repeated") { "line 5" } else { "line 4" };
        assert_eq!(warned("-m yz -p 3", with_row(&row), &[kind, line]), without, "{row}");
        assert_eq!(clean("-m yz -p 3 -q", with_row(&row)), without);
        refused("-m yz -p 3 --strict", with_row(&row), &[kind, line, "--strict"]);
    }
}

#[test]
fn a_range_is_widened_to_hold_the_open_and_close() {
    let narrow = FOUR_BARS.replace("100,105,100,104", "100,105,101,104");
    assert_eq!(last(&warned("-p 3", &narrow, &["widened 1 bar", "line 5"]), "rs_3"), 37.1192);
    refused("-p 3 --strict", narrow, &["line 5"]);
}

#[test]
fn only_the_prices_that_are_needed_are_judged() {
    let closes_only = FOUR_BARS.replace("102,103,98,99", "0,oops,,99");
    assert_eq!(last(&clean("-m ctc -p 3 --strict", closes_only), "ctc_3"), 71.8348);
}

#[test]
fn a_warning_comes_once_with_a_count() {
    let run = rsvol("-p 3", with_row("2024-01-19,,,,\n2024-01-22,,,,")).success();
    let said = String::from_utf8_lossy(&run.get_output().stderr);
    assert!(
        said.lines().count() == 1 && said.contains("2 bars") && said.contains("first at line 4")
    );
}

#[test]
fn text_in_a_price_and_a_short_row_are_errors_that_name_the_place() {
    let place = ["stdin, line 4", "column 3 (high)", "\"about 104\"", "--columns"];
    refused("-p 3", with_row("2024-01-19,102,about 104,101,103"), &place);
    refused("-p 3", with_row("2024-01-19,102,104"), &["line 4", "column 4 (low)"]);
    refused("-p 3", with_row("2024-01-19,1,102,1,104,1,101,1,103"), &["line 4", "shifted"]);
}

#[test]
fn dirt_in_most_rows_names_the_likely_cause() {
    refused("-p 3", FOUR_BARS.replace("high,low", "low,high"), &["high and low", "--columns"]);
    let rows =
        (10..30).flat_map(|day| [1, 5].map(|price| format!("2024-01-{day},{price},9,1,{price}\n")));
    refused("-p 3", HEADER.to_owned() + &rows.collect::<String>(), &["--columns symbol="]);
}

#[test]
fn a_split_is_named_and_adjust_removes_it() {
    let split = "date,close,adj close\n2024-01-15,404,101\n2024-01-16,412,103\n2024-01-17,99,99\n2024-01-18,104,104\n";
    let spike = warned("-m ctc -p 3 --strict", split, &["split", "fell 76%", "line 4", "--adjust"]);
    assert!(last(&spike, "ctc_3") > 1000.0);
    assert_eq!(last(&clean("-m ctc -p 3 --adjust", split), "ctc_3"), 71.8348);
    refused("-p 3 --adjust", FOUR_BARS, &["--columns adj-close="]);
}

#[test]
fn a_split_is_seen_through_the_day_s_own_move() {
    for close in [44, 50, 58] {
        warned(
            "-m ctc -p 2",
            format!("close\n101\n100\n{close}\n"),
            &[&format!("fell {}%", 100 - close)],
        );
    }
    clean("-m ctc -p 2", "close\n101\n100\n75\n");
}

#[test]
fn many_flat_bars_warn_only_under_a_range_method() {
    let flat: String = (22..27).map(|day| format!("2024-01-{day},104,104,104,104\n")).collect();
    warned("-p 3", FOUR_BARS.to_owned() + &flat, &["5 bars with no range", "--method ctc"]);
    let moving: String =
        (22..27).map(|day| format!("2024-01-{day},{day},{day},{day},{day}\n")).collect();
    clean("-m ctc -p 3", HEADER.to_owned() + &moving);
}
