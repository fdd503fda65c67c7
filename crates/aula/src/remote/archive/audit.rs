//! `aula audit`.

mod timetable;

use std::path::PathBuf;

use aula_aggregator::Recount;
use aula_log::keys;
use aula_proto::names;
use aula_proto::records::{Contents, VersionPublished};
use aula_proto::v1::{Draft, ExportTallyRequest, History, TalliedTerm};
use aula_runtime::client::gather;
use serde::Serialize;

use super::source::{damaged, download, read_backup};
use crate::exit::{Failure, Outcome, Status};
use crate::remote::client::Server;
use crate::show::{self, count};
use timetable::{draft_named, judge};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A file that `aula backup` wrote
    file: PathBuf,
    /// Also hold this server's log and live tally against it, with the token in AULA_TOKEN
    #[arg(long, value_name = "URL")]
    server: Option<String>,
    /// Make only this version again, since each takes as long as its solve did [default: all]
    #[arg(long, value_name = "N")]
    version: Option<u64>,
}

#[derive(Debug, Serialize)]
struct Report {
    term: String,
    position: u64,
    ballots: usize,
    checks: Vec<Check>,
}

#[derive(Debug, Serialize)]
struct Check {
    subject: String,
    verdict: Verdict,
    detail: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Verdict {
    Agrees,
    Differs,
    NotChecked,
}

pub(super) async fn run(Args { file, server, version }: Args, json: bool) -> Outcome {
    let history = read_backup(&file)?;
    let recount = Recount::new(&history, u64::MAX).map_err(damaged)?;
    let (position, ballots) = (recount.position(), recount.ballots().count());
    let mut report = Report { term: history.term_id.clone(), position, ballots, checks: vec![] };

    let versions = version.map_or_else(keys::versions, keys::version);
    let versions: Result<Vec<_>, _> = versions.read_all(&history).collect();
    let versions = versions.map_err(damaged)?;
    if let Some(number) = version.filter(|_| versions.is_empty()) {
        let advice = "`aula history` lists those that it has";
        return Err(Failure::Input(format!(
            "{} has no version {number}; {advice}",
            file.display()
        )));
    }
    if let Some(url) = server {
        report.compare_with_server(&history, Server { url }).await?;
    }
    for published in versions {
        report.make_again(&history, published.record)?;
    }
    show::print(&report, json, || report.lines())?;
    let is_sound = report.checks.iter().all(|check| check.verdict == Verdict::Agrees);
    Ok(if is_sound { Status::Done } else { Status::Incomplete })
}

impl Report {
    /// Voting may have gone on since the backup, so the recount goes on through the server's log.
    async fn compare_with_server(
        &mut self,
        saved: &History,
        server: Server,
    ) -> Result<(), Failure> {
        let (server, name) = (server.connect()?, names::TALLY.name([&self.term]));
        let request = ExportTallyRequest {
            name,
            min_position: 0,
            include_theta: true,
            include_inputs: true,
            include_busy: true,
        };
        let live = gather(server.aggregator().export_tally(request.clone())).await?;
        let log = download(&server, &self.term, true).await?;

        let stream = log.messages.first().map(|first| &first.stream);
        let mut saved = saved.messages.iter().filter(|message| Some(&message.stream) == stream);
        let mut theirs = log.messages.iter();
        let (verdict, detail) = match saved.find(|&message| theirs.next() != Some(message)) {
            Some(message) => {
                (Verdict::Differs, format!("its record {} is not the backup's", message.position))
            }
            None => (Verdict::Agrees, "it holds every record of the backup's log".to_owned()),
        };
        self.add("the server's log", verdict, detail);
        let position = live.tally.as_ref().map_or(0, |tally| tally.position);
        let recounted = Recount::new(&log, position).map_err(damaged)?.export(&request);
        self.compare_counts("the live tally", &live, recounted);
        Ok(())
    }

    fn make_again(
        &mut self,
        history: &History,
        published: VersionPublished,
    ) -> Result<(), Failure> {
        let version = published.version.unwrap_or_default();
        let draft = draft_named(history, &version.draft)?.draft.unwrap_or_default();
        let contents = keys::version_contents(&published.contents).read_referred(history);
        let Contents { timetable, inputs, .. } = contents.map_err(damaged)?;
        let inputs = inputs.unwrap_or_default();

        let subject = format!("the inputs of version {}", version.number);
        let mut recounted =
            Recount::new(history, version.position).map_err(damaged)?.tallied(false);
        if draft.outside_delta {
            let detail = "they came with the request for the solve, and not from the ballots";
            self.add(
                &format!("the votes of version {}", version.number),
                Verdict::NotChecked,
                detail,
            );
            std::iter::zip(&mut recounted.courses, &inputs.courses)
                .for_each(|(counted, given)| counted.delta.clone_from(&given.delta));
        }
        self.compare_counts(&subject, &inputs, recounted);

        let subject = format!("the timetable of version {}", version.number);
        let draft = Draft { figures: version.figures, ..draft };
        let (verdict, detail) = judge(history, draft, timetable.unwrap_or_default(), inputs)?;
        self.add(&subject, verdict, detail);
        Ok(())
    }

    fn compare_counts(&mut self, subject: &str, claimed: &TalliedTerm, mut recounted: TalliedTerm) {
        let TalliedTerm { tally, settings, catalogue, courses, requests, whole_ballots } = claimed;
        // The first release kept each student's courses, and of the votes only their sum.
        for asked in recounted.requests.iter_mut().filter(|_| !whole_ballots) {
            (asked.votes, asked.liked) = (Vec::new(), Vec::new());
        }
        let differences = [
            (*tally != recounted.tally, "turnout"),
            (*settings != recounted.settings, "settings"),
            (*catalogue != recounted.catalogue, "catalogue"),
            (*courses != recounted.courses, "votes"),
            (*requests != recounted.requests, "students' requests"),
        ];
        let at = recounted.tally.as_ref().map_or(0, |tally| tally.position);
        match differences.into_iter().find(|&(differs, _)| differs) {
            Some((_, what)) => {
                let detail = format!("a recount to position {at} differs in the {what}");
                self.add(subject, Verdict::Differs, detail);
            }
            None => self.add(subject, Verdict::Agrees, format!("recounted to position {at}")),
        }
    }

    fn add(&mut self, subject: &str, verdict: Verdict, detail: impl Into<String>) {
        self.checks.push(Check { subject: subject.to_owned(), verdict, detail: detail.into() });
    }

    fn lines(&self) -> Vec<String> {
        let Self { term, position, ballots, checks } = self;
        let ballots = count(*ballots, "ballot");
        let recounted = format!("Recounted the term {term}: {ballots} at position {position}.");
        let checks = checks.iter().map(|Check { subject, verdict, detail }| {
            let verdict = match verdict {
                Verdict::Agrees => "agrees",
                Verdict::Differs => "DIFFERS",
                Verdict::NotChecked => "NOT CHECKED",
            };
            format!("  {verdict:<11}  {subject}: {detail}")
        });
        let nothing = "It has no published version, and no --server was given to compare it with.";
        let nothing = self.checks.is_empty().then(|| nothing.to_owned());
        [recounted].into_iter().chain(checks).chain(nothing).collect()
    }
}
