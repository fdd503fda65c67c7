//! What enrolment systems write in a cell: one file for each notation.

macro_rules! patterns {
    ($($(#[$doc:meta])* $name:ident = $pattern:expr;)*) => {$(
        $(#[$doc])*
        static $name: std::sync::LazyLock<regex_lite::Regex> = std::sync::LazyLock::new(|| {
            regex_lite::Regex::new($pattern).expect("the pattern is well formed")
        });
    )*};
}

pub(super) mod course;
pub(super) mod dates;
pub(super) mod days;
pub(super) mod duration;
pub(super) mod hours;
pub(super) mod packed;
pub(super) mod people;
pub(super) mod rooms;
pub(super) mod weeks;

use aula_model::Days;

use super::cldr::CalendarNames;
use super::mapping::Mapping;
use super::vocabulary::{CANCELLED, ONLINE, UNSET, VOCABULARIES, folded_key};
use crate::notation::{self, Misspelt};
use hours::Periods;

/// The names that cells may use: those of the built-in languages, and those that a mapping adds.
pub(super) struct Lexicon {
    languages: Vec<CalendarNames>,
    own_days: Vec<(String, Days)>,
    pub periods: Periods,
}

impl Lexicon {
    pub(super) fn new(mapping: &Mapping) -> Self {
        let built_in = VOCABULARIES.iter().filter_map(|vocabulary| vocabulary.calendar.clone());
        let mut languages: Vec<_> = built_in.collect();
        let is_new = |locale: &&str| languages.iter().all(|known| known.locale != *locale);
        languages.extend(mapping.language.as_deref().filter(is_new).and_then(CalendarNames::of));
        let own_days = mapping.days.iter().map(|(name, &days)| (folded_key(name), days));
        Self { languages, own_days: own_days.collect(), periods: Periods::new(&mapping.periods) }
    }
}

/// Whether a cell is blank, or says that the matter is not settled.
pub(super) fn is_unset(text: &str) -> bool {
    let is_word = |text: &str| {
        !text.contains(char::is_alphanumeric)
            || (!has_digit(text) && (notation::is_placeholder(text) || UNSET.has(text)))
    };
    is_word(text) || text.split([' ', ',', '-', '|', ';', '\n']).all(is_word)
}

/// `TBA` or `ARR`, which hold among other words too. `Staff` may well start a room's name.
pub(super) fn is_unset_mark(word: &str) -> bool {
    let word = folded_key(word);
    ["arr", "arranged", "tba", "tbc", "tbd"].contains(&word.as_str())
}

/// Whether a room or a component says that the class meets in no room.
pub(super) fn is_online(text: &str) -> bool {
    // `Virtual Reality Lab 2` is a room, and `Zoom Room 2` is not.
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    ONLINE.has(text) || (ONLINE.has_word_of(text) && !(has_digit(text) && words.count() > 2))
}

pub(super) fn is_cancelled(status: &str) -> bool {
    CANCELLED.has(status) || folded_key(status).starts_with("canc")
}

pub(super) fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

/// The limit in `30`, or in the `25/30` that gives the enrolled too.
pub(super) fn seats(text: &str) -> Result<u32, Misspelt> {
    notation::number(text.rsplit('/').next().unwrap_or(text).trim())
}
