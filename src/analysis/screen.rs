//! Filters and sorts each symbol's latest figures.

use std::cmp::Ordering;
use std::str::FromStr;

/// Each sign with the orderings that satisfy it. One that holds another comes before it.
const COMPARISONS: [(&str, &[Ordering]); 7] = [
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    ("!=", &[Ordering::Less, Ordering::Greater]),
    ("==", &[Ordering::Equal]),
    (">", &[Ordering::Greater]),
    ("<", &[Ordering::Less]),
    ("=", &[Ordering::Equal]),
];

/// A comparison such as `rs_20>40` or `rs_10>1.5*rs_60`, as typed.
#[derive(Clone, Debug)]
pub struct Condition {
    left: String,
    right: String,
    accepts: &'static [Ordering],
}

impl FromStr for Condition {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        for (sign, accepts) in COMPARISONS {
            let Some((left, right)) = text.split_once(sign) else { continue };
            let (left, right) = (left.trim().to_owned(), right.trim().to_owned());
            if left.is_empty() || right.is_empty() {
                break;
            }
            return Ok(Self { left, right, accepts });
        }
        Err("expected a comparison such as 'rs_20>40', in quotes so that the shell leaves > alone")
    }
}

impl Condition {
    /// Finds its columns among `names`.
    pub fn bind(&self, names: &[String]) -> Result<Test, String> {
        Ok(Test {
            left: Operand::parse(&self.left, names)?,
            right: Operand::parse(&self.right, names)?,
            accepts: self.accepts,
        })
    }
}

/// A number, a column, or the product of the two.
#[derive(Clone, Copy)]
struct Operand {
    factor: f64,
    column: Option<usize>,
}

impl Operand {
    fn parse(text: &str, names: &[String]) -> Result<Self, String> {
        let mut operand = Self { factor: 1.0, column: None };
        for part in text.split('*').map(str::trim) {
            match part.parse::<f64>() {
                Ok(number) if number.is_finite() => operand.factor *= number,
                _ if part.is_empty() || operand.column.is_some() => {
                    return Err(format!("{text:?} is not a factor and a column, as in 1.5*rs_60"));
                }
                _ => operand.column = Some(find_column(names, part)?),
            }
        }
        Ok(operand)
    }

    fn value(self, figures: &[f64]) -> f64 {
        self.column.map_or(self.factor, |column| self.factor * figures[column])
    }
}

/// A condition whose columns have been found.
pub struct Test {
    left: Operand,
    right: Operand,
    accepts: &'static [Ordering],
}

impl Test {
    /// The column and the number, where the test compares one with the other.
    pub fn threshold(&self) -> Option<(usize, f64)> {
        match (self.left.column, self.right.column) {
            (Some(column), None) => Some((column, self.right.factor / self.left.factor)),
            (None, Some(column)) => Some((column, self.left.factor / self.right.factor)),
            _ => None,
        }
    }

    /// An empty cell passes no test.
    pub fn holds(&self, figures: &[f64]) -> bool {
        let order = self.left.value(figures).partial_cmp(&self.right.value(figures));
        order.is_some_and(|order| self.accepts.contains(&order))
    }
}

/// The place of a column, named in any case and with `-` or `_`; else what to tell the user.
pub fn find_column(names: &[String], wanted: &str) -> Result<usize, String> {
    let wanted = wanted.to_lowercase().replace('-', "_");
    names.iter().position(|name| *name == wanted).ok_or_else(|| {
        format!(
            "there is no column {wanted:?} among the figures; the flags given make {}",
            names.join(", ")
        )
    })
}

/// Highest first, or lowest first if `reverse`; empty cells last either way.
pub fn compare(a: f64, b: f64, reverse: bool) -> Ordering {
    let by_size = if reverse { a.total_cmp(&b) } else { b.total_cmp(&a) };
    a.is_nan().cmp(&b.is_nan()).then(by_size)
}
