//! Runs the commands in the README and the docs.
//!
//! In a `console` block each line after `$ ` is run by `sh`, and must print the lines under it.
//! In a `crontab` block the command after the five time fields must succeed.
#![cfg(unix)]

use std::fs;
use std::path::Path;

use assert_cmd::Command;

use crate::support::*;

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// A folder that looks like the project's root.
fn scratch() -> Folder {
    let folder = Folder::with(&[]);
    let testdata = fs::canonicalize("testdata").unwrap();
    std::os::unix::fs::symlink(testdata, folder.path().join("testdata")).unwrap();
    folder
}

/// All that the line prints, stderr included.
fn shell(line: &str, folder: &Folder) -> String {
    let bin = Path::new(BINARY).parent().unwrap().display();
    let mut sh = Command::new("sh");
    sh.args(["-c", &format!("exec 2>&1; {line}")]).current_dir(folder.path()).env_remove("COLUMNS");
    sh.env("PATH", format!("{bin}:{}", std::env::var("PATH").unwrap())).env("HOME", folder.path());
    stdout(sh.timeout(PATIENCE).assert().success())
}

#[test]
fn every_command_prints_what_the_docs_show() {
    let docs = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|end| end == "md"));
    let mut commands = 0;
    for path in pages.chain(["README.md".into()]) {
        let (page, folder) = (fs::read_to_string(&path).unwrap(), scratch());
        for block in blocks(&page, "console") {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                assert_eq!(
                    shell(line, &folder).trim_end(),
                    shown.trim_end(),
                    "{}: {line}",
                    path.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 15);
}

#[test]
fn the_readme_s_first_command_and_the_chart_are_current() {
    let folder = scratch();
    let after = |page, start| {
        let text = fs::read_to_string(page).unwrap();
        text.lines().find_map(|line| line.strip_prefix(start)).unwrap().to_owned()
    };
    shell(&format!("rsvol plot {}", after("docs/charts.md", "$ rsvol plot ")), &folder);
    assert!(folder.read("chart.svg") == fs::read_to_string("docs/chart.svg").unwrap());
    let output =
        shell(&format!("rsvol {}", after("README.md", "cargo run --release -- ")), &folder);
    assert!(output.starts_with("date,rs_20\n"));
}

#[test]
fn the_crontab_lines_for_a_book_mail_the_page_and_speak_only_past_the_limit() {
    let (page, folder) = (fs::read_to_string("docs/portfolio.md").unwrap(), scratch());
    let lines = blocks(&page, "crontab")[0].lines();
    let jobs: Vec<&str> = lines.map(|line| line.splitn(6, ' ').last().unwrap()).collect();
    let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
    let days = today.series(jiff::Span::new().days(-1));
    let weekdays = days.filter(|day| day.weekday().to_monday_one_offset() < 6).take(300);
    let rows = weekdays.enumerate().map(|(age, day)| format!("{day},{}\n", 100 + age % 2));
    fs::create_dir(folder.path().join("prices")).unwrap();
    fs::write(
        folder.path().join("prices/A.csv"),
        "date,close\n".to_owned() + &rows.collect::<String>(),
    )
    .unwrap();
    for (weight, status) in [(0.3, "status 0\n"), (1.5, "status 3\n")] {
        fs::write(folder.path().join("book.csv"), format!("A,{weight}\n")).unwrap();
        let mail = shell(&format!("{}; echo status $?", jobs[1]), &folder);
        assert!(mail.ends_with(status) && mail.contains("(portfolio)") == (weight > 1.0), "{mail}");
    }
    assert!(
        shell(&format!("mutt() {{ cat \"$4\"; }}; {}", jobs[0]), &folder)
            .contains("Portfolio risk")
    );
}

#[test]
fn the_crontab_line_speaks_only_on_news() {
    let (page, folder) = (fs::read_to_string("docs/recipes.md").unwrap(), scratch());
    let line = blocks(&page, "crontab")[0].lines().last().unwrap().splitn(6, ' ').last().unwrap();
    let prices = folder.path().join("prices");
    fs::create_dir(&prices).unwrap();
    let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
    let days = today.series(jiff::Span::new().days(-1));
    let calm = bars_on(days.filter(|day| day.weekday().to_monday_one_offset() < 6).take(30));
    for (bars, expected) in
        [(calm.clone(), "status 0\n"), (calm.replace(",102,", ",110,"), "status 3\n")]
    {
        fs::write(prices.join("A.csv"), bars).unwrap();
        let mail = shell(&format!("{line}; echo status $?"), &folder);
        assert_eq!(
            (mail.ends_with(expected), mail == expected),
            (true, expected == "status 0\n"),
            "{mail}"
        );
    }
}
