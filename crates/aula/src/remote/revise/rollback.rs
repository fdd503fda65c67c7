//! `aula rollback`.

use aula_proto::names;
use aula_proto::v1::{RollBackRequest, Version};
use serde_json::json;

use crate::exit::{Outcome, Status};
use crate::remote::client::Target;
use crate::remote::publish::{base_version, published};
use crate::show;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// The version to go back to, such as 3 or v3
    #[arg(value_name = "VERSION", value_parser = |text: &str| text.strip_prefix('v').unwrap_or(text).parse::<u64>())]
    to: u64,
    /// Roll back only if this is still the newest version
    #[arg(long, value_name = "VERSION")]
    after: Option<u64>,
    /// Publish it even if the present catalogue rules it out
    #[arg(long)]
    force: bool,
}

pub(super) async fn run(Args { target, to, after, force }: Args, json: bool) -> Outcome {
    let (id, mut publisher) = (&target.id, target.server.connect()?.publisher());
    let base_version = base_version(&mut publisher, id, after).await?;
    let name = names::VERSION.name([id, &to.to_string()]);
    let request =
        RollBackRequest { name: name.clone(), base_version, request_id: String::new(), force };
    let reply = publisher.roll_back(request).await;
    let Version { number, forced_violations, .. } = published(&mut publisher, name, reply).await?;
    let report = json!({ "term": id, "version": number, "restores": to, "forced_violations": forced_violations });
    show::print(&report, json, || {
        vec![format!("Published version {number} of {id}, with the timetable of version {to}.")]
    })?;
    Ok(Status::Done)
}
