"""What `aula-lab experiments` prints, and the names under which the manual shows it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NotRequired, TypedDict


class Trial(TypedDict):
    term: str
    clones: int | None
    method: str
    threshold: NotRequired[int]
    seconds: float
    unplaced: int
    clash: int
    rank: int
    cost: int
    blocking: int
    sections: int
    students: int
    votes_cast: int
    votes_honoured: int


class Growth(TypedDict):
    campuses: int | None
    students: int
    sections: int
    tally: float
    deferred_acceptance: float
    whole: float


class Results(TypedDict):
    trials: list[Trial]
    growth: list[Growth]


METHODS = {
    "first_come": "First come, first served",
    "day_by_day": "Day-by-day assignment",
    "hill_climbing": "Hill-climbing",
    "genetic": "Genetic algorithm",
    "drawn_ties": "Matching, drawn ties",
    "adaptive_ties": "Matching, adaptive ties",
    "students_propose": "Matching, students propose",
    "sub_rounds": "Matching with sub-rounds",
    "stable": "stable",
    "balanced": "balanced",
}


@dataclass(frozen=True)
class Measure:
    name: str
    of: Callable[[Trial], float]
    decimals: int = 0


CLASHES = Measure("Clashes", lambda trial: trial["clash"])
BLOCKING = Measure("Blocking pairs", lambda trial: trial["blocking"])
COST = Measure("Cost", lambda trial: trial["cost"])
UNPLACED = Measure("Unplaced", lambda trial: trial["unplaced"])
MILLISECONDS = Measure("Time (ms)", lambda trial: 1000 * trial["seconds"], 1)
CLASH_RATE = Measure(
    "Clashes per 100 students", lambda trial: 100 * trial["clash"] / max(trial["students"], 1), 1
)
VOTES = Measure(
    "Votes honoured (%)",
    lambda trial: 100 * trial["votes_honoured"] / max(trial["votes_cast"], 1),
    1,
)
RANK = Measure(
    "Instructors' mean rank",
    lambda trial: 1 + trial["rank"] / max(trial["sections"] - trial["unplaced"], 1),
    2,
)


def by_method(trials: list[Trial], method: str, threshold: int = 0) -> list[Trial]:
    return [t for t in trials if t["method"] == method and t.get("threshold", 0) == threshold]


def by_term(trials: list[Trial], *, simulated: bool) -> dict[str, list[Trial]]:
    """The trials of each preference model, or of each given term, in the order they were run."""
    terms: dict[str, list[Trial]] = {}
    for trial in trials:
        if (trial["clones"] is not None) == simulated:
            terms.setdefault(trial["term"], []).append(trial)
    return terms


def by_clones(trials: list[Trial]) -> dict[int, list[Trial]]:
    counts = sorted({trial["clones"] for trial in trials if trial["clones"] is not None})
    return {count: [trial for trial in trials if trial["clones"] == count] for count in counts}
