# mypy: disable-error-code="import-not-found, import-untyped"
"""Answers a JSON file of hospitals/residents problems with algmatch."""

import json
import sys
import time
from pathlib import Path
from typing import TypedDict

from algmatch import HospitalResidentsProblem, HospitalResidentsProblemWithTies

Ties = list[list[int]]


class Problem(TypedDict):
    stability: str
    proposer: str
    residents: list[Ties]
    hospitals: list[Ties]
    capacities: list[int]


class Answer(TypedDict):
    matching: list[int | None] | None
    cpu_seconds: float


def answer(problem: Problem) -> Answer:
    is_weak = problem["stability"] == "weak"

    def preferences(ties: Ties) -> list[int] | Ties:
        return [member for tie in ties for member in tie] if is_weak else ties

    hospitals = enumerate(zip(problem["hospitals"], problem["capacities"], strict=True))
    dictionary = {
        "residents": dict(enumerate(map(preferences, problem["residents"]))),
        "hospitals": {
            hospital: {"capacity": capacity, "preferences": preferences(ties)}
            for hospital, (ties, capacity) in hospitals
        },
    }
    side = "residents" if problem["proposer"] == "instructors" else "hospitals"

    start = time.process_time()
    if is_weak:
        solver = HospitalResidentsProblem(dictionary=dictionary, optimised_side=side)
    else:
        solver = HospitalResidentsProblemWithTies(
            dictionary=dictionary, optimised_side=side, stability_type=problem["stability"]
        )
    found = solver.get_stable_matching()
    cpu_seconds = time.process_time() - start

    if found is None:
        return {"matching": None, "cpu_seconds": cpu_seconds}
    names = (found["resident_sided"][f"r{index}"] for index in range(len(problem["residents"])))
    matching = [int(name.removeprefix("h")) if name else None for name in names]
    return {"matching": matching, "cpu_seconds": cpu_seconds}


if __name__ == "__main__":
    problems: list[Problem] = json.loads(Path(sys.argv[1]).read_bytes())
    json.dump([answer(problem) for problem in problems], sys.stdout)
