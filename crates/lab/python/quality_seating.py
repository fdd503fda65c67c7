"""Bounds the cost of seating a `week` term at given times, with OR-Tools CP-SAT.

Each student's possible weeks are listed and priced, so the model only picks one for each student
within the limits. It takes terms of one-component courses and soft hours, under the default weights.
"""

import csv
import shutil
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, permutations
from pathlib import Path
from typing import NamedTuple

from ortools.sat.python import cp_model
from quality_cpsat import WORKERS, table

PLAIN_FILES = {"term.toml", "times.csv", "rooms.csv", "sections.csv", "ballots.csv", "busy.csv"}

# In sixtieths, so that a minute of waiting is 1.
LOST, REQUIRED, ALTERNATE, AVOID, LUNCH, DAY, WASTE = (60 * n for n in (100, 200, 30, 10, 3, 2, 2))
FREE_GAP, LUNCH_FROM, LUNCH_UNTIL, LUNCH_MINUTES = 60, 11 * 60 + 30, 14 * 60, 30


class Hours(NamedTuple):
    days: frozenset[str]
    start: int
    end: int

    def overlaps(self, other: "Hours") -> bool:
        return bool(self.days & other.days) and self.start < other.end and other.start < self.end


class Ballot(NamedTuple):
    # Whether each request is required, and the requests that each alternate may meet.
    requests: dict[str, bool]
    alternates: dict[str, list[str]]
    avoided: list[Hours]


def hours(row: dict[str, str]) -> Hours:
    start, end = (60 * int(row[key][:2]) + int(row[key][3:]) for key in ("start", "end"))
    return Hours(frozenset(row["days"]), start, end)


def can_model(term: Path) -> bool:
    if {path.name for path in term.iterdir()} != PLAIN_FILES | {"actual"}:
        return False
    return (
        "component" not in table(term / "sections.csv")[0]
        and "weeks" not in table(term / "times.csv")[0]
        and all(row["soft"] for row in table(term / "busy.csv"))
        and not any(row["time"] for row in table(term / "ballots.csv"))
    )


def pin(term: Path, copy: Path) -> None:
    """Copies a term with every section pinned where `actual/` has it."""
    shutil.copytree(term, copy, copy_function=shutil.copyfile, ignore=lambda *_: ["actual"])
    copy.chmod(0o700)
    places = {row["section"]: row for row in table(term / "actual/timetable.csv")}
    rows = [
        row | {key: places[row["section"]][key] for key in ("time", "room")}
        for row in table(term / "sections.csv")
    ]
    with (copy / "sections.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def read_ballots(term: Path) -> dict[str, Ballot]:
    ballots: dict[str, Ballot] = defaultdict(lambda: Ballot({}, {}, []))
    for row in table(term / "ballots.csv"):
        ballot = ballots[row["student"]]
        if row["instead_of"]:
            ballot.alternates[row["course"]] = row["instead_of"].split(";")
        else:
            ballot.requests[row["course"]] = bool(row["required"])
    for row in table(term / "busy.csv"):
        ballots[row["student"]].avoided.append(hours(row))
    return ballots


def course_sets(ballot: Ballot) -> Iterator[tuple[list[str], int]]:
    """Each set of courses in which every alternate meets a request, and what the rest costs."""
    offered = [*ballot.requests, *ballot.alternates]
    for size in range(len(ballot.requests) + 1):
        for courses in combinations(offered, size):
            missing = {course for course in ballot.requests if course not in courses}
            held = [course for course in courses if course in ballot.alternates]
            required = [
                sum(ballot.requests[course] for course in missing - set(met))
                for met in permutations(missing, len(held))
                if all(m in ballot.alternates[a] for a, m in zip(held, met, strict=True))
            ]
            if required:
                lost = sum(range(len(missing) - len(held) + 1))
                yield list(courses), LOST * lost + REQUIRED * min(required) + ALTERNATE * len(held)


def week_cost(classes: list[Hours], avoided: list[Hours]) -> int:
    cost = AVOID * sum(any(own.overlaps(other) for other in avoided) for own in classes)
    for day in {day for own in classes for day in own.days}:
        today = sorted((own.start, own.end) for own in classes if day in own.days)
        ends, starts = [0, *(end for _, end in today)], [*(start for start, _ in today), 24 * 60]
        free = list(zip(ends, starts, strict=True))
        longest = max(min(until, LUNCH_UNTIL) - max(since, LUNCH_FROM) for since, until in free)
        cost += DAY + LUNCH * (longest < LUNCH_MINUTES)
        cost += sum(max(0, until - since - FREE_GAP) for since, until in free[1:-1])
    return cost


def solve(term: Path, out: Path, seconds: float) -> int:
    """Writes the best seating found for a pinned term to `out`, and returns a bound on any."""
    times = {row["time"]: hours(row) for row in table(term / "times.csv")}
    capacity = {row["room"]: int(row["capacity"]) for row in table(term / "rooms.csv")}
    sections = {row["section"]: row for row in table(term / "sections.csv")}
    when = {name: times[row["time"]] for name, row in sections.items()}
    of_course = defaultdict(list)
    for name, row in sections.items():
        of_course[row["course"]].append(name)

    model, terms, choices = cp_model.CpModel(), [], []
    takers = defaultdict(list)
    for student, ballot in read_ballots(term).items():
        own = []
        for courses, cost in course_sets(ballot):
            weeks: list[list[str]] = [[]]
            for course in courses:
                weeks = [
                    [*week, section]
                    for week in weeks
                    for section in of_course[course]
                    if not any(when[section].overlaps(when[held]) for held in week)
                ]
            for week in weeks:
                own.append(model.new_bool_var(""))
                choices.append((student, week, own[-1]))
                terms.append((cost + week_cost([when[s] for s in week], ballot.avoided)) * own[-1])
                for section in week:
                    takers[section].append(own[-1])
        model.add_exactly_one(own)
    for section, chosen in takers.items():
        model.add(sum(chosen) <= int(sections[section]["limit"]))
    spare = (capacity[row["room"]] - int(row["limit"]) for row in sections.values())
    model.minimize(sum(terms) + WASTE * sum(max(0, seats) // 10 for seats in spare))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT found no seating in {seconds} s; give it more")
    with (out / "enrolments.csv").open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(["student", "section"])
        rows.writerows([s, held] for s, week, var in choices if solver.value(var) for held in week)
    # The figure of waiting is rounded down to whole hours.
    return int(solver.best_objective_bound) // 60
