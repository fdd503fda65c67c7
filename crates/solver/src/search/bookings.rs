//! Which sections hold each room at each time.

use aula_model::SectionId;

use super::bits;
use super::layout::{Layout, Spot};
use crate::grid::Grid;

/// The bookings of one room that overlap one time.
#[derive(Debug, Clone, Copy, Default)]
struct Cell {
    count: u32,
    /// Their sections' ids, xored. With one booking, which is usual, that is its section.
    sections: u32,
}

#[derive(Clone)]
pub(super) struct Bookings {
    /// By room, then time.
    cells: Grid<Cell>,
    /// The rooms with a booking: by word of a set of rooms, then time.
    booked: Grid<u64>,
    /// For each room, its sections and their times.
    lists: Vec<Vec<(SectionId, usize)>>,
}

impl Bookings {
    pub(super) fn new(layout: &Layout) -> Self {
        let (rooms, times) = (layout.rooms.ids.len(), layout.meetings.len());
        Self {
            cells: Grid::new(rooms, times, Cell::default()),
            booked: Grid::new(bits::words_for(rooms), times, 0),
            lists: vec![Vec::new(); rooms],
        }
    }

    /// One word of the set of rooms that are booked at a time.
    #[inline]
    pub(super) fn booked(&self, word: usize, time: usize) -> u64 {
        self.booked[(word, time)]
    }

    #[inline]
    pub(super) fn count(&self, room: usize, time: usize) -> usize {
        self.cells[(room, time)].count as usize
    }

    #[inline]
    pub(super) fn for_each_holder(
        &self,
        layout: &Layout,
        room: usize,
        time: usize,
        mut visit: impl FnMut(SectionId),
    ) {
        match self.cells[(room, time)] {
            Cell { count: 0, .. } => {}
            Cell { count: 1, sections } => visit(SectionId::from_raw(sections)),
            _ => {
                let holders =
                    self.lists[room].iter().filter(|&&(_, held)| layout.overlap(held, time));
                holders.for_each(|&(section, _)| visit(section));
            }
        }
    }

    pub(super) fn book(&mut self, layout: &Layout, section: SectionId, spot: Spot) {
        if spot.room() != 0 {
            self.lists[spot.room()].push((section, spot.time()));
            self.update(layout, section, spot, 1);
        }
    }

    pub(super) fn release(&mut self, layout: &Layout, section: SectionId, spot: Spot) {
        let list = &mut self.lists[spot.room()];
        if let Some(position) = list.iter().position(|&(held, _)| held == section) {
            list.swap_remove(position);
            self.update(layout, section, spot, -1);
        }
    }

    #[inline]
    fn update(&mut self, layout: &Layout, section: SectionId, spot: Spot, change: i32) {
        let (word, bit) = (spot.room() / 64, spot.room() % 64);
        let (cells, booked) = (self.cells.row_mut(spot.room()), self.booked.row_mut(word));
        for time in layout.nearness.overlapping[spot.time()].iter().map(|&time| time as usize) {
            let cell = &mut cells[time];
            cell.count = cell.count.wrapping_add_signed(change);
            cell.sections ^= section.raw();
            booked[time] = booked[time] & !(1 << bit) | u64::from(cell.count > 0) << bit;
        }
    }
}
