//! A term as it now stands: its newest catalogue, with the rankings that instructors have set.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_model::{Term, Weeks};
use aula_proto::Violations;
use aula_proto::records::RankingChanged;
use aula_proto::v1::{Catalogue, Choice, Hours, InstructorRank, Unavailability};

use crate::{Error, Result, TermLog, keys};

impl TermLog {
    /// The term that a solve would start from now. It reads every ranking, and no ballot.
    pub async fn present(&self) -> Result<Arc<Term>> {
        let state = self.referred(&keys::term()).await?;
        let term = self.model(&state).await?;
        let mut rankings = BTreeMap::new();
        for stored in self.page(&keys::rankings(), 0, usize::MAX).await? {
            rankings.insert(stored.record.instructor.clone(), stored.record);
        }
        rankings.retain(|_, ranking| !ranking.deleted);
        if rankings.is_empty() {
            return Ok(term);
        }
        let merge = move || {
            with_rankings(&term, &rankings).into_term(&term.settings().id, &term.tables().into())
        };
        let merged = tokio::task::spawn_blocking(merge).await.map_err(Error::unavailable)?;
        merged.map(Arc::new).map_err(|faults| self.unreadable(state.catalogue_position, faults))
    }

    /// The position of the last change to the settings, the catalogue or a ranking.
    pub async fn last_edit(&self) -> Result<u64> {
        let mut states = self.page(&keys::term(), 0, usize::MAX).await?;
        // The other records of the term change only its window or its roll.
        states
            .dedup_by_key(|state| (state.record.catalogue_position, state.record.settings.clone()));
        let ranked = self.last(&keys::rankings()).await?.map_or(0, |last| last.position);
        Ok(states.last().map_or(0, |state| state.position).max(ranked))
    }
}

/// The catalogue, with each direct ranking in place of its instructor's rows. As with a ballot,
/// what a ranking says of a time, a course or a week that has since gone is left out.
pub fn with_rankings(term: &Term, rankings: &BTreeMap<String, RankingChanged>) -> Catalogue {
    let mut catalogue = Catalogue::from(term.tables());
    catalogue.rankings.retain(|row| !rankings.contains_key(&row.instructor));
    let teaching = rankings.iter().filter(|(name, _)| term.instructor_names.id(name).is_some());
    for (instructor, ranking) in teaching {
        let rows = ranking.choices.iter().map(Choice::row).filter(|row| {
            term.time_names.id(row.time).is_some()
                && (row.course.is_empty() || term.course_names.id(row.course).is_some())
        });
        catalogue.rankings.extend(rows.map(|row| InstructorRank {
            instructor: instructor.clone(),
            time: row.time.to_owned(),
            rank: row.rank,
            course: row.course.to_owned(),
        }));
        let hours = ranking.unavailable.iter().filter_map(|hours| within(term, hours));
        catalogue.unavailable.extend(hours.map(|hours| Unavailability {
            room: String::new(),
            instructor: instructor.clone(),
            hours: Some(hours),
        }));
    }
    catalogue
}

/// The part of `hours` that falls in the term's weeks.
fn within(term: &Term, hours: &Hours) -> Option<Hours> {
    // Intake has checked the notation.
    let mut hours = hours.read("", &mut Violations::default());
    hours.weeks = hours.weeks.map(|weeks| Weeks(weeks.0 & Weeks::first(term.week_count()).0));
    (hours.weeks != Some(Weeks(0))).then(|| hours.into())
}
