//! Ballots, and the acts that change them.

use aula_model::BallotRow;

use crate::records::cast::Act;
use crate::v1::{Choice, Source};

impl Choice {
    pub fn row(&self) -> BallotRow<'_> {
        BallotRow { course: &self.course, time: &self.time, rank: self.rank.max(1) }
    }
}

impl From<BallotRow<'_>> for Choice {
    fn from(BallotRow { course, time, rank }: BallotRow) -> Self {
        Self { course: course.to_owned(), time: time.to_owned(), rank }
    }
}

impl Act {
    pub fn source(self) -> Source {
        match self {
            Self::Unspecified => Source::Unspecified,
            Self::Submit | Self::Withdraw => Source::Direct,
            Self::Import | Self::Remove => Source::Imported,
        }
    }

    /// Whether it leaves the student with a ballot.
    pub fn casts(self) -> bool {
        matches!(self, Self::Submit | Self::Import)
    }
}
