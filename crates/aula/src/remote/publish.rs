//! `aula publish`.

use aula_proto::names::{self, LATEST};
use aula_proto::v1::{GetVersionRequest, PublishDraftRequest};
use aula_runtime::client::Publisher;
use serde_json::json;

use super::client::{Target, optional};
use super::short_names::short_name;
use crate::exit::{Failure, Outcome, Status};
use crate::show::{self, count, number};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// The draft, as `aula solve` named it
    #[arg(long, value_name = "ID", default_value = LATEST)]
    draft: String,
    /// Publish only if this is still the newest version, where 0 is none
    #[arg(long, value_name = "VERSION")]
    after: Option<u64>,
}

pub(super) async fn run(Args { target, draft, after }: Args, json: bool) -> Outcome {
    let (id, mut publisher) = (&target.id, target.server.connect()?.publisher());
    let base_version = base_version(&mut publisher, id, after).await?;
    let name = names::DRAFT.name([id, &draft]);
    let request = PublishDraftRequest { name, base_version, request_id: String::new() };
    let version = publisher.publish_draft(request).await?.into_inner();

    let figures = aula_model::Figures::from(version.figures.unwrap_or_default());
    let draft = short_name(&version.draft);
    let report =
        json!({ "term": id, "version": version.number, "draft": draft, "figures": figures });
    show::print(&report, json, || {
        vec![format!(
            "Published version {} of {id}, from the draft {draft}: {} of {} placed, with {}.",
            version.number,
            number(figures.sections.saturating_sub(figures.unplaced)),
            count(figures.sections, "section"),
            count(figures.clash, "clash"),
        )]
    })?;
    Ok(Status::Done)
}

/// The version that a new one replaces: the one `given`, or else the newest.
pub(super) async fn base_version(
    publisher: &mut Publisher,
    term: &str,
    given: Option<u64>,
) -> Result<u64, Failure> {
    if let Some(number) = given {
        return Ok(number);
    }
    let newest = GetVersionRequest { name: names::VERSION.name([term, LATEST]) };
    Ok(optional(publisher.get_version(newest).await)?.map_or(0, |version| version.number))
}
