//! `aula history`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use aula_log::{Event, Stored, keys};
use aula_proto::records::cast::Act;
use aula_proto::records::{BallotBatch, TermChanged};
use aula_proto::time;
use aula_proto::v1::window::State;
use aula_proto::v1::{History, Stamp, Version};
use itertools::Itertools;
use jiff::Timestamp;
use serde::Serialize;

use super::source::{damaged, download, read_backup};
use crate::args::Source;
use crate::exit::{Outcome, Status};
use crate::remote::client::Target;
use crate::remote::short_names::short_name;
use crate::show::{self, count};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A backup, or with --server a term's id
    #[arg(value_name = "FILE")]
    term: PathBuf,
    /// List this server's term, with the token in AULA_TOKEN
    #[arg(long, value_name = "URL")]
    server: Option<String>,
    /// List only what was done to this student's ballot
    #[arg(long, value_name = "ID")]
    student: Option<String>,
}

#[derive(Debug, Serialize)]
struct Change {
    time: Option<Timestamp>,
    /// Blank for what a schedule did.
    actor: String,
    /// In the log. Drafts and versions are outside it.
    position: Option<u64>,
    what: String,
}

impl Change {
    fn new(stamp: Option<Stamp>, position: Option<u64>, what: String) -> Self {
        let Stamp { actor, time } = stamp.unwrap_or_default();
        Self { time: time.and_then(time::decode), actor, position, what }
    }

    fn line(&self) -> String {
        let actor = if self.actor.is_empty() { "the schedule" } else { &self.actor };
        let position = self.position.map_or_else(String::new, |position| position.to_string());
        format!("{:.0} {position:>7}  {actor} {}", self.time.unwrap_or_default(), self.what)
    }
}

pub(super) async fn run(Args { term, server, student }: Args, json: bool) -> Outcome {
    let history = if server.is_some() {
        let Target { id, server } = Target::from(&Source { term, server });
        download(&server.connect()?, &id, student.is_some()).await?
    } else {
        read_backup(&term)?
    };
    let changes = changes(&history, student.as_deref()).map_err(damaged)?;
    show::print(&changes, json, || changes.iter().map(Change::line).collect())?;
    Ok(Status::Done)
}

fn changes(history: &History, student: Option<&str>) -> aula_log::Result<Vec<Change>> {
    let (mut logged, mut state) = (Vec::new(), None);
    for event in Event::read_all(history) {
        let Stored { position, record, .. } = event?;
        let mut add = |stamp, what| logged.push(Change::new(stamp, Some(position), what));
        match record {
            Event::Ballots(batch) => {
                acts(&batch, student).for_each(|(stamp, what)| add(stamp, what))
            }
            _ if student.is_some() => {}
            Event::Term(next) => {
                add(next.stamp.clone(), difference(state.as_ref(), &next));
                state = Some(*next);
            }
            Event::Ranking(ranking) => {
                let verb = if ranking.deleted { "dropped" } else { "set" };
                add(ranking.stamp, format!("{verb} the ranking of {}", ranking.instructor));
            }
            Event::Staged => {}
        }
    }
    if student.is_some() {
        return Ok(logged);
    }

    let mut others = Vec::new();
    for made in keys::drafts().read_all(history) {
        let draft = made?.record.draft.unwrap_or_default();
        let how = match (&draft.edit, &draft.what_if) {
            (Some(_), _) => format!("by editing {}", short_name(&draft.start)),
            (None, Some(_)) => "as a what-if".to_owned(),
            (None, None) => format!("from position {}", draft.position),
        };
        let what = format!("made the draft {} {how}", short_name(&draft.name));
        others.push(Change::new(draft.created, None, what));
    }
    for published in keys::versions().read_all(history) {
        let Version { number, created, draft, restores, .. } =
            published?.record.version.unwrap_or_default();
        let what = match restores {
            0 => format!("published the draft {} as version {number}", short_name(&draft)),
            _ => format!("rolled back to version {restores}, as version {number}"),
        };
        others.push(Change::new(created, None, what));
    }
    others.sort_by_key(|change| change.time);
    // The log keeps its own order, whatever the replicas' clocks say.
    Ok(logged.into_iter().merge_by(others, |a, b| a.time <= b.time).collect())
}

/// A line for each actor and kind of act in a batch.
fn acts(
    batch: &BallotBatch,
    student: Option<&str>,
) -> impl Iterator<Item = (Option<Stamp>, String)> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for cast in batch.casts.iter().filter(|cast| student.is_none_or(|id| id == cast.student)) {
        groups.entry((&cast.actor, cast.act())).or_default().push(&cast.student);
    }
    groups.into_iter().map(|((actor, act), students)| {
        let verb = match act {
            Act::Submit | Act::Unspecified => "cast",
            Act::Withdraw => "withdrew",
            Act::Import => "imported",
            Act::Remove => "removed",
        };
        let what = match students[..] {
            [student] => format!("{verb} the ballot of {student}"),
            _ => format!("{verb} {}", count(students.len(), "ballot")),
        };
        (Some(Stamp { actor: actor.clone(), time: batch.time }), what)
    })
}

fn difference(was: Option<&TermChanged>, is: &TermChanged) -> String {
    let Some(was) = was else { return "created the term".to_owned() };
    let [before, after] = [was, is].map(|state| {
        let window = state.window.unwrap_or_default();
        (window.state(), window.open_time, window.close_time)
    });
    let window = match (before.0, after.0) {
        (State::Open, State::Open) | (_, State::Scheduled) => "scheduled the window",
        (_, State::Open) => "opened the window",
        _ => "closed the window",
    };
    let roll = if is.roll_position == 0 { "dropped the roll" } else { "set the roll" };
    let changes = [
        (was.settings != is.settings, "changed the settings"),
        (was.catalogue_position != is.catalogue_position, "changed the catalogue"),
        (was.roll_position != is.roll_position, roll),
        (before != after, window),
    ];
    changes.into_iter().filter_map(|(changed, what)| changed.then_some(what)).join(" and ")
}
