use std::io::Write;

use super::SideTable;

fn table(text: &str) -> SideTable {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    SideTable::read(file.path(), &["weight marketvalue"]).unwrap()
}

/// Each row's symbol and its last number, or the first error.
fn sizes(text: &str) -> Result<String, String> {
    let table = table(text);
    let symbol = table.symbol_column().unwrap();
    let numbers = table.numbers(table.width() - 1);
    let numbers =
        numbers.map_err(|error| format!("{}: {error}", error.location().unwrap().row()))?;
    let row = |row| format!("{}={}", table.text(row, symbol), numbers[row].unwrap_or(f64::NAN));
    Ok((0..table.len()).map(row).collect::<Vec<_>>().join(" "))
}

#[test]
fn rows_are_found_between_titles_and_totals() {
    for (text, expected) in [
        ("A,0.5", "A=0.5"),
        (",0\nA,0.6\nTotal Bond Fund,0.4\n", "A=0.6 Total Bond Fund=0.4"),
        ("7203 100\n6758 50\n", "7203=100 6758=50"),
        ("A;0,6\nB;0,4\n", "A=0.6 B=0.4"),
        ("A,60%\nLOW,(40%)\n", "A=60 LOW=-40"),
        ("Ticker;Weight\nA;60,5 %\n", "A=60.5"),
        ("As of,2024-01-31\nAccount,123\nSymbol,Market Value (USD)\nA,\"$6,000.00\"\n", "A=6000"),
        (
            "My book\n\nSymbol,Name,Weight (%)\r\nB,Bee,40\r\nTotal,,40\r\nData is not advice\n",
            "B=40",
        ),
        ("#,Name,Symbol,Weight\n1,Total Bond Market,BND,(500)\n", "BND=-500"),
        ("symbol,weight\nA,n/a\nSUM,1\nB\n", "A=NaN SUM=1 B=NaN"),
        (r#"{"A": 0.6, "B": 0.4}"#, "A=0.6 B=0.4"),
        (r#"{"tags": [1, 2], "book": [{"ticker": "A", "weight": 1.234}]}"#, "A=1.234"),
    ] {
        assert_eq!(sizes(text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_mistyped_number_is_an_error_in_any_row() {
    for (text, line) in [
        ("symbol,weight\nA,abc\nB,1\n", "2:"),
        ("symbol,weight\nA,1\nB,abc\n", "3:"),
        ("symbol;weight\nA;1.000\nB;2.500\n", "2:"),
        ("A,0.5x\nB,1\nC,2\n", "1:"),
        ("A,0.5\nB,1,5x\n", "2:"),
    ] {
        assert!(sizes(text).unwrap_err().starts_with(line), "{text}");
    }
}

#[test]
fn dates_are_read_one_way_for_the_whole_column() {
    for text in [
        "DATE,CLOSE\n01/02/2024,14\n01/16/2024,15\n",
        "ticker;date;iv\nA;02.01.24;20,5\nA;16.01.24;21\n",
        "date,iv\n45293,14\n45307,15\n",
        "20240102,14\n20240116,15\n",
        "Price,Close\nTicker,^VIX\nDate,\n2024-01-02,14\n2024-01-16,15\n",
    ] {
        let table = table(text);
        let dates = table.dates(table.date_column().unwrap()).unwrap();
        let dates: Vec<String> = dates.iter().map(ToString::to_string).collect();
        assert_eq!(dates, ["2024-01-02", "2024-01-16"], "{text}");
        assert_eq!(table.number_columns(), [table.width() - 1], "{text}");
    }
}
