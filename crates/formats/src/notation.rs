//! What people type in a cell. Aula's own notation always keeps its meaning.

mod clock;
mod date;
mod days;

use aula_model::{NotationError, Weeks};

pub(crate) use clock::{Reading, span};
pub(crate) use date::{DateOrder, date};
pub(crate) use days::{DAY_NAMES, DaySpelling, beyond_doubt, marks_day};

use crate::sheet::cell::key;

/// Text that cannot be read, or not in one way only. Each message ends with the likely fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Misspelt {
    #[error(transparent)]
    Notation(#[from] NotationError),
    #[error("`{0}` is not a whole number from 0 to {max}; write digits only", max = u32::MAX)]
    Number(String),
    #[error("`{0}` could hold decimals or thousands; write digits only")]
    DecimalsOrThousands(String),
    #[error("`{0}` is neither yes nor no; write `true` or `false`")]
    YesOrNo(String),
    #[error("`{0}` does not mark this day; write `x`, or leave it blank")]
    DayMark(String),
    #[error("`{0}` could be two days or a range of days; list each day, as in `MTWRF`")]
    DayRange(String),
    #[error("`{0}` is not a start and an end; write them as in `09:30-10:45`")]
    Span(String),
    #[error("`{0}` is not a date; write it as YYYY-MM-DD")]
    Date(String),
    #[error("in `{0}`, the day and the month could be either way round; write it as YYYY-MM-DD")]
    DayOrMonth(String),
}

/// The dashes that word processors put for a hyphen, and the hyphen.
pub(crate) const DASHES: [char; 6] =
    ['-', '\u{2010}', '\u{2011}', '\u{2013}', '\u{2014}', '\u{2212}'];

/// The items of a list in a cell.
pub(crate) fn list(text: &str) -> impl Iterator<Item = &str> {
    text.split([';', '\n']).map(str::trim).filter(|item| !item.is_empty())
}

/// Whether the text holds the place of a name that is not known yet.
pub(crate) fn is_placeholder(text: &str) -> bool {
    const WORDS: [&str; 8] =
        ["staff", "thestaff", "tba", "tbd", "tbc", "tobeannounced", "tobedetermined", "unassigned"];
    WORDS.contains(&key(text).as_str())
}

/// A whole number, also as a spreadsheet formats it: `30.0`, `1,200`, `3.0E+01`.
pub(crate) fn number(text: &str) -> Result<u32, Misspelt> {
    if let Ok(number) = text.parse() {
        return Ok(number);
    }
    if let (true, Ok(value)) = (text.contains("E+"), text.parse::<f64>()) {
        return value.to_string().parse().map_err(|_| Misspelt::Number(text.into()));
    }
    let whole = match text.rsplit_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|digit| digit == b'0') => {
            whole
        }
        _ => text,
    };
    let groups: Vec<_> = whole.split([',', '.', ' ', '\'', '\u{2019}']).collect();
    let is_grouped = groups.len() == 1
        || (matches!(groups[0].as_bytes(), [b'1'..=b'9'] | [b'1'..=b'9', _] | [b'1'..=b'9', _, _])
            && groups[1..].iter().all(|group| group.len() == 3));
    let number = groups.concat().parse().ok().filter(|_| is_grouped);
    match number.ok_or_else(|| Misspelt::Number(text.into()))? {
        _ if groups.len() == 2 && whole == text && text.contains('.') => {
            Err(Misspelt::DecimalsOrThousands(text.into()))
        }
        number => Ok(number),
    }
}

pub(crate) fn yes_or_no(text: &str) -> Result<bool, Misspelt> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "y" | "1" => Ok(true),
        "false" | "no" | "n" | "0" => Ok(false),
        _ => Err(Misspelt::YesOrNo(text.into())),
    }
}

/// Some weeks of the term, or `None` for all.
pub(crate) fn weeks(text: &str) -> Result<Option<Weeks>, Misspelt> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(None);
    }
    let plain = text.replace(DASHES, "-").replace([',', '\n'], ";");
    Ok(Some(plain.parse().map_err(|_| NotationError::Weeks(text.into()))?))
}
