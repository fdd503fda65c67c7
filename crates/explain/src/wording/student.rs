//! A student's week in words, addressed to the student.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::{count, list, names, number};
use crate::student::{
    Access, CourseSeats, Drawback, Precedence, Request, SectionSeat, StudentWeek,
};

/// For each course. The data holds them all.
const SECTIONS_SHOWN: usize = 8;

impl Display for StudentWeek {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let met = self.requests.iter().filter(|request| request.met_by.is_some()).count();
        let asked = count(self.requests.len(), "course");
        writeln!(f, "`{}` asked for {asked}, and has {met}.", self.student)?;
        self.requests.iter().try_for_each(|request| write!(f, "\n{request}"))?;

        let is_full =
            |seat: &SectionSeat| matches!(seat.drawbacks[..], [Drawback::Full { .. }, ..]);
        if self.requests.iter().any(|request| request.refusals(&request.asked).any(is_full)) {
            let grounds = list(self.seats_go_by.iter().map(Precedence::to_string).collect());
            writeln!(f, "\nWho sits in a full section depends on {grounds}.")?;
            writeln!(f, "It does not depend on who voted first.")?;
        }
        Ok(())
    }
}

impl Request {
    fn has_its_course(&self) -> bool {
        self.met_by.as_ref() == Some(&self.asked.course)
    }

    fn is_voted(&self, seat: &SectionSeat) -> bool {
        seat.place.as_ref().is_some_and(|place| self.voted.contains(&place.time))
    }

    /// The barred sections that need explaining: all of them, unless the student has the course.
    fn refusals<'a>(&'a self, of: &'a CourseSeats) -> impl Iterator<Item = &'a SectionSeat> {
        let has_course = self.met_by.as_ref() == Some(&of.course);
        let barred = of.sections.iter().filter(|seat| seat.access == Access::Barred);
        barred.filter(move |seat| !has_course || self.is_voted(seat))
    }

    fn write_sections(&self, f: &mut Formatter<'_>, course: &CourseSeats) -> fmt::Result {
        let held = course.sections.iter().filter(|seat| seat.access == Access::Held);
        let open = course.sections.iter().filter(|seat| matches!(seat.access, Access::Open { .. }));
        // A section that is barred only by the rest of its course comes after the cause.
        let order = |seat: &&SectionSeat| {
            (seat.drawbacks.contains(&Drawback::RestOfCourse), !self.is_voted(seat))
        };
        let others = self.refusals(course).chain(open).sorted_by_key(order);
        let more = others.len().saturating_sub(SECTIONS_SHOWN);
        for seat in held.chain(others.take(SECTIONS_SHOWN)) {
            writeln!(f, "  {seat}.")?;
        }
        if more > 0 {
            writeln!(f, "  And {}.", count(more, "more section"))?;
        }
        Ok(())
    }
}

impl Display for Request {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let CourseSeats { course, demand, seats, sections } = &self.asked;
        write!(f, "`{course}`{}: ", if self.is_required { " (required)" } else { "" })?;
        match &self.met_by {
            None => writeln!(f, "you have no seat.")?,
            Some(_) if self.has_its_course() => writeln!(f, "you have a seat.")?,
            Some(alternate) => writeln!(f, "you have your alternate, `{alternate}`.")?,
        }
        if !self.voted.is_empty() {
            let meets = sections.iter().any(|seat| self.is_voted(seat));
            let note = if meets { "" } else { ", but no section meets then" };
            writeln!(f, "  You voted for {}{note}.", names(&self.voted))?;
        }
        if !self.has_its_course() && u64::from(*demand) > *seats {
            writeln!(
                f,
                "  {} asked for its {}.",
                count(*demand, "student"),
                count(*seats, "seat")
            )?;
        }
        self.write_sections(f, &self.asked)?;
        for alternate in &self.alternates {
            if self.met_by.as_ref() != Some(&alternate.course) {
                writeln!(f, "  Of your alternate `{}`:", alternate.course)?;
            }
            self.write_sections(f, alternate)?;
        }
        Ok(())
    }
}

impl Display for SectionSeat {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let at = self.place.as_ref().map(|place| format!(" at {place}")).unwrap_or_default();
        let (section, drawbacks) = (&self.section, self.drawbacks.iter().join("; "));
        match &self.access {
            Access::Held => write!(f, "You are in `{section}`{at}")?,
            Access::Open { with } if with.is_empty() => {
                write!(f, "You could take `{section}`{at}")?
            }
            Access::Open { with } => {
                write!(f, "You could take `{section}`{at}, with {}", names(with))?
            }
            Access::Barred => return write!(f, "Not `{section}`{at}: {drawbacks}"),
        }
        if drawbacks.is_empty() { Ok(()) } else { write!(f, ", though {drawbacks}") }
    }
}

impl Display for Drawback {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unplaced => write!(f, "it has no time or room"),
            Self::Full { limit } => write!(f, "it is full, at its limit of {}", number(*limit)),
            Self::Clash { section, travel: false } => write!(f, "it clashes with your `{section}`"),
            Self::Clash { section, travel: true } => {
                write!(f, "it leaves too little time to travel to or from your `{section}`")
            }
            Self::Teaching { section } => write!(f, "it clashes with `{section}`, which you teach"),
            Self::FirmHours => write!(f, "it is in hours when you cannot come"),
            Self::RoomLacksNeed => write!(f, "its room lacks something that you need"),
            Self::RestOfCourse => {
                write!(f, "the sections that must go with it are not open to you")
            }
            Self::SoftHours => write!(f, "it is in hours that you would rather keep free"),
        }
    }
}

impl Display for Precedence {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Required => "who requires the course",
            Self::Reserved => "any reserved seats",
            Self::Priority => "any priority that the registrar gave",
            Self::SharedLosses => "who would otherwise lose the most courses",
            Self::BestFit => "whose week it fits best",
        })
    }
}
