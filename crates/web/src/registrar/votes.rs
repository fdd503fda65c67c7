//! Turnout, Δ and Θ, as they move.

use std::cmp::Reverse;

use aula_explain::wording::number;
use aula_model::catalogue::Hours;
use aula_proto::names;
use aula_proto::v1::{CoursePair, CourseTally, SummariseTallyRequest, TallySummary};
use itertools::Itertools;
use maud::{Markup, html};

use super::window;
use crate::fields::Fields;
use crate::offering::Offering;
use crate::problem::Result;
use crate::view::{Page, Query, Tab, counted, empty, heat, live, scrolling, search_box, words};
use crate::visit::Visit;

/// The courses, the pairs and the times that a desktop shows at a glance.
const ROWS: u32 = 12;
const COLUMNS: usize = 14;

pub(super) async fn show(visit: Visit, fields: Fields) -> Result<Page> {
    let (offering, text) = (visit.offering().await?, fields.text("q"));
    let (term, query) = (&offering.term, Query::new(text));
    let found = if query.is_empty() { Vec::new() } else { offering.search(&query) };
    let courses = found.iter().map(|&course| term.course_names[course].to_owned()).collect();
    let request =
        SummariseTallyRequest { name: names::TALLY.name([&visit.term.id]), courses, limit: ROWS };
    let summary = visit.aggregator().summarise_tally(request).await?.into_inner();
    let ballots = summary.tally.as_ref().map_or(0, |tally| tally.ballots);

    let moving = html! {
        ul.stats {
            (counted(ballots, "ballot", "cast"))
            (counted(term.courses.len(), "course", ""))
            (counted(term.sections.len(), "section", ""))
            (counted(term.rooms.len(), "room", ""))
        }
        form #filter { (search_box("Look only at these courses", text)) }
        @if ballots == 0 { (empty("No ballots yet", "The votes appear here as they are cast.")) }
        @else if found.is_empty() && !query.is_empty() { (empty("No course matches", "Try fewer letters.")) }
        @else { (votes(&offering, &summary)) }
    };
    let content = html! {
        div.heading { h1 { "Voting" } a.button href="/upload" { "Upload new files" } }
        (window::form(&visit.term))
        (live(Some(visit.link(Tab::Votes).with("q", text)), moving))
    };
    Ok(visit.page(Tab::Votes, "Voting", content))
}

fn votes(offering: &Offering, summary: &TallySummary) -> Markup {
    let totals = summary.times.iter().filter_map(|total| {
        Some((offering.hours(offering.term.time_names.id(&total.time)?), total.votes))
    });
    html! {
        section #delta.card {
            h2 { "Δ: votes for each course at each time" }
            p.muted { "The most wanted courses, at their most voted times." }
            (scrolling("Votes by course and time", delta(offering, &summary.courses)))
        }
        @if summary.courses.iter().any(|course| !course.busy.is_empty()) {
            section #busy.card {
                h2 { "Students who are busy" }
                p.muted { "At the worst times for the same courses: those who cannot come, and in brackets those who would rather not." }
                (scrolling("Busy students by course and time", busy(offering, &summary.courses)))
            }
        }
        div.columns {
            section.card {
                h2 { "Votes across the week" }
                p.muted { "A vote shows on each day that its time meets." }
                (heat::across_the_week("Votes by day and hour", &totals.collect_vec()))
            }
            section #theta.card {
                h2 { "Θ: courses that share the most students" }
                p.muted { "These students clash if the two meet at once." }
                (theta(offering, &summary.pairs))
            }
        }
    }
}

fn delta(offering: &Offering, courses: &[CourseTally]) -> Markup {
    let cells = courses.iter().flat_map(|course| &course.delta);
    let most = cells.clone().map(|cell| cell.votes).max().unwrap_or(0);
    let times = heaviest(offering, cells.map(|cell| (cell.time.as_str(), cell.votes)));
    matrix(offering, courses, &times, |course, time| {
        let votes = course.delta.iter().find(|cell| cell.time == time).map_or(0, |cell| cell.votes);
        heat::cell(votes.into(), most.into())
    })
}

fn busy(offering: &Offering, courses: &[CourseTally]) -> Markup {
    let cells = courses.iter().flat_map(|course| &course.busy);
    let most = cells.clone().map(|cell| cell.firm + cell.soft).max().unwrap_or(0);
    let times = heaviest(offering, cells.map(|cell| (cell.time.as_str(), cell.firm + cell.soft)));
    matrix(offering, courses, &times, |course, time| {
        let cell = course.busy.iter().find(|cell| cell.time == time);
        let (firm, soft) = cell.map_or((0, 0), |cell| (cell.firm, cell.soft));
        let text =
            html! { @if firm > 0 { (number(firm)) } @if soft > 0 { " (" (number(soft)) ")" } };
        heat::shaded((firm + soft).into(), most.into(), text)
    })
}

/// The times with the largest totals, in the order of the week.
fn heaviest<'a>(
    offering: &Offering,
    amounts: impl Iterator<Item = (&'a str, u32)>,
) -> Vec<(&'a str, Hours)> {
    let totals = amounts.map(|(time, amount)| (time, u64::from(amount))).into_grouping_map().sum();
    let heaviest =
        totals.into_iter().k_smallest_by_key(COLUMNS, |&(time, total)| (Reverse(total), time));
    let times = heaviest
        .filter_map(|(time, _)| Some((time, offering.hours(offering.term.time_names.id(time)?))));
    times
        .sorted_by_key(|&(time, hours)| (hours.days.iter().next(), hours.days, hours.start, time))
        .collect()
}

/// A row for each course, and a column for each time.
fn matrix(
    offering: &Offering,
    courses: &[CourseTally],
    times: &[(&str, Hours)],
    cell: impl Fn(&CourseTally, &str) -> Markup,
) -> Markup {
    html! {
        table.heat.matrix {
            thead { tr {
                th scope="col" { "Course" } th scope="col" { "Students" }
                @for (_, hours) in times {
                    th scope="col" title=(words::hours(*hours)) {
                        (hours.days) small { (hours.start) }
                        @if let Some(weeks) = hours.weeks { small { (words::weeks(weeks)) } }
                    }
                }
            } }
            tbody {
                @for row in courses {
                    tr {
                        th scope="row" { (row.course) " " span.muted { (offering.title(&row.course)) } }
                        td { (number(row.demand)) }
                        @for (time, _) in times { (cell(row, time)) }
                    }
                }
            }
        }
    }
}

fn theta(offering: &Offering, pairs: &[CoursePair]) -> Markup {
    let Some(most) = pairs.first().map(|pair| pair.students) else {
        return html! { p { "No two courses share a student yet." } };
    };
    html! {
        table {
            thead { tr { th scope="col" { "Courses" } th.number scope="col" { "Students" } } }
            tbody {
                @for CoursePair { course, other, students } in pairs {
                    tr {
                        th scope="row" {
                            span title=(offering.title(course)) { (course) } span.muted { " and " }
                            span title=(offering.title(other)) { (other) }
                        }
                        td.number { progress value=(students) max=(most) aria-hidden="true" {} " " (number(*students)) }
                    }
                }
            }
        }
    }
}
