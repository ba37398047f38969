//! Input that is no table of prices, or is past a limit.

use crate::support::*;

#[test]
fn other_kinds_of_file_are_named() {
    let noise: Vec<u8> =
        (1..9000u32).map(|n| (n.wrapping_mul(n).wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    for (bytes, phrase) in [
        (&b""[..], "empty"),
        (HEADER.as_bytes(), "header but no rows"),
        (b"<!DOCTYPE html><html>429</html>", "HTML"),
        (b"{\"error\": \"limit\"}", "JSON"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "workbook"),
        (&noise, "binary data"),
    ] {
        refused("", bytes, &[phrase]);
    }
    refused("no-such.csv", "", &["no-such.csv: cannot open"]);
}

#[test]
fn an_archive_cut_short_is_refused() {
    for name in ["gzip.csv.gz", "zstd.csv.zst", "zip.zip"] {
        let bytes = std::fs::read(format!("testdata/quirks/{name}")).unwrap();
        refused("-p 1", &bytes[..bytes.len() - 9], &["cut short"]);
    }
}

#[test]
fn limits_are_stated() {
    let endless = "7".repeat(5 << 20);
    refused("", &endless, &["1 MiB"]);
    refused("-p 1", FOUR_BARS.to_owned() + &endless, &["line 6", "1 MiB"]);
    refused("-p 1", format!("{FOUR_BARS}2024-01-19,\"1,2,3,4\n"), &["line 6", "never closed"]);
    refused("", "1,".repeat(70_000), &["65,536 columns"]);
}

#[test]
fn a_huge_period_costs_nothing_before_the_data_comes() {
    refused("-m all -p 10000000 --rank 10000000", FOUR_BARS, &["needs 10000000 bars, found 4"]);
}

#[test]
fn a_digit_as_the_delimiter_cuts_only_the_text() {
    let closes = "sep=0\nname0close\nA011\nA012\nA012\n";
    assert_eq!(last(&clean("-m tulip -p 1", closes), "tulip_1"), 0.0);
}

#[test]
fn check_judges_the_prices_that_every_symbol_of_a_wide_file_has() {
    let wide = "date,A.Close,B.High,B.Low,B.Close\n2024-01-15,5,1,2,3\n2024-01-16,5,1,2,3\n";
    assert!(clean("check", wide).contains("2 (A, B)"));
    refused("-m parkinson -p 1", wide, &["no high or low column for \"A\""]);
}
