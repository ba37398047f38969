//! Random bars, written in a random dialect, read back the same.

use jiff::ToSpan;
use jiff::civil::date;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::*;

const NAMES: [[&str; 5]; 8] = [
    ["Date", "Open", "High", "Low", "Close"],
    ["<DATE>", "<OPEN>", "<HIGH>", "<LOW>", "<CLOSE>"],
    ["timestamp", "Open Price", "High Price", "Low Price", "Last"],
    ["when", "XYZ.Open", "XYZ.High", "XYZ.Low", "XYZ.Close"],
    ["Fecha", "Apertura", "Máximo", "Mínimo", "Cierre"],
    ["Data", "Otwarcie", "Najwyższy", "Najniższy", "Zamknięcie"],
    ["Tarih", "Açılış", "Yüksek", "Düşük", "Kapanış"],
    ["날짜", "시가", "고가", "저가", "종가"],
];
const DATES: [&str; 9] = [
    "%F",
    "%Y/%-m/%-d",
    "%Y%m%d",
    "%d.%m.%Y",
    "%-m/%-d/%Y",
    "%d-%b-%y",
    "%B %-d, %Y",
    "%F 00:00:00",
    "%m/%d/%y",
];
/// What stands before a price, between its thousands, and before its cents.
const NUMBERS: [[&str; 3]; 6] = [
    ["", "", "."],
    ["", "", ","],
    ["$", ",", "."],
    ["", ".", ","],
    ["", "\u{a0}", ","],
    ["", "'", "."],
];

#[derive(Clone, Debug)]
struct Dialect {
    names: [&'static str; 5],
    order: Vec<usize>,
    date: &'static str,
    number: [&'static str; 3],
    delimiter: &'static str,
    line_end: &'static str,
    title: &'static str,
    encoding: &'static str,
    quotes_all: bool,
    newest_first: bool,
}

prop_compose! {
    fn dialects()(
        names in select(&NAMES[..]),
        order in Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
        date in select(&DATES[..]),
        number in select(&NUMBERS[..]),
        delimiter in select(&[",", ";", "\t", "|"][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        title in select(&["", "", "Daily prices", "# exported, simulated"][..]),
        encoding in select(&["utf-8", "utf-8 with a mark", "utf-16"][..]),
        (quotes_all, newest_first) in any::<(bool, bool)>(),
    ) -> Dialect {
        Dialect { names, order, date, number, delimiter, line_end, title, encoding, quotes_all, newest_first }
    }
}

impl Dialect {
    fn price(&self, cents: u32) -> String {
        let ([sign, group, mark], whole) = (self.number, cents / 100);
        match whole / 1000 {
            0 => format!("{sign}{whole}{mark}{:02}", cents % 100),
            thousands => {
                format!("{sign}{thousands}{group}{:03}{mark}{:02}", whole % 1000, cents % 100)
            }
        }
    }

    fn line(&self, cells: [String; 5]) -> String {
        let cell = |&column: &usize| match &cells[column] {
            cell if self.quotes_all || cell.contains(self.delimiter) => format!("\"{cell}\""),
            cell => cell.clone(),
        };
        self.order.iter().map(cell).collect::<Vec<_>>().join(self.delimiter)
    }

    fn write(&self, bars: &[(jiff::civil::Date, [u32; 4])]) -> Vec<u8> {
        let row = |(day, cents): &(jiff::civil::Date, [u32; 4])| {
            let [open, high, low, close] = cents.map(|cents| self.price(cents));
            self.line([day.strftime(self.date).to_string(), open, high, low, close])
        };
        let mut lines: Vec<String> = bars.iter().map(row).collect();
        if self.newest_first {
            lines.reverse();
        }
        lines.splice(..0, [self.title.to_owned(), self.line(self.names.map(str::to_owned))]);
        let text = lines[usize::from(self.title.is_empty())..].join(self.line_end);
        match self.encoding {
            "utf-8" => text.into_bytes(),
            "utf-16" => {
                format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            _ => format!("\u{feff}{text}").into_bytes(),
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_dialect_reads_back_the_same(
        dialect in dialects(),
        first_day in 0..9000i32,
        level in prop_oneof![300..5000u32, 99_000..101_000u32, 100_000..9_000_000u32],
        moves in prop::collection::vec([0..90u32, 0..90u32, 1..90u32, 1..90u32], 15..40),
    ) {
        let bar = |(day, &[open, close, up, down]): (i32, &[u32; 4])| {
            let (open, close) = (level + open, level + close);
            (date(1995, 1, 1) + day.days(), [open, open.max(close) + up, open.min(close) - down, close])
        };
        let bars: Vec<_> = (first_day..).zip(&moves).map(bar).collect();
        let output = clean("-p 1 -t 252 --stop 0 --precision 8", dialect.write(&bars));
        let dates: Vec<String> = bars.iter().map(|(day, _)| day.to_string()).collect();
        prop_assert_eq!(cells(&output, "date"), dates);
        let read = numbers(&output, "rs_1").into_iter().zip(numbers(&output, "rs_1_stop"));
        for ((_, cents), (volatility, close)) in bars.iter().zip(read) {
            prop_assert!((volatility - rogers_satchell(&[cents.map(f64::from)])).abs() < 1e-7);
            prop_assert_eq!(close, f64::from(cents[3]) / 100.0);
        }
    }
}
