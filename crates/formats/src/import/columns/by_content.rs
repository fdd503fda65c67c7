//! Chooses the columns that are still missing by what is in them, under any header.

use super::Chooser;
use crate::import::Field::{self, *};
use crate::import::cells::{course, hours};
use crate::import::provenance::Provenance;

impl Chooser<'_> {
    pub(super) fn choose_by_content(&mut self, provenance: &mut Provenance) {
        for field in [Meetings, Hours, Start, End, Days, Dates, Subject, Course] {
            let is_open = |&position: &usize| !self.headers[position].is_unrelated();
            let mut open =
                self.free().filter(|_| self.wants(field) && self.lacks(field)).filter(is_open);
            let found = open.find(|&position| self.is_unmistakably(field, position));
            drop(open);
            if let Some(position) = found {
                let name = &self.export.names[position];
                provenance.check(format!(
                    "The column `{name}` is read as `{field}` by what is in it alone."
                ));
                self.take(field, position);
            }
        }
    }

    fn lacks(&self, field: Field) -> bool {
        let export = &self.export;
        match field {
            Meetings => !self.has_days() || !self.has_hours(),
            Start | End | Hours => !export.has(Meetings) && !self.has_hours(),
            Days => !export.has(Meetings) && !self.has_days(),
            Dates => !export.has_any(&[StartDate, EndDate, Weeks]),
            Subject => export.has(Number) && !export.has(Course),
            _ => !(self.section_spells_course() || (export.has(Subject) && export.has(Number))),
        }
    }

    /// Whether a column's content is like that of no other field.
    pub(super) fn is_unmistakably(&self, field: Field, position: usize) -> bool {
        let most = |test: &dyn Fn(&str) -> bool| self.most(position, test) == Some(true);
        let is_range = |text: &str| {
            let ranges = self.lexicon.dates(text).filter(|_| text.parse::<u32>().is_err());
            ranges.is_some_and(|ranges| ranges.len() > 1 || ranges[0][0] != ranges[0][1])
        };
        match field {
            // A subject stands just before its number.
            Subject => self.export.positions(Number) == [position + 1] && most(&course::is_subject),
            Course => most(&|text| course::code(text).is_some()),
            Days => self.holds_days(position),
            Dates => self.fit(Dates, position) == Some(true) && self.any(position, is_range),
            Meetings => self.fit(Meetings, position) == Some(true),
            _ => {
                self.any(position, hours::is_unmistakable)
                    && self.fit(field, position) == Some(true)
            }
        }
    }

    /// Single letters need to be of several days, as `M` and `F` could be many things.
    fn holds_days(&self, position: usize) -> bool {
        let sample = self.samples.of_column(position);
        let are_days = 5 * self.lexicon.count_days(sample) >= 4 * sample.len();
        are_days && (sample.len() > 2 || sample.iter().any(|text| text.len() > 1))
    }
}
