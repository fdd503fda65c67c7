//! `aula window`.

use aula_proto::v1::window::State;
use aula_proto::v1::{
    CloseWindowRequest, GetTermRequest, OpenWindowRequest, ScheduleWindowRequest,
};
use aula_proto::{names, time};
use jiff::Timestamp;
use serde_json::json;

use super::client::Target;
use crate::exit::{Outcome, Status};
use crate::show;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Open it now, or at a time such as 2027-03-01T09:00-05:00
    #[arg(long, value_name = "TIME", group = "opening")]
    open: Option<Option<Timestamp>>,
    /// Have it close by itself at this time
    #[arg(long, value_name = "TIME", requires = "opening")]
    until: Option<Timestamp>,
    /// Close it now
    #[arg(long, conflicts_with_all = ["open", "until"])]
    close: bool,
}

pub(super) async fn run(Args { target, open, until, close }: Args, json: bool) -> Outcome {
    let (id, mut intake) = (&target.id, target.server.connect()?.intake());
    let (name, etag, close_time) = (names::TERM.name([id]), String::new(), until.map(time::encode));
    let term = match open {
        Some(Some(at)) => {
            let open_time = Some(time::encode(at));
            intake
                .schedule_window(ScheduleWindowRequest { name, open_time, close_time, etag })
                .await
        }
        Some(None) => intake.open_window(OpenWindowRequest { name, close_time, etag }).await,
        None if close => intake.close_window(CloseWindowRequest { name, etag }).await,
        None => intake.get_term(GetTermRequest { name }).await,
    };

    let window = term?.into_inner().window.unwrap_or_default();
    let [opens, closes] = [window.open_time, window.close_time].map(|at| at.and_then(time::decode));
    let state = match window.state() {
        State::Scheduled => "scheduled",
        State::Open => "open",
        State::Closed | State::Unspecified => "closed",
    };
    let report = json!({ "term": id, "state": state, "open_time": opens, "close_time": closes });
    show::print(&report, json, || {
        let times = [("From ", opens), ("Until", closes)].into_iter();
        let times = times.filter_map(|(label, at)| Some(format!("  {label} {:.0}", at?)));
        [format!("The voting window of {id} is {state}.")].into_iter().chain(times).collect()
    })?;
    Ok(Status::Done)
}
