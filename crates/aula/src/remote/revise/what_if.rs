//! `aula what-if`.

use aula_model::catalogue::{Hours, Voting};
use aula_model::{Clock, Days, Suggestion, Weeks};
use aula_proto::names;
use aula_proto::v1::{
    Catalogue, ExportTermRequest, Section, Unavailability, VotingRule, Weights, WhatIf,
};
use aula_runtime::client::gather;

use crate::args::SolveArgs;
use crate::exit::{Failure, Outcome};
use crate::remote::client::Target;
use crate::remote::solve;

const MIDNIGHT: Clock = Clock(24 * 60);

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten, next_help_heading = "What if")]
    changes: Changes,
    /// The days on which the rooms are closed
    #[arg(long, requires = "close_room", default_value = "MTWRFSU")]
    days: Days,
    /// The weeks in which the rooms are closed [default: all]
    #[arg(long, requires = "close_room")]
    weeks: Option<Weeks>,
    #[command(flatten, next_help_heading = "Solve")]
    solve: SolveArgs,
}

#[derive(Debug, clap::Args)]
#[group(required = true)]
struct Changes {
    /// Close this room
    #[arg(long, value_name = "ROOM")]
    close_room: Vec<String>,
    /// Add a section like this one, with no instructor and no pin
    #[arg(long, value_name = "SECTION")]
    add_section: Vec<String>,
    /// Change a weight: clash, vote, rank, rule, move or reseat
    #[arg(long, value_name = "KEY=N", value_parser = weight)]
    weight: Vec<(Slot, u32)>,
    /// Count the ballots by this rule: relative, independent or borda
    #[arg(long)]
    rule: Option<Voting>,
}

/// Finds one of the weights.
type Slot = fn(&mut Weights) -> &mut Option<u32>;

fn weight(text: &str) -> Result<(Slot, u32), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as in clash=20")?;
    let slot: Slot = match key {
        "clash" => |weights| &mut weights.clash,
        "vote" => |weights| &mut weights.vote,
        "rank" => |weights| &mut weights.rank,
        "rule" => |weights| &mut weights.rule,
        "move" => |weights| &mut weights.moved,
        "reseat" => |weights| &mut weights.reseated,
        _ => return Err("the weights are clash, vote, rank, rule, move and reseat"),
    };
    Ok((slot, value.parse().map_err(|_| "a weight is a whole number, such as 20")?))
}

pub(super) async fn run(Args { changes, days, weeks, solve }: Args, json: bool) -> Outcome {
    if solve.source.server.is_none() {
        let advice = "offline, change a copy of the term's folder and use `aula solve --from`";
        return Err(Failure::Input(format!("give --server; {advice}")));
    }
    let hours = Hours { days, start: Clock(0), end: MIDNIGHT, weeks };
    let close =
        |room| Unavailability { room, instructor: String::new(), hours: Some(hours.into()) };
    let additions = Catalogue {
        unavailable: changes.close_room.into_iter().map(close).collect(),
        sections: copies(&Target::from(&solve.source), &changes.add_section).await?,
        ..Catalogue::default()
    };
    let mut weights = Weights::default();
    changes.weight.into_iter().for_each(|(slot, value)| *slot(&mut weights) = Some(value));
    let rule = changes.rule.map(VotingRule::from).unwrap_or_default().into();
    let what_if = WhatIf { additions: Some(additions), weights: Some(weights), rule };
    solve::run(&solve, Some(what_if), json).await
}

/// A new section for each of `originals`, whose id is the original's with a `+` or more after it.
async fn copies(target: &Target, originals: &[String]) -> Result<Vec<Section>, Failure> {
    if originals.is_empty() {
        return Ok(Vec::new());
    }
    let request = ExportTermRequest { name: names::TERM.name([&target.id]) };
    let export = gather(target.server.connect()?.intake().export_term(request)).await?;
    let mut sections = export.catalogue.unwrap_or_default().sections;
    let existing = sections.len();
    for id in originals {
        let mut copy = sections.iter().find(|row| row.id() == id).cloned().ok_or_else(|| {
            let near = Suggestion::among(id, sections.iter().map(Section::id));
            aula_explain::UnknownName::new("section", id, &near)
        })?;
        while sections.iter().any(|row| row.id() == copy.id()) {
            copy.section = format!("{}+", copy.id());
        }
        if copy.room != aula_model::ONLINE {
            copy.room.clear();
        }
        sections.push(Section { instructors: Vec::new(), time: String::new(), ..copy });
    }
    Ok(sections.split_off(existing))
}
