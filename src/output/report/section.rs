//! One symbol's part of the report: the answer, the charts, the notes.

use super::{DASH, Entry, Report, figure, list, rank_cell, signed};
use crate::analysis::latest_summary::LatestSummary;
use crate::output::chart::{Chart, svg};
use crate::output::escape::markup;
use crate::output::number::Digits;

pub fn draw(report: &Report, entry: &Entry) -> String {
    let answer = entry.headline().map_or_else(
        || format!("<p>There are too few bars for {}.</p>", report.columns[0].0),
        |standing| answer(report, standing),
    );
    let notes = match entry.notes.is_empty() {
        true => "<p class=\"soft\">Nothing to report.</p>".to_owned(),
        false => list(&entry.notes),
    };
    format!(
        "{answer}{}<p class=\"soft\">Last close {} on {}; {} bars a year.</p>{}<h3>Data notes</h3>{notes}",
        figures(report, entry),
        Digits::Brief.text(entry.close),
        markup(&entry.date),
        entry.trading_periods,
        entry.charts.iter().map(chart).collect::<String>(),
    )
}

fn interval(standing: &LatestSummary) -> String {
    format!("{} to {}", figure(Some(standing.low)), figure(Some(standing.high)))
}

fn answer(report: &Report, standing: &LatestSummary) -> String {
    let among = if standing.has_full_year {
        "the past year".to_owned()
    } else {
        format!("the {} values so far", standing.ranked_among)
    };
    let (rank, verdict) = match standing.rank {
        None => (DASH.to_owned(), "no spread of values to rank against".to_owned()),
        Some(rank) => {
            let words = [(10.0, "very low"), (30.0, "low"), (70.0, "ordinary"), (90.0, "high")];
            let word = words
                .into_iter()
                .find(|(below, _)| rank < *below)
                .map_or("very high", |(_, word)| word);
            (format!("{rank:.0}<small> of 100</small>"), format!("{word} for {among}"))
        }
    };
    let card = |name: &str, value: String, remark: String| {
        format!("<div><dt>{name}</dt><dd><b>{value}</b><small>{remark}</small></dd></div>")
    };
    let over_period = standing.change_over_period.map_or(String::new(), |change| {
        format!("<br>{} over {} bars", signed(Some(change)), report.period)
    });
    format!(
        "<dl class=\"answer\">{}{}{}</dl>",
        card(
            "Volatility",
            format!("{}%", figure(Some(standing.latest))),
            format!("{}% interval {}", report.confidence, interval(standing))
        ),
        card("Rank", rank, verdict),
        card("Change", signed(standing.change), format!("since the bar before{over_period}")),
    )
}

fn figures(report: &Report, entry: &Entry) -> String {
    let row = |((name, _), standing): (&(String, String), &Option<LatestSummary>)| {
        let standing = standing.as_ref();
        format!(
            "<tr><th scope=\"row\">{name}</th><td>{}</td><td>{}</td><td>{}</td><td>{}</td></tr>",
            figure(standing.map(|standing| standing.latest)),
            standing.map_or(DASH.to_owned(), interval),
            rank_cell(standing),
            signed(standing.and_then(|standing| standing.change)),
        )
    };
    format!(
        "<div class=\"scroll\"><table class=\"figures\"><thead><tr><th>method</th><th>latest</th><th>{}% interval</th><th>rank</th><th>change</th></tr></thead><tbody>{}</tbody></table></div>",
        report.confidence,
        report.columns.iter().zip(&entry.standings).map(row).collect::<String>()
    )
}

fn chart(chart: &Chart) -> String {
    let key = |key: svg::Key| {
        format!(
            "<span><svg>{}</svg>{} <b>{}</b></span>",
            key.swatch,
            markup(&key.name),
            markup(&key.value)
        )
    };
    let (plot, title) = (svg::plot(chart, 7), markup(&chart.title));
    format!(
        "<figure><figcaption>{title} <small>{}</small></figcaption><div class=\"legend\">{}</div>\
         <div class=\"chart\" style=\"padding-left:{}px\"><svg class=\"plot\" role=\"img\" aria-label=\"{title}\">{}</svg></div></figure>",
        markup(&chart.subtitle),
        svg::legend(chart).into_iter().map(key).collect::<String>(),
        plot.margin,
        plot.elements
    )
}
