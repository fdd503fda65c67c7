//! Turns a tallied term into the search's problem. Ids carry over unchanged.
//!
//! No criterion is named here. Each is compiled by its scope: those of places become the prices of
//! each section's options, those of groups become rules and quotas, and those of students are
//! gathered in [`StudentCriteria`].

mod offers;
mod students;

use aula_model::scope::{Context, Group, Scope};
use aula_model::{Criterion, IndexVec, Objective, RoomId, RuleKind, SectionId, Term};
use itertools::Itertools;

pub(crate) use students::{SeatPrice, StudentCriteria};

use crate::grid::Grid;
use crate::problem::{Component, Cost, Course, Problem, Quota, Region, Room, Rule, Weights};
use offers::{Offers, Surcharge};

/// A criterion's scope, and what one of its counts costs in the search's unit.
#[derive(Clone, Copy)]
pub(crate) struct Weighted {
    pub criterion: &'static Criterion,
    pub price: Cost,
}

pub(crate) fn compile<'a>(context: &'a Context<'a>) -> (Problem, StudentCriteria<'a>) {
    let (tallied, term) = (context.tallied, context.term);
    let (scale, weighted) = weigh(context);
    let students = StudentCriteria::new(context, scale, &weighted);
    let (sites, travel) = sites(term);
    let room = |(id, room): (RoomId, &aula_model::Room)| Room {
        site: sites[id],
        unavailable: room.unavailable.clone(),
        turnaround: term.turnaround(id),
        adjoining: term.adjoining(id).into(),
    };
    let requests = tallied.requests.students().map(|student| {
        let ballot = context.ballot(student);
        let alternates = ballot.alternates().filter(|_| term.objective() == Objective::Week);
        ballot.courses().iter().copied().chain(alternates).collect()
    });
    let is_move = |it: &&Weighted| {
        it.criterion.is_change() && matches!(it.criterion.scope(), Scope::Place(_))
    };
    let mut problem = Problem {
        meetings: term.times.iter().map(|time| time.meeting).collect(),
        weeks: term.week_count(),
        rooms: term.rooms.iter_enumerated().map(room).collect(),
        travel,
        courses: term.courses.iter().map(|course| self::course(term, course)).collect(),
        requests: requests.collect(),
        weights: Weights { time: 1, room: 1, clash: students.clash_price() },
        move_price: context
            .baseline
            .map(|_| weighted.iter().filter(is_move).map(|it| it.price).sum()),
        ..Problem::default()
    };
    let surcharges = add_groups(&mut problem, term, &weighted);
    let mut offers = Offers::new(context, &weighted);
    problem.sections =
        surcharges.iter_enumerated().map(|(id, own)| offers.section(id, own)).collect();
    problem.room_sets = offers.into_room_sets();
    (problem, students)
}

/// How many of the search's units make one of the cost, and each criterion's price in them. Figures
/// for an average week are fractions until they are added up, and the unit keeps them whole.
fn weigh(context: &Context) -> (Cost, Vec<Weighted>) {
    let term = context.term;
    let divisor = |criterion: &Criterion| criterion.scope().divisor(term.week_count()) as Cost;
    let weights =
        || term.weighting().iter().filter(|(it, _)| context.baseline.is_some() || !it.is_change());
    let divisors =
        weights().filter(|&(_, weight)| weight > 0).map(|(criterion, _)| divisor(criterion));
    let scale = divisors.fold(1, |scale, divisor| {
        (1..).map(|n| n * scale).find(|it| it % divisor == 0).unwrap_or(scale)
    });
    let weighted = weights().map(|(criterion, weight)| Weighted {
        criterion,
        price: Cost::from(weight) * scale / divisor(criterion),
    });
    (scale, weighted.collect())
}

/// Adds the rules and the quotas. A quota that allows nothing is only a price or a bar on each of
/// its sections' own places, so it is returned for them and the search never sees it.
fn add_groups(
    problem: &mut Problem,
    term: &Term,
    weighted: &[Weighted],
) -> IndexVec<SectionId, Vec<Surcharge>> {
    let mut surcharges: IndexVec<SectionId, Vec<_>> =
        term.sections.iter().map(|_| Vec::new()).collect();
    let mut last_policy = None;
    for &Weighted { criterion, price: weight } in weighted {
        let Scope::Group(groups) = criterion.scope() else { continue };
        for group in groups(term) {
            let quota = match group {
                Group::Rule(aula_model::Rule { kind, sections, penalty }) => {
                    problem.rules.push(Rule {
                        kind: *kind,
                        sections: sections.clone(),
                        penalty: *penalty,
                        weight,
                    });
                    continue;
                }
                Group::Quota(quota) => quota,
            };
            let (policy, sections) = (&term.policies()[quota.policy], &quota.sections);
            let price = policy.penalty.map(|penalty| Cost::from(penalty) * weight);
            if price == Some(0) || quota.allowed as usize >= sections.len() {
                continue;
            }
            if quota.allowed == 0 {
                let surcharge = Surcharge { policy: quota.policy, price };
                sections.iter().for_each(|&section| surcharges[section].push(surcharge));
                continue;
            }
            if last_policy.replace(quota.policy) != Some(quota.policy) {
                problem.regions.push(Region {
                    times: term.times.indices().map(|time| policy.covers_time(time)).collect(),
                    rooms: term
                        .rooms
                        .indices()
                        .map(|room| policy.covers_room(Some(room)))
                        .collect(),
                    includes_online: policy.covers_room(None),
                });
            }
            let region = problem.regions.len() - 1;
            problem.quotas.push(Quota {
                region,
                sections: sections.clone(),
                allowed: quota.allowed,
                price,
            });
        }
    }
    problem.rules.extend(term.teaching.iter().filter(|taught| taught.len() > 1).map(|taught| {
        Rule { kind: RuleKind::SameAttendees, sections: taught.clone(), penalty: None, weight: 0 }
    }));
    surcharges
}

/// Each room's site, and the trips between the sites.
fn sites(term: &Term) -> (IndexVec<RoomId, usize>, Grid<u16>) {
    let samples = term.rooms.indices().unique_by(|&room| term.site(room));
    let samples = samples.sorted_by_key(|&room| term.site(room)).collect_vec();
    let site_of = |room| samples.partition_point(|&sample| term.site(sample) < term.site(room));
    let mut travel = Grid::new(samples.len(), samples.len(), 0);
    for (from, to) in (0..samples.len()).cartesian_product(0..samples.len()) {
        travel[(from, to)] = term.travel(Some(samples[from]), Some(samples[to]));
    }
    (term.rooms.indices().map(site_of).collect(), travel)
}

fn course(term: &Term, course: &aula_model::Course) -> Course {
    let components = course.components.iter().map(|&id| {
        let component = &term.components[id];
        let parent = course.components.iter().position(|&above| Some(above) == component.parent);
        let sections =
            component.sections.iter().copied().sorted_by_key(|&id| term.sections[id].parent);
        Component { sections: sections.collect(), parent }
    });
    Course { configurations: vec![components.collect()] }
}
