//! `aula publish`.

use aula_proto::names::{self, LATEST};
use aula_proto::v1::{CheckTimetableRequest, GetVersionRequest, PublishDraftRequest, Version};
use aula_runtime::client::Publisher;
use aula_runtime::failure_of;
use serde_json::json;

use super::client::{Target, optional};
use super::short_names::short_name;
use crate::exit::{Failure, Outcome, Status};
use crate::show::{self, LISTED, count, number};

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
    /// Publish it even if the present catalogue rules it out
    #[arg(long)]
    force: bool,
}

pub(super) async fn run(Args { target, draft, after, force }: Args, json: bool) -> Outcome {
    let (id, mut publisher) = (&target.id, target.server.connect()?.publisher());
    let base_version = base_version(&mut publisher, id, after).await?;
    let name = names::DRAFT.name([id, &draft]);
    let request =
        PublishDraftRequest { name: name.clone(), base_version, request_id: String::new(), force };
    let reply = publisher.publish_draft(request).await;
    let version = published(&mut publisher, name, reply).await?;

    let score = aula_model::Score::from(version.figures.unwrap_or_default());
    let figures = score.figures();
    let draft = short_name(&version.draft);
    let report = json!({ "term": id, "version": version.number, "draft": draft, "figures": score, "forced_violations": version.forced_violations });
    show::print(&report, json, || {
        vec![format!(
            "Published version {} of {id}, from the draft {draft}: {} of {} placed, with {} and {} without a seat.",
            version.number,
            number(figures.sections.saturating_sub(figures.unplaced)),
            count(figures.sections, "section"),
            count(figures.clash, "clash"),
            count(figures.unseated, "request"),
        )]
    })?;
    Ok(Status::Done)
}

/// The new version. If the timetable called `name` was refused as broken, the error lists more
/// violations than the refusal has room for.
pub(super) async fn published(
    publisher: &mut Publisher,
    name: String,
    reply: Result<tonic::Response<Version>, tonic::Status>,
) -> Result<Version, Failure> {
    let refusal = match reply.map(tonic::Response::into_inner) {
        Ok(version) => {
            if version.forced_violations > 0 {
                let violations = count(version.forced_violations, "violation");
                show::warnings(&[format!("it was published with {violations} of the catalogue")]);
            }
            if version.missing_sections > 0 {
                let sections = count(version.missing_sections, "section");
                show::warnings(&[format!("it lacks {sections} that the catalogue has gained")]);
            }
            return Ok(version);
        }
        Err(status) if failure_of(&status).reason == "BROKEN_TIMETABLE" => status,
        Err(status) => return Err(status.into()),
    };
    let short = short_name(&name);
    let check = match publisher.check_timetable(CheckTimetableRequest { name }).await {
        Ok(check) if check.get_ref().total > 0 => check.into_inner(),
        _ => return Err(refusal.into()),
    };
    let mut message = format!(
        "nothing was published, because `{short}` has {} of the present catalogue; solve again \
         with --from {short}, or give --force",
        count(check.total, "violation"),
    );
    message
        .extend(check.violations.iter().take(LISTED).map(|violation| format!("\n  {violation}")));
    if let more @ 1.. = check.total.saturating_sub(LISTED as u64) {
        message += &format!("\n  and {} more", number(more));
    }
    Err(aula_proto::v1::Failure { message, ..failure_of(&refusal) }.into())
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
