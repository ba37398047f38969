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
