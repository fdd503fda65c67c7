//! `aula publish`.

use aula_proto::names::{self, LATEST};
use aula_proto::v1::{GetVersionRequest, PublishDraftRequest};
use serde_json::json;

use super::client::{Target, optional};
use crate::exit::{Outcome, Status};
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
    let base_version = match after {
        Some(number) => number,
        None => {
            let newest = GetVersionRequest { name: names::VERSION.name([id, LATEST]) };
            optional(publisher.get_version(newest).await)?.map_or(0, |version| version.number)
        }
    };
    let name = names::DRAFT.name([id, &draft]);
    let request = PublishDraftRequest { name, base_version, request_id: String::new() };
    let version = publisher.publish_draft(request).await?.into_inner();

    let figures = aula_model::Figures::from(version.figures.unwrap_or_default());
    let draft = version.draft.rsplit('/').next().unwrap_or_default();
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
