//! The table for people to read.

use comfy_table::{CellAlignment, Table, presets};

use super::sheet::Heading;
use crate::data::printable;

pub fn draw(
    headings: &[Heading],
    rows: impl IntoIterator<Item = Vec<String>>,
    with_header: bool,
) -> String {
    let mut table = Table::new();
    table.load_style(presets::UTF8_FULL_CONDENSED.with_rounded_corners());
    if with_header {
        table.set_header(headings.iter().map(|heading| printable(&heading.name)));
    }
    for row in rows {
        table.add_row(row.iter().map(|cell| printable(cell)));
    }
    for (column, _) in
        table.column_iter_mut().zip(headings).filter(|(_, heading)| heading.is_numeric)
    {
        column.set_cell_alignment(CellAlignment::Right);
    }
    format!("{table}\n")
}
