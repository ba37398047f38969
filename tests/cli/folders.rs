//! Folders, the columns in their names, and inputs that have only closes.

use predicates::str::contains;

use crate::support::*;

fn folder_of(files: &[(String, String)]) -> Folder {
    let files: Vec<(&str, &str)> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
    Folder::with(&files)
}

fn simulated(seed: u32) -> Vec<(String, [f64; 4])> {
    dated_bars(&clean(&format!("simulate --bars 120 --seed {seed}"), ""))
}

fn closes_of(seed: u32) -> String {
    let rows = simulated(seed).into_iter().map(|(date, bar)| format!("{date},{}\n", bar[3]));
    "date,close\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn a_folder_is_its_files_in_name_order() {
    let folder = Folder::with(&[
        ("in/b.csv", FOUR_BARS),
        ("in/a/c.csv", FOUR_BARS),
        ("in/.hidden", "x"),
        ("in/_temporary/d.csv", "x"),
        ("none/_SUCCESS", ""),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", folder.path().join("in/a/up")).unwrap();
    let output = stdout(folder.rsvol("screen -p 2 in").success().stderr(""));
    assert_eq!(cells(&output, "symbol"), ["c", "b"]);
    folder.rsvol("none").code(1).stderr(contains("none: the folder holds no files"));
}

#[test]
fn a_key_in_the_path_keeps_joined_symbols_apart() {
    for key in ["symbol", "underlying"] {
        let mut files = vec![(format!("in/{key}=A%2FB/year=1/empty.csv"), HEADER.to_owned())];
        for (seed, symbol) in [(1, "A%2FB"), (2, "C")] {
            for (year, half) in simulated(seed).chunks(60).enumerate() {
                let name = format!("in/{key}={symbol}/year={year}/part.csv");
                files.push((name, csv_of(half.to_vec())));
            }
        }
        files.push((format!("in/{key}=A%2FB/_first"), String::new()));
        files.push((format!("in/{key}=A%2FB/first.csv"), String::new()));
        let folder = folder_of(&files);
        let output = stdout(folder.rsvol("screen -p 100 --concat --keep year in").success());
        assert_eq!(cells(&output, "symbol"), ["A/B", "C"]);
        assert_eq!(cells(&output, "year"), ["1", "1"]);
        for (seed, found) in [1, 2].into_iter().zip(numbers(&output, "rs_100")) {
            let bars: Vec<_> = simulated(seed).into_iter().map(|(_, bar)| bar).collect();
            assert_near(found, rogers_satchell(&bars[20..]), 1e-4);
        }
        if key == "symbol" {
            folder.rsvol("screen in").stderr(contains("\"A/B\" has several files"));
        }
        let named = folder.rsvol(&format!("screen --concat --columns symbol={key} --symbol C in"));
        assert_eq!(cells(&stdout(named.success()), "symbol"), ["C"]);
    }
}

#[test]
fn a_date_in_the_path_dates_the_rows() {
    let (mut days, mut trades) = (Vec::new(), Vec::new());
    for (date, [open, high, low, close]) in dated_bars(FOUR_BARS) {
        let row = format!("symbol,open,high,low,close\nA,{open},{high},{low},{close}\n");
        days.push((format!("in/date={date}/0.csv"), row));
        let rows = format!("time,price\n09:30,{open}\n10:00,{high}\n11:00,{low}\n15:59,{close}\n");
        trades.push((format!("in/symbol=A/year=2024/month=1/day={}/0.csv", &date[8..]), rows));
    }
    let expected = "symbol,date,rs_3\nA,2024-01-18,37.1192\n";
    folder_of(&days).rsvol("-p 3 --tail 1 --concat in").success().stdout(expected).stderr("");
    folder_of(&trades).rsvol("-p 3 --tail 1 --concat --resample 1d in").success().stdout(expected);
}

#[test]
fn closes_alone_get_ctc_unless_a_method_is_asked_for() {
    let closes = closes_of(1);
    for command in ["", "screen", "cone"] {
        let expected = clean(&format!("{command} -m ctc"), &closes);
        assert_eq!(warned(command, &closes, &["ctc", "[closes-only]"]), expected);
    }
    refused("-m rs", &closes, &["--method ctc"]);
    let folder = Folder::with(&[("A.csv", &closes), ("B.csv", FOUR_BARS)]);
    folder.rsvol("-p 2 A.csv B.csv").code(1).stderr(contains("--method ctc"));
}

#[test]
fn report_and_compare_choose_the_methods_for_each_input() {
    let closes = closes_of(1);
    let folder = Folder::with(&[("in/A.csv", &closes), ("in/B.csv", &csv_of(simulated(2)))]);
    let scores = stdout(folder.rsvol("compare in").success().stderr(contains("A.csv")));
    let has = |symbol: &str, method: &str| scores.contains(&format!("\n{symbol},{method},"));
    assert!(has("A", "ewma") && !has("A", "rs") && has("B", "rs"), "{scores}");
    let latest = last(&clean("-m ctc", &closes), "ctc_20");
    folder.rsvol("report in").success().stdout(contains(format!("<b>{latest:.2}%</b>")));
    let page = stdout(folder.rsvol("report in/A.csv in/A.csv").success());
    assert!(page.contains("Close-to-close") && !page.contains("Rogers-Satchell over"));
}

#[test]
fn report_and_compare_choose_the_methods_for_each_symbol_of_a_wide_file() {
    let mut wide = "date,A.Close,B.Open,B.High,B.Low,B.Close\n".to_owned();
    for ((date, a), (_, [open, high, low, close])) in simulated(1).into_iter().zip(simulated(2)) {
        wide += &format!("{date},{},{open},{high},{low},{close}\n", a[3]);
    }
    let (closes, bars) = (closes_of(1), csv_of(simulated(2)));
    let folder = Folder::with(&[("wide.csv", &wide), ("A.csv", &closes), ("B.csv", &bars)]);
    for flags in ["", "--symbol A", "--symbol B"] {
        let apart = stdout(folder.rsvol(&format!("compare {flags} B.csv A.csv")).success());
        folder.rsvol(&format!("compare {flags} wide.csv")).success().stdout(apart);
    }
    let page = stdout(folder.rsvol("report wide.csv").success());
    for latest in [last(&clean("-m ctc", &closes), "ctc_20"), last(&clean("", &bars), "rs_20")] {
        assert!(page.contains(&format!("<b>{latest:.2}%</b>")));
    }
}
