//! Moves made by hand.

use aula_model::{ONLINE, Place, RoomId, SectionId, TalliedTerm, Term, TimeId, Timetable};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::board::Board;
use crate::{Barrier, Price, Step, UnknownName};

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
/// Students keep their seats.
pub fn apply_moves(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    moves: &[Move],
) -> Result<(Timetable, Price), Refusal> {
    let term = &tallied.term;
    if let Some(section) = moves.iter().map(|wish| &wish.section).duplicates().next() {
        return Err(Refusal::MovedTwice { section: section.clone() });
    }
    let mut wishes: Vec<Wish> = moves.iter().map(|wish| Wish::new(term, wish)).try_collect()?;
    // Named rooms are taken before any is chosen.
    wishes.sort_by_key(|wish| wish.room.is_none());
    let refuse = |section: SectionId, time: TimeId, barrier| Refusal::Barred {
        section: term.section_names[section].into(),
        time: term.time_names[time].into(),
        barrier: Box::new(barrier),
    };

    let mut board = Board::new(tallied, timetable);
    wishes.iter().for_each(|wish| board.occupancy.set(wish.section, None));
    let mut made = Vec::new();
    for Wish { section, time, room } in wishes {
        let place = match room {
            Some(room) => Place { time, room },
            None => board.way_in(section, time).map_err(|why| refuse(section, time, why))?,
        };
        board.occupancy.set(section, Some(place));
        made.push((section, place));
    }
    for &(section, place) in &made {
        if let Some(barrier) = board.barrier(section, place) {
            return Err(refuse(section, place.time, barrier));
        }
    }
    let price = board.price(&made);
    Ok((Timetable { places: board.occupancy.into_places(), seats: timetable.seats.clone() }, price))
}

/// A [`Move`] in the term's ids.
struct Wish {
    section: SectionId,
    time: TimeId,
    room: Option<Option<RoomId>>,
}

impl Wish {
    fn new(term: &Term, wish: &Move) -> Result<Self, UnknownName> {
        let room = |name: &str| match name {
            ONLINE => Ok(None),
            name => UnknownName::find("room", name, &term.room_names).map(Some),
        };
        Ok(Self {
            section: UnknownName::find("section", &wish.section, &term.section_names)?,
            time: UnknownName::find("time", &wish.time, &term.time_names)?,
            room: wish.room.as_deref().map(room).transpose()?,
        })
    }
}
