//! Which of a student's requests some seats meet.

use super::Ballot;
use crate::CourseId;

/// What a student's seats do for the student's ballot.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Outcome {
    unmet: Vec<CourseId>,
    required_missed: u32,
    /// Each alternate that is held, and the request that it meets.
    alternates: Vec<(CourseId, Option<CourseId>)>,
}

impl Outcome {
    /// The requests that are met neither by their own course nor by an alternate.
    pub fn unmet(&self) -> &[CourseId] {
        &self.unmet
    }

    pub fn unmet_count(&self) -> u32 {
        self.unmet.len() as u32
    }

    pub fn required_missed(&self) -> u32 {
        self.required_missed
    }

    pub fn alternates_held(&self) -> u32 {
        self.alternates.len() as u32
    }

    /// The alternate that meets a request.
    pub fn alternate_for(&self, request: CourseId) -> Option<CourseId> {
        let found = self.alternates.iter().find(|&&(_, meets)| meets == Some(request));
        found.map(|&(alternate, _)| alternate)
    }

    /// An alternate that is held and meets no request, which no valid timetable has.
    pub fn needless_alternate(&self) -> Option<CourseId> {
        self.alternates.iter().find(|(_, meets)| meets.is_none()).map(|&(alternate, _)| alternate)
    }

    /// Finds an alternate for a request, moving others on to other alternates if need be. This is
    /// an augmenting path, so a request that was met stays met.
    fn cover(&mut self, ballot: &Ballot, request: CourseId, tried: &mut u64) -> bool {
        for position in 0..self.alternates.len().min(u64::BITS as usize) {
            let (alternate, meets) = self.alternates[position];
            if *tried >> position & 1 == 0 && ballot.alternates.contains(&(alternate, request)) {
                *tried |= 1 << position;
                if meets.is_none_or(|other| self.cover(ballot, other, tried)) {
                    self.alternates[position].1 = Some(request);
                    return true;
                }
            }
        }
        false
    }
}

impl Ballot {
    /// The outcome for a student who sits in each course that `is_held`. Where alternates could
    /// meet different requests, the required ones come first.
    pub fn outcome(&self, is_held: impl Fn(CourseId) -> bool) -> Outcome {
        let held = self.alternates().filter(|&alternate| is_held(alternate));
        let mut outcome =
            Outcome { alternates: held.map(|it| (it, None)).collect(), ..Outcome::default() };
        let optional = self.courses.iter().filter(|course| !self.required.contains(course));
        for (position, &request) in self.required.iter().chain(optional).enumerate() {
            if !is_held(request) && !outcome.cover(self, request, &mut 0) {
                outcome.unmet.push(request);
                outcome.required_missed += u32::from(position < self.required.len());
            }
        }
        outcome
    }
}
