//! Charts and the report.

use crate::support::*;

#[test]
fn a_terminal_chart_fits_its_width_and_needs_no_colour() {
    let latest = last(&clean("--precision 2 testdata/prices.csv", ""), "rs_20");
    for width in [40, 132] {
        let mut plot = command("plot -m rs,ctc testdata/prices.csv");
        let chart = stdout(plot.env("COLUMNS", width.to_string()).assert().success());
        assert_eq!(chart.lines().map(|line| line.chars().count()).max(), Some(width));
        assert!(chart.contains(&format!("⠒⠒ rs_20 {latest:.2}%")) && chart.contains("** ctc_20"));
        assert!(chart.contains("2002") && !chart.contains('\x1b'));
    }
    assert!(clean("cone --plot testdata/prices.csv", "").contains("p25-p75"));
}

#[test]
fn a_long_series_makes_a_small_svg_that_keeps_its_spike() {
    let mut bars = clean("simulate --bars 60000", "");
    let row = bars.lines().nth(31_337).unwrap().to_owned();
    bars = bars.replace(&row, &format!("{},100,200,100,100", &row[..10]));
    let folder = Folder::with(&[("a.csv", &bars)]);
    folder.rsvol("plot -p 1 --ci 50 a.csv -o a.svg").success();
    let svg = folder.read("a.svg");
    // The spike is 100 · √252 · ln 2, or 1100%, which the scale must reach.
    assert!(svg.len() < 100_000 && svg.contains(">1500%<") && svg.contains("50% interval"));
}

#[test]
fn names_stay_text_in_svg_and_html() {
    let named = format!("symbol,{}", FOUR_BARS.replace("2024", "<b>A&B,2024"));
    let folder = Folder::with(&[("a.csv", &named)]);
    for (command, file) in [("plot", "a.svg"), ("cone --plot", "b.svg"), ("report", "a.html")] {
        folder.rsvol(&format!("{command} -p 3 a.csv -o {file}")).success();
        let page = folder.read(file);
        assert!(page.contains("&lt;b&gt;A&amp;B") && !page.contains("<b>A"), "{file}");
    }
}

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
fn a_chart_that_lacks_an_input_does_not_replace_the_old_one() {
    let folder = Folder::with(&[("good.csv", FOUR_BARS), ("old.svg", "old")]);
    for command in ["plot", "cone"] {
        let run = folder.rsvol(&format!("{command} -p 3 good.csv gone.csv -o old.svg"));
        saying(run.code(1), &["gone.csv", "was not written"]);
        assert_eq!(folder.read("old.svg"), "old");
    }
}
