//! Timetables by name, and their differences.

use aula_explain::{Change, Diff, Listed, Listing, Spot, StudentChange};

use super::Violations;
use crate::v1;

impl v1::Placement {
    /// With no reason, if it is unplaced.
    pub fn of_listed(section: &str, listed: Listed) -> Self {
        let Listed { course, title, component, instructors, enrolled, place } = listed;
        let Spot { time, room, campus, hours } = place.unwrap_or_default();
        let (section, hours) = (section.to_owned(), hours.map(Into::into));
        Self {
            section,
            time,
            room,
            hours,
            campus,
            course,
            title,
            component,
            instructors,
            enrolled,
            unplaced: None,
        }
    }

    fn into_listed(self, faults: &mut Violations) -> Listed {
        let Self {
            time, room, hours, campus, course, title, component, instructors, enrolled, ..
        } = self;
        let hours = hours.map(|hours| hours.read("hours", faults));
        let place = (!time.is_empty()).then_some(Spot { time, room, campus, hours });
        Listed { course, title, component, instructors, enrolled, place }
    }
}

impl v1::Timetable {
    pub fn into_listing(self) -> Result<Listing, Violations> {
        let mut faults = Violations::default();
        let sections = self.placements.into_iter();
        let sections =
            sections.map(|placed| (placed.section.clone(), placed.into_listed(&mut faults)));
        let seats = self.enrolments.into_iter().map(|held| (held.student, held.sections));
        let listing = Listing { sections: sections.collect(), seats: seats.collect() };
        faults.or(listing)
    }
}

impl From<Diff> for v1::Difference {
    fn from(Diff { sections, instructors, students }: Diff) -> Self {
        let sections = sections.into_iter().map(|Change { section, before, after }| {
            let [before, after] =
                [before, after].map(|side| Some(v1::Placement::of_listed(&section, side?)));
            v1::SectionChange { section, before, after }
        });
        let students =
            students.into_iter().map(|StudentChange { student, left, joined, moved }| {
                v1::StudentChange { student, left, joined, moved }
            });
        Self { sections: sections.collect(), instructors, students: students.collect() }
    }
}

impl v1::Difference {
    pub fn into_diff(self) -> Result<Diff, Violations> {
        let (Self { sections, instructors, students }, mut faults) = (self, Violations::default());
        let sections = sections.into_iter().map(|v1::SectionChange { section, before, after }| {
            let [before, after] = [before, after].map(|side| Some(side?.into_listed(&mut faults)));
            Change { section, before, after }
        });
        let students =
            students.into_iter().map(|v1::StudentChange { student, left, joined, moved }| {
                StudentChange { student, left, joined, moved }
            });
        let diff = Diff { sections: sections.collect(), instructors, students: students.collect() };
        faults.or(diff)
    }
}
