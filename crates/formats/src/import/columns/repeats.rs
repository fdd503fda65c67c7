//! Finds the unread columns that add nothing to those that are read.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Chooser;
use super::likeness::Likeness;
use crate::import::Field::{self, *};
use crate::import::cells::packed::Packed;
use crate::import::export::Export;

impl Chooser<'_> {
    /// Whether a column only says again what others do: it is headed as one of them could be, or is
    /// the same throughout, and it never differs between rows in which they agree.
    pub(super) fn only_repeats(&self, like: Likeness, position: usize) -> bool {
        let (sources, (_, fields)) = (like.sources(), like.described());
        let cells = self.export.rows().map(|row| row.get(position));
        let is_constant = cells.clone().nth(1).is_some() && cells.into_iter().all_equal();
        let is_rival = is_constant || self.is_headed(&sources, position);
        let is_read = match like {
            Likeness::Dates | Likeness::Weeks => {
                self.export.has_any(&[Dates, StartDate, Weeks])
                    || self.packs(|meeting| !meeting.dates.is_empty())
            }
            Likeness::Rooms => {
                self.export.has_any(&[Room, Campus])
                    || self.packs(|meeting| !meeting.room.is_empty())
            }
            _ => self.export.has_any(&sources) || self.export.has_any(fields),
        };
        let sources = [&sources[..], &[Meetings]].concat();
        is_read
            && follows_from(&self.export, &sources, position)
                .is_some_and(|agreements| is_rival || agreements >= AGREEMENTS)
    }

    fn packs(&self, test: fn(&Packed) -> bool) -> bool {
        let holds = |text: &str| {
            text.lines().flat_map(|line| self.lexicon.unpack(line)).any(|meeting| test(&meeting))
        };
        self.export.positions(Meetings).iter().any(|&position| self.any(position, holds))
    }
}

/// So many rows that agree in two columns do not by chance.
const AGREEMENTS: usize = 20;

/// How many rows confirm that these fields settle a column's cell. `None` if any denies it.
fn follows_from(export: &Export, fields: &[Field], position: usize) -> Option<usize> {
    let (mut seen, mut agreements) = (FxHashMap::default(), 0);
    for row in export.rows() {
        let read = fields.iter().flat_map(|&field| export.texts(row, field)).collect_vec();
        match seen.insert(read, row.get(position)) {
            Some(earlier) if earlier != row.get(position) => return None,
            earlier => agreements += usize::from(earlier.is_some_and(|text| !text.is_empty())),
        }
    }
    Some(agreements)
}
