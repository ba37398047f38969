//! Filters and sorts each symbol's latest figures.

use std::cmp::Ordering;
use std::str::FromStr;

const COMPARISONS: [(&str, &[Ordering]); 7] = [
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    ("!=", &[Ordering::Less, Ordering::Greater]),
    ("==", &[Ordering::Equal]),
    (">", &[Ordering::Greater]),
    ("<", &[Ordering::Less]),
    ("=", &[Ordering::Equal]),
];

/// A comparison such as `rs_20>40` or `rs_10>rs_60`, as typed.
#[derive(Clone, Debug)]
pub struct Condition {
    sides: [String; 2],
    accepts: &'static [Ordering],
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let split = |&(sign, accepts): &(&str, _)| {
            let sides =
                <[&str; 2]>::from(text.split_once(sign)?).map(|side| side.trim().to_owned());
            Some(Self { sides, accepts })
        };
        let condition = COMPARISONS
            .iter()
            .find_map(split)
            .filter(|condition| !condition.sides.contains(&String::new()));
        condition.ok_or_else(|| "expected a comparison such as 'rs_20>40', in quotes so that the shell leaves > alone".into())
    }
}

enum Operand {
    Column(usize),
    Number(f64),
}

/// A condition whose columns have been found.
pub struct Test {
    sides: [Operand; 2],
    accepts: &'static [Ordering],
}

pub fn find_column(names: &[String], wanted: &str) -> Result<usize, String> {
    let wanted = wanted.to_lowercase().replace('-', "_");
    names.iter().position(|name| *name == wanted).ok_or_else(|| {
        format!(
            "there is no column {wanted:?} among the figures; the flags given make {}",
            names.join(", ")
        )
    })
}

impl Condition {
    pub fn bind(&self, names: &[String]) -> Result<Test, String> {
        let operand = |side: &String| match side.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Operand::Number(number)),
            _ => find_column(names, side).map(Operand::Column),
        };
        Ok(Test {
            sides: [operand(&self.sides[0])?, operand(&self.sides[1])?],
            accepts: self.accepts,
        })
    }
}

impl Test {
    fn sides(&self, figures: &[f64]) -> Option<Ordering> {
        let [left, right] = self.sides.each_ref().map(|side| match *side {
            Operand::Column(column) => figures[column],
            Operand::Number(number) => number,
        });
        left.partial_cmp(&right)
    }

    /// The column and the number, where the test compares one with the other.
    pub fn threshold(&self) -> Option<(usize, f64)> {
        match self.sides {
            [Operand::Column(column), Operand::Number(number)]
            | [Operand::Number(number), Operand::Column(column)] => Some((column, number)),
            _ => None,
        }
    }

    /// An empty cell passes no test.
    pub fn holds(&self, figures: &[f64]) -> bool {
        self.sides(figures).is_some_and(|order| self.accepts.contains(&order))
    }
}

/// Highest first, or lowest first if `reverse`; empty cells last either way.
pub fn compare(a: f64, b: f64, reverse: bool) -> Ordering {
    let by_size = if reverse { a.total_cmp(&b) } else { b.total_cmp(&a) };
    a.is_nan().cmp(&b.is_nan()).then(by_size)
}
