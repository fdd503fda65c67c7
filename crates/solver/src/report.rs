//! Everything that a solve reports beside its timetable.

use aula_model::{Score, Term, Unplaced};
use serde::{Deserialize, Serialize};

use crate::{Changes, Run, Summary};

/// Raised whenever the same input, seed and schedule may give another timetable. Only a run of
/// this search can be replayed.
pub const SEARCH_VERSION: u32 = 2;

/// The contents of `summary.json`. It holds no timing, so equal runs give equal bytes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// After a re-solve, it has the departures from the earlier timetable too.
    #[serde(flatten)]
    pub score: Score,
    /// The score of the plain matching, for comparison.
    pub matching: Score,
    pub unplaced_sections: Vec<Unplaced>,
    pub run: Run,
    /// The [`SEARCH_VERSION`] that made it.
    #[serde(default = "first_search")]
    pub search: u32,
}

/// It recorded no version.
fn first_search() -> u32 {
    1
}

impl Report {
    /// Of a run of today's search.
    pub fn new(score: Score, matching: Score, unplaced_sections: Vec<Unplaced>, run: Run) -> Self {
        Self { score, matching, unplaced_sections, run, search: SEARCH_VERSION }
    }

    /// Orders the results of one solve under different seeds, as the search itself does. Less is
    /// better.
    pub fn rank(&self, term: &Term) -> [u64; 3] {
        let [blocking, unplaced, _] = self.run.mode.rank(self.score.figures());
        [blocking, unplaced, self.score.cost_with_changes(term)]
    }

    /// Only after a re-solve.
    pub fn changes(&self) -> Option<Changes> {
        Some(Changes { moved: self.score.get("moved")?, reseated: self.score.get("reseated")? })
    }

    /// The part of it that has typed fields.
    pub fn summary(&self) -> Summary {
        Summary {
            figures: *self.score.figures(),
            changes: self.changes(),
            matching: *self.matching.figures(),
            unplaced_sections: self.unplaced_sections.clone(),
            run: self.run.clone(),
        }
    }
}
