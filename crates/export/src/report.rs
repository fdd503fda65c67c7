//! One self-contained page about a timetable, for people who will not open its files.

mod charts;
mod outcome;
mod plots;
mod policies;
mod rooms;
mod usage;

use aula_explain::Listing;
use aula_explain::wording::{count, shared_score};
use aula_model::{Figures, Score, TalliedTerm, Timetable};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::Extract;

/// The page runs nothing and loads nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// A timetable's figures, and those of the plain matching.
#[derive(Debug, Clone, Copy)]
pub struct Comparison<'a> {
    /// How the timetable was made, such as `balanced`.
    pub name: &'a str,
    pub figures: &'a Figures,
    pub matching: &'a Figures,
}

/// As [`scored_report`], where only the [`Figures`] of the plain matching are known.
pub fn report(tallied: &TalliedTerm, timetable: &Timetable, comparison: &Comparison) -> String {
    let Comparison { name, figures, matching } = *comparison;
    let recount = Score::new(tallied, timetable);
    let score = Score::from_parts(*figures, recount.further().map(|(key, it)| (key.into(), it)));
    scored_report(tallied, timetable, name, &score, &Score::from(*matching))
}

/// The text of `report.html`, for a timetable that was made in some `mode`, beside the score of the
/// plain matching. It names no student, and gives away nobody's hours, needs or priority.
pub fn scored_report(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    mode: &str,
    score: &Score,
    matching: &Score,
) -> String {
    let scores: &[_] =
        if score.figures() == matching.figures() { &[score] } else { &[score, matching] };
    let rows = shared_score(scores, tallied);
    let (term, settings) = (&*tallied.term, tallied.term.settings());
    let listing = Listing::anonymous(term, timetable);
    let extract = Extract::new(settings, &listing, None);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { "Timetable report: " (extract.title()) }
                style { (PreEscaped(include_str!("report/style.css"))) }
            }
            body {
                header {
                    p.kicker { "Timetable report" }
                    h1 { (extract.title()) }
                    p.note {
                        (settings.first_day.strftime("%-d %B %Y")) " to "
                        (settings.last_day.strftime("%-d %B %Y")) " · "
                        (count(score.figures().students, "student")) " · "
                        (count(term.courses.len(), "course")) " · "
                        (count(term.rooms.len(), "room"))
                    }
                }
                main {
                    (outcome::headlines(&rows))
                    (outcome::unplaced(tallied, timetable))
                    (part("The figures", outcome::figures(term, mode, &rows)))
                    (part("Who is served", charts::service(tallied, timetable)))
                    (part("The week", charts::week(tallied, timetable, &extract.days())))
                    (outcome::attention(tallied, timetable))
                    (policies::policies(term, timetable))
                    (part("Rooms", rooms::rooms(term, timetable, &extract)))
                }
                footer.note { "Made with Aula. This report counts students and names none." }
            }
        }
    };
    page.into_string() + "\n"
}

fn part(heading: &str, content: Markup) -> Markup {
    html! { section { h2 { (heading) } (content) } }
}
