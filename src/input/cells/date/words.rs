//! The words that dates are written with, in lower case.

/// A month is known by any start of its name that is three letters or longer and fits no other.
const MONTHS: [&str; 12] = [
    "january januar janvier enero janeiro gennaio styczeń stycznia ocak январь января jänner \
    januari มกราคม ม.ค.",
    "february februar février fevrier febrero fevereiro febbraio luty lutego şubat февраль февраля \
    februari กุมภาพันธ์ ก.พ.",
    "march märz mrz mars marzo março marzec marca mart март марта \
    maart mrt maret marts มีนาคม มี.ค.",
    "april avril abril aprile kwiecień kwietnia nisan апрель апреля \
    เมษายน เม.ย.",
    "may mai mayo maio maggio maj maja mayıs май мая \
    mei พฤษภาคม พ.ค.",
    "june juni juin junio junho giugno czerwiec czerwca haziran июнь июня \
    มิถุนายน มิ.ย.",
    "july juli juillet julio julho luglio lipiec lipca temmuz июль июля \
    กรกฎาคม ก.ค.",
    "august août aout agosto sierpień sierpnia ağustos август августа \
    augustus augusti agustus agt สิงหาคม ส.ค.",
    "september septembre septiembre setembro settembre wrzesień września eylül сентябрь сентября \
    กันยายน ก.ย.",
    "october oktober octobre octubre outubro ottobre październik października ekim октябрь октября \
    ตุลาคม ต.ค.",
    "november novembre noviembre novembro listopad listopada kasım ноябрь ноября \
    nopember พฤศจิกายน พ.ย.",
    "december dezember décembre decembre diciembre dezembro dicembre grudzień grudnia aralık декабрь декабря \
    desember ธันวาคม ธ.ค.",
];

/// Words that carry nothing: weekdays, ordinal endings, and the units after year, month and day.
const FILLERS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag \
    mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche \
    st nd rd th of at de m kl г года 年 月 日 火 水 木 金 土 년 월 일 화 수 목 금 토 \
    一 二 三 四 五 六 周一 周二 周三 周四 周五 周六 周日 星期一 星期二 星期三 星期四 星期五 星期六 星期日";

/// The words for the two halves of a day.
pub const MORNING: [&str; 5] = ["am", "a.m.", "오전", "上午", "午前"];
/// See [`MORNING`].
pub const AFTERNOON: [&str; 5] = ["pm", "p.m.", "오후", "下午", "午後"];

/// The Japanese eras and the Taiwanese one, each with the year before its first.
const ERAS: [(&str, i16); 7] = [
    ("令和", 2018),
    ("R", 2018),
    ("平成", 1988),
    ("H", 1988),
    ("昭和", 1925),
    ("S", 1925),
    ("民國", 1911),
];

/// The era that the text starts with, if a whole date follows, and that date.
pub fn era(text: &str) -> Option<(i16, &str)> {
    let (year, date) =
        ERAS.iter().find_map(|&(name, year)| Some((year, text.strip_prefix(name)?)))?;
    let parts = date.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    (parts.count() >= 3).then_some((year, date))
}

/// The month, from 1, that a word in lower case names.
pub fn month(word: &str) -> Option<i8> {
    if word.chars().count() < 3 {
        return None;
    }
    // English first: it settles nearly every cell without a search of all the names.
    if let Some(index) = MONTHS.iter().position(|names| names.starts_with(word)) {
        return Some(index as i8 + 1);
    }
    let mut found = None;
    for (month, names) in (1..).zip(MONTHS) {
        if names.split(' ').any(|name| name.starts_with(word)) {
            if found.is_some() {
                return None;
            }
            found = Some(month);
        }
    }
    found
}

/// Whether a word in lower case carries nothing, or starts one that does not.
pub fn is_filler(word: &str) -> bool {
    let mut fillers = FILLERS.split_whitespace();
    fillers.any(|filler| filler == word || (word.len() >= 2 && filler.starts_with(word)))
}

/// Whether a letter is of the Thai script.
pub fn is_thai(letter: char) -> bool {
    ('\u{e01}'..='\u{e4e}').contains(&letter)
}
