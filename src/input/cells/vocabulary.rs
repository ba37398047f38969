//! The header names that are known, spelled as keys: in lower case, with no accents, spaces or
//! punctuation.

use crate::data;
use crate::data::Price::{AdjClose, Close, High, Low, Open};
use Meaning::{Date, Group, Price, Quote, Symbol, SymbolName, Time, Volume};

/// What a column holds, going by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Price(data::Price),
    /// A mid, bid or ask, which serves as the close where there is no traded one.
    Quote,
    Date,
    /// A time of day, or a whole date and time.
    Time,
    Symbol,
    /// A symbol only where the values are words.
    SymbolName,
    /// A symbol only where the values are words and differ: it may as well name the exchange.
    Group,
    Volume,
}

/// Whether `word` is in one of this module's lists of words.
pub fn is_listed(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|entry| entry == word.as_bytes())
}

/// Where two columns mean the same, the one from the earlier row wins.
pub const NAMES: &[(Meaning, &str)] = &[
    (
        Price(Open),
        "open opening opn openp startprice \
        oprc opnprc openprc prcod preabe first eroffnung eroffn \
        eroffnungskurs eroeffnung erster erstkurs ouverture ouv premier apertura abertura otwarcie \
        otwarcia kursotwarcia acilis открытие откр открытия 开盘 开盘价 今开 今开盘 開盤 開盤價 開市 開市價 \
        始値 寄付 寄り付き 시가 시작가 오픈 \
        pembukaan buka mocua giamocua เปิด ราคาเปิด openingskoers eerste oppning oppningskurs \
        apning apningskurs abning abningskurs avaus avauskurssi 開盤指數 开盘指数 dlyopen",
    ),
    (Price(Open), "firsttrade"),
    (
        Price(High),
        "high hi highp hightrade \
        hgh highest high1 hgpr hgprc hiprc askhi prchd premax max maximum hoch \
        hochstkurs hoechstkurs hochst tageshoch haut plushaut maximo maxima alto massimo najwyzszy \
        najw maks maksimum maksymalny yuksek enyuksek максимум макс максимальная 最高 最高价 最高價 高値 \
        고가 최고가 \
        tertinggi cao caonhat giacaonhat สูงสุด ราคาสูงสุด hoog hoogste hogst hogsta hogstakurs hoy hoyeste hoyest \
        hoj hojeste ylin korkein 最高指數 最高指数 tradehigh dlyhigh",
    ),
    (
        Price(Low),
        "low lo lowp lowtrade \
        lw lowest low1 lwpr lwprc loprc bidlo prcld premin min minimum tief \
        tiefstkurs tiefst tagestief bas plusbas minimo minima bajo najnizszy najn minimalny dusuk \
        endusuk минимум мин минимальная 最低 最低价 最低價 安値 저가 최저가 \
        terendah thap thapnhat giathapnhat ต่ําสุด ราคาต่ําสุด laag laagste lagst lagsta lagstakurs lav laveste lavest \
        alin matalin 最低指數 最低指数 tradelow dlylow",
    ),
    (
        Price(Close),
        "close closing closep endprice \
        cls closelast clpr clsprc prccd preult schluss schlusskurs \
        cloture clot fermeture cierre fechamento fecho chiusura zamkniecie zamkniecia kapanis \
        закрытие закр закрытия 收盘 收盘价 今收 今收盘 收盤 收盤價 收市 收市價 終値 引値 大引 종가 \
        penutupan tutup dongcua giadongcua ปิด ราคาปิด slot slotkoers stangning stangningskurs slutkurs \
        sluttkurs slutt lukkekurs luk paatos paatoskurssi 收盤指數 收盘指数 dlyclose",
    ),
    (
        Price(Close),
        "last latest ltp lasttrade lasttraded lastsale tradeprice trdprc1 zuletzt letzter dernier \
        ultimo ultima ostatnio ostatni son simdi последняя посл 最新 最新价 現在値 현재가 \
        terakhir lancuoi ล่าสุด ราคาล่าสุด laatste senast senaste siste sidste seneste viimeisin 成交價 成交价",
    ),
    (Price(Close), "settle settlement 结算价 結算價 清算値"),
    (
        Price(Close),
        "price prc px kurs cours prix precio preco cotacao prezzo cena fiyat цена 价格 \
        價格 価格 株価 基準価額 가격 harga gia ราคา koers pris hinta dlyprc obsvalue",
    ),
    (Quote, "mid midpoint middle midquote"),
    (Quote, "bid bid1 bestbid"),
    (Quote, "ask offer ask1 bestask"),
    (
        Price(AdjClose),
        "adjclose adjustedclose closeadj closeadjusted adjusted adjclosing \
        adjustedclosing schlussbereinigt adjschluss clotureajustee coursdeclotureajuste \
        cierreajustado fechamentoajustado chiusuraaggiustata 复权收盘价 调整后收盘价 調整後終値 終値調整値 \
        終値調整後 수정종가 수정주가 giadieuchinh 還原收盤價",
    ),
    (
        Date,
        "date dates day tradedate tradingdate tradeday tradingday traddt dt datadate \
        dtyyyymmdd datum fecha data tarih дата 日期 交易日期 交易日 日付 年月日 取引日 날짜 일자 거래일 \
        tanggal ngay วันที่ dato paivamaara pvm caldt dlycaldt trddt",
    ),
    (
        Date,
        "datetime timestamp ts tsevent gmttime localtime period timeperiod zeitstempel 日時 일시",
    ),
    (
        Time,
        "time hour zeit uhrzeit heure hora ora godzina czas saat время 时间 時間 時刻 시간 시각 waktu jam gio thoigian เวลา tijd tid aika",
    ),
    (
        Date,
        "opentime timeopen opendate start starttime begin unix unixtime unixtimestamp epoch t \
        week month",
    ),
    (
        Symbol,
        "symbol ticker tickersymbol tckrsymb sym tic tscode secid ric stocksymbol symbole \
        simbolo sembol тикер 股票代码 证券代码 證券代號 銘柄コード 종목코드 티커 chsymbol mack kodesaham หลักทรัพย์ 股票代號",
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
        nom nombre nome nazwa 名称 股票名称 銘柄 銘柄名 종목명 종목 naam namn navn nama 名稱 證券名稱 股票名稱",
    ),
    (Group, "market paper product"),
    (
        Volume,
        "volume vol v tickvol tickvolume totalvolume volumen umsatz volumi wolumen hacim \
        объем 成交量 成交股數 出来高 売買高 거래량 size qty quantity lastsize tradesize khoiluong kl ปริมาณ volym volum \
        volumes",
    ),
];

/// Names for prices only after a side, or where high, low and close are all spelled this way.
pub const INITIALS: [(data::Price, &str); 4] = [(Open, "o"), (High, "h"), (Low, "l"), (Close, "c")];

/// Words around a price's name that do not change its meaning.
pub const DECORATIONS: &str = "price prices pric prc px value level rate index kurs cours prix \
    precio preco prezzo cena fiyat fiyati цена day daily today todays session s de du di da do del \
    tdd stck 24h ch eod val for of transaction harga koers บาท 价 価格";

/// Those of them that are also written onto a name with nothing between, as in `OPENPRIC`.
pub const ATTACHED_DECORATIONS: &str = "price pric prc px index idx value level rate kurs koers";

/// Words that make a price's name into the name of something else.
pub const DISQUALIFIERS: &str = "prev previous prior pre last yesterday next lag time date \
    timestamp interest int change chg pct percent diff return returns log sma ema ma avg average \
    mean std week wk w year yr ytd month all limit band after volume vol anterior precedent \
    precedente veille vortag onceki sebelumnya vorige foregaende forrige";

/// Which set of prices is read when a file has several for one symbol, best first.
pub const SIDES: [&str; 9] =
    ["trade", "lasttraded", "raw", "mid", "bid", "ask", "offer", "adj", "adjusted"];

// The names of the columns that each hold one part of a date or time.
pub const YEAR_NAMES: &str =
    "year yr yyyy yy jahr annee ano anno rok yil tahun nam jaar ar vuosi год 年 年份 년 연도 ปี";
pub const MONTH_NAMES: &str = "month mon mo mm monat mois mes mese miesiac ay bulan thang maand manad maned месяц 月 月份 월 เดือน";
pub const DAY_NAMES: &str =
    "day dd dy dayofmonth date tag jour dia giorno dzien gun hari tanggal ngay dag день 日 일 วัน";
pub const HOUR_NAMES: &str = "hour hours hr hh stunde heure hora 时 時";
pub const MINUTE_NAMES: &str = "minute minutes min mi minuto 分";
pub const SECOND_NAMES: &str = "second seconds sec ss sekunde 秒";

/// Words that name a return.
pub const RETURN_WORDS: &str = "return returns ret retx rets logret logreturn logreturns change chg pctchange \
    rendite rendement retorno 收益率 涨跌幅";

/// Words that make it the name of a level again, as in `Total Return Index`.
pub const LEVEL_WORDS: &str = "index total cum cumulative cumul growth fund level price nav";

/// Words in the names of columns that stand beside closes, and are no security's.
pub const NOT_SECURITIES: &str = "volume vol turnover amount count trades shares cap marketcap interest change \
    chg pct percent diff return returns dividend dividends split splits prev previous id no unnamed \
    year month week weekday flag flags sma ema ma rsi macd std spread";

/// Words that name an average price. It may serve as a close, but is none of a bar's four.
pub const AVERAGE_WORDS: &str = "vwap wap avg average";

/// Words that tell nothing of their own in such a name, as in `Total Shares Outstanding`.
pub const FILLERS: &str = "market total number num outstanding traded open net";

/// Short names in capitals that mean a close, whatever stands beside them.
pub const NEVER_TICKERS: &str = "LAST PRC";

/// The price of a trade, where every field is named by its initial.
pub const TRADE_INITIAL: &str = "p";

/// Words that name a yield or an interest rate.
pub const YIELD_WORDS: &str = "yield yields yld ytm libor euribor sofr sonia fedfunds zinssatz \
    利率 到期收益率 殖利率 利回り 金利 금리 доходность";

/// Words that do so before `rate`.
pub const RATE_KINDS: &str =
    "interest policy funds mortgage swap repo deposit lending bill treasury";

/// Words that make it the name of a price again, as in `Dividend Yield Index`.
pub const FUND_WORDS: &str = "index fund etf nav price future futures";

/// Ids that stay with a security when its ticker changes hands.
pub const SECURITY_IDS: &str = "permno gvkey isin figi sedol securityid permid";

/// Under these names a minus sign marks a midpoint of bid and ask, as in the CRSP database.
pub const SIGNED_MIDPOINT_NAMES: &str = "prc dlyprc altprc mthprc";

/// The names of a column that gives the currency of the prices.
pub const CURRENCY_NAMES: &str = "currency ccy curr crncy curcd curcdd currencycode pricecurrency \
    quotecurrency wahrung waehrung devise moneda moeda valuta waluta валюта 币种 货币 幣別 通貨 통화";
