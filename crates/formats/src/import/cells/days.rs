//! Days in any language. They are put into Aula's letters, and then read as in any other table.

use aula_model::Days;
use itertools::Itertools;

use super::Lexicon;
use crate::import::cldr::CalendarNames;
use crate::import::vocabulary::{AND, TO, YES, fold, folded_key, segment, words};
use crate::notation::{self, DASHES, DaySpelling, Misspelt};

/// All seven days by their whole names are shorter.
const LONGEST_DAYS: usize = 120;

const ENGLISH: usize = 0;
const SUNDAY: Days = Days(1 << 6);

/// How one export writes its days.
pub(in crate::import) struct DayReader<'a> {
    lexicon: &'a Lexicon,
    language: usize,
    spelling: DaySpelling,
    /// Other languages that read as many of the cells.
    rivals: Vec<usize>,
    /// Every day that any cell names.
    in_use: Days,
}

impl Lexicon {
    pub(in crate::import) fn is_days(&self, text: &str) -> bool {
        (0..self.languages.len()).any(|language| self.is_days_in(language, text))
    }

    /// Whether a word is the whole name of a day.
    pub(in crate::import) fn is_day_name(&self, word: &str) -> bool {
        self.languages.iter().any(|language| language.whole_days.contains(&fold(word)))
    }

    /// The most of these cells that any one language reads.
    pub(in crate::import) fn count_days(&self, cells: &[String]) -> usize {
        let count = |language| cells.iter().filter(|text| self.is_days_in(language, text)).count();
        (0..self.languages.len()).map(count).max().unwrap_or(0)
    }

    /// Whether a cell in the column for one day marks it.
    pub(in crate::import) fn marks_day(&self, text: &str, day: usize) -> Result<bool, Misspelt> {
        let word = folded_key(text);
        let names_it = |names: &CalendarNames| names.headers_of_day(day).contains(&word);
        notation::marks_day(text, day).or_else(|cause| match word.as_str() {
            "" => Ok(text == "*" || text == "•"),
            _ if YES.has(&word) || self.languages.iter().any(names_it) => Ok(true),
            _ => Err(cause),
        })
    }

    /// Reads in the language that reads most of the cells, and of those in the `preferred`.
    pub(in crate::import) fn day_reader(&self, cells: &[&str], preferred: &str) -> DayReader<'_> {
        let count =
            |&language: &usize| cells.iter().filter(|text| self.is_days_in(language, text)).count();
        let best = (0..self.languages.len()).max_set_by_key(count);
        let named =
            best.iter().copied().find(|&language| self.languages[language].locale == preferred);
        let language = named.unwrap_or(best[0]);
        let translated =
            cells.iter().filter_map(|text| self.translate(language, text)).collect_vec();
        let spelling = DaySpelling::of(translated.iter().map(String::as_str));
        let read = translated.iter().filter_map(|text| spelling.read(text).ok());
        DayReader {
            lexicon: self,
            language,
            spelling,
            rivals: if named.is_some() || language == ENGLISH { Vec::new() } else { best },
            in_use: Days(read.fold(0, |all, days| all | days.0)),
        }
    }

    fn is_days_in(&self, language: usize, text: &str) -> bool {
        let read = self.translate(language, text).map(|text| DaySpelling::default().read(&text));
        matches!(read, Some(Ok(_) | Err(Misspelt::DayRange(_))))
    }

    fn translate(&self, language: usize, text: &str) -> Option<String> {
        if text.len() > LONGEST_DAYS {
            return None;
        }
        if let Some(days) = self.own_day(&folded_key(text)) {
            return Some(letters(days));
        }
        if language == ENGLISH && self.own_days.is_empty() {
            return Some(text.to_owned());
        }
        let text = text.replace("t/m", "tot");
        let mut translated = Vec::new();
        for piece in text.split_inclusive(|c: char| !c.is_alphanumeric()) {
            let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
            let folded = fold(word);
            match self.word(language, &folded) {
                Some(days) => translated.push(letters(days)),
                // The dash in `segunda-feira` makes no range.
                None if AND.has(word) => _ = translated.pop_if(|last| last == "-"),
                None if TO.has(word) => translated.push("to".into()),
                None if word.is_empty() || language == ENGLISH => translated.push(word.into()),
                None => return None,
            }
            translated.push(piece[word.len()..].replace(DASHES, "-"));
        }
        let translated = translated.join(" ");
        let is_spelt_out = words(&text).all(|word| word.len() > 1);
        Some(match &*translated.replace([' ', '.'], "") {
            "M-F" if is_spelt_out => "Mon-Fri".into(),
            "M-S" if is_spelt_out => "Mon-Sat".into(),
            _ => translated,
        })
    }

    /// The days in a folded word, which may run several together.
    fn word(&self, language: usize, word: &str) -> Option<Days> {
        let names = &self.languages[language];
        let day = |piece: &str| match language {
            ENGLISH => self
                .own_day(piece)
                .or_else(|| piece.to_uppercase().parse().ok().filter(|_| piece.len() == 1)),
            _ => self.own_day(piece).or_else(|| names.day(piece)),
        };
        let pieces = segment(word, |piece| day(piece).is_some())?;
        if language == ENGLISH && pieces.iter().all(|piece| self.own_day(piece).is_none()) {
            return None;
        }
        let mut each = pieces.into_iter().filter_map(day);
        let all = each.try_fold(0, |all, days| (all & days.0 == 0).then_some(all | days.0))?;
        (all != 0).then_some(Days(all))
    }

    fn own_day(&self, word: &str) -> Option<Days> {
        self.own_days.iter().find(|(name, _)| name == word).map(|&(_, days)| days)
    }
}

/// With spaces between, so that `T U` is never taken for Tuesday's name.
fn letters(days: Days) -> String {
    days.to_string().chars().join(" ")
}

impl DayReader<'_> {
    pub(in crate::import) fn read(&self, text: &str) -> Result<Days, String> {
        let translated = self.lexicon.translate(self.language, text);
        match translated.map(|translated| self.spelling.read(&translated)) {
            Some(Ok(days)) => Ok(days),
            Some(Err(Misspelt::DayRange(_))) => Err(format!(
                "`{text}` could be two days or a range of days; list its days under [days] in the mapping"
            )),
            _ => Err(format!(
                "`{text}` is not a set of days; say what it means under [days] in the mapping, or give its `language`"
            )),
        }
    }

    /// The language, if it is not English and no other could be meant.
    pub(in crate::import) fn locale(&self) -> Option<&str> {
        let is_settled = self.language != ENGLISH && self.rivals.len() <= 1;
        is_settled.then(|| self.lexicon.languages[self.language].locale.as_str())
    }

    /// A warning, if the text could well mean other days.
    pub(in crate::import) fn doubt(&self, text: &str) -> Option<String> {
        let translated = self.lexicon.translate(self.language, text)?;
        let days = self.spelling.read(&translated).ok()?;
        let in_rival =
            |&rival: &usize| self.spelling.read(&self.lexicon.translate(rival, text)?).ok();
        let other = match self.language {
            // Where the week starts on Sunday, so does `ST`.
            ENGLISH if matches!(translated.as_bytes(), [b'S', b'M' | b'T' | b'W' | b'R', ..]) => {
                Some(SUNDAY)
            }
            ENGLISH => return self.spelling.doubt(&translated),
            _ => self.rivals.iter().filter_map(in_rival).find(|&other| other != days),
        };
        let other = other.or_else(|| self.other_initial(text))?;
        Some(format!(
            "`{text}` is read as the days `{days}`, but could hold `{other}`; if it does, say so under [days] in the mapping"
        ))
    }

    /// The `M` of a Spanish `LMV` may be Wednesday, if nothing else in the export is.
    fn other_initial(&self, text: &str) -> Option<Days> {
        let (names, text) = (&self.lexicon.languages[self.language], fold(text));
        let pieces =
            words(&text).flat_map(|word| segment(word, |piece| names.day(piece).is_some()));
        let initials = pieces.flatten().filter(|piece| self.lexicon.own_day(piece).is_none());
        initials
            .filter(|piece| piece.len() == 1)
            .flat_map(|piece| names.days_starting(piece))
            .find(|day| day.0 & self.in_use.0 == 0)
    }
}
