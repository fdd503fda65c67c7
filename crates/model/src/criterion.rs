//! The parts of a timetable's cost.
//!
//! Each criterion is one file here, and one entry of [`CRITERIA`]. Settings, summaries, the API,
//! explanations and the search all go through that list, and name no criterion themselves.

mod alternate;
mod avoid;
mod barred;
mod clash;
mod day;
mod idle;
mod lost;
mod lunch;
mod moved;
mod policy;
mod rank;
mod required;
mod reseat;
mod reserve;
mod rule;
mod stranded;
mod vote;
mod waste;
mod wish;

use crate::Objective;
use crate::scope::Scope;

/// Every criterion, in the order that people are shown them.
pub const CRITERIA: &[&Criterion] = &[
    &clash::CLASH,
    &barred::BARRED,
    &stranded::STRANDED,
    &lost::LOST,
    &required::REQUIRED,
    &reserve::RESERVE,
    &alternate::ALTERNATE,
    &avoid::AVOID,
    &wish::WISH,
    &idle::IDLE,
    &day::DAY,
    &lunch::LUNCH,
    &vote::VOTE,
    &rank::RANK,
    &rule::RULE,
    &policy::POLICY,
    &waste::WASTE,
    &moved::MOVE,
    &reseat::RESEAT,
];

/// One figure of a timetable that can be given a weight.
#[derive(Debug)]
pub struct Criterion {
    /// Its key in `term.toml`: `weights.` and then its own key.
    setting: &'static str,
    label: &'static str,
    meaning: &'static str,
    weights: Defaults,
    role: Role,
    /// Whether it draws on what only a student and registrars may know.
    is_private: bool,
    scope: Scope,
}

/// A criterion's weight under each objective, unless the term gives another.
#[derive(Debug)]
struct Defaults {
    clashes: u32,
    week: u32,
}

#[derive(Debug, PartialEq, Eq)]
enum Role {
    /// It adds to the cost.
    Cost,
    /// It adds to the cost, and decides between timetables of equal cost. Lower numbers go first.
    TieBreak(u8),
    /// It adds to the cost, and must be 0 under [`Objective::Week`].
    Attendance,
    /// A re-solve pays it on top of the cost.
    Change,
}

impl Criterion {
    /// The criterion with this key.
    pub fn named(key: &str) -> Option<&'static Self> {
        CRITERIA.iter().copied().find(|criterion| criterion.key() == key)
    }

    /// Its name in `[weights]`, in `summary.json` and in the API.
    pub fn key(&self) -> &'static str {
        &self.setting["weights.".len()..]
    }

    /// A few words to head its figure.
    pub fn label(&self) -> &'static str {
        self.label
    }

    /// A sentence that says what it counts.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    pub fn default_weight(&self, objective: Objective) -> u32 {
        match objective {
            Objective::Clashes => self.weights.clashes,
            Objective::Week => self.weights.week,
        }
    }

    /// Whether a timetable is valid only if this is 0.
    pub fn is_hard(&self, objective: Objective) -> bool {
        self.role == Role::Attendance && objective == Objective::Week
    }

    /// Whether it counts departures from an earlier timetable, and so is no part of `cost`.
    pub fn is_change(&self) -> bool {
        self.role == Role::Change
    }

    /// Whether its figure for a few students could give away their hours, needs or priority.
    pub fn is_private(&self) -> bool {
        self.is_private
    }

    #[doc(hidden)]
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// Where it comes among the criteria that decide between timetables of equal cost.
    #[doc(hidden)]
    pub fn tie_break(&self) -> Option<u8> {
        match self.role {
            Role::TieBreak(order) => Some(order),
            _ => None,
        }
    }

    pub(crate) fn setting(&self) -> &'static str {
        self.setting
    }

    pub(crate) fn position(&self) -> usize {
        CRITERIA.iter().take_while(|other| other.setting != self.setting).count()
    }
}
