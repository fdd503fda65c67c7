//! What `tally` and `solve` report, whether they ran here or on a server.

use std::cmp::Reverse;
use std::path::Path;

use aula_explain::wording::{count, number};
use aula_model::{Score, TalliedTerm};
use aula_solver::{Changes, Mode, Report};
use itertools::Itertools;
use serde::Serialize;
use serde_json::json;

use super::figures;
use super::output::{LARGEST, list, print, status, text};
use crate::exit::{Outcome, Status};

/// How many of a course's students are busy at a time.
#[derive(Serialize)]
pub(crate) struct Busy<'a> {
    pub course: &'a str,
    pub time: &'a str,
    pub firm: u32,
    pub soft: u32,
}

/// Reports the cells of Δ (course, time, votes) and the pairs of Θ (course, other, students).
pub(crate) fn tally<'a>(
    ballots: u64,
    delta: impl Iterator<Item = (&'a str, &'a str, u32)>,
    theta: impl Iterator<Item = (&'a str, &'a str, u32)>,
    busy: Vec<Busy>,
    out: Option<&Path>,
    json: bool,
) -> Outcome {
    let delta = delta.collect_vec();
    let theta = theta.map(|(a, b, students)| (a.min(b), a.max(b), students)).collect_vec();
    let votes: u64 = delta.iter().map(|&(.., votes)| u64::from(votes)).sum();
    let mut totals = json!({ "ballots": ballots, "votes": votes, "delta_cells": delta.len(), "theta_cells": theta.len() });
    if json && !busy.is_empty() {
        totals["busy"] = json!(busy);
    }
    print(&totals, json, || {
        let largest = |cells: &[(&'a str, &'a str, u32)]| {
            cells
                .iter()
                .copied()
                .k_smallest_by_key(LARGEST, |&(a, b, count)| (Reverse(count), a, b))
        };
        let voted = largest(&delta).map(|(course, time, votes)| {
            format!("`{course}` at `{time}`: {}", count(votes, "vote"))
        });
        let shared = largest(&theta)
            .map(|(a, b, students)| format!("`{a}` and `{b}`: {}", count(students, "student")));
        let busiest = busy
            .iter()
            .k_smallest_by_key(LARGEST, |it| (Reverse((it.firm, it.soft)), it.course, it.time));
        let busiest = busiest.map(|&Busy { course, time, firm, soft }| {
            let (firm, soft) = (count(firm, "student"), number(soft));
            format!("`{course}` at `{time}`: {firm} cannot come, and {soft} would rather not")
        });
        [
            vec![format!("Counted {} into {}.", count(ballots, "ballot"), count(votes, "vote"))],
            list("Most voted", voted),
            list("Most wanted together", shared),
            list("Most often busy", busiest),
            wrote("delta.csv and theta.csv", out),
        ]
        .concat()
    })?;
    Ok(Status::Done)
}

/// What `summary.json` holds, and for a what-if the score of the term as it is.
#[derive(Serialize)]
struct Compared<'a> {
    #[serde(flatten)]
    report: &'a Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    unchanged: Option<&'a Score>,
}

/// Reports a solve beside the plain matching, or a what-if beside the `unchanged` term.
pub(crate) fn solved(
    tallied: &TalliedTerm,
    report: &Report,
    unchanged: Option<&Score>,
    out: Option<&Path>,
    json: bool,
) -> Outcome {
    let Report { score, matching, unplaced_sections, run, .. } = report;
    let figures = score.figures();
    if json {
        text(&aula_formats::summary_json(&Compared { report, unchanged }))?;
    } else {
        let mode = run.mode.to_string();
        let columns = match unchanged {
            Some(unchanged) => vec![("what if", score), ("as it is", unchanged)],
            None if run.mode == Mode::Matching => vec![(mode.as_str(), score)],
            None => vec![(mode.as_str(), score), ("matching", matching)],
        };
        let headline = format!(
            "Placed {} of {}, for {}.",
            number(figures.sections - figures.unplaced),
            count(figures.sections, "section"),
            count(figures.students, "student")
        );
        let changed = report.changes().map(|Changes { moved, reseated }| {
            format!(
                "Moved {}, and reseated {}.",
                count(moved, "section"),
                count(reseated, "student")
            )
        });
        let lines = [
            [headline].into_iter().chain(changed).chain([String::new()]).collect(),
            figures::table(&columns, tallied),
            figures::unplaced("Unplaced", unplaced_sections),
            wrote("the timetable, its enrolments and its summary", out),
        ];
        text(&lines.concat().join("\n"))?;
    }
    Ok(status(figures.unplaced == 0))
}

pub(super) fn wrote(files: &str, out: Option<&Path>) -> Vec<String> {
    out.map(|out| format!("\nWrote {files} to {}.", out.display())).into_iter().collect()
}
