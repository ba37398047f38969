//! Warns where `--timezone` converts times whose own zone is in doubt.

use crate::diagnostics::RunWarning;
use crate::input::cells::date::ZoneDoubt;
use crate::input::schema::Schema;
use crate::series::SeriesConfig;
use crate::time::{usual_zone, zone_with_summer_time};

/// Without `--timezone` the times stay on their own clock, whichever that is, so all is well.
pub fn zone_warning(schema: &Schema, config: &SeriesConfig) -> Option<RunWarning> {
    let market = config.timezone.as_ref()?;
    match schema.date.as_ref()?.zone_doubt.as_ref()? {
        ZoneDoubt::WinterTimeInSummer => {
            zone_with_summer_time(market).is_none().then_some(RunWarning::WinterTimeInSummer)
        }
        ZoneDoubt::Unresolved { word, time } => {
            let instant = jiff::Timestamp::from_second(time.seconds).ok()?;
            let is_markets_own = market.to_offset_info(instant).abbreviation() == word
                || usual_zone(word).is_some_and(|usual| market.iana_name() == Some(usual));
            let is_settled = is_markets_own || config.input_timezone.is_some();
            (!is_settled).then(|| RunWarning::ZoneWordDropped { word: word.clone() })
        }
    }
}
