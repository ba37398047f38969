//! What the report shows of a book, which `book.html` lays out.

use super::entry::Entry;
use super::text::Spell;
use crate::analysis::portfolio::{Briefing, RiskFigures, RiskRow};
use crate::data::{counted, date_of_day};
use crate::diagnostics::{Code, Level, Message};
use crate::output::chart::{self, Chart, ValueFormat};
use crate::output::number::{Digits, money_text};

pub(super) const PERCENT: ValueFormat = ValueFormat { digits: Digits::Fixed(2), suffix: "%" };
pub(super) const SHARE: ValueFormat = ValueFormat { digits: Digits::Fixed(1), suffix: "%" };
/// The positions after so many start folded.
const MOST_LISTED: usize = 15;

/// So many of the holdings with doubtful prices are named at the top.
pub(super) const MOST_DOUBTED: usize = 5;
/// Warnings about a symbol's own figures that do not bear on the book's.
const HARMLESS: [Code; 4] = [Code::ClosesOnly, Code::Gaps, Code::IntradayForecast, Code::WrongYear];

/// The top of the page.
pub struct BookSection {
    pub figures: Briefing,
    /// What one of its steps is called.
    pub step: &'static str,
    pub messages: Vec<Message>,
}

/// One of the figures at the very top.
pub(super) struct Tile {
    pub title: &'static str,
    pub value: String,
    pub about: String,
    pub change: String,
}

impl BookSection {
    pub(super) fn date(&self) -> String {
        date_of_day(self.figures.days[self.figures.days.len() - 1]).to_string()
    }

    pub(super) fn steps(&self, count: &usize) -> String {
        counted(*count as u64, self.step)
    }

    /// A percentage of the capital: in money if that is known.
    pub(super) fn money(&self, percent: f64) -> String {
        match self.figures.capital {
            Some(capital) => money_text(capital * percent / 100.0, capital / 100.0),
            None => percent.amount(&PERCENT),
        }
    }

    pub(super) fn tiles(&self) -> [Tile; 3] {
        let Briefing { horizons: [(horizon, now), _], day_before, levels, capital, .. } =
            self.figures;
        let tile = |title, figure: fn(&RiskFigures) -> f64, about: String, in_money: bool| {
            let spell = |percent: f64| {
                if in_money { self.money(percent) } else { percent.amount(&PERCENT) }
            };
            let change = match day_before.map(|before| figure(&now) - figure(&before)) {
                Some(change) if spell(change.abs()) == spell(0.0) => "no change".to_owned(),
                Some(change) => {
                    format!("{} {}", if change > 0.0 { '▲' } else { '▼' }, spell(change.abs()))
                }
                None => String::new(),
            };
            let share = format!("{} of the capital ", figure(&now).amount(&PERCENT));
            let about = if in_money && capital.is_some() { share + &about } else { about };
            Tile {
                title,
                value: spell(figure(&now)),
                about,
                change: change.replace('%', " points"),
            }
        };
        let ahead = self.steps(&horizon);
        let exceeded = format!("over {ahead}, exceeded {}% of the time", levels.value_at_risk);
        let worst = format!("over {ahead}, in the worst {}%", levels.shortfall);
        [
            tile("Volatility", |of| of.volatility, format!("a year, forecast for {ahead}"), false),
            tile("Value at risk", |of| of.value_at_risk, exceeded, true),
            tile("Expected shortfall", |of| of.shortfall, worst, true),
        ]
    }

    /// The positions that are listed, and those that are folded. A few more are not worth a fold.
    pub(super) fn groups(&self) -> [&[RiskRow]; 2] {
        let positions = &self.figures.positions;
        let listed = if positions.len() > MOST_LISTED + 5 { MOST_LISTED } else { positions.len() };
        positions.split_at(listed).into()
    }

    /// The style that places a bar for this percentage, on a scale that holds every position.
    pub(super) fn bar(&self, percent: f64) -> String {
        let all = self.figures.positions.iter().flat_map(|row| [100.0 * row.weight, row.share]);
        let (low, high) = all.fold((0.0, 0.0), |(low, high), one| (one.min(low), one.max(high)));
        let along = |value: f64| 100.0 * value / (high - low).max(f64::MIN_POSITIVE);
        format!(
            "margin-left:{:.1}%;width:{:.1}%",
            along(percent.min(0.0) - low),
            along(percent.abs())
        )
    }

    pub(super) fn chart(&self) -> Option<Chart> {
        chart::record(&self.figures, PERCENT)
    }

    /// How many exceedances the past year should have had.
    pub(super) fn expected_exceedances(&self) -> f64 {
        self.figures.record.outcomes.len() as f64 * self.figures.levels.value_at_risk / 100.0
    }
}

/// The percentages of the capital and of the variance that some positions have together.
pub(super) fn sums(rows: &[RiskRow]) -> (f64, f64) {
    rows.iter().fold((0.0, 0.0), |sums, row| (sums.0 + 100.0 * row.weight, sums.1 + row.share))
}

/// The places of the entries that have a warning which bears on the book.
pub(super) fn doubted(entries: &[Entry]) -> Vec<usize> {
    let bears =
        |message: &Message| message.level != Level::Note && !HARMLESS.contains(&message.code);
    (0..entries.len()).filter(|&place| entries[place].messages.iter().any(bears)).collect()
}
