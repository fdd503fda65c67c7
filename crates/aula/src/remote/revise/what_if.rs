//! `aula what-if`.

use aula_model::catalogue::{Hours, Voting};
use aula_model::table::{POLICIES, Record};
use aula_model::{CRITERIA, Clock, Criterion, Days, Suggestion, Weeks};
use aula_proto::names;
use aula_proto::v1::policy_change::Change;
use aula_proto::v1::{
    Catalogue, ExportTermRequest, PolicyChange, Section, Table, Unavailability, VotingRule, WhatIf,
};
use aula_runtime::client::gather;
use itertools::Itertools;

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
    /// Solve the term as it is too, and show both, as any change of policy does
    #[arg(long)]
    compare: bool,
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
    /// Change a weight, by its key in term.toml
    #[arg(long, value_name = "KEY=N", value_parser = weight)]
    weight: Vec<(String, u32)>,
    /// Count the ballots by this rule: relative, independent or borda
    #[arg(long)]
    rule: Option<Voting>,
    /// Add a policy, from name=NAME and the other cells of its row in policies.csv
    #[arg(long, value_name = "COLUMN=VALUE", num_args = 1.., value_parser = cell)]
    add_policy: Vec<(&'static str, String)>,
    /// Leave out the policy with this name
    #[arg(long, value_name = "NAME")]
    drop_policy: Vec<String>,
    /// Give a policy another penalty, or with NAME=hard make it a hard constraint
    #[arg(long, value_name = "NAME=N", value_parser = penalty)]
    reweigh_policy: Vec<PolicyChange>,
}

fn weight(text: &str) -> Result<(String, u32), String> {
    let (key, value) = text.split_once('=').ok_or("write it as in clash=20")?;
    if Criterion::named(key).is_none() {
        return Err(format!("the weights are {}", CRITERIA.iter().map(|it| it.key()).join(", ")));
    }
    Ok((key.to_owned(), value.parse().map_err(|_| "a weight is a whole number, such as 20")?))
}

fn cell(text: &str) -> Result<(&'static str, String), String> {
    let (name, value) = text.split_once('=').ok_or("write it as in name=Sport days=W")?;
    let column = POLICIES.column(name).ok_or_else(|| {
        format!("the columns are {}", POLICIES.columns.iter().map(|it| it.name).join(", "))
    })?;
    if !value.is_empty() {
        column.kind.check(value).map_err(|cause| cause.to_string())?;
    }
    Ok((column.name, value.to_owned()))
}

fn penalty(text: &str) -> Result<PolicyChange, &'static str> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as in Sport=20")?;
    let change = match value {
        "hard" => Change::Hard(true),
        _ => Change::Penalty(value.parse().map_err(|_| "a penalty is a whole number, or hard")?),
    };
    Ok(PolicyChange { name: name.to_owned(), change: Some(change) })
}

/// Each `name` begins a row.
fn rows(cells: Vec<(&'static str, String)>) -> Result<Vec<Record>, Failure> {
    let mut rows = Vec::new();
    for (column, value) in cells {
        rows.extend((column == "name").then(Record::default));
        match rows.last_mut().filter(|row| row.get(column).is_empty()) {
            Some(row) => row.set(column, value),
            None => {
                let advice = "begin each policy with name=NAME, and give each of its columns once";
                return Err(Failure::Input(format!(
                    "`{column}={value}` is out of place; {advice}"
                )));
            }
        }
    }
    Ok(rows)
}

pub(super) async fn run(
    Args { changes, days, weeks, compare, solve }: Args,
    json: bool,
) -> Outcome {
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
        tables: Table::of(&POLICIES, &rows(changes.add_policy)?),
        ..Catalogue::default()
    };
    let drop = |name| PolicyChange { name, change: Some(Change::Drop(true)) };
    let policies = changes.drop_policy.into_iter().map(drop).chain(changes.reweigh_policy);
    let policies = policies.collect_vec();
    let what_if = WhatIf {
        compare: compare || !policies.is_empty() || !additions.tables.is_empty(),
        additions: Some(additions),
        weights: None,
        rule: changes.rule.map(VotingRule::from).unwrap_or_default().into(),
        criteria: changes.weight.into_iter().collect(),
        policies,
    };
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
        if copy.time != aula_model::ARRANGED {
            copy.time.clear();
        }
        sections.push(Section { instructors: Vec::new(), ..copy });
    }
    Ok(sections.split_off(existing))
}
