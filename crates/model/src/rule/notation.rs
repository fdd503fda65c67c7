//! A rule as text, as in `MinGap(30)`.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::EXAMPLES;
use super::RuleKind::{self, *};
use crate::Suggestion;

/// Text that is not a rule.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RuleError {
    #[error("`{name}` is not one of the 19 rules{}", near.or("check its spelling"))]
    Unknown { name: String, near: Suggestion },
    #[error("`{text}` has the wrong arguments; write it as in `{example}`")]
    Arguments { text: String, example: RuleKind },
}

impl FromStr for RuleKind {
    type Err = RuleError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, list) = text.split_once('(').unwrap_or((text, ")"));
        let name = name.trim();
        let Some(example) = EXAMPLES.into_iter().find(|kind| kind.name() == name) else {
            let names = EXAMPLES.map(Self::name);
            let near = Suggestion::among(name, names.iter().map(String::as_str));
            return Err(RuleError::Unknown { name: name.to_owned(), near });
        };
        let read = || {
            let list = list.trim_end().strip_suffix(')')?.trim();
            let mut values = list.split_terminator(',');
            let mut kind = example;
            for argument in kind.arguments() {
                *argument = values.next()?.trim().parse().ok()?;
            }
            values.next().is_none().then_some(kind)
        };
        read().ok_or_else(|| RuleError::Arguments { text: text.to_owned(), example })
    }
}

impl fmt::Display for RuleKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut kind = *self;
        match kind.arguments().as_slice() {
            [] => f.write_str(&self.name()),
            arguments => write!(f, "{}({})", self.name(), arguments.iter().format(",")),
        }
    }
}

impl RuleKind {
    fn name(self) -> String {
        format!("{self:?}").chars().take_while(char::is_ascii_alphabetic).collect()
    }

    fn arguments(&mut self) -> Vec<&mut u16> {
        match self {
            WorkDay { span: a } | MinGap { gap: a } => vec![a],
            MaxDays { days: a } | MaxDayLoad { load: a } => vec![a],
            MaxBreaks { breaks: a, gap } | MaxBlock { length: a, gap } => vec![a, gap],
            _ => Vec::new(),
        }
    }
}
