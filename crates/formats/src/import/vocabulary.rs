//! The words of each language and each enrolment system, which are data: one file for each.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Field;
use super::cldr::CalendarNames;

const FILES: [&str; 11] = [
    include_str!("vocabulary/english.toml"),
    include_str!("vocabulary/spanish.toml"),
    include_str!("vocabulary/portuguese.toml"),
    include_str!("vocabulary/french.toml"),
    include_str!("vocabulary/german.toml"),
    include_str!("vocabulary/italian.toml"),
    include_str!("vocabulary/dutch.toml"),
    include_str!("vocabulary/allocate.toml"),
    include_str!("vocabulary/celcat.toml"),
    include_str!("vocabulary/colleague.toml"),
    include_str!("vocabulary/syllabus-plus.toml"),
];

/// English comes first.
pub(super) static VOCABULARIES: LazyLock<[Vocabulary; FILES.len()]> =
    LazyLock::new(|| FILES.map(Vocabulary::read));

pub(super) fn english() -> &'static Vocabulary {
    &VOCABULARIES[0]
}

/// Every word is in lower case and without accents, as [`fold`] gives it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Vocabulary {
    /// The language's code in CLDR. A system has none, and spells as English does.
    pub locale: String,
    /// The headers that together show an export to be from this system.
    pub signs: Phrases,
    /// The headers of each field, the surest first, spelt out and without fillers.
    headers: BTreeMap<Field, Phrases>,
    pub abbreviations: FxHashMap<String, String>,
    /// Words that say little in a header.
    pub fillers: Phrases,
    /// Words that number a header, as `second` does in `Second Instructor`.
    pub ordinals: Phrases,
    /// Words that show a column to be about something other than the weekly meetings.
    pub unrelated: Phrases,
    /// Headers under which any text will do for a course that has no code.
    pub course_names: Phrases,
    /// Spellings of days that CLDR lacks, each with Aula's letter.
    days: BTreeMap<String, String>,
    pub from: Phrases,
    pub to: Phrases,
    pub and: Phrases,
    pub yes: Phrases,
    /// What a cell says when the matter is not settled.
    pub unset: Phrases,
    pub online: Phrases,
    /// Kinds of class that a student takes instead of a course's others.
    pub independent: Phrases,
    pub cancelled: Phrases,
    /// Words that make a location a campus.
    pub campuses: Phrases,
    /// Kinds of class, which some systems write among the days and the room.
    pub kinds: Phrases,
    pub honorifics: Phrases,

    #[serde(skip)]
    pub calendar: Option<CalendarNames>,
    /// The fields that a header without its spaces names, each with how sure it is, from 0.
    #[serde(skip)]
    pub meanings: FxHashMap<String, Vec<(Field, usize)>>,
    /// The words that a run-together header may be made of.
    #[serde(skip)]
    pub dictionary: FxHashSet<String>,
}

impl Vocabulary {
    fn read(file: &str) -> Self {
        let mut own: Self = toml::from_str(file).expect("the file is well formed");
        own.calendar = CalendarNames::of(&own.locale);
        if let Some(calendar) = &mut own.calendar {
            let days = own.days.iter().filter_map(|(name, day)| Some((name, day.parse().ok()?)));
            calendar.days.extend(days.map(|(name, day)| (name.clone(), day)));
            for (day, field) in (0..).zip(Field::WEEK) {
                let headers = || Phrases(calendar.headers_of_day(day).collect());
                own.headers.entry(field).or_insert_with(headers);
            }
        }
        // Any column of hours may have the days packed with them.
        let hours = own.headers.get(&Field::Hours).map(|hours| hours.0.clone()).unwrap_or_default();
        own.headers.entry(Field::Meetings).or_default().0.extend(hours);
        for (&field, headers) in &own.headers {
            for (rank, header) in headers.iter().enumerate() {
                own.meanings.entry(header.replace(' ', "")).or_default().push((field, rank));
            }
        }
        let phrases = own.headers.values().chain([&own.fillers, &own.unrelated]);
        let words = phrases.flat_map(Phrases::iter).flat_map(|phrase| phrase.split(' '));
        own.dictionary = words.map(String::from).chain(own.abbreviations.keys().cloned()).collect();
        own
    }

    /// The vocabulary whose abbreviations and fillers this one's headers are written with.
    pub(super) fn language(&self) -> &Self {
        if self.locale.is_empty() { english() } else { self }
    }
}

/// Written with commas between.
#[derive(Default, Deserialize)]
#[serde(from = "String")]
pub(super) struct Phrases(Vec<String>);

impl From<String> for Phrases {
    fn from(list: String) -> Self {
        Self(list.split(',').map(|phrase| phrase.trim().to_owned()).collect())
    }
}

impl Phrases {
    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub(super) fn has(&self, folded: &str) -> bool {
        self.iter().any(|phrase| phrase == folded)
    }
}

/// One list of every language, such as all the words for `online`.
pub(super) struct AnyLanguage(FxHashSet<String>);

impl AnyLanguage {
    fn of(list: fn(&Vocabulary) -> &Phrases) -> Self {
        let phrases = VOCABULARIES.iter().flat_map(|vocabulary| list(vocabulary).iter());
        Self(phrases.map(|phrase| phrase.replace(' ', "")).collect())
    }

    /// Whatever the case, accents, spacing and punctuation of the text.
    pub(super) fn has(&self, text: &str) -> bool {
        self.0.contains(&folded_key(text))
    }

    pub(super) fn has_word_of(&self, text: &str) -> bool {
        fold(text).split(|c: char| !c.is_alphabetic()).any(|word| self.0.contains(word))
    }
}

macro_rules! in_any_language {
    ($($name:ident = $list:ident),*) => {$(
        pub(super) static $name: LazyLock<AnyLanguage> =
            LazyLock::new(|| AnyLanguage::of(|vocabulary| &vocabulary.$list));
    )*};
}

in_any_language!(FROM = from, TO = to, AND = and, YES = yes, UNSET = unset, ONLINE = online);
in_any_language!(CANCELLED = cancelled, INDEPENDENT = independent, CAMPUSES = campuses);
in_any_language!(KINDS = kinds, HONORIFICS = honorifics, UNRELATED = unrelated);

/// In lower case and without accents.
pub(super) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect()
}

/// Folded, with only its letters and digits.
pub(super) fn folded_key(text: &str) -> String {
    let mut folded = fold(text);
    folded.retain(char::is_alphanumeric);
    folded
}

pub(super) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Cuts a word into the fewest pieces that `is_piece` accepts.
pub(super) fn segment(word: &str, is_piece: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    if is_piece(word) {
        return Some(vec![word]);
    }
    // Each place that pieces reach, with the fewest that do and where the last of those starts.
    let mut reached = vec![(0, 0, 0)];
    for end in word.char_indices().map(|(at, c)| at + c.len_utf8()) {
        let ways = reached.iter().filter(|&&(start, ..)| is_piece(&word[start..end]));
        // Of equals, the last has the longest first pieces.
        let fewest = ways.rev().min_by_key(|&&(_, pieces, _)| pieces).copied();
        reached.extend(fewest.map(|(start, pieces, _)| (end, pieces + 1, start)));
    }
    let (mut pieces, mut end) = (Vec::new(), word.len());
    while end > 0 {
        let &(.., start) = reached.iter().find(|&&(at, ..)| at == end)?;
        pieces.insert(0, &word[start..end]);
        end = start;
    }
    Some(pieces)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_header_is_folded_and_every_language_is_in_cldr() {
        for vocabulary in &*VOCABULARIES {
            assert_eq!(vocabulary.calendar.is_none(), vocabulary.locale.is_empty());
            for header in vocabulary.meanings.keys() {
                assert!(!header.is_empty() && *header == folded_key(header), "{header}");
            }
        }
    }
}
