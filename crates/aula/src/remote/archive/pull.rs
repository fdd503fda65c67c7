//! `aula pull`.

use std::path::PathBuf;

use aula_aggregator::Recount;
use aula_model::{BallotRow, Term};
use serde_json::json;

use super::source::{damaged, download};
use crate::exit::{Outcome, Status};
use crate::local::Overwrite;
use crate::remote::client::Target;
use crate::show::{self, count};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// The term folder to write
    #[arg(long, value_name = "TERM")]
    out: PathBuf,
    #[command(flatten)]
    overwrite: Overwrite,
}

pub(super) async fn run(Args { target, out, overwrite }: Args, json: bool) -> Outcome {
    let (id, folder) = (&target.id, out.display());
    overwrite.check(&out)?;
    // From the log, since pages of ballots would not all be from one position.
    let history = download(&target.server.connect()?, id, true).await?;
    let recount = Recount::new(&history, u64::MAX).map_err(damaged)?;
    let term = recount.tallied(false).inputs()?.term;

    let (mut ballots, mut trimmed, mut unfit) = (0_u64, 0_u64, Vec::new());
    aula_formats::write_term(&out, term.catalogue(), |write| {
        for (student, cast) in recount.ballots() {
            let cast: Vec<_> = cast.collect();
            let rows: Vec<_> = cast.iter().filter_map(|&row| still_counted(&term, row)).collect();
            ballots += u64::from(!rows.is_empty());
            trimmed += u64::from(rows != cast);
            if term.check_ballot(&rows).is_err() {
                unfit.push(format!(
                    "the ballot of `{student}` was cast under an earlier catalogue or rule, and \
                     breaks the present one; `aula check` names its rows"
                ));
            }
            write(student, &rows);
        }
    })?;
    if trimmed > 0 {
        let trimmed = count(trimmed, "ballot");
        show::warnings(&[format!("left out of {trimmed} the courses and times that have gone")]);
    }
    show::warnings(&unfit);
    let position = recount.position();
    let report =
        json!({ "term": id, "position": position, "ballots": ballots, "trimmed": trimmed });
    show::print(&report, json, || {
        vec![format!("Wrote the term {id}, with {}, to {folder}.", count(ballots, "ballot"))]
    })?;
    Ok(Status::Done)
}

/// A row as the tally reads it, without any course or time that has left the catalogue.
fn still_counted<'a>(term: &Term, row: BallotRow<'a>) -> Option<BallotRow<'a>> {
    match (term.course(row.course), term.time_names.id(row.time)) {
        (Some(_), None) => Some(BallotRow { time: "", ..row }),
        (Some(_), Some(_)) => Some(row),
        (None, time) => time.filter(|_| row.course.is_empty()).map(|_| row),
    }
}
