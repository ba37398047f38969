//! Workbooks, from real writers and built here cell by cell.
#![cfg(feature = "spreadsheet")]

use crate::containers::*;
use crate::support::*;

/// An xlsx file of sheets given as CSV with `|` between the cells. A cell is a number if it parses
/// as one, a date cell if it is `@` and a day number, an error if it starts with `#`, else text.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let sheets: Vec<_> = sheets.iter().map(|&(name, rows)| (name, sheet_xml(rows))).collect();
    workbook_of_xml(&sheets)
}

fn sheet_xml(rows: &str) -> String {
    let mut xml = String::new();
    for (number, row) in (1..).zip(rows.lines()) {
        xml += &format!("<row r='{number}'>");
        for cell in row.split('|') {
            xml += &match cell.split_at_checked(1) {
                None => "<c/>".to_owned(),
                Some(("@", days)) => format!("<c s='1'><v>{days}</v></c>"),
                Some(("#", _)) => format!("<c t='e'><v>{cell}</v></c>"),
                _ if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
                _ => format!("<c t='inlineStr'><is><t>{cell}</t></is></c>"),
            };
        }
        xml += "</row>";
    }
    xml
}

fn workbook_of_xml(sheets: &[(&str, String)]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let paths: Vec<_> =
        sheets.iter().map(|(name, _)| format!("xl/worksheets/{name}.xml")).collect();
    let (mut tabs, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for ((name, rows), path) in sheets.iter().zip(&paths) {
        tabs += &format!("<sheet name='{name}' r:id='{name}'/>");
        links += &format!("<Relationship Id='{name}' Type='{TYPES}/worksheet' Target='/{path}'/>");
        parts
            .push((path.as_str(), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let root =
        format!("<Relationship Id='w' Type='{TYPES}/officeDocument' Target='xl/workbook.xml'/>");
    let styles = "<cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs>";
    parts.extend([
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml",
            format!("<workbook xmlns:r='{TYPES}'><sheets>{tabs}</sheets></workbook>"),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>")),
    ]);
    zip_of(&parts)
}

fn one_sheet(rows: &str) -> Vec<u8> {
    workbook(&[("Prices", rows)])
}

fn four_bars() -> String {
    FOUR_BARS.replace(',', "|")
}

#[test]
fn real_writers_files_give_what_the_csv_gives() {
    let expected = clean("", thirty_bars());
    for name in ["offset.xlsx", "formulas-1904.xlsx", "xlwt.xls", "pandas.ods"] {
        assert_eq!(clean(&format!("testdata/formats/{name}"), ""), expected, "{name}");
        assert_eq!(clean("", fixture(name)), expected, "{name}");
    }
    assert_eq!(clean("", zip_of(&[("book.xlsx", fixture("offset.xlsx"))])), expected);
}

#[test]
fn merged_cells_name_each_row_and_column_that_they_span() {
    let expected = numbers(&clean("", thirty_bars()), "rs_20").repeat(2);
    for name in ["merged-symbols.xlsx", "merged-header.xlsx"] {
        let both = ["AAA", "BBB"].map(|symbol| clean(&format!("--symbol {symbol}"), fixture(name)));
        assert_eq!(both.map(|output| numbers(&output, "rs_20")).concat(), expected, "{name}");
    }
}

#[test]
fn the_first_sheet_with_prices_is_read() {
    let wider = four_bars().replace("|105|", "|110|");
    let book = workbook(&[("Notes", "Price|5"), ("Empty", ""), ("A", &four_bars()), ("B", &wider)]);
    let first = warned("-p 3", &book, &["note:", "read sheet \"A\"", "\"B\"", "--sheet"]);
    assert_eq!(first, clean("-p 3", FOUR_BARS));
    for sheet in ["B", "b", "4"] {
        let output = clean(&format!("-p 3 --sheet {sheet}"), &book);
        assert_eq!(output, clean("-p 3", FOUR_BARS.replace(",105,", ",110,")));
    }
    refused("--sheet 5", &book, &["no sheet \"5\"", "\"Notes\", \"Empty\", \"A\", \"B\""]);
    refused("--sheet Empty", &book, &["no rows of prices in sheet \"Empty\""]);
}

#[test]
fn dividends_do_not_pass_for_the_prices() {
    let dividends = "Date|Dividend\n2023-03-15|0.5\n2023-06-15|0.5\n2023-09-15|0.6";
    let book = workbook(&[("Dividends", dividends), ("Prices", &four_bars())]);
    assert_eq!(warned("-m ctc -p 2", book, &["\"Prices\""]), clean("-m ctc -p 2", FOUR_BARS));
    let unknown = four_bars().replace("open|high|low|close", "p|q|r|s");
    let book = workbook(&[("Prices", &unknown), ("Dividends", dividends)]);
    warned("-m ctc -p 2", book, &["read sheet \"Prices\"", "\"Dividends\" may also"]);
}

#[test]
fn a_cover_sheet_gives_way_to_a_long_series() {
    let mut closes = "Date|Henry Hub".to_owned();
    for (date, bar) in dated_bars(&clean("simulate --bars 120", "")) {
        closes += &format!("\n{date}|{}", bar[3]);
    }
    let book = workbook(&[("Cover", &four_bars()), ("Data", &closes)]);
    let output = warned("-m ctc", book, &["read sheet \"Data\""]);
    assert_eq!(output, clean("-m ctc", closes));
}

#[test]
fn places_are_cells_of_the_sheet() {
    let indented =
        four_bars().lines().map(|row| format!("{}{row}\n", "|".repeat(23))).collect::<String>();
    let book = one_sheet(&indented.replace("|103\n", "|#N/A\n"));
    warned("-p 2", &book, &["missing price", "cell AB3 of sheet \"Prices\"", "#N/A"]);
    refused("", one_sheet("a|b\n1|2\n3|4"), &["row 1 of sheet \"Prices\"", "--columns"]);
}

#[test]
fn date_cells_are_never_in_doubt() {
    // Day 45292 is 1 January 2024.
    let book = one_sheet("Date|High|Low\n@45292|2|1\n@45323|2|1");
    for flag in ["", "--date-format mdy", "--date-format %d/%m/%Y", "--date-format serial"] {
        let output = clean(&format!("-m parkinson -p 1 -t 12 {flag}"), &book);
        assert_eq!(cells(&output, "date"), ["2024-01-01", "2024-02-01"], "{flag}");
    }
    for rows in [
        "Date|High|Low\n@45292.395833333328|2|1\n@45292.999999999|2|1",
        "Date|Time|High|Low\n@45292|@0.39583333333333331|2|1\n@45293|@0|2|1",
    ] {
        let output = clean("-m parkinson -p 1 -t 1", one_sheet(rows));
        assert_eq!(cells(&output, "date"), ["2024-01-01T09:30:00", "2024-01-02T00:00:00"]);
    }
}

#[test]
fn days_and_months_that_a_spreadsheet_exchanged_are_refused() {
    // 10, 11 and 12 January, taken for the first of October, November and December.
    let rows = "Date|Close\n@45566|5\n@45597|6\n@45627|5\n15/01/2024|6\n16/01/2024|5";
    refused("-m ctc -p 2", one_sheet(rows), &["cell A5", "exchanged"]);
}

#[test]
fn numbers_keep_their_size_beside_text_with_decimal_commas() {
    let book = one_sheet(
        "Date|Close|Change\n@45306|1.234|0.30000000000000004\n@45307|1,25 €|0.5\n@45308|1.3|",
    );
    let csv = "date,close,Change\n2024-01-15,1.234,0.3\n2024-01-16,1.25,0.5\n2024-01-17,1.3,\n";
    let args = "-m ctc -p 2 --keep Change";
    assert_eq!(clean(args, book), clean(args, csv));
}

#[test]
fn a_csv_that_stands_in_one_column_is_split() {
    assert_eq!(clean("-p 3", one_sheet(FOUR_BARS)), clean("-p 3", FOUR_BARS));
}

#[test]
fn a_far_off_cell_costs_nothing_in_xlsx() {
    let far = "<row r='1048576'><c r='XFD1048576' t='inlineStr'><is><t>end</t></is></c></row>";
    let book = workbook_of_xml(&[("Prices", sheet_xml(&four_bars()) + far)]);
    assert_eq!(clean("-p 3", book), clean("-p 3", FOUR_BARS));
}

#[test]
fn what_would_not_fit_in_memory_is_refused() {
    let cell = r#"<table:table-cell table:number-columns-repeated="90" office:value="1"/>"#;
    let row =
        format!(r#"<table:table-row table:number-rows-repeated="999999">{cell}</table:table-row>"#);
    let ods = zip_of(&[("content.xml", format!("<table:table>{row}</table:table>"))]);
    refused("", ods, &["10,000,000"]);

    // The record of the numbers from A2 on is moved to row 5,000, column 16,000.
    let far = [&b"\xbd\0\x24\0"[..], &5_000_u16.to_le_bytes(), &16_000_u16.to_le_bytes()].concat();
    refused("", replaced(&fixture("xlwt.xls"), b"\xbd\0\x24\0\x01\0\0\0", &far), &["10,000,000"]);

    refused("", one_sheet(&"x".repeat(2 << 20)), &["longest text"]);
}

#[test]
fn damage_is_an_error_and_no_other_number() {
    let changed = replaced(&one_sheet(&four_bars()), b">105<", b">106<");
    refused("-p 3", changed, &["workbook is damaged"]);
    for name in ["offset.xlsx", "xlwt.xls", "pandas.ods"] {
        assert_damage_is_survived(&fixture(name));
    }
}

#[test]
fn times_that_were_filled_down_are_rounded_and_true_fractions_are_kept() {
    let last_time = |first: f64, step: f64| {
        let row = |row: u32| format!("@{}|100|102|99|101\n", first + step * f64::from(row));
        let rows: String = (0..96).map(row).collect();
        let output = clean("-q", one_sheet(&format!("date|open|high|low|close\n{rows}")));
        cells(&output, "date")[95].to_owned()
    };
    // A quarter of an hour is 0.0104166... days.
    assert_eq!(last_time(45292.0, 0.010_416_666), "2024-01-01T23:45:00");
    assert_eq!(last_time(45292.0 - 0.001 / 86400.0, 1.0 / 96.0), "2024-01-01T23:44:59.999");
    assert_eq!(last_time(45292.0, 0.001 / 86400.0), "2024-01-01T00:00:00.095");
}

#[test]
fn an_ods_file_with_a_password_is_called_that() {
    let manifest = "<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>";
    let parts = [("META-INF/manifest.xml", manifest), ("content.xml", "<\u{1}scrambled")];
    refused("", zip_of(&parts), &["a password"]);
}

#[test]
fn an_xls_file_is_called_damaged_only_if_it_is() {
    let sound = fixture("xlwt.xls");
    let find = |part: &[u8]| sound.windows(part.len()).position(|own| own == part).unwrap();
    let entry = find(b"W\0o\0r\0k\0b\0o\0o\0k\0");
    let edited = |edits: &[(usize, &[u8])]| {
        let mut bytes = sound.clone();
        for &(at, new) in edits {
            bytes[at..][..new.len()].copy_from_slice(new);
        }
        bytes
    };
    // An empty stream `A` on the right of `Workbook`, where only longer names belong.
    let other = entry + 128;
    let unsorted =
        edited(&[(entry + 72, &[2, 0, 0, 0]), (other, b"A"), (other + 64, &[4, 0, 2, 1])]);
    assert_eq!(clean("", unsorted), clean("", thirty_bars()));
    // The record after the first becomes FilePass.
    refused("", edited(&[(find(b"\x09\x08\x10\0") + 20, &[0x2f, 0])]), &["a password"]);
    refused("", edited(&[(entry, b"X")]), &["an office document"]);
    let html = format!("<table>{}</table>", "<tr><td>2024-01-02</td><td>1</td></tr>".repeat(9));
    let xml =
        "\u{feff}\u{feff}<?xml?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'/>";
    for text in [&html, xml] {
        refused("", text, &["a table in HTML or XML", "save it as xlsx"]);
    }
}

#[test]
fn weights_that_a_workbook_shows_as_percentages_are_stored_as_fractions() {
    for rows in ["Ticker|Weight %\nCALM|0.6\nWILD|0.4", "Ticker|Weight %\nCALM|60\nWILD|40"] {
        let folder = Folder::with(&[]);
        let path = folder.path().join("book.xlsx");
        std::fs::write(&path, one_sheet(rows)).unwrap();
        let args =
            format!("portfolio --horizon 1 --holdings '{}' testdata/basket.csv", path.display());
        assert_eq!(numbers(&clean(&args, ""), "weight"), [0.6, 0.4, 1.0]);
    }
}
