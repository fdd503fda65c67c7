//! Sections and their places, as a table, as a week and as changes.

use aula_explain::wording::number;
use aula_model::catalogue::Hours;
use aula_model::{ARRANGED, Meeting, ONLINE, Weeks};
use aula_proto::v1::{Placement, SectionChange};
use itertools::Itertools;
use maud::{Markup, html};

use super::week::{self, Block};
use super::{Tone, badge, words};
use crate::url::Url;

/// Where a section's own page is, if it has one. The section is its field `section`.
pub(crate) type Target<'a> = Option<&'a Url>;

pub(crate) fn table(placements: &[&Placement], target: Target) -> Markup {
    html! {
        table.stacking {
            thead { tr {
                th scope="col" { "Section" } th scope="col" { "When" } th scope="col" { "Where" }
                th scope="col" { "Taught by" } th.number scope="col" { "Students" }
            } }
            tbody {
                @for placement in placements {
                    tr {
                        (name(placement, target))
                        td data-label="When" { (when(placement)) }
                        td data-label="Where" { (room(placement)) }
                        td data-label="Taught by" { (placement.instructors.join(", ")) }
                        td.number data-label="Students" { (number(placement.enrolled)) }
                    }
                }
            }
        }
    }
}

/// With `is_one_person`, sections that overlap are marked.
pub(crate) fn week(
    placements: &[&Placement],
    target: Target,
    is_one_person: bool,
) -> Option<Markup> {
    let placed = placements.iter().filter_map(|&it| Some((it, words::read(it.hours.as_ref())?)));
    let placed = placed.collect_vec();
    let blocks = placed.iter().map(|&(placement, hours)| Block {
        hours,
        title: &placement.section,
        detail: &placement.room,
        link: target.map(|page| page.with("section", &placement.section)),
        clashes: is_one_person && placed.iter().filter(|other| overlap(hours, other.1)).count() > 1,
    });
    week::week(&blocks.collect_vec())
}

pub(crate) fn overlap(one: Hours, other: Hours) -> bool {
    let [one, other] = [one, other].map(|Hours { days, start, end, weeks }| Meeting {
        days,
        weeks: weeks.unwrap_or(Weeks::first(Weeks::MAX)),
        start,
        end,
    });
    one.overlaps(&other)
}

pub(crate) fn changes<'a>(
    changes: impl IntoIterator<Item = &'a SectionChange>,
    sides: [&str; 2],
    target: Target,
) -> Markup {
    html! {
        table.stacking {
            thead { tr { th scope="col" { "Section" } @for side in sides { th scope="col" { (side) } } } }
            tbody {
                @for SectionChange { before, after, .. } in changes {
                    @let is_retaught = before.iter().zip(after).any(|(a, b)| a.instructors != b.instructors);
                    tr {
                        @if let Some(either) = after.as_ref().or(before.as_ref()) {
                            (name(either, target.filter(|_| after.is_some())))
                        }
                        @for (label, side) in sides.iter().zip([before, after]) {
                            td data-label=(label) { div {
                                @if let Some(placement) = side {
                                    (when(placement))
                                    small { (room(placement)) }
                                    @if is_retaught { small { (placement.instructors.join(", ")) } }
                                } @else { span.muted { "Not there" } }
                            } }
                        }
                    }
                }
            }
        }
    }
}

fn name(placement: &Placement, target: Target) -> Markup {
    let Placement { section, title, component, .. } = placement;
    let about = [title, component].into_iter().filter(|part| !part.is_empty()).join(" · ");
    html! {
        th scope="row" {
            @if let Some(page) = target { a href=(page.with("section", section)) { (section) } }
            @else { (section) }
            small { (about) }
        }
    }
}

fn when(placement: &Placement) -> Markup {
    html! {
        @if let Some(hours) = words::read(placement.hours.as_ref()) { (words::hours(hours)) }
        @else if placement.time == ARRANGED { "By arrangement" }
        @else { (badge(Tone::Bad, "No time yet")) }
    }
}

fn room(Placement { room, campus, .. }: &Placement) -> String {
    match room.as_str() {
        ONLINE => "Online".to_owned(),
        _ if room.starts_with(campus) => room.clone(),
        _ => format!("{room}, {campus}"),
    }
}
