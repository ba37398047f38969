//! What a table's columns are, in a few lines to go under it.

use unicode_width::UnicodeWidthStr;

/// Of more columns with one explanation, only the first and the last are named.
const MOST_NAMES: usize = 2;

/// The lines under a table.
#[derive(Default)]
pub struct Legend {
    /// Each explanation, after the columns that it is for.
    entries: Vec<(Vec<String>, String)>,
    /// A last sentence, about no one column.
    pub remark: Option<String>,
}

impl Legend {
    /// Explains a column. Columns with the same explanation share a line.
    pub fn add(&mut self, name: &str, about: &str) {
        match self.entries.iter_mut().find(|(_, known)| known == about) {
            Some((names, _)) => names.push(name.to_owned()),
            None => self.entries.push((vec![name.to_owned()], about.to_owned())),
        }
    }

    /// Names on the left and explanations on the right, wrapped to `width` columns.
    pub fn lines(&self, width: usize) -> Vec<String> {
        let labels: Vec<String> = self.entries.iter().map(|(names, _)| label(names)).collect();
        let indent = labels.iter().map(|label| label.width() + 2).max().unwrap_or(0);
        let mut lines = Vec::new();
        for (label, (_, about)) in labels.iter().zip(&self.entries) {
            wrap(format!("{label:indent$}"), about, width, &mut lines);
        }
        if let Some(remark) = &self.remark {
            wrap(String::new(), remark, width, &mut lines);
        }
        lines
    }
}

fn label(names: &[String]) -> String {
    match names {
        [first, .., last] if names.len() > MOST_NAMES => format!("{first} … {last}"),
        _ => names.join(", "),
    }
}

/// Puts `text` after the start of a `line`, and indents its further lines as far.
fn wrap(mut line: String, text: &str, width: usize, lines: &mut Vec<String>) {
    let indent = line.width();
    for word in text.split(' ') {
        if line.width() > indent && line.width() + word.width() > width {
            lines.push(line.trim_end().to_owned());
            line = " ".repeat(indent);
        }
        line = line + word + " ";
    }
    lines.push(line.trim_end().to_owned());
}
