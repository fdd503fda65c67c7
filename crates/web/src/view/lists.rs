//! Searching and paging long lists.

use aula_explain::wording::number;
use itertools::Itertools;
use maud::{Markup, html};

/// More words than anyone types. Each is looked for in every row.
const MAX_WORDS: usize = 8;

/// Words that must all be found, in any case and any order.
pub(crate) struct Query(Vec<String>);

impl Query {
    pub(crate) fn new(text: &str) -> Self {
        Self(text.split_whitespace().take(MAX_WORDS).map(str::to_lowercase).collect())
    }

    /// What a query searches. Spaces are left out, so that `cs101` finds `CS 101`.
    pub(crate) fn keywords(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        texts.into_iter().map(|text| text.as_ref().to_lowercase().replace(' ', "")).join(" ")
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn matches(&self, keywords: &str) -> bool {
        self.0.iter().all(|word| keywords.contains(word))
    }

    /// Whether the keywords start with the whole query.
    pub(crate) fn leads(&self, keywords: &str) -> bool {
        self.0.iter().try_fold(keywords, |rest, word| rest.strip_prefix(word)).is_some()
    }
}

/// The field `q`. The script sends its form as the visitor types.
pub(crate) fn search_box(label: &str, value: &str) -> Markup {
    html! {
        div.search {
            label { span { (label) } input #q type="search" name="q" value=(value) autocomplete="off"; }
            button { "Search" }
        }
    }
}

/// One page of a list.
pub(crate) struct Paged<'a, T> {
    pub items: &'a [T],
    /// From 1.
    pub number: usize,
    size: usize,
    total: usize,
}

impl<'a, T> Paged<'a, T> {
    /// The page nearest to the one asked for.
    pub(crate) fn new(all: &'a [T], asked: Option<usize>, size: usize) -> Self {
        let number = asked.unwrap_or(1).clamp(1, all.len().div_ceil(size).max(1));
        let items = all.chunks(size).nth(number - 1).unwrap_or_default();
        Self { items, number, size, total: all.len() }
    }

    /// Where the page stands, with buttons that set their form's field `page`.
    pub(crate) fn controls(&self) -> Markup {
        let before = (self.number - 1) * self.size;
        let last = before + self.items.len();
        html! {
            div.pager {
                p role="status" {
                    @if self.total == 0 { "Nothing matches. Try fewer letters." }
                    @else { (number(before + 1)) "–" (number(last)) " of " (number(self.total)) }
                }
                @if self.total > self.size {
                    button name="page" value=(self.number - 1) disabled[before == 0] { "Previous" }
                    button name="page" value=(self.number + 1) disabled[last == self.total] { "Next" }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_found_however_it_is_spaced() {
        let keywords = Query::keywords(["CS 101", "Études"]);
        for text in ["cs101", "CS 101", " 101  ÉTUDES", ""] {
            assert!(Query::new(text).matches(&keywords), "{text}");
        }
        assert!(!Query::new("cs 102").matches(&keywords));
        assert!(Query::new("cs 1").leads(&keywords) && !Query::new("101").leads(&keywords));
    }

    #[test]
    fn any_page_number_gives_a_page() {
        let page = |asked| Paged::new(&[1, 2, 3], asked, 2).items;
        assert_eq!([page(None), page(Some(0))], [[1, 2]; 2]);
        assert_eq!([page(Some(2)), page(Some(usize::MAX))], [[3]; 2]);
        assert_eq!(Paged::<u8>::new(&[], Some(9), 2).number, 1);
    }
}
