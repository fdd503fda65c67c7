//! The ids that people write, and help when they are miswritten.

use std::marker::PhantomData;

use index_vec::Idx;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Distinct names, numbered in the order that they were first seen.
#[derive(Debug, Clone)]
pub struct Names<I> {
    names: IndexSet<Box<str>, FxBuildHasher>,
    id: PhantomData<I>,
}

impl<I> Default for Names<I> {
    fn default() -> Self {
        Self { names: IndexSet::default(), id: PhantomData }
    }
}

impl<I: Idx> Names<I> {
    /// The id of `name`, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> I {
        self.id(name).unwrap_or_else(|| I::from_usize(self.names.insert_full(name.into()).0))
    }

    pub fn id(&self, name: &str) -> Option<I> {
        self.names.get_index_of(name).map(I::from_usize)
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn ids(&self) -> impl Iterator<Item = I> + use<I> {
        (0..self.len()).map(I::from_usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.names.iter().map(AsRef::as_ref)
    }

    /// The name that `unknown` was most likely meant to be.
    pub fn suggest(&self, unknown: &str) -> Suggestion {
        Suggestion::among(unknown, self.iter())
    }
}

impl<I: Idx> std::ops::Index<I> for Names<I> {
    type Output = str;

    fn index(&self, id: I) -> &str {
        &self.names[id.index()]
    }
}

/// A known name close to an unknown one.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Suggestion {
    #[default]
    None,
    /// The same but for case, spacing, punctuation or leading zeros.
    Respelled(String),
    /// A slip or two of the keyboard away.
    Similar(String),
}

impl Suggestion {
    /// Longer text is no slip for an id, and comparing it costs its length squared.
    const LONGEST_COMPARED: usize = 64;

    pub fn among<'a>(unknown: &str, known: impl Iterator<Item = &'a str> + Clone) -> Self {
        if let Some(name) = known.clone().find(|name| essence(name).eq(essence(unknown))) {
            return Self::Respelled(name.to_owned());
        }
        if unknown.len() > Self::LONGEST_COMPARED {
            return Self::None;
        }
        let slips = (unknown.len() / 3).min(2);
        known
            .filter(|name| name.len().abs_diff(unknown.len()) <= slips)
            .map(|name| (strsim::osa_distance(unknown, name), name))
            .filter(|&(distance, _)| distance <= slips)
            .min_by_key(|&(distance, _)| distance)
            .map_or(Self::None, |(_, name)| Self::Similar(name.to_owned()))
    }

    /// The end of a message: the suggestion, or else `advice`.
    pub fn or(&self, advice: &str) -> String {
        match self {
            Self::None => format!("; {advice}"),
            Self::Respelled(name) | Self::Similar(name) => format!("; did you mean `{name}`?"),
        }
    }
}

/// A name's letters and digits in lower case, without the zeros that lead a number.
fn essence(name: &str) -> impl Iterator<Item = char> {
    let mut in_number = false;
    name.chars().flat_map(char::to_lowercase).filter(move |&c| {
        let leading_zero = c == '0' && !in_number;
        in_number = c.is_ascii_digit() && !leading_zero;
        c.is_alphanumeric() && !leading_zero
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_what_was_probably_meant() {
        let suggest = |name| Suggestion::among(name, ["00123456", "CS 101", "CS 11"].into_iter());
        assert_eq!(suggest("123456"), Suggestion::Respelled("00123456".into()));
        assert_eq!(suggest("cs101"), Suggestion::Respelled("CS 101".into()));
        assert_eq!(suggest("SC 101"), Suggestion::Similar("CS 101".into()));
        assert_eq!(suggest("HIST 200"), Suggestion::None);
    }
}
