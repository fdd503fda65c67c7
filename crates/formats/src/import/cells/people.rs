//! Lists of people: `Lee, Ann; Ng, Bo`, `Ana Uno (P), Bo Dos`, `Varga/Obi`, `Quist, B Dr,Varga, I Dr`.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::is_unset;
use crate::import::vocabulary::{HONORIFICS, words};

patterns! {
    /// `(P)` after a name.
    ROLE = r"(?i)\s*\((?:p|primary|primary instructor)\)";
    /// `a/l` and `s/o` are part of a name, and `N/A` is none.
    SEPARATOR = r"[;\n|]| & | and | / |(?i:\b[adns]/[alop]\b)|/";
}

/// The people in a cell, without their roles.
pub(in crate::import) fn names(text: &str, comma_separates: bool) -> Vec<String> {
    let text = if text.contains('(') { ROLE.replace_all(text, "") } else { text.into() };
    let names = items(&text).into_iter().flat_map(|item| split_at_commas(item, comma_separates));
    names.filter(|name| !is_unset(name)).map(String::from).collect()
}

/// The people whose last names are in one cell, and whose first names are in another.
pub(in crate::import) fn joined((last, first): (&str, &str)) -> Vec<String> {
    let (last, first) = (names(last, true), names(first, true));
    match &last[..] {
        [only] if !first.is_empty() => vec![format!("{only}, {}", first.join(" "))],
        _ if last.len() == first.len() => {
            last.iter().zip(first).map(|(last, first)| format!("{last}, {first}")).collect()
        }
        _ => last,
    }
}

/// Whether `Lee, Ng` is two people, going by the whole of a column. `None` if nothing turns on it.
pub(in crate::import) fn commas_separate<'a>(
    column: impl Iterator<Item = &'a str>,
) -> Option<bool> {
    let cells = column.unique().collect_vec();
    let people = |separates| cells.iter().flat_map(move |text| names(text, separates)).unique();
    let (with_comma, alone): (Vec<_>, FxHashSet<_>) =
        people(false).partition_map(|name| match name.contains(',') {
            true => itertools::Either::Left(name),
            false => itertools::Either::Right(name),
        });
    if people(true).eq(people(false)) {
        return None;
    }
    let most = |test: &dyn Fn(&String) -> bool| {
        2 * with_comma.iter().filter(|name| test(name)).count() > with_comma.len()
    };
    let has_one_who_teaches_alone =
        most(&|name| name.split(',').any(|part| alone.contains(part.trim())));
    let has_other_separator = cells.iter().any(|text| text.contains([';', '\n', '|']));
    let commas_are_rare = with_comma.len() < 2 * alone.len();
    Some(!has_other_separator && (commas_are_rare || has_one_who_teaches_alone))
}

/// `Lee, Ann` or `Ann Lee`.
pub(in crate::import) fn looks_like_name(text: &str) -> bool {
    let is_capitalised =
        |word: &str| word.starts_with(char::is_uppercase) && !super::has_digit(word);
    names(text, false)
        .iter()
        .all(|name| (2..=5).contains(&words(name).count()) && words(name).all(is_capitalised))
}

fn items(text: &str) -> Vec<&str> {
    let is_within_name =
        |found: &str| found.len() == "a/l".len() && found.starts_with(char::is_alphabetic);
    let cuts = SEPARATOR.find_iter(text).filter(|found| !is_within_name(found.as_str()));
    let bounds =
        [0].into_iter().chain(cuts.flat_map(|cut| [cut.start(), cut.end()])).chain([text.len()]);
    bounds.tuples().map(|(from, to)| text[from..to].trim()).collect()
}

/// Initials and titles always belong to the surname before them. Where commas do not separate
/// people, so does a first name.
fn split_at_commas(text: &str, comma_separates: bool) -> Vec<&str> {
    let (mut bounds, mut start, mut awaits_first_name) = (Vec::<(usize, usize)>::new(), 0, false);
    for part in text.split(',') {
        let end = start + part.len();
        let is_rest_of_name = awaits_first_name || is_initials(part);
        match bounds.last_mut().filter(|_| is_rest_of_name) {
            Some(name) => (name.1, awaits_first_name) = (end, false),
            None => {
                bounds.push((start, end));
                awaits_first_name = !comma_separates && !is_unset(part);
            }
        }
        start = end + 1;
    }
    bounds.into_iter().map(|(from, to)| text[from..to].trim_matches([' ', ','])).collect()
}

/// `I Dr`, `Prof J.K.` and `Jr`, but not `Dr Lee` or `NG`.
fn is_initials(part: &str) -> bool {
    let has_title = words(part).any(|word| word.len() > 1 && HONORIFICS.has(word));
    let is_initial = |word: &str| {
        let letters = word.chars().count();
        letters == 1 || (has_title && letters <= 3 && !word.contains(char::is_lowercase))
    };
    let ends_in_title =
        words(part).next_back().is_some_and(|word| word.len() > 1 && HONORIFICS.has(word));
    ends_in_title || words(part).all(|word| is_initial(word) || HONORIFICS.has(word))
}
