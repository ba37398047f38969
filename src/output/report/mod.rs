//! The report: one HTML page that needs no network and no script.

mod section;

use super::chart::{Chart, svg};
use super::escape::markup;
use super::number::Digits;
use crate::analysis::latest_summary::LatestSummary;
use crate::data::counted;

/// With more symbols than this, each one's section starts folded.
const MOST_UNFOLDED: usize = 6;

/// What the page shows of one symbol.
pub struct Entry {
    pub symbol: String,
    pub date: String,
    /// Its last bar is on an earlier day than another symbol's.
    pub is_behind: bool,
    pub close: f64,
    /// One for each of the page's columns.
    pub standings: Vec<Option<LatestSummary>>,
    pub trading_periods: String,
    pub charts: Vec<Chart>,
    pub notes: Vec<String>,
}

pub struct Report {
    /// Each volatility column's name and description; the first is the headline.
    pub columns: Vec<(String, String)>,
    pub period: usize,
    pub confidence: f64,
    pub last_date: Option<String>,
    pub entries: Vec<Entry>,
    pub failures: Vec<String>,
    /// Notes on files that hold several symbols.
    pub notes: Vec<String>,
}

/// When a symbol in the screen table gets a mark, the mark, and what it means.
type Mark = (fn(&Entry) -> bool, char, &'static str);
const MARKS: [Mark; 2] = [
    (|entry| entry.is_behind, '†', "Its data ends before the last date."),
    (|entry| !entry.notes.is_empty(), '*', "Read its data notes."),
];

const DASH: &str = "–";

fn figure(value: Option<f64>) -> String {
    value.filter(|value| !value.is_nan()).map_or(DASH.into(), |value| Digits::Fixed(2).text(value))
}

fn signed(change: Option<f64>) -> String {
    match figure(change) {
        text if text.starts_with('-') => text.replace('-', "−"),
        text if text.contains(|c| ('1'..='9').contains(&c)) => format!("+{text}"),
        text => text,
    }
}

fn rank_cell(standing: Option<&LatestSummary>) -> String {
    standing.and_then(|standing| standing.rank).map_or(DASH.into(), |rank| {
        format!(r#"{rank:.0}<span class="bar" style="--to:{rank:.0}%"></span>"#)
    })
}

fn list(items: &[String]) -> String {
    format!(
        "<ul>{}</ul>",
        items.iter().map(|item| format!("<li>{}</li>", markup(item))).collect::<String>()
    )
}

impl Entry {
    pub fn headline(&self) -> Option<&LatestSummary> {
        self.standings.first()?.as_ref()
    }
}

impl Report {
    pub fn into_html(mut self) -> String {
        let strips = (24_000 / self.entries.len().max(1)).clamp(40, 400);
        self.entries
            .iter_mut()
            .flat_map(|entry| &mut entry.charts)
            .for_each(|chart| chart.thin(strips));
        let subject = match &self.entries[..] {
            [only] => format!("Volatility of {}", markup(&only.symbol)),
            [] => "Volatility report".to_owned(),
            entries => format!("Volatility of {} symbols", entries.len()),
        };
        let as_of = self
            .last_date
            .as_ref()
            .map_or(String::new(), |date| format!("Data to {}. ", markup(date)));
        let mut body = format!(
            "<header><h1>{subject}</h1><p class=\"soft\">{as_of}{}</p></header>\n",
            self.basis()
        );
        if !self.failures.is_empty() {
            let heading = counted(self.failures.len() as u64, "input");
            body += &format!(
                "<aside class=\"failed\"><h2>{heading} failed</h2>{}</aside>\n",
                list(&self.failures)
            );
        }
        body += &match &self.entries[..] {
            [] => String::new(),
            [only] => section::draw(&self, only),
            _ => self.screen_table() + &self.sections(),
        };
        if !self.notes.is_empty() {
            body += &format!("<h2>Notes on the files</h2>{}\n", list(&self.notes));
        }
        format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';style-src 'unsafe-inline';img-src data:\">\
             <link rel=\"icon\" href=\"data:,\"><title>{subject}</title>\n<style>{}\n{}</style></head>\n<body>{body}{}</body></html>\n",
            svg::STYLE,
            include_str!("style.css"),
            self.footer()
        )
    }

    fn basis(&self) -> String {
        let years = match &self.entries[..] {
            [] => return String::new(),
            [first, rest @ ..]
                if rest.iter().all(|entry| entry.trading_periods == first.trading_periods) =>
            {
                format!("{} bars a year", first.trading_periods)
            }
            _ => "each symbol's own bars a year".to_owned(),
        };
        format!("{}, in percent, annualized at {years}.", self.columns[0].1)
    }

    fn screen_table(&self) -> String {
        let others = |cell: &dyn Fn(usize) -> String, tag: &str| {
            let class = |index| if index > 2 { " class=\"wide\"" } else { "" };
            (1..self.columns.len())
                .map(|index| format!("<{tag}{}>{}</{tag}>", class(index), cell(index)))
                .collect::<String>()
        };
        let mut rows = String::new();
        for (index, entry) in self.entries.iter().enumerate() {
            let latest = |column: usize| {
                figure(entry.standings[column].as_ref().map(|standing| standing.latest))
            };
            let marks = MARKS.iter().filter(|(applies, ..)| applies(entry));
            let mark: String = marks
                .map(|(_, sign, _)| format!("<span class=\"mark\">&nbsp;{sign}</span>"))
                .collect();
            rows += &format!(
                "<tr><th scope=\"row\"><a href=\"#s{index}\">{}</a>{mark}</th><td><b>{}</b></td><td>{}</td><td>{}</td>{}\
                 <td class=\"wide\">{}</td><td class=\"wide\">{}</td></tr>\n",
                markup(&entry.symbol),
                latest(0),
                rank_cell(entry.headline()),
                signed(entry.headline().and_then(|standing| standing.change)),
                others(&latest, "td"),
                Digits::Brief.text(entry.close),
                markup(&entry.date),
            );
        }
        let used = MARKS.iter().filter(|(applies, ..)| self.entries.iter().any(applies));
        let key: String = used
            .map(|(_, sign, text)| {
                format!("<p class=\"soft\"><span class=\"mark\">{sign}</span> {text}</p>")
            })
            .collect();
        format!(
            "<div class=\"scroll\"><table id=\"screen\"><thead><tr><th>symbol</th><th>{}</th><th>rank</th><th>change</th>{}\
             <th class=\"wide\">close</th><th class=\"wide\">date</th></tr></thead>\n<tbody>{rows}</tbody></table></div>{key}\n",
            self.columns[0].0,
            others(&|index| self.columns[index].0.clone(), "th"),
        )
    }

    fn sections(&self) -> String {
        let is_folded = self.entries.len() > MOST_UNFOLDED;
        let draw = |(index, entry): (usize, &Entry)| {
            let (symbol, content) = (markup(&entry.symbol), section::draw(self, entry));
            if !is_folded {
                return format!("<section id=\"s{index}\"><h2>{symbol}</h2>{content}</section>\n");
            }
            let notes = if entry.notes.is_empty() {
                String::new()
            } else {
                format!(", {}", counted(entry.notes.len() as u64, "note"))
            };
            let latest = figure(entry.headline().map(|standing| standing.latest));
            format!(
                "<details><summary><b>{symbol}</b> <small>{latest}%{notes}</small></summary><section id=\"s{index}\">{content}</section></details>\n"
            )
        };
        let sections: String = self.entries.iter().enumerate().map(draw).collect();
        if is_folded {
            format!("<div class=\"closed\"><h2>Each symbol</h2>\n{sections}</div>")
        } else {
            sections
        }
    }

    fn footer(&self) -> String {
        let methods: Vec<String> =
            self.columns.iter().map(|(name, what)| format!("{name} is {what}")).collect();
        format!(
            "<footer><p>{}.</p><p>Rank is the percentage of the past year's values that are at or below the latest. \
             Change is in percentage points since the bar before. The {}% interval assumes Brownian motion; real \
             returns have fat tails and jumps, so the true uncertainty is wider.</p><p>Made by rsvol {}.</p></footer>",
            methods.join("; "),
            self.confidence,
            env!("CARGO_PKG_VERSION")
        )
    }
}
