//! Parquet files, from real writers and written here.
#![cfg(feature = "parquet")]

use std::sync::Arc;

use ::parquet::column::writer::ColumnWriter;
use ::parquet::file::properties::WriterProperties;
use ::parquet::file::writer::SerializedFileWriter;
use ::parquet::schema::parser::parse_message_type;

use crate::containers::*;
use crate::support::*;

const BAR_FIELDS: [&str; 5] = [
    "int64 date (TIMESTAMP(MILLIS,false))",
    "double open",
    "double high",
    "double low",
    "double close",
];

/// The first columns of `csv` as these fields. An empty cell is a null.
fn parquet_of(fields: &[&str], csv: &str, group_rows: usize) -> Vec<u8> {
    let fields: String = fields.iter().map(|field| format!("optional {field};")).collect();
    let schema = Arc::new(parse_message_type(&format!("message m {{{fields}}}")).unwrap());
    let properties = Arc::new(WriterProperties::builder().set_dictionary_enabled(false).build());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, properties).unwrap();
    let rows: Vec<Vec<&str>> = csv.lines().skip(1).map(|row| row.split(',').collect()).collect();
    for rows in rows.chunks(group_rows) {
        let mut group = file.next_row_group().unwrap();
        for index in 0.. {
            let Some(mut column) = group.next_column().unwrap() else { break };
            write_column(column.untyped(), &rows.iter().map(|row| row[index]).collect::<Vec<_>>());
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

fn write_column(writer: &mut ColumnWriter<'_>, cells: &[&str]) {
    let levels: Vec<i16> = cells.iter().map(|cell| i16::from(!cell.is_empty())).collect();
    let present = cells.iter().copied().filter(|cell| !cell.is_empty());
    let written = match writer {
        ColumnWriter::DoubleColumnWriter(writer) => {
            let values: Vec<f64> = present.map(|cell| cell.parse().unwrap()).collect();
            writer.write_batch(&values, Some(&levels), None)
        }
        ColumnWriter::Int64ColumnWriter(writer) => {
            writer.write_batch(&present.map(integer).collect::<Vec<_>>(), Some(&levels), None)
        }
        ColumnWriter::ByteArrayColumnWriter(writer) => {
            writer.write_batch(&present.map(Into::into).collect::<Vec<_>>(), Some(&levels), None)
        }
        _ => unreachable!("no test writes another type"),
    };
    written.unwrap();
}

/// A date becomes its milliseconds since 1970.
fn integer(cell: &str) -> i64 {
    cell.parse().unwrap_or_else(|_| {
        let time: jiff::civil::DateTime = cell.parse().unwrap();
        jiff::tz::Offset::UTC.to_timestamp(time).unwrap().as_millisecond()
    })
}

#[test]
fn a_pandas_period_is_dated_by_its_start() {
    // Each column's periods run from the one that holds Thursday 11 January 2024.
    for (column, fourth) in [
        ("h", "2024-01-11T03:00:00"),
        ("5min", "2024-01-11T00:15:00"),
        ("B", "2024-01-16"),
        ("W-SUN", "2024-01-29"),
        ("W-FRI", "2024-01-27"),
        ("M", "2024-04-01"),
        ("Q", "2024-10-01"),
        ("Y", "2027-01-01"),
    ] {
        let args = format!("-m ctc -p 2 -t 1 --tail 1 --columns date={column}");
        assert_eq!(cells(&clean(&args, fixture("other-periods.parquet")), "date"), [fourth]);
    }
}

#[test]
fn real_writers_files_give_what_the_csv_gives() {
    let expected = clean("", thirty_bars());
    for name in ["codecs", "checksums", "unnamed-index", "periods", "duckdb"] {
        assert_eq!(clean(&format!("testdata/formats/{name}.parquet"), ""), expected, "{name}");
    }
    assert_eq!(clean("", fixture("codecs.parquet")), expected);
    assert_eq!(clean("", gzip(fixture("codecs.parquet"))), expected);
    let in_32_bits = clean("", fixture("nested.parquet"));
    assert_near(last(&in_32_bits, "rs_20"), last(&expected, "rs_20"), 0.001);
    let one_of_two = clean("--symbol BBB", fixture("two-levels.parquet"));
    assert_eq!(numbers(&one_of_two, "rs_20"), numbers(&expected, "rs_20"));
}

#[test]
fn times_are_shown_in_their_own_zone() {
    for (name, first) in [
        ("tokyo-polars", "2000-01-03T00:00:00+09:00"),
        ("tokyo-fastparquet", "2000-01-03T00:00:00+09:00"),
        ("int96", "2000-01-03T00:00:00Z"),
    ] {
        assert_eq!(cells(&clean("", fixture(&format!("{name}.parquet"))), "date")[0], first);
    }
    for (field, first) in [
        ("int64 date (TIMESTAMP(MILLIS,true))", "1969-12-31T23:59:59.999Z"),
        ("int64 date (TIMESTAMP(MICROS,false))", "1969-12-31T23:59:59.999999"),
        ("int64 date (TIMESTAMP(NANOS,false))", "1969-12-31T23:59:59.999999999"),
    ] {
        let file = parquet_of(&[field, "double high", "double low"], "\n-1,2,1", 9);
        assert_eq!(cells(&clean("-m parkinson -p 1 -t 1", file), "date"), [first]);
    }
}

#[test]
fn kept_cells_print_as_their_writer_shows_them() {
    let output = clean("--keep open,low,volume,traded", fixture("duckdb.parquet"));
    assert_eq!(output.lines().nth(1), Some("2000-01-03,100.00,99.6300000000,4000000000,true,"));
    assert_eq!(cells(&clean("--keep high", fixture("nested.parquet")), "high")[0], "101.95");
}

#[test]
fn dirt_is_judged_as_in_text_and_named_by_row() {
    let csv = "date,open,high,low,close,symbol,volume
2024-01-15,100,102,99,101,A,5
2024-01-15,100,102,99,,B,5
,100,102,99,101,A,5
2024-01-16,100,102,99,NaN,A,5
2024-01-16,100,103,99,101,B,
2024-01-17,100,104,0,101,A,7
2024-01-18,100,105,99,101,A,8
";
    let fields = [&BAR_FIELDS[..], &["binary symbol (STRING)", "int64 volume"]].concat();
    for group_rows in [2, 100] {
        let file = parquet_of(&fields, csv, group_rows);
        for args in ["--keep volume", "--symbol B", "--resample 1w --keep volume"] {
            let args = format!("-q -p 1 {args}");
            assert_eq!(clean(&args, &file), clean(&args, csv), "{args}");
        }
        warned("-p 1", &file, &["2 bars with a missing price", "row 2", "no valid date", "row 3"]);
        refused("-p 1 --strict", &file, &["row 2"]);
    }
}

#[test]
fn dates_as_text_are_settled_by_rows_past_the_sample() {
    let mut csv = "date,close\n".to_owned();
    for day in 11..14 {
        for minute in 0..600 {
            csv +=
                &format!("{day}/01/2024 {}:{:02},{}\n", minute / 60, minute % 60, 100 + minute % 2);
        }
    }
    let file = parquet_of(&["binary date (STRING)", "double close"], &csv, 700);
    assert_eq!(cells(&clean("-q -m ctc -t 1", file), "date")[0], "2024-01-11T00:00:00");
}

#[test]
fn a_late_decimal_comma_in_text_never_makes_a_price_a_thousand_times_larger() {
    let mut csv = "date,close\n".to_owned();
    for minute in 0..140_000i64 {
        csv += &format!("{},{}\n", 60_000 * minute, if minute < 139_990 { "1" } else { "1;250" });
    }
    let file = parquet_of(&[BAR_FIELDS[0], "binary close (STRING)"], &csv, 50_000);
    let file = replaced(&file, b"1;250", b"1,250");
    // One return of ln 1.25 among twenty.
    let expected = 100.0 * 1.25f64.ln() / 20f64.sqrt();
    assert_near(last(&clean("-q -m ctc -t 1 --tail 1", file), "ctc_20"), expected, 5e-5);
}

#[test]
fn long_files_stream_in_either_direction() {
    let bars = clean("simulate --bars 140000 --interval 1m", "");
    let expected = clean("-t 98280", &bars);
    assert!(clean("-t 98280", parquet_of(&BAR_FIELDS, &bars, 50_000)) == expected);
    let backwards = parquet_of(&BAR_FIELDS, &newest_first(&bars), 50_000);
    assert!(warned("-t auto", backwards, &["chose 98280"]) == expected);
}

#[test]
fn a_file_with_no_rows_or_no_prices_says_so() {
    refused("", parquet_of(&BAR_FIELDS, HEADER, 9), &["holds no rows"]);
    let file = parquet_of(&["double x", "double y"], "\n1,2\n3,4", 9);
    refused("", file, &["the schema", "\"x\", \"y\"", "--columns"]);
}

#[test]
fn a_page_that_claims_gigabytes_is_refused() {
    let mut file = fixture("codecs.parquet");
    // After the signature, the page's type and the next field's mark comes its unpacked size.
    file[7..12].copy_from_slice(&[0xfe, 0xff, 0xff, 0xff, 0x0f]);
    refused("", file, &["256 MiB"]);
}

#[test]
fn damage_is_an_error_and_leaves_no_output_file() {
    let high = 102.48_f64.to_le_bytes();
    let changed = replaced(&fixture("checksums.parquet"), &high, &102.49_f64.to_le_bytes());
    let folder = Folder::with(&[]);
    std::fs::write(folder.path().join("in"), changed).unwrap();
    saying(folder.rsvol("in -o out.csv").code(1), &["Parquet file is damaged"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    for name in ["codecs.parquet", "duckdb.parquet", "nested.parquet"] {
        assert_damage_is_survived(&fixture(name));
    }
}

#[test]
fn a_panic_in_the_crate_is_an_error_and_other_inputs_go_on() {
    // This bit makes a column's size negative, on which the parquet crate asserts.
    let mut file = fixture("duckdb.parquet");
    file[1253] ^= 1;
    let folder = Folder::with(&[("good.csv", &thirty_bars())]);
    std::fs::write(folder.path().join("bad"), file).unwrap();
    let run = folder.rsvol("screen bad good.csv").code(1);
    let run = saying(run, &["bad: the Parquet file is damaged", "do not fit together"]);
    assert!(!String::from_utf8_lossy(&run.get_output().stderr).contains("panicked"));
    assert_eq!(cells(&stdout(run), "symbol"), ["good"]);
}

#[test]
fn durations_small_floats_wide_integers_and_zones_in_structs_keep_their_meaning() {
    let read = |flags: &str, name: &str| clean(&format!("-q {flags}"), fixture(name));
    let times = ["2000-01-03T09:30:00.000", "2000-01-04T09:30:01.500"];
    assert_eq!(cells(&read("-m tulip -p 1", "interval.parquet"), "date"), times);
    let output = read("-m tulip -p 1 --keep all", "duration-half-wide.parquet");
    assert_eq!(cells(&output, "date"), times);
    assert_eq!(cells(&output, "close"), ["100.5", "101.0625"]);
    assert_eq!(cells(&output, "volume"), [&(1_i128 << 70).to_string(), "-3"]);
    assert_eq!(cells(&read("", "tokyo-struct.parquet"), "date")[0], "2000-01-03T00:00:00+09:00");
}
