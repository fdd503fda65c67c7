//! Days of the week: `TR`, `TTh`, `TuTh`, `T,R`, `Tue Thu`, `M-W-F`, `motuwe`, `Mon-Fri`.

use aula_model::{Days, NotationError};
use itertools::Itertools;

use super::{DASHES, Misspelt, yes_or_no};

pub(crate) const DAY_NAMES: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

const MONDAY: u8 = 1;
const THURSDAY: u8 = 1 << 3;
const FRIDAY: u8 = 1 << 4;

/// The habits of a column of days, which settle the cells that could be read in two ways.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct DaySpelling {
    /// It has cells such as `MO` or `th`, so `TU` is Tuesday, and not Tuesday and Sunday.
    has_names: bool,
    /// It has cells such as `M-W-F` or `T-R`, so `M-F` is two days, and not five.
    has_dashed_lists: bool,
}

impl DaySpelling {
    pub(crate) fn of<'a>(column: impl Iterator<Item = &'a str>) -> Self {
        let mut spelling = Self::default();
        for text in column {
            let is_name = |word| {
                !is_capitalised(word) && by_letters(word).is_none() && by_names(word).is_some()
            };
            spelling.has_names |= words(text).any(is_name);
            spelling.has_dashed_lists |=
                text.contains(DASHES) && (words(text).count() > 2 || is_usual_pair(text));
        }
        spelling
    }

    pub(crate) fn read(self, text: &str) -> Result<Days, Misspelt> {
        let not_days = || Misspelt::from(NotationError::Days(text.into()));
        if text.contains(char::is_numeric) {
            return Err(not_days());
        }
        let all: Vec<_> = words(text).collect();
        if let [from, between, to] = all[..]
            && ["to", "through", "thru"].contains(&between.to_lowercase().as_str())
        {
            return by_names(from)
                .zip(by_names(to))
                .and_then(|(from, to)| range(from, to))
                .map(Days)
                .ok_or_else(not_days);
        }
        let parts = text.split([',', ';', '/', '&', '\n']).filter(|part| !part.trim().is_empty());
        let mut days = 0;
        for part in parts {
            let each: Option<Vec<_>> = words(part).map(|word| self.word(word)).collect();
            days |= self.join(part, &each.ok_or_else(not_days)?)?;
        }
        if days == 0 { Err(not_days()) } else { Ok(Days(days)) }
    }

    /// A warning, if the text would mean something else in a column of names.
    pub(crate) fn doubt(self, text: &str) -> Option<String> {
        let names = |spelling: Self| {
            let days = spelling.read(text).ok()?;
            Some(days.iter().map(|day| &DAY_NAMES[usize::from(day)][..3]).join(" "))
        };
        let (read, other) = (names(self)?, names(Self { has_names: true, ..self })?);
        (read != other)
            .then(|| format!("`{text}` is read as `{read}`; if you mean `{other}`, write that"))
    }

    fn word(self, word: &str) -> Option<u8> {
        match (by_letters(word), by_names(word)) {
            // A Thursday written `R` shows that the word is in single letters.
            (Some(letters), Some(names)) if names & THURSDAY != 0 => Some(letters),
            (Some(_), Some(names)) if self.has_names || is_capitalised(word) => Some(names),
            (letters, names) => letters.or(names),
        }
    }

    /// The days of a list, in which two days with a dash between may be a range.
    fn join(self, text: &str, each: &[u8]) -> Result<u8, Misspelt> {
        let listed = each.iter().fold(0, |days, day| days | day);
        let (&[from, to], true) = (each, text.contains(DASHES)) else { return Ok(listed) };
        let is_spelled_out = words(text).all(|word| word.len() > 1);
        match range(from, to).filter(|&range| range != listed) {
            Some(working_week) if is_spelled_out && from == MONDAY && to >= FRIDAY => {
                Ok(working_week)
            }
            Some(_) if !self.has_dashed_lists && !is_usual_pair(text) => {
                Err(Misspelt::DayRange(text.trim().into()))
            }
            _ => Ok(listed),
        }
    }
}

/// Days in Aula's letters, with Sunday first where `TU` or `SU` could be taken for one day's name.
pub(crate) fn beyond_doubt(letters: &str) -> String {
    match letters.strip_suffix('U').filter(|_| DaySpelling::default().doubt(letters).is_some()) {
        Some(others) => format!("U{others}"),
        None => letters.into(),
    }
}

/// Whether a cell in the column for one day marks it.
pub(crate) fn marks_day(text: &str, day: usize) -> Result<bool, Misspelt> {
    match text {
        "" | "-" => Ok(false),
        "x" | "X" | "✓" | "✔" => Ok(true),
        _ if by_names(text) == Some(1 << day) => Ok(true),
        _ => yes_or_no(text).map_err(|_| Misspelt::DayMark(text.into())),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphabetic());
    words.filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("and"))
}

/// The twice-weekly patterns, as enrolment systems write them.
fn is_usual_pair(text: &str) -> bool {
    ["MW", "TR", "TTH", "WF"].contains(&words(text).collect::<String>().to_uppercase().as_str())
}

/// As in `Su` and `TuTh`, where the capitals show where each day starts.
fn is_capitalised(word: &str) -> bool {
    word.contains(char::is_uppercase) && word.contains(char::is_lowercase)
}

fn range(from: u8, to: u8) -> Option<u8> {
    (from.is_power_of_two() && to.is_power_of_two() && from < to).then(|| to | (to - from))
}

/// Reads the letters MTWRFSU, each at most once.
fn by_letters(word: &str) -> Option<u8> {
    let Days(days) = word.to_ascii_uppercase().parse().ok()?;
    (days.count_ones() as usize == word.len()).then_some(days)
}

/// Reads names cut to any length, each day at most once. The longest name that fits comes first.
fn by_names(word: &str) -> Option<u8> {
    fn read(rest: &str, days: u8) -> Option<u8> {
        if rest.is_empty() {
            return Some(days);
        }
        let longest = rest.len().min("wednesdays".len());
        (1..=longest).rev().find_map(|length| {
            let day = match rest.get(..length)? {
                "r" | "h" => THURSDAY,
                "u" => 1 << 6,
                "weds" => 1 << 2,
                start => {
                    1 << DAY_NAMES.iter().position(|name| {
                        name.starts_with(start) || start.strip_suffix('s') == Some(name)
                    })?
                }
            };
            if days & day == 0 { read(&rest[length..], days | day) } else { None }
        })
    }
    read(&word.to_lowercase(), 0)
}
