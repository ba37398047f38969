//! Parquet output, read back by the parquet crate's own reader of rows.
#![cfg(feature = "parquet")]

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use crate::support::*;

/// The number of row groups, and each row's cells.
fn written(args: &str, stdin: &str) -> (usize, Vec<Vec<Field>>) {
    let run = rsvol(&format!("{args} -f parquet"), stdin).success();
    let bytes = bytes::Bytes::from(run.get_output().stdout.clone());
    let reader = SerializedFileReader::new(bytes).unwrap();
    let groups = reader.num_row_groups();
    let rows = reader.get_row_iter(None).unwrap().map(|row| row.unwrap().into_columns());
    (groups, rows.map(|row| row.into_iter().map(|(_, field)| field).collect()).collect())
}

#[test]
fn dates_are_typed_and_figures_unrounded() {
    let (_, rows) = written("-p 3 --precision 1", FOUR_BARS);
    // 2024-01-15 is 54 years, 13 leap days and 14 days after 1970-01-01.
    assert_eq!(rows[0], [Field::Date(54 * 365 + 13 + 14), Field::Null]);
    let bars: Vec<[f64; 4]> = dated_bars(FOUR_BARS).into_iter().map(|(_, bar)| bar).collect();
    let Field::Double(figure) = rows[3][1] else { panic!("{rows:?}") };
    assert_near(figure, rogers_satchell(&bars[1..]), 1e-10);
}

#[test]
fn times_are_instants_and_a_daily_bar_keeps_its_date() {
    const HOUR: i64 = 3_600_000_000;
    for (dates, expected) in [
        (["1970-01-02T00:00+09:00", "1970-01-05T00:00+09:00"], Field::Date(4)),
        (["1970-01-02T00:00+09:00", "1970-01-02T10:00+09:00"], Field::TimestampMicros(25 * HOUR)),
        (["1970-01-02 00:00", "1970-01-02 10:00"], Field::TimestampMicros(34 * HOUR)),
        (["first", "second"], Field::Str("second".into())),
    ] {
        assert_eq!(written("-p 1", &bars_on(dates)).1[1][0], expected);
        assert_eq!(written("screen -p 1", &bars_on(dates)).1[0][1], expected);
    }
}

#[test]
fn kept_columns_and_counts_have_their_own_types() {
    let text = "close,volume,id,note\n1,,00123,=1+1\n2,10,1704067200000000001,\n";
    let (_, rows) = written("-m tulip -p 1 --keep volume,id,note", text);
    let text = |text: &str| Field::Str(text.into());
    assert_eq!(rows[0][..4], [Field::Long(1), Field::Null, text("00123"), text("=1+1")]);
    assert_eq!(rows[1][1..4], [Field::Double(10.0), text("1704067200000000001"), Field::Null]);
}

#[test]
fn long_output_is_written_in_groups_and_loses_no_row() {
    let note = "x".repeat(1000);
    let rows: String = (0..3000).map(|row| format!("{},{note}{row}\n", 100 + row % 2)).collect();
    let args = "-m ctc --keep note --deny split";
    let (groups, rows) = written(args, &format!("close,note\n{rows}"));
    assert_eq!((groups, rows.len()), (3, 3000));
    for (index, row) in rows.iter().enumerate() {
        assert_eq!(row[..2], [Field::Long(index as i64 + 1), Field::Str(format!("{note}{index}"))]);
    }
}

#[test]
fn a_table_with_no_rows_is_a_valid_file() {
    assert_eq!(written("screen -p 3 --where 'rs_3>99'", FOUR_BARS), (0, Vec::new()));
    rsvol("--live -f parquet", FOUR_BARS).code(2);
}
