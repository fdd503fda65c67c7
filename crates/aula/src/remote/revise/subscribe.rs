//! `aula subscribe`.

use aula_proto::names;
use aula_proto::v1::{CreateSubscriptionRequest, DeleteSubscriptionRequest};
use serde_json::json;

use super::inspect::message;
use crate::args::Only;
use crate::exit::{Failure, Outcome, Status};
use crate::remote::client::Target;
use crate::show;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Make the URL stop working, for good
    #[arg(long)]
    revoke: bool,
    #[command(flatten, next_help_heading = "The calendar of one")]
    only: Only,
}

pub(super) async fn run(Args { target, revoke, only }: Args, json: bool) -> Outcome {
    let unnamed = || Failure::Input("give --student, --instructor, --room or --course".into());
    let subject = Some(message(only.subject().ok_or_else(unnamed)?));
    let (parent, mut publisher) =
        (names::TERM.name([&target.id]), target.server.connect()?.publisher());
    if revoke {
        publisher.delete_subscription(DeleteSubscriptionRequest { parent, subject }).await?;
        show::print(&json!({ "revoked": true }), json, || vec!["The URL no longer works.".into()])?;
        return Ok(Status::Done);
    }
    let request = CreateSubscriptionRequest { parent, subject };
    let path = publisher.create_subscription(request).await?.into_inner().path;
    let server = target.server.url.trim_end_matches('/');
    let scheme = if server.contains("://") { "" } else { "http://" };
    let url = format!("{scheme}{server}{path}");
    show::print(&json!({ "url": url }), json, || vec![url.clone()])?;
    Ok(Status::Done)
}
