//! What `solve` and `check` report on an ITC-2019 problem.

use std::path::Path;

use aula_explain::wording::number;
use aula_solver::itc::{Problem, Score, Summary};
use serde_json::json;

use super::check::verdict;
use super::output::{grid, list, print, status, text};
use super::result::wrote;
use crate::exit::{Outcome, Status};

pub(crate) fn problem_checked(problem: &Problem, json: bool) -> Outcome {
    let name = problem.name();
    print(&json!({ "problem": name }), json, || vec![format!("`{name}` is well formed.")])?;
    Ok(Status::Done)
}

pub(crate) fn problem_scored(score: &Score, json: bool) -> Outcome {
    print(score, json, || lines(score))?;
    Ok(status_of(score))
}

pub(crate) fn problem_solved(summary: &Summary, out: &Path, json: bool) -> Outcome {
    text(&match json {
        true => aula_formats::summary_json(summary),
        false => [lines(&summary.score), wrote("solution.xml and summary.json", Some(out))]
            .concat()
            .join("\n"),
    })?;
    Ok(status_of(&summary.score))
}

fn lines(score: &Score) -> Vec<String> {
    let figures = [
        ("Time penalties", score.time),
        ("Room penalties", score.room),
        ("Distribution penalties", score.distribution),
        ("Student conflicts", score.student),
        ("Cost", score.cost),
    ];
    [
        vec![verdict(score.violations.len(), score.unplaced), String::new()],
        grid(&figures.map(|(label, value)| vec![label.into(), number(value)])),
        list("Broken", score.violations.iter()),
    ]
    .concat()
}

fn status_of(score: &Score) -> Status {
    status(score.violations.is_empty() && score.unplaced == 0)
}
