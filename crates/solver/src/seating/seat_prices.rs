//! What each request's seat would cost at each time of its course, counted once before a run.

use aula_model::scope::Seat;
use aula_model::{CourseId, IndexVec, SectionId, TimeId};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Request;
use crate::problem::Cost;
use crate::term::{SeatPrice, StudentCriteria};

/// A cell is a cost, in the cost's own unit, with this bit set if the seat is forbidden.
const FORBIDDEN: u32 = 1 << 31;

/// The columns before those of the times.
const ARRANGED: u32 = 0;
const UNPLACED: u32 = 1;
const FIRST_TIME: u32 = 2;

pub(super) struct SeatPrices {
    /// The times that any section of each course may take, in order.
    times: IndexVec<CourseId, Vec<TimeId>>,
    /// Each section's course, unless it is arranged.
    courses: IndexVec<SectionId, Option<CourseId>>,
    /// Rows one after another. Requests with equal rows share one, which keeps them in the cache.
    cells: Vec<u32>,
    scale: Cost,
}

impl SeatPrices {
    /// Gives each request its row. Unset if no seat can cost anything.
    pub(super) fn new(
        criteria: &StudentCriteria,
        requests: &mut [Request],
        max_price: Cost,
    ) -> Option<Self> {
        let (tallied, term, scale) =
            (criteria.context.tallied, criteria.context.term, criteria.scale);
        let times_of = |course: &aula_model::Course| {
            let sections = course.components.iter().flat_map(|&id| &term.components[id].sections);
            let options = sections.flat_map(|&section| &tallied.options[section].times);
            options.map(|option| option.time).sorted_unstable().dedup().collect()
        };
        let times: IndexVec<CourseId, Vec<_>> =
            criteria.prices_seats().then(|| term.courses.iter().map(times_of).collect())?;

        let widest = times.iter().map(Vec::len).max().unwrap_or(0);
        let (mut cells, mut row) = (vec![0; FIRST_TIME as usize + widest], Vec::new());
        let mut starts: FxHashMap<Box<[u32]>, u32> = FxHashMap::default();
        for request in requests.iter_mut().filter(|request| criteria.concerns(request.student)) {
            let Request { student, course, .. } = *request;
            let cell = |time| {
                let price = criteria.seat(Seat { student, course, time, is_obstructed: false });
                let cost = (price.cost.min(max_price) / scale).min(Cost::from(FORBIDDEN - 1));
                cost as u32 | if price.is_forbidden { FORBIDDEN } else { 0 }
            };
            row.clear();
            row.extend([0, cell(None)]);
            row.extend(times[course].iter().copied().map(Some).map(cell));
            request.row = starts.get(row.as_slice()).copied().unwrap_or_else(|| {
                let start = cells.len() as u32;
                cells.extend(&row);
                starts.insert(row.as_slice().into(), start);
                start
            });
        }
        let sections = term.sections.iter_enumerated();
        let courses =
            sections.map(|(id, it)| (!term.is_arranged(id)).then_some(it.course)).collect();
        Some(Self { times, courses, cells, scale })
    }

    /// Where a section's time, or its having none, is in a row.
    pub(super) fn column(&self, section: SectionId, time: Option<TimeId>) -> u32 {
        match (self.courses[section], time) {
            (None, _) => ARRANGED,
            (_, None) => UNPLACED,
            (Some(course), Some(time)) => {
                FIRST_TIME + self.times[course].partition_point(|&other| other < time) as u32
            }
        }
    }

    #[inline]
    pub(super) fn get(&self, request: &Request, column: u32) -> SeatPrice {
        let cell = self.cells[(request.row + column) as usize];
        SeatPrice {
            cost: Cost::from(cell & !FORBIDDEN) * self.scale,
            is_forbidden: cell >= FORBIDDEN,
        }
    }

    /// Adds a request's row to `sums`, with each forbidden seat at `conflict`.
    #[inline]
    pub(super) fn add_row(&self, request: &Request, conflict: Cost, sums: &mut Vec<Cost>) {
        sums.resize(FIRST_TIME as usize + self.times[request.course].len(), 0);
        for (sum, &cell) in sums.iter_mut().zip(&self.cells[request.row as usize..]) {
            *sum += Cost::from(cell & !FORBIDDEN) * self.scale
                + if cell >= FORBIDDEN { conflict } else { 0 };
        }
    }
}
