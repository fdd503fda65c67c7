//! `aula auto-draft`.

use std::time::Duration;

use aula_proto::names;
use aula_proto::v1::{DraftPolicy, GetDraftPolicyRequest, SolveSettings, UpdateDraftPolicyRequest};
use itertools::Itertools;
use serde_json::json;

use crate::exit::{Outcome, Status};
use crate::remote::client::Target;
use crate::show::{self, count};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("trigger").multiple(true))]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Make a draft after this many new ballots
    #[arg(long, value_name = "N", group = "trigger", value_parser = clap::value_parser!(u32).range(1..))]
    ballots: Option<u32>,
    /// Make a draft this often, if the term or its votes have changed
    #[arg(long, value_name = "SECONDS", group = "trigger")]
    every: Option<u32>,
    /// Bound each solve [default: a budget from the term's size]
    #[arg(long, value_name = "S", requires = "trigger")]
    seconds: Option<u32>,
    /// Make no more
    #[arg(long, conflicts_with = "trigger")]
    off: bool,
}

pub(super) async fn run(
    Args { target, ballots, every, seconds, off }: Args,
    json: bool,
) -> Outcome {
    let (id, mut matcher) = (&target.id, target.server.connect()?.matcher());
    let name = names::DRAFT_POLICY.name([id]);
    let policy = if off || ballots.is_some() || every.is_some() {
        let duration = |seconds: Option<u32>| Duration::from_secs(seconds?.into()).try_into().ok();
        let settings = Some(SolveSettings { time_limit: duration(seconds), ..Default::default() });
        let (ballots, interval) = (ballots.unwrap_or(0), duration(every));
        let policy = Some(DraftPolicy { name, ballots, interval, settings, updated: None });
        matcher.update_draft_policy(UpdateDraftPolicyRequest { policy }).await?.into_inner()
    } else {
        matcher.get_draft_policy(GetDraftPolicyRequest { name }).await?.into_inner()
    };

    let ballots = Some(policy.ballots).filter(|&ballots| ballots > 0);
    let every = policy.interval.map(|interval| interval.seconds);
    let seconds = policy.settings.and_then(|it| it.time_limit).map(|limit| limit.seconds);
    let report = json!({ "term": id, "ballots": ballots, "every": every, "seconds": seconds });
    show::print(&report, json, || {
        let triggers = [
            ballots.map(|ballots| format!("after {}", count(ballots, "new ballot"))),
            every.map(|every| format!("every {} while it changes", count(every, "second"))),
        ];
        vec![match triggers.into_iter().flatten().join(", and ").as_str() {
            "" => format!("{id} gets no automatic drafts."),
            when => format!("{id} gets a draft {when}."),
        }]
    })?;
    Ok(Status::Done)
}
