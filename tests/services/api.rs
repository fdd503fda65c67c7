//! Short ways to make the common calls, all on the term `t`.

use std::collections::BTreeMap;

use aula_proto::v1::operation::Result as Ending;
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::*;
use aula_proto::{MAX_BATCH_BALLOTS, Parts, batches, names, time};
use aula_runtime::client::{Connection, gather};
use aula_runtime::failure_of;
use futures_util::{TryStreamExt, stream};
use tonic::Status;

pub(crate) const TERM: &str = "terms/t";

/// The courses A, B and C, each with its own instructor, for one room at the times 9, 10 and 11.
pub(crate) fn catalogue() -> Catalogue {
    let time = |hour: u8| {
        let (start, end) = (format!("{hour:02}:00"), format!("{hour:02}:50"));
        let hours = Some(Hours { days: "MW".into(), start, end, weeks: String::new() });
        Time { time: hour.to_string(), hours, pattern: String::new() }
    };
    let section = |course: &str| Section {
        course: course.into(),
        instructors: vec![course.to_lowercase()],
        ..Section::default()
    };
    Catalogue {
        times: [9, 10, 11].map(time).into(),
        rooms: vec![Room { room: "Hall".into(), ..Room::default() }],
        sections: ["A", "B", "C"].map(section).into(),
        ..Catalogue::default()
    }
}

pub(crate) fn term() -> Term {
    let settings = TermSettings {
        timezone: "UTC".into(),
        first_day: "2027-01-11".into(),
        last_day: "2027-05-14".into(),
        ..TermSettings::default()
    };
    Term { name: TERM.into(), settings: Some(settings), ..Term::default() }
}

/// Reads `A@9 B@10`.
pub(crate) fn choices(text: &str) -> Vec<Choice> {
    let choice = |word: &str| {
        let (course, time) = word.split_once('@').unwrap();
        Choice { course: course.into(), time: time.into(), rank: 1 }
    };
    text.split_whitespace().map(choice).collect()
}

/// A cast_time. Only their order matters.
pub(crate) fn at(tick: i64) -> Option<prost_types::Timestamp> {
    Some(time::from_nanos(tick))
}

pub(crate) fn reason<T>(result: Result<T, Status>) -> String {
    failure_of(&result.err().expect("the call is refused")).reason
}

#[derive(Clone)]
pub(crate) struct Api(pub Connection);

impl Api {
    pub(crate) fn new(url: &str, token: &str) -> Self {
        Self(Connection::new(url, token).unwrap())
    }

    pub(crate) async fn put(&self, catalogue: Catalogue) -> Result<ImportTermResponse, Status> {
        let (term, catalogue) = (Some(term()), Some(catalogue));
        let whole = ImportTermRequest { term, catalogue, open_window: true, complete: false };
        let parts =
            whole.split().chain([ImportTermRequest { complete: true, ..Default::default() }]);
        Ok(self.0.intake().import_term(stream::iter(parts)).await?.into_inner())
    }

    pub(crate) async fn with_term(self) -> Self {
        self.put(catalogue()).await.unwrap();
        self
    }

    pub(crate) async fn vote(
        &self,
        student: &str,
        text: &str,
        tick: i64,
    ) -> Result<Receipt, Status> {
        let name = names::BALLOT.name(["t", student]);
        let ballot =
            Ballot { name, choices: choices(text), cast_time: at(tick), ..Ballot::default() };
        let request = SubmitBallotRequest { ballot: Some(ballot) };
        Ok(self.0.intake().submit_ballot(request).await?.into_inner())
    }

    pub(crate) async fn outcome(&self, student: &str, text: &str, tick: i64) -> Outcome {
        self.vote(student, text, tick).await.unwrap().outcome()
    }

    pub(crate) async fn import(
        &self,
        ballots: Vec<ImportedBallot>,
        tick: i64,
    ) -> Vec<ImportResult> {
        let requests = batches(ballots, MAX_BATCH_BALLOTS).map(move |ballots| {
            ImportBallotsRequest { parent: TERM.into(), cast_time: at(tick), ballots }
        });
        let responses = self.0.intake().import_ballots(stream::iter(requests)).await.unwrap();
        responses.into_inner().map_ok(|response| response.results).try_concat().await.unwrap()
    }

    pub(crate) async fn close(&self) -> Window {
        let request = CloseWindowRequest { name: TERM.into(), etag: String::new() };
        self.0.intake().close_window(request).await.unwrap().into_inner().window.unwrap()
    }

    pub(crate) async fn export(&self) -> Result<TalliedTerm, Status> {
        let name = names::TALLY.name(["t"]);
        let request = ExportTallyRequest {
            name,
            include_theta: true,
            include_inputs: true,
            include_busy: true,
            min_position: 0,
        };
        gather(self.0.aggregator().export_tally(request)).await
    }

    /// Δ, as in `A@9=2 B@10=1`.
    pub(crate) async fn delta(&self) -> String {
        let courses = self.export().await.unwrap().courses;
        let cells = courses.iter().flat_map(|row| {
            row.delta.iter().map(|cell| format!("{}@{}={}", row.course, cell.time, cell.votes))
        });
        cells.collect::<Vec<_>>().join(" ")
    }

    pub(crate) async fn start(&self, request: SolveTermRequest) -> Result<Operation, Status> {
        let request = SolveTermRequest { name: TERM.into(), ..request };
        Ok(self.0.matcher().solve_term(request).await?.into_inner())
    }

    pub(crate) async fn finish(&self, operation: &Operation) -> Result<Draft, Failure> {
        let request = WatchOperationRequest { name: operation.name.clone() };
        let states = self.0.matcher().watch_operation(request).await.unwrap().into_inner();
        match states.try_collect::<Vec<_>>().await.unwrap().pop().unwrap().result.unwrap() {
            Ending::Draft(draft) => Ok(*draft),
            Ending::Failure(failure) => Err(failure),
        }
    }

    /// Makes the plain matching.
    pub(crate) async fn solve(&self) -> Draft {
        self.finish(&self.start(matching()).await.unwrap()).await.unwrap()
    }

    /// Each section's time in a draft.
    pub(crate) async fn times(&self, draft: &Draft) -> BTreeMap<String, String> {
        let request = ExportDraftRequest { name: draft.name.clone(), include_inputs: false };
        let export = gather(self.0.matcher().export_draft(request)).await.unwrap();
        let placements = export.timetable.unwrap().placements.into_iter();
        placements.map(|placed| (placed.section, placed.time)).collect()
    }

    pub(crate) async fn publish(&self, base_version: u64, id: &str) -> Result<Version, Status> {
        let name = names::DRAFT.name(["t", names::LATEST]);
        let request =
            PublishDraftRequest { name, base_version, request_id: id.into(), force: false };
        Ok(self.0.publisher().publish_draft(request).await?.into_inner())
    }
}

pub(crate) fn matching() -> SolveTermRequest {
    let settings = SolveSettings { mode: Mode::Matching.into(), ..SolveSettings::default() };
    SolveTermRequest { settings: Some(settings), ..SolveTermRequest::default() }
}

/// A search that ends only when it is cancelled, unless it reaches a cost of 0.
pub(crate) fn endless(seeds: u32) -> SolveTermRequest {
    let time_limit = Some(prost_types::Duration { seconds: 3600, nanos: 0 });
    // With a time limit alone, the search of a small term ends early.
    let iterations = Some(1 << 40);
    let settings =
        SolveSettings { threads: 1, time_limit, iterations, seeds, ..Default::default() };
    SolveTermRequest { settings: Some(settings), ..SolveTermRequest::default() }
}

pub(crate) fn imported(student: &str, text: &str) -> ImportedBallot {
    ImportedBallot { student: student.into(), choices: choices(text), ..ImportedBallot::default() }
}
