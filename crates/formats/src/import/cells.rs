//! What enrolment systems pack into one cell.

use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::Regex;

use crate::notation::{self, DASHES, DateOrder, DaySpelling, Misspelt};
use crate::sheet::cell::key;

macro_rules! patterns {
    ($($(#[$doc:meta])* $name:ident = $pattern:expr;)*) => {$(
        $(#[$doc])*
        static $name: LazyLock<Regex> = LazyLock::new(|| Regex::new($pattern).expect("the pattern is well formed"));
    )*};
}

patterns! {
    /// `CS 1101`, `CS*1101*02` and `CS 1101-A01 - Program Design`.
    COURSE = r"^([A-Z][A-Z&_ ]{0,11}[*-]?[A-Z]?\d+[A-Z]{0,2})(?:[-*. ]([A-Z0-9]{1,6}))?(?: ?: | [-–] |$)(.*)";
    /// `Psychology (PSYCH)` and `PSYCH - Psychology`.
    SUBJECT = r"\(([A-Z][A-Z0-9& ]+)\)|^([A-Z][A-Z0-9&]+) [-–] ";
    /// A span of hours at the start of the text.
    SPAN = r"(?i)^\d[\d:.]* ?(?:[ap]\.?m?\.?)? ?(?:[-–—]|to) ?\d[\d:.]*(?: ?[ap](?:\.?m\b\.?|\b))?";
    /// `08/26`.
    YEARLESS = r"^\d\d?/\d\d?$";
    /// `(P)` after a name.
    ROLE = r"(?i)\s*\((?:p|primary|primary instructor)\)";
}

/// Splitting is tried at every dash, and no range of dates is as long as this.
const LONGEST_DATES: usize = 100;

/// Whether a cell is blank, or says that the matter is not settled.
pub(super) fn is_unset(text: &str) -> bool {
    const WORDS: [&str; 8] =
        ["", "arr", "arranged", "tobearranged", "byarrangement", "na", "none", "null"];
    let is_word =
        |text: &str| notation::is_placeholder(text) || WORDS.contains(&key(text).as_str());
    is_word(text) || text.split([' ', ',', '-', '|']).all(is_word)
}

/// Whether a room or a component says that the class meets in no room.
pub(super) fn is_online(text: &str) -> bool {
    const WORDS: [&str; 9] =
        ["online", "onl", "web", "www", "remote", "virtual", "distance", "internet", "zoom"];
    text.split([' ', '/', '-']).any(|word| WORDS.contains(&key(word).as_str()))
}

pub(super) fn is_cancelled(status: &str) -> bool {
    let status = key(status);
    status == "x" || status.starts_with("canc")
}

/// A course's code, and the section and title that follow it, which may be blank.
pub(super) fn course_parts(text: &str) -> Option<[&str; 3]> {
    let found = COURSE.captures(text)?;
    Some([1, 2, 3].map(|group| found.get(group).map_or("", |part| part.as_str())))
}

pub(super) fn subject_code(text: &str) -> &str {
    let code = SUBJECT.captures(text).and_then(|found| found.get(1).or(found.get(2)));
    code.map_or(text, |code| code.as_str())
}

/// The people in a cell, without their roles.
pub(super) fn names(text: &str, comma_separates: bool) -> Vec<String> {
    let text = ROLE.replace_all(text, "");
    let names = text.split(|c| matches!(c, ';' | '\n' | '|') || (comma_separates && c == ','));
    names.map(str::trim).filter(|name| !is_unset(name)).map(String::from).collect()
}

/// The limit in `30`, or in the `25/30` that gives the enrolled too.
pub(super) fn seats(text: &str) -> Result<u32, Misspelt> {
    notation::number(text.rsplit('/').next().unwrap_or(text).trim())
}

pub(super) fn is_days(text: &str) -> bool {
    matches!(DaySpelling::default().read(text), Ok(_) | Err(Misspelt::DayRange(_)))
}

pub(super) fn is_yearless(date: &str) -> bool {
    YEARLESS.is_match(date)
}

pub(super) fn is_date(text: &str) -> bool {
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
    is_yearless(text) || orders.into_iter().any(|order| notation::date(text, Some(order)).is_ok())
}

/// The first and the last date of a range, or one date twice.
pub(super) fn date_range(text: &str) -> Option<[&str; 2]> {
    if text.len() > LONGEST_DATES {
        return None;
    }
    let splits = text.match_indices(DASHES).chain(text.match_indices(" to "));
    let halves = splits.map(|(at, between)| [text[..at].trim(), text[at + between.len()..].trim()]);
    halves.chain([[text; 2]]).find(|halves| halves.iter().all(|half| is_date(half)))
}

/// The parts of a cell such as `M-T-R-F | 9:00 AM - 9:50 AM | Hall 101`, in any order.
#[derive(Debug, Default)]
pub(super) struct Packed<'a> {
    pub days: &'a str,
    pub hours: &'a str,
    pub dates: Option<[&'a str; 2]>,
    /// All that is none of the above.
    pub room: String,
}

impl<'a> Packed<'a> {
    pub(super) fn split(text: &'a str) -> Self {
        let (mut packed, mut rest) = (Self::default(), Vec::new());
        for piece in text.split('|').map(str::trim) {
            let (before, digits) =
                piece.split_at(piece.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
            let can_be_hours = packed.hours.is_empty() && (before.is_empty() || is_days(before));
            if let Some(dates) = date_range(piece) {
                packed.dates = Some(dates);
            } else if let Some(span) = SPAN.find(digits).filter(|_| can_be_hours) {
                packed.hours = span.as_str();
                rest.extend([before, &digits[span.end()..]]);
            } else {
                rest.push(piece);
            }
        }
        let mut rest = rest.into_iter().map(|piece| piece.trim_matches([' ', ','])).collect_vec();
        if let Some(days) = rest.iter().position(|piece| is_days(piece)) {
            packed.days = rest.remove(days);
        }
        packed.room = rest.into_iter().filter(|piece| !piece.is_empty()).join(" ");
        packed
    }
}
