//! Limits on how many sections of a group meet in certain rooms at certain hours.

use std::str::FromStr;

use index_vec::IndexVec;

use crate::{Place, PolicyId, RoomId, SectionId, TimeId};

/// A row of the policies table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Policy {
    pub name: String,
    /// For each section beyond a quota. Unset makes the policy hard.
    pub penalty: Option<u32>,
    pub(crate) times: IndexVec<TimeId, bool>,
    /// Unset is anywhere, online too.
    pub(crate) rooms: Option<IndexVec<RoomId, bool>>,
}

impl Policy {
    /// Whether a section that meets at `place` counts against its quota.
    #[inline]
    pub fn covers(&self, place: Place) -> bool {
        self.covers_time(place.time) && self.covers_room(place.room)
    }

    #[inline]
    pub fn covers_time(&self, time: TimeId) -> bool {
        self.times[time]
    }

    #[inline]
    pub fn covers_room(&self, room: Option<RoomId>) -> bool {
        self.rooms.as_ref().is_none_or(|rooms| room.is_some_and(|room| rooms[room]))
    }
}

/// What a policy allows one of its groups.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Quota {
    pub policy: PolicyId,
    /// The value of the policy's `each` that the sections share, or blank if it has none.
    pub group: String,
    /// In order.
    pub sections: Vec<SectionId>,
    /// How many of them may meet where the policy covers.
    pub allowed: u32,
}

/// A policy's `allow`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Allowance {
    Sections(u32),
    Percent(u32),
}

impl Allowance {
    pub(crate) fn of(self, group: usize) -> u32 {
        match self {
            Self::Sections(count) => count,
            Self::Percent(share) => (share as usize * group).div_ceil(100) as u32,
        }
    }
}

impl FromStr for Allowance {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = match text.strip_suffix('%') {
            Some(share) => share.trim().parse().ok().filter(|&it| it <= 100).map(Self::Percent),
            None => text.parse().ok().map(Self::Sections),
        };
        read.ok_or_else(|| {
            format!(
                "`{text}` is not a whole number, or a whole percentage up to 100; write it as in \
                 `10` or `60%`"
            )
        })
    }
}
