//! Prices and explanations that break a cost down into four figures only. The types of the same
//! names in [`itemised`] have every criterion, and these are made from them.

use aula_model::{TalliedTerm, Timetable};
use serde::{Deserialize, Serialize};

use crate::{Barrier, ClashChange, Move, Reader, Refusal, Standing, Step, UnknownName, itemised};

/// The change in the cost, and in some of the figures. Below zero is better.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Price {
    pub cost: i64,
    pub unplaced: i64,
    pub clash: i64,
    pub vote: i64,
    pub rank: i64,
    pub rule: i64,
    /// `clash` by the other course, from the most added to the most removed.
    pub clashes: Vec<ClashChange>,
}

/// As [`itemised::Explanation`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Explanation {
    pub section: String,
    pub course: String,
    pub instructors: Vec<String>,
    pub enrolled: u32,
    pub rooms: u32,
    pub standing: Standing,
    pub alternatives: Vec<Alternative>,
}

/// As [`itemised::Alternative`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alternative {
    pub time: String,
    pub rank: Option<u32>,
    pub votes: u32,
    pub blocking: bool,
    pub verdict: Verdict,
}

/// As [`itemised::Verdict`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Verdict {
    Free { room: String, price: Price },
    Barred { barrier: Barrier, chains: Option<Vec<Chain>> },
}

/// As [`itemised::Chain`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Chain {
    pub steps: Vec<Step>,
    pub price: Price,
}

/// [`itemised::explain`] for a registrar, and for every preferred time.
pub fn explain(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    section: &str,
) -> Result<Explanation, UnknownName> {
    itemised::explain(tallied, timetable, section, None, Reader::Registrar).map(Into::into)
}

/// [`itemised::explain`] for a registrar, and for one time.
pub fn explain_time(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    section: &str,
    time: &str,
) -> Result<Explanation, UnknownName> {
    itemised::explain(tallied, timetable, section, Some(time), Reader::Registrar).map(Into::into)
}

/// As [`itemised::apply_moves`].
pub fn apply_moves(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    moves: &[Move],
) -> Result<(Timetable, Price), Refusal> {
    itemised::apply_moves(tallied, timetable, moves).map(|(moved, price)| (moved, price.into()))
}

impl Price {
    /// The change in the criterion with this key, if it is one of these.
    pub(crate) fn field(&mut self, key: &str) -> Option<&mut i64> {
        match key {
            "clash" => Some(&mut self.clash),
            "vote" => Some(&mut self.vote),
            "rank" => Some(&mut self.rank),
            "rule" => Some(&mut self.rule),
            _ => None,
        }
    }
}

impl From<itemised::Price> for Price {
    fn from(price: itemised::Price) -> Self {
        price.totals
    }
}

/// Converts the four types that hold a price from one module's to the other's.
macro_rules! convert {
    ($from:ident => $to:ident) => {
        impl From<$from::Explanation> for $to::Explanation {
            fn from(explanation: $from::Explanation) -> Self {
                let $from::Explanation {
                    section,
                    course,
                    instructors,
                    enrolled,
                    rooms,
                    standing,
                    alternatives,
                } = explanation;
                let alternatives = alternatives.into_iter().map(Into::into).collect();
                Self { section, course, instructors, enrolled, rooms, standing, alternatives }
            }
        }

        impl From<$from::Alternative> for $to::Alternative {
            fn from(alternative: $from::Alternative) -> Self {
                let $from::Alternative { time, rank, votes, blocking, verdict } = alternative;
                Self { time, rank, votes, blocking, verdict: verdict.into() }
            }
        }

        impl From<$from::Verdict> for $to::Verdict {
            fn from(verdict: $from::Verdict) -> Self {
                match verdict {
                    $from::Verdict::Free { room, price } => {
                        Self::Free { room, price: price.into() }
                    }
                    $from::Verdict::Barred { barrier, chains } => {
                        let chains = chains.map(|all| all.into_iter().map(Into::into).collect());
                        Self::Barred { barrier, chains }
                    }
                }
            }
        }

        impl From<$from::Chain> for $to::Chain {
            fn from($from::Chain { steps, price }: $from::Chain) -> Self {
                Self { steps, price: price.into() }
            }
        }
    };
}

convert!(itemised => crate);
convert!(crate => itemised);
