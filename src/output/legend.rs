//! What a table's columns are, in a few lines to go under it.

use unicode_width::UnicodeWidthStr;

/// Of more columns with one explanation, only the first and the last are named.
const MOST_NAMES: usize = 2;

/// Each explanation, with the columns that it is for.
#[derive(Default)]
pub struct Legend(Vec<(Vec<String>, String)>);

impl Legend {
    /// A sentence about no one column.
    pub fn remark(text: String) -> Self {
        Self(vec![(Vec::new(), text)])
    }

    /// Explains a column. Columns with the same explanation share a line.
    pub fn add(&mut self, name: &str, about: &str) {
        match self.0.iter_mut().find(|(_, known)| known == about) {
            Some((names, _)) => names.push(name.to_owned()),
            None => self.0.push((vec![name.to_owned()], about.to_owned())),
        }
    }

    /// Names on the left and explanations on the right, wrapped to `width` columns.
    pub fn lines(&self, width: usize) -> Vec<String> {
        let labels: Vec<String> = self.0.iter().map(|(names, _)| label(names)).collect();
        let indent = labels.iter().map(|label| label.width()).max().unwrap_or(0);
        let mut lines = Vec::new();
        for (label, (_, about)) in labels.iter().zip(&self.0) {
            let mut line = format!("{label:indent$}");
            for word in about.split(' ') {
                if line.width() > indent && line.width() + word.width() > width {
                    lines.push(line.trim_end().to_owned());
                    line = " ".repeat(indent);
                }
                line = line + word + " ";
            }
            lines.push(line.trim_end().to_owned());
        }
        lines
    }
}

/// The names, and the space after them.
fn label(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [first, .., last] if names.len() > MOST_NAMES => format!("{first} … {last}  "),
        _ => names.join(", ") + "  ",
    }
}
