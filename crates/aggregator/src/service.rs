//! The gRPC face of the aggregator.

use std::time::Duration;

use aula_proto::v1::aggregator_service_server::AggregatorService;
use aula_proto::v1::*;
use aula_proto::{MAX_BATCH_BALLOTS, batches, names};
use aula_runtime::{Error, Page, Replies, Reply, Result, replies, reply, until};
use tonic::Request;

use crate::Aggregator;
use crate::ballots::StoredBallot;
use crate::export::export;
use crate::fold::Fold;
use crate::follower::{Follower, Progress};
use crate::summary::summarise;

/// The least time between two messages to a watcher: faster than an eye, slower than the log.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

impl Aggregator {
    async fn tally(&self, name: &str, position: u64) -> Result<Follower> {
        let [id] = names::TALLY.parse("name", name)?;
        self.reach(&id, position).await
    }

    async fn ballots(&self, parent: &str, position: u64) -> Result<Follower> {
        let [id] = names::TERM.parse("parent", parent)?;
        self.reach(&id, position).await
    }
}

#[tonic::async_trait]
impl AggregatorService for Aggregator {
    type WatchTallyStream = Replies<Tally>;
    type ExportTallyStream = Replies<TalliedTerm>;

    async fn get_tally(&self, request: Request<GetTallyRequest>) -> Reply<Tally> {
        let GetTallyRequest { name, min_position } = request.into_inner();
        reply(self.tally(&name, min_position).await?.read(Fold::turnout).await)
    }

    async fn watch_tally(&self, request: Request<WatchTallyRequest>) -> Reply<Replies<Tally>> {
        let WatchTallyRequest { name, min_position } = request.into_inner();
        let follower = self.tally(&name, min_position).await?;
        follower.read(|_| ()).await?;
        let mut progress = follower.progress;
        let turnouts = async_stream::try_stream! {
            loop {
                let Progress { turnout, stuck, .. } = progress.borrow_and_update().clone();
                yield stuck.map_or(Ok(turnout), Err)?;
                tokio::time::sleep(WATCH_INTERVAL).await;
                progress.changed().await.map_err(|_| Error::Stopping)?;
            }
        };
        reply(Ok(until(&self.shutdown, turnouts)))
    }

    async fn export_tally(
        &self,
        request: Request<ExportTallyRequest>,
    ) -> Reply<Replies<TalliedTerm>> {
        let request = request.into_inner();
        let follower = self.tally(&request.name, request.min_position).await?;
        reply(follower.read(move |fold| replies(export(fold, &request))).await)
    }

    async fn summarise_tally(
        &self,
        request: Request<SummariseTallyRequest>,
    ) -> Reply<TallySummary> {
        let SummariseTallyRequest { name, courses, limit } = request.into_inner();
        reply(self.tally(&name, 0).await?.read(move |fold| summarise(fold, &courses, limit)).await)
    }

    async fn batch_get_ballots(
        &self,
        request: Request<BatchGetBallotsRequest>,
    ) -> Reply<BatchGetBallotsResponse> {
        let BatchGetBallotsRequest { parent, students, min_position, brief_position } =
            request.into_inner();
        if students.len() > MAX_BATCH_BALLOTS {
            let cause = format!("the limit is {MAX_BATCH_BALLOTS}; ask in several calls");
            return reply(Err(Error::invalid("students", cause)));
        }
        let read = move |fold: &Fold| {
            let none = StoredBallot::default();
            let ballot = |student: &String| match fold.ballots.get(student) {
                Some(&StoredBallot { position, .. }) if position == brief_position => {
                    Ballot { position, ..Ballot::default() }
                }
                stored => fold.ballot(student, stored.unwrap_or(&none)),
            };
            BatchGetBallotsResponse { ballots: students.iter().map(ballot).collect() }
        };
        reply(self.ballots(&parent, min_position).await?.read(read).await)
    }

    async fn list_ballots(
        &self,
        request: Request<ListBallotsRequest>,
    ) -> Reply<ListBallotsResponse> {
        let ListBallotsRequest { parent, page_size, page_token, show_withdrawn } =
            request.into_inner();
        let page = Page::<String>::new(page_size, &page_token, MAX_BATCH_BALLOTS)?;
        let read = move |fold: &Fold| {
            let all = fold.ballots.after(&page.after);
            let mut listed = all.filter(|(_, stands)| show_withdrawn || stands.act.casts());
            let mut last = "";
            let ballots = listed.by_ref().map(|(student, stored)| {
                last = student;
                fold.ballot(student, stored)
            });
            // Long ballots make a short page, so that it fits a client's 4 MiB.
            let ballots = batches(ballots, page.size).next().unwrap_or_default();
            let next_page_token = listed.next().map_or("", |_| last).to_owned();
            ListBallotsResponse { ballots, next_page_token }
        };
        reply(self.ballots(&parent, 0).await?.read(read).await)
    }
}
