//! Which sections hold each room at each time.

use aula_model::SectionId;

use super::layout::{Layout, Spot};
use crate::bits;
use crate::grid::Grid;

/// The bookings that keep others from one room at one time.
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
    /// For each room, the sections in it or in one that adjoins it.
    lists: Vec<Vec<(SectionId, Spot)>>,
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
                    self.lists[room].iter().filter(|&&(_, held)| layout.collides(held, room, time));
                holders.for_each(|&(section, _)| visit(section));
            }
        }
    }

    pub(super) fn book(&mut self, layout: &Layout, section: SectionId, spot: Spot) {
        layout.blocked_by(spot).for_each(|(room, times)| {
            self.lists[room].push((section, spot));
            self.update(section, room, times, 1);
        });
    }

    pub(super) fn release(&mut self, layout: &Layout, section: SectionId, spot: Spot) {
        layout.blocked_by(spot).for_each(|(room, times)| {
            if let Some(position) = self.lists[room].iter().position(|&(held, _)| held == section) {
                self.lists[room].swap_remove(position);
                self.update(section, room, times, -1);
            }
        });
    }

    #[inline]
    fn update(&mut self, section: SectionId, room: usize, times: &[u32], change: i32) {
        let (word, bit) = (room / 64, room % 64);
        let (cells, booked) = (self.cells.row_mut(room), self.booked.row_mut(word));
        for time in times.iter().map(|&time| time as usize) {
            let cell = &mut cells[time];
            cell.count = cell.count.wrapping_add_signed(change);
            cell.sections ^= section.raw();
            booked[time] = booked[time] & !(1 << bit) | u64::from(cell.count > 0) << bit;
        }
    }
}
