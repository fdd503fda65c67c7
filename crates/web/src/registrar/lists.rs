//! A term's drafts and its versions, newest first.

use aula_explain::wording::number;
use aula_proto::v1::{ListDraftsRequest, ListOperationsRequest, ListVersionsRequest};
use itertools::Itertools;
use maud::{Markup, html};

use super::solves;
use super::timetable::Timetable;
use crate::fields::Fields;
use crate::problem::Result;
use crate::url::Url;
use crate::view::{Page, Paged, Tab, Tone, badge, empty};
use crate::visit::{Visit, every};

/// The rows of a page: about as many drafts as a registrar makes in a day.
const ROWS: usize = 20;

pub(super) async fn drafts(visit: Visit, fields: Fields) -> Result<Page> {
    let (visit, parent) = (&visit, || visit.term.name.clone());
    let drafts = every(async |page_token| {
        let request = ListDraftsRequest { parent: parent(), page_size: 0, page_token };
        let page = visit.matcher().list_drafts(request).await?.into_inner();
        Ok((page.drafts, page.next_page_token))
    });
    let operations = every(async |page_token| {
        let request = ListOperationsRequest { parent: parent(), page_size: 0, page_token };
        let page = visit.matcher().list_operations(request).await?.into_inner();
        Ok((page.operations, page.next_page_token))
    });
    let (drafts, operations, versions) = tokio::try_join!(drafts, operations, published(visit))?;
    let drafts =
        drafts.into_iter().rev().map(|draft| Timetable::of_draft(visit, draft)).collect_vec();
    let content = html! {
        h1 { "Drafts" }
        (solves::form(visit, versions.first().into_iter().chain(drafts.first())))
        (solves::unfinished(visit, &operations))
        @if drafts.is_empty() { (empty("No drafts yet", "A solve makes one from the votes so far. Nobody else sees it until you publish it.")) }
        @else { (table(visit, &drafts, versions.first(), &fields)) }
    };
    Ok(visit.page(Tab::Drafts, "Drafts", content))
}

pub(super) async fn versions(visit: Visit, fields: Fields) -> Result<Page> {
    let versions = published(&visit).await?;
    let content = html! {
        h1 { "Published" }
        @if versions.is_empty() { (empty("Nothing is published yet", "Open a draft, review it and publish it.")) }
        @else { (table(&visit, &versions, versions.first(), &fields)) }
    };
    Ok(visit.page(Tab::Versions, "Published", content))
}

async fn published(visit: &Visit) -> Result<Vec<Timetable>> {
    let versions = every(async |page_token| {
        let request =
            ListVersionsRequest { parent: visit.term.name.clone(), page_size: 0, page_token };
        let page = visit.publisher().list_versions(request).await?.into_inner();
        Ok((page.versions, page.next_page_token))
    });
    Ok(versions
        .await?
        .into_iter()
        .rev()
        .map(|version| Timetable::of_version(visit, version))
        .collect())
}

fn table(visit: &Visit, all: &[Timetable], current: Option<&Timetable>, fields: &Fields) -> Markup {
    let page = Paged::new(all, fields.number("page"), ROWS);
    let labels = ["Unplaced", "Unseated", "Clashes", "Blocking pairs", "Cost"];
    html! {
        div.card {
            form action=(Url::term(&visit.term.id).join("compare")) data-plain {
                table.stacking {
                    thead { tr {
                        th scope="col" { "Timetable" }
                        @for label in labels { th.number scope="col" { (label) } }
                        th.number scope="col" { "Compare" }
                    } }
                    tbody {
                        @for timetable in page.items {
                            @let Timetable { name, title, created, score, link, .. } = timetable;
                            @let figures = score.figures();
                            tr {
                                th scope="row" {
                                    a href=(link) { (title) }
                                    @if current.is_some_and(|it| [&it.name, &it.editable].contains(&name)) { " " (badge(Tone::Good, "In force")) }
                                    @if timetable.is_out_of_date() { " " (badge(Tone::Warn, "Out of date")) }
                                    small { (visit.term.stamp(created.as_ref())) }
                                }
                                @for (label, value) in labels.iter().zip([figures.unplaced, figures.unseated, figures.clash, figures.blocking, figures.cost]) {
                                    td.number data-label=(label) { (number(value)) }
                                }
                                td.number data-label="Compare" { input type="checkbox" name="pick" value=(name) aria-label={ "Compare " (title) }; }
                            }
                        }
                    }
                }
                p.actions.end { button { "Compare side by side" } }
            }
            @if all.len() > ROWS { form { (page.controls()) } }
        }
    }
}
