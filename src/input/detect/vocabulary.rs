//! The header names that are known, spelled as keys: in lower case, with no accents, spaces or
//! punctuation.

use crate::data;
use crate::data::Price::{AdjClose, Close, High, Low, Open};
use Meaning::{Date, Price, Symbol, SymbolName, Time, Volume};

/// What a column holds, going by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Price(data::Price),
    Date,
    /// A time of day, or a whole date and time.
    Time,
    Symbol,
    /// A symbol only where the values are words.
    SymbolName,
    Volume,
}

/// Whether `word` is in one of this module's lists of words.
pub fn is_listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// Where two columns mean the same, the one from the earlier row wins.
pub const NAMES: &[(Meaning, &str)] = &[
    (
        Price(Open),
        "open opening opn openp startprice \
        oprc opnprc openprc prcod preabe first eroffnung eroffn \
        eroffnungskurs eroeffnung erster erstkurs ouverture ouv premier apertura abertura otwarcie \
        otwarcia kursotwarcia acilis открытие откр открытия 开盘 开盘价 今开 今开盘 開盤 開盤價 開市 開市價 \
        始値 寄付 寄り付き 시가 시작가 오픈",
    ),
    (Price(Open), "firsttrade"),
    (
        Price(High),
        "high hi highp hightrade \
        hgh highest high1 hgpr hgprc hiprc askhi prchd premax max maximum hoch \
        hochstkurs hoechstkurs hochst tageshoch haut plushaut maximo maxima alto massimo najwyzszy \
        najw maks maksimum maksymalny yuksek enyuksek максимум макс максимальная 最高 最高价 最高價 高値 \
        고가 최고가",
    ),
    (
        Price(Low),
        "low lo lowp lowtrade \
        lw lowest low1 lwpr lwprc loprc bidlo prcld premin min minimum tief \
        tiefstkurs tiefst tagestief bas plusbas minimo minima bajo najnizszy najn minimalny dusuk \
        endusuk минимум мин минимальная 最低 最低价 最低價 安値 저가 최저가",
    ),
    (
        Price(Close),
        "close closing closep endprice \
        cls closelast clpr clsprc prccd preult schluss schlusskurs \
        cloture clot fermeture cierre fechamento fecho chiusura zamkniecie zamkniecia kapanis \
        закрытие закр закрытия 收盘 收盘价 今收 今收盘 收盤 收盤價 收市 收市價 終値 引値 大引 종가",
    ),
    (
        Price(Close),
        "last latest ltp lasttrade lasttraded lastsale tradeprice trdprc1 zuletzt letzter dernier \
        ultimo ultima ostatnio ostatni son simdi последняя посл 最新 最新价 現在値 현재가",
    ),
    (Price(Close), "settle settlement 结算价 清算値"),
    (
        Price(Close),
        "price prc px kurs cours prix precio preco cotacao prezzo cena fiyat цена 价格 \
        價格 価格 株価 基準価額 가격",
    ),
    (
        Price(AdjClose),
        "adjclose adjustedclose closeadj closeadjusted adjusted adjclosing \
        adjustedclosing schlussbereinigt adjschluss clotureajustee coursdeclotureajuste \
        cierreajustado fechamentoajustado chiusuraaggiustata 复权收盘价 调整后收盘价 調整後終値 終値調整値 \
        終値調整後 수정종가 수정주가",
    ),
    (
        Date,
        "date dates day tradedate tradingdate tradeday tradingday traddt dt datadate \
        dtyyyymmdd datum fecha data tarih дата 日期 交易日期 交易日 日付 年月日 取引日 날짜 일자 거래일",
    ),
    (Date, "datetime timestamp ts tsevent gmttime localtime period zeitstempel 日時 일시"),
    (
        Time,
        "time hour zeit uhrzeit heure hora ora godzina czas saat время 时间 時間 時刻 시간 시각",
    ),
    (
        Date,
        "opentime timeopen opendate start starttime begin unix unixtime unixtimestamp epoch t \
        week month",
    ),
    (
        Symbol,
        "symbol ticker tickersymbol tckrsymb sym tic tscode secid ric stocksymbol symbole \
        simbolo sembol тикер 股票代码 证券代码 證券代號 銘柄コード 종목코드 티커",
    ),
    (
        Symbol,
        "code stockcode sccode instrument pair currencypair security securityid contract \
        permno isin wkn codigo codice kod код 代码 代號 合约 コード 코드 securitycode securitiescode \
        tradingcode indexcode windcode sinfowindcode stkcd stockid instrumentname instid orderbookid \
        isucd isusrtcd codneg ativo islemkodu 合约代码 指数代码 契約",
    ),
    (
        SymbolName,
        "name stock asset company coin indexname \
        nom nombre nome nazwa 名称 股票名称 銘柄 銘柄名 종목명 종목",
    ),
    (
        Volume,
        "volume vol v tickvol tickvolume totalvolume volumen umsatz volumi wolumen hacim \
        объем 成交量 成交股數 出来高 売買高 거래량",
    ),
];

/// Names for prices only after a side, or where high, low and close are all spelled this way.
pub const INITIALS: [(data::Price, &str); 4] = [(Open, "o"), (High, "h"), (Low, "l"), (Close, "c")];

/// Words around a price's name that do not change its meaning.
pub const DECORATIONS: &str = "price prices pric prc px value level rate index kurs cours prix \
    precio preco prezzo cena fiyat fiyati цена day daily today todays session s de du di da do del \
    tdd stck 24h 价 価格";

/// Words that make a price's name into the name of something else.
pub const DISQUALIFIERS: &str = "prev previous prior pre last yesterday next lag time date \
    timestamp interest int change chg pct percent diff return returns log sma ema ma avg average \
    mean std week wk w year yr ytd month all limit band after volume vol anterior precedent \
    precedente veille vortag onceki";

/// Which set of prices is read when a file has several for one symbol, best first.
pub const SIDES: [&str; 8] = ["trade", "raw", "mid", "bid", "ask", "offer", "adj", "adjusted"];
