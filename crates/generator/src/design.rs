//! What to simulate.

use std::ops::RangeInclusive;

use aula_model::Objective;
use aula_model::catalogue::Voting;
use strum::{Display, EnumString, VariantNames};

/// The largest term that Aula is built for.
const MAX_STUDENTS: u32 = 1_000_000;

/// More than the largest term needs, and few enough that its catalogue fits in memory.
const MAX_SECTIONS: u32 = 200_000;

/// A room for every ten of the most sections.
const MAX_ROOMS: u32 = MAX_SECTIONS / 10;

/// The paper's experiments give a student up to ten courses.
const MAX_COURSES: u32 = 10;

/// As many as a term may have.
const MAX_POLICIES: u32 = 1_000;

/// The campuses that have names.
pub(crate) const CAMPUSES: [&str; 8] =
    ["Central", "Riverside", "Hillside", "Harbour", "Parkway", "Lakeside", "Old Town", "Airfield"];

/// The same design gives the same term on every machine.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Design {
    pub seed: u64,
    pub students: u32,
    /// Unset is the paper's setting.
    pub campuses: Option<u32>,
    /// Unset follows the students, or in the paper's setting the rooms if they are set.
    pub sections: Option<u32>,
    /// Unset follows the sections. In the paper's setting the rooms are all clones.
    pub rooms: Option<u32>,
    /// The most courses that a student asks for.
    pub most_courses: u32,
    pub preferences: Preferences,
    pub rule: Voting,
}

impl Default for Design {
    fn default() -> Self {
        Self {
            seed: 0,
            students: 1000,
            campuses: None,
            sections: None,
            rooms: None,
            most_courses: 7,
            preferences: Preferences::default(),
            rule: Voting::default(),
        }
    }
}

/// What to simulate beyond a [`Design`]. The default adds nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extras {
    /// Under [`Objective::Week`], students also give hours, required courses, alternates and a
    /// vote for each component, and some have a priority or a need.
    pub objective: Objective,
    /// The rows of the policies table.
    pub policies: u32,
    /// The departments that the policies are about. Unset follows the programmes of study.
    pub departments: Option<u32>,
}

impl Extras {
    pub fn new(objective: Objective, policies: u32, departments: Option<u32>) -> Self {
        Self { objective, policies, departments }
    }

    pub(crate) fn check(&self) -> Result<(), DesignError> {
        let (value, range) = (self.policies, 0..=MAX_POLICIES);
        match range.contains(&value) {
            true => Ok(()),
            false => Err(DesignError::OutOfRange { what: "the policies", value, range }),
        }
    }
}

/// How students and instructors draw their favourite times: the paper's three models.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Preferences {
    /// Every time is as likely as another.
    Uniform,
    /// Each draw favours the times close to the person's earlier draws.
    Nearby,
    /// The chance rises to a peak late in the morning, and falls from there.
    #[default]
    Peaked,
}

/// A design that no term can follow.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DesignError {
    #[error("{what} cannot be {value}; give a number from {} to {}", range.start(), range.end())]
    OutOfRange { what: &'static str, value: u32, range: RangeInclusive<u32> },
    #[error(
        "{sections} sections do not fit in {rooms} rooms; ask for more rooms or fewer sections"
    )]
    TooFewRooms { sections: usize, rooms: usize },
    #[error(
        "{policies} policies on {sections} sections are more than a term may hold; ask for fewer"
    )]
    TooManyPolicies { policies: usize, sections: usize },
}

impl Design {
    pub(crate) fn check(&self) -> Result<(), DesignError> {
        let fields = [
            ("the students", Some(self.students), MAX_STUDENTS),
            ("the campuses", self.campuses, CAMPUSES.len() as u32),
            ("the sections", self.sections, MAX_SECTIONS),
            ("the rooms", self.rooms, MAX_ROOMS),
            ("the most courses of a student", Some(self.most_courses), MAX_COURSES),
        ];
        fields.into_iter().try_for_each(|(what, value, most)| match value {
            Some(value) if !(1..=most).contains(&value) => {
                Err(DesignError::OutOfRange { what, value, range: 1..=most })
            }
            _ => Ok(()),
        })
    }

    /// The sections asked for, or else `usual` within the limit.
    pub(crate) fn sections_or(&self, usual: usize) -> usize {
        self.sections.map_or(usual.clamp(1, MAX_SECTIONS as usize), |sections| sections as usize)
    }
}
