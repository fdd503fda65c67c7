//! Every result in words. Ids stand between backticks, as the files spell them.

mod diagnosis;
mod diff;
mod explanation;
mod figures;
mod policies;
mod score;
mod shortage;
mod student;

use std::fmt::{self, Display};

use aula_model::catalogue::Hours;
use itertools::Itertools;

pub use figures::{figures, percent};
pub use score::{Row, Value, score, shared_score};

use crate::Spot;

/// The names that a sentence spells out. The data holds them all.
const NAMES_SHOWN: usize = 6;

/// A screenful of each kind. The data holds them all.
const LINES_SHOWN: usize = 20;

/// Ids as in "`a`, `b` and 3 more".
fn names(names: &[String]) -> String {
    list(names.iter().map(|name| format!("`{name}`")).collect())
}

fn list(mut items: Vec<String>) -> String {
    if items.len() > NAMES_SHOWN {
        let more = items.split_off(NAMES_SHOWN - 1).len();
        items.push(format!("{} more", number(more)));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} and {last}", rest.iter().format(", "))
        }
        _ => items.concat(),
    }
}

fn bullets(f: &mut fmt::Formatter<'_>, heading: &str, lines: Vec<String>) -> fmt::Result {
    if !lines.is_empty() {
        writeln!(f, "{heading}:")?;
    }
    lines.iter().take(LINES_SHOWN).try_for_each(|line| writeln!(f, "  - {line}"))?;
    match lines.len().saturating_sub(LINES_SHOWN) {
        0 => Ok(()),
        more => writeln!(f, "  and {more} more"),
    }
}

/// A number with its thousands marked.
pub fn number(value: impl TryInto<u64>) -> String {
    let digits = value.try_into().unwrap_or(u64::MAX).to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",")
}

/// A count and its noun, as in `1 room` and `1,200 clashes`.
pub fn count(value: impl TryInto<u64>, noun: &str) -> String {
    match number(value) {
        one if one == "1" => format!("1 {noun}"),
        many if noun.ends_with(['s', 'h']) => format!("{many} {noun}es"),
        many => format!("{many} {noun}s"),
    }
}

/// As in `MW 09:00-09:50`, or `MW 09:00-09:50, weeks 1-7`.
pub fn hours(Hours { days, start, end, weeks }: &Hours) -> String {
    let weeks = weeks.map(|weeks| format!(", weeks {weeks}")).unwrap_or_default();
    format!("{days} {start}-{end}{weeks}")
}

impl Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.room.as_str() {
            _ if self.is_arranged() => write!(f, "hours to be arranged"),
            aula_model::ONLINE => write!(f, "`{}` online", self.time),
            room => write!(f, "`{}` in `{room}`", self.time),
        }
    }
}

fn place(place: Option<&Spot>) -> String {
    place.map_or("no place".into(), Spot::to_string)
}
