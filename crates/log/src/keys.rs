//! Every kind of record that a term has, and where it is kept.
//!
//! A key's subject is `aula.STREAM.UID.KEY`. Only one service writes to each stream, so a NATS user
//! can be limited to `aula.STREAM.>`.

use aula_ids::digest;
use aula_proto::records::{
    BallotBatch, Contents, DraftMade, DraftPolicyChanged, Leader, OperationChanged, RankingChanged,
    Snapshot, SubscriptionChanged, TermChanged, VersionPublished,
};
use aula_proto::v1::{Catalogue, SolveTermRequest, TalliedTerm};

use crate::format::{self, Format};

/// One of a term's streams.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Intake's. A position in it is what callers know as the log position.
    Log,
    /// The aggregator's.
    Snapshots,
    /// The matcher's.
    Drafts,
    /// The publisher's.
    Versions,
}

impl Kind {
    pub(crate) const ALL: [Self; 4] = [Self::Log, Self::Snapshots, Self::Drafts, Self::Versions];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Log => "log",
            Self::Snapshots => "snapshots",
            Self::Drafts => "drafts",
            Self::Versions => "versions",
        }
    }
}

/// Where records of type `M` are kept.
#[derive(Debug, Clone)]
pub struct Key<M> {
    pub(crate) kind: Kind,
    pub(crate) subject: String,
    needs_second_format: fn(&M) -> bool,
}

impl<M> Key<M> {
    pub(crate) fn format_of(&self, record: &M) -> Format {
        Format::second_if((self.needs_second_format)(record))
    }

    fn second_if(self, needs_second_format: fn(&M) -> bool) -> Self {
        Self { needs_second_format, ..self }
    }
}

fn key<M>(kind: Kind, subject: impl Into<String>) -> Key<M> {
    Key { kind, subject: subject.into(), needs_second_format: |_| false }
}

pub(crate) const TERM: &str = "term";
pub(crate) const CATALOGUE: &str = "catalogue";
pub(crate) const BALLOTS: &str = "ballots";
pub(crate) const RANKING: &str = "ranking";
pub(crate) const ROLL: &str = "roll";
/// A piece of a large record, on any stream.
pub(crate) const PART: &str = "part";

pub fn term() -> Key<TermChanged> {
    key(Kind::Log, TERM).second_if(format::term)
}

pub fn catalogue() -> Key<Catalogue> {
    key(Kind::Log, CATALOGUE).second_if(format::catalogue)
}

pub fn ballots() -> Key<BallotBatch> {
    key(Kind::Log, BALLOTS).second_if(format::ballots)
}

pub fn ranking(instructor: &str) -> Key<RankingChanged> {
    key(Kind::Log, format!("{RANKING}.{}", digest(instructor)))
}

/// Matches every [`ranking`].
pub(crate) fn rankings() -> Key<RankingChanged> {
    key(Kind::Log, format!("{RANKING}.*"))
}

pub fn snapshot() -> Key<Snapshot> {
    // A reader that cannot open it loses only time, since it has the log.
    key(Kind::Snapshots, "snapshot").second_if(|_| true)
}

pub fn solve_request(operation: &str) -> Key<SolveTermRequest> {
    key(Kind::Drafts, format!("request.{}", digest(operation))).second_if(format::solve_request)
}

/// Matches every [`solve_request`].
pub fn solve_requests() -> Key<SolveTermRequest> {
    key(Kind::Drafts, "request.*")
}

pub fn operation(id: &str) -> Key<OperationChanged> {
    key(Kind::Drafts, format!("operation.{}", digest(id)))
}

/// What all of a solve's seeds search from.
pub fn race_inputs(operation: &str) -> Key<TalliedTerm> {
    key(Kind::Drafts, format!("inputs.{}", digest(operation))).second_if(format::inputs)
}

pub fn leader(operation: &str) -> Key<Leader> {
    key(Kind::Drafts, format!("leader.{}", digest(operation)))
}

pub fn draft(id: &str) -> Key<DraftMade> {
    key(Kind::Drafts, format!("draft.{}", digest(id)))
}

/// Matches every [`draft`].
pub fn drafts() -> Key<DraftMade> {
    key(Kind::Drafts, "draft.*")
}

pub fn draft_contents(id: &str) -> Key<Contents> {
    key(Kind::Drafts, format!("contents.{}", digest(id))).second_if(format::contents)
}

pub fn draft_policy() -> Key<DraftPolicyChanged> {
    key(Kind::Drafts, "policy")
}

pub fn version(number: u64) -> Key<VersionPublished> {
    key(Kind::Versions, format!("version.{number}"))
}

/// Matches every [`version`].
pub fn versions() -> Key<VersionPublished> {
    key(Kind::Versions, "version.*")
}

pub fn version_contents(id: &str) -> Key<Contents> {
    key(Kind::Versions, format!("contents.{}", digest(id))).second_if(format::contents)
}

/// `kind` is a word such as `student`.
pub fn subscription(kind: &str, id: &str) -> Key<SubscriptionChanged> {
    key(Kind::Versions, format!("subscription.{kind}.{}", digest(id)))
}

/// A [`subscription`] as it was created, which may since have been revoked.
pub fn feed(secret: &str) -> Key<SubscriptionChanged> {
    key(Kind::Versions, format!("feed.{}", digest(secret)))
}
