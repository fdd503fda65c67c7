//! What the stakes of conflicts are multiplied by.

use std::ops::Sub;

use crate::problem::Cost;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Rates {
    /// For a clash between two sections that have no siblings, which no other seats can avoid.
    pub unavoidable: Cost,
    /// For any other conflict.
    pub other: Cost,
}

impl Rates {
    pub(crate) fn all(rate: Cost) -> Self {
        Self { unavoidable: rate, other: rate }
    }

    #[inline]
    pub(crate) fn of_clash(self, is_unavoidable: bool) -> Cost {
        if is_unavoidable { self.unavoidable } else { self.other }
    }
}

impl Sub for Rates {
    type Output = Self;

    fn sub(self, less: Self) -> Self {
        Self { unavoidable: self.unavoidable - less.unavoidable, other: self.other - less.other }
    }
}
