//! `aula explain`.

use std::fmt::Display;

use aula_explain::{Reader, explain_student, itemised};
use serde::Serialize;

use super::solved::Solved;
use crate::exit::{Outcome, Status};
use crate::show;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    solved: Solved,
    /// The section's id
    #[arg(required_unless_present = "student")]
    section: Option<String>,
    /// Price a move to this time, with the cheapest short chains of moves that would allow it
    #[arg(long)]
    time: Option<String>,
    /// Instead of a section: say what this student asked for, what they got, and why
    #[arg(long, value_name = "ID", conflicts_with_all = ["section", "time"])]
    student: Option<String>,
}

pub(super) fn run(Args { solved, section, time, student }: &Args, json: bool) -> Outcome {
    let (section, time) = (section.as_deref().unwrap_or_default(), time.as_deref());
    if let Some(served) = solved.served() {
        return match student {
            Some(student) => print(served.explain_student(&solved.dir, student)?, json),
            None => print(served.explain(&solved.dir, section, time)?, json),
        };
    }
    let (tallied, timetable) = solved.read()?;
    match student {
        Some(student) => print(explain_student(&tallied, &timetable, student)?, json),
        None => {
            print(itemised::explain(&tallied, &timetable, section, time, Reader::Registrar)?, json)
        }
    }
}

fn print(reasons: impl Serialize + Display, json: bool) -> Outcome {
    show::print(&reasons, json, || vec![reasons.to_string()])?;
    Ok(Status::Done)
}
