//! Codes, and the flags that hide messages, deny them or write them as JSON.

use assert_cmd::assert::Assert;
use serde_json::{Value, json};

use crate::support::*;

/// Sixty simulated bars, whose prices halve on line 52.
fn with_split() -> String {
    let bars = dated_bars(&clean("simulate --bars 60", "")).into_iter().enumerate();
    csv_of(bars.map(|(row, (date, bar))| {
        (date, bar.map(|price| if row < 50 { 2.0 * price } else { price }))
    }))
}

fn stderr_lines(run: &Assert) -> Vec<String> {
    String::from_utf8_lossy(&run.get_output().stderr).lines().map(str::to_owned).collect()
}

fn log(run: &Assert) -> Vec<Value> {
    stderr_lines(run).iter().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_warning_has_the_same_words_and_code_in_text_and_json() {
    let mut entry = log(&rsvol("-m yz --log-format json", with_split()).success()).remove(0);
    let words = entry["message"].take();
    let line = format!("rsvol: warning: stdin: {} [split]\n", words.as_str().unwrap());
    rsvol("-m yz", with_split()).success().stderr(line);
    let expected = json!({"level": "warning", "code": "split", "file": "stdin", "line": 52,
        "date": "2000-03-13", "count": 1});
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&entry[field], value, "{field}");
    }
}

#[test]
fn json_names_every_symbol_and_the_joined_file_that_is_to_blame() {
    let rows = ["A", "B", "C", "D", "E"].map(|name| {
        format!(
            "{name},2024-01-02,{}\n{name},2024-01-03,5\n{name},2024-01-04,6\n",
            if name == "C" { "4" } else { "-" }
        )
    });
    let run =
        rsvol("-m tulip -p 1 --log-format json", format!("symbol,date,close\n{}", rows.concat()));
    assert_eq!(log(&run)[0]["symbols"], json!(["A", "B", "D", "E"]));

    let later = format!("{HEADER}2024-01-19,100,102,99,101\n2024-01-22,100,98,99,101\n");
    let folder = Folder::with(&[("a.csv", FOUR_BARS), ("b.csv", &later)]);
    let entry = &log(&folder.rsvol("-p 2 --concat --log-format json a.csv b.csv"))[0];
    assert_eq!((&entry["file"], &entry["line"]), (&json!("b.csv"), &json!(3)));
}

#[test]
fn errors_and_bad_usage_are_json_too() {
    let bad_cell = FOUR_BARS.replace("98", "abc");
    let bad_element = r#"{"bars": [{"date": "2024-01-02", "close": 1}, {"date": "2024-01-03", "close": 2}, {"date": "2024-01-04", "close": -2}]}"#;
    for (args, input, status, code, field, place) in [
        ("-p 2", &*bad_cell, 1, "not-a-number", "line", json!(4)),
        ("-m tulip -p 1 --strict", bad_element, 1, "bad-price", "place", json!("bars[2]")),
        ("absent.csv", "", 1, "io", "file", json!("absent.csv")),
        ("screen --lambda 0.9", "", 2, "usage", "file", Value::Null),
        ("screen --allow no-such-code", "", 2, "usage", "file", Value::Null),
    ] {
        let entries = log(&rsvol(&format!("{args} --log-format json"), input).code(status));
        let [entry] = &entries[..] else { panic!("{args}: {entries:?}") };
        assert_eq!(
            (&entry["level"], &entry["code"], &entry[field]),
            (&json!("error"), &json!(code), &place)
        );
    }
}

#[test]
fn a_code_outranks_its_level_and_deny_outranks_allow() {
    let input = with_split();
    for flags in ["--allow split", "--allow warnings", "--deny warnings --allow hole,split"] {
        clean(&format!("-m yz {flags}"), &input);
    }
    warned("-m yz --allow notes --deny hole", &input, &["[split]"]);
    for flags in
        ["--deny warnings -q", "--allow warnings --deny split", "--allow split --deny split"]
    {
        refused(&format!("-m yz {flags}"), &input, &["rsvol: error: stdin:", "[split]"]);
    }
}

#[test]
fn a_denied_input_gives_no_figure_and_the_others_are_unchanged() {
    let sound = clean("simulate --bars 60", "");
    let folder = Folder::with(&[("a.csv", &sound), ("b.csv", &with_split()), ("out.csv", "old")]);
    for command in ["", "--tail 2", "-f table", "screen", "forecast", "cone"] {
        let method = if command == "forecast" { "" } else { "-m yz" };
        let run = folder.rsvol(&format!("{command} {method} --deny split --with symbol b.csv"));
        run.code(1).stdout("");
    }
    let alone = stdout(folder.rsvol("screen -m yz a.csv").success());
    folder.rsvol("screen -m yz --deny split a.csv b.csv").code(1).stdout(alone);
    folder.rsvol("-m yz --deny split a.csv b.csv -o out.csv").code(1);
    assert_eq!(folder.read("out.csv"), "old");
    let all = stdout(folder.rsvol("-f json a.csv b.csv").success());
    folder.rsvol("-f json --deny hole a.csv b.csv").success().stdout(all);
    refused("--target-vol 0.1 -m yz --deny units", &sound, &["--target-vol: ", "[units]"]);
}

#[test]
fn many_inputs_get_three_messages_of_a_kind_and_one_line_for_the_rest() {
    let folder = Folder::with(&[]);
    let input = with_split();
    for number in 0..9 {
        let text = if number < 5 { &input } else { HEADER };
        std::fs::write(folder.path().join(format!("{number}.csv")), text).unwrap();
    }
    let lines = stderr_lines(&folder.rsvol("screen -m yz .").code(1));
    let count = |code| lines.iter().filter(|line| line.ends_with(code)).count();
    assert_eq!((count("[split]"), count("[empty]"), lines.len()), (3, 3, 7));
    assert!(lines[6].contains("3 more messages (1 empty error, 2 split warnings)"), "{lines:?}");
    assert_eq!(log(&folder.rsvol("screen -m yz --log-format json .")).len(), 9);
}

#[test]
fn an_alert_hides_notes_but_not_warnings() {
    warned("screen -t auto", with_split(), &["[year-chosen]"]);
    assert_eq!(clean("screen -t auto --alert 'rs_20>500'", with_split()), "");
    warned("screen -t auto -m yz --alert 'yz_20>5000'", with_split(), &["[split]"]);
}

#[test]
fn check_describes_each_input_in_json() {
    let folder = Folder::with(&[("a.csv", &with_split().replace("close", "Last"))]);
    let text = stdout(folder.rsvol("check -f json a.csv absent.csv").code(1).stderr(""));
    let inputs: Value = serde_json::from_str(&text).unwrap();
    assert_eq!((&inputs[0]["file"], &inputs[0]["bars"]), (&json!("a.csv"), &json!(60)));
    assert_eq!(inputs[0]["columns"]["close"], "Last");
    assert_eq!(inputs[0]["spacing"][0]["trading_periods"], 252.0);
    assert_eq!(inputs[0]["messages"][0]["line"], 52);
    assert_eq!(inputs[1]["messages"][0]["level"], "error");
    folder.rsvol("check a.csv").success().stdout(predicates::str::contains("[split]"));
    folder.rsvol("check --deny split a.csv").code(1);
    assert!(!stdout(folder.rsvol("check --allow split a.csv").success()).contains("split"));
}

#[test]
fn a_tip_names_only_a_flag_that_is_like_the_one_typed() {
    saying(rsvol("--perod 5", "").code(2), &["'--period'"]);
    saying(rsvol("screen --zone UTC", "").code(2), &["'--timezone'"]);
    for args in ["--rs", "--sample-size 5", "simulate --less", "cone --window 5"] {
        let said = stderr_lines(&rsvol(args, "").code(2)).concat();
        assert!(!said.contains("tip") && said.contains("[OPTIONS]"), "{said}");
    }
}

#[test]
fn the_help_and_the_cone_fit_80_columns() {
    let help = clean("-h", "");
    let commands = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = commands.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let mut texts =
        vec![help.clone(), clean("cone -f table", clean("simulate --bars 1200 --vol 150", ""))];
    texts.extend(
        names
            .filter(|name| !["", "help"].contains(name))
            .map(|name| clean(&format!("{name} -h"), "")),
    );
    for line in texts.iter().flat_map(|text| text.lines()) {
        assert!(line.chars().count() <= 80, "{line}");
    }
    let examples = help.split("Examples:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    assert!(examples.lines().all(|line| line.starts_with("  rsvol ")), "wrapped: {examples}");
}
