//! Findings and advice in words.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::{count, list, names};
use crate::{Advice, Conflict, Diagnosis, Finding};

/// A screenful of each kind. The data holds them all.
const LINES_SHOWN: usize = 20;

/// Headed lists, or nothing if there is nothing to say.
impl Display for Diagnosis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let findings = self.impossible.iter().map(|it| format!("{it}.\n    Fix: {}.", it.fix()));
        bullets(f, "Proved impossible", findings.collect())?;
        let (seats, rivals) = (self.advice.iter())
            .partition::<Vec<_>, _>(|advice| matches!(advice, Advice::AnotherSection { .. }));
        for (heading, advice) in [("Too few seats", seats), ("Likely to clash", rivals)] {
            bullets(f, heading, advice.iter().map(|advice| format!("{advice}.")).collect())?;
        }
        Ok(())
    }
}

fn bullets(f: &mut Formatter<'_>, heading: &str, lines: Vec<String>) -> fmt::Result {
    if !lines.is_empty() {
        writeln!(f, "{heading}:")?;
    }
    lines.iter().take(LINES_SHOWN).try_for_each(|line| writeln!(f, "  - {line}"))?;
    match lines.len().saturating_sub(LINES_SHOWN) {
        0 => Ok(()),
        more => writeln!(f, "  and {more} more"),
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
