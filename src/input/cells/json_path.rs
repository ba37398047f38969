//! Paths into JSON, as `--json-path` takes them and messages print them.

use std::fmt;
use std::str::FromStr;

/// One step down into a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Key(String),
    Index(usize),
    /// Every member or element.
    All,
}

/// A way from the top level to a value, such as `chart.result[0]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JsonPath {
    pub steps: Vec<Step>,
}

impl Step {
    /// Whether the step leads to the member with this key.
    pub fn takes_key(&self, key: &str) -> bool {
        match self {
            Self::Key(wanted) => wanted == key,
            Self::Index(_) => false,
            Self::All => true,
        }
    }

    /// Whether the step leads to the element at this index. `result.0` is `result[0]`.
    pub fn takes_index(&self, index: usize) -> bool {
        match self {
            Self::Key(wanted) => wanted.parse() == Ok(index),
            Self::Index(wanted) => *wanted == index,
            Self::All => true,
        }
    }
}

impl JsonPath {
    /// This path and one more step.
    pub fn then(&self, step: Step) -> Self {
        let mut steps = self.steps.clone();
        steps.push(step);
        Self { steps }
    }

    /// This path and then a key.
    pub fn then_key(&self, key: &str) -> Self {
        self.then(Step::Key(key.to_owned()))
    }

    /// The last key on the way; empty if there is none.
    pub fn last_key(&self) -> &str {
        for step in self.steps.iter().rev() {
            if let Step::Key(key) = step {
                return key;
            }
        }
        ""
    }

    /// The path with a `*` that leads to all of `paths`, if they differ in a single step.
    pub fn covering(paths: &[&Self]) -> Option<Self> {
        let mut steps = paths.first()?.steps.clone();
        for path in paths {
            if path.steps.len() != steps.len() {
                return None;
            }
            for (step, other) in steps.iter_mut().zip(&path.steps) {
                if step != other {
                    *step = Step::All;
                }
            }
        }
        let wildcards = steps.iter().filter(|&step| *step == Step::All).count();
        if wildcards == 1 { Some(Self { steps }) } else { None }
    }
}

/// With the point that joins it to the step before.
impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(key) if key.is_empty() || key.contains(['.', '[', '"', '*', '$']) => {
                write!(out, ".{}", serde_json::Value::from(key.as_str()))
            }
            Self::Key(key) => write!(out, ".{key}"),
            Self::Index(index) => write!(out, "[{index}]"),
            Self::All => out.write_str(".*"),
        }
    }
}

impl fmt::Display for JsonPath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text: String = self.steps.iter().map(Step::to_string).collect();
        out.write_str(text.strip_prefix('.').unwrap_or(&text))
    }
}

impl FromStr for JsonPath {
    type Err = &'static str;

    /// A leading `.` or `$.`, as jq and JSONPath have it, is allowed.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut rest = text.strip_prefix("$.").unwrap_or(text);
        let mut steps = Vec::new();
        loop {
            rest = rest.strip_prefix('.').unwrap_or(rest);
            if rest.is_empty() {
                return Ok(Self { steps });
            }
            let step = take_step(&mut rest)
                .ok_or(r#"expected keys and indexes, as in data.result[0]."BRK.B""#)?;
            steps.push(step);
        }
    }
}

fn take_step(text: &mut &str) -> Option<Step> {
    if text.starts_with('"') {
        let mut strings = serde_json::Deserializer::from_str(text).into_iter();
        let key = strings.next()?.ok()?;
        *text = &text[strings.byte_offset()..];
        return Some(Step::Key(key));
    }
    if let Some(bracketed) = text.strip_prefix('[') {
        let (index, rest) = bracketed.split_once(']')?;
        *text = rest;
        return match index {
            "" | "*" => Some(Step::All),
            _ => index.parse().ok().map(Step::Index),
        };
    }
    let (key, rest) = text.split_at(text.find(['.', '[']).unwrap_or(text.len()));
    *text = rest;
    match key {
        "" => None,
        "*" => Some(Step::All),
        _ => Some(Step::Key(key.to_owned())),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn step() -> impl Strategy<Value = Step> {
        let key = r#"[a-c0-1 .\[\]"*$\\é]{0,4}"#.prop_map(Step::Key);
        prop_oneof![key, (0..20_usize).prop_map(Step::Index), Just(Step::All)]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_printed_path_can_be_typed_back(steps in prop::collection::vec(step(), 0..5)) {
            let path = JsonPath { steps };
            prop_assert_eq!(path.to_string().parse(), Ok(path));
        }
    }
}
