//! Holdings as brokers and spreadsheets give them.

use assert_cmd::assert::Assert;

use super::simulated::Simulated;
use super::{EXACT, figure};
use crate::support::*;

/// A folder `prices` of A, B, and a rate that is quoted both ways.
struct Desk {
    folder: Folder,
    /// The last of A, B and EURUSD.
    closes: [f64; 3],
}

impl Desk {
    fn new() -> Self {
        let series = Simulated::correlated(9, 260, 0.4);
        let [a, b, rate] = &series;
        let folder = Folder::with(&[]);
        std::fs::create_dir(folder.path().join("prices")).unwrap();
        let inverse = rate.changed(|_, close| close.recip());
        let files = [("A", a), ("B", b), ("EURUSD", rate), ("USDEUR", &inverse)];
        for (name, text) in files.map(|(name, one)| (name, one.csv())) {
            std::fs::write(folder.path().join(format!("prices/{name}.csv")), text).unwrap();
        }
        Self { folder, closes: series.map(|one| one.closes[259]) }
    }

    fn run(&self, holdings: &str, flags: &str) -> Assert {
        std::fs::write(self.folder.path().join("book.csv"), holdings).unwrap();
        self.folder.rsvol(&format!("portfolio --holdings book.csv {flags} {EXACT} prices"))
    }

    #[track_caller]
    fn table(&self, holdings: &str, flags: &str) -> String {
        stdout(self.run(holdings, &format!("--deny warnings --horizon 1 {flags}")).success())
    }
}

#[test]
fn every_spelling_of_a_book_gives_the_same_weights() {
    let desk = Desk::new();
    let [a, b, _] = desk.closes;
    for (holdings, flags) in [
        ("A,0.35\nb,-0.4\nA,0.25\n", ""),
        ("A 60\nB -40\n", ""),
        ("Ticker;Gewicht\nA;60,0 %\nB;-40,0 %\n", ""),
        ("symbol,weight_pct,fx\nA,60,\nB,(40),1\nSOLD,0,\n", ""),
        ("A,$600\nB,($400)\n", ""),
        ("Symbol,Side,Notional\nA,Long,600\nB,Short,400\n", ""),
        (&format!("code\tcontracts\tmultiplier\nA\t{}\t50\nB\t{}\t\n", 12.0 / a, -400.0 / b), ""),
        (
            "Positions as of 04:00 PM ET\n\nSymbol,Description,Price,Market Value,Gain %\n\
             Equities,,,,\nA,Ay,$1.00,\"$4,000.00\",3%\nA,Ay,$1.00,\"$2,000.00\",1%\n\
             Total Equities,,,\"$6,000.00\",\nB,Bee,$2.00,\"($4,000.00)\",--\n\
             ,,,\"$2,000.00\",\n\nPrices are delayed by twenty minutes.\n",
            "",
        ),
        ("Symbol,Qty,Value\nA,1,600\nB,-1,-400\n", "--holdings-columns value=value"),
    ] {
        let table = desk.table(holdings, flags);
        assert_eq!(cells(&table, "symbol"), ["A", "B", "(portfolio)"], "{holdings}");
        for (found, expected) in numbers(&table, "weight").into_iter().zip([0.6, -0.4, 0.2]) {
            assert_near(found, expected, 1e-9);
        }
    }
}

#[test]
fn cash_is_capital_without_risk_and_a_flag_sets_the_capital() {
    let desk = Desk::new();
    let invested = desk.table("symbol,value\nA,750\n", "");
    for (holdings, flags) in [
        ("symbol,value\nA,750\nCash & Cash Investments,250\n", ""),
        ("symbol,kind,value\nA,Stock,750\nUSD,Cash,250\n", ""),
        ("symbol,value\nA,750\n", "--capital 1000"),
        ("symbol,weight\nA,0.75\n", "--capital 1000"),
    ] {
        let table = desk.table(holdings, flags);
        assert_near(last(&table, "var"), 0.75 * last(&invested, "var"), 1e-8);
        assert_near(last(&table, "var_amount"), last(&invested, "var_amount"), 1e-8);
    }
    let table =
        stdout(desk.folder.rsvol("portfolio --capital 2469134 -f table prices/A.csv prices/B.csv"));
    assert!(table.contains("┆ 1,234,567 ┆") && table.contains("┤\n│ (portfolio)"), "{table}");
}

#[test]
fn a_rate_is_one_more_position_whichever_way_it_is_quoted() {
    let desk = Desk::new();
    let [a, b, rate] = desk.closes;
    let [direct, inverse] = ["EURUSD", "1/USDEUR"].map(|fx| {
        let table = desk.table(&format!("symbol,qty,ccy,fx\nA,100,USD,\nB,-3,EUR,{fx}\n"), "");
        assert_near(figure(&table, fx, "value"), -3.0 * b * rate, 1e-6);
        assert_near(figure(&table, "A", "weight"), 100.0 * a / (100.0 * a + 3.0 * b * rate), 1e-9);
        last(&table, "es_amount")
    });
    assert_near(direct, inverse, 1e-6);
}

#[test]
fn doubtful_holdings_are_warned_of() {
    let desk = Desk::new();
    for (series, currency) in Simulated::correlated::<2>(9, 260, 0.4).iter().zip(["CHF", "JPY"]) {
        let text = "currency,date,close\n".to_owned() + &series.rows(&format!("{currency},"));
        std::fs::write(desk.folder.path().join(format!("prices/IN{currency}.csv")), text).unwrap();
    }
    for (holdings, phrase) in [
        ("INCHF,0.5\nINJPY,0.5\n", "CHF, JPY"),
        ("symbol,qty,currency\nA,1,USD\nB,1,EUR\n", "USD, EUR"),
        ("symbol,value\nA,$10\nB,€10\n", "column fx"),
        ("symbol,weight (%)\nA,0.6\nB,0.4\n", "add to 1.0%"),
        ("A,6000\nB,4000\n", "add to 10000.0%"),
        ("date,symbol,weight\n2020-01-31,A,1\n2020-02-28,A,1\n", "several dates"),
        ("symbol,amount\nA,60\nB,40\n", "taken for money"),
    ] {
        saying(desk.run(holdings, "").success(), &[phrase]);
    }
}

#[test]
fn no_figure_is_given_for_part_of_a_book() {
    let desk = Desk::new();
    for (holdings, phrases) in [
        ("symbol,weight\nA,0.5\nZZZ,0.5\n", ["line 3", "no prices of ZZZ"]),
        ("symbol,weight\nZZZ,0.5\n", ["line 2", "no prices of ZZZ"]),
        ("symbol,weight\n**A**,0.5\n", ["line 2", "no prices of **A**"]),
        ("symbol,weight,fx\nA,1,GBPUSD\n", ["line 2", "no prices of GBPUSD"]),
        ("symbol,weight\nA,half\nB,0.5\n", ["line 2", "\"half\""]),
        ("symbol,weight\nA,0.5\nB,\n", ["line 3", "no size"]),
        ("symbol,weight,name,note\nA,0.5,,\nb,,,\n", ["line 3", "no size"]),
        ("A,\nB,0.5\n", ["line 1", "no size"]),
        ("symbol,weight\nA,0.5\n,0.5\n", ["line 3", "no symbol"]),
        ("symbol,weight\nA,60%\nB,0.4\n", ["line 3", "not a percentage"]),
        ("symbol,side,value\nA,flat,1\n", ["line 2", "long or short"]),
        ("symbol,shares,value\nA,1,2\n", ["could each be the size", "--holdings-columns value=3"]),
        ("symbol,value\nA,1,000\n", ["line 2", "in quotes"]),
        ("symbol,price\nA,1\n", ["no column of sizes", "--holdings-columns"]),
        ("symbol,value\nA,1\nA,-1\n", ["book.csv", "cancel out"]),
    ] {
        saying(desk.run(holdings, "").code(1).stdout(""), &phrases);
    }
    desk.run("A,1\n", "-o book.csv").code(2);
}

#[test]
fn a_bad_file_matters_only_if_it_may_be_held() {
    let desk = Desk::new();
    std::fs::write(desk.folder.path().join("prices/BAD.csv"), "no prices here").unwrap();
    desk.run("A,0.5\nB,0.5\n", "").success().stderr("");
    saying(desk.run("A,0.5\nBAD,0.5\n", "").code(1).stdout(""), &["BAD.csv"]);
}
