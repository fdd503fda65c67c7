//! Paged lists.

use std::str::FromStr;

use crate::{Error, Result};

/// What a caller gets who names no size.
const DEFAULT_SIZE: usize = 100;

/// The part of a list that a caller asks for. Its token is the last item's place in the list.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Page<T> {
    pub after: T,
    pub size: usize,
}

impl Page<u64> {
    /// A page of stored records. Each is a read from the broker, so none is larger than the default.
    pub fn of_records(size: u32, token: &str) -> Result<Self> {
        Self::new(size, token, DEFAULT_SIZE)
    }
}

impl<T: FromStr + ToString + Default> Page<T> {
    pub fn new(size: u32, token: &str, most: usize) -> Result<Self> {
        let foreign = |_| Error::invalid("page_token", "pass the next_page_token of this list");
        let after = if token.is_empty() { T::default() } else { token.parse().map_err(foreign)? };
        Ok(Self { after, size: if size == 0 { DEFAULT_SIZE } else { most.min(size as usize) } })
    }

    /// The token for what follows `items`, which is blank unless they fill the page.
    pub fn next_token<I>(&self, items: &[I], place: impl Fn(&I) -> T) -> String {
        let last = items.last().filter(|_| items.len() == self.size);
        last.map(|item| place(item).to_string()).unwrap_or_default()
    }
}
