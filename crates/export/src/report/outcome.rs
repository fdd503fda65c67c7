//! What the timetable achieves, and what it leaves to be done.

use aula_explain::wording::{Row, Value, number};
use aula_explain::{Advice, Reader, Shortages, advise, clashing_courses, shortages};
use aula_model::catalogue::Voting;
use aula_model::{CRITERIA, TalliedTerm, Term, Timetable};
use itertools::Itertools;
use maud::{Markup, html};

use super::part;

/// The head of a list is what a reader acts on. The result's files hold the rest.
const ROWS_SHOWN: usize = 10;

/// A headline of more characters is a phrase, and is set smaller.
const LONGEST_NUMBER: usize = 11;

/// Each unplaced section needs an answer, so more of them are shown.
const UNPLACED_SHOWN: usize = 50;

pub(super) fn headlines(rows: &[Row]) -> Markup {
    let brief = |value: &Value| value.share.as_ref().unwrap_or(&value.figure).clone();
    html! {
        ul.headlines {
            @for row in rows.iter().filter(|row| row.is_headline) {
                @let (own, plain) = (brief(&row.values[0]), row.values.get(1).map(brief));
                li {
                    strong class=[(own.len() > LONGEST_NUMBER).then_some("long")] { (own) } " " (row.label)
                    @if let Some(plain) = plain { small { "Plain matching: " (plain) } }
                }
            }
        }
    }
}

pub(super) fn figures(term: &Term, mode: &str, rows: &[Row]) -> Markup {
    let rule = term.settings().rule;
    let weight = |row: &Row| {
        let criterion = CRITERIA.iter().find(|criterion| criterion.label() == row.label)?;
        Some(term.tables().weight(criterion))
    };
    html! {
        table.numbers {
            thead { tr {
                th { "Figure" } th { "This timetable" }
                @if rows.iter().any(|row| row.values.len() > 1) { th { "Plain matching" } }
            } }
            tbody { @for row in rows { tr {
                th scope="row" {
                    (row.label)
                    small { (row.meaning) @if let Some(weight) = weight(row) { " Each costs " (number(weight)) "." } }
                }
                @for (column, value) in row.values.iter().enumerate() {
                    @if column == 0 { td { (value) } } @else { td.note { (value) } }
                }
            } } }
        }
        p.note {
            "Students voted for times under the " em { (rule) } " rule, and instructors ranked them. " (spread(rule))
            " The plain matching gives each place to the section with the most votes for it. "
            "This timetable was made in " em { (mode) } " mode, for the objective " em { (term.objective()) } "."
        }
    }
}

/// Why a timetable that suits every student may still honour only some of the votes.
fn spread(rule: Voting) -> &'static str {
    match rule {
        Voting::Relative => "",
        Voting::Independent => {
            "A ballot votes for each of its courses at each of its times, so even a timetable \
             that suits everyone honours only some."
        }
        Voting::Borda => {
            "A ballot gives votes to a course’s lower choices too, so even a timetable of first \
             choices honours only some."
        }
    }
}

pub(super) fn unplaced(tallied: &TalliedTerm, timetable: &Timetable) -> Markup {
    let unplaced = aula_model::unplaced(tallied, &timetable.places);
    let rows = html! {
        table {
            thead { tr { th { "Section" } th { "Why" } } }
            tbody {
                @for section in unplaced.iter().take(UNPLACED_SHOWN) {
                    tr { th scope="row" { (section.section) } td { (section.reason) } }
                }
            }
        }
        (more(unplaced.len(), UNPLACED_SHOWN))
    };
    html! { @if !unplaced.is_empty() { (part("Sections without a place", rows)) } }
}

pub(super) fn attention(tallied: &TalliedTerm, timetable: &Timetable) -> Markup {
    let term = &*tallied.term;
    let clashing = clashing_courses(term, timetable);
    let short = advise(tallied).into_iter().filter_map(|advice| match advice {
        Advice::AnotherSection { course, demand, seats, sections } => {
            Some((course, [demand, seats, sections]))
        }
        _ => None,
    });
    let short = short.collect_vec();
    let shortages = shortages(tallied, timetable, Reader::Anyone);
    let tables = html! {
        (remedies(term, &shortages))
        div.pair {
            @if !clashing.is_empty() { div {
                table.numbers {
                    caption { "Courses that clash" }
                    thead { tr { th { "Courses" } th { "Students" } } }
                    tbody {
                        @for pair in clashing.iter().take(ROWS_SHOWN) {
                            tr {
                                th scope="row" { (course(term, &pair.courses[0])) " and " (course(term, &pair.courses[1])) }
                                td { (number(pair.students)) }
                            }
                        }
                    }
                }
                (more(clashing.len(), ROWS_SHOWN))
            } }
            @if !short.is_empty() { div {
                table.numbers {
                    caption { "Courses with too few seats" }
                    thead { tr { th { "Course" } th { "Requests" } th { "Seats" } th { "Sections to add" } } }
                    tbody {
                        @for (id, numbers) in short.iter().take(ROWS_SHOWN) {
                            tr { th scope="row" { (course(term, id)) } @for &value in numbers { td { (number(value)) } } }
                        }
                    }
                }
                (more(short.len(), ROWS_SHOWN))
            } }
        }
    };
    html! { @if clashing.len() + short.len() + shortages.courses.len() > 0 { (part("Worth a look", tables)) } }
}

fn remedies(term: &Term, Shortages { courses, .. }: &Shortages) -> Markup {
    let cell = |remedy: Option<(u32, String)>| {
        html! {
            td { @if let Some((saved, how)) = remedy { (number(saved)) small { (with_ids(&how)) } } @else { "–" } }
        }
    };
    html! { @if !courses.is_empty() {
        table.numbers {
            caption { "Where more seats would save the most requests" }
            thead { tr { th { "Course" } th { "Unmet" } th { "Saved by more seats" } th { "Saved by another section" } } }
            tbody { @for shortage in courses { tr {
                th scope="row" { (course(term, &shortage.course)) }
                td { (number(shortage.unmet)) }
                (cell(shortage.more_seats.as_ref().map(|it| (it.saved, it.to_string()))))
                (cell(shortage.another_section.as_ref().map(|it| (it.saved, it.to_string()))))
            } } }
        }
        p.note.after-table {
            "These count students whose other classes leave them free. Their own hours and needs are "
            "private, and may keep some away."
        }
    } }
}

/// A sentence in which ids stand between backticks.
fn with_ids(sentence: &str) -> Markup {
    html! {
        @for (index, text) in sentence.split('`').enumerate() {
            @if index % 2 == 1 { b { (text) } } @else { (text) }
        }
    }
}

/// A course's id, with the title of its first section.
fn course(term: &Term, id: &str) -> Markup {
    let row = term.catalogue().sections.iter().find(|row| row.course == id);
    html! { (id) @if let Some(row) = row.filter(|row| !row.title.is_empty()) { " " span.note { (row.title) } } }
}

fn more(total: usize, shown: usize) -> Markup {
    html! { @if total > shown { p.note { "And " (number(total - shown)) " more." } } }
}
