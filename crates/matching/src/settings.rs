//! The variants of the mechanism.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub stability: Stability,
    pub proposer: Proposer,
    pub ties: Ties,
    pub remedy: Remedy,
    /// Turns the overlap sub-rounds on: two courses that share more students than this try not to
    /// meet at once.
    pub overlap_threshold: Option<u32>,
}

/// Which pairs of a section and a place count as blocking when there are ties.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Stability {
    /// Both would gain.
    #[default]
    Weak,
    /// One would gain, and the other not lose.
    Strong,
    /// Neither would lose.
    Super,
}

/// The side that proposes, and so gets its best stable matching.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Proposer {
    #[default]
    Instructors,
    Students,
}

/// How a place chooses between courses with equal votes.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Ties {
    /// It keeps the one that shares fewer students with the courses already at that time.
    #[default]
    Adaptive,
    /// By a seeded draw.
    Draw,
}

/// How an instructor's several sections are kept apart.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Remedy {
    /// A proposal that would double-book the instructor is refused.
    #[default]
    Refuse,
    /// Sections match freely, and exchange places afterwards.
    Exchange,
}
