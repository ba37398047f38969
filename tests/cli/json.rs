//! JSON documents and JSON Lines. Each shape must give what the same bars give as CSV.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::containers::{assert_damage_is_survived, gzip, thirty_bars};
use crate::support::*;

const OBJECT: &str = r#"{"date":"$D","open":$O,"high":$H,"low":$L,"close":$C}"#;

/// `template` for each row of `csv`, with the row's cells in place of `$D`, `$O`, `$H`, `$L`, `$C`.
fn each_row(csv: &str, template: &str) -> Vec<String> {
    let mut rows = Vec::new();
    for line in csv.lines().skip(1) {
        let mut row = template.to_owned();
        for (name, cell) in ["$D", "$O", "$H", "$L", "$C"].into_iter().zip(line.split(',')) {
            row = row.replace(name, cell);
        }
        rows.push(row);
    }
    rows
}

/// `shape` with each `<template>` in it repeated for the thirty bars.
fn document(shape: &str) -> String {
    let mut text = String::new();
    for (index, part) in shape.split(['<', '>']).enumerate() {
        text += &if index % 2 == 0 {
            part.to_owned()
        } else {
            each_row(&thirty_bars(), part).join(",")
        };
    }
    text
}

fn records() -> String {
    document(&format!("[<{OBJECT}>]"))
}

#[test]
fn a_table_is_found_by_its_shape() {
    let expected = clean("", thirty_bars());
    for shape in [
        r#"[<{"date":"$D","open":$O,"high":$H,"low":$L,"close":$C}>]"#,
        r#"{"a":{"b":[{"bars":[<{"c":"$C","h":"$H","l":"$L","o":"$O","t":"$D"}>]}]},"n":[1,2]}"#,
        r#"[<{"time":{"$date":"$D"},"quote":{"USD":{"open":$O,"high":$H,"low":$L,"close":$C}}}>]"#,
        r#"{"error":[],"result":{"pair":[<["$D","$O","$H","$L","$C",7]>],"last":5}}"#,
        r#"{"values":[["Low","High","Day","Open","Close"],<[$L,$H,"$D",$O,$C]>]}"#,
        r#"{"rows":[<[$C,$H,$L,$O,"$D"]>],"fields":["close","high","low","open","date"]}"#,
        r#"{"data":[<["$D",$O,$H,$L,$C]>],"columns":[{"name":"date"},{"name":"open"},{"name":"high"},{"name":"low"},{"name":"close"}]}"#,
        r#"{"columns":["close","high","low","open"],"index":[<"$D">],"data":[<[$C,$H,$L,$O]>]}"#,
        r#"{"meta":{"note":"x"},"series":{<"$D":{"1. open":$O,"2. high":$H,"3. low":$L,"4. close":$C}>}}"#,
        r#"{<"$D":[$O,$H,$L,$C]>}"#,
        r#"{"open":{<"$D":$O>},"high":{<"$D":$H>},"low":{<"$D":$L>},"close":{<"$D":$C>}}"#,
        r#"{"c":[<$C>],"h":[<$H>],"l":[<$L>],"o":[<$O>],"s":"ok","t":[<"$D">]}"#,
        r#"[{"time":[<"$D">],"dividends":[<{"date":"$D","amount":1}>],"quote":[{"open":[<$O>],"high":[<$H>],"low":[<$L>],"close":[<$C>]}]}]"#,
        r#"{"lines":[<"$D,$O,$H,$L,$C">]}"#,
        r#"{"items":[<["$D",{"o":$O,"c":$C,"h":$H,"l":$L}]>]}"#,
        r#"[<{"day":"$D","first":$O,"max":$H,"min":$L,"last":false,"pClosing":$C}>]"#,
        r#"[<{"date":"$D","openPrice":{"bid":$O,"lastTraded":null},"highPrice":{"bid":$H,"lastTraded":null},"lowPrice":{"bid":$L,"lastTraded":null},"closePrice":{"bid":$C,"lastTraded":null}}>]"#,
    ] {
        assert_eq!(clean("", document(shape)), expected, "{shape}");
    }
}

#[test]
fn money_in_units_and_nanos_is_one_price() {
    let text =
        r#"[{"date":"2024-01-15","high":{"units":"102"},"low":{"units":"99","nano":500000000}}]"#;
    let expected = clean("-m parkinson -p 1", "date,high,low\n2024-01-15,102,99.5\n");
    assert_eq!(clean("-m parkinson -p 1", text), expected);
}

#[test]
fn prices_of_the_size_of_day_numbers_are_no_dates() {
    let mut rows = Vec::new();
    let mut bars = Vec::new();
    for (day, (_, bar)) in dated_bars(&thirty_bars()).into_iter().enumerate() {
        let [open, high, low, close] = bar.map(|price| 500.01 * price);
        let time = 1_704_067_200 + 86_400 * day;
        rows.push(format!("[{time},86400,{open},{open},{high},{low},{close},7]"));
        bars.push(bar);
    }
    let text = format!("[{}]", rows.join(","));
    saying(rsvol("-t 252", &text), &["--columns date=1,open=3,high=5,low=6,close=7"]);
    let output = clean("-t 252 --columns date=1,open=4,high=5,low=6,close=7", text);
    assert!(cells(&output, "date")[29].starts_with("2024-01-30"), "{output}");
    assert_near(last(&output, "rs_20"), rogers_satchell(&bars[10..]), 1e-4);
}

#[test]
fn a_single_series_is_read_as_closes() {
    let expected = clean("-m ctc", thirty_bars());
    for shape in [
        r#"{"caps":[<["$D",$H]>],"prices":[<["$D",$C]>]}"#,
        r#"{<"$D":$C>}"#,
        r#"{"name":"Close","index":[<"$D">],"data":[<$C>]}"#,
    ] {
        assert_eq!(clean("-m ctc", document(shape)), expected, "{shape}");
    }
    let unnamed = document(r#"{"usd":{<"$D":$C>}}"#);
    assert_eq!(warned("-m ctc", unnamed, &["at usd were taken for closes"]), expected);
    let undated = clean("-m ctc", document("[<$C>]"));
    assert_eq!(numbers(&undated, "ctc_20"), numbers(&expected, "ctc_20"));
}

#[test]
fn unnamed_prices_are_told_apart_by_how_they_behave() {
    let bars = clean("simulate --bars 40", "");
    for (row, columns) in [
        (r#"["$D",$L,$H,$O,$C,5]"#, "open=4,high=3,low=2,close=5"),
        (r#"["$D",$O,$C,$H,$L,5]"#, "open=2,high=4,low=5,close=3"),
        (r#"[$L,$H,$O,$C,5,"$D"]"#, "date=6,open=3,high=2,low=1,close=4"),
        (r#"["$D",9e9,$C,$H,$L,$O]"#, "open=6,high=4,low=5,close=3"),
    ] {
        for csv in [bars.clone(), newest_first(&bars)] {
            let rows = each_row(&csv, row);
            let json = format!("[{}]", rows.join(","));
            assert_eq!(warned("-m yz", json, &[columns]), clean("-m yz", &bars));
            // Five rows cannot tell the open from the close.
            refused("-p 2", format!("[{}]", rows[..5].join(",")), &["--columns"]);
        }
    }
}

#[test]
fn columns_that_are_keyed_by_date_are_matched_by_key() {
    let json = r#"{"low":{"2024-01-16":8,"2024-01-15":1},"high":{"2024-01-15":2,"2024-01-16":9}}"#;
    let output = clean("-m parkinson -p 1 --keep low,high", json);
    assert_eq!((cells(&output, "low"), cells(&output, "high")), (vec!["1", "8"], vec!["2", "9"]));
}

#[test]
fn pandas_two_level_names_give_symbols() {
    let shape = r#"{"columns":[["Close","A"],["Close","B"]],"index":[<"$D">],"data":[<[$O,$C]>]}"#;
    let by_rows = r#"{<"('A', Timestamp('$D 00:00:00'))":{"close":$O}>,<"('B', Timestamp('$D 00:00:00'))":{"close":$C}>}"#;
    for shape in [shape, by_rows] {
        let output = clean("-m ctc --symbol B", document(shape));
        assert_eq!(numbers(&output, "ctc_20"), numbers(&clean("-m ctc", thirty_bars()), "ctc_20"));
    }
}

#[test]
fn two_tables_need_a_path() {
    let json = format!(r#"{{"bars":{{"A":{0},"BRK.B":{0}}}}}"#, records());
    refused("", &json, &["bars.A, bars.\"BRK.B\"", "--json-path 'bars.A'", "'bars.*'"]);
    assert_eq!(clean(r#"--json-path 'bars."BRK.B"'"#, &json), clean("", thirty_bars()));
    assert_eq!(cells(&clean("--json-path bars.* --tail 1", &json), "symbol"), ["A", "BRK.B"]);
    refused("--json-path bars.C", &json, &["no \"C\" in bars", "\"A\", \"BRK.B\""]);
    rsvol("--json-path 'bars[x'", &json).code(2);

    let listed = format!(r#"[{{"symbol":"A","days":{0}}},{{"symbol":"B","days":{0}}}]"#, records());
    assert_eq!(cells(&clean("--json-path *.days --tail 1", listed), "symbol"), ["A", "B"]);
}

#[test]
fn stray_numbers_are_read_only_where_they_are_pointed_at() {
    let json = document(r#"{"ids":[<$C>]}"#);
    refused("-m ctc", &json, &["no table of prices", "--json-path"]);
    assert_eq!(clean("-m ctc --json-path ids", json), clean("-m ctc", document("[<$C>]")));
    refused("-m ctc -p 2", "[[1705276800,99,102,100,101,5]]", &["--columns"]);
}

#[test]
fn pages_are_joined_by_a_wildcard() {
    let rows = each_row(&thirty_bars(), OBJECT);
    let pages: String =
        rows.chunks(12).map(|page| format!("{{\"rows\":[{}]}}\n", page.join(","))).collect();
    refused("", &pages, &["--json-path '*.rows'"]);
    assert_eq!(clean("--json-path *.rows", &pages), clean("", thirty_bars()));
}

#[test]
fn an_error_reply_is_shown_as_the_cause() {
    for reply in [
        r#"{"Note":"Wait a minute"}"#,
        r#"{"code":-1,"msg":"Wait a minute"}"#,
        r#"{"chart":{"result":null,"error":{"description":"Wait a minute"}}}"#,
        r#"{"errors":[{"status":429,"title":"Wait a minute"}]}"#,
        r#"["error",429,"Wait a minute"]"#,
        "{\"error\":\"Wait a minute\"}\n\n",
    ] {
        refused("", reply, &["Wait a minute\""]);
    }
    refused("--json-path data", r#"{"error":"Wait a minute"}"#, &["Wait a minute"]);
    refused("", r#"{"error":"\u001b[2J"}"#, &["\u{fffd}[2J"]);
    refused("", r#"{"status":"OK","results":[]}"#, &["no table of prices"]);
}

#[test]
fn places_are_named_by_their_paths() {
    for (shape, place) in [
        (format!(r#"{{"a":[<{OBJECT}>]}}"#), "a[1]"),
        (r#"{"a":{<"$D":{"close":$C}>}}"#.to_owned(), "a.2000-01-04"),
        (r#"{"a":{"date":[<"$D">],"close":[<$C>]}}"#.to_owned(), "a.close[1]"),
    ] {
        for missing in ["null", "NaN", "-Infinity"] {
            warned(
                "-m ctc",
                document(&shape).replace("101.38", missing),
                &["missing price", place],
            );
        }
    }
    refused("", records().replace("101.38", "\"soon\""), &["[1]: ", "\"soon\" is not a number"]);
    refused("", r#"{"a":[{"x":1,"y":2},{"x":1,"y":2}]}"#, &["a: ", "--columns"]);
    let uneven = document(r#"{"date":["2024-01-15"],"close":[<$C>]}"#);
    refused("-m ctc", uneven, &["close and date differ in length"]);
}

#[test]
fn numbers_are_never_guessed_at_and_text_still_is() {
    let json = r#"[{"date":"15.01.2024","close":1.234,"id":"007"},
        {"date":"16.01.2024","close":"1,25 €","id":1.50},
        {"date":"17.01.2024","close":125e-2,"id":null}]"#;
    let output = clean("-m tulip -p 1 --keep id", json);
    assert_eq!(cells(&output, "id"), ["007", "1.50", ""]);
    let csv = "date,close\n2024-01-15,1.234\n2024-01-16,1.25\n2024-01-17,1.25\n";
    assert_eq!(clean("-m ctc -p 2", json), clean("-m ctc -p 2", csv));
    assert_eq!(clean("-m ctc -p 2 --decimal ,", json), clean("-m ctc -p 2", csv));
}

#[test]
fn dotnet_times_are_dates() {
    let json = r#"[{"Date":"\/Date(1705276800000)\/","High":2,"Low":1}]"#;
    assert_eq!(cells(&clean("-m parkinson -p 1", json), "date"), ["2024-01-15T00:00:00Z"]);
}

#[test]
fn encodings_containers_and_layouts_change_nothing() {
    let expected = clean("", thirty_bars());
    let utf16: Vec<u8> =
        format!("\u{feff}{}", records()).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let lines = each_row(&thirty_bars(), OBJECT).join("\r\n");
    for bytes in [
        utf16,
        format!("\u{feff}\n\n   {}\n\n", records()).into_bytes(),
        gzip(records()),
        gzip(&lines),
        lines.replace(',', ",\n").into_bytes(),
        each_row(&thirty_bars(), r#"["$D",$O,$H,$L,$C]"#).join("\n").into_bytes(),
    ] {
        assert_eq!(clean("", bytes), expected);
    }
    assert_eq!(clean("-p 3", FOUR_BARS.replace("date", "[Date]")), clean("-p 3", FOUR_BARS));
}

#[test]
fn a_bad_line_is_named() {
    let mut lines = each_row(&thirty_bars(), OBJECT);
    lines[4] = r#"{"error":"rate limit"}"#.to_owned();
    warned("", lines.join("\n"), &["line 5", "rate limit"]);
    lines[4] = r#"{"date":"2000-01-07","open":}"#.to_owned();
    refused("", lines.join("\n"), &["line 5", "not valid JSON"]);
    lines[4] = format!("\"{}\"", "x".repeat(2 << 20));
    refused("", lines.join("\n"), &["line 5", "1 MiB"]);
}

#[test]
fn a_path_picks_the_row_within_each_line() {
    let wrapped = each_row(&thirty_bars(), &format!(r#"{{"close":1,"bar":{OBJECT}}}"#));
    let feed = format!("{{\"id\":1}}\n{}", wrapped.join("\n"));
    assert_eq!(clean("--json-path bar", &feed), clean("", thirty_bars()));
    refused("--json-path candle", &feed, &["none of the lines"]);
}

#[test]
fn long_json_lines_stream_in_either_direction() {
    let bars = clean("simulate --bars 5000 --interval 1m", "");
    let expected = clean("-t 98280", &bars);
    for csv in [bars.clone(), newest_first(&bars)] {
        let wide = OBJECT.replace('}', &format!(r#","note":"{}"}}"#, "x".repeat(800)));
        let lines = each_row(&csv, &wide).join("\n");
        assert!(lines.len() > 4 << 20);
        assert!(clean("-t 98280", lines) == expected);
    }
}

#[test]
fn live_json_lines_are_answered_one_by_one() {
    let mut command = Command::new(BINARY);
    command.args(["--live", "-p", "3"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let output = BufReader::new(child.stdout.take().unwrap());
    let (sender, printed) = mpsc::channel();
    std::thread::spawn(move || output.lines().skip(1).try_for_each(|line| sender.send(line)));
    let expected = clean("-p 3", FOUR_BARS);
    for (row, expected) in each_row(FOUR_BARS, OBJECT).iter().zip(expected.lines().skip(1)) {
        writeln!(input, "{row}").unwrap();
        assert_eq!(printed.recv_timeout(Duration::from_secs(60)).unwrap().unwrap(), expected);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn bad_json_is_refused() {
    refused("", &records()[..700], &["cut short"]);
    refused("", "{\n'date': 1}", &["not valid", "line 2"]);
    refused("", "[".repeat(100_000), &["64 levels"]);
    refused("", format!("[{}]", "0,".repeat(8_000_000)), &["8,000,000 entries"]);
    assert_damage_is_survived(records().as_bytes());
}

#[test]
fn row_numbers_as_keys_are_read_in_their_order() {
    let bars = dated_bars(&thirty_bars());
    let by_row = |cell: &dyn Fn([f64; 4]) -> serde_json::Value| -> serde_json::Value {
        bars.iter().enumerate().map(|(row, (_, bar))| (row.to_string(), cell(*bar))).collect()
    };
    let rows = by_row(&|bar| serde_json::json!({"high": bar[1], "low": bar[2]}));
    let columns = serde_json::json!({
        "high": by_row(&|bar| bar[1].into()),
        "low": by_row(&|bar| bar[2].into()),
    });
    let figures = |text: String| numbers(&clean("-m parkinson -p 1", text), "parkinson_1");
    for sorted_as_text in [rows.to_string(), columns.to_string()] {
        assert!(sorted_as_text.find("\"10\"") < sorted_as_text.find("\"2\""));
        assert_eq!(figures(sorted_as_text), figures(thirty_bars()));
    }
}

#[test]
fn a_zone_that_the_json_records_is_kept() {
    let schema = r#""schema":{"fields":[{"name":"t","type":"datetime","tz":"Asia/Tokyo"}]}"#;
    for text in [
        format!(r#"{{{schema},"data":[{{"t":"2024-01-01T15:00:00.000Z","high":2,"low":1}}]}}"#),
        r#"[{"t":"\/Date(1704121200000+0900)\/","high":2,"low":1}]"#.to_owned(),
    ] {
        let output = clean("-m parkinson -p 1", text);
        assert_eq!(cells(&output, "date"), ["2024-01-02T00:00:00+09:00"]);
    }
}

#[test]
fn comments_may_stand_above_the_json() {
    let lines = each_row(&thirty_bars(), OBJECT).join("\n");
    for text in [format!("// saved today\n{}", records()), format!("# a\n/* b\n c */\n{lines}")] {
        assert_eq!(clean("", text), clean("", thirty_bars()));
    }
}

#[test]
fn a_star_joins_series_that_have_no_names() {
    let text = document(r#"{"bars":{"A":{<"$D":$C>},"B":[<["$D",$C]>]}}"#);
    let output = clean("screen -q -m ctc --json-path 'bars.*'", text);
    assert_eq!(cells(&output, "symbol"), ["A", "B"]);
    assert_eq!(numbers(&output, "ctc_20"), [last(&clean("-m ctc", thirty_bars()), "ctc_20"); 2]);
}
