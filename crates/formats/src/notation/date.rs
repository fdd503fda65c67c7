//! Dates: `2027-09-06`, `09/06/2027`, `6.9.2027`, `06-SEP-27`, `Monday, September 6th, 2027`.

use jiff::civil::Date;

use super::{DAY_NAMES, Misspelt};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Which comes first in a date of three numbers that ends with its year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    /// The order that a file's dates settle: some can be read in it alone, and none in the other.
    pub(crate) fn of<'a>(dates: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let mut orders = dates.into_iter().filter_map(|text| match readings(text) {
            [Some(_), None] => Some(Self::DayFirst),
            [None, Some(_)] => Some(Self::MonthFirst),
            _ => None,
        });
        orders.next().filter(|&first| orders.all(|order| order == first))
    }
}

pub(crate) fn date(text: &str, order: Option<DateOrder>) -> Result<Date, Misspelt> {
    match (readings(text), order) {
        ([Some(date), _], Some(DateOrder::DayFirst))
        | ([_, Some(date)], Some(DateOrder::MonthFirst)) => Ok(date),
        ([Some(date), None] | [None, Some(date)], None) => Ok(date),
        ([Some(date), Some(other)], None) if date == other => Ok(date),
        ([Some(_), Some(_)], None) => Err(Misspelt::DayOrMonth(text.into())),
        _ => Err(Misspelt::Date(text.into())),
    }
}

/// The date with the day first, and with the month first. They agree if the text leaves no doubt.
fn readings(text: &str) -> [Option<Date>; 2] {
    let text = text.to_lowercase();
    let is_filler = |word: &str| {
        matches!(word, "" | "of")
            || DAY_NAMES.iter().any(|day| word.len() >= 3 && day.starts_with(word))
    };
    let words = without_clock(&text).split(|c: char| !c.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !is_filler(word)).collect();
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    match words[..] {
        [packed] if packed.len() == 8 && is_number(packed) => {
            [civil(&packed[..4], &packed[4..6], &packed[6..]); 2]
        }
        [year, month, day] if year.len() == 4 && is_number(year) => [civil(year, month, day); 2],
        [day, month, year] | [month, day, year] if month_by_name(month).is_some() => {
            [civil(year, month, day); 2]
        }
        [first, second, year] => [civil(year, second, first), civil(year, first, second)],
        _ => [None; 2],
    }
}

/// Databases and spreadsheets add a time of day to a date.
fn without_clock(text: &str) -> &str {
    let date = text.find(':').and_then(|colon| text[..colon].rsplit_once([' ', 't']));
    date.map_or(text, |(date, _)| date)
}

fn month_by_name(word: &str) -> Option<i8> {
    let found = MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(word))?;
    Some(found as i8 + 1)
}

fn civil(year: &str, month: &str, day: &str) -> Option<Date> {
    let century = match year.len() {
        2 => 2000,
        4 => 0,
        _ => return None,
    };
    let month = month_by_name(month).or_else(|| month.parse().ok())?;
    let day = ["st", "nd", "rd", "th"].iter().find_map(|end| day.strip_suffix(end)).unwrap_or(day);
    Date::new(century + year.parse::<i16>().ok()?, month, day.parse().ok()?).ok()
}
