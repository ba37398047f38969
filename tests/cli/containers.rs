//! gzip, zstd and zip, files that are refused by name, and helpers for every binary format.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::support::*;

/// The simulated bars that the files in `testdata/formats` hold, as CSV.
pub fn thirty_bars() -> String {
    let prices = std::fs::read_to_string("testdata/prices.csv").unwrap();
    prices.split_inclusive('\n').take(31).collect()
}

/// The bytes of a file in `testdata/formats`.
#[cfg(any(feature = "parquet", feature = "spreadsheet"))]
pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("testdata/formats/{name}")).unwrap()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// An archive whose members are stored as they are, so that a test can change their bytes.
pub fn zip_of(members: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::STORE);
    for (name, bytes) in members {
        archive.start_file(*name, stored).unwrap();
        archive.write_all(bytes.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// `bytes` with every `old` made into `new`.
#[track_caller]
pub fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut changed = Vec::new();
    let mut start = 0;
    for found in memchr::memmem::find_iter(bytes, old) {
        changed.extend([&bytes[start..found], new].concat());
        start = found + old.len();
    }
    assert!(start > 0, "nothing to replace");
    [&changed, &bytes[start..]].concat()
}

/// Checks copies of `bytes` that are cut short or have a byte changed, all in one run. Each must
/// be read or refused, and the run must go on to the next.
#[track_caller]
pub fn assert_damage_is_survived(bytes: &[u8]) {
    const COPIES: usize = 200;
    let folder = Folder::with(&[]);
    let mut args = "check".to_owned();
    for copy in 0..COPIES {
        let mut damaged = bytes.to_vec();
        let at = bytes.len() * copy / COPIES;
        match copy % 8 {
            0 => damaged.truncate(at),
            bit => damaged[at] ^= 1 << bit,
        }
        std::fs::write(folder.path().join(format!("{copy}")), damaged).unwrap();
        args += &format!(" {copy}");
    }
    let report = stdout(folder.rsvol(&args).code(1).stderr(""));
    assert_eq!(report.split("\n\n").count(), COPIES);
}

#[test]
fn gzip_members_are_read_past_their_padding() {
    let bars = thirty_bars();
    let (first, second) = bars.split_at(500);
    let padded = [gzip(first), vec![0; 40_000], gzip(second), vec![0; 512]].concat();
    assert_eq!(clean("", &padded), clean("", &bars));
    refused("", [padded, b"left over".to_vec()].concat(), &["gzip data is damaged"]);
}

#[test]
fn zstd_may_have_a_long_window_up_to_the_limit() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.write_all(FOUR_BARS.as_bytes()).unwrap();
    let mut frame = encoder.finish().unwrap();
    // The sixth byte states the window, as 2 to the power of 10 more than its top five bits.
    frame[5] = (28 - 10) << 3;
    assert_eq!(clean("-p 3", &frame), clean("-p 3", FOUR_BARS));
    frame[5] = (32 - 10) << 3;
    refused("-p 3", &frame, &["window of 4096 MiB", "2 GiB"]);
}

#[test]
fn a_zip_must_hold_one_file() {
    let two = zip_of(&[("a.csv", FOUR_BARS), ("b.csv", FOUR_BARS)]);
    refused("-p 3", &two, &["holds 2 files", "\"a.csv\""]);
    refused("-p 3", replaced(&two, b"b.csv", b"a.csv"), &["several files of one name"]);
    let from_a_mac = zip_of(&[("a.csv", FOUR_BARS), ("__MACOSX/._a.csv", "")]);
    assert_eq!(clean("-p 3", &from_a_mac), clean("-p 3", FOUR_BARS));
    refused("-p 3", replaced(&from_a_mac, b",105,", b",106,"), &["wrong checksum"]);
}

#[test]
fn formats_that_are_not_read_are_named() {
    for (bytes, name) in [
        (b"BZh11AY&SY".to_vec(), "bzip2"),
        (b"BZh91AY&SY".to_vec(), "bzip2"),
        (b"ARROW1\0\0".to_vec(), "Feather"),
        (b"\x80\x05\x95\x10\0\0".to_vec(), "pickle"),
        (gzip(b"SQLite format 3\0"), "SQLite"),
        (gzip(gzip(FOUR_BARS)), "archive within an archive"),
        (zip_of(&[("xl/workbook.bin", "")]), "xlsb"),
    ] {
        refused("", bytes, &[name]);
    }
}

#[test]
#[cfg(not(feature = "parquet"))]
fn parquet_is_named_where_it_is_left_out() {
    refused("testdata/formats/codecs.parquet", "", &["without the `parquet` feature"]);
}

#[test]
#[cfg(not(feature = "spreadsheet"))]
fn workbooks_are_named_where_they_are_left_out() {
    for name in ["offset.xlsx", "xlwt.xls", "pandas.ods"] {
        refused(&format!("testdata/formats/{name}"), "", &["without the `spreadsheet` feature"]);
    }
}
