//! `aula explain`.

use aula_explain::{explain, explain_time};

use super::solved::Solved;
use crate::exit::{Outcome, Status};
use crate::show;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    solved: Solved,
    /// The section's id
    section: String,
    /// Price a move to this time, with the cheapest short chains of moves that would allow it
    #[arg(long)]
    time: Option<String>,
}

pub(super) fn run(Args { solved, section, time }: &Args, json: bool) -> Outcome {
    let explanation = if let Some(served) = solved.served() {
        served.explain(&solved.dir, section, time.as_deref())?
    } else {
        let (tallied, timetable) = solved.read()?;
        match time {
            Some(time) => explain_time(&tallied, &timetable, section, time)?,
            None => explain(&tallied, &timetable, section)?,
        }
    };
    show::print(&explanation, json, || vec![explanation.to_string()])?;
    Ok(Status::Done)
}
