//! Looks at the head of an input once and describes it as a [`Layout`].

mod date_order;
mod dates;
mod decimal;
mod direction;
mod header;
pub mod names;
mod prices;
mod roles;
pub mod sample;
mod table;
mod vocabulary;

use super::chunks::{Chunk, Chunker, Chunks, Pace};
use super::date::{DateStyle, Order};
use super::framing::{Delimiter, bare};
use super::layout::{DateColumn, Layout};
use super::overrides::Overrides;
use crate::data::{Fault, quoted};
use date_order::DateCells;
use decimal::Evidence;
use header::Header;
use sample::Position;
use table::Table;

/// The lines looked at first, and the most that are searched for a table.
const SAMPLE_LINES: [usize; 2] = [64, 1024];

const DELIMITERS: [Delimiter; 7] = [
    Delimiter::Byte(b','),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b'|'),
    Delimiter::NONE,
    Delimiter::Spaces(2),
    Delimiter::Spaces(1),
];

/// Describes `head`, which ends at the end of a line or of the input. `None` if it has no rows.
pub fn detect(head: &[u8], overrides: &Overrides) -> Result<Option<Layout>, Fault> {
    let Some(table) = find_table(head, overrides)? else { return Ok(None) };
    let header = Header::read(&table);
    let roles = roles::assign(&header, &table, overrides)?;
    let dated = roles.date.as_ref().is_some_and(DateColumn::is_dated);
    // With no dates to go by, every line under the header is a row, even one of missing prices.
    let data_start = header.end.filter(|_| !dated).unwrap_or(table.rows[0].start);
    let mut layout = Layout {
        delimiter: table.delimiter,
        header_line: table.header_line().map(|line| line.start.line),
        lines_above: table.above.iter().map(|line| line.cells.clone()).collect(),
        data_start,
        usual_width: table.width,
        names: header.names,
        owners: header.symbols,
        date: roles.date,
        symbol: roles.symbol,
        groups: roles.groups,
        ..Layout::default()
    };
    layout.date = settle_dates(&layout, &table, head, overrides)?;
    (layout.decimal, layout.decimal_guessed) = match overrides.decimal {
        Some(mark) => (mark, false),
        None => weigh_decimals(&layout, &table, head).verdict(layout.delimiter.byte()),
    };
    if table.header.is_none() && overrides.columns.is_empty() {
        direction::refuse_swapped(&layout, &table)?;
    }
    layout.sign_of_newest_first = direction::sign_of_newest_first(&layout, &table);
    Ok(Some(layout))
}

/// Why [`detect`] found no rows.
pub fn no_rows(head: &[u8], overrides: &Overrides) -> Fault {
    let mut lines =
        head.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.trim_ascii().is_empty());
    let first = lines.next().unwrap_or_default();
    let cells: Vec<String> =
        String::from_utf8_lossy(first).split([',', ';', '\t', '|']).map(str::to_owned).collect();
    Fault::new(if overrides.skip_lines > 0 {
        format!("there are no rows of prices after --skip-lines {}", overrides.skip_lines)
    } else if names::prices_named(&cells) > 0 && lines.next().is_none() {
        "there is a header but no rows: found 0 bars".to_owned()
    } else {
        format!(
            "found no rows of prices; the text starts {}. If there is a table, try --delimiter or --skip-lines",
            quoted(first)
        )
    })
}

fn find_table(head: &[u8], overrides: &Overrides) -> Result<Option<Table>, Fault> {
    let mut start = Position::START;
    while start.line <= overrides.skip_lines && start.byte < head.len() {
        start = start.next_line(head);
    }
    // A spreadsheet's own hint, on a line of its own.
    let first_line = &head[start.byte..start.next_line(head).byte];
    let hint = match first_line.strip_prefix(b"\"").unwrap_or(first_line) {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', byte @ (b'\t' | b'#'..=b'~'), ..] => {
            Some(Delimiter::Byte(*byte))
        }
        _ => None,
    };
    start = if hint.is_some() { start.next_line(head) } else { start };
    let candidates = match overrides.delimiter.or(hint) {
        Some(Delimiter::Spaces(_)) => DELIMITERS[5..].to_vec(),
        Some(delimiter) => vec![delimiter],
        None => DELIMITERS.to_vec(),
    };
    let mut best: Option<Table> = None;
    for lines in SAMPLE_LINES {
        best = None;
        for &delimiter in &candidates {
            let Some(table) = table::find(sample::read(head, start, delimiter, lines)?, delimiter)
            else {
                continue;
            };
            let plain_to_see =
                table.prices_named >= 3 && !matches!(delimiter, Delimiter::Spaces(_));
            if best.as_ref().is_none_or(|best| table.merit() > best.merit()) {
                best = Some(table);
                if plain_to_see {
                    break;
                }
            }
        }
        if best.as_ref().is_some_and(|table| {
            table.is_beyond_doubt()
                || table.rows.last().is_some_and(|row| row.end.byte == head.len())
        }) {
            break;
        }
    }
    Ok(best)
}

/// Visits the records of the head until `visit` returns false. Faults wait for the real reading.
fn scan(head: &[u8], layout: &Layout, mut visit: impl FnMut(&csv::ByteRecord) -> bool) {
    let mut chunks =
        Chunker::new(&head[layout.data_start.byte..], layout.delimiter, 1, Pace::Bytes(64 << 10));
    let (mut chunk, mut scratch, mut record) =
        (Chunk::default(), Vec::new(), csv::ByteRecord::new());
    while chunks.next(&mut chunk) == Ok(true) {
        let mut reader =
            layout.delimiter.reader(layout.delimiter.unalign(chunk.text(), &mut scratch));
        while reader.read_byte_record(&mut record).unwrap_or(false) {
            if !visit(&record) {
                return;
            }
        }
    }
}

fn settle_dates(
    layout: &Layout,
    table: &Table,
    head: &[u8],
    overrides: &Overrides,
) -> Result<Option<DateColumn>, Fault> {
    let Some(mut date) = layout.date.clone() else { return Ok(None) };
    let cells_by = |cell: &dyn Fn(usize) -> Vec<u8>| (cell(date.column), date.time.map(cell));
    let sample: DateCells =
        table.rows.iter().map(|row| cells_by(&|at| row.cell(at).into())).collect();
    let (column, time) = (date.column, date.time);
    let whole_head = || {
        let mut cells = DateCells::new();
        scan(head, layout, |record| {
            let cell = |at| bare(record.get(at).unwrap_or_default()).to_vec();
            cells.push((cell(column), time.map(cell)));
            true
        });
        cells
    };
    date.time_digits = time_digits(&sample, whole_head);
    date.shows_clock = time.is_some() || sample.iter().any(|(day, _)| day.contains(&b':'));
    let has_digits = |cell: &str| cell.bytes().filter(u8::is_ascii_digit).count() >= 4;
    let has_year_apart = layout.names.iter().any(|name| names::key(name) == "year");
    date.looks_dated =
        (table.mostly(column, has_digits) || has_year_apart) && overrides.date_format.is_none();
    if let DateStyle::Calendar { order, .. } = date.style {
        let orders = if overrides.date_format.is_some() { &[order][..] } else { &Order::ALL };
        date = date_order::settle(&date, orders, &sample, whole_head)?;
    }
    if date.is_dated() && sample.iter().all(|(day, time)| date.read(day, time.as_deref()).is_none())
    {
        let row = &table.rows[0];
        return Err(Fault::at(
            row.start.line,
            format!(
                "{}: {} is no whole date, with its year, of the form {}; correct --date-format, or pass --date-format label",
                layout.cite(column),
                quoted(row.cell(column)),
                date.style.name()
            ),
        ));
    }
    Ok(Some(date))
}

/// 6 for times such as `93000`, and 2 for whole hours.
fn time_digits(sample: &DateCells, whole_head: impl FnOnce() -> DateCells) -> Option<usize> {
    let largest = |cells: &DateCells| {
        let times = cells.iter().filter_map(|(_, time)| str::from_utf8(time.as_deref()?).ok());
        times.filter_map(|time| Some((time.len(), time.parse::<u32>().ok()?))).max()
    };
    let (longest, _) = largest(sample)?;
    if longest > 4 {
        return (longest <= 6).then_some(6);
    }
    let cells = whole_head();
    // Within one day, small numbers may be the minutes after midnight.
    let spans_days = cells.iter().any(|(day, _)| *day != cells[0].0);
    match largest(&cells)? {
        (5 | 6, _) => Some(6),
        (1 | 2, ..=24) if spans_days => Some(2),
        _ => None,
    }
}

fn weigh_decimals(layout: &Layout, table: &Table, head: &[u8]) -> Evidence {
    let mut evidence = Evidence::default();
    table.rows.iter().for_each(|row| evidence.weigh(layout, |at| row.cell(at).as_bytes()));
    if evidence.by_prices().is_none() {
        evidence = Evidence::default();
        scan(head, layout, |record| {
            evidence.weigh(layout, |at| bare(record.get(at).unwrap_or_default()));
            evidence.by_prices().is_none()
        });
    }
    evidence
}
