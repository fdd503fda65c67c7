//! A column such as `Location` holds rooms in some exports, and campuses in others.

use itertools::Itertools;

use super::Chooser;
use crate::import::Field::{self, *};
use crate::import::cells::{self, has_digit};
use crate::import::provenance::Provenance;
use crate::import::vocabulary::CAMPUSES;

impl Chooser<'_> {
    pub(super) fn tell_campus_from_room(&mut self, provenance: &mut Provenance) {
        let is_campus = |&position: &usize| {
            !self.mapping.names_any(&[Room])
                && !self.export.has(Building)
                && self.holds_campuses(position)
        };
        let misread = self.export.positions(Room).first().copied().filter(is_campus);
        let is_spare = |&position: &usize| {
            let is_place =
                |vocabulary: &&_| self.headers[position].rank(Room, vocabulary).is_some();
            self.export.has(Room)
                && self.vocabularies.iter().any(is_place)
                && self.holds_campuses(position)
        };
        let Some(position) = misread.or_else(|| self.free().find(is_spare)) else { return };
        if misread.is_some() {
            self.export.columns.remove(&Room);
        }
        if self.wants(Campus) {
            let name = &self.export.names[position];
            provenance.check(format!(
                "The column `{name}` is read as the campus, as each of its places holds many classes at once or is named like one."
            ));
            self.export.columns.insert(Campus, vec![position]);
        }
    }

    /// Whether most rows name a place with no number, which is called a campus or which holds
    /// different teachers' classes at once.
    fn holds_campuses(&self, position: usize) -> bool {
        let is_place = |text: &str| !cells::is_unset(text) && !cells::is_online(text);
        let placed = self.export.rows().filter(|row| is_place(row.get(position)));
        let unnumbered = placed.clone().filter(|row| !has_digit(row.get(position))).collect_vec();
        let count = unnumbered.len();
        if 2 * count <= placed.count() {
            return false;
        }
        let called = unnumbered.iter().filter(|row| CAMPUSES.has(row.get(position))).count();
        let cells = |row, fields: &[Field]| {
            fields.iter().map(|&field| self.export.text(row, field)).collect_vec()
        };
        let when = [
            &[Meetings, Days, Start, Hours, Periods, Weeks, Dates, StartDate, Term, Session],
            &Field::WEEK[..],
        ]
        .concat();
        let at_once =
            unnumbered.iter().into_group_map_by(|&&row| (row.get(position), cells(row, &when)));
        let is_shared = |rows: &&Vec<_>| {
            let who = |field| rows.iter().map(move |&&row| cells(row, field));
            let differ =
                |fields: &'static [Field]| !self.export.has_any(fields) || !who(fields).all_equal();
            !who(&[Course, Subject, Number, Section]).all_equal()
                && differ(&[Title])
                && differ(&[Instructors, LastName])
        };
        let crowded: usize = at_once.values().filter(is_shared).map(Vec::len).sum();
        2 * called > count || 4 * crowded > count
    }
}
