//! The charts of one symbol in the report.

use crate::analysis::overview::{LatestSummary, Overview, OverviewColumns};
use crate::analysis::track::Tracked;
use crate::estimator::moves::Returns;
use crate::output::chart::{self, Chart, Plotted, Timeline, ValueFormat};
use crate::output::number::Digits;

/// A chart on the page is not much wider than twice this many pixels.
const MOST_STRIPS: usize = 400;

/// One symbol's charts.
pub struct Charts {
    /// Its first line is the headline.
    pub volatility: Chart,
    price: Chart,
    cone: Option<Chart>,
}

impl Charts {
    /// `span` is the first and last date, in words.
    pub fn of(overview: &Overview, columns: &OverviewColumns, span: String) -> Self {
        let format = volatility_format(columns.returns);
        let timeline = Timeline::new(&[("", &overview.track)], span, columns.events);
        let mut volatility =
            timeline.chart("Volatility".to_owned(), &volatilities(columns, format));
        let mut price = timeline.chart("Price".to_owned(), &[Plotted::close()]);
        if let Some(outlook) = &overview.outlook {
            for chart in [&mut volatility, &mut price] {
                chart.look_ahead(outlook.period, overview.track.stride);
            }
            // The fan starts from a like figure. From one that misses gaps it would draw a rise.
            let like = LatestSummary::close_to_close(&overview.summaries);
            volatility
                .add_volatility_fan(like.map_or(outlook.forecast, |like| like.latest), outlook);
            price.add_price_fan(overview.close, outlook, &overview.upcoming);
        }
        let cone = overview.cone.first().map(|first| {
            let title = format!("Cone of {}", first.volatility.method_name());
            chart::cone(title, &overview.cone, format)
        });
        let mut charts = Self { volatility, price, cone };
        charts.thin(MOST_STRIPS);
        charts
    }

    /// Those that have something to draw, in the page's order.
    pub(super) fn all(&self) -> impl Iterator<Item = &Chart> {
        let charts = [&self.volatility, &self.price].into_iter().chain(&self.cone);
        charts.filter(|chart| !chart.is_empty())
    }

    pub(super) fn thin(&mut self, strips: usize) {
        self.volatility.thin(strips);
        self.price.thin(strips);
    }
}

/// How the page writes a volatility or a loss.
pub(super) fn volatility_format(returns: Returns) -> ValueFormat {
    match returns {
        Returns::Log => ValueFormat { digits: Digits::Fixed(2), suffix: "%" },
        Returns::Diff => ValueFormat { digits: Digits::Price(2), suffix: "" },
    }
}

fn volatilities(columns: &OverviewColumns, format: ValueFormat) -> Vec<Plotted> {
    let mut plotted = Vec::new();
    for shown in &columns.shown {
        plotted.push(Plotted {
            name: shown.column.volatility.column_name(),
            column: Tracked::Column(shown.column.index),
            // More than the headline's band would hide the lines.
            interval: shown.interval.filter(|_| plotted.is_empty()),
            format,
        });
    }
    if let Some(index) = columns.implied {
        let (name, column) = ("implied".to_owned(), Tracked::Column(index));
        plotted.push(Plotted { name, column, interval: None, format });
    }
    plotted
}
