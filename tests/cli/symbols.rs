//! Many symbols: long, wide, and a file each.

use crate::support::*;

/// A has the closes of [`FOUR_BARS`]; LOW never moves.
const EXPECTED: &str = "symbol,date,ctc_3\nA,2024-01-18,71.8348\nLOW,2024-01-18,0.0000\n";

fn rows(row: &str) -> String {
    let fill = |(day, close): (i32, i32)| {
        row.replace("{d}", &format!("2024-01-{day}")).replace("{c}", &close.to_string())
    };
    (15..).zip([101, 103, 99, 104]).map(fill).collect()
}

#[test]
fn windows_never_mix_symbols_whatever_the_layout() {
    for text in [
        format!("ticker,date,close\n{}", rows("A,{d},{c}\nLOW,{d},7\n")),
        format!("ticker,date,close\n{}{}", rows("A,{d},{c}\n"), rows("LOW,{d},7\n")),
        format!("Date,A,LOW\n{}", rows("{d},{c},7\n")),
        format!("Date,A.Low,A.Close,LOW.Low,LOW.Close\n{}", rows("{d},1,{c},1,7\n")),
        format!(
            "Price,Close,Close,Low,Low\nTicker,A,LOW,A,LOW\nDate,,,,\n{}",
            rows("{d},{c},7,1,1\n")
        ),
    ] {
        assert_eq!(clean("-m ctc -p 3 --tail 1", &text), EXPECTED, "{text}");
        assert_eq!(cells(&clean("-m ctc -p 3 --symbol low", &text), "symbol"), ["LOW"; 4]);
    }
}

#[test]
fn each_file_is_named_by_its_stem() {
    let [a, low] = ["{d},{c}\n", "{d},7\n"].map(|row| format!("date,close\n{}", rows(row)));
    let folder = Folder::with(&[("A.csv", &a), ("LOW.txt", &low)]);
    folder.rsvol("-m ctc -p 3 --tail 1 A.csv LOW.txt").success().stderr("").stdout(EXPECTED);
}

#[test]
fn concat_joins_files_of_any_layout_and_order() {
    let late = "Close;Date\n104;18.01.2024\n99;17.01.2024\n";
    let folder = Folder::with(&[
        ("late.csv", late),
        ("early.csv", "date,close\n2024-01-15,101\n2024-01-16,103\n"),
    ]);
    let joined = folder.rsvol("-m ctc -p 3 --concat late.csv early.csv").success().stderr("");
    joined.stdout(clean("-m ctc -p 3", FOUR_BARS));
}

#[test]
fn one_day_of_many_symbols_points_to_concat() {
    refused("-m ctc", "symbol,date,close\nA,2024-01-15,1\nB,2024-01-15,2\n", &["--concat"]);
}

#[test]
fn in_a_wide_file_each_symbol_keeps_its_own_columns() {
    let row = rows("{d},{c},10,7,20,x\n");
    for header in [
        "Date,A.close,A.Volume,BRK.B.close,BRK.B.Volume,note\n",
        "Date,close_A,Volume_A,close_BRK.B,Volume_BRK.B,note\n",
    ] {
        for keep in ["all", "close,Volume,note"] {
            assert_eq!(
                clean(&format!("-m ctc -p 3 --tail 1 --keep {keep}"), header.to_owned() + &row),
                "symbol,date,close,Volume,note,ctc_3\n\
                 A,2024-01-18,104,10,x,71.8348\nBRK.B,2024-01-18,7,20,x,0.0000\n"
            );
        }
    }
    let text = format!("Date,A.Close,A.Volume,B.Close,B.Volume,note\n{row}");
    assert_eq!(cells(&clean("-m ctc -p 3 --tail 1 --keep B.Volume", text), "B.Volume"), ["20"; 2]);
}

#[test]
fn kept_columns_of_one_name_stay_apart_across_files() {
    let a = format!("date,close,x,x,x,Change %\n{}", rows("{d},7,1,2,3,4\n"));
    let b = format!("X,Date,X,Last,Change\n{}", rows("5,{d},6,7,8\n"));
    let folder = Folder::with(&[("a.csv", &a), ("b.csv", &b)]);
    for command in ["--tail 1", "screen"] {
        folder.rsvol(&format!("{command} -m ctc -p 3 --keep all a.csv b.csv")).success().stdout(
            "symbol,date,close,x,x_in,x_in2,Change %,Change,ctc_3\n\
             a,2024-01-18,7,1,2,3,4,,0.0000\nb,2024-01-18,7,5,6,,,8,0.0000\n",
        );
    }
}

#[test]
fn keeping_too_much_of_a_wide_file_is_refused() {
    let header: String = (0..1001).map(|at| format!(",T{at}.Close,x{at}")).collect();
    let text = format!("Date{header}\n{}", rows(&format!("{{d}}{}\n", ",7,1".repeat(1001))));
    refused("-m ctc -p 3 --keep all", text, &["1002 columns for each of 1001 symbols"]);
}

#[test]
fn keep_all_has_the_columns_of_every_file() {
    let folder = Folder::with(&[
        ("a.csv", "date,close,volume\n2024-01-02,1,10\n2024-01-03,1,20\n"),
        ("b.csv", "Date,Note,Last\n2024-01-04,x,1\n2024-01-05,y,1\n"),
    ]);
    for flags in ["", "--concat"] {
        let run = folder.rsvol(&format!("-q -m tulip -p 1 --keep all {flags} a.csv b.csv"));
        let output = stdout(run.success());
        assert_eq!(cells(&output, "close"), ["1"; 4]);
        assert_eq!(cells(&output, "volume"), ["10", "20", "", ""]);
        assert_eq!(cells(&output, "Note"), ["", "", "x", "y"]);
    }
}
