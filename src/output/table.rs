//! The table for people to read.

use std::io::{self, Write};

use comfy_table::{CellAlignment, ColumnConstraint, Table, Width, presets};
use unicode_width::UnicodeWidthStr;

use super::sheet::Heading;
use crate::data::printable;

/// comfy-table holds some 300 bytes a cell, so a long table is drawn in blocks of equal widths.
const BLOCK_CELLS: usize = 4096;

/// How a table looks.
#[derive(Clone, Copy)]
pub struct TableLook {
    pub has_header: bool,
    /// One space parts the columns, and no line.
    pub is_tight: bool,
    /// It goes straight to a terminal, so a legend follows it.
    pub has_legend: bool,
}

/// Draws `rows` in one frame. They are gone through twice, the first time for their widths.
pub fn draw(
    headings: &[Heading],
    rows: impl Iterator<Item = Vec<String>> + Clone,
    TableLook { has_header, is_tight, .. }: TableLook,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut widths = vec![0; headings.len()];
    if has_header {
        widths = headings.iter().map(|heading| printable(&heading.name).width()).collect();
    }
    for row in rows.clone() {
        for (width, cell) in widths.iter_mut().zip(&row) {
            *width = printable(cell).width().max(*width);
        }
    }
    let mut rows = rows.peekable();
    let mut is_first = true;
    while is_first || rows.peek().is_some() {
        let mut block = Table::new();
        if has_header && is_first {
            block.set_header(headings.iter().map(|heading| printable(&heading.name)));
        }
        for row in rows.by_ref().take(BLOCK_CELLS.div_ceil(headings.len().max(1))) {
            block.add_row(row.iter().map(|cell| printable(cell)));
        }
        set_style(&mut block, headings, &widths, is_tight);
        // The frame's top and bottom lines stand only at the ends of the whole table.
        let mut lines: Vec<String> = block.lines().skip(usize::from(!is_first)).collect();
        if rows.peek().is_some() {
            lines.pop();
        }
        out.write_all((lines.join("\n") + "\n").as_bytes())?;
        is_first = false;
    }
    Ok(())
}

fn set_style(block: &mut Table, headings: &[Heading], widths: &[usize], is_tight: bool) {
    let style = if is_tight { presets::UTF8_BORDERS_ONLY } else { presets::UTF8_FULL_CONDENSED };
    block.load_style(style.with_rounded_corners());
    for ((column, heading), &width) in block.column_iter_mut().zip(headings).zip(widths) {
        let left = u16::from(!is_tight || column.index == 0);
        let right = u16::from(!is_tight || column.index + 1 == headings.len());
        column.set_padding((left, right));
        let width = u16::try_from(width).unwrap_or(u16::MAX).saturating_add(left + right);
        column.set_constraint(ColumnConstraint::LowerBoundary(Width::Fixed(width)));
        if heading.is_numeric {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
}
