//! Findings and advice in words.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::{bullets, count, list, names};
use crate::{Advice, Allowance, Conflict, Diagnosis, Finding};

/// Headed lists, or nothing if there is nothing to say.
impl Display for Diagnosis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let findings = self.impossible.iter().map(|it| format!("{it}.\n    Fix: {}.", it.fix()));
        bullets(f, "Proved impossible", findings.collect())?;
        for (heading, advice) in &self.advice.iter().chunk_by(|advice| advice.heading()) {
            bullets(f, heading, advice.map(|advice| format!("{advice}.")).collect())?;
        }
        Ok(())
    }
}

impl Display for Conflict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Room(room) => write!(f, "the room `{room}`"),
            Self::Instructor(instructor) => write!(f, "the instructor `{instructor}`"),
            Self::Rule(rule) => write!(f, "the hard rule {rule}"),
        }
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sections = names(self.sections());
        let several = count(self.sections().len(), "section");
        match self {
            Self::NoTimeOfPattern { pattern, .. } if pattern.is_empty() => {
                write!(f, "{sections} has no pattern, and no time is without one")
            }
            Self::NoTimeOfPattern { pattern, .. } => {
                write!(f, "{sections} has the pattern `{pattern}`, and no time does")
            }
            Self::InstructorsUnavailable { .. } => {
                write!(f, "an instructor of {sections} is unavailable whenever it could meet")
            }
            Self::NoSuchRoom { campus, features, .. } => {
                write!(f, "{sections} needs a room")?;
                if !features.is_empty() {
                    write!(f, " with {}", names(features))?;
                }
                if !campus.is_empty() {
                    write!(f, " on the campus `{campus}`")?;
                }
                write!(f, ", and there is none")
            }
            Self::RoomTooSmall { limit, room, capacity, .. } => write!(
                f,
                "{sections} needs {}, and the largest room that it could use, `{room}`, holds {capacity}",
                count(*limit, "seat")
            ),
            Self::RoomsUnavailable { .. } => {
                write!(f, "every room that suits {sections} is unavailable whenever it could meet")
            }
            Self::Collision { pinned, conflicts, .. } => {
                let how = if *pinned { "as they are pinned" } else { "wherever they meet" };
                let over = list(conflicts.iter().map(Conflict::to_string).collect());
                write!(f, "{sections} collide {how}, over {over}")
            }
            Self::RuleUnsatisfiable { rule, .. } => {
                write!(f, "the hard rule {rule} is broken at all the times open to {sections}")
            }
            Self::TooFewTimes { times, kept_apart_by, .. } => write!(
                f,
                "{kept_apart_by} has {several} ({sections}) and at most {} to keep them apart",
                count(*times, "time")
            ),
            Self::TooFewPlaces { places, rooms, .. } => write!(
                f,
                "{several} ({sections}) can use only {}, with at most {} for them",
                names(rooms),
                count(*places, "place")
            ),
            Self::TimeNeverComes { time, .. } => write!(
                f,
                "no time open to {sections}, such as `{time}`, comes between the term's first day and its last"
            ),
            Self::PolicyTooTight { places, policies, .. } => {
                let allowed = policies.first().map_or(0, |first| first.allowed);
                let (noun, policies) =
                    (if policies.len() == 1 { "policy" } else { "policies" }, rows(policies));
                let who = if self.sections().len() == 1 {
                    sections
                } else {
                    format!("{several} ({sections})")
                };
                match places {
                    0 => write!(f, "every place open to {who} falls under the {noun} {policies}")?,
                    _ => write!(
                        f,
                        "at most {places} of {who} can meet outside the {noun} {policies}"
                    )?,
                }
                if allowed == 0 {
                    write!(f, ", where none is allowed")
                } else {
                    write!(f, ", where the limit is {allowed}")
                }
            }
        }
    }
}

impl Finding {
    /// The least that would answer this finding. Another may then come to light.
    pub fn fix(&self) -> String {
        let excess = |fitting: u32| self.sections().len().saturating_sub(fitting as usize);
        match self {
            Self::NoTimeOfPattern { .. } => {
                "add such a time, or change the section's pattern".into()
            }
            Self::InstructorsUnavailable { time, away, .. } => {
                format!("make {} available at `{time}`", names(away))
            }
            Self::NoSuchRoom { .. } => "add such a room, drop a need, or pin a room".into(),
            Self::RoomTooSmall { limit, capacity: 0, .. } => format!("add a room for {limit}"),
            Self::RoomTooSmall { limit, capacity, .. } => format!(
                "split it into {} sections, lower its limit to {capacity}, or add a room for {limit}",
                limit.div_ceil(*capacity)
            ),
            Self::RoomsUnavailable { room, time, .. } => {
                format!("make `{room}` available at `{time}`")
            }
            Self::Collision { pinned, conflicts, .. } => {
                let fixes = conflicts.iter().map(|conflict| match conflict {
                    Conflict::Room(_) => "give one of them another room".into(),
                    Conflict::Instructor(_) => "give one of them another instructor".into(),
                    Conflict::Rule(rule) => format!("give {rule} a penalty"),
                });
                pinned
                    .then(|| "change a pin".into())
                    .into_iter()
                    .chain(fixes)
                    .unique()
                    .join(", or ")
            }
            Self::RuleUnsatisfiable { .. } => "raise the rule's bound, or give it a penalty".into(),
            Self::TooFewTimes { times, kept_apart_by, .. } => {
                let (excess, more) = (excess(*times), count(excess(*times), "more time"));
                match kept_apart_by {
                    Conflict::Rule(_) => format!("open {more} to them, or give the rule a penalty"),
                    _ => format!("open {more} to them, or give {excess} of them to someone else"),
                }
            }
            Self::TooFewPlaces { places, .. } => format!(
                "add {} with another such room or time, or ease the needs of {} of them",
                count(excess(*places), "place"),
                excess(*places)
            ),
            Self::TimeNeverComes { time, .. } => {
                format!("give the section another time, or change the days or weeks of `{time}`")
            }
            Self::PolicyTooTight { places, policies, .. } => match &policies[..] {
                [only] => format!(
                    "in row {} of policies, raise `allow` to {}, narrow the row, or give it a penalty",
                    only.row,
                    excess(*places)
                ),
                _ => "raise `allow` in one of those rows, narrow it, or give it a penalty".into(),
            },
        }
    }
}

fn rows(policies: &[Allowance]) -> String {
    list(policies.iter().map(Allowance::to_string).collect())
}

impl Advice {
    fn heading(&self) -> &'static str {
        match self {
            Self::Unattendable { .. } => "Nobody can attend",
            Self::AnotherSection { .. } => "Too few seats",
            Self::RivalCourses { .. } => "Likely to clash",
        }
    }
}

impl Display for Advice {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::AnotherSection { course, demand, seats, sections } => write!(
                f,
                "`{course}` has {} for {}; add {}, or raise its limits by {}",
                count(*seats, "seat"),
                count(*demand, "request"),
                count(*sections, "section"),
                demand.saturating_sub(*seats)
            ),
            Self::Unattendable { course, sections, is_whole_course, clashing } => write!(
                f,
                "{}, since {} clash wherever they meet; change a pin or a rule, or open another time to one of them",
                if *is_whole_course { format!("the course `{course}`") } else { names(sections) },
                names(clashing)
            ),
            Self::RivalCourses { pair, times } => write!(
                f,
                "{} share {}, and the votes put them at once, at {}",
                names(&pair.courses),
                count(pair.students, "student"),
                names(&times.iter().dedup().cloned().collect_vec())
            ),
        }
    }
}
