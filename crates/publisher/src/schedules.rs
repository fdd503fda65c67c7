//! One student's part of a version.

use aula_proto::names;
use aula_proto::v1::{Placement, Schedule};
use aula_runtime::{Caller, Error, Kept, Result, Role, find_term};

use crate::Publisher;

impl Publisher {
    pub(crate) async fn schedule(&self, caller: Caller, name: &str) -> Result<Schedule> {
        let [id, number, student] = names::SCHEDULE.parse("name", name)?;
        if !caller.roles.contains(&Role::Enrolment) {
            caller.must_be(Role::Student, &student)?;
        }
        let kept = Kept::version(find_term(&self.log, &id).await?, "name", &number).await?;
        let sheet = self.sheet(&kept).await?;

        let held =
            sheet.listing.seats.get(&student).ok_or_else(|| Error::NotFound(name.to_owned()))?;
        let placements = held.iter().filter_map(|section| {
            let placement =
                Placement::of_listed(section, sheet.listing.sections.get(section)?.clone());
            Some(Placement { unplaced: sheet.unplaced.get(section).cloned(), ..placement })
        });
        let number = kept.version.map_or(0, |version| version.number);
        let name = names::SCHEDULE.name([&id, &number.to_string(), &student]);
        Ok(Schedule { name, placements: placements.collect() })
    }
}
