//! What `check` reports on a term.

use std::fmt::Display;

use aula_explain::wording::count;
use aula_explain::{CoursePair, Diagnosis, Selections, Shortages};
use aula_model::{Score, TalliedTerm, Unplaced};
use serde::Serialize;

use super::figures;
use super::output::{LARGEST, list, print, status};
use crate::exit::Outcome;

/// A timetable, judged.
#[derive(Serialize)]
pub(crate) struct Scored {
    #[serde(flatten)]
    pub score: Score,
    pub violations: Vec<String>,
    pub unplaced_sections: Vec<Unplaced>,
    pub clashing_courses: Vec<CoursePair>,
    pub shortages: Shortages,
}

/// A well-formed term.
#[derive(Serialize)]
pub(crate) struct TermChecked {
    pub term: String,
    pub sections: usize,
    pub times: usize,
    pub rooms: usize,
    pub students: usize,
    pub placeable: Placeable,
    #[serde(flatten)]
    pub diagnosis: Diagnosis,
    pub selections: Selections,
    /// In the best timetable that was found, if none was found for all.
    pub unplaced_sections: Vec<Unplaced>,
}

/// Whether every section can have a place at once.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Placeable {
    Yes,
    /// Proved so.
    Impossible,
    /// A search failed, which proves nothing.
    NotFound,
}

pub(crate) fn scored(scored: &Scored, tallied: &TalliedTerm, json: bool) -> Outcome {
    let Scored { score, violations, unplaced_sections, clashing_courses, shortages } = scored;
    let figures = score.figures();
    print(scored, json, || {
        let verdict = vec![verdict(violations.len(), figures.unplaced), String::new()];
        let unplaced = figures::unplaced("Unplaced", unplaced_sections);
        let pairs = clashing_courses.iter().take(LARGEST);
        let clashing = list(
            "Most clashes",
            pairs.map(|CoursePair { courses: [a, b], students }| {
                format!("`{a}` and `{b}`: {}", count(*students, "student"))
            }),
        );
        [
            verdict,
            figures::table(&[("", score)], tallied),
            clashing,
            paragraph(shortages),
            list("Broken", violations.iter()),
            unplaced,
        ]
        .concat()
    })?;
    Ok(status(violations.is_empty() && figures.unplaced == 0))
}

pub(super) fn verdict(violations: usize, unplaced: u64) -> String {
    let broken = match violations {
        0 => "keeps every hard constraint".into(),
        _ => format!("breaks {}", count(violations, "hard constraint")),
    };
    match unplaced {
        0 => format!("The timetable {broken}."),
        _ => format!("The timetable {broken}, and leaves {} unplaced.", count(unplaced, "section")),
    }
}

pub(crate) fn term_checked(checked: &TermChecked, json: bool) -> Outcome {
    print(checked, json, || {
        let size = format!(
            "`{}` is well formed: {}, {}, {} and {}.",
            checked.term,
            count(checked.sections, "section"),
            count(checked.times, "time"),
            count(checked.rooms, "room"),
            count(checked.students, "student")
        );
        let verdict = match checked.placeable {
            Placeable::Yes => "Every section can be placed.",
            Placeable::Impossible => "It is proved impossible to place every section.",
            Placeable::NotFound => {
                "A timetable that places every section was not found, though one may exist."
            }
        };
        let unplaced =
            figures::unplaced("Unplaced in the best that was found", &checked.unplaced_sections);
        [
            vec![size, verdict.into()],
            unplaced,
            paragraph(&checked.selections),
            paragraph(&checked.diagnosis),
        ]
        .concat()
    })?;
    Ok(status(checked.placeable == Placeable::Yes))
}

/// The text after a blank line, or nothing if there is none.
fn paragraph(text: &impl Display) -> Vec<String> {
    let text = text.to_string();
    Vec::from_iter((!text.trim().is_empty()).then(|| format!("\n{}", text.trim())))
}
