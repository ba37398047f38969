//! The table for people to read.

use std::io::{self, Write};

use comfy_table::{CellAlignment, ColumnConstraint, Table, Width, presets};
use unicode_width::UnicodeWidthStr;

use super::sheet::Heading;
use crate::data::printable;

/// comfy-table holds some 300 bytes a cell, so a long table is drawn in blocks of equal widths.
const BLOCK_CELLS: usize = 4096;
const PADDING: usize = 2;

pub fn draw(
    headings: &[Heading],
    rows: impl Iterator<Item = Vec<String>> + Clone,
    with_header: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let names: Vec<String> = headings.iter().map(|heading| heading.name.clone()).collect();
    let header = with_header.then_some(names);
    let mut widths = vec![0; headings.len()];
    for row in header.iter().cloned().chain(rows.clone()) {
        for (width, cell) in widths.iter_mut().zip(&row) {
            *width = printable(cell).width().max(*width);
        }
    }
    let (mut rows, mut is_first) = (rows.peekable(), true);
    loop {
        let mut block = Table::new();
        block.load_style(presets::UTF8_FULL_CONDENSED.with_rounded_corners());
        if let Some(names) = header.as_ref().filter(|_| is_first) {
            block.set_header(names.iter().map(|name| printable(name)));
        }
        for row in rows.by_ref().take(BLOCK_CELLS.div_ceil(headings.len().max(1))) {
            block.add_row(row.iter().map(|cell| printable(cell)));
        }
        for ((column, heading), width) in block.column_iter_mut().zip(headings).zip(&widths) {
            let width = u16::try_from(width + PADDING).unwrap_or(u16::MAX);
            column.set_constraint(ColumnConstraint::LowerBoundary(Width::Fixed(width)));
            if heading.is_numeric {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        let is_last = rows.peek().is_none();
        let mut lines: Vec<String> = block.lines().skip(usize::from(!is_first)).collect();
        lines.truncate(lines.len() - usize::from(!is_last));
        out.write_all((lines.join("\n") + "\n").as_bytes())?;
        if is_last {
            return Ok(());
        }
        is_first = false;
    }
}
