//! Picks rows by their cells, as in `department=CS|MATH & course!=CS 1*`.

use std::str::FromStr;

use crate::table::Record;

/// Room to list some hundreds of ids. Every row of a table is held against the whole selector.
const MAX_SELECTOR_BYTES: usize = 2000;

/// Tests that must all hold. With none, it picks every row.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Selector {
    pub tests: Vec<Test>,
}

/// Whether some item of a cell is one of some values, or whether none is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Test {
    pub column: String,
    pub values: Vec<String>,
    is_negated: bool,
}

impl Selector {
    pub(crate) fn picks(&self, record: &Record) -> bool {
        self.tests.iter().all(|test| {
            let is_listed = |item| test.values.iter().any(|value| matches(value, item));
            record.items(&test.column).any(is_listed) != test.is_negated
        })
    }
}

/// Whether `text` is `pattern`, in which `*` stands for any text. Each literal piece takes its
/// first fit, which is never worse than a later one, so nothing is tried twice.
pub(crate) fn matches(pattern: &str, text: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = text.strip_prefix(first).and_then(|text| text.strip_suffix(last));
    let consume = |text| middle.split('*').try_fold(text, after);
    between.and_then(consume).is_some()
}

fn after<'a>(text: &'a str, piece: &str) -> Option<&'a str> {
    text.split_once(piece).map(|(_, rest)| rest)
}

impl FromStr for Selector {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.len() > MAX_SELECTOR_BYTES {
            return Err(format!(
                "the selector is over the limit of {MAX_SELECTOR_BYTES} bytes; mark its rows in a \
                 column of their own, and test that"
            ));
        }
        let tests = text.split('&').map(str::trim).filter(|test| !test.is_empty());
        Ok(Self { tests: tests.map(str::parse).collect::<Result<_, _>>()? })
    }
}

impl FromStr for Test {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let wrong = |cause| format!("`{text}` {cause}; write it as in `department=CS|MATH`");
        let (column, values) = text.split_once('=').ok_or_else(|| wrong("has no `=` or `!=`"))?;
        let is_negated = column.ends_with('!');
        let column = column.trim_end_matches('!').trim();
        let values: Vec<String> = values.split('|').map(|value| value.trim().into()).collect();
        if column.is_empty() {
            Err(wrong("names no column"))
        } else if column.ends_with(['<', '>']) || values[0].starts_with('=') {
            Err(wrong("has a test other than `=` and `!=`"))
        } else if values.iter().any(String::is_empty) {
            Err(format!("`{text}` has a blank value; for blank cells, write `{column}!=*`"))
        } else {
            Ok(Self { column: column.into(), values, is_negated })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_any_text() {
        for (pattern, text) in [("*", "a"), ("CS 1*", "CS 101"), ("a*b*c", "abbc"), ("*a*", "a")] {
            assert!(matches(pattern, text), "{pattern} {text}");
        }
        for (pattern, text) in [("a*a", "a"), ("CS 1*", "CS 201"), ("a*b*c", "acb"), ("a.", "ab")] {
            assert!(!matches(pattern, text), "{pattern} {text}");
        }
    }

    #[test]
    fn every_test_must_hold_of_some_item() {
        let record = Record::from_iter([("features", "lab; wet"), ("owner", "CHEM")]);
        let picks = |text: &str| text.parse::<Selector>().unwrap().picks(&record);
        assert!(picks("") && picks("features=dry|wet & owner != BIO") && picks("building!=*"));
        assert!(!picks("features!=wet") && !picks("owner=CHEM & building=*"));
    }

    #[test]
    fn other_notations_are_refused() {
        for text in ["CS", "=CS", "level>=300", "level==300", "owner=", "owner=A||B"] {
            assert!(text.parse::<Selector>().is_err(), "{text}");
        }
    }
}
