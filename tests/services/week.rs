//! A term with all that a student's week and a registrar's policies can say.

mod ballots;
mod policies;
mod privacy;
mod stored;
mod whole;

use std::path::PathBuf;

use aula_proto::names;
use aula_proto::v1::*;
use itertools::Itertools;

use crate::api::Api;
use crate::commands::{report, text};
use crate::process::{Server, in_checkout};

/// The term `t`. The ballot of `new` stands for four entrants, and D is arranged.
fn folder() -> PathBuf {
    in_checkout("tests/services/week/term")
}

fn push(server: &Server) -> Api {
    report(server.run(&["push", text(&folder()), "--json"]));
    server.api()
}

/// Solves the term and publishes it.
fn publish(server: &Server) {
    report(server.run(&["solve", "t", "--iterations", "20000", "--threads", "1", "--json"]));
    report(server.run(&["publish", "t", "--json"]));
}

fn busy(days: &str, start: &str, end: &str, soft: bool) -> BusyHours {
    let hours = Hours { days: days.into(), start: start.into(), end: end.into(), weeks: "".into() };
    BusyHours { hours: Some(hours), soft }
}

/// The details of Ann's ballot in the folder.
fn anns_details() -> BallotDetails {
    let mut thursdays = busy("R", "13:00", "17:00", true);
    thursdays.hours.as_mut().unwrap().weeks = "1-7".into();
    BallotDetails {
        required: vec!["A".into()],
        alternates: vec![Alternate { course: "C".into(), instead_of: vec!["B".into()] }],
        busy: vec![busy("MW", "11:07", "12:00", false), thursdays],
    }
}

impl Api {
    async fn ballot(&self, student: &str) -> Ballot {
        let request =
            GetBallotRequest { name: names::BALLOT.name(["t", student]), min_position: 0 };
        self.0.intake().get_ballot(request).await.unwrap().into_inner()
    }

    /// The live tally's firm and soft counts, as in `A@11=1+0`.
    async fn busy(&self) -> String {
        let request =
            SummariseTallyRequest { name: names::TALLY.name(["t"]), ..Default::default() };
        let summary = self.0.aggregator().summarise_tally(request).await.unwrap().into_inner();
        let rows = summary.courses.iter().sorted_by_key(|row| &row.course);
        let mut cells = rows.flat_map(|row| {
            row.busy.iter().map(|at| format!("{}@{}={}+{}", row.course, at.time, at.firm, at.soft))
        });
        cells.join(" ")
    }
}

/// What the folder's ballots come to.
const DELTA: &str = "A@9=5 A@L1=1 B@9=2 B@10=1 C@11=4";
const BUSY: &str = "A@10=0+4 A@11=1+0 A@L2=0+1 B@11=1+0 C@10=0+4";
