//! Why a section is where it is, and why a student has the week that they have.

use aula_explain::itemised::{Alternative, Explanation, Verdict};
use aula_explain::wording::count;
use aula_explain::{Standing, Step};
use aula_proto::v1::ExplainSectionRequest;
use maud::{Markup, html};

use super::{Tone, badge, counted, inline, notice, stat, words};
use crate::Problem;
use crate::offering::Offering;
use crate::problem::Result;
use crate::visit::Visitor;

/// A section, a time and a room.
pub(crate) type Move<'a> = [&'a str; 3];

/// Draws a labelled button that makes some moves, or nothing for a visitor who may not.
pub(crate) type Offer<'a> = &'a dyn Fn(&str, &[Move]) -> Markup;

impl Visitor {
    pub(crate) async fn explain(
        &self,
        name: &str,
        section: &str,
        time: &str,
    ) -> Result<Explanation> {
        let request =
            ExplainSectionRequest { name: name.into(), section: section.into(), time: time.into() };
        let reasons = self.matcher().explain_section(request).await?.into_inner();
        serde_json::from_str(&reasons.json).map_err(Problem::internal)
    }
}

pub(crate) fn standing(offering: &Offering, explanation: &Explanation) -> Markup {
    let Explanation { section, course, instructors, enrolled, rooms, standing, .. } = explanation;
    html! {
        h1 { (section) " " span.muted { (offering.title(course)) } }
        @if matches!(standing, Standing::Placed { place, .. } if place.is_arranged()) {
            p.lead { "By arrangement, with no time or room" }
            ul.stats { (counted(*enrolled, "student", "seated")) }
        } @else if let Standing::Placed { place, rank, votes } = standing {
            p.lead { (place.hours.map_or(place.time.clone(), words::hours)) " · " (place.room) }
            @if !instructors.is_empty() { p.muted { "Taught by " (instructors.join(", ")) } }
            ul.stats {
                @if let Some(rank) = rank { (stat(&words::ordinal(*rank as usize), "choice of its instructors")) }
                (counted(*votes, "vote", "for this time"))
                (counted(*enrolled, "student", "seated"))
                (counted(*rooms, "suitable room", ""))
            }
        } @else {
            (notice(Tone::Bad, &format!("`{section}` {standing}.")))
        }
    }
}

/// A student's week in words, whose paragraphs each have a first line and perhaps a list.
pub(crate) fn week(text: &str) -> Markup {
    html! {
        @for paragraph in text.split("\n\n") {
            @let (items, lines): (Vec<_>, Vec<_>) = paragraph.lines().partition(|line| line.starts_with(' '));
            div.card {
                @for line in lines { p { (inline(line)) } }
                @if !items.is_empty() { ul { @for item in items { li { (inline(item.trim())) } } } }
            }
        }
    }
}

pub(crate) fn alternatives(offering: &Offering, explanation: &Explanation, offer: Offer) -> Markup {
    html! {
        @if explanation.alternatives.is_empty() {
            p { "Neither its instructors nor its voters prefer another time." }
        }
        ul.rows {
            @for other in &explanation.alternatives {
                li { (alternative(offering, &explanation.section, other, offer)) }
            }
        }
    }
}

fn alternative(offering: &Offering, section: &str, other: &Alternative, offer: Offer) -> Markup {
    let Alternative { time, rank, votes, blocking, verdict, .. } = other;
    html! {
        div {
            h3 { (offering.when(time)) }
            p.muted {
                @if let Some(rank) = rank { (words::ordinal(*rank as usize)) " choice · " }
                (count(*votes, "vote"))
                @if *blocking { " " (badge(Tone::Warn, "Blocking pair")) }
            }
            p { (inline(&format!("{verdict}."))) }
            @if let Verdict::Barred { chains: Some(chains), .. } = verdict {
                @if chains.is_empty() { p.muted { "No short chain of moves was found that would allow it." } }
                @for chain in chains {
                    div.chain {
                        p { (inline(&format!("Making way in {} {}:", count(chain.steps.len(), "move"), chain.price))) }
                        ol { @for step in &chain.steps { li { (inline(&step.to_string())) } } }
                        (offer("Make these moves", &chain.steps.iter().map(step).collect::<Vec<_>>()))
                    }
                }
            }
        }
        @if let Verdict::Free { room, .. } = verdict { (offer("Move here", &[[section, time, room]])) }
    }
}

fn step(Step { section, to, .. }: &Step) -> Move<'_> {
    [section, &to.time, &to.room]
}
