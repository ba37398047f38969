//! What a run learns of an input, besides its rows.

use super::config::RunConfig;
use crate::analysis::gap_effect::GapShortfall;
use crate::data::{Batch, DateShape, Price, Zone};
use crate::diagnostics::{Coded, IssueLog, Message, Origin, Shortfall};
use crate::input::FormatDescription;
use crate::input::kept_columns::Kept;
use crate::input::schema::Schema;
use crate::series::{Direction, KeptTexts, Preview, SeriesSummary};
use crate::time::SeriesDays;

/// What stands in the output's date column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dates {
    /// There are no dates, so each bar's number.
    #[default]
    Counted,
    /// The input's own text.
    Typed,
    Stamps(DateShape),
}

/// What must be known of an input to print its rows.
#[derive(Clone, Debug, Default)]
pub struct OutputSchema {
    /// The input's name, for messages.
    pub origin: String,
    /// The symbol of all its rows, unless they name their own.
    pub symbol: Option<String>,
    pub dates: Dates,
    /// The trading days that the rows' times fall in.
    pub days: SeriesDays,
    /// `--resample` makes several bars a day, or a live input's times say that it may have them.
    pub all_intraday: bool,
    /// The prices that `--with` prints.
    pub prices: Vec<Price>,
    pub kept: Vec<Kept>,
    pub kept_texts: KeptTexts,
    /// The rows have the columns of [`RunConfig::for_closes`].
    pub has_closes_only: bool,
}

impl OutputSchema {
    /// `symbol` is that of rows that name none.
    pub(super) fn new(
        config: &RunConfig,
        preview: &Preview,
        origin: &Origin,
        symbol: &str,
    ) -> Self {
        let Preview { plan, shape, .. } = preview;
        let dates = match (&plan.schema.date, config.series.resample) {
            (None, _) => Dates::Counted,
            (Some(date), _) if date.prints_as_typed() => Dates::Typed,
            (Some(date), None) => {
                // The first rows of a live input may all fall on a midnight.
                let clock = shape.clock || (config.is_live() && date.shows_clock);
                Dates::Stamps(DateShape { clock, ..*shape })
            }
            (Some(_), Some(interval)) if interval.is_intraday() => {
                Dates::Stamps(DateShape { clock: true, fraction_digits: 0, ..*shape })
            }
            (Some(_), Some(_)) => {
                Dates::Stamps(DateShape { clock: false, fraction_digits: 0, zone: Zone::Unstated })
            }
        };
        Self {
            origin: origin.to_string(),
            symbol: if plan.schema.names_symbols() { None } else { Some(symbol.to_owned()) },
            dates,
            days: preview.days.once_merged(config.series.resample),
            all_intraday: match config.series.resample {
                Some(interval) => interval.is_intraday(),
                None => config.is_live() && plan.schema.shows_clock(),
            },
            prices: config.shown_prices.clone(),
            kept: plan.kept.clone(),
            kept_texts: preview.kept_texts.clone(),
            has_closes_only: config.is_for_closes,
        }
    }

    /// A row's date, as it is printed.
    pub fn date_text(&self, rows: &Batch, row: usize) -> String {
        match self.dates {
            Dates::Counted => rows.bar_numbers[row].to_string(),
            Dates::Typed => rows.labels.text(row).into_owned(),
            Dates::Stamps(shape) => shape.text(rows.timestamps[row]),
        }
    }
}

/// How an input was understood, as `check` shows it.
pub struct Interpretation {
    pub format: FormatDescription,
    pub schema: Schema,
    pub direction: Option<Direction>,
}

/// Filled in as a run goes, so that after a failure it holds what was learnt until then.
#[derive(Default)]
pub struct Outcome {
    pub origin: Origin,
    /// Of joined files, the first one's.
    pub interpretation: Option<Interpretation>,
    pub schema: OutputSchema,
    pub issues: IssueLog,
    pub diagnostics: Vec<Message>,
    /// Indexed by a batch's series numbers.
    pub series: Vec<SeriesSummary>,
    /// By series number; empty unless the columns call for them.
    pub gap_shortfalls: Vec<Option<GapShortfall>>,
    /// Likewise, the trading days from the last bar to the date of `--until`, if that is given.
    pub horizons: Vec<usize>,
    /// How many rows went to the output.
    pub row_count: u64,
    /// Why there is no value at all, if there is none.
    pub shortfall: Option<Shortfall>,
}

impl Outcome {
    /// Records which way the rows were found to run.
    pub(super) fn set_direction(&mut self, direction: Direction) {
        if let Some(interpretation) = &mut self.interpretation {
            interpretation.direction = Some(direction);
        }
    }

    /// Adds a warning about the input.
    pub(super) fn warn(&mut self, warning: impl Coded) {
        self.diagnostics.push(Message::of_input(&self.origin, warning));
    }
}
