//! A steady-state genetic algorithm, whose genes are the sections' times.

use aula_matching::internals::Assignment;
use aula_model::{Places, SectionId, TalliedTerm, TimeId};
use fastrand::Rng;

use super::{cheapest_free, free_room, hardest_first, penalty};
use crate::timing::Allowance;

/// Small, because seconds allow only a few thousand children.
const POPULATION: usize = 12;

/// One gene in this many is forgotten, and so chosen greedily once the others are in place.
const MUTATION_ONE_IN: u8 = 10;

struct Individual {
    /// The unplaced sections, and then the penalty.
    unfitness: (usize, u64),
    places: Places,
}

pub(crate) fn genetic(tallied: &TalliedTerm, rng: &mut Rng, allowance: &Allowance) -> Places {
    let order = hardest_first(tallied);
    let mut population = vec![grow(tallied, &order, rng, |_, _| None)];
    while !allowance.is_spent() {
        let child = if population.len() < POPULATION {
            // Shuffled within short runs, so that the founders differ but the hardest still go early.
            let mut order = order.clone();
            order.chunks_mut(tallied.options.len() / 8 + 1).for_each(|run| rng.shuffle(run));
            grow(tallied, &order, rng, |_, _| None)
        } else {
            // The population is in order, so the lower of two draws wins a tournament.
            let parents =
                [(); 2].map(|()| &population[rng.usize(..POPULATION).min(rng.usize(..POPULATION))]);
            // Neighbouring courses tend to share students, so a run of them is inherited together.
            let cuts = [(); 2].map(|()| rng.usize(..=order.len()));
            grow(tallied, &order, rng, |section, rng| {
                let parent = parents[usize::from((section < cuts[0]) == (section < cuts[1]))];
                parent.places[section]
                    .map(|place| place.time)
                    .filter(|_| rng.u8(..MUTATION_ONE_IN) > 0)
            })
        };
        if let Err(rank) =
            population.binary_search_by_key(&child.unfitness, |other| other.unfitness)
        {
            population.insert(rank, child);
            population.truncate(POPULATION);
        }
    }
    population.swap_remove(0).places
}

/// Places each section at its gene's time, and then those that have none, or no room then, greedily.
fn grow(
    tallied: &TalliedTerm,
    order: &[SectionId],
    rng: &mut Rng,
    gene: impl Fn(SectionId, &mut Rng) -> Option<TimeId>,
) -> Individual {
    let (mut assignment, mut total) = (Assignment::new(tallied), 0);
    let mut left = order.to_vec();
    for is_inherited in [true, false] {
        left.retain(|&section| {
            let place = match is_inherited {
                true => gene(section, rng).and_then(|time| free_room(&assignment, section, time)),
                false => cheapest_free(&assignment, section, rng),
            };
            total += place.map_or(0, |place| penalty(&assignment, section, place));
            assignment.set(section, place);
            place.is_none()
        });
    }
    Individual { unfitness: (left.len(), total), places: assignment.into_places() }
}
