//! Moves made by hand.

use aula_model::{ONLINE, Place, RoomId, SectionId, TalliedTerm, Term, TimeId, Timetable};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::evaluator::Evaluator;
use crate::price::Price;
use crate::{Barrier, Reader, Step, UnknownName};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Move {
    pub section: String,
    pub time: String,
    /// A room's id or `online`. Unset takes the cheapest free room.
    pub room: Option<String>,
}

impl From<&Step> for Move {
    fn from(Step { section, to, .. }: &Step) -> Self {
        Self { section: section.clone(), time: to.time.clone(), room: Some(to.room.clone()) }
    }
}

/// Why none of a list of moves was made.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Refusal {
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error("`{section}` is moved twice; keep one of the moves")]
    MovedTwice { section: String },
    #[error("`{section}` cannot move to `{time}`: {barrier}")]
    Barred { section: String, time: String, barrier: Box<Barrier> },
}

/// Makes all the moves at once, so that sections may swap, unless one breaks a hard constraint.
///
/// Students keep their seats, except under `week`: there, those who could no longer attend get
/// other free seats or none, and the price includes that.
pub fn apply_moves(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    moves: &[Move],
) -> Result<(Timetable, Price), Refusal> {
    let term = &tallied.term;
    if let Some(section) = moves.iter().map(|step| &step.section).duplicates().next() {
        return Err(Refusal::MovedTwice { section: section.clone() });
    }
    let mut resolved: Vec<ResolvedMove> =
        moves.iter().map(|step| ResolvedMove::new(term, step)).try_collect()?;
    // Named rooms are taken before any is chosen.
    resolved.sort_by_key(|step| step.room.is_none());
    let refuse = |section: SectionId, time: TimeId, barrier| Refusal::Barred {
        section: term.section_names[section].into(),
        time: term.time_names[time].into(),
        barrier: Box::new(barrier),
    };

    let mut evaluator = Evaluator::new(tallied, timetable, Reader::Registrar);
    resolved.iter().for_each(|step| evaluator.occupancy.set(step.section, None));
    let mut made = Vec::new();
    for ResolvedMove { section, time, room } in resolved {
        let place = match room {
            Some(room) => Place { time, room },
            None => evaluator
                .best_place(section, time, &made)
                .map_err(|why| refuse(section, time, why))?,
        };
        evaluator.occupancy.set(section, Some(place));
        made.push((section, place));
    }
    for &(section, place) in &made {
        if let Some(barrier) = evaluator.barrier(section, place) {
            return Err(refuse(section, place.time, barrier));
        }
    }
    Ok(evaluator.apply(&made))
}

/// A [`Move`] in the term's ids.
struct ResolvedMove {
    section: SectionId,
    time: TimeId,
    room: Option<Option<RoomId>>,
}

impl ResolvedMove {
    fn new(term: &Term, step: &Move) -> Result<Self, UnknownName> {
        let room = |name: &str| match name {
            ONLINE => Ok(None),
            name => UnknownName::find("room", name, &term.room_names).map(Some),
        };
        Ok(Self {
            section: UnknownName::find("section", &step.section, &term.section_names)?,
            time: UnknownName::find("time", &step.time, &term.time_names)?,
            room: step.room.as_deref().map(room).transpose()?,
        })
    }
}
