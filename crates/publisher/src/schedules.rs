//! One student's or one instructor's part of a version.

use aula_explain::Listing;
use aula_log::StoredTimetable;
use aula_proto::names::{self, Pattern};
use aula_proto::v1::{Placement, Schedule};
use aula_runtime::{Caller, Error, Result, Role, find_term};

use crate::Publisher;

/// A person's sections, unless the timetable does not know them.
type Sections = for<'a> fn(&'a Listing, &str) -> Option<Vec<&'a String>>;

impl Publisher {
    pub(crate) async fn schedule(&self, caller: Caller, name: &str) -> Result<Schedule> {
        let seats: Sections = |listing, student| Some(listing.seats.get(student)?.iter().collect());
        self.part(caller, Role::Student, names::SCHEDULE, name, seats).await
    }

    pub(crate) async fn teaching(&self, caller: Caller, name: &str) -> Result<Schedule> {
        let taught: Sections = |listing, instructor| {
            let all = listing.sections.iter();
            let own =
                all.filter(|(_, listed)| listed.instructors.iter().any(|id| id == instructor));
            Some(own.map(|(section, _)| section).collect()).filter(|own: &Vec<_>| !own.is_empty())
        };
        self.part(caller, Role::Instructor, names::TEACHING, name, taught).await
    }

    async fn part(
        &self,
        caller: Caller,
        role: Role,
        pattern: Pattern<3>,
        name: &str,
        sections: Sections,
    ) -> Result<Schedule> {
        let [id, number, person] = pattern.parse("name", name)?;
        if !caller.roles.contains(&Role::Enrolment) {
            caller.must_be(role, &person)?;
        }
        let stored =
            StoredTimetable::version(find_term(&self.log, &id).await?, "name", &number).await?;
        let cached = self.cached(&stored).await?;

        let own =
            sections(&cached.listing, &person).ok_or_else(|| Error::NotFound(name.to_owned()))?;
        let placements = own.into_iter().filter_map(|section| {
            let placement =
                Placement::of_listed(section, cached.listing.sections.get(section)?.clone());
            Some(Placement { unplaced: cached.unplaced.get(section).cloned(), ..placement })
        });
        let number = stored.version.map_or(0, |version| version.number);
        let name = pattern.name([&id, &number.to_string(), &person]);
        Ok(Schedule { name, placements: placements.collect() })
    }
}
