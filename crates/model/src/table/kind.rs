//! What a column may hold.

use std::str::FromStr;

use crate::policy::Allowance;
use crate::selector::Selector;
use crate::{Cause, Clock, Days, Objective, RuleKind, Weeks};

/// The notation of a column's cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    Text,
    /// Items with `;` between them.
    List,
    Number {
        least: u32,
        most: u32,
    },
    /// `yes` or blank.
    Flag,
    Days,
    Clock,
    Weeks,
    /// A start and an end, as in `11:30-14:00`.
    Span,
    Rule,
    /// Picks rows, as in `department=CS|MATH & level!=graduate`.
    Selector,
    /// A number, or a percentage.
    Allowance,
    Objective,
}

impl Kind {
    /// What is wrong with a cell that is not blank.
    pub fn check(self, text: &str) -> Result<(), Cause> {
        fn parses<T: FromStr<Err: ToString>>(text: &str) -> Result<(), Cause> {
            text.parse::<T>().map(drop).map_err(|error| Cause::Notation(error.to_string()))
        }
        let expected = |what| Cause::Notation(format!("`{text}` is not {what}"));
        match self {
            Self::Text | Self::List => Ok(()),
            Self::Number { least, most } => match text.parse() {
                Ok(value) if (least..=most).contains(&value) => Ok(()),
                Ok(value) => Err(Cause::OutOfRange { value, least, most }),
                Err(_) => Err(expected("a whole number; write digits only")),
            },
            Self::Flag if text == "yes" => Ok(()),
            Self::Flag => Err(expected("a mark; write `yes`, or leave it blank")),
            Self::Days => parses::<Days>(text),
            Self::Clock => parses::<Clock>(text),
            Self::Weeks => parses::<Weeks>(text),
            Self::Span => Clock::span(text)
                .map(drop)
                .ok_or_else(|| expected("a start and a later end; write it as in `11:30-14:00`")),
            Self::Rule => parses::<RuleKind>(text),
            Self::Selector => parses::<Selector>(text),
            Self::Allowance => parses::<Allowance>(text),
            Self::Objective => parses::<Objective>(text),
        }
    }
}
