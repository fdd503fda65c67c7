//! What the timetable achieves, and what it leaves to be done.

use aula_explain::wording::{self, number, percent};
use aula_explain::{Advice, advise, clashing_courses};
use aula_model::catalogue::{Settings, Voting, Weights};
use aula_model::{Figures, TalliedTerm, Term, Timetable};
use itertools::Itertools;
use maud::{Markup, html};

use super::{Comparison, part};

/// The head of a list is what a reader acts on. The result's files hold the rest.
const ROWS_SHOWN: usize = 10;

/// Each unplaced section needs an answer, so more of them are shown.
const UNPLACED_SHOWN: usize = 50;

type Share = fn(&Figures) -> (u64, u64);

const HEADLINES: [(&str, Share); 4] = [
    ("of sections placed", |f| (f.sections - f.unplaced, f.sections)),
    ("of students have no clash", |f| (f.students_without_clash, f.students)),
    ("of votes honoured", |f| (f.votes_honoured, f.votes_cast)),
    ("of sections at the instructors’ first choice", |f| (f.first_choice, f.sections)),
];

impl<'a> Comparison<'a> {
    /// The plain matching's figures, unless they are the timetable's own.
    fn baseline(&self) -> Option<&'a Figures> {
        (self.figures != self.matching).then_some(self.matching)
    }
}

pub(super) fn headlines(comparison: &Comparison) -> Markup {
    let show = |share: Share, figures| {
        let (part, whole) = share(figures);
        percent(part, whole)
    };
    html! {
        ul.headlines {
            @for (label, share) in HEADLINES {
                @if let Some(value) = show(share, comparison.figures) {
                    li {
                        strong { (value) } " " (label)
                        @if let Some(plain) = comparison.baseline().and_then(|plain| show(share, plain)) {
                            small { "Plain matching: " (plain) }
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn figures(settings: &Settings, comparison: &Comparison) -> Markup {
    let plain = comparison.baseline().map(wording::figures);
    let Weights { clash, vote, rank, rule, .. } = settings.weights;
    html! {
        div.pair {
            table.numbers {
                thead { tr {
                    th { "Figure" } th { "This timetable" }
                    @if plain.is_some() { th { "Plain matching" } }
                } }
                tbody {
                    @for (row, (label, value)) in wording::figures(comparison.figures).iter().enumerate() {
                        tr {
                            th scope="row" { (label) } td { (value) }
                            @if let Some(plain) = &plain { td.note { (plain[row].1) } }
                        }
                    }
                }
            }
            dl.note {
                dt { "Method" }
                dd {
                    "Students voted for times under the " em { (settings.rule) } " rule, and instructors ranked them. "
                    "The plain matching gives each place to the section with the most votes for it. "
                    "This timetable was made in " em { (comparison.name) } " mode."
                }
                dt { "Clash" }
                dd { "Two of a student’s sections that overlap, or leave too little time to travel." }
                dt { "Votes honoured" }
                dd { "Votes for a time when the course meets, out of all the votes. " (spread(settings.rule)) }
                dt { "Votes and ranks given up" }
                dd { "How far the sections fall short of their most voted times, and of their instructors’ first choices." }
                dt { "Blocking pair" }
                dd { "A section and a time that its instructors prefer, when a room is free then or held with fewer votes." }
                dt { "Cost" }
                dd { (clash) " for a clash, " (vote) " for a vote given up, " (rank) " for a rank and " (rule) " for a point of penalty. Lower is better." }
            }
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
    let tables = html! {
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
    html! { @if clashing.len() + short.len() > 0 { (part("Worth a look", tables)) } }
}

/// A course's id, with the title of its first section.
fn course(term: &Term, id: &str) -> Markup {
    let row = term.catalogue().sections.iter().find(|row| row.course == id);
    html! { (id) @if let Some(row) = row.filter(|row| !row.title.is_empty()) { " " span.note { (row.title) } } }
}

fn more(total: usize, shown: usize) -> Markup {
    html! { @if total > shown { p.note { "And " (number(total - shown)) " more." } } }
}
