//! The voters, an importer, a reader, a registrar and a watcher, who write down all they are told.

mod ballots;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::Duration;

use aula_log::Event;
use aula_proto::v1::*;
use aula_proto::{MAX_BATCH_BALLOTS, names, time};
use aula_runtime::failure_of;
use fastrand::Rng;
use futures_util::TryStreamExt;
use itertools::Itertools;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tonic::{Code, Status};

use super::checker::{Act, Count, History, Read};
use super::rig::{REPLICAS, Rig, replicas_of};
use crate::api::{Api, TERM, matching};
use crate::process::{PATIENCE, eventually};

/// A caller then hangs up, while its write may still land.
const CALL_TIME: Duration = Duration::from_secs(4);

/// Between one user's calls, so that a short run leaves the machine to the other tests.
const THINK_TIME: Duration = Duration::from_millis(100);

/// The confirmations that show voting to be under way, beyond those that were already on their way.
const PROGRESS: usize = 20;

pub(super) struct Workload {
    pub voters: usize,
    pub intakes: [Api; REPLICAS],
    aggregators: [Api; REPLICAS],
    matchers: [Api; REPLICAS],
    publishers: [Api; REPLICAS],
    history: RefCell<History>,
    confirmed: watch::Sender<usize>,
    /// The highest position that any voter has been given.
    newest: Cell<u64>,
    is_winding_down: Cell<bool>,
}

/// An answer or an expected refusal. Any other failure is recorded, unless it invites a retry.
async fn call<T>(
    work: &Workload,
    made: impl Future<Output = Result<T, Status>>,
) -> Option<Result<T, String>> {
    let status = match timeout(CALL_TIME, made).await.ok()? {
        Ok(answer) => return Some(Ok(answer)),
        Err(status) => status,
    };
    let Failure { reason, message, .. } = failure_of(&status);
    match reason.as_str() {
        "WINDOW_NOT_OPEN" | "STALE_VERSION" => return Some(Err(reason)),
        // The connection broke.
        "" => {}
        _ if matches!(status.code(), Code::Unavailable | Code::ResourceExhausted) => {}
        _ => work.history.borrow_mut().false_alarms.push(format!("{reason}: {message}")),
    }
    None
}

fn any<'a>(rng: &mut Rng, replicas: &'a [Api]) -> &'a Api {
    rng.choice(replicas).unwrap()
}

impl Workload {
    pub(super) async fn new(rig: &Rig, voters: usize) -> Self {
        Self {
            voters,
            intakes: rig.apis("intake").await,
            aggregators: rig.apis("aggregator").await,
            matchers: rig.apis("matcher").await,
            publishers: rig.apis("publisher").await,
            history: RefCell::default(),
            confirmed: watch::Sender::default(),
            newest: Cell::default(),
            is_winding_down: Cell::default(),
        }
    }

    /// The single ballots and withdrawals that have been confirmed.
    pub(super) fn confirmed(&self) -> usize {
        *self.confirmed.borrow()
    }

    /// Returns on a confirmation that shows voting to be under way.
    pub(super) async fn progress(&self) {
        let (goal, mut confirmed) =
            (self.confirmed() + self.voters + PROGRESS, self.confirmed.subscribe());
        let reached = timeout(PATIENCE, confirmed.wait_for(|&count| count >= goal)).await;
        assert!(reached.is_ok(), "voting has stopped");
    }

    /// Reads the turnout, with and without a position to wait for.
    pub(super) async fn read(&self, mut rng: Rng) {
        loop {
            let confirmed = self.newest.get();
            let min_position = if rng.bool() { confirmed } else { 0 };
            let request = GetTallyRequest { name: names::TALLY.name(["t"]), min_position };
            let mut aggregator = any(&mut rng, &self.aggregators).0.aggregator();
            if let Some(Ok(tally)) = call(self, aggregator.get_tally(request)).await {
                let Tally { position, ballots, .. } = tally.into_inner();
                self.history.borrow_mut().reads.push(Read { confirmed, position, ballots });
            }
            sleep(THINK_TIME).await;
        }
    }

    /// Closes and reopens the window, solves, and has the two publishers race.
    pub(super) async fn administer(&self, mut rng: Rng) {
        loop {
            sleep(THINK_TIME * rng.u32(10..30)).await;
            let mut intake = any(&mut rng, &self.intakes).0.intake();
            let close = CloseWindowRequest { name: TERM.into(), etag: String::new() };
            if let Some(Ok(term)) = call(self, intake.close_window(close)).await {
                let position = term.into_inner().window.unwrap().close_position;
                self.history.borrow_mut().closes.push(position);
            }
            let open = OpenWindowRequest { name: TERM.into(), ..Default::default() };
            while call(self, any(&mut rng, &self.intakes).0.intake().open_window(open.clone()))
                .await
                .is_none()
            {
                sleep(THINK_TIME).await;
            }

            let matcher = any(&mut rng, &self.matchers);
            call(self, matcher.start(matching())).await;
            let latest = GetDraftRequest { name: names::DRAFT.name(["t", names::LATEST]) };
            let draft = timeout(CALL_TIME, matcher.0.matcher().get_draft(latest)).await;
            if matches!(draft, Ok(Ok(_))) && !self.is_winding_down.get() {
                let base = self.history.borrow().watched.len() as u64;
                let [one, other] =
                    self.publishers.each_ref().map(|api| call(self, api.publish(base, "")));
                let won = <[_; 2]>::from(tokio::join!(one, other)).into_iter().flatten().flatten();
                self.history.borrow_mut().published.extend(won.map(|version| version.number));
            }
        }
    }

    /// Follows the versions, and resumes on either replica whenever the watch breaks.
    pub(super) async fn watch_versions(&self, mut rng: Rng) {
        loop {
            let after_version = self.history.borrow().watched.last().copied().unwrap_or(0);
            let request = WatchVersionsRequest { parent: TERM.into(), after_version };
            let mut publisher = any(&mut rng, &self.publishers).0.publisher();
            if let Ok(Ok(versions)) = timeout(CALL_TIME, publisher.watch_versions(request)).await {
                let mut versions = versions.into_inner();
                while let Ok(Some(version)) = versions.message().await {
                    self.history.borrow_mut().watched.push(version.number);
                }
            }
            sleep(THINK_TIME).await;
        }
    }

    /// Waits until each user has had an answer, and the watcher has caught up.
    pub(super) async fn wind_down(&self) {
        eventually("every kind of call is answered", async || {
            let history = self.history.borrow();
            let History { reads, closes, published, .. } = &*history;
            let has_imported = history.confirmed().count() > self.confirmed();
            has_imported && !reads.is_empty() && !closes.is_empty() && !published.is_empty()
        })
        .await;
        self.is_winding_down.set(true);
        eventually("the watcher catches up", async || {
            let History { published, watched, .. } = &*self.history.borrow();
            watched.last() >= published.iter().max()
        })
        .await;
    }

    /// Closes the window, and adds the log and the counts of a running and a restarted aggregator.
    pub(super) async fn finish(self, rig: &mut Rig) -> History {
        let [_, restarted] = replicas_of("aggregator");
        rig.kill(restarted);
        rig.launch(restarted).await;
        rig.all_up().await;
        eventually("the end is read", async || self.read_the_end().await.is_ok()).await;
        self.history.into_inner()
    }

    async fn read_the_end(&self) -> Result<(), Status> {
        let mut intake = self.intakes[0].0.intake();
        intake.close_window(CloseWindowRequest { name: TERM.into(), etag: String::new() }).await?;
        let request = ExportHistoryRequest { name: TERM.into(), log_only: true };
        let parts = intake.export_history(request).await?.into_inner();
        let messages = parts.map_ok(|part| part.messages).try_concat().await?;
        let counts = vec![count(&self.aggregators[0]).await?, count(&self.aggregators[1]).await?];

        let mut history = self.history.borrow_mut();
        history.counts = counts;
        for event in Event::read_all(&aula_proto::v1::History { messages, ..Default::default() }) {
            let aula_log::Stored { position, record, .. } = event.unwrap();
            match record {
                Event::Ballots(batch) => history.log.extend(batch.casts.into_iter().map(|cast| {
                    let votes = words(&cast.choices);
                    (position, Act { student: cast.student, tick: cast.cast_nanos, votes })
                })),
                Event::Term(state) => {
                    let is_open = state.window.unwrap().state() == window::State::Open;
                    history.windows.insert(position, is_open);
                }
                _ => {}
            }
        }
        Ok(())
    }
}

async fn count(api: &Api) -> Result<Count, Status> {
    let cells = api.export().await?.courses.into_iter().flat_map(|row| {
        row.delta.into_iter().map(move |cell| (format!("{}@{}", row.course, cell.time), cell.votes))
    });
    let mut count = Count { delta: cells.collect(), standing: BTreeMap::new() };
    let (parent, page_size) = (TERM.into(), MAX_BATCH_BALLOTS as u32);
    let mut request =
        ListBallotsRequest { parent, page_size, show_withdrawn: true, ..Default::default() };
    loop {
        let page = api.0.aggregator().list_ballots(request.clone()).await?.into_inner();
        for Ballot { name, choices, cast_time, .. } in page.ballots {
            let [_, student] = names::BALLOT.parse("name", &name).unwrap();
            let (tick, votes) = (cast_time.and_then(time::nanos).unwrap(), words(&choices));
            count.standing.insert(student.clone(), Act { student, tick, votes });
        }
        if page.next_page_token.is_empty() {
            return Ok(count);
        }
        request.page_token = page.next_page_token;
    }
}

fn words(choices: &[Choice]) -> String {
    choices.iter().map(|choice| format!("{}@{}", choice.course, choice.time)).join(" ")
}
