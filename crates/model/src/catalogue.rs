//! A term as people wrote it: a row for each row of its tables, naming each other by their ids.
//!
//! Files and the API both convert to and from this. An empty string is a blank cell.

use std::fmt;
use std::str::FromStr;

use jiff::civil::Date;

use crate::{CRITERIA, Cause, Clock, Days, Objective, RuleKind, Suggestion, Weeks};

/// The typed part of a term's [`Tables`](crate::table::Tables).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Catalogue {
    pub settings: Settings,
    pub times: Vec<TimeRow>,
    pub rooms: Vec<RoomRow>,
    pub sections: Vec<SectionRow>,
    pub rankings: Vec<RankingRow>,
    pub unavailable: Vec<UnavailableRow>,
    pub travel: Vec<TravelRow>,
    pub rules: Vec<RuleRow>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Settings {
    pub id: String,
    pub name: String,
    /// An IANA name such as `America/Toronto`.
    pub timezone: String,
    pub first_day: Date,
    pub last_day: Date,
    pub holidays: Vec<Date>,
    pub rule: Voting,
    pub borda_depth: u32,
    /// Unset follows the rule: see [`Settings::wants_distinct_times`].
    pub distinct_times: Option<bool>,
    pub weights: Weights,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            id: String::new(),
            name: String::new(),
            timezone: String::new(),
            first_day: Date::default(),
            last_day: Date::default(),
            holidays: Vec::new(),
            rule: Voting::default(),
            borda_depth: 3,
            distinct_times: None,
            weights: Weights::default(),
        }
    }
}

impl Settings {
    /// Whether a student's first choices for different courses must not overlap.
    pub fn wants_distinct_times(&self) -> bool {
        self.distinct_times.unwrap_or(self.rule != Voting::Independent)
    }

    /// The weeks, Monday to Sunday, that the term touches. Zero if it ends before it starts.
    pub fn week_count(&self) -> u32 {
        let days = self.first_day.duration_until(self.last_day).as_hours() / 24;
        let lead = self.first_day.weekday().to_monday_zero_offset() as u32;
        u32::try_from(days).map_or(0, |days| (days + lead) / 7 + 1)
    }
}

/// How ballots add up to Δ.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Voting {
    /// A vote for each course's first choice.
    #[default]
    Relative,
    /// A vote for every course of the ballot at every time of the ballot.
    Independent,
    /// Points that fall by one with each rank.
    Borda,
}

impl Voting {
    const ALL: [Self; 3] = [Self::Relative, Self::Independent, Self::Borda];

    fn name(self) -> &'static str {
        match self {
            Self::Relative => "relative",
            Self::Independent => "independent",
            Self::Borda => "borda",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{name}` is not a voting rule{}", near.or("use `relative`, `independent` or `borda`"))]
pub struct UnknownVoting {
    name: String,
    near: Suggestion,
}

impl FromStr for Voting {
    type Err = UnknownVoting;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.into_iter().find(|rule| rule.name() == name).ok_or_else(|| UnknownVoting {
            name: name.to_owned(),
            near: Suggestion::among(name, Self::ALL.map(Self::name).into_iter()),
        })
    }
}

impl fmt::Display for Voting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The weights of six of the criteria. [`Tables::weight`](crate::table::Tables::weight) gives any.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Weights {
    pub clash: u32,
    pub vote: u32,
    pub rank: u32,
    pub rule: u32,
    /// The key `move`. A re-solve pays it for each section that leaves its earlier place.
    pub moved: u32,
    /// The key `reseat`. A re-solve pays it for each earlier seat that a student loses.
    pub reseated: u32,
}

impl Default for Weights {
    fn default() -> Self {
        Self::defaults(Objective::default())
    }
}

impl Weights {
    pub(crate) fn defaults(objective: Objective) -> Self {
        let mut weights = Self { clash: 0, vote: 0, rank: 0, rule: 0, moved: 0, reseated: 0 };
        for criterion in CRITERIA {
            if let Some(field) = weights.field(criterion.key()) {
                *field = criterion.default_weight(objective);
            }
        }
        weights
    }

    /// The weight of the criterion with this key, if it is one of these.
    pub(crate) fn field(&mut self, key: &str) -> Option<&mut u32> {
        match key {
            "clash" => Some(&mut self.clash),
            "vote" => Some(&mut self.vote),
            "rank" => Some(&mut self.rank),
            "rule" => Some(&mut self.rule),
            "move" => Some(&mut self.moved),
            "reseat" => Some(&mut self.reseated),
            _ => None,
        }
    }
}

/// The `days`, `start`, `end` and `weeks` columns.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hours {
    pub days: Days,
    pub start: Clock,
    pub end: Clock,
    /// Unset is every week of the term.
    pub weeks: Option<Weeks>,
}

impl Hours {
    /// What is wrong with them in a term of `count` weeks, and in which column.
    pub(crate) fn faults(self, count: u32) -> impl Iterator<Item = (&'static str, Cause)> {
        let Self { days, start, end, weeks } = self;
        let days = days.iter().next().is_none().then_some(("days", Cause::Blank));
        let end = (end <= start || end > Clock::END_OF_DAY)
            .then_some(("end", Cause::EndsBeforeStart { start, end }));
        let weeks = match weeks.map(Weeks::last) {
            Some(0) => Some(Cause::Blank),
            Some(week) if week > count => Some(Cause::WeekPastTerm { week, weeks: count }),
            _ => None,
        };
        [days, end, weeks.map(|cause| ("weeks", cause))].into_iter().flatten()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TimeRow {
    pub time: String,
    pub hours: Hours,
    pub pattern: String,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RoomRow {
    pub room: String,
    /// Unset is unlimited.
    pub capacity: Option<u32>,
    pub campus: String,
    pub features: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SectionRow {
    pub course: String,
    pub section: String,
    pub title: String,
    pub component: String,
    pub parent: String,
    pub instructors: Vec<String>,
    /// Unset is an even share of the course's demand.
    pub limit: Option<u32>,
    pub pattern: String,
    pub campus: String,
    pub features: Vec<String>,
    /// Pins the time.
    pub time: String,
    /// Pins the room, or is [`ONLINE`](crate::ONLINE).
    pub room: String,
    pub listed_as: Vec<String>,
}

impl SectionRow {
    /// The section's id, which defaults to its course.
    pub fn name(&self) -> &str {
        if self.section.is_empty() { &self.course } else { &self.section }
    }

    /// Whether a room has the campus and features that the section needs, whatever its size.
    pub fn accepts(&self, room: &RoomRow) -> bool {
        (self.campus.is_empty() || self.campus == room.campus)
            && self.features.iter().all(|feature| room.features.contains(feature))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RankingRow {
    pub instructor: String,
    pub time: String,
    pub rank: u32,
    /// Rows with a course replace the instructor's general rows for that course.
    pub course: String,
}

/// Hours when either a room or an instructor cannot be used.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct UnavailableRow {
    pub room: String,
    pub instructor: String,
    pub hours: Hours,
}

/// The minutes between two campuses or two buildings, either way.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TravelRow {
    pub from: String,
    pub to: String,
    pub minutes: u32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RuleRow {
    pub rule: RuleKind,
    pub sections: Vec<String>,
    /// Unset makes the rule hard.
    pub penalty: Option<u32>,
}
