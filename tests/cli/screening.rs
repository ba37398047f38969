//! `rsvol screen`. The basket's symbols were simulated at volatilities far apart.

use crate::support::*;

fn symbols(args: &str) -> String {
    cells(&clean(&format!("screen testdata/basket.csv {args}"), ""), "symbol").join(" ")
}

#[test]
fn prints_each_symbol_s_latest_row() {
    assert_eq!(
        clean("screen -p 3", FOUR_BARS),
        "symbol,date,close,rs_3\nstdin,2024-01-18,104,37.1192\n"
    );
    let args = "--rank 100 testdata/basket.csv";
    let [screen, main] =
        [format!("screen {args}"), format!("--tail 1 {args}")].map(|args| clean(&args, ""));
    assert_eq!(cells(&screen, "rs_20_rank"), cells(&main, "rs_20_rank"));
}

#[test]
fn sorts_and_filters() {
    assert_eq!(symbols("-m yz -p 250 --sort yz_250"), "WILD GAPPY TREND CALM");
    assert_eq!(symbols("-m yz -p 250 --sort yz_250 --reverse --top 2"), "CALM TREND");
    assert_eq!(symbols("-p 250 --ratio --where 'ratio_250>1.5'"), "GAPPY");
    assert_eq!(symbols("-m yz -p 250 --where 'yz_250 > 15' --where 'yz_250<=50'"), "GAPPY TREND");
    saying(rsvol("screen --where 'rs_21>1'", FOUR_BARS).code(2), &["rs_21", "rs_20"]);
}

#[test]
fn an_alert_exits_3_and_silence_exits_0() {
    let fired = rsvol("screen testdata/basket.csv --alert 'rs_20>40' --alert 'rs_20<14'", "");
    assert_eq!(cells(&stdout(fired.code(3).stderr("")), "symbol"), ["CALM", "WILD"]);
    assert_eq!(clean("screen testdata/basket.csv --alert 'rs_20>400'", ""), "");
}

#[test]
fn a_bad_or_stale_file_is_reported_and_the_others_printed() {
    let fresh = bars_on([jiff::Timestamp::now()]);
    let folder =
        Folder::with(&[("fresh.csv", &fresh), ("old.csv", FOUR_BARS), ("bad.csv", "<html>")]);
    let run = folder.rsvol("screen -p 1 --max-age 4d --alert 'rs_1>0' bad.csv old.csv fresh.csv");
    let output = stdout(saying(run.code(1), &["bad.csv: this is an HTML page", "old is stale"]));
    assert_eq!(cells(&output, "symbol"), ["fresh"]);
}

#[test]
fn kept_columns_stay_under_their_names_however_each_file_spells_them() {
    let file = |header| format!("{header}\n2024-01-15,100,102,99,101,7\n");
    let (lower, upper) =
        (file("date,open,high,low,close,volume"), file("Date,Open,High,Low,Close,Volume"));
    let folder = Folder::with(&[("a.csv", &lower), ("b.csv", &upper)]);
    for (files, name) in [("a.csv b.csv", "volume"), ("b.csv a.csv", "Volume")] {
        let run = folder.rsvol(&format!("screen -p 1 --keep close,volume {files}"));
        assert_eq!(cells(&stdout(run.success()), name), ["7", "7"]);
    }
}

#[test]
fn dates_sort_by_time_whether_or_not_they_have_a_clock() {
    let (early, late) = (bars_on(["2024-02-01T10:00"]), bars_on(["2024-10-01"]));
    let folder = Folder::with(&[("early.csv", &early), ("late.csv", &late)]);
    let output = stdout(folder.rsvol("screen -p 1 --sort Date early.csv late.csv").success());
    assert_eq!(cells(&output, "symbol"), ["late", "early"]);
}
