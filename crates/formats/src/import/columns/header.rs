//! What a header says, however it is abbreviated, numbered or run together.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::import::Field;
use crate::import::cells::has_digit;
use crate::import::mapping::Mapping;
use crate::import::vocabulary::{
    UNRELATED, VOCABULARIES, Vocabulary, english, fold, segment, words,
};
use crate::sheet::cell::key;

/// Longer text is a remark, and cutting it into words costs its length squared.
const LONGEST_HEADER: usize = 80;

/// Shorter pieces would find words in anything, except for these.
const SHORTEST_PIECE: usize = 3;
const SHORT_PIECES: [&str; 7] = ["dt", "id", "no", "nr", "of", "rm", "tm"];

/// A known header counts for as much as this many cells of other text.
const KNOWN: usize = 16;

/// How sure a header is to name a field: its place in the field's list, and whether any of its
/// words had to be left out.
pub(super) type Rank = (usize, bool);

pub(super) struct Header {
    /// In each language, English first, without a number that counts the column.
    spellings: Vec<Spelling>,
    is_numbered: bool,
}

impl Header {
    pub(super) fn new(text: &str) -> Self {
        let (text, mut spaced) = (without_remark(without_table_name(text)), String::new());
        for c in text.chars().filter(|_| text.len() <= LONGEST_HEADER) {
            let starts_word = (c.is_uppercase() && spaced.ends_with(char::is_lowercase))
                || (c.is_ascii_digit() && spaced.ends_with(char::is_alphabetic));
            spaced.extend(starts_word.then_some(' ').into_iter().chain([c]));
        }
        let spaced = fold(&spaced).replace('#', " number ");
        let counts = |word: &&str| word.parse::<u8>().is_ok() || english().ordinals.has(word);
        let (numbers, words): (Vec<_>, Vec<_>) = words(&spaced).partition(counts);
        let languages = VOCABULARIES.iter().filter(|vocabulary| !vocabulary.locale.is_empty());
        let spellings = languages.map(|language| Spelling::new(&words, language)).collect();
        Self { spellings, is_numbered: !numbers.is_empty() }
    }

    /// The fields that it names in a vocabulary.
    pub(super) fn meanings(&self, vocabulary: &Vocabulary) -> Vec<(Field, Rank)> {
        let Spelling { whole, short, .. } = self.spelling(vocabulary);
        // `Section Number` is known whole, and so is no `Number`.
        let is_whole = [vocabulary, vocabulary.language()]
            .iter()
            .any(|known| known.meanings.contains_key(whole));
        let meanings = vocabulary.meanings.get(if is_whole { whole } else { short });
        meanings.into_iter().flatten().map(|&(field, rank)| (field, (rank, !is_whole))).collect()
    }

    pub(super) fn rank(&self, field: Field, vocabulary: &Vocabulary) -> Option<Rank> {
        self.meanings(vocabulary)
            .into_iter()
            .find(|&(named, _)| named == field)
            .map(|(_, rank)| rank)
    }

    /// Its place among the headers under which a course may be any text.
    pub(super) fn rank_as_course_name(&self, vocabulary: &Vocabulary) -> Option<usize> {
        let Spelling { whole, short, .. } = self.spelling(vocabulary);
        vocabulary
            .course_names
            .iter()
            .position(|name| [whole, short].contains(&&name.replace(' ', "")))
    }

    /// Whether one of its words alone would name one of the fields, as in `Lab Room`.
    pub(super) fn mentions(&self, fields: &[Field], vocabulary: &Vocabulary) -> bool {
        let words = &self.spelling(vocabulary).words;
        let mut meanings = words.iter().filter_map(|word| vocabulary.meanings.get(word)).flatten();
        meanings.any(|(field, _)| fields.contains(field))
    }

    /// Whether it is of examinations, say, or of when the record was made.
    pub(super) fn is_unrelated(&self) -> bool {
        self.spelling(english()).words.iter().any(|word| UNRELATED.has(word))
    }

    /// Whether the two head the same thing for different meetings, as `Days` and `Days 2` do.
    pub(super) fn continues(&self, other: &Self) -> bool {
        // `T` is a header twice, for Tuesday and for Thursday.
        let [own, theirs] = [self, other].map(|header| header.spelling(english()));
        let is_repeat = own.whole == theirs.whole && own.whole.len() > 1;
        let is_alike = !own.short.is_empty() && own.short == theirs.short;
        is_repeat || (is_alike && (self.is_numbered || other.is_numbered))
    }

    /// Whether it could name anyone, and not only an instructor.
    pub(super) fn is_any_name(&self) -> bool {
        ["name", "firstname", "lastname", "first", "last", "surname"]
            .contains(&&*self.spelling(english()).whole)
    }

    fn spelling(&self, vocabulary: &Vocabulary) -> &Spelling {
        let own = self.spellings.iter().find(|spelling| spelling.locale == vocabulary.locale);
        // A system spells as English does.
        own.unwrap_or(&self.spellings[0])
    }
}

/// A header as one language reads it.
struct Spelling {
    locale: &'static str,
    /// Cut apart and spelt out.
    words: Vec<String>,
    whole: String,
    /// Without the words that say little.
    short: String,
}

impl Spelling {
    fn new(written: &[&str], language: &'static Vocabulary) -> Self {
        let is_piece = |piece: &str| {
            (piece.len() >= SHORTEST_PIECE || SHORT_PIECES.contains(&piece))
                && language.dictionary.contains(piece)
        };
        let pieces =
            written.iter().flat_map(|word| segment(word, is_piece).unwrap_or_else(|| vec![word]));
        let words = pieces
            .map(|word| language.abbreviations.get(word).map_or(word, String::as_str))
            .collect_vec();
        Self {
            locale: &language.locale,
            whole: words.concat(),
            short: words.iter().copied().filter(|word| !language.fillers.has(word)).collect(),
            words: words.into_iter().map(String::from).collect(),
        }
    }
}

/// The vocabularies to read these headers in, the likeliest first, and their language's code if
/// several are plainly not English.
pub(super) fn vocabularies(headers: &[Header]) -> (Vec<&'static Vocabulary>, Option<&'static str>) {
    let knows = |vocabulary, header: &Header| !header.meanings(vocabulary).is_empty();
    let unknown = headers.iter().filter(|header| !knows(english(), header)).collect_vec();
    let explained = |vocabulary| unknown.iter().filter(|header| knows(vocabulary, header)).count();
    let is_signed = |vocabulary: &Vocabulary| {
        let is_there = |sign: &str| {
            headers
                .iter()
                .any(|header| header.spelling(vocabulary).whole.contains(&sign.replace(' ', "")))
        };
        vocabulary.signs.iter().all(is_there)
    };
    let (systems, languages): (Vec<_>, Vec<_>) =
        VOCABULARIES[1..].iter().partition(|vocabulary| vocabulary.locale.is_empty());
    let language = languages.into_iter().min_by_key(|language| Reverse(explained(language)));
    let language = language.filter(|language| explained(language) > 0);
    let (signed, others): (Vec<_>, Vec<_>) =
        systems.into_iter().partition(|system| is_signed(system));
    let all = language.into_iter().chain(signed).chain([english()]).chain(others);
    let plain = language.filter(|language| explained(language) > 1);
    (all.collect(), plain.map(|language| language.locale.as_str()))
}

/// How well a cell would serve as one of the export's headers.
pub(super) fn score(text: &str, mapping: &Mapping) -> usize {
    if text.is_empty() || mapping.lacks_header {
        return usize::from(!text.is_empty());
    }
    let mut mapped = mapping.columns.values().flat_map(|given| &given.names);
    // A row of data holds days too, and `Room 7`.
    let is_known = !has_digit(text) && {
        let header = Header::new(text);
        let mut meanings = VOCABULARIES.iter().flat_map(|vocabulary| header.meanings(vocabulary));
        meanings.any(|(field, _)| field.day().is_none())
    };
    match is_known || mapped.any(|name| key(name) == key(text)) {
        true => KNOWN,
        false => usize::from(!has_digit(text)),
    }
}

/// Whether a cell holds a time of day, which no header does.
pub(super) fn is_data(text: &str) -> bool {
    let is_clock = |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']);
    text.as_bytes().windows("9:00".len()).any(is_clock) && !text.contains('(')
}

/// A word or two in brackets may matter, as in `Time (end)`.
fn without_remark(header: &str) -> &str {
    header
        .split_once('(')
        .filter(|(_, remark)| words(remark).count() > 2)
        .map_or(header, |(name, _)| name)
}

/// Banner starts a column's name with its table's, as in `SSRMEET_BEGIN_TIME`.
fn without_table_name(header: &str) -> &str {
    const MODULES: [&str; 8] = ["SSB", "SSR", "SCB", "SFR", "SIR", "SPR", "SLB", "STV"];
    let is_table = |name: &str| {
        name.len() == 7 && MODULES.iter().any(|module| name.to_uppercase().starts_with(module))
    };
    header.split_once('_').filter(|(table, _)| is_table(table)).map_or(header, |(_, column)| column)
}
