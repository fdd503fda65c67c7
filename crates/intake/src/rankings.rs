//! Rankings that instructors set themselves.

use std::sync::Arc;

use aula_log::{Guard, keys};
use aula_model::catalogue::{RankingRow, UnavailableRow};
use aula_model::{Catalogue, Fault, Table, Term};
use aula_proto::records::RankingChanged;
use aula_proto::v1::{
    Choice, DeleteRankingRequest, Hours, Ranking, Source, Stamp, UpdateRankingRequest,
};
use aula_proto::{Violations, names};
use aula_runtime::{Caller, Error, Result, Role, blocking};

use crate::Intake;
use crate::terms::{check_etag, etag};
use crate::view::View;

/// Room to rank a few hundred times separately for each of a dozen courses.
const MAX_RANKING_ROWS: usize = 10_000;

impl Intake {
    pub(crate) async fn ranking(&self, caller: Caller, name: &str) -> Result<Ranking> {
        let (view, instructor) = self.instructor(&caller, "name", name).await?;
        let last = view.current.log.last(&keys::ranking(&instructor)).await?;
        let never_set = RankingChanged { instructor, deleted: true, ..RankingChanged::default() };
        let (position, record) = last.map_or((0, never_set), |last| (last.position, last.record));
        Ok(standing(&view, position, record))
    }

    pub(crate) async fn rank(
        &self,
        caller: Caller,
        request: UpdateRankingRequest,
    ) -> Result<Ranking> {
        let Ranking { name, choices, unavailable, etag, .. } = request.ranking.unwrap_or_default();
        let (view, instructor) = self.instructor(&caller, "ranking.name", &name).await?;
        if choices.len() + unavailable.len() > MAX_RANKING_ROWS {
            let cause = format!("the limit is {MAX_RANKING_ROWS} rows; remove some");
            return Err(Error::invalid("ranking", cause));
        }
        let record =
            RankingChanged { instructor, choices, unavailable, ..RankingChanged::default() };
        let model = Arc::clone(&view.model);
        let record = blocking(move || check(&model, &record).map(|()| record)).await??;
        write(&view, &caller, name, &etag, record).await
    }

    pub(crate) async fn unrank(
        &self,
        caller: Caller,
        DeleteRankingRequest { name, etag }: DeleteRankingRequest,
    ) -> Result<Ranking> {
        let (view, instructor) = self.instructor(&caller, "name", &name).await?;
        let record = RankingChanged { instructor, deleted: true, ..RankingChanged::default() };
        write(&view, &caller, name, &etag, record).await
    }

    /// The term and the instructor that a ranking's name leads to.
    async fn instructor(
        &self,
        caller: &Caller,
        field: &str,
        name: &str,
    ) -> Result<(Arc<View>, String)> {
        let [id, instructor] = names::RANKING.parse(field, name)?;
        caller.must_be(Role::Instructor, &instructor)?;
        let view = self.view(&id).await?;
        match view.model.instructor_names.id(&instructor) {
            Some(_) => Ok((view, instructor)),
            None => Err(Error::NotFound(name.to_owned())),
        }
    }
}

async fn write(
    view: &View,
    caller: &Caller,
    name: String,
    etag: &str,
    record: RankingChanged,
) -> Result<Ranking> {
    let (log, key) = (&view.current.log, keys::ranking(&record.instructor));
    let record = RankingChanged { stamp: Some(Stamp::now(&caller.id)), ..record };
    loop {
        // Guarded even with no etag, or a write that timed out could land on top of a newer one.
        let position = log.last(&key).await?.map_or(0, |last| last.position);
        check_etag(etag, log, position, name.clone())?;
        match log.append(&key, &record, Guard::After(position)).await {
            Ok(position) => return Ok(standing(view, position, record)),
            Err(aula_log::Error::Conflict) => {}
            Err(error) => return Err(error.into()),
        }
    }
}

/// The ranking that stands after `record`.
fn standing(view: &View, position: u64, record: RankingChanged) -> Ranking {
    let RankingChanged { stamp, instructor, mut choices, unavailable, deleted } = record;
    if deleted {
        let rows =
            view.model.catalogue().rankings.iter().filter(|row| row.instructor == instructor);
        let choice = |row: &RankingRow| Choice {
            course: row.course.clone(),
            time: row.time.clone(),
            rank: row.rank,
        };
        choices = rows.map(choice).collect();
    }
    let absences = view.model.catalogue().unavailable.iter();
    let absences = absences.filter(|row| row.instructor == instructor);
    Ranking {
        catalogue_unavailable: absences.map(|row| row.hours.into()).collect(),
        name: names::RANKING.name([view.current.log.id(), &instructor]),
        choices,
        unavailable,
        etag: etag(&view.current.log, position),
        source: if deleted { Source::Imported } else { Source::Direct }.into(),
        updated: stamp,
        position,
    }
}

/// Holds a ranking to the rules for the catalogue's own rows, by putting it in their place.
fn check(term: &Term, ranking: &RankingChanged) -> Result<(), Violations> {
    let (mut faults, instructor) = (Violations::default(), &ranking.instructor);
    let rankings = ranking.choices.iter().map(Choice::row).map(|row| RankingRow {
        instructor: instructor.clone(),
        time: row.time.to_owned(),
        rank: row.rank,
        course: row.course.to_owned(),
    });
    let absence = |(row, hours): (usize, &Hours)| UnavailableRow {
        room: String::new(),
        instructor: instructor.clone(),
        hours: hours.read(format_args!("ranking.unavailable[{row}]"), &mut faults),
    };
    let unavailable = ranking.unavailable.iter().enumerate().map(absence).collect();
    // Rules and trips have no bearing on a ranking, and make no sense without the further cells.
    let (rankings, rules, travel) = (rankings.collect(), Vec::new(), Vec::new());
    let catalogue = Catalogue { rankings, unavailable, rules, travel, ..term.catalogue().clone() };
    let catalogue = faults.or(catalogue)?;

    let mut faults = Violations::default();
    for Fault { table, row, column, cause } in Term::new(catalogue).err().unwrap_or_default() {
        let list = if table == Table::Rankings { "choices" } else { "unavailable" };
        faults.add(format_args!("ranking.{list}[{row}].{column}"), cause);
    }
    faults.or(())
}
