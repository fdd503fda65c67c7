//! Explanations, barriers and prices in words.

use std::fmt::{self, Display, Formatter};

use aula_model::CRITERIA;
use itertools::Itertools;

use super::{count, list, names, place};
use crate::itemised::{Alternative, Explanation, Price, Verdict};
use crate::{Allowance, Barrier, Holder, Standing, Step};

/// Words each of the crate's own types as the itemised one of its name.
macro_rules! as_itemised {
    ($($name:ident),*) => {$(
        impl Display for crate::$name {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                $name::from(self.clone()).fmt(f)
            }
        }
    )*};
}

as_itemised!(Explanation, Alternative, Verdict, Price);

impl Display for Explanation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { section, instructors, enrolled, rooms, standing, alternatives, .. } = self;
        writeln!(f, "`{section}` {standing}.")?;
        write!(f, "It has {}", count(*enrolled, "student"))?;
        if !instructors.is_empty() {
            write!(f, ", is taught by {},", names(instructors))?;
        }
        if matches!(standing, Standing::Placed { place, .. } if place.is_arranged()) {
            writeln!(f, " and needs no room.")?;
        } else {
            writeln!(f, " and can use {}.", count(*rooms, "room"))?;
            if alternatives.is_empty() && matches!(standing, Standing::Placed { .. }) {
                writeln!(f, "Neither its instructors nor its voters prefer another time.")?;
            }
        }
        alternatives.iter().try_for_each(|alternative| write!(f, "\n{alternative}"))
    }
}

fn support(rank: Option<u32>, votes: u32) -> String {
    let rank = rank.map(|rank| format!("rank {rank}, ")).unwrap_or_default();
    format!("{rank}{}", count(votes, "vote"))
}

impl Display for Standing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Placed { place, .. } if place.is_arranged() => write!(f, "meets at {place}"),
            Self::Placed { place, rank, votes } => {
                write!(f, "meets at {place} ({})", support(*rank, *votes))
            }
            Self::Unplaced { proof: Some(proof), .. } => {
                write!(f, "is unplaced. Proved impossible: {proof}. Fix: {}", proof.fix())
            }
            Self::Unplaced { reason, proof: None } => {
                write!(f, "is unplaced. No place was found, though one may exist; {reason}")
            }
        }
    }
}

impl Display for Alternative {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let blocking = if self.blocking { ", a blocking pair" } else { "" };
        writeln!(f, "`{}` ({}{blocking})", self.time, support(self.rank, self.votes))?;
        writeln!(f, "  {}.", self.verdict)?;
        let Verdict::Barred { chains: Some(chains), .. } = &self.verdict else { return Ok(()) };
        if chains.is_empty() {
            writeln!(f, "  No short chain of moves was found that would allow it.")?;
        }
        for chain in chains {
            let moves = count(chain.steps.len(), "move");
            writeln!(f, "  Making way in {moves} {}:", chain.price)?;
            chain.steps.iter().try_for_each(|step| writeln!(f, "    {step}"))?;
        }
        Ok(())
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Free { room, price } => write!(f, "Free in `{room}`: the move {price}"),
            Self::Barred { barrier, .. } => write!(f, "Barred: {barrier}"),
        }
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` from {} to {}", self.section, place(self.from.as_ref()), self.to)
    }
}

/// A predicate, as in "would cost 25 (clash +3, rank -1), adding 3 clashes with `a`".
impl Display for Price {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let crate::Price { cost, unplaced, ref clashes, .. } = self.totals;
        let criteria = CRITERIA.iter().map(|it| (it.key(), self.change(it.key())));
        let changed = [("unplaced", unplaced)].into_iter().chain(criteria);
        let changed = changed.filter(|&(_, change)| change != 0);
        let changed = changed.map(|(key, change)| format!("{key} {change:+}")).join(", ");
        let itemised = if changed.is_empty() { String::new() } else { format!(" ({changed})") };
        match cost {
            // Without what students lose by it, a total could call a harmful move a saving.
            _ if self.is_partial && changed.is_empty() => write!(f, "would change no figure")?,
            _ if self.is_partial => write!(f, "would change the figures{itemised}")?,
            0 => write!(f, "would cost nothing{itemised}")?,
            1.. => write!(f, "would cost {cost}{itemised}")?,
            _ => write!(f, "would save {}{itemised}", cost.unsigned_abs())?,
        }
        let added = clashes.iter().filter(|with| with.change > 0);
        let added = added.map(|with| format!("`{}` ({})", with.course, with.change)).collect_vec();
        if !added.is_empty() {
            write!(f, ", adding clashes with {}", list(added))?;
        }
        if self.reseated > 0 {
            write!(f, ", taking a seat from {}", count(self.reseated, "student"))?;
        }
        let requests = count(self.unseated.unsigned_abs(), "more request");
        match self.unseated {
            0 if self.reseated > 0 => write!(f, " and finding each another")?,
            0 => {}
            1.. => write!(f, " and leaving {requests} unmet")?,
            _ => write!(f, ", meeting {requests}")?,
        }
        if self.is_partial {
            write!(f, ", before students' own hours and seats are considered")?;
        }
        Ok(())
    }
}

impl Display for Holder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let pinned = if self.pinned { "pinned, " } else { "" };
        write!(f, "`{}` ({pinned}{} for `{}`)", self.section, count(self.votes, "vote"), self.time)
    }
}

impl Display for Barrier {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherPattern { pattern } if pattern.is_empty() => {
                write!(f, "the time has a pattern, and the section has none")
            }
            Self::OtherPattern { pattern } => {
                write!(f, "the time is not of the section's pattern, `{pattern}`")
            }
            Self::PinnedTime { time: pin } | Self::PinnedRoom { room: pin } => {
                write!(f, "it is pinned to `{pin}`")
            }
            Self::InstructorUnavailable { instructor: name }
            | Self::RoomUnavailable { room: name } => {
                write!(f, "`{name}` is unavailable then")
            }
            &Self::NoSuitableRoom { limit } => {
                aula_model::UnplacedReason::NoSuitableRoom { limit }.fmt(f)
            }
            Self::RoomUnsuitable { room, limit } => {
                write!(f, "`{room}` does not suit its limit of {limit}, its features or its campus")
            }
            Self::RoomHeld { room, votes, holders } => write!(
                f,
                "`{room}` is held by {}, against this section's {}",
                list(holders.iter().map(Holder::to_string).collect()),
                count(*votes, "vote")
            ),
            Self::InstructorBusy { instructor, section, place, travel } => {
                let travel = if *travel { ", with too little time to travel" } else { "" };
                write!(f, "`{instructor}` teaches `{section}` at {place}{travel}")
            }
            Self::HardRule { rule, sections } => {
                write!(f, "it would break the hard rule {rule} among {}", names(sections))
            }
            Self::Arranged => {
                write!(f, "its hours are to be arranged, so it takes no time or room")
            }
            Self::TimeNeverComes => {
                write!(f, "the time never comes between the term's first day and its last")
            }
            Self::Policy { allowance: Allowance { policy, allowed: 0, .. }, room, .. } => {
                let place = room.as_ref().map_or("that time".into(), |it| format!("`{it}` then"));
                write!(f, "the policy `{policy}` keeps it out of {place}")
            }
            Self::Policy {
                allowance: Allowance { policy, group, size, allowed, .. },
                used,
                room,
            } => {
                let who = if group.is_empty() { "its group".into() } else { format!("`{group}`") };
                let place =
                    room.as_ref().map_or("then".into(), |it| format!("in rooms such as `{it}`"));
                let sections = count(*size, "section");
                write!(f, "{who} already has {used} of its {sections} {place}, ")?;
                write!(f, "and the policy `{policy}` allows {allowed}")
            }
            Self::EmptyRoomBarred { room, barrier, held } => {
                write!(f, "`{room}` is empty, but {barrier}; and {held}")
            }
        }
    }
}
