//! A timetable by section, room, instructor, course or campus.

use aula_explain::wording::{count, number};
use aula_proto::v1::{ExportFileRequest, FileFormat, Placement};
use aula_runtime::client::gather;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use itertools::Itertools;
use maud::{Markup, html};

use super::figures;
use super::timetable::{FACETS, Group, SectionIndex, Timetable, Viewing};
use crate::Problem;
use crate::fields::{Fields, hidden};
use crate::problem::Result;
use crate::view::{
    Page, Paged, Query, Tone, empty, heat, notice, print_button, search_box, sections, words,
};

/// A couple of screens, and more than most rooms have in a week.
const ROWS: usize = 30;

/// Whole rows of tiles, at two, three or four to a row.
const TILES: usize = 48;

pub(super) async fn show(Viewing(visit, timetable): Viewing, fields: Fields) -> Result<Page> {
    let all = timetable.sections(&visit).await?;
    let facet = FACETS.iter().position(|facet| facet.key == fields.text("by"));
    if let Some((facet, name)) = facet.zip(fields.get("of")) {
        let missing = || Problem::missing(format!("This timetable has nothing for `{name}`."));
        let group =
            all.groups[facet].iter().find(|group| group.name == name).ok_or_else(missing)?;
        return Ok(visit.page(timetable.tab(), name, one(&timetable, &all, facet, group, &fields)));
    }
    let Timetable { title, created, score, link, draft, .. } = &timetable;
    let figures = score.figures();
    let content = html! {
        div.heading {
            h1 { (title) }
            div.actions.screen-only {
                a.button href=(link.join("file")) { "Download" }
                @if draft.is_some() { a.button.primary href=(link.join("review")) { "Review and publish" } }
                @else { a.button href=(link.join("review")) { "Restore" } }
            }
        }
        p.muted { (visit.term.stamp(created.as_ref())) }
        @if figures.unplaced > 0 {
            (notice(Tone::Warn, &format!("{} could not be placed. They head the list of sections.", count(figures.unplaced, "section"))))
        }
        (figures::headlines(score))
        nav.tabs.screen-only aria-label="Browse by" {
            a href=(link) aria-current=[facet.is_none().then_some("true")] { "Sections" }
            @for (index, by) in FACETS.iter().enumerate() {
                a href=(link.with("by", by.key)) aria-current=[(facet == Some(index)).then_some("true")] { (by.plural) }
            }
        }
        @match facet {
            Some(facet) => (index(&timetable, &all.groups[facet], facet, &fields)),
            None => (list(&timetable, &all, 0..all.placements.len(), &fields)),
        }
    };
    Ok(visit.page(timetable.tab(), title, content))
}

pub(super) async fn download(Viewing(visit, timetable): Viewing) -> Result<impl IntoResponse> {
    let request =
        ExportFileRequest { name: timetable.name, format: FileFormat::Xlsx.into(), subject: None };
    let file = gather(visit.publisher().export_file(request)).await?;
    let headers = [
        (CONTENT_TYPE, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
        (CONTENT_DISPOSITION, "attachment; filename=timetable.xlsx"),
    ];
    Ok((headers, file.data))
}

fn index(timetable: &Timetable, groups: &[Group], facet: usize, fields: &Fields) -> Markup {
    let (by, query) = (&FACETS[facet], Query::new(fields.text("q")));
    if groups.is_empty() {
        return empty(
            &format!("No {}", by.plural.to_lowercase()),
            "No section of this timetable has one.",
        );
    }
    let found = groups.iter().filter(|group| query.matches(&group.keywords)).collect_vec();
    let page = Paged::new(&found, fields.number("page"), TILES);
    html! {
        form.card {
            (hidden("by", by.key))
            (search_box(&format!("Search the {}", by.plural.to_lowercase()), fields.text("q")))
            ul.tiles {
                @for Group { name, title, members, .. } in page.items {
                    li { a href=(timetable.link.with("by", by.key).with("of", name)) {
                        b { (name) } " " (title) small { (count(members.len(), "section")) }
                    } }
                }
            }
            (page.controls())
        }
    }
}

fn one(
    timetable: &Timetable,
    all: &SectionIndex,
    facet: usize,
    group: &Group,
    fields: &Fields,
) -> Markup {
    let (by, link) = (&FACETS[facet], &timetable.link);
    let own: Vec<&Placement> = group.members.iter().map(|&index| &all.placements[index]).collect();
    let seats: u64 = own.iter().map(|placement| u64::from(placement.enrolled)).sum();
    let busy = || {
        let starts =
            own.iter().filter_map(|placement| Some((words::read(placement.hours.as_ref())?, 1)));
        html! {
            h2 { "Sections across the week" }
            (heat::across_the_week("Sections by day and hour", &starts.collect_vec()))
        }
    };
    html! {
        p.crumbs { a href=(link) { (timetable.title) } " / " a href=(link.with("by", by.key)) { (by.plural) } }
        div.heading { h1 { (group.name) " " span.muted { (group.title) } } (print_button()) }
        p.muted { (count(own.len(), "section")) " · " (number(seats)) " seats taken" }
        div.card { (sections::week(&own, Some(&link.join("section")), false).unwrap_or_else(busy)) }
        (list(timetable, all, group.members.iter().copied(), fields))
    }
}

fn list(
    timetable: &Timetable,
    all: &SectionIndex,
    members: impl Iterator<Item = usize>,
    fields: &Fields,
) -> Markup {
    let query = Query::new(fields.text("q"));
    let found = members.filter(|&index| query.matches(&all.keywords[index]));
    let found = found.map(|index| &all.placements[index]).collect_vec();
    let page = Paged::new(&found, fields.number("page"), ROWS);
    html! {
        form.card {
            @for name in ["by", "of"] { @if let Some(value) = fields.get(name) { (hidden(name, value)) } }
            (search_box("Find a section by code, title, room or instructor", fields.text("q")))
            div { @if !found.is_empty() { (sections::table(page.items, Some(&timetable.link.join("section")))) } }
            (page.controls())
        }
    }
}
