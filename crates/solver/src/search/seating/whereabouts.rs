//! When and where each section meets, laid out for counting one student's clashes.

use aula_model::{IndexVec, Meeting, SectionId};

use crate::problem::Cost;
use crate::search::board::Board;
use crate::search::rooms::Rooms;

pub(super) struct Whereabouts<'a> {
    rooms: &'a Rooms,
    /// Each section's meeting and room, and then those of the vacant one.
    places: IndexVec<SectionId, (Meeting, usize)>,
}

impl<'a> Whereabouts<'a> {
    pub(super) fn new(board: &Board<'a>) -> Self {
        let layout = board.layout;
        let places = board.spots.iter().map(|spot| (layout.meetings[spot.time()], spot.room()));
        Self { rooms: &layout.rooms, places: places.chain([Default::default()]).collect() }
    }

    /// How many of `others` clash with `section`.
    #[inline]
    pub(super) fn clashes(&self, section: SectionId, others: &[SectionId]) -> Cost {
        let (meeting, room) = &self.places[section];
        let mut clashes = 0;
        for &other in others {
            let (theirs, their_room) = &self.places[other];
            let gap = meeting.gap(theirs);
            if meeting.shares_a_date(theirs) & (gap < self.rooms.longest_trip.into()) {
                clashes += Cost::from(gap < self.rooms.travel(*room, *their_room).into());
            }
        }
        clashes
    }
}
