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
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Excel"),
        (&noise, "binary data"),
    ] {
        refused("", bytes, &[phrase]);
    }
    refused("no-such.csv", "", &["no-such.csv: cannot open"]);
    refused("testdata", "", &["folder"]);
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
