//! `portfolio` and `correlation`, on simulated series of a known correlation.

mod holdings;
mod simulated;

use jiff::civil::Weekday;

use crate::support::*;
use simulated::{DAILY_DEVIATION, Simulated};

const EXACT: &str = "--precision 10 -t 252";

/// The figure of a symbol's first row.
#[track_caller]
fn figure(csv: &str, symbol: &str, name: &str) -> f64 {
    let row = cells(csv, "symbol").iter().position(|&own| own == symbol).unwrap();
    cells(csv, name)[row].parse().unwrap()
}

#[track_caller]
fn quiet(folder: &Folder, args: &str) -> String {
    stdout(folder.rsvol(args).success().stderr(""))
}

fn pearson(a: &[f64], b: &[f64]) -> f64 {
    covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len() as f64;
    let products: f64 = a.iter().zip(b).map(|(a, b)| a * b).sum();
    (products - a.iter().sum::<f64>() * b.iter().sum::<f64>() / count) / (count - 1.0)
}

#[test]
fn correlation_covariance_and_beta_follow_their_definitions() {
    let [a, b] = Simulated::correlated(1, 400, 0.6);
    let folder = Folder::with(&[("A.csv", &a.csv()), ("B.csv", &b.csv())]);
    let (a, b) = (a.last_returns(252), b.last_returns(252));
    let run = |flags| quiet(&folder, &format!("correlation {flags} {EXACT} A.csv B.csv"));
    assert_eq!(run("").lines().next(), Some("symbol,A,B"));
    assert_near(figure(&run(""), "A", "B"), pearson(&a, &b), 1e-9);
    assert_near(figure(&run("-p 60"), "B", "A"), pearson(&a[192..], &b[192..]), 1e-9);
    assert_near(figure(&run("--covariance"), "A", "B"), 252.0 * covariance(&a, &b), 1e-9);
    let beta = covariance(&a, &b) / covariance(&a, &a);
    assert_near(figure(&run("--against a"), "B", "beta"), beta, 1e-9);
    assert_near(figure(&run("-m forecast"), "A", "B"), 0.6, 0.15);
}

#[test]
fn a_book_has_its_true_volatility_and_its_value_at_risk_holds() {
    for (correlation, weight) in [(0.6, 0.5), (0.6, -0.5), (-0.3, 0.5)] {
        let [a, b] = Simulated::correlated(2, 2000, correlation);
        let book = format!("A,0.5\nB,{weight}\n");
        let folder = Folder::with(&[("A.csv", &a.csv()), ("B.csv", &b.csv()), ("book", &book)]);
        let history = quiet(&folder, "portfolio --history --var 95 --holdings book A.csv B.csv");
        let truth = 100.0 * DAILY_DEVIATION * (252.0 * (0.5 + weight * correlation)).sqrt();
        for name in ["volatility_1", "volatility_10"] {
            let told = numbers(&history, name);
            assert_near(told.iter().sum::<f64>() / told.len() as f64 / truth, 1.0, 0.06);
        }
        let (limits, returns) = (numbers(&history, "var_1"), numbers(&history, "return"));
        let exceeded = limits.iter().zip(&returns[29..]).filter(|&(limit, gain)| -gain > *limit);
        assert_near(exceeded.count() as f64 / limits.len() as f64, 0.055, 0.015);
    }
}

#[test]
fn the_history_is_what_each_day_was_told_and_the_covariances_give_the_shares() {
    let [a, b] = Simulated::correlated(3, 300, 0.4);
    let book = "symbol,weight\nA,0.7\nB,-0.2\n";
    let folder = Folder::with(&[("A.csv", &a.csv()), ("B.csv", &b.csv()), ("book", book)]);
    let run = |args: &str| stdout(folder.rsvol(&format!("{args} {EXACT} A.csv B.csv")).success());
    let history = run("portfolio --holdings book --history");
    for (row, horizon) in [(0, 1), (100, 10), (270, 1), (270, 10)] {
        let date = cells(&history, "date")[29 + row];
        let told = run(&format!("portfolio --holdings book --horizon {horizon} --to {date}"));
        for name in ["volatility", "var", "es"] {
            assert_near(
                numbers(&history, &format!("{name}_{horizon}"))[row],
                last(&told, name),
                1e-8,
            );
        }
    }
    let recent = run(&format!("portfolio --holdings book --history --from {}", a.dates[290]));
    assert_eq!(numbers(&recent, "var_10"), numbers(&history, "var_10")[261..]);
    let (latest, matrix) =
        (run("portfolio --holdings book --horizon 1"), run("correlation -m forecast --covariance"));
    let part = |symbol, weight: f64| {
        weight * (0.7 * figure(&matrix, symbol, "A") - 0.2 * figure(&matrix, symbol, "B"))
    };
    let variance = part("A", 0.7) + part("B", -0.2);
    assert_near(last(&latest, "volatility"), 100.0 * variance.sqrt(), 1e-6);
    assert_near(figure(&latest, "B", "share"), 100.0 * part("B", -0.2) / variance, 1e-5);
    // Tables give 3.1427 for Student's t with 6 degrees of freedom, whose variance is 1.5.
    assert_near(last(&latest, "var"), 314.27 * (variance / 252.0 / 1.5).sqrt(), 1e-4);
    assert_near(
        figure(&latest, "A", "volatility"),
        numbers(&run("forecast -p 1"), "forecast")[0],
        1e-8,
    );
}

#[test]
fn degenerate_books_give_sound_figures() {
    let many: [Simulated; 40] = Simulated::correlated(4, 35, 0.3);
    let mut long = "symbol,date,close\n".to_owned() + &many[0].rows("TWIN,");
    long += &many[0].changed(|_, _| 1.0).rows("STILL,");
    for (number, series) in many.iter().enumerate() {
        long += &series.rows(&format!("S{number},"));
    }
    let folder = Folder::with(&[("long.csv", &long), ("hedge", "S0,1\nTWIN,-1\nSTILL,1\n")]);
    for args in ["portfolio", "portfolio --history", "correlation", "correlation -m forecast"] {
        let csv = stdout(folder.rsvol(&format!("{args} long.csv")).success());
        let mut figures = csv
            .lines()
            .skip(1)
            .flat_map(|line| line.split(',').skip(2))
            .skip(if args.ends_with("history") { 29 * 6 } else { 0 });
        assert!(figures.all(|cell| cell.parse().is_ok_and(f64::is_finite)), "{csv}");
    }
    let hedged = |flags| {
        stdout(folder.rsvol(&format!("portfolio {flags} {EXACT} --holdings hedge long.csv")))
    };
    assert_eq!(last(&hedged(""), "volatility"), 0.0);
    assert_eq!(figure(&hedged(""), "S0", "share"), 0.0);
    assert!(numbers(&hedged("--history"), "var_10").iter().all(|&loss| loss == 0.0));
}

#[test]
fn days_are_those_of_the_majority_and_weeks_align_whatever_their_date() {
    let [a, b, c] = Simulated::correlated(5, 1400, 0.5);
    let holiday = a.dates[1390];
    let coin = c.on_every_day();
    let weekly = |series: &Simulated, back: i64| {
        let mut weekly = series.on(|date| date.weekday() == Weekday::Friday);
        for date in &mut weekly.dates {
            *date -= jiff::Span::new().days(back);
        }
        weekly.csv()
    };
    let folder = Folder::with(&[
        ("A.csv", &a.csv()),
        ("B.csv", &b.on(|date| date != holiday).csv()),
        ("COIN.csv", &coin.csv()),
        ("MONDAY.csv", &weekly(&a, 4)),
        ("FRIDAY.csv", &weekly(&b, 0)),
    ]);
    let matrix = quiet(&folder, &format!("correlation -p 50 {EXACT} A.csv B.csv COIN.csv"));
    assert_near(
        figure(&matrix, "A", "COIN"),
        pearson(&a.last_returns(50), &c.last_returns(50)),
        1e-9,
    );
    let mut paused = b.last_returns(50);
    paused[41] += std::mem::take(&mut paused[40]);
    assert_near(figure(&matrix, "A", "B"), pearson(&a.last_returns(50), &paused), 1e-9);

    let [a, b] =
        [a, b].map(|one| one.on(|date| date.weekday() == Weekday::Friday).last_returns(252));
    let matrix = quiet(&folder, &format!("correlation {EXACT} MONDAY.csv FRIDAY.csv"));
    assert_near(figure(&matrix, "MONDAY", "FRIDAY"), pearson(&a, &b), 1e-9);
    let mixed =
        saying(folder.rsvol(&format!("correlation {EXACT} A.csv FRIDAY.csv")), &["--resample 1w"]);
    assert_near(figure(&stdout(mixed), "A", "FRIDAY"), pearson(&a, &b), 1e-9);
    saying(folder.rsvol("portfolio MONDAY.csv FRIDAY.csv").success(), &["52 a year"]);
}

#[test]
fn an_excluded_move_does_not_come_back_with_the_next_day() {
    let [a, b] = Simulated::correlated(6, 300, 0.5);
    let split = b.changed(|day, close| if day < 290 { close } else { close / 2.0 });
    let files = [("A.csv", &*a.csv()), ("B.csv", &split.csv()), ("book", "symbol,shares\nB,10\n")];
    let (folder, flags) = (Folder::with(&files), format!("--exclude {} {EXACT}", a.dates[290]));
    let [mut x, mut y] = [&a, &b].map(|series| series.last_returns(51));
    _ = (x.remove(41), y.remove(41));
    let matrix = quiet(&folder, &format!("correlation -p 50 {flags} A.csv B.csv"));
    assert_near(figure(&matrix, "A", "B"), pearson(&x, &y), 1e-9);
    let book = quiet(&folder, &format!("portfolio --holdings book {flags} B.csv"));
    assert_near(last(&book, "value"), 10.0 * split.closes[299], 1e-6);
}

#[test]
fn a_position_knows_of_its_events_as_its_own_forecast_does() {
    let [a] = Simulated::correlated(10, 300, 0.5);
    let events = format!("A,{},bmo\nA,{},amc\n", a.dates[200], a.dates[299]);
    let folder = Folder::with(&[("A.csv", &a.csv()), ("events", &events)]);
    for flags in [String::new(), format!("--exclude {}", a.dates[200])] {
        let flags = format!("--horizon 5 --events events {flags} {EXACT} A.csv");
        let own = last(&quiet(&folder, &format!("forecast {flags}")), "forecast");
        assert_near(
            figure(&quiet(&folder, &format!("portfolio {flags}")), "A", "volatility"),
            own,
            1e-8,
        );
        assert!(own > 1.4 * 100.0 * DAILY_DEVIATION * 252f64.sqrt());
    }
}

#[test]
fn what_weakens_a_relation_is_named() {
    let [a, b, c] = Simulated::correlated(7, 400, 0.7);
    let late = Simulated { dates: a.dates[1..].to_vec(), closes: c.closes[..399].to_vec() };
    let folder = Folder::with(&[
        ("A.csv", &a.csv()),
        ("B.csv", &b.csv()),
        ("TOKYO.csv", &late.csv()),
        ("NEW.csv", &c.on(|date| date >= a.dates[300]).csv()),
        ("BABY.csv", &c.on(|date| date >= a.dates[371]).csv()),
        ("OLD.csv", &c.on(|date| date < a.dates[390]).csv()),
    ]);
    for (file, code, phrases) in [
        ("TOKYO", 0, ["TOKYO follows", "--resample 1w [lead-lag]"]),
        ("NEW", 0, ["only 100 days: NEW starts", "[few-shared-days]"]),
        ("BABY", 1, ["only 29 days: BABY", "30 are needed"]),
        ("OLD", 0, ["bars of OLD stop", "[ends-early]"]),
    ] {
        saying(folder.rsvol(&format!("correlation A.csv B.csv {file}.csv")).code(code), &phrases);
    }
    let run =
        |flags: &str| stdout(folder.rsvol(&format!("correlation {flags} A.csv B.csv OLD.csv")));
    for method in ["-m plain", "-m forecast"] {
        assert_eq!(run(method), run(&format!("{method} --to {}", a.dates[389])));
    }
}

#[test]
fn the_report_shows_the_book_s_figures_and_rings_each_exceedance() {
    let [a, b] = Simulated::correlated(11, 400, 0.5);
    let long = format!("symbol,date,close\n{}{}", a.rows("A,"), b.rows("<B>,"));
    let folder =
        Folder::with(&[("long.csv", &long), ("book", "A,0.7\n<B>,0.3\n"), ("lost", "Z,1\n")]);
    let flags = "-q --holdings book --var 95 --capital 50000 long.csv";
    let page = quiet(&folder, &format!("report {flags}"));
    let history = quiet(&folder, &format!("portfolio --history --precision 8 {flags}"));
    let (limits, returns) = (numbers(&history, "var_1"), numbers(&history, "return"));
    let year = limits.iter().rev().skip(1).zip(returns.iter().rev()).take(252);
    let exceeded = year.filter(|&(limit, gain)| -gain > *limit).count();
    let change = 500.0 * (limits[370] - limits[369]).abs();
    for phrase in [
        format!("<b>{:.2}%</b>", last(&history, "volatility_1")),
        format!("<b>{:.2}</b>", 500.0 * limits[370]),
        format!(" {change:.2} <small>since the day before"),
        format!("<b>{exceeded}</b> of the last 252 days"),
    ] {
        assert!(page.contains(&phrase), "{phrase}");
    }
    // The legend has a ring too.
    assert_eq!(page.matches("class=\"ring\"").count(), exceeded + 1);
    assert!(!page.contains("<B>"));
    folder.rsvol("report --holdings lost long.csv").code(1).stdout("");
}

#[test]
fn alerts_horizons_and_limits() {
    let [a, b] = Simulated::correlated(8, 300, 0.2);
    let names: Vec<String> = (0..2001).map(|number| format!("S{number}")).collect();
    let large: String = names.iter().map(|name| format!("{name},1\n")).collect();
    let folder = Folder::with(&[("A.csv", &a.csv()), ("B.csv", &b.csv()), ("large", &large)]);
    let run = |flags: &str| folder.rsvol(&format!("portfolio {flags} A.csv B.csv"));
    run("--alert 'var>50' -t auto").success().stdout("").stderr("");
    assert_eq!(stdout(run("--alert 'var>1'").code(3)), stdout(run("")));
    run("--alert 'risk>1'").code(2).stdout("");
    let in_two_weeks = a.dates[299] + jiff::Span::new().days(14);
    assert_eq!(stdout(run(&format!("--until {in_two_weeks}"))), stdout(run("--horizon 10")));
    for flags in
        [&format!("--until {}", a.dates[299]), "--max-age 4d", "--history --holdings large"]
    {
        run(flags).code(1).stdout("");
    }
    run("--alert 'var>50' -o quiet.json").success();
    assert_eq!(folder.read("quiet.json").replace('\n', ""), "[]");
    assert_eq!(stdout(run("--history --from 2030-01-01").success()).lines().count(), 1);
    run("--capital 1e308").code(1);
    run("--returns diff").code(2);
    saying(folder.rsvol(&format!("correlation {}", names.join(" "))).code(1), &["at most 2000"]);
}
