//! An instructor's ranking: reading it, changing it and saving it.

mod edit;
mod form;

use aula_proto::names;
use aula_proto::v1::{DeleteRankingRequest, GetRankingRequest, Ranking, UpdateRankingRequest};
use aula_runtime::Role;
use axum::http::StatusCode;

use crate::fields::Fields;
use crate::problem::{Result, optional};
use crate::view::{Page, Tab, empty};
use crate::visit::Visit;
use form::Form;

const TITLE: &str = "My times";

pub(crate) async fn show(visit: Visit, fields: Fields) -> Result<Page> {
    visit.expect(Role::Instructor)?;
    let (offering, saved) = tokio::try_join!(visit.offering(), read(&visit))?;
    let Some(saved) = saved else { return Ok(not_teaching(&visit)) };
    let ranking = saved.clone();
    let form =
        Form { visit: &visit, offering: &offering, fields: &fields, ranking, saved, refusal: None };
    Ok(visit.page(Tab::Ranking, TITLE, form.draw()))
}

pub(crate) async fn act(visit: Visit, fields: Fields) -> Result<Page> {
    let (offering, saved) = tokio::try_join!(visit.offering(), read(&visit))?;
    let Some(mut saved) = saved else { return Ok(not_teaching(&visit)) };
    let mut ranking = Ranking {
        name: saved.name.clone(),
        choices: fields.choices(),
        unavailable: edit::absences(&fields),
        etag: fields.text("etag").to_owned(),
        ..Ranking::default()
    };
    let mut refusal = edit::apply(&offering, &mut ranking, &fields).err();
    match write(&visit, &ranking, &fields).await {
        Ok(None) => {}
        Ok(Some(written)) => (ranking, saved) = (written.clone(), written),
        Err(problem) if problem.is_passing() => return Err(problem),
        Err(problem) if problem.status == StatusCode::CONFLICT => {
            ranking.etag.clone_from(&saved.etag);
            refusal = Some("your times were changed elsewhere. Save again to replace them.".into());
        }
        Err(problem) => refusal = Some(problem.detail),
    }
    let form =
        Form { visit: &visit, offering: &offering, fields: &fields, ranking, saved, refusal };
    Ok(visit.page(Tab::Ranking, TITLE, form.draw()))
}

/// Unset if the visitor teaches nothing in the term.
async fn read(visit: &Visit) -> Result<Option<Ranking>> {
    optional(
        visit.intake().get_ranking(GetRankingRequest { name: visit.own(names::RANKING) }).await,
    )
}

/// The saved ranking, if the button that was pressed writes one.
async fn write(visit: &Visit, ranking: &Ranking, fields: &Fields) -> Result<Option<Ranking>> {
    let written = if fields.has("save") {
        visit.intake().update_ranking(UpdateRankingRequest { ranking: Some(ranking.clone()) }).await
    } else if fields.has("reset") {
        let request =
            DeleteRankingRequest { name: ranking.name.clone(), etag: ranking.etag.clone() };
        visit.intake().delete_ranking(request).await
    } else {
        return Ok(None);
    };
    Ok(Some(written?.into_inner()))
}

fn not_teaching(visit: &Visit) -> Page {
    let advice = "The catalogue gives you no section. If it should, tell the registrar.";
    let content =
        maud::html! { h1 { (TITLE) } (empty("You are not teaching in this term", advice)) };
    visit.page(Tab::Ranking, TITLE, content)
}
