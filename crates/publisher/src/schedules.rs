//! One student's part of a version.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use aula_log::keys;
use aula_proto::names;
use aula_proto::v1::{Enrolment, Placement, Schedule, Timetable};
use aula_runtime::{Caller, Error, Result, Role};
use tokio::sync::OnceCell;

use crate::Publisher;

/// Students read the newest versions of a term or two. Each is tens of MiB at a large university.
const RECENT_VERSIONS: usize = 4;

struct Index {
    placements: HashMap<String, Placement>,
    /// In the order of the students' ids.
    enrolments: Vec<Enrolment>,
}

/// The versions last read, by the id of their contents, with the most recent first. A crowd that
/// asks for a new one loads it once.
#[derive(Default)]
pub(crate) struct Recent(Mutex<VecDeque<(String, Arc<OnceCell<Index>>)>>);

impl Recent {
    fn slot(&self, contents: &str) -> Arc<OnceCell<Index>> {
        let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = recent.iter().position(|(id, _)| id == contents);
        let (id, slot) = (found.and_then(|index| recent.remove(index)))
            .unwrap_or_else(|| (contents.to_owned(), Arc::default()));
        recent.push_front((id, Arc::clone(&slot)));
        recent.truncate(RECENT_VERSIONS);
        slot
    }
}

impl Publisher {
    pub(crate) async fn schedule(&self, caller: Caller, name: &str) -> Result<Schedule> {
        let [id, number, student] = names::SCHEDULE.parse("name", name)?;
        if !caller.roles.contains(&Role::Enrolment) {
            caller.must_be(Role::Student, &student)?;
        }
        let (term, published) = self.find(&id, &number).await?;
        let slot = self.recent.slot(&published.contents);
        let load = async || {
            let contents = term.referred(&keys::version_contents(&published.contents)).await?;
            let Timetable { placements, enrolments } = contents.timetable.unwrap_or_default();
            let placements = placements.into_iter().map(|placed| (placed.section.clone(), placed));
            Ok::<_, Error>(Index { placements: placements.collect(), enrolments })
        };
        let Index { placements, enrolments } = slot.get_or_try_init(load).await?;

        let found = enrolments.binary_search_by(|enrolment| enrolment.student.cmp(&student));
        let held = &enrolments[found.map_err(|_| Error::NotFound(name.to_owned()))?].sections;
        let number = published.version.map_or(0, |version| version.number);
        Ok(Schedule {
            name: names::SCHEDULE.name([&id, &number.to_string(), &student]),
            placements: held
                .iter()
                .filter_map(|section| placements.get(section).cloned())
                .collect(),
        })
    }
}
