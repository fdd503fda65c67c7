//! What `tally` and `solve` report, whether they ran here or on a server.

use std::cmp::Reverse;
use std::path::Path;

use aula_explain::wording::{count, number};
use aula_solver::{Changes, Mode, Summary};
use itertools::Itertools;
use serde_json::json;

use super::figures;
use super::output::{LARGEST, list, print, status, text};
use crate::exit::{Outcome, Status};

/// Reports the cells of Δ (course, time, votes) and the pairs of Θ (course, other, students).
pub(crate) fn tally<'a>(
    ballots: u64,
    delta: impl Iterator<Item = (&'a str, &'a str, u32)>,
    theta: impl Iterator<Item = (&'a str, &'a str, u32)>,
    out: Option<&Path>,
    json: bool,
) -> Outcome {
    let delta = delta.collect_vec();
    let theta = theta.map(|(a, b, students)| (a.min(b), a.max(b), students)).collect_vec();
    let votes: u64 = delta.iter().map(|&(.., votes)| u64::from(votes)).sum();
    let totals = json!({ "ballots": ballots, "votes": votes, "delta_cells": delta.len(), "theta_cells": theta.len() });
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
        [
            vec![format!("Counted {} into {}.", count(ballots, "ballot"), count(votes, "vote"))],
            list("Most voted", voted),
            list("Most wanted together", shared),
            wrote("delta.csv and theta.csv", out),
        ]
        .concat()
    })?;
    Ok(Status::Done)
}

/// Reports a solve beside the plain matching. With `json`, it prints `summary.json`.
pub(crate) fn solved(summary: &Summary, out: Option<&Path>, json: bool) -> Outcome {
    let Summary { figures, changes, matching, unplaced_sections, run } = summary;
    if json {
        text(&aula_formats::summary_json(summary))?;
    } else {
        let mode = run.mode.to_string();
        let columns = [(mode.as_str(), figures), ("matching", matching)];
        let headline = format!(
            "Placed {} of {}, for {}.",
            number(figures.sections - figures.unplaced),
            count(figures.sections, "section"),
            count(figures.students, "student")
        );
        let changed = changes.map(|Changes { moved, reseated }| {
            format!(
                "Moved {}, and reseated {}.",
                count(moved, "section"),
                count(reseated, "student")
            )
        });
        let lines = [
            [headline].into_iter().chain(changed).chain([String::new()]).collect(),
            figures::table(if run.mode == Mode::Matching { &columns[..1] } else { &columns }),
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
