"""A term in the paper's setting, solved by OR-Tools CP-SAT under the default weights."""

import csv
import math
from collections import Counter, defaultdict
from pathlib import Path

from ortools.sat.python import cp_model

# With fewer, CP-SAT leaves out the neighbourhood searches that find its good solutions.
WORKERS = 8
CLASH, VOTE, RANK = 10, 1, 5
PLAIN_FILES = {"term.toml", "times.csv", "rooms.csv", "sections.csv", "ballots.csv", "rankings.csv"}


def table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def can_model(term: Path) -> bool:
    """Whether the term has nothing but courses, each with an instructor of its own."""
    if not term.is_dir() or {path.name for path in term.iterdir()} != PLAIN_FILES:
        return False
    sections = table(term / "sections.csv")
    instructors = {row.get("instructors") for row in sections}
    return set(sections[0]) == {"course", "instructors"} and len(instructors) == len(sections)


def solve(term: Path, out: Path, seconds: float) -> None:
    """Writes `timetable.csv` beside the term's tally in `out`, unplaced if nothing is found."""
    times = [row["time"] for row in table(term / "times.csv")]
    costs = time_costs(term, out, times)
    asked = {(row["student"], row["course"]) for row in table(term / "ballots.csv")}
    demand = Counter(course for _, course in asked)
    seats = {
        row["room"]: float(row.get("capacity") or math.inf) for row in table(term / "rooms.csv")
    }

    model = cp_model.CpModel()
    meets = {course: [model.new_bool_var("") for _ in times] for course in costs}
    slot = {course: model.new_int_var(0, len(times) - 1, "") for course in costs}
    terms = []
    for course, choices in meets.items():
        model.add_map_domain(slot[course], choices)
        terms += [cost * choice for cost, choice in zip(costs[course], choices, strict=True)]
    # Rooms nest by size, so a time works if enough rooms are larger than each size.
    for size in {-1.0, *seats.values()}:
        larger = [choices for course, choices in meets.items() if demand[course] > size]
        rooms = sum(capacity > size for capacity in seats.values())
        for rivals in zip(*larger, strict=True):
            model.add(sum(rivals) <= rooms)
    for row in table(out / "theta.csv"):
        clash = model.new_bool_var("")
        model.add(slot[row["course"]] != slot[row["other"]]).only_enforce_if(~clash)
        terms.append(CLASH * int(row["students"]) * clash)
    model.minimize(sum(terms))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)

    free = {time: sorted(seats, key=seats.__getitem__) for time in times}
    with (out / "timetable.csv").open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(["section", "time", "room"])
        for course in sorted(costs, key=demand.__getitem__, reverse=True):
            time = times[solver.value(slot[course])] if is_found else ""
            rows.writerow([course, time, free[time].pop() if is_found else ""])


def time_costs(term: Path, tally: Path, times: list[str]) -> dict[str, list[int]]:
    """What each time costs each course in votes and rank."""
    delta = Counter({(r["course"], r["time"]): int(r["votes"]) for r in table(tally / "delta.csv")})
    rankings: dict[str, dict[str, float]] = defaultdict(dict)
    for row in table(term / "rankings.csv"):
        rankings[row["instructor"]][row["time"]] = int(row["rank"])
    costs = {}
    for row in table(term / "sections.csv"):
        votes = [delta[row["course"], time] for time in times]
        ranks = [rankings[row["instructors"]].get(time, math.inf) for time in times]
        levels = sorted(set(ranks))
        costs[row["course"]] = [
            VOTE * (max(votes) - vote) + RANK * levels.index(rank)
            for vote, rank in zip(votes, ranks, strict=True)
        ]
    return costs
