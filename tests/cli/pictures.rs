//! Charts, in the terminal and as SVG.

use crate::support::*;

#[test]
fn a_terminal_chart_fits_its_width_and_needs_no_colour() {
    let latest = last(&clean("--precision 2 testdata/prices.csv", ""), "rs_20");
    for width in [40, 132] {
        let mut plot = command("plot -m rs,ctc testdata/prices.csv");
        let chart = stdout(plot.env("COLUMNS", width.to_string()).assert().success());
        assert_eq!(chart.lines().map(|line| line.chars().count()).max(), Some(width));
        assert!(chart.contains(&format!("⠒⠒ rs_20 {latest:.2}%")) && chart.contains("⠒⠒ ctc_20"));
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
fn a_chart_that_lacks_an_input_does_not_replace_the_old_one() {
    let folder = Folder::with(&[("good.csv", FOUR_BARS), ("old.svg", "old")]);
    for command in ["plot", "cone"] {
        let run = folder.rsvol(&format!("{command} -p 3 good.csv gone.csv -o old.svg"));
        saying(run.code(1), &["gone.csv", "was not written"]);
        assert_eq!(folder.read("old.svg"), "old");
    }
}

#[test]
fn every_column_is_drawn() {
    let flags =
        "-q --ratio --overnight --atr 14 --rank 60 --var 5 --stop 2 --target-vol 9 --implied 30";
    let table = clean(&format!("{flags} testdata/prices.csv"), "");
    let chart = clean(&format!("plot {flags} testdata/prices.csv"), "");
    for name in table.lines().next().unwrap().split(',').skip(1) {
        assert!(chart.contains(&format!(" {name} ")), "{name}");
    }
}

#[test]
fn without_colour_each_line_gets_a_grid_on_one_scale() {
    for (flags, lines) in [("plot -m rs,yz", 2), ("plot -m rs,yz,ctc", 3), ("cone --plot", 2)] {
        let chart = clean(&format!("{flags} testdata/prices.csv"), "");
        let grids = chart.split("\n⠒⠒").skip(1);
        let scales: Vec<Vec<&str>> = grids
            .map(|grid| grid.lines().filter_map(|row| Some(row.split_once('┤')?.0)).collect())
            .collect();
        assert_eq!(scales, vec![scales[0].clone(); lines], "{flags}");
        assert_eq!(chart.matches('└').count(), 1);
    }
}

#[test]
fn events_are_marked_on_their_bars_and_implied_volatility_is_drawn() {
    // Each of the 70 columns of the grid holds one bar, from 2002-08-20 on.
    let folder = Folder::with(&[
        ("a.csv", include_str!("../../testdata/prices.csv")),
        ("events.csv", "date,when\n2002-08-20,before\n2002-08-23,after\n"),
        ("iv.csv", "date,iv\n2002-11-18,40\n2002-11-22,37.5\n"),
    ]);
    let mut plot = command("plot --tail 70 --events events.csv a.csv");
    let chart = stdout(plot.current_dir(folder.path()).env("COLUMNS", "75").assert().success());
    let rows = chart.lines().filter_map(|row| Some(row.split_once(['┤', '│'])?.1));
    let mut marked: Vec<usize> =
        rows.filter_map(|row| row.chars().position(|glyph| glyph == '◆')).collect();
    marked.sort();
    // The news of Friday evening moves Monday's bar.
    assert_eq!(marked, [0, 4], "{chart}");
    for picture in ["plot", "cone --plot"] {
        let chart = stdout(folder.rsvol(&format!("{picture} --implied-file iv.csv a.csv")));
        assert!(chart.contains("⠒⠒ implied 37.50%"), "{chart}");
    }
    let table = stdout(folder.rsvol("cone -p 10,20 --implied-file iv.csv a.csv"));
    assert_eq!(numbers(&table, "implied"), [37.5, 37.5]);
}

#[test]
fn one_wild_bar_does_not_flatten_the_cone() {
    let mut bars = dated_bars(&clean("simulate --bars 3000", ""));
    bars[1500].1[1] *= 3.0;
    let bars = csv_of(bars);
    let highest = numbers(&clean("cone -q --precision 2", &bars), "max")[0];
    let chart = clean("cone -q --plot", &bars);
    let (top, _) = chart.lines().find_map(|row| row.split_once("% ┤")).unwrap();
    assert!(highest > 400.0 && top.trim().parse::<f64>().unwrap() < 50.0, "{chart}");
    assert!(chart.contains(&format!("min-max up to {highest:.2}%")));
}

#[test]
fn a_thinned_chart_still_spans_its_rows_and_ends_at_the_last_value() {
    let bars = clean("simulate --bars 40000", "");
    let table = clean("--skip-warmup --precision 2", &bars);
    let (dates, latest) = (cells(&table, "date"), last(&table, "rs_20"));
    for (flags, first) in [("", 0), ("--tail 100", dates.len() - 100)] {
        let chart = clean(&format!("plot {flags}"), &bars);
        assert!(chart.contains(&format!("{} to {}", dates[first], dates[dates.len() - 1])));
        assert!(chart.contains(&format!("rs_20 {latest:.2}%")));
    }
}

#[test]
fn the_cone_s_legend_quotes_the_longest_period() {
    let latest = last(&clean("cone --precision 2 testdata/prices.csv", ""), "latest");
    let chart = clean("cone --plot testdata/prices.csv", "");
    assert!(chart.contains(&format!("latest {latest:.2}% at 250 bars")));
}

#[test]
fn more_than_twelve_lines_are_refused() {
    assert!(clean("plot", clean("simulate --bars 30 --symbols 12", "")).contains("SIM12 rs_20"));
    refused("plot", clean("simulate --bars 30 --symbols 40", ""), &["at most 12", "--symbol"]);
}
