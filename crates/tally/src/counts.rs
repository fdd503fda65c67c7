//! A sparse matrix of counts with a row for each course.
//!
//! A large term's counts outgrow the processor's caches, so a ballot costs what its trips to memory
//! do. The standard hash map makes two trips for a cell, one after the other. These rows keep each
//! column beside its count, and let all of a ballot's trips start together.

use std::marker::PhantomData;

use aula_model::{CourseId, Idx, IndexVec};

/// One cache line of cells.
const LEAST_SLOTS: usize = 8;

/// 2⁶⁴ over the golden ratio, which spreads neighbouring columns evenly over a row.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone)]
pub(crate) struct Counts<C> {
    rows: IndexVec<CourseId, Row>,
    column: PhantomData<C>,
}

impl<C: Idx> Counts<C> {
    pub(crate) fn new(courses: usize) -> Self {
        Self { rows: vec![Row::with_slots(LEAST_SLOTS); courses].into(), column: PhantomData }
    }

    /// The cells that are not zero, in no order.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (CourseId, C, u32)> {
        self.rows.iter_enumerated().flat_map(|(course, row)| {
            row.cells().map(move |cell| (course, C::from_usize(cell.column as usize), cell.count))
        })
    }

    /// The same of one row.
    pub(crate) fn row(&self, course: CourseId) -> impl Iterator<Item = (C, u32)> {
        self.rows[course].cells().map(|cell| (C::from_usize(cell.column as usize), cell.count))
    }

    /// Starts to bring a cell into the cache, without waiting for it.
    #[inline]
    pub(crate) fn fetch(&self, course: CourseId, column: C) {
        let row = &self.rows[course];
        std::hint::black_box(row.slots[row.home(column.index() as u32)].count);
    }

    #[inline]
    pub(crate) fn raise(&mut self, course: CourseId, column: C, by: u32) {
        self.rows[course].raise(column.index() as u32, by);
    }

    #[inline]
    pub(crate) fn lower(&mut self, course: CourseId, column: C, by: u32) {
        self.rows[course].lower(column.index() as u32, by);
    }
}

/// A count of zero marks an empty slot.
#[derive(Clone, Copy, Default)]
struct Cell {
    column: u32,
    count: u32,
}

/// A hash table with linear probing. Its slots are a power of two, and at most three quarters full.
#[derive(Clone)]
struct Row {
    slots: Box<[Cell]>,
    filled: usize,
}

impl Row {
    fn with_slots(slots: usize) -> Self {
        Self { slots: vec![Cell::default(); slots].into(), filled: 0 }
    }

    fn cells(&self) -> impl Iterator<Item = Cell> {
        self.slots.iter().copied().filter(|cell| cell.count > 0)
    }

    #[inline]
    fn wrap(&self, slot: usize) -> usize {
        slot & (self.slots.len() - 1)
    }

    #[inline]
    fn home(&self, column: u32) -> usize {
        (u64::from(column).wrapping_mul(SPREAD) >> (u64::BITS - self.slots.len().ilog2())) as usize
    }

    /// The column's slot, or else the empty one where it would go.
    #[inline]
    fn find(&self, column: u32) -> usize {
        let mut slot = self.home(column);
        while self.slots[slot].count > 0 && self.slots[slot].column != column {
            slot = self.wrap(slot + 1);
        }
        slot
    }

    #[inline]
    fn raise(&mut self, column: u32, by: u32) {
        let cell = &mut self.slots[self.find(column)];
        self.filled += usize::from(cell.count == 0 && by > 0);
        *cell = Cell { column, count: cell.count + by };
        if 4 * self.filled > 3 * self.slots.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let mut grown = Self::with_slots(2 * self.slots.len());
        self.cells().for_each(|cell| grown.raise(cell.column, cell.count));
        *self = grown;
    }

    /// A cell that reaches zero frees its slot, so memory follows the ballots and not their history.
    #[inline]
    fn lower(&mut self, column: u32, by: u32) {
        let slot = self.find(column);
        let count = self.slots[slot].count;
        self.slots[slot].count = count.saturating_sub(by);
        if (1..=by).contains(&count) {
            self.filled -= 1;
            self.close_gap(slot);
        }
    }

    /// A search stops at an empty slot, so the cells that follow one must find their slots anew.
    fn close_gap(&mut self, gap: usize) {
        let mut slot = self.wrap(gap + 1);
        while self.slots[slot].count > 0 {
            let cell = std::mem::take(&mut self.slots[slot]);
            self.slots[self.find(cell.column)] = cell;
            slot = self.wrap(slot + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn a_row_agrees_with_a_map_as_it_fills_and_drains() {
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let columns = Vec::from_iter((0..rng.usize(1..200)).map(|_| rng.u32(..)));
            let (mut row, mut map) = (Row::with_slots(LEAST_SLOTS), BTreeMap::new());
            for step in 0..1000 {
                let column = *rng.choice(&columns).unwrap();
                let count: &mut u32 = map.entry(column).or_default();
                if rng.u32(..1000) > step {
                    let by = rng.u32(..3);
                    row.raise(column, by);
                    *count += by;
                } else {
                    let by = rng.u32(..=*count);
                    row.lower(column, by);
                    *count -= by;
                }
                map.retain(|_, count| *count > 0);
                assert_eq!(
                    BTreeMap::from_iter(row.cells().map(|cell| (cell.column, cell.count))),
                    map
                );
                assert_eq!((row.filled, row.cells().count()), (map.len(), map.len()));
            }
        }
    }
}
