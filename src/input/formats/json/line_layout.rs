//! How a line of JSON Lines becomes a row of cells.

use super::fields::Fields;
use super::value::Value;
use super::{shapes, syntax};
use crate::data::Location;
use crate::diagnostics::InputError;
use crate::input::cells::json_path::JsonPath;
use crate::input::overrides::Overrides;
use crate::input::typed::Grid;

/// What the first lines showed, which then holds for all.
#[derive(Clone)]
pub struct LineLayout {
    /// Leads to the row within a line. A line where it leads nowhere is passed over.
    path: JsonPath,
    skipped_lines: u64,
    fields: Fields,
    pub names: Vec<String>,
}

impl LineLayout {
    /// Learns the columns from the lines of `head`, up to any that is not valid.
    pub fn learn(head: &[u8], overrides: &Overrides) -> Self {
        let mut layout = Self {
            path: overrides.json_path.clone().unwrap_or_default(),
            skipped_lines: overrides.skip_lines,
            fields: Fields::default(),
            names: Vec::new(),
        };
        let mut fields = Fields::default();
        let mut header = None;
        let (mut rows, mut objects) = (0, 0);
        _ = layout.visit_values(head, 0, |number, row| {
            if rows == 0 {
                header = shapes::as_header(row).map(|names| (number, names));
            }
            rows += 1;
            objects += usize::from(row.is_object());
            fields.learn(row);
            Ok(())
        });
        if let Some((number, names)) = header {
            layout.skipped_lines = number;
            layout.names = names;
        } else if 2 * objects > rows {
            layout.names = fields.names();
            layout.fields = fields;
        }
        layout
    }

    /// Adds a row to `grid` for each line, given how many lines come before `text`. After an
    /// error the grid holds the rows before it.
    pub fn fill(
        &self,
        text: &[u8],
        lines_before: usize,
        grid: &mut Grid,
    ) -> Result<(), InputError> {
        self.visit_values(text, lines_before, |number, row| {
            self.fields.push_row(row, grid);
            grid.end_row(number)
        })
    }

    fn visit_values(
        &self,
        text: &[u8],
        lines_before: usize,
        mut visit: impl FnMut(u64, Value<'_>) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        let mut start = 0;
        for (number, end) in (lines_before as u64 + 1..).zip(memchr::memchr_iter(b'\n', text)) {
            let line = text[start..end].trim_ascii();
            start = end + 1;
            if line.is_empty() || number <= self.skipped_lines {
                continue;
            }
            let mended;
            let value = match serde_json::from_slice(line) {
                Ok(value) => value,
                Err(_) => {
                    mended = syntax::prepare(line.to_vec()).map_err(|error| {
                        InputError::at(Location::of_row(number), *error.problem)
                    })?;
                    serde_json::from_str(&mended).map_err(|error| {
                        InputError::at(Location::of_row(number), syntax::explain_line(&error))
                    })?
                }
            };
            if let Some(row) = follow(&self.path, value) {
                visit(number, row)?;
            }
        }
        Ok(())
    }
}

/// The first value that `path` leads to from `value`.
fn follow<'a>(path: &JsonPath, mut value: Value<'a>) -> Option<Value<'a>> {
    for step in &path.steps {
        value = match value.elements() {
            Some(elements) => elements[(0..elements.len()).find(|&at| step.takes_index(at))?],
            None => value.members()?.iter().find(|member| step.takes_key(&member.key))?.value,
        };
    }
    Some(value)
}
