//! `aula pull`.

use std::path::PathBuf;

use aula_aggregator::Recount;
use aula_model::{BallotRow, Term};
use aula_proto::v1::{Choice, ImportedBallot};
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
    aula_formats::write_tables(&out, term.tables(), |write| {
        for ImportedBallot { student, choices: cast, details, .. } in recount.whole_ballots() {
            let rows = cast.iter().filter_map(|choice| still_counted(&term, choice.row()));
            let (choices, given) =
                (Vec::from_iter(rows.map(Choice::from)), details.unwrap_or_default());
            let details = given.clone().fitted(&term, &choices);
            ballots += u64::from(!choices.is_empty() || !details.is_empty());
            trimmed += u64::from(choices != cast || details.alternates != given.alternates);
            let written = details.written(choices.iter().map(Choice::row));
            if term.check_written(&written).is_err() {
                unfit.push(format!(
                    "the ballot of `{student}` was cast under an earlier catalogue or rule, and \
                     breaks the present one; `aula check` names its rows"
                ));
            }
            write(&student, &written);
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
