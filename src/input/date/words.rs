//! The words that dates are written with, in lower case.

/// A month is known by any start of its name that is three letters or longer and fits no other.
const MONTHS: [&str; 12] = [
    "january januar janvier enero janeiro gennaio styczeń stycznia ocak январь января jänner",
    "february februar février fevrier febrero fevereiro febbraio luty lutego şubat февраль февраля",
    "march märz mrz mars marzo março marzec marca mart март марта",
    "april avril abril aprile kwiecień kwietnia nisan апрель апреля",
    "may mai mayo maio maggio maj maja mayıs май мая",
    "june juni juin junio junho giugno czerwiec czerwca haziran июнь июня",
    "july juli juillet julio julho luglio lipiec lipca temmuz июль июля",
    "august août aout agosto sierpień sierpnia ağustos август августа",
    "september septembre septiembre setembro settembre wrzesień września eylül сентябрь сентября",
    "october oktober octobre octubre outubro ottobre październik października ekim октябрь октября",
    "november novembre noviembre novembro listopad listopada kasım ноябрь ноября",
    "december dezember décembre decembre diciembre dezembro dicembre grudzień grudnia aralık декабрь декабря",
];

/// Words that carry nothing: weekdays, ordinal endings, and the units after year, month and day.
const FILLERS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag \
    mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche \
    st nd rd th of at de m г года 年 月 日 火 水 木 金 土 년 월 일 화 수 목 금 토 \
    一 二 三 四 五 六 周一 周二 周三 周四 周五 周六 周日 星期一 星期二 星期三 星期四 星期五 星期六 星期日";

/// Minutes east of UTC. Names that several zones share, such as CST and IST, are left out.
const ZONES: [(&str, i16); 19] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("bst", 60),
    ("cet", 60),
    ("cest", 120),
    ("mez", 60),
    ("mesz", 120),
    ("eet", 120),
    ("eest", 180),
    ("msk", 180),
    ("est", -300),
    ("edt", -240),
    ("pst", -480),
    ("pdt", -420),
    ("jst", 540),
    ("kst", 540),
    ("hkt", 480),
    ("sgt", 480),
];

pub const MORNING: [&str; 5] = ["am", "a.m.", "오전", "上午", "午前"];
pub const AFTERNOON: [&str; 5] = ["pm", "p.m.", "오후", "下午", "午後"];

/// Japanese eras, each with the year before its first.
const ERAS: [(&str, i16); 6] =
    [("令和", 2018), ("R", 2018), ("平成", 1988), ("H", 1988), ("昭和", 1925), ("S", 1925)];

/// The era that the text starts with, if a whole date follows, and that date.
pub fn era(text: &str) -> Option<(i16, &str)> {
    let (year, date) =
        ERAS.iter().find_map(|&(name, year)| Some((year, text.strip_prefix(name)?)))?;
    let parts = date.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    (parts.count() >= 3).then_some((year, date))
}

pub fn month(word: &str) -> Option<i8> {
    if word.chars().count() < 3 {
        return None;
    }
    // English first: it settles nearly every cell without a search of all the names.
    let english = MONTHS.iter().position(|names| names.starts_with(word));
    let mut fitting =
        (0..12).filter(|&index| MONTHS[index].split(' ').any(|name| name.starts_with(word)));
    let index = english.or_else(|| fitting.next().filter(|_| fitting.next().is_none()))?;
    Some(index as i8 + 1)
}

pub fn is_filler(word: &str) -> bool {
    let abbreviates = |filler: &str| word.len() >= 2 && filler.starts_with(word);
    FILLERS.split_whitespace().any(|filler| filler == word || abbreviates(filler))
}

pub fn zone(word: &str) -> Option<i16> {
    ZONES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, offset)| offset)
}
