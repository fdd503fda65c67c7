//! The ways of turning a ballot into votes.

use std::sync::Arc;

use aula_model::catalogue::{Settings, Voting};
use aula_model::{Ballot, CourseId, TimeId};

/// What one ballot adds to Δ. The answer must depend on the ballot alone, because withdrawing a
/// ballot asks again and subtracts.
pub trait VotingRule: Send + Sync {
    /// Calls `cast` with a course, a time and the votes that the ballot gives them.
    fn votes(&self, ballot: &Ballot, cast: &mut dyn FnMut(CourseId, TimeId, u32));
}

pub(crate) fn of(settings: &Settings) -> Arc<dyn VotingRule> {
    match settings.rule {
        Voting::Relative => Arc::new(Borda { depth: 1 }),
        Voting::Independent => Arc::new(Independent),
        Voting::Borda => Arc::new(Borda { depth: settings.borda_depth }),
    }
}

/// `depth` votes for a first choice, and one fewer for each rank below it.
struct Borda {
    depth: u32,
}

impl VotingRule for Borda {
    fn votes(&self, ballot: &Ballot, cast: &mut dyn FnMut(CourseId, TimeId, u32)) {
        for vote in ballot.votes().iter().filter(|vote| vote.rank <= self.depth) {
            cast(vote.course, vote.time, self.depth + 1 - vote.rank);
        }
    }
}

struct Independent;

impl VotingRule for Independent {
    fn votes(&self, ballot: &Ballot, cast: &mut dyn FnMut(CourseId, TimeId, u32)) {
        for time in ballot.times() {
            ballot.courses().iter().for_each(|&course| cast(course, time, 1));
        }
    }
}
