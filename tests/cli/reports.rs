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
        "]</code></li>",
        "37.12%",
        "<figure>",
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
        format!("80% range {low} to {high}"),
        format!("±{expected_move}"),
        format!("forecast_21 <b>{forecast}%</b>"),
    ] {
        assert!(page.contains(&phrase), "{phrase}");
    }
    let page = clean("report testdata/basket.csv", "");
    assert!(page.contains("<th>forecast<br>next month</th>"));
    let rows = clean("forecast -p 21 --precision 2 testdata/basket.csv", "");
    for forecast in cells(&rows, "forecast") {
        assert!(page.contains(&format!("<td><b>{forecast}</b></td>")), "{forecast}");
    }
}

#[test]
fn the_fan_starts_from_close_to_close_volatility_whatever_the_headline() {
    let bars = clean("simulate --bars 600 --overnight-share 60", "");
    let like = last(&clean("-m ctc --precision 2", &bars), "ctc_20");
    let page = clean("report -m rs", &bars);
    assert!(page.contains("Volatility, without gaps"));
    assert!(page.contains(&format!("close to close, against {like:.2} now")));
    // The lines are drawn last first: the forecast, ctc, rs. Each is a chain of steps.
    let heights = |line: usize| -> Vec<i32> {
        let path = page.split("<path class=\"line\"").nth(line).unwrap();
        let steps = path.split(['m', '"']).nth(4).unwrap().replace('-', " -");
        steps.split_whitespace().skip(1).step_by(2).map(|step| step.parse().unwrap()).collect()
    };
    assert_eq!(heights(1)[0], heights(2).iter().sum::<i32>());
    assert_ne!(heights(1)[0], heights(3).iter().sum::<i32>());
}

#[test]
fn risk_over_a_horizon_is_shown_as_the_forecast_command_gives_it() {
    let flags = "--var 1 --es 2.5 --range 90 testdata/prices.csv";
    for (horizon, bars) in [("--horizon 10", 10), ("", 1)] {
        let row = clean(&format!("forecast --horizon {bars} --precision 2 {flags}"), "");
        let page = clean(&format!("report {horizon} {flags}"), "");
        for (title, column) in [("Value at risk", "var"), ("Expected shortfall", "es")] {
            assert!(page.contains(&format!("{title}</dt><dd><b>{}%", cells(&row, column)[0])));
        }
        assert!(page.contains(&format!("the loss over {bars} bar")));
        let range = format!("{} to {}", cells(&row, "price_lo")[0], cells(&row, "price_hi")[0]);
        // In its tile and on the price chart. With no horizon, the range is next month's.
        assert_eq!(page.matches(&range).count(), if bars == 10 { 2 } else { 0 });
    }
}

#[test]
fn the_report_names_the_next_event_and_quotes_implied_volatility() {
    // The last bar is Monday 2002-11-25. The news of Friday evening moves the fifth bar after it.
    let folder = Folder::with(&[
        ("a.csv", include_str!("../../testdata/prices.csv")),
        ("events.csv", "date,when\n2002-08-20,before\n2002-11-29,after\n"),
        ("iv.csv", "date,iv\n2002-11-18,40\n2002-11-22,37.5\n"),
    ]);
    for (horizon, words, rings) in [(5, "and counted in", 3), (4, "beyond", 2)] {
        let flags = format!("--horizon {horizon} --events events.csv --implied-file iv.csv a.csv");
        let row = stdout(folder.rsvol(&format!("forecast --precision 2 {flags}")));
        let page = stdout(folder.rsvol(&format!("report {flags}")));
        assert!(page.contains(&format!("bars</dt><dd><b>{}%", cells(&row, "forecast")[0])));
        assert!(page.contains(&format!("2002-11-29</b><small>in 5 bars, {words} the forecast")));
        // The past event is on two charts, and the one to come on the price chart.
        assert_eq!(page.matches("%\" class=\"ring\"").count(), rings);
        // On the volatility chart and on the cone.
        assert_eq!(page.matches("implied <b>37.50%").count(), 2);
    }
}

#[test]
fn a_fault_of_long_ago_marks_no_symbol() {
    let bars = clean("simulate --bars 900", "");
    for (row, flags, is_marked) in
        [(100, "", false), (800, "", true), (100, "--from 2000-01-01", true)]
    {
        let row = bars.lines().nth(row).unwrap();
        let faulty = bars.replace(row, &format!("{},", row.rsplit_once(',').unwrap().0));
        let page = clean(&format!("report -q {flags}"), faulty);
        assert_eq!(page.contains("[missing-price]"), is_marked, "{row} {flags}");
    }
}

#[test]
fn only_a_warning_marks_a_symbol_and_only_its_own() {
    let bars = clean("simulate --bars 100 --symbols 3", "");
    let marks = |flags: &str, bars: &str| {
        let page = clean(&format!("report -q {flags}"), bars);
        (page.matches("</a><span class=\"mark\">").count(), page)
    };
    let (count, page) = marks("-t auto", &bars);
    assert!(count == 0 && page.contains("<code>[year-chosen]</code>"));
    let row = bars.lines().filter(|row| row.contains("SIM2")).nth(50).unwrap();
    let faulty = bars.replace(row, &format!("{},", row.rsplit_once(',').unwrap().0));
    let (count, page) = marks("", &faulty);
    assert!(count == 1 && page.contains("SIM2</a><span class=\"mark\">"));
    assert_eq!(marks("--allow warnings", &faulty).0, 0);
}

#[test]
fn differences_are_shown_in_price_and_below_zero() {
    let bars = dated_bars(&clean("simulate --bars 300", ""));
    let bars = csv_of(bars.into_iter().map(|(date, bar)| (date, bar.map(|price| price - 500.0))));
    let latest = last(&clean("-q --returns diff --precision 2", &bars), "rs_20");
    for command in ["report --var 1", "plot", "cone --plot -p 20"] {
        let picture = clean(&format!("{command} -q --returns diff"), &bars);
        let latest = format!("{latest:.2}");
        assert!(picture.contains(&latest) && !picture.contains(&(latest + "%")), "{command}");
    }
    assert!(clean("report -q --returns diff", &bars).contains("class=\"pair\">-"));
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
