//! The HTML report.

use crate::support::*;

#[test]
fn the_report_answers_first_and_shows_a_failed_file() {
    let folder = Folder::with(&[("good.csv", FOUR_BARS), ("bad.csv", "<html>")]);
    folder.rsvol("report -p 3 good.csv bad.csv -o r.html").code(1);
    let page = folder.read("r.html");
    let order = [
        "2024-01-18",
        "252 bars a year",
        "bad.csv: this is an HTML",
        "37.12%",
        "<figure>",
        "Data notes",
    ];
    assert!(order.map(|phrase| page.find(phrase).expect(phrase)).is_sorted());
    assert!(!page.contains("<script") && !page.contains("http:") && !page.contains("https:"));
}

#[test]
fn the_report_s_rank_is_that_of_the_past_year() {
    let rank = last(&clean("--rank 252 testdata/prices.csv", ""), "rs_20_rank");
    for limit in ["", "--from 2002-11-01"] {
        let page = clean(&format!("report {limit} testdata/prices.csv"), "");
        assert!(page.contains(&format!("<b>{rank:.0}<small> of 100")), "{limit}");
    }
    refused("report --from 2003-01-01 testdata/prices.csv", "", &["no bar is left"]);
}

#[test]
fn the_report_shows_next_month_s_forecast_as_the_command_gives_it() {
    let row = clean("forecast -p 21 --precision 2 testdata/prices.csv", "");
    let [forecast, low, high, expected_move] =
        ["forecast", "lo", "hi", "move"].map(|name| cells(&row, name)[0]);
    let page = clean("report testdata/prices.csv", "");
    for phrase in [
        format!("Next month</dt><dd><b>{forecast}%</b>"),
        format!("80% range<br>{low} to {high}"),
        format!("±{expected_move}"),
        format!("forecast_21 <b>{forecast}%</b>"),
    ] {
        assert!(page.contains(&phrase), "{phrase}");
    }
    let page = clean("report testdata/basket.csv", "");
    let rows = clean("forecast -p 21 --precision 2 testdata/basket.csv", "");
    for forecast in cells(&rows, "forecast") {
        assert!(page.contains(&format!("</b></td><td>{forecast}</td>")), "{forecast}");
    }
}

#[test]
fn a_month_is_counted_in_the_series_own_bars() {
    for (interval, phrases) in [
        ("1w", ["Next month", "over 4 bars"]),
        ("1mo", ["Next month", "over 1 bar<"]),
        ("5m", ["Next 21 bars", "--resample 1d"]),
    ] {
        let bars = clean(&format!("simulate --bars 400 --interval {interval}"), "");
        let page = clean("report -q -t auto", bars);
        assert!(phrases.iter().all(|phrase| page.contains(phrase)), "{interval}");
    }
}

#[test]
fn gaps_are_mentioned_only_where_they_make_the_headline_read_low() {
    for (share, flags, is_mentioned) in [(50, "", true), (50, "-m yz", false), (0, "", false)] {
        let bars = clean(&format!("simulate --bars 1000 --overnight-share {share}"), "");
        let page = clean(&format!("report {flags}"), bars);
        assert_eq!(page.contains("leaves out overnight gaps"), is_mentioned, "{share} {flags}");
    }
}

#[test]
fn a_long_series_is_charted_for_its_last_year() {
    let bars = clean("simulate --bars 5000", "");
    let dates = cells(&bars, "date");
    assert!(clean("report", &bars).contains(&format!("{} to {}", dates[5000 - 252], dates[4999])));
}

#[test]
fn a_flat_series_gives_dashes_and_no_nan() {
    let page = clean("report -q", "open,high,low,close\n".to_owned() + &"7,7,7,7\n".repeat(90));
    assert!(page.contains("no spread of values") && !page.contains("NaN"));
}
